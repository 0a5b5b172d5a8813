//! The values that a statement worked with at one time: " (a[i] = 7, i = 2)".

use faultline_interp::{Execution, OperandValue};
use faultline_ir::{Component, ComponentKind, Scalar, VariableId};
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::value;

use super::code_at;

const MAX_SHOWN: usize = 4;
/// A longer operand is harder to read than to do without.
const MAX_CHARACTERS: usize = 32;

/// `index` is that of an observation in `run`, and `assigned` names what gets a value there.
pub(super) fn shown(
    tested: &TestedProgram,
    run: &Execution,
    index: usize,
    assigned: Option<&str>,
) -> String {
    let program = &tested.program;
    let seen = &run.observations[index];
    let id = program.points[seen.point].component;
    let component = &program.components[id];
    let operands = Vec::from_iter(
        run.operands
            .iter()
            .filter(|it| it.observation as usize == index),
    );
    let is_telling = |operand: &&&OperandValue| {
        // The parts of a macro share a span, so its value is not known.
        let is_ambiguous = operands
            .iter()
            .any(|it| it.span == operand.span && it.bits != operand.bits);
        !is_ambiguous && !is_whole_value(tested, component, operand)
    };
    // An operand is complete only after its parts, and gets a place before they do.
    let mut outermost = Vec::from_iter(operands.iter().rev().filter(is_telling));
    outermost.sort_by_key(|operand| operand.span.start);
    let read = outermost
        .iter()
        .map(|it| (code_at(tested, it.span), it.ty, it.bits));

    // The marker just before an assignment still sees the old value of its target.
    let before = run.observations[..index].last();
    let before = before.filter(|it| {
        program.points[it.point].ty.is_none() && program.points[it.point].component == id
    });
    let variable = |&id: &VariableId| {
        let variable = &program.variables[id];
        let is_target = assigned == Some(&variable.name) && component.kind != ComponentKind::Call;
        let at = match is_target {
            true => before.filter(|_| reads_its_target(tested, component, &variable.name))?,
            false => seen,
        };
        let &(_, bits) = at.variables.iter().find(|(known, _)| *known == id)?;
        Some((variable.name.clone(), variable.ty?, bits))
    };

    let mut shown: Vec<(String, String)> = Vec::new();
    for (name, ty, bits) in read.chain(component.mentions.iter().filter_map(variable)) {
        let is_new = shown.iter().all(|(known, _)| *known != name);
        let says_something = ty != Scalar::Pointer || bits == 0;
        if is_new && says_something && name.len() <= MAX_CHARACTERS && shown.len() < MAX_SHOWN {
            shown.push((name, value(ty, bits)));
        }
    }
    let code = Vec::from_iter(tested.sources.text(component.span).split_whitespace()).join(" ");
    shown.sort_by_key(|(name, _)| position(&code, name));
    let shown = Vec::from_iter(
        shown
            .iter()
            .map(|(name, value)| format!("{name} = {value}")),
    );
    if shown.is_empty() {
        String::new()
    } else {
        format!(" ({})", shown.join(", "))
    }
}

/// Where `part` first stands in `code`, other than inside a longer name.
fn position(code: &str, part: &str) -> Option<usize> {
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
    let mut starts = code.match_indices(part).map(|(start, _)| start);
    starts.find(|&start| {
        !code[..start].ends_with(is_in_name) && !code[start + part.len()..].starts_with(is_in_name)
    })
}

/// Whether the operand is all that is assigned or returned, so that the message has its value already.
fn is_whole_value(tested: &TestedProgram, component: &Component, operand: &OperandValue) -> bool {
    let text = &tested.sources.files[operand.span.file].text;
    let before = text.get(component.span.start as usize..operand.span.start as usize);
    let before = before.unwrap_or_default().trim_end();
    let is_plain = before
        .strip_suffix('=')
        .is_some_and(|it| !it.ends_with(|c| "+-*/%&|^<>=!".contains(c)));
    operand.span.end == component.span.end && (is_plain || before == "return")
}

fn reads_its_target(tested: &TestedProgram, component: &Component, name: &str) -> bool {
    let code = tested.sources.text(component.span);
    let after_target = code.strip_prefix(name).unwrap_or(code).trim_start();
    let mut words = after_target.split(|c: char| !c.is_alphanumeric() && c != '_');
    component.kind == ComponentKind::Assignment
        && (!after_target.starts_with('=') || words.any(|word| word == name))
}
