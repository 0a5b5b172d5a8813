//! Finds the slot around a change, so that it can be tried without a compile of its own.

use faultline_frontend::outline::{NodeId, NodeKind, Outline};

use crate::change::{Edit, Part, Slot, SlotKind, edited};

/// The slot that a node is, if it is one.
pub(super) fn slot_at(outline: &Outline, id: NodeId) -> Option<Slot> {
    let parent = outline[id].parent?;
    let position = outline[parent].children.binary_search(&id).ok()?;
    let kind = match (outline[parent].kind, position, outline[id].kind) {
        (_, _, NodeKind::Case | NodeKind::List | NodeKind::Declaration) => return None,
        (NodeKind::Function | NodeKind::Switch, _, NodeKind::Block) => return None,
        (_, _, kind) if kind.is_statement() => SlotKind::Statement,
        (NodeKind::If | NodeKind::While, 0, _) | (NodeKind::DoWhile | NodeKind::For, 1, _) => {
            SlotKind::Truth
        }
        (NodeKind::For, 0 | 2, _) => SlotKind::Effect,
        (NodeKind::Switch, 0, _) => SlotKind::Value,
        (NodeKind::Initializer, ..) if is_local_scalar(outline, parent) => SlotKind::Value,
        (NodeKind::Define, ..) if is_plain_constant(outline, parent) => SlotKind::Value,
        _ => return None,
    };
    let span = outline[id].span;
    Some(Slot { span, kind })
}

/// Whether an initializer is that of a local scalar.
fn is_local_scalar(outline: &Outline, initializer: NodeId) -> bool {
    let mut above = outline.ancestors(initializer).skip(1);
    let (Some(declarator), Some(declaration)) = (above.next(), above.next()) else {
        return false;
    };
    let index = outline
        .declared()
        .binary_search_by_key(&declarator, |it| it.declarator);
    let declared = index.ok().map(|index| outline.declared()[index]);
    declared.is_some_and(|it| it.shape.is_number() || it.shape.depth > 0)
        && outline.child(initializer, NodeKind::String).is_none()
        && outline.child(declarator, NodeKind::Size).is_none()
        && !outline.text(declaration).starts_with("static")
        && above.any(|id| outline[id].kind == NodeKind::Block)
}

/// Whether a macro is a number that is only used where any expression may stand.
fn is_plain_constant(outline: &Outline, define: NodeId) -> bool {
    let mut body = outline.descendants(define).skip(1);
    outline[define].children.len() == 1
        && body.all(|id| outline[id].kind == NodeKind::Number)
        && only_stands_in_slots(outline, outline.token(define))
}

/// Whether a file uses a macro only where its value need not be known at compile time.
pub(crate) fn only_stands_in_slots(outline: &Outline, name: &str) -> bool {
    let is_use = |&id: &NodeId| outline[id].kind == NodeKind::Name && outline.text(id) == name;
    outline.ids().filter(is_use).all(|id| {
        let mut above = outline.ancestors(id);
        !above.any(|it| outline[it].kind == NodeKind::Define) && slot_around(outline, id).is_some()
    })
}

/// The smallest slot that holds a node, unless the node must be known at compile time.
fn slot_around(outline: &Outline, id: NodeId) -> Option<Slot> {
    let mut running = outline.ancestors(id).take_while(|&above| {
        let kind = outline[above].kind;
        !matches!(kind, NodeKind::Declarator | NodeKind::Size | NodeKind::Case)
    });
    running.find_map(|above| slot_at(outline, above))
}

/// Edits inside a node, as a variant of the slot around it.
pub(super) fn within(outline: &Outline, host: NodeId, edits: Vec<Edit>) -> Part {
    let variant = |slot: Slot| vec![(slot, edited(outline.source(), slot.span, &edits))];
    let variants = slot_around(outline, host).map(variant);
    Part { edits, variants }
}
