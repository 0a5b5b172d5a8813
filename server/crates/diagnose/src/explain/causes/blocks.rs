//! Why a run crashed on a block of the heap: it was freed too soon, or allocated too small.

use faultline_frontend::outline::{NodeId, NodeKind, Outline};
use faultline_interp::{Crash, Execution, Overrun, PointerState, StackFrame, Storage, Termination};
use faultline_testing::text::one_line;

use super::expressions::measured_pointer;
use super::{Cause, CauseKind as Kind, Text, called};
use crate::explain::counted;

pub(super) fn causes(text: &Text, run: &Execution) -> Option<Cause> {
    let (Termination::Crashed(crash), Some(Storage::Block { allocated, freed })) =
        (&run.ending, &run.storage)
    else {
        return None;
    };
    let span = run.stopped_at?;
    let overrun = match crash {
        Crash::OutOfBounds(overrun) if overrun.offset? >= 0 => Some(overrun),
        Crash::Unterminated(_) => None,
        Crash::DoubleFree
        | Crash::BadPointer {
            state: PointerState::Freed,
            ..
        } => {
            let release = freed.first()?.span;
            let (code, call, line) = (text.code(span), text.code(release), text.line(release));
            let message = if text.callee(release) == "realloc" {
                format!(
                    "`{code}` uses the old address of a block that `realloc` moved on line {line}; use the pointer that `realloc` returns"
                )
            } else if *crash == Crash::DoubleFree {
                format!(
                    "`{code}` frees a block that `{call}` on line {line} has freed already; free each block once"
                )
            } else {
                format!(
                    "`{code}` uses a block after `{call}` on line {line} has freed it; read what you need before freeing, and keep no pointer to it"
                )
            };
            return Some(
                Cause::new(span, Kind::UseAfterFree, message)
                    .with(release, "the block is freed here"),
            );
        }
        _ => return None,
    };
    // Where the size is a bare parameter, it was worked out by the caller.
    let cause = allocated
        .iter()
        .find_map(|frame| wrong_size(text, frame, overrun))?;
    Some(cause.with(span, "this runs past the end of the block"))
}

fn wrong_size(text: &Text, frame: &StackFrame, overrun: Option<&Overrun>) -> Option<Cause> {
    let (outline, call) = text.node(frame.span, NodeKind::Call)?;
    let (name, arguments) = called(outline, call).filter(|(name, _)| name.contains("alloc"))?;
    let sizes = arguments.get(usize::from(name.contains("realloc"))..)?;
    let parts = || sizes.iter().flat_map(|&size| outline.descendants(size));
    let has = |kind| parts().find(|&part| outline[part].kind == kind);
    let adds =
        parts().any(|part| outline[part].kind == NodeKind::Binary && outline.token(part) == "+");
    let length =
        parts().find(|&part| called(outline, part).is_some_and(|(name, _)| name == "strlen"));
    let message = match (length, has(NodeKind::SizeOf), overrun) {
        (Some(length), ..)
            if !adds && overrun.is_none_or(|it| end_of(it) == it.object_bytes + 1) =>
        {
            format!(
                "`{}` does not count the `'\\0'` that ends the text, so this block is one byte too small; add 1",
                one_line(outline.text(length))
            )
        }
        (None, Some(size), Some(overrun)) if measures_its_own_pointer(outline, size, overrun) => {
            format!(
                "`{}` is the size of a pointer, not of what it points at, so this block has only {}",
                one_line(outline.text(size)),
                counted(overrun.object_bytes, "byte")
            )
        }
        (None, None, Some(overrun))
            if would_fit_as_elements(overrun) && !is_parameter(outline, *sizes.first()?) =>
        {
            format!(
                "`{name}` counts bytes, not elements: this block gets {}, but each element takes {}; multiply by its `sizeof`",
                counted(overrun.object_bytes, "byte"),
                overrun.bytes
            )
        }
        _ => return None,
    };
    Some(Cause::new(frame.span, Kind::BlockSize, message))
}

fn end_of(overrun: &Overrun) -> u64 {
    overrun.offset.unwrap_or(0).unsigned_abs() + overrun.bytes
}

/// Had it been just one element too many, the size would be right and the index wrong.
fn would_fit_as_elements(overrun: &Overrun) -> bool {
    matches!(overrun.bytes, 2 | 4 | 8) && end_of(overrun) / overrun.bytes <= overrun.object_bytes
}

/// `sizeof p` or `sizeof(T *)`, where a block of pointers is not what the crash suggests.
fn measures_its_own_pointer(outline: &Outline, size: NodeId, overrun: &Overrun) -> bool {
    let is_pointer_type = outline
        .text(size)
        .trim_end_matches([')', ' '])
        .ends_with('*');
    let is_one_pointer = overrun.object_bytes == 8;
    let is_alone = outline[size]
        .parent
        .is_some_and(|above| outline[above].kind == NodeKind::Call);
    match measured_pointer(outline, size) {
        Some(pointer) => pointer.shape.depth <= 1 || is_one_pointer && is_alone,
        None => is_pointer_type && is_one_pointer && is_alone,
    }
}

fn is_parameter(outline: &Outline, size: NodeId) -> bool {
    let declared = Some(size)
        .filter(|&it| outline[it].kind == NodeKind::Name)
        .and_then(|it| outline.resolve(it));
    declared.is_some_and(|it| super::parameters::function_of(outline, it.declarator).is_some())
}
