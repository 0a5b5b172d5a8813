//! Finds the lines that were edited since the tests last passed.

use std::time::{Duration, Instant};

use faultline_ir::source::{SourceFile, Sources};
use faultline_ir::{FileId, Span};
use faultline_testing::test_code::is_built_in;
use similar::{Algorithm, DiffOp};

use crate::analysis::Baseline;

/// After this, what is left of two huge and unlike texts counts as changed.
const LONGEST_DIFF: Duration = Duration::from_millis(500);

/// The edited lines of a program, and what they are counted from.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Changes {
    pub lines: Vec<Span>,
    /// Such as "`HEAD~1`". Empty if the tests are not known to have passed.
    since: String,
}

impl Changes {
    /// From the `baseline` if there is one, or else from the text with which the tests last `passed`.
    pub(crate) fn find(
        now: &Sources,
        baseline: Option<&Baseline>,
        passed: Option<&Sources>,
    ) -> Self {
        let earlier = |file: &SourceFile| match (baseline, passed) {
            (Some(baseline), _) => baseline.text(&file.path),
            (None, passed) => {
                let mut files = passed?.files.values().iter();
                Some(files.find(|it| it.path == file.path)?.text.to_string())
            }
        };
        let since = match (baseline, passed) {
            (Some(baseline), _) => format!("`{}`", baseline.name()),
            (None, Some(_)) => "the tests last passed".to_owned(),
            (None, None) => return Self::default(),
        };
        let files = now
            .files
            .iter()
            .filter(|(_, file)| !is_built_in(&file.path));
        let lines =
            files.flat_map(|(id, file)| edited(id, &earlier(file).unwrap_or_default(), &file.text));
        Self {
            lines: lines.collect(),
            since,
        }
    }

    /// What the report says about them. `ran` is whether a failing test runs any.
    pub(crate) fn note(&self, ran: bool) -> Option<String> {
        let since = Some(&self.since).filter(|it| !it.is_empty())?;
        Some(match self.lines.len() {
            _ if !ran => format!(
                "no failing test runs a line that was changed since {since}, so the cause may lie in a declaration or a test, or be older"
            ),
            1 => format!("the one line that was changed since {since} was tried first"),
            count => format!("the {count} lines that were changed since {since} were tried first"),
        })
    }
}

/// Without the white space outside quotes.
fn squeezed(line: &str) -> String {
    let (mut quote, mut is_escaped) = (None, false);
    let counts = |&character: &char| {
        match quote {
            _ if std::mem::take(&mut is_escaped) => {}
            Some(open) if character == open => quote = None,
            Some(_) => is_escaped = character == '\\',
            None => quote = matches!(character, '"' | '\'').then_some(character),
        }
        quote.is_some() || !character.is_whitespace()
    };
    line.trim().chars().filter(counts).collect()
}

/// Each line that differs in more than white space. Where lines were removed, those on either side.
fn edited(file: FileId, before: &str, after: &str) -> Vec<Span> {
    let old: Vec<String> = before
        .lines()
        .map(squeezed)
        .filter(|it| !it.is_empty())
        .collect();
    let (mut new, mut spans, mut start) = (Vec::new(), Vec::new(), 0);
    for line in after.split_inclusive('\n') {
        if !line.trim().is_empty() {
            new.push(squeezed(line));
            let end = start + line.trim_end().len() as u32;
            spans.push(Span { file, start, end });
        }
        start += line.len() as u32;
    }
    let lines = |op: DiffOp| match op {
        DiffOp::Equal { .. } => 0..0,
        DiffOp::Delete { new_index, .. } => {
            new_index.saturating_sub(1)..spans.len().min(new_index + 1)
        }
        DiffOp::Insert { .. } | DiffOp::Replace { .. } => op.new_range(),
    };
    let ops = similar::capture_diff_slices_deadline(
        Algorithm::Patience,
        &old,
        &new,
        Some(Instant::now() + LONGEST_DIFF),
    );
    let mut edited: Vec<Span> = ops
        .into_iter()
        .flat_map(lines)
        .map(|it| spans[it])
        .collect();
    edited.dedup();
    edited
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines<'t>(before: &str, after: &'t str) -> Vec<&'t str> {
        let spans = edited(FileId(0), before, after);
        spans
            .iter()
            .map(|span| after[span.range()].trim())
            .collect()
    }

    #[test]
    fn layout_is_no_change() {
        assert!(lines("a = 1;\nb = 2;\n", "  a=1;\r\n\r\n  b = 2;").is_empty());
    }

    #[test]
    fn an_edit_names_its_line_and_a_removal_its_neighbours() {
        assert_eq!(lines("a;\nb;\nc;\n", "a;\nB;\nc;\n"), ["B;"]);
        assert_eq!(lines("a;\nb;\nc;\nd;\n", "a;\nc;\nd;\n"), ["a;", "c;"]);
    }
}
