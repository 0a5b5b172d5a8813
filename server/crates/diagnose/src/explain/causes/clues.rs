//! Words what an inspected run has noticed.

use faultline_frontend::outline::{Base, NodeKind};
use faultline_interp::{Clue, ClueKind};
use faultline_ir::{Scalar, Span, VariableId};
use faultline_testing::text::{one_line, value, visible};

use super::{Cause, CauseKind as Kind, Text, called};

pub(super) fn cause(text: &Text, clue: &Clue) -> Option<Cause> {
    let (span, code) = (clue.span, text.code(clue.span));
    let cause = |kind, message| Cause::new(span, kind, message);
    Some(match &clue.kind {
        ClueKind::InputMismatch { next, is_stuck } => {
            let (reader, next) = (text.callee(span), visible(next));
            let outcome = match is_stuck {
                true => {
                    "leaves it in the input, so every later try fails on it again; check its result, and skip the bad input"
                }
                false => {
                    "stores nothing for it, and nothing checks its result; make the format fit the input"
                }
            };
            cause(
                Kind::InputMismatch,
                format!("`{reader}` cannot read `{next}` with this format. It {outcome}"),
            )
        }
        &ClueKind::LeftoverNewline { left_by } => {
            let advice = match text.callee(span).ends_with("scanf") {
                true => "start the format with a space, which skips it",
                false => "skip the rest of that line first",
            };
            let (reader, line) = (text.callee(left_by), text.line(left_by));
            let message = format!(
                "this reads the newline that `{reader}` on line {line} left in the input, and not what follows it; {advice}"
            );
            cause(Kind::LeftoverNewline, message).with(left_by, "this stops before the newline")
        }
        &ClueKind::ReadPastEnd { read } => {
            let reader = text.callee(read);
            let message = format!(
                "`feof` becomes true only after a read has failed, so the loop runs once more after the last item; test the result of `{reader}` instead"
            );
            cause(Kind::ReadPastEnd, message)
                .with(read, "this fails at the end of the input, unnoticed")
        }
        ClueKind::KeptNewline {
            compared,
            text: other,
        } => {
            let (reader, other, line) = (text.callee(span), visible(other), text.line(*compared));
            let message = format!(
                "`{reader}` keeps the newline, so line {line} compares \"{other}\\n\" with \"{other}\"; remove the newline after reading"
            );
            cause(Kind::KeptNewline, message)
                .with(*compared, "the texts differ only in that newline")
        }
        ClueKind::EqualTexts { text: both } if compares_strings(text, span) => cause(
            Kind::ComparedAddresses,
            format!(
                "`{code}` compares two addresses, not the texts there: both are \"{}\", yet they count as different; use `strcmp`",
                visible(both)
            ),
        ),
        ClueKind::SharedBuffer { buffer, old, new } if stores_a_string(text, span) => {
            let (buffer, old, new) = (buffer_name(text, *buffer), visible(old), visible(new));
            cause(
                Kind::SharedBuffer,
                format!(
                    "this stores the address of {buffer}, not a copy of its text, so the \"{old}\" that was stored earlier now reads \"{new}\" too; store a copy, as `strdup` makes"
                ),
            )
        }
        ClueKind::SameBuffer {
            positions,
            buffer,
            text: both,
        } => {
            let [first, second] = arguments(text, span, *positions)?;
            let (buffer, both) = (buffer_name(text, *buffer), visible(both));
            cause(
                Kind::SharedBuffer,
                format!(
                    "`{first}` and `{second}` are two names for {buffer}, so both read \"{both}\"; give each text its own copy"
                ),
            )
        }
        &ClueKind::Overlap { origin } => {
            let message = format!(
                "`{}` copies between parts of one buffer that overlap, which a compiled program may get wrong; use `memmove`",
                text.callee(span)
            );
            let cause = cause(Kind::Overlap, message);
            (origin.into_iter()).fold(cause, |cause, it| {
                cause.with(it, "the buffer comes from here")
            })
        }
        ClueKind::SameOperand => cause(
            Kind::SameOperand,
            format!(
                "both sides of `{code}` are the same place in memory here, so it becomes 0 and its value is lost; handle that case, or swap through a third variable"
            ),
        ),
        &ClueKind::EscapedLocal {
            variable,
            function,
            used,
            during,
        } => {
            let (name, function) = (
                &text.program.variables[variable].name,
                &text.program.functions[function].name,
            );
            let message = format!(
                "this keeps the address of `{name}`, which stops existing when `{function}` returns, yet line {} uses it later; take the memory from `malloc`",
                text.line(used)
            );
            let cause = cause(Kind::EscapedLocal, message)
                .with(
                    text.program.variables[variable].span,
                    format!("`{name}` is a local variable of `{function}`"),
                )
                .with(
                    used,
                    format!("the address is used after `{function}` has returned"),
                );
            during
                .into_iter()
                .fold(cause, |cause, call| cause.with(call, "during this call"))
        }
        &ClueKind::Truncation {
            from,
            value: bits,
            result,
        } => cause(
            Kind::Truncation,
            format!(
                "`{code}` is {}, as floating point is not exact, and making it an integer cuts it to {result}; round it first",
                value(from, bits)
            ),
        ),
        &ClueKind::NearlyEqual { ty, left, right } => cause(
            Kind::FloatEquality,
            format!(
                "`{code}` compares {} with {}, which differ only by rounding; test whether their difference is small",
                value(ty, left),
                value(ty, right)
            ),
        ),
        &ClueKind::NegativeChar { value } => cause(
            Kind::SignedChar,
            format!(
                "`char` is signed, so `{code}` takes the byte {} for {value}; use `unsigned char`",
                value as u8
            ),
        ),
        &ClueKind::Narrowing { value, to, result } => {
            let ty = match to {
                Scalar::I8 => "a `char`",
                Scalar::I16 => "a `short`",
                _ => "an `int`",
            };
            cause(
                Kind::Narrowing,
                format!(
                    "`{code}` is {value}, which does not fit in {ty} and becomes {result}; use a wider type"
                ),
            )
        }
        &ClueKind::BelowZero {
            left,
            right,
            result,
        } => cause(
            Kind::BelowZero,
            format!(
                "`{code}` is unsigned and cannot go below zero, so {left} - {right} becomes {result}; use a signed type, or test before subtracting"
            ),
        ),
        _ => return None,
    })
}

