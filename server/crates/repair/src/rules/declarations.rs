//! Changes to declarations and macros: initializers, types, array sizes and parentheses.

use faultline_frontend::outline::{NodeId, NodeKind};

use super::Mutator;
use super::calls::reads_input;
use crate::change::{Edit, Part, after, before};
use crate::rule::{PricedRule, Rule};
use crate::title;

/// A type, one that holds more, and the conversions that read and print that one.
struct Widening {
    from: &'static [&'static str],
    to: &'static str,
    read: &'static str,
    print: &'static str,
}

const INTEGERS: &[&str] = &["int", "short", "short int", "unsigned", "unsigned int"];
const TO_LONG: Widening = Widening {
    from: INTEGERS,
    to: "long long",
    read: "lld",
    print: "lld",
};
const TO_DOUBLE: Widening = Widening {
    from: &["float"],
    to: "double",
    read: "lf",
    print: "f",
};
const TO_FRACTION: Widening = Widening {
    from: &["int"],
    to: "double",
    read: "lf",
    print: "f",
};
const TO_INT: Widening = Widening {
    from: &["char", "short", "unsigned", "unsigned int"],
    to: "int",
    read: "d",
    print: "d",
};

impl Mutator<'_> {
    pub(super) fn declaration(&mut self, id: NodeId) {
        match self.kind(id) {
            NodeKind::Declarator => self.initialize(id),
            NodeKind::Size if self.hints.out_of_bounds => self.enlarge(id),
            NodeKind::Define => self.macro_parentheses(id),
            NodeKind::Declaration => {
                if !self.layout.siblings(id).is_empty() {
                    self.null_guards(id);
                    self.forgotten(id);
                }
                if self.hints.overflows {
                    self.widen(
                        &[id],
                        &TO_LONG,
                        Rule::WidenInteger + if self.holds_an_overflow(id) { 0 } else { 7 },
                    );
                }
                self.widen(&[id], &TO_DOUBLE, Rule::FloatToDouble);
                self.widen(&[id], &TO_INT, Rule::NarrowToInt);
                if self.hints.fractions {
                    self.widen(&[id], &TO_FRACTION, Rule::IntToDouble);
                }
            }
            _ => {}
        }
    }

    /// Whether a declaration has the first variable of an expression that overflows.
    fn holds_an_overflow(&self, declaration: NodeId) -> bool {
        let expressions = self
            .hints
            .overflowing
            .iter()
            .filter_map(|&span| self.outline.covering(span));
        let mut names = expressions.filter_map(|it| {
            self.outline
                .descendants(it)
                .find(|&below| self.kind(below) == NodeKind::Name)
        });
        names.any(|name| self.has_type_of(name, &[declaration]))
    }

    fn initialize(&mut self, id: NodeId) {
        let is_named = |span: &_| self.span(id).contains(*span);
        if !self.hints.uninitialized.iter().any(is_named)
            || self.outline.child(id, NodeKind::Initializer).is_some()
        {
            return;
        }
        self.missing_read(id);
        let values: &[(&str, u32)] = match self.outline.child(id, NodeKind::Size) {
            Some(_) => &[("{0}", 6)],
            None if self.text(id).starts_with('*') => &[("NULL", 0)],
            None => &[("0", 0), ("1", 4), ("-1", 12)],
        };
        let equals = if self.layout.spaced { " = " } else { "=" };
        for &(value, surcharge) in values {
            let edit = (after(self.span(id)), format!("{equals}{value}"));
            let title = title::start(self.token(id), value);
            self.offer(Part::alone(vec![edit]), Rule::Initialize + surcharge, &[id])
                .title = Some(title);
        }
    }

    fn enlarge(&mut self, size: NodeId) {
        let (&[mut value], Some(declarator)) = (self.children(size), self.outline[size].parent)
        else {
            return;
        };
        let one_more = match self.text(value).parse::<u32>() {
            Ok(number) => number.saturating_add(1).to_string(),
            Err(_) => self.with_atom(value, "+", "1").text,
        };
        self.offer(
            Part::alone(vec![(self.span(value), one_more)]),
            Rule::OneMoreElement,
            &[declarator],
        );
        let is_its_macro =
            |&id: &NodeId| self.kind(id) == NodeKind::Define && self.token(id) == self.text(value);
        let define = self.outline.ids().find(is_its_macro);
        if let Some(&body) = define.and_then(|define| self.children(define).first()) {
            value = body;
        }
        if let Ok(number @ ..=1_000_000) = self.text(value).parse::<u32>() {
            for (times, surcharge) in [(10, 0), (2, 2), (100, 7)] {
                // Arrays of one size mostly hold the parts of the same items.
                let sizes = self.all(NodeKind::Size).iter();
                let sizes = sizes.flat_map(|&it| self.children(it).iter().copied());
                let mut alike: Vec<NodeId> = sizes
                    .filter(|&it| number >= 100 && self.text(it) == self.text(value))
                    .collect();
                let is_grid = |it: &NodeId| {
                    let declarator = self.enclosing(*it, |kind| kind == NodeKind::Declarator);
                    let declared = declarator.and_then(|it| self.declared_by(it));
                    declared.is_none_or(|it| it.shape.depth > 1)
                };
                if define.is_some() || alike.is_empty() || alike.iter().any(is_grid) {
                    alike = vec![value];
                }
                let larger = |it: &NodeId| (self.span(*it), (number * times).to_string());
                let edits = alike.iter().map(larger).collect();
                let place = if define.is_some() { value } else { declarator };
                let (rule, count) = (Rule::LargerArray + surcharge, alike.len());
                let title = format!(
                    "Give the {count} arrays of {number} elements {}",
                    number * times
                );
                self.offer(Part::alone(edits), rule, &[place]).title = (count > 1).then_some(title);
            }
        }
    }

    fn macro_parentheses(&mut self, define: NodeId) {
        let Some((&body, parameters)) = self.children(define).split_last() else {
            return;
        };
        let is_open = |id: NodeId| {
            matches!(
                self.kind(id),
                NodeKind::Binary | NodeKind::Conditional | NodeKind::Unary
            )
        };
        let uses = self.outline.descendants(body).filter(|&id| {
            parameters.iter().any(|&it| self.text(it) == self.text(id))
                && self.outline[id].parent.is_some_and(is_open)
        });
        let edits: Vec<Edit> = (Some(body).filter(|&body| is_open(body)).into_iter())
            .chain(uses)
            .flat_map(|id| {
                [
                    (before(self.span(id)), "(".into()),
                    (after(self.span(id)), ")".into()),
                ]
            })
            .collect();
        if !edits.is_empty() {
            self.offer(Part::alone(edits), Rule::MacroParentheses, &[body]);
        }
    }

    /// Widens every declaration at once, since values flow from one to the next.
    pub(super) fn widen_all(&mut self) {
        let is_main = |id: NodeId| {
            let declarator = self.outline.child(id, NodeKind::Declarator);
            declarator.is_some_and(|it| matches!(self.token(it), "main" | "argc"))
        };
        let declares =
            |id: NodeId| matches!(self.kind(id), NodeKind::Declaration | NodeKind::Function);
        let all: Vec<NodeId> = self
            .outline
            .ids()
            .filter(|&id| declares(id) && !is_main(id))
            .collect();
        if self.hints.overflows {
            self.widen(&all, &TO_LONG, Rule::WidenAll);
        }
        self.widen(&all, &TO_DOUBLE, Rule::WidenAll + 2);
    }

    fn widen(&mut self, declarations: &[NodeId], widening: &Widening, rule: impl Into<PricedRule>) {
        let types = declarations
            .iter()
            .filter_map(|&id| self.outline.child(id, NodeKind::Type));
        let types: Vec<NodeId> = types
            .filter(|&ty| widening.from.contains(&self.text(ty)))
            .collect();
        let changed: Vec<NodeId> = types
            .iter()
            .filter_map(|&ty| self.outline[ty].parent)
            .collect();
        let is_text =
            |&id: &NodeId| self.text(id).starts_with("char") && self.text(id).contains(['[', '*']);
        if types.is_empty() || changed.iter().any(is_text) {
            return;
        }
        let mut edits: Vec<Edit> = types
            .iter()
            .map(|&ty| (self.span(ty), widening.to.into()))
            .collect();
        for call in self.outline.ids() {
            let conversions = self.format_of(call).map(|(_, conversions)| conversions);
            let reads = reads_input(self.callee(call)) || self.callee(call) == "sscanf";
            let ty = if reads { widening.read } else { widening.print };
            for conversion in conversions.unwrap_or_default() {
                let old = self.source(conversion.ty);
                let follows =
                    old != ty && !old.ends_with(['c', 's', '[']) && (reads || !old.ends_with('f'));
                if follows
                    && conversion
                        .argument
                        .is_some_and(|it| self.has_type_of(it, &changed))
                {
                    edits.push((conversion.ty, ty.into()));
                }
            }
        }
        let places: Vec<NodeId> = changed
            .iter()
            .zip(&types)
            .map(|(&id, &ty)| match self.kind(id) {
                NodeKind::Function => ty,
                _ => id,
            })
            .collect();
        let title = format!("Use `{}` instead of `{}`", widening.to, self.text(types[0]));
        self.offer(Part::alone(edits), rule, &places).title = Some(title);
    }

    /// Whether an expression gets its type from one of these declarations.
    fn has_type_of(&self, id: NodeId, declarations: &[NodeId]) -> bool {
        let operands = match self.kind(id) {
            NodeKind::Name => {
                let declared = self.outline.resolve(id);
                let declaration = declared.and_then(|it| self.outline[it.declarator].parent);
                return declaration.is_some_and(|it| declarations.contains(&it));
            }
            NodeKind::Cast => &[],
            NodeKind::Binary if self.compares(id) => &[],
            NodeKind::Index | NodeKind::Call => &self.children(id)[..1],
            NodeKind::Conditional => &self.children(id)[1..],
            _ => self.children(id),
        };
        operands
            .iter()
            .any(|&it| self.has_type_of(it, declarations))
    }
}
