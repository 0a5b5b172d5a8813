//! Lowers blocks, and marks the gaps between their statements where one may be missing.
//!
//! Output may be missing at the start of `main`, after a compound statement, before a way out and
//! at the end of a block; but not next to an output call, whose own text can take it in. A `break`
//! may be missing before a `case` and at the end of a branch in a loop. An assignment may be
//! missing before a loop, and at the end of a loop's body or a branch.

use faultline_ir::{
    ComponentId, ComponentKind, Gap, Home, Instruction, Intrinsic, PrintSite, PrintStyle, Span,
    VariableId,
};

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Lowerer;
use super::assignment::Spot;
use super::markers::mentions;
use crate::tree::{Call, ExprKind, Format, Print, Statement, StatementKind, Target};
use crate::types::Type;

/// How many variables a missing assignment can be to.
const ASSIGNED_VARIABLES: usize = 8;
/// How many of the nearest variables are considered for that.
const CONSIDERED_VARIABLES: usize = 64;
/// These keep the cost of each gap bounded in a huge loop, and among many globals.
const CONSIDERED_MENTIONS: usize = 256;
const CONSIDERED_GLOBALS: usize = 1024;

/// What a block is the body of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Enclosure {
    Plain,
    Main,
    Branch,
    Loop,
}

/// A gap, with what is underlined for it.
#[derive(Clone, Copy)]
struct Position {
    gap: Gap,
    shown: Span,
}

fn beside(neighbour: &Statement, after: bool, needs_braces: bool) -> Option<Position> {
    let gap = Gap {
        neighbour: neighbour.span.filter(|_| !neighbour.in_macro)?,
        after,
        needs_braces,
    };
    Some(Position {
        gap,
        shown: neighbour.head?,
    })
}

fn is_compound(statement: &Statement) -> bool {
    matches!(
        statement.kind,
        StatementKind::If(..) | StatementKind::Loop(_) | StatementKind::Switch(_)
    )
}

fn is_way_out(statement: &Statement) -> bool {
    match statement.kind {
        StatementKind::Expression(expr) => {
            matches!(
                expr.kind,
                ExprKind::Call(Call {
                    target: Target::Intrinsic(Intrinsic::Exit),
                    ..
                })
            )
        }
        kind => matches!(
            kind,
            StatementKind::Return(_) | StatementKind::Break | StatementKind::Continue
        ),
    }
}

/// Whether missing output right next to it is already provided for.
fn takes_in_output(statement: &Statement) -> bool {
    matches!(statement.kind, StatementKind::Expression(expr)
        if matches!(expr.kind, ExprKind::Print(Print { format: Format::Known(_), to_stderr: false, .. })))
}

