//! The expected and the printed output side by side, with what differs marked.

use similar::{Algorithm, DiffOp, DiffTag};

use super::html::{Html, element, element_with};
use crate::cli::inert;

const CONTEXT_LINES: usize = 2;
const MAX_ROWS: usize = 24;
/// Only so many lines from the first difference on are compared.
const COMPARED_LINES: usize = 300;
/// Of a line, so many characters are shown before, within and after its difference.
const MAX_CHARACTERS: usize = 120;

fn head(letters: &[char]) -> String {
    let end = if letters.len() > MAX_CHARACTERS {
        "…"
    } else {
        ""
    };
    String::from_iter(letters.iter().take(MAX_CHARACTERS)) + end
}

fn tail(letters: &[char]) -> String {
    let start = letters.len().saturating_sub(MAX_CHARACTERS);
    String::from(if start > 0 { "…" } else { "" }) + &String::from_iter(&letters[start..])
}

/// `line`, with the part marked that `other` does not share.
fn marked(line: &str, other: &str) -> Html {
    let (own, other) = (Vec::from_iter(line.chars()), Vec::from_iter(other.chars()));
    let before = own.iter().zip(&other).take_while(|(a, b)| a == b).count();
    let ends = own[before..].iter().rev().zip(other[before..].iter().rev());
    let end = own.len() - ends.take_while(|(a, b)| a == b).count();
    let differing = inert::output(head(&own[before..end]).chars());
    Html::from([
        tail(&own[..before]).into(),
        (before < end).then(|| element("mark", differing)).into(),
        head(&own[end..]).trim_end_matches('\n').into(),
    ])
}

pub(super) fn side_by_side(expected: &str, actual: &str) -> Html {
    let [expected, actual] = [expected, actual].map(|it| Vec::from_iter(it.split_inclusive('\n')));
    let equal = expected
        .iter()
        .zip(&actual)
        .take_while(|(a, b)| a == b)
        .count();
    let first = equal.saturating_sub(CONTEXT_LINES);
    let [left, right] =
        [&expected, &actual].map(|it| &it[first..it.len().min(first + COMPARED_LINES)]);
    let cells = |op: &DiffOp| {
        let (tag, old, new) = op.as_tag_tuple();
        let side = move |lines: &[&str], at: Option<usize>, other: Option<&str>, selector| match at
        {
            None => [element("td.number", ""), element("td.absent", "")],
            Some(at) => [
                element("td.number", (first + at + 1).to_string()),
                element(
                    if tag == DiffTag::Equal {
                        "td"
                    } else {
                        selector
                    },
                    marked(lines[at], other.unwrap_or_default()),
                ),
            ],
        };
        (0..old.len().max(new.len())).map(move |row| {
            let (old, new) = (old.clone().nth(row), new.clone().nth(row));
            let wanted = side(left, old, new.map(|at| right[at]), "td.added");
            let printed = side(right, new, old.map(|at| left[at]), "td.removed");
            element("tr", [wanted.into(), printed.into()])
        })
    };
    let gap = || element("tr", element_with("td.gap", &[("colspan", "4")], "…"));
    let changes = similar::capture_diff_slices(Algorithm::Myers, left, right);
    let mut rows = Vec::new();
    for group in similar::group_diff_ops(changes, CONTEXT_LINES) {
        rows.extend((first > 0 || !rows.is_empty()).then(gap));
        rows.extend(group.iter().flat_map(cells));
    }
    if rows.len() > MAX_ROWS {
        rows.splice(MAX_ROWS.., [gap()]);
    }
    let headings =
        ["Expected", "Printed"].map(|it| [element("th.number", ""), element("th", it)].into());
    element("table.diff", [element("tr", headings), rows.into()])
}
