//! Lists the small changes that people make to mend a program, each under a named [`Rule`].
//!
//! To add a rule, give it a row in `rule.rs`, and offer its change from the module for its kind of
//! node.

mod bounds;
mod calls;
mod conditions;
mod context;
mod declarations;
#[cfg(test)]
mod examples;
mod guards;
mod layout;
mod literals;
mod look_alikes;
mod loops;
mod memory;
mod missing;
mod moves;
mod names;
mod operands;
mod operators;
mod reading;
mod results;
mod separators;
mod slots;
mod statements;
mod writing;

use faultline_frontend::outline::{NodeId, NodeKind, Outline};
use faultline_ir::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::change::{Change, Edit, Part, before};
use super::hints::Hints;
use crate::rule::PricedRule;
pub(crate) use layout::Layout;
pub(crate) use slots::only_stands_in_slots;
use slots::within;

/// How many other variables or constants are tried in one place.
const MAX_ALTERNATIVES: usize = 10;

/// How many of the nodes of one kind around a place are looked at.
const MAX_NEARBY: usize = 200;

/// How many of the rules are applied to a node. The less likely its place, the fewer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Breadth {
    /// Only a wrong operator, or a number that is off by one.
    Slips,
    /// All but the far-fetched rules, which add a test, an operand or a statement.
    Usual,
    All,
}

/// A node to change.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub node: NodeId,
    pub breadth: Breadth,
    /// How much later its changes are tried, because its place is unlikely to be at fault.
    pub delay: u32,
}

/// The changes to some nodes of one file. `headers` are the project's files that it includes.
pub(crate) fn changes(
    outline: &Outline,
    headers: &[&Outline],
    hints: &Hints,
    targets: impl Iterator<Item = Target>,
) -> Vec<Change> {
    let mut by_kind: FxHashMap<NodeKind, Vec<NodeId>> = FxHashMap::default();
    for id in outline.ids() {
        by_kind.entry(outline[id].kind).or_default().push(id);
    }
    let mut mutator = Mutator {
        outline,
        headers,
        by_kind: &by_kind,
        layout: Layout::new(outline),
        hints,
        has_eof: outline.includes("stdio.h"),
        unused: unused_constants(outline),
        copyable: missing::copyable(outline),
        modulus: None,
        is_thorough: false,
        changes: Vec::new(),
    };
    mutator.modulus = mutator.find_modulus();
    for target in targets {
        let first = mutator.changes.len();
        mutator.visit(target);
        let own = &mut mutator.changes[first..];
        own.iter_mut()
            .for_each(|change| change.delay = target.delay);
    }
    mutator.widen_all();
    let repeated = look_alikes::repeated(outline, &mutator.changes);
    mutator.changes.extend(repeated);
    mutator.changes
}

struct Mutator<'a> {
    outline: &'a Outline,
    headers: &'a [&'a Outline],
    /// The nodes of each kind, in order.
    by_kind: &'a FxHashMap<NodeKind, Vec<NodeId>>,
    layout: Layout<'a>,
    hints: &'a Hints,
    has_eof: bool,
    /// Constant macros that nothing names.
    unused: Vec<&'a str>,
    /// The statements that may be missing in another place.
    copyable: Vec<NodeId>,
    /// What the file reduces its results by, such as `1000000007`.
    modulus: Option<&'a str>,
    /// Whether the node in hand gets the far-fetched rules too.
    is_thorough: bool,
    changes: Vec<Change>,
}

/// Sorted nodes, by their distance from one.
fn nearest_first(nodes: &[NodeId], id: NodeId) -> impl Iterator<Item = NodeId> {
    let (mut earlier, mut later) = nodes.split_at(nodes.partition_point(|&it| it < id));
    std::iter::from_fn(move || match (earlier.last(), later.first()) {
        (Some(a), Some(b)) if b.distance(id) < a.distance(id) => later.split_off_first().copied(),
        (Some(_), _) => earlier.split_off_last().copied(),
        (None, _) => later.split_off_first().copied(),
    })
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
    fn visit(&mut self, Target { node, breadth, .. }: Target) {
        self.is_thorough = breadth == Breadth::All;
        let kind = self.kind(node);
        if breadth == Breadth::Slips {
            self.slips(node);
        } else if kind.is_expression() {
            self.operators(node);
            self.operands(node);
            self.call(node);
        } else if kind.is_statement() {
            self.statement(node);
        } else {
            self.declaration(node);
        }
    }

    fn all(&self, kind: NodeKind) -> &'a [NodeId] {
        self.by_kind.get(&kind).map_or(&[], Vec::as_slice)
    }

    /// The edit that includes a standard header, unless the file has it already.
    fn include(&self, header: &str) -> Option<Edit> {
        let mut files = self.headers.iter().chain([&self.outline]);
        if files.any(|file| file.includes(header)) {
            return None;
        }
        let items = self.children(self.outline.ids().next()?);
        let first_include = items
            .iter()
            .find(|&&it| self.text(it).starts_with("#include"));
        let at = before(self.span(*first_include.or(items.first())?));
        Some((at, format!("#include <{header}>{}", self.layout.newline)))
    }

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
        let Some((first, last)) =
            body.zip(body.and_then(|it| self.outline.descendants(it).next_back()))
        else {
            return Vec::new();
        };
        let all = self.all(kind);
        let inside =
            &all[all.partition_point(|&it| it < first)..all.partition_point(|&it| it <= last)];
        nearest_first(inside, id).take(MAX_NEARBY).collect()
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

    /// Whether putting a text in the place of an operand gives an operation that means nothing,
    /// such as `n <= n` or `n * 1`. That would remove code under the guise of a small change.
    fn is_pointless(&self, id: NodeId, text: &str) -> bool {
        let Some((user, via)) = self.user(id) else {
            return false;
        };
        let (NodeKind::Binary | NodeKind::Assign, &[left, right]) =
            (self.kind(user), self.children(user))
        else {
            return false;
        };
        let other = self.text(self.outline.bare(if via == left { right } else { left }));
        match self.token(user) {
            "*" | "*=" => matches!(text, "0" | "1"),
            "/" | "/=" | "%" | "%=" => text == other || via == right && text == "1",
            "+" | "+=" | "<<" | ">>" => false,
            _ => text == other,
        }
    }

    /// Offers a variable in the place of an expression.
    fn replace_by_name(&mut self, id: NodeId, name: &str, rule: PricedRule) {
        if !self.is_pointless(id, name) {
            self.replace(id, name, rule);
        }
    }

    fn replace_token(&mut self, id: NodeId, text: &str, rule: impl Into<PricedRule>) {
        self.edit(id, vec![(self.outline[id].token, text.into())], rule);
    }
}
