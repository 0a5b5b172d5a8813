//! Expressions and conditions that C reads otherwise than a beginner does.

use faultline_frontend::outline::{Declared, NodeId, NodeKind, Outline};
use faultline_ir::{Function, Instruction, Span};
use faultline_testing::text::one_line;

use super::parameters::function_of;
use super::{Cause, CauseKind as Kind, Text, called, user_of};

pub(super) fn cause(text: &Text, outline: &Outline, id: NodeId) -> Option<Cause> {
    let (kind, message) = match (outline[id].kind, outline.token(id)) {
        (NodeKind::SizeOf, _) => (Kind::SizeOfPointer, size_of_pointer(outline, id)?),
        (NodeKind::Binary, "/") => (Kind::IntegerDivision, integer_division(text, outline, id)?),
        (NodeKind::Binary, _) => (Kind::MisreadCondition, misread_condition(outline, id)?),
        (NodeKind::Assign, "=") => (
            Kind::AssignmentInCondition,
            assignment_in_condition(outline, id)?,
        ),
        (NodeKind::If | NodeKind::For | NodeKind::While, _) => {
            (Kind::EmptyBody, empty_body(outline, id)?)
        }
        _ => return None,
    };
    Some(Cause::new(outline[id].span, kind, message))
}

fn code(outline: &Outline, id: NodeId) -> String {
    one_line(outline.text(id))
}

/// The variable in `sizeof p`, if that is a pointer.
pub(super) fn measured_pointer(outline: &Outline, size: NodeId) -> Option<&Declared> {
    let name = outline
        .text(size)
        .strip_prefix("sizeof")?
        .trim_matches(['(', ')', ' ']);
    // The outline's scope of a variable starts only after its initializer.
    let is_being_declared =
        |it: &&Declared| outline[it.declarator].span.contains(outline[size].span);
    let declared = (outline.declared().iter().filter(is_being_declared))
        .chain(outline.in_scope(size))
        .find(|it| outline.token(it.declarator) == name)?;
    let head = outline.text(declared.declarator).split('=').next()?;
    let is_pointer = match function_of(outline, declared.declarator) {
        Some(_) => head.contains(['*', '[']),
        None => head.contains('*') && !head.contains('['),
    };
    is_pointer.then_some(declared)
}

fn size_of_pointer(outline: &Outline, size: NodeId) -> Option<String> {
    let name = outline.token(measured_pointer(outline, size)?.declarator);
    let (user, part) = user_of(outline, size)?;
    let counts_elements =
        outline.token(user) == "/" && outline[user].children.first() == Some(&part);
    let is_its_room = called(outline, user).is_some_and(|(callee, arguments)| {
        let takes_room = matches!(
            callee,
            "fgets" | "memset" | "memcpy" | "memmove" | "memcmp" | "strncpy" | "snprintf"
        );
        takes_room && arguments.iter().any(|&it| outline.text(it) == name)
    });
    (counts_elements || is_its_room).then(|| {
        let size = code(outline, size);
        format!("`{name}` is only a pointer here, so `{size}` is always 8, whatever it points at; pass the length along with it")
    })
}

fn integer_division(text: &Text, outline: &Outline, id: NodeId) -> Option<String> {
    let function = &text.program.functions[text.program.facts.function_at(outline[id].span)?];
    let literal = |index: usize| {
        outline
            .text(*outline[id].children.get(index)?)
            .parse::<u64>()
            .ok()
    };
    let is_inexact = match (literal(0), literal(1)) {
        (Some(left), Some(right @ 1..)) => left % right != 0,
        _ => computes(
            function,
            outline[id].span,
            |it| matches!(*it, Instruction::Binary { to, .. } if !function.registers[to].is_float()),
        ),
    };
    let is_arithmetic = |&above: &NodeId| match outline[above].kind {
        NodeKind::Binary => matches!(outline.token(above), "+" | "-" | "*") || above == id,
        kind => matches!(kind, NodeKind::Parentheses | NodeKind::Cast),
    };
    let becomes_float = |above: NodeId| {
        computes(
            function,
            outline[above].span,
            |it| matches!(*it, Instruction::Convert { to, .. } | Instruction::Binary { to, .. } if function.registers[to].is_float()),
        )
    };
    let is_always_zero = literal(0)
        .zip(literal(1))
        .is_some_and(|(left, right)| left < right);
    let matters = is_inexact
        && (is_always_zero
            || outline
                .ancestors(id)
                .take_while(is_arithmetic)
                .any(becomes_float));
    matters.then(|| {
        let code = code(outline, id);
        format!("`{code}` divides two integers, which drops the fraction at once; make one of them a `double` first")
    })
}

