//! Source code with line numbers, in which places are marked and their messages stand below them.

use std::ops::{Range, RangeInclusive};

use faultline_diagnose::analysis::{Edit, Location};
use faultline_diagnose::source::{Position, SourceFile};

use super::html::{Html, element, element_with, sentence};

/// Of a longer place, only the first line is marked.
const MAX_MARKED_LINES: u32 = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Severity {
    Fault,
    Warning,
}

pub(super) struct Mark<'a> {
    pub location: &'a Location,
    pub severity: Severity,
    pub message: &'a str,
}

impl Mark<'_> {
    fn last_line(&self) -> u32 {
        let Location { line, end_line, .. } = *self.location;
        if end_line - line < MAX_MARKED_LINES {
            end_line
        } else {
            line
        }
    }

    /// The characters of a line that it covers, from 0.
    fn columns(&self, line: u32) -> Option<Range<usize>> {
        let at = self.location;
        let start = if line == at.line {
            at.column as usize - 1
        } else {
            0
        };
        let end = if line == at.end_line {
            at.end_column as usize - 1
        } else {
            usize::MAX
        };
        (at.line..=self.last_line())
            .contains(&line)
            .then_some(start..end.max(start + 1))
    }
}

pub(super) fn line_count(source: &SourceFile) -> u32 {
    source.text.trim_end().lines().count() as u32
}

fn line_with(text: &str, number: u32, marks: &[Mark]) -> Html {
    let ranges = marks
        .iter()
        .filter_map(|it| Some((it.columns(number)?, it.severity)));
    let ranges = Vec::from_iter(ranges);
    let severity = |at: usize| {
        ranges
            .iter()
            .find(|(range, _)| range.contains(&at))
            .map(|it| it.1)
    };
    let letters = Vec::from_iter(text.chars().enumerate().map(|(at, it)| (severity(at), it)));
    let part = |part: &[(Option<Severity>, char)]| {
        let text = String::from_iter(part.iter().map(|it| it.1));
        match part[0].0 {
            Some(Severity::Fault) => element("mark.fault", text),
            Some(Severity::Warning) => element("mark.warning", text),
            None => text.into(),
        }
    };
    letters.chunk_by(|a, b| a.0 == b.0).map(part).collect()
}

/// `marks` must be those of this file. With an `anchor`, line 7 can be linked to as `#ANCHOR-7`.
pub(super) fn listing(
    source: &SourceFile,
    lines: RangeInclusive<u32>,
    marks: &[Mark],
    anchor: Option<&str>,
) -> Html {
    let mut rows = Vec::new();
    for number in lines {
        let id = anchor.map(|anchor| format!("{anchor}-{number}"));
        let id = Vec::from_iter(id.as_deref().map(|id| ("id", id)));
        let code = line_with(source.line(number).trim_end(), number, marks);
        let cells = [
            element("td.number", number.to_string()),
            element("td", code),
        ];
        rows.push(element_with("tr", &id, cells));
        let ending_here = marks.iter().filter(|it| it.last_line() == number);
        for mark in ending_here.filter(|it| !it.message.is_empty()) {
            let selector = match mark.severity {
                Severity::Fault => "div.message.fault",
                Severity::Warning => "div.message.warning",
            };
            let message = element("td", element(selector, sentence(mark.message)));
            rows.push(element("tr", [element("td.number", ""), message]));
        }
    }
    element("table.code", rows)
}

/// The lines that `edits` touch in one file, before and after.
pub(super) fn patch(source: &SourceFile, edits: &[&Edit]) -> Html {
    let offset = |line, column| source.offset(Position { line, column }) as usize;
    let row = |selector, number: String, text: &str| {
        element(
            "tr",
            [
                element("td.number", number),
                element(selector, text.trim_end()),
            ],
        )
    };
    let mut rows = Vec::new();
    for edits in edits.chunk_by(|a, b| b.location.line <= a.location.end_line) {
        let (first, last) = (
            edits[0].location.line,
            edits[edits.len() - 1].location.end_line,
        );
        let (mut after, mut copied) = (String::new(), offset(first, 1));
        for Edit {
            location: at,
            new_text,
        } in edits
        {
            after += &source.text[copied..offset(at.line, at.column).max(copied)];
            after += new_text;
            copied = offset(at.end_line, at.end_column);
        }
        after += source.text[copied..].lines().next().unwrap_or_default();
        rows.extend((first..=last).map(|it| row("td.removed", format!("− {it}"), source.line(it))));
        let added = after.lines().filter(|line| !line.trim().is_empty());
        rows.extend(added.map(|line| row("td.added", "+".to_owned(), line)));
    }
    element("table.code", rows)
}