fn buffer_name(text: &Text, buffer: Option<VariableId>) -> String {
    buffer.map_or("one buffer".to_owned(), |id| {
        format!("`{}`", text.program.variables[id].name)
    })
}

/// A pointer to a number or to a structure may point at bytes that only look like text.
fn has_only_strings(text: &Text, span: Span, kind: NodeKind) -> bool {
    text.node(span, kind).is_some_and(|(outline, id)| {
        outline[id].children.iter().all(|&operand| {
            let shape = outline.shape(operand);
            // A `typedef` of a pointer, such as `string`, may look like a number.
            matches!(
                (shape.base, shape.depth),
                (Base::Char, 1) | (Base::Int | Base::Other, 0)
            )
        })
    })
}

fn compares_strings(text: &Text, span: Span) -> bool {
    has_only_strings(text, span, NodeKind::Binary)
}

fn stores_a_string(text: &Text, span: Span) -> bool {
    has_only_strings(text, span, NodeKind::Assign)
}

/// Two arguments of a call, counted after any format; `None` if they are written alike.
fn arguments(text: &Text, call: Span, positions: [usize; 2]) -> Option<[String; 2]> {
    let (outline, id) = text.node(call, NodeKind::Call)?;
    let (name, arguments) = called(outline, id)?;
    let skipped = match name {
        "printf" => 1,
        "fprintf" => 2,
        _ => 0,
    };
    let [first, second] = positions.map(|position| arguments.get(skipped + position).copied());
    let (first, second) = (first?, second?);
    // Finding an entry by comparing its name with itself is fine; two results of calls are suspect.
    let are_calls = [first, second]
        .iter()
        .all(|&it| outline[it].kind == NodeKind::Call);
    let texts = [first, second].map(|argument| one_line(outline.text(argument)));
    (texts[0] != texts[1] && (skipped > 0 || are_calls)).then_some(texts)
}
