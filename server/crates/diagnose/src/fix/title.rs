//! Says in one line what a change does.

use faultline_ir::source::Sources;

use super::change::{Change, edited};

const MAX_QUOTED_CHARACTERS: usize = 48;

/// Code on one line, in backticks.
pub fn quoted(code: &str) -> String {
    let line = code.lines().map(str::trim).collect::<Vec<_>>().join(" ");
    let visible = line.chars().map(|it| {
        if it.is_control() || it == '`' {
            ' '
        } else {
            it
        }
    });
    let shown: String = visible.take(MAX_QUOTED_CHARACTERS).collect();
    let cut = if line.chars().count() > MAX_QUOTED_CHARACTERS {
        "…"
    } else {
        ""
    };
    format!("`{shown}{cut}`")
}

pub fn title(change: &Change, sources: &Sources) -> String {
    let Some(&first) = change.places.first() else {
        return String::new();
    };
    let said = change.title.clone().unwrap_or_else(|| {
        let new = edited(&sources.files[first.file].text, first, &change.part.edits);
        format!("Change {} to {}", quoted(sources.text(first)), quoted(&new))
    });
    match change.places.len() - 1 {
        0 => said,
        1 => format!("{said} (and 1 more place)"),
        more => format!("{said} (and {more} more places)"),
    }
}

/// Two titles as one sentence.
pub fn joined(first: &str, second: &str) -> String {
    match second.split_at_checked(1) {
        Some((initial, rest)) if !first.is_empty() => {
            format!("{first}; {}{rest}", initial.to_lowercase())
        }
        _ => format!("{first}{second}"),
    }
}
