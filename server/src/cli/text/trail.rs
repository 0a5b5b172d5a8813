//! The places that belong to a message, one to a line: call stacks, chains and related places.

use annotate_snippets::{Level, Message};
use faultline_diagnose::analysis::{Frame, Location, Step};

use crate::cli::inert;

/// Of a longer stack, the outer frames are left out.
const FRAMES_SHOWN: usize = 8;

/// "line 7", or "list.c:7" in another file than that of `main`.
fn place(location: &Location, main: Option<&Location>) -> String {
    match main.is_some_and(|main| main.file == location.file) {
        true => format!("line {}", location.line),
        false => format!("{}:{}", inert::line(&location.file), location.line),
    }
}

fn listed(name: &'static str, lines: Vec<String>) -> Option<Message<'static>> {
    (!lines.is_empty()).then(|| Level::NOTE.with_name(name).message(lines.join("\n")))
}

fn lines(steps: &[Step], main: Option<&Location>) -> Vec<String> {
    let line = |step: &Step| {
        format!(
            "{}: {}",
            place(&step.location, main),
            inert::line(&step.message)
        )
    };
    steps.iter().map(line).collect()
}

/// Nothing for a single frame, which the excerpt shows already.
pub(super) fn stack(frames: &[Frame], main: Option<&Location>) -> Option<Message<'static>> {
    let line = |(depth, frame): (usize, &Frame)| {
        let lead = if depth == 0 { "in" } else { "called from" };
        let times = match frame.count {
            1 => String::new(),
            count => format!(" ({count} calls deep)"),
        };
        format!(
            "{lead} `{}`, {}{times}",
            inert::line(&frame.function),
            place(&frame.location, main)
        )
    };
    let mut lines: Vec<String> = frames
        .iter()
        .enumerate()
        .take(FRAMES_SHOWN)
        .map(line)
        .collect();
    if frames.len() > FRAMES_SHOWN {
        lines.push("…".to_owned());
    }
    listed("stack", lines).filter(|_| frames.len() > 1)
}

pub(super) fn related(steps: &[Step], main: Option<&Location>) -> Option<Message<'static>> {
    listed("note", lines(steps, main))
}

/// Nothing for a single step, which says no more than the fault and the failing test do.
pub(super) fn chain(steps: &[Step], main: &Location) -> Option<Message<'static>> {
    listed("chain", lines(steps, Some(main))).filter(|_| steps.len() > 1)
}