impl<'a> Lowerer<'a, '_> {
    pub(super) fn function_block(&mut self, block: &Statement<'a>) {
        self.block(
            block,
            if self.body.name == "main" {
                Enclosure::Main
            } else {
                Enclosure::Plain
            },
        );
    }

    fn plain_block(&mut self, statements: &[Statement<'a>]) {
        let visible = self.visible.len();
        statements
            .iter()
            .for_each(|statement| self.statement(statement));
        self.end_scope(visible);
    }

    /// `body` is a block, or one statement without braces.
    pub(super) fn block(&mut self, body: &Statement<'a>, enclosure: Enclosure) {
        let (statements, needs_braces) = match body.kind {
            StatementKind::Block(statements) => (statements, false),
            _ => (std::slice::from_ref(body), true),
        };
        if !self.context.allows_gaps || !self.context.blames || body.in_macro && !needs_braces {
            return self.plain_block(statements);
        }
        let (visible, mut at_start) = (self.visible.len(), enclosure == Enclosure::Main);
        let (mut previous, watch) = (None, self.watch);
        for statement in statements.iter().take_while(|_| watch.step().is_ok()) {
            let starts_main = at_start && !matches!(statement.kind, StatementKind::Declaration(_));
            at_start &= !starts_main;
            self.gaps_before(statement, previous, starts_main, needs_braces);
            self.statement(statement);
            previous = Some(statement);
        }
        let opening_brace = Statement {
            span: body.head,
            ..*body
        };
        let end = beside(previous.unwrap_or(&opening_brace), true, needs_braces);
        if !previous.is_some_and(|last| {
            takes_in_output(last) || matches!(last.kind, StatementKind::Block(_))
        }) {
            self.missing_output(end);
        }
        if matches!(enclosure, Enclosure::Branch | Enclosure::Loop) {
            self.missing_assignment(end, self.context.in_loop.and_then(|(_, whole)| whole));
        }
        if enclosure == Enclosure::Branch && self.context.in_loop.is_some() {
            self.missing_break(end);
        }
        self.end_scope(visible);
    }

    fn gaps_before(
        &mut self,
        statement: &Statement<'a>,
        previous: Option<&Statement<'a>>,
        starts_main: bool,
        needs_braces: bool,
    ) {
        let before = beside(statement, false, needs_braces);
        let after = previous.and_then(|previous| beside(previous, true, false));
        if !takes_in_output(statement) && !previous.is_some_and(takes_in_output) {
            if previous.is_some_and(is_compound) {
                self.missing_output(before.or(after));
            } else if starts_main || is_way_out(statement) {
                self.missing_output(before);
            }
        }
        match (statement.kind, previous.map(|previous| previous.kind)) {
            (StatementKind::Loop(_), _) => self.missing_assignment(before, statement.span),
            (_, Some(StatementKind::Label { .. })) => {}
            (StatementKind::Label { is_case: true, .. }, _) => self.missing_break(after),
            _ => {}
        }
    }

    fn gap_component(
        &mut self,
        kind: ComponentKind,
        position: Option<Position>,
    ) -> Option<ComponentId> {
        let Position { gap, shown } = position.filter(|_| self.code.alive)?;
        let at = if gap.after {
            gap.neighbour.end
        } else {
            gap.neighbour.start
        };
        let id = self.component_of(
            kind,
            Some(shown),
            Some(Span {
                start: at,
                end: at,
                ..gap.neighbour
            }),
        )?;
        let component = &mut self.assembly.program.components[id];
        (component.gap, component.mentions) = (Some(gap), Vec::new());
        Some(id)
    }

    fn missing_output(&mut self, position: Option<Position>) {
        let text = self.gap_component(ComponentKind::MissingText, position);
        let anything = self.gap_component(ComponentKind::MissingOutput, position);
        if text.is_some() {
            let site = PrintSite {
                style: PrintStyle::Gap,
                format: Some(Vec::new()),
                text,
                anything,
                ..PrintSite::default()
            };
            let site = self.assembly.program.sites.push(site);
            self.code.emit(
                Instruction::Gap(site),
                position.map(|position| position.shown),
            );
        }
    }

    fn missing_break(&mut self, position: Option<Position>) {
        if let Some((exit, _)) = self
            .context
            .break_to
            .filter(|it| it.1 == self.cleanups.len())
        {
            let component = self.gap_component(ComponentKind::MissingBreak, position);
            self.skip(
                component,
                exit,
                false,
                position.map(|position| position.shown),
            );
        }
    }

    fn missing_assignment(&mut self, position: Option<Position>, related_loop: Option<Span>) {
        let variables = position.map_or(Vec::new(), |position| {
            self.assignable(position.shown, related_loop)
        });
        let component = self.gap_component(
            ComponentKind::MissingAssignment,
            position.filter(|_| !variables.is_empty()),
        );
        for id in variables {
            let variable = &self.module.variables[id];
            if let Some(scalar) = variable.ty {
                self.relax(
                    component,
                    Spot::from(variable.home).place(),
                    Type::number(scalar),
                    Some(variable.span),
                );
            }
        }
    }

    /// The numbers in scope at `place`: first those that the loop names, then the nearest.
    fn assignable(&self, place: Span, related_loop: Option<Span>) -> Vec<VariableId> {
        let variables = &self.module.variables;
        let named: Vec<VariableId> = related_loop
            .iter()
            .flat_map(|&span| mentions(&self.body.mentions, span))
            .take(CONSIDERED_MENTIONS)
            .collect();
        let locals = self
            .visible
            .iter()
            .rev()
            .map(|&local| &self.body.locals[local]);
        let locals =
            locals.filter_map(|local| Some((local.variable?, local.ty.is_assignable_number())));
        let is_declared = |&id: &VariableId| {
            let span = variables[id].span;
            if span.file == place.file {
                span.start < place.start
            } else {
                named.contains(&id)
            }
        };
        let globals = self
            .module
            .assignable_globals
            .iter()
            .copied()
            .take(CONSIDERED_GLOBALS)
            .filter(is_declared);
        let mut names = FxHashSet::with_capacity_and_hasher(CONSIDERED_VARIABLES, FxBuildHasher);
        let mut found = Vec::new();
        for (id, is_number) in locals
            .chain(globals.map(|id| (id, true)))
            .take(CONSIDERED_VARIABLES)
        {
            let is_hidden = !names.insert(variables[id].name.as_str());
            found.extend((is_number && !is_hidden).then_some(id));
        }
        let is_global = |id: VariableId| matches!(variables[id].home, Home::Global(_));
        found.sort_by_cached_key(|&id| {
            (
                named
                    .iter()
                    .position(|&other| other == id)
                    .unwrap_or(usize::MAX),
                is_global(id),
            )
        });
        found.truncate(ASSIGNED_VARIABLES);
        found
    }
}
