//! Lists the small changes that people make to mend a program, each with a cost.

mod calls;
mod conditions;
mod declarations;
mod layout;
mod literals;
mod loops;
mod operands;
mod operators;
mod statements;
mod writing;

use faultline_frontend::outline::{NodeId, NodeKind, Outline};
use faultline_ir::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::blame::Blame;
use super::change::{Change, Edit, Part, Slot, SlotKind, edited};
use super::hints::Hints;

pub use layout::Layout;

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
    let repeated = at_look_alikes(outline, &mutator.changes);
    mutator.changes.extend(repeated);
    mutator.changes
}

/// Without the spaces between tokens.
fn squeezed(code: &str) -> String {
    let pieces = code
        .split_inclusive(['"', '\''])
        .zip([true, false].into_iter().cycle());
    pieces
        .flat_map(|(piece, is_code)| {
            piece
                .chars()
                .filter(move |it| !is_code || !it.is_whitespace())
        })
        .collect()
}

/// A mistake is often copied: makes the same change at all the places that read the same.
fn at_look_alikes(outline: &Outline, changes: &[Change]) -> Vec<Change> {
    let mut groups: Vec<Vec<&Change>> = Vec::new();
    let mut index: FxHashMap<(String, String), usize> = FxHashMap::default();
    for change in changes.iter().filter(|change| change.cost <= 26) {
        let (&[Blame { span: place, .. }], true) = (&change.places[..], change.values.is_empty())
        else {
            continue;
        };
        let old = outline.source().get(place.range()).unwrap_or("");
        let key = match &change.title {
            Some(title) => (String::new(), squeezed(title)),
            None => (
                squeezed(old),
                squeezed(&edited(outline.source(), place, &change.part.edits)),
            ),
        };
        let at = *index.entry(key).or_insert(groups.len());
        match groups.get_mut(at) {
            Some(group) => group.push(change),
            None => groups.push(vec![change]),
        }
    }
    let joined = groups.iter().filter(|group| (2..=8).contains(&group.len()));
    joined
        .filter_map(|group| {
            let all = (group[1..].iter()).try_fold(group[0].clone(), |all, one| all.with(one))?;
            let cost = group[0].cost + 8;
            (all.part.variants.is_some()).then_some(Change { cost, ..all })
        })
        .collect()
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

/// The slot that a node is, if it is one.
fn slot_at(outline: &Outline, id: NodeId) -> Option<Slot> {
    let parent = outline[id].parent?;
    let position = outline[parent].children.iter().position(|&it| it == id)?;
    let kind = match (outline[parent].kind, position, outline[id].kind) {
        (_, _, NodeKind::Case | NodeKind::List | NodeKind::Declaration) => return None,
        (NodeKind::Function | NodeKind::Switch, _, NodeKind::Block) => return None,
        (_, _, kind) if kind.is_statement() => SlotKind::Statement,
        (NodeKind::If | NodeKind::While, 0, _) | (NodeKind::DoWhile | NodeKind::For, 1, _) => {
            SlotKind::Truth
        }
        (NodeKind::For, 0 | 2, _) => SlotKind::Effect,
        (NodeKind::Switch, 0, _) => SlotKind::Value,
        (NodeKind::Initializer, ..) if is_run(outline, parent) => SlotKind::Value,
        (NodeKind::Define, ..) if is_run_constant(outline, parent) => SlotKind::Value,
        _ => return None,
    };
    let span = outline[id].span;
    Some(Slot { span, kind })
}

/// Whether an initializer is that of a local scalar.
fn is_run(outline: &Outline, initializer: NodeId) -> bool {
    let mut above = outline.ancestors(initializer).skip(1);
    let (Some(declarator), Some(declaration)) = (above.next(), above.next()) else {
        return false;
    };
    let declared = outline
        .declared()
        .iter()
        .find(|it| it.declarator == declarator);
    declared.is_some_and(|it| it.shape.is_number() || it.shape.depth > 0)
        && outline.child(initializer, NodeKind::String).is_none()
        && outline.child(declarator, NodeKind::Size).is_none()
        && !outline.text(declaration).starts_with("static")
        && above.any(|id| outline[id].kind == NodeKind::Block)
}

/// Whether a macro is a number that is only used where any expression may stand.
fn is_run_constant(outline: &Outline, define: NodeId) -> bool {
    let is_use = |&id: &NodeId| {
        outline[id].kind == NodeKind::Name && outline.text(id) == outline.token(define)
    };
    outline[define].children.len() == 1
        && outline
            .descendants(define)
            .skip(1)
            .all(|id| outline[id].kind == NodeKind::Number)
        && outline.ids().filter(is_use).all(|id| {
            let in_macro = outline
                .ancestors(id)
                .any(|it| outline[it].kind == NodeKind::Define);
            !in_macro && slot_around(outline, id).is_some()
        })
}

/// The smallest slot that holds a node, unless the node must be known at compile time.
fn slot_around(outline: &Outline, id: NodeId) -> Option<Slot> {
    let running = outline.ancestors(id).take_while(|&above| {
        let kind = outline[above].kind;
        !matches!(kind, NodeKind::Declarator | NodeKind::Size | NodeKind::Case)
    });
    running
        .into_iter()
        .find_map(|above| slot_at(outline, above))
}

/// Edits inside a node, as a variant of the slot around it.
fn within(outline: &Outline, host: NodeId, edits: Vec<Edit>) -> Part {
    let variant = |slot: Slot| vec![(slot, edited(outline.source(), slot.span, &edits))];
    let variants = slot_around(outline, host).map(variant);
    Part { edits, variants }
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

    fn offer(&mut self, part: Part, cost: u32, places: &[NodeId]) -> &mut Change {
        let places = places
            .iter()
            .map(|&id| self.layout.head(id).into())
            .collect();
        self.changes.push_mut(Change::new(part, cost, places))
    }

    /// Offers edits inside an expression.
    fn edit(&mut self, id: NodeId, edits: Vec<Edit>, cost: u32) -> &mut Change {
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
        self.offer(part, cost, &[quoted.unwrap_or(id)])
    }

    fn replace(&mut self, id: NodeId, text: impl Into<String>, cost: u32) -> &mut Change {
        self.edit(id, vec![(self.span(id), text.into())], cost)
    }

    fn replace_token(&mut self, id: NodeId, text: &str, cost: u32) {
        self.edit(id, vec![(self.outline[id].token, text.into())], cost);
    }
}
