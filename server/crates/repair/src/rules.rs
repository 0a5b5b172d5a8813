//! Lists the small changes that people make to mend a program, each under a named [`Rule`].
//! //!
//! //! To add a rule, give it a row in `rule.rs`, and offer its change from the module for its kind of
//! //! node.

mod calls;
mod conditions;
mod declarations;
#[cfg(test)]
mod examples;
mod layout;
mod literals;
mod look_alikes;
mod loops;
mod operands;
mod operators;
mod separators;
mod slots;
mod statements;
mod writing;

use faultline_frontend::outline::{NodeId, NodeKind, Outline};
use faultline_ir::Span;
use rustc_hash::FxHashSet;

use super::change::{Change, Edit, Part};
use super::hints::Hints;
use crate::rule::PricedRule;
pub use layout::Layout;
use slots::within;

/// How many other variables or constants are tried in one place.
const MAX_ALTERNATIVES: usize = 10;

/// The changes to the nodes of one file that are `wanted`.
pub fn changes(outline: &Outline, hints: &Hints, wanted: &dyn Fn(NodeId) -> bool) -> Vec<Change> {
    let mut mutator = Mutator {
        outline,
        layout: Layout::new(outline),
        hints,
        has_eof: outline.includes("stdio.h"),
        unused: unused_constants(outline),
        changes: Vec::new(),
    };
    for id in outline.ids().filter(|&id| wanted(id)) {
        let kind = outline[id].kind;
        if kind.is_expression() {
            mutator.operators(id);
            mutator.operands(id);
            mutator.call(id);
        } else if kind.is_statement() {
            mutator.statement(id);
        } else {
            mutator.declaration(id);
        }
    }
    mutator.widen_all();
    let repeated = look_alikes::repeated(outline, &mutator.changes);
    mutator.changes.extend(repeated);
    mutator.changes
}

struct Mutator<'a> {
    outline: &'a Outline,
    layout: Layout<'a>,
    hints: &'a Hints,
    has_eof: bool,
    /// Constant macros that nothing names.
    unused: Vec<&'a str>,
    changes: Vec<Change>,
}

fn unused_constants(outline: &Outline) -> Vec<&str> {
    let of_kind = |kind| outline.ids().filter(move |&id| outline[id].kind == kind);
    let names: FxHashSet<&str> = of_kind(NodeKind::Name).map(|id| outline.text(id)).collect();
    let is_large = |id: NodeId| outline.text(id).parse::<u32>().is_ok_and(|value| value > 9);
    let numbers = of_kind(NodeKind::Define)
        .filter(|&id| outline.child(id, NodeKind::Number).is_some_and(is_large));
    numbers
        .map(|id| outline.token(id))
        .filter(|name| !names.contains(name))
        .collect()
}

impl<'a> Mutator<'a> {
    fn kind(&self, id: NodeId) -> NodeKind {
        self.outline[id].kind
    }

    fn span(&self, id: NodeId) -> Span {
        self.outline[id].span
    }

    fn text(&self, id: NodeId) -> &'a str {
        self.outline.text(id)
    }

    fn token(&self, id: NodeId) -> &'a str {
        self.outline.token(id)
    }

    fn children(&self, id: NodeId) -> &'a [NodeId] {
        &self.outline[id].children
    }

    /// The nearest node above that is no pair of parentheses, and its child on the way there.
    fn user(&self, id: NodeId) -> Option<(NodeId, NodeId)> {
        let steps = self.outline.ancestors(id).skip(1);
        let mut steps = steps.zip(self.outline.ancestors(id));
        steps.find(|&(above, _)| self.kind(above) != NodeKind::Parentheses)
    }

    fn enclosing(&self, id: NodeId, test: impl Fn(NodeKind) -> bool) -> Option<NodeId> {
        let mut above = self.outline.ancestors(id).skip(1);
        above.find(|&it| test(self.kind(it)))
    }

    /// The nodes of one kind in the function around a node, the nearest first.
    fn nearby(&self, id: NodeId, kind: NodeKind) -> Vec<NodeId> {
        let blocks = self.outline.ancestors(id);
        let body = blocks.filter(|&it| self.kind(it) == NodeKind::Block).last();
        let all = body.into_iter().flat_map(|it| self.outline.descendants(it));
        let mut found: Vec<NodeId> = all.filter(|&it| self.kind(it) == kind).collect();
        found.sort_by_key(|&it| it.distance(id));
        found
    }

    /// Whether all the variables of an expression are the same ones at another node.
    fn usable_at(&self, expression: NodeId, at: NodeId) -> bool {
        let names = self.outline.descendants(expression);
        names
            .filter(|&id| self.kind(id) == NodeKind::Name)
            .filter_map(|name| self.outline.resolve(name)?.scope)
            .all(|scope| scope.contains(self.span(at)))
    }

    fn has_effect(&self, id: NodeId) -> bool {
        let mut below = self.outline.descendants(id);
        below.any(|it| match self.kind(it) {
            NodeKind::Call => calls::reads_input(self.callee(it)),
            kind => matches!(kind, NodeKind::Assign | NodeKind::Update),
        })
    }

    fn callee(&self, call: NodeId) -> &'a str {
        match (self.kind(call), self.children(call)) {
            (NodeKind::Call, &[callee, ..]) => self.text(callee),
            _ => "",
        }
    }

    fn offer(&mut self, part: Part, rule: impl Into<PricedRule>, places: &[NodeId]) -> &mut Change {
        let places = places
            .iter()
            .map(|&id| self.layout.head(id).into())
            .collect();
        self.changes
            .push_mut(Change::new(part, rule.into(), places))
    }

    /// Offers edits inside an expression.
    fn edit(&mut self, id: NodeId, edits: Vec<Edit>, rule: impl Into<PricedRule>) -> &mut Change {
        let quoted = match self.user(id) {
            Some((user, _))
                if self.kind(user) == NodeKind::Initializer && self.children(id).is_empty() =>
            {
                self.outline[user].parent
            }
            Some((user, _)) if self.children(id).is_empty() && self.outline.size(user) < 16 => {
                Some(user).filter(|&user| self.kind(user).is_expression())
            }
            _ => None,
        };
        let part = within(self.outline, id, edits);
        self.offer(part, rule, &[quoted.unwrap_or(id)])
    }

    fn replace(
        &mut self,
        id: NodeId,
        text: impl Into<String>,
        rule: impl Into<PricedRule>,
    ) -> &mut Change {
        self.edit(id, vec![(self.span(id), text.into())], rule)
    }

    fn replace_token(&mut self, id: NodeId, text: &str, rule: impl Into<PricedRule>) {
        self.edit(id, vec![(self.outline[id].token, text.into())], rule);
    }
}
