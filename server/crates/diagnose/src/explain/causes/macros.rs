//! A macro whose text groups otherwise once it is pasted in.

use faultline_frontend::outline::{NodeId, NodeKind, Outline};
use faultline_testing::text::one_line;

use super::{Cause, CauseKind, Text, called};

pub(super) fn cause(text: &Text, outline: &Outline, id: NodeId) -> Option<Cause> {
    let parent = outline[id].parent?;
    let (name, arguments) = match outline[id].kind {
        NodeKind::Name if outline[parent].kind == NodeKind::Binary => (outline.text(id), &[][..]),
        _ => called(outline, id)?,
    };
    let (home, define) = *text.macros.get(name)?;
    let home = &text.outlines[&home];
    let (&body, parameters) = home[define].children.split_last()?;
    if parameters.len() != arguments.len() || !home[body].kind.is_expression() {
        return None;
    }
    let argument_for = |part: NodeId| {
        let position = parameters
            .iter()
            .position(|&it| home.text(it) == home.text(part));
        position
            .filter(|_| home[part].kind == NodeKind::Name)
            .map(|position| arguments[position])
    };
    let uses = || {
        home.descendants(body)
            .filter_map(|part| Some((part, argument_for(part)?)))
    };
    let advice = if uses().any(|(part, argument)| is_torn((outline, argument), (home, part))) {
        "each parameter"
    } else if is_torn((home, body), (outline, id)) {
        "its whole body"
    } else {
        return None;
    };
    let (mut pasted, start) = (home.text(body).to_owned(), home[body].span.start as usize);
    for (part, argument) in Vec::from_iter(uses()).into_iter().rev() {
        let range = home[part].span.range();
        pasted.replace_range(
            range.start - start..range.end - start,
            outline.text(argument),
        );
    }
    let message = format!(
        "a macro is pasted in as text, so `{}` becomes `{}`, which groups otherwise there; put parentheses around {advice}",
        one_line(outline.text(id)),
        one_line(&pasted)
    );
    let cause = Cause::new(home[body].span, CauseKind::MacroParentheses, message);
    Some(cause.with(outline[id].span, "the macro is used here"))
}

/// Whether the operator around `hole` takes only a part of `filling` when that is pasted there.
fn is_torn((text, filling): (&Outline, NodeId), (around, hole): (&Outline, NodeId)) -> bool {
    let inner = match text[filling].kind {
        NodeKind::Conditional => Some(0),
        _ => text.precedence(filling),
    };
    let (Some(inner), Some(parent)) = (inner, around[hole].parent) else {
        return false;
    };
    let Some(outer) = around.precedence(parent) else {
        return matches!(around[parent].kind, NodeKind::Unary | NodeKind::Cast);
    };
    let is_right = around[parent].children.last() == Some(&hole);
    inner < outer || inner == outer && is_right && matches!(around.token(parent), "-" | "/" | "%")
}