/// Whether the expression at `span` itself gives such an instruction.
fn computes(function: &Function, span: Span, is_wanted: impl Fn(&Instruction) -> bool) -> bool {
    let mut code = function.code.values().iter().zip(function.spans.values());
    code.any(|(instruction, &at)| at == Some(span) && is_wanted(instruction))
}

fn is_comparison(outline: &Outline, id: NodeId) -> bool {
    outline[id].kind == NodeKind::Binary
        && matches!(outline.token(id), "<" | "<=" | ">" | ">=" | "==" | "!=")
}

fn misread_condition(outline: &Outline, id: NodeId) -> Option<String> {
    let [left, right] = outline[id].children[..] else {
        return None;
    };
    let (whole, operator) = (|| code(outline, id), outline.token(id));
    let is_chain = is_comparison(outline, id) && outline.precedence(left) == outline.precedence(id);
    let is_constant = matches!(outline[right].kind, NodeKind::Number | NodeKind::Character);
    match operator {
        _ if is_chain => Some(format!(
            "`{}` first works out `{}` as 0 or 1, and then compares that with `{}`; join two comparisons with `&&`",
            whole(),
            code(outline, left),
            code(outline, right)
        )),
        "||" if is_comparison(outline, left) && is_constant && outline.text(right) != "0" => {
            Some(format!(
                "`{}` is always true, because `{}` alone counts as true; write the comparison out on both sides of `||`",
                whole(),
                code(outline, right)
            ))
        }
        "&" | "|" | "^"
            if is_comparison(outline, right) && !is_comparison(outline, outline.bare(left)) =>
        {
            Some(format!(
                "`{}` works out `{}` first, because it binds tighter than `{operator}`; add parentheses",
                whole(),
                code(outline, right)
            ))
        }
        _ => None,
    }
}

fn assignment_in_condition(outline: &Outline, id: NodeId) -> Option<String> {
    let (parent, &[target, value]) = (outline[id].parent?, &outline[id].children[..]) else {
        return None;
    };
    let is_condition = match outline[parent].kind {
        NodeKind::If => outline
            .descendants(value)
            .all(|it| outline[it].kind != NodeKind::Call),
        NodeKind::While | NodeKind::DoWhile => {
            matches!(outline[value].kind, NodeKind::Number | NodeKind::Character)
        }
        _ => false,
    };
    is_condition.then(|| {
        let (whole, target) = (code(outline, id), code(outline, target));
        format!("`{whole}` assigns to `{target}`, and does not compare it; write `==`")
    })
}

fn empty_body(outline: &Outline, id: NodeId) -> Option<String> {
    let body = *outline[id]
        .children
        .last()
        .filter(|&&it| outline[it].kind == NodeKind::Empty)?;
    let next = *outline[outline[id].parent?]
        .children
        .iter()
        .find(|&&it| it > body)?;
    let column = |id: NodeId| {
        let before = &outline.source()[..outline[id].span.start as usize];
        before.len() - before.rfind('\n').map_or(0, |at| at + 1)
    };
    let looks_like_body = outline[next].kind == NodeKind::Block || column(next) > column(id);
    let keyword = outline
        .text(id)
        .split(|c: char| !c.is_alphabetic())
        .next()?;
    looks_like_body.then(|| {
        format!("the `;` is the whole body of this `{keyword}`, so the code below it runs once in any case; remove the `;`")
    })
}
