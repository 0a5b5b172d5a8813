//! An assignment to a parameter that was meant to change the caller's variable.

use faultline_frontend::outline::{NodeId, NodeKind, Outline};
use faultline_interp::{Crash, Termination};
use faultline_ir::{FunctionId, Span};
use faultline_testing::text::one_line;

use super::{Cause, CauseKind, Text, called, user_of};

/// The function's declarator, if `declarator` is that of one of its parameters.
pub(super) fn function_of(outline: &Outline, declarator: NodeId) -> Option<NodeId> {
    let owner = outline.ancestors(declarator).nth(2)?;
    (outline[owner].kind == NodeKind::Declarator).then_some(owner)
}

pub(super) fn cause(text: &Text, outline: &Outline, id: NodeId) -> Option<Cause> {
    let statement = outline[id]
        .parent
        .filter(|&it| outline[it].kind == NodeKind::Statement)?;
    let (NodeKind::Assign | NodeKind::Update, [target, value @ ..]) =
        (outline[id].kind, &outline[id].children[..])
    else {
        return None;
    };
    let name = changed_variable(outline, *target)?;
    let declarator = outline.resolve(name)?.declarator;
    let function = function_of(outline, declarator)?;
    let parameter = Parameter {
        outline,
        name: outline.text(name),
    };
    // `p = NULL` after `free(p)` is a harmless habit.
    let is_cleared = value.iter().any(|&it| outline.text(it) == "NULL");
    let is_lost = !parameter.is_read_after(statement, name)
        || value.iter().any(|&it| allocates(outline, it))
            && !parameter.is_handed_on(function, statement);
    if is_cleared || !is_lost {
        return None;
    }
    let position = outline[function]
        .children
        .iter()
        .position(|&it| Some(it) == outline[declarator].parent)?;
    let (function, name) = (outline.token(function), parameter.name);
    let call = first_call(text, function, position);
    let whose = call
        .as_ref()
        .map_or("the caller's variable".to_owned(), |call| {
            format!(
                "`{}` in `{}`",
                call.argument, text.program.functions[call.caller].name
            )
        });
    let message = format!(
        "`{function}` changes only its own copy of `{name}`, so {whose} stays as it was; return the new value, or pass the variable's address"
    );
    let cause = Cause::new(outline[id].span, CauseKind::ParameterCopy, message).with(
        outline[declarator].span,
        format!("`{name}` is a copy of the argument"),
    );
    let Some(call) = call else {
        return Some(cause);
    };
    let cause = cause.with(call.span, "the argument is copied here");
    Some(match crash_through(text, &call) {
        Some(crash) => cause.with(
            crash,
            format!("`{}` still has its old value", call.argument),
        ),
        None => cause,
    })
}

/// A call that passes a variable.
struct Call {
    span: Span,
    caller: FunctionId,
    argument: String,
}

/// Where the caller goes on to crash on the pointer that it passed.
fn crash_through(text: &Text, call: &Call) -> Option<Span> {
    text.runs.iter().find_map(|run| {
        let Termination::Crashed(Crash::BadPointer {
            through: Some(name),
            ..
        }) = &run.ending
        else {
            return None;
        };
        let frame = run.stack.first()?;
        (*name == call.argument && frame.function == call.caller).then_some(frame.span)
    })
}

/// The name in `x` or `x.member`.
fn changed_variable(outline: &Outline, target: NodeId) -> Option<NodeId> {
    let target = outline.bare(target);
    match outline[target].kind {
        NodeKind::Name => Some(target),
        NodeKind::Member if !outline.text(target).contains("->") => {
            changed_variable(outline, *outline[target].children.first()?)
        }
        _ => None,
    }
}

fn allocates(outline: &Outline, value: NodeId) -> bool {
    let mut calls = outline
        .descendants(value)
        .filter_map(|part| called(outline, part));
    calls.any(|(name, _)| matches!(name, "malloc" | "calloc" | "realloc" | "strdup"))
}

/// The first that ran, from another function.
fn first_call(text: &Text, function: &str, position: usize) -> Option<Call> {
    text.outlines.values().find_map(|outline| {
        outline.ids().find_map(|id| {
            let (_, arguments) = called(outline, id).filter(|(name, _)| *name == function)?;
            let (argument, span) = (*arguments.get(position)?, outline[id].span);
            let caller = text.program.facts.function_at(span)?;
            let is_variable = matches!(
                outline[argument].kind,
                NodeKind::Name | NodeKind::Member | NodeKind::Index
            );
            let is_recursive = text.program.functions[caller].name == function;
            (is_variable && !is_recursive && text.has_run(span)).then(|| Call {
                span,
                caller,
                argument: one_line(outline.text(argument)),
            })
        })
    })
}

struct Parameter<'o> {
    outline: &'o Outline,
    name: &'o str,
}

impl Parameter<'_> {
    fn mentions(&self, within: NodeId) -> impl Iterator<Item = NodeId> {
        let outline = self.outline;
        let parts = outline.descendants(within);
        parts.filter(move |&id| outline[id].kind == NodeKind::Name && outline.text(id) == self.name)
    }

    /// Whether the mention is the left side of an assignment statement, or starts it as `x.member`.
    fn is_target(&self, mention: NodeId) -> bool {
        let outline = self.outline;
        let mut above = outline.ancestors(mention).skip(1);
        above
            .find(|&it| outline[it].kind != NodeKind::Member)
            .is_some_and(|it| {
                matches!(outline[it].kind, NodeKind::Assign | NodeKind::Update)
                    && changed_variable(outline, outline[it].children[0]) == Some(mention)
                    && outline[it]
                        .parent
                        .is_some_and(|parent| outline[parent].kind == NodeKind::Statement)
            })
    }

    /// Whether any code that can run after `statement` looks at the parameter.
    fn is_read_after(&self, statement: NodeId, own: NodeId) -> bool {
        let outline = self.outline;
        let reads = |within| {
            self.mentions(within)
                .any(|it| it != own && !self.is_target(it))
        };
        for (above, inner) in outline
            .ancestors(statement)
            .skip(1)
            .zip(outline.ancestors(statement))
        {
            match outline[above].kind {
                NodeKind::Function => return outline.text(above).contains("goto"),
                NodeKind::If => {}
                kind if kind.is_loop() && reads(above) => return true,
                _ => {
                    for &later in outline[above].children.iter().filter(|&&it| it > inner) {
                        if reads(later) || outline[later].kind == NodeKind::Return {
                            return reads(later);
                        }
                    }
                }
            }
        }
        true
    }

    /// Whether, after `statement`, the pointer itself is returned, stored, freed or passed on.
    fn is_handed_on(&self, function: NodeId, statement: NodeId) -> bool {
        let outline = self.outline;
        let end = outline[statement].span.end;
        let mentions = outline[function]
            .parent
            .into_iter()
            .flat_map(|whole| self.mentions(whole));
        mentions
            .filter(|&it| outline[it].span.start >= end)
            .any(|mention| {
                user_of(outline, mention).is_some_and(|(user, part)| match outline[user].kind {
                    NodeKind::Return
                    | NodeKind::Initializer
                    | NodeKind::List
                    | NodeKind::Conditional => true,
                    NodeKind::Assign => outline[user].children[0] != part,
                    NodeKind::Call => called(outline, user).is_some_and(|(name, _)| {
                        !["str", "mem", "sprintf", "snprintf", "scanf"]
                            .iter()
                            .any(|it| name.starts_with(it))
                    }),
                    _ => false,
                })
            })
    }
}
