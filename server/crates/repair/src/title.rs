//! Says in one line what a change does.

use faultline_ir::Span;
use faultline_ir::source::Sources;

use super::change::{Change, Edit, edited};

const MAX_QUOTED_CHARACTERS: usize = 48;
/// What is kept before the first difference of a long text.
const CONTEXT_CHARACTERS: usize = 12;

/// Code on one line, in backticks.
pub(crate) fn quoted(code: &str) -> String {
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

/// Quotes a span before and after edits, so that the difference shows.
pub(crate) fn replacement(source: &str, span: Span, edits: &[Edit]) -> String {
    let texts = [edited(source, span, &[]), edited(source, span, edits)];
    let same = texts[0]
        .chars()
        .zip(texts[1].chars())
        .take_while(|(a, b)| a == b)
        .count();
    let is_long = texts
        .iter()
        .any(|text| text.chars().count() > MAX_QUOTED_CHARACTERS);
    let skipped = if is_long {
        same.saturating_sub(CONTEXT_CHARACTERS)
    } else {
        0
    };
    let [old, new] = texts.map(|text| {
        let cut = (skipped > 0).then_some('…');
        quoted(
            &cut.into_iter()
                .chain(text.chars().skip(skipped))
                .collect::<String>(),
        )
    });
    format!("Change {old} to {new}")
}

pub(crate) fn title(change: &Change, sources: &Sources) -> String {
    let Some(first) = change.places.first().map(|blame| blame.span) else {
        return String::new();
    };
    let source = &sources.files[first.file].text;
    let said =
        (change.title.clone()).unwrap_or_else(|| replacement(source, first, &change.part.edits));
    match change.places.len() - change.titled_places {
        0 => said,
        1 => format!("{said} (and 1 more place)"),
        more => format!("{said} (and {more} more places)"),
    }
}

/// A title, to stand inside a sentence.
pub(crate) fn lower_cased(title: &str) -> String {
    let (initial, rest) = title.split_at_checked(1).unwrap_or(("", title));
    initial.to_lowercase() + rest
}

/// Two titles as one sentence.
pub(crate) fn joined(first: &str, second: &str) -> String {
    match first.is_empty() || second.is_empty() {
        true => format!("{first}{second}"),
        false if lower_cased(first).ends_with(&lower_cased(second)) => {
            format!("{first} (and 1 more place)")
        }
        false => format!("{first}; {}", lower_cased(second)),
    }
}

pub(crate) fn start(variable: &str, value: &str) -> String {
    format!("Start `{variable}` as `{value}`")
}
