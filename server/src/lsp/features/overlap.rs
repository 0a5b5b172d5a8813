//! Joins the marks that several programs put on one file, so that one fault is shown once.

use tower_lsp::lsp_types::{Diagnostic, DiagnosticSeverity as Severity};

use super::diagnostics::Mark;

/// The programs come in order of importance. One that shares a candidate with an earlier one
/// probably fails for the same reason, so its own choice becomes a hint.
pub(crate) fn merge<'a>(
    programs: impl Iterator<Item = &'a [Mark]>,
    hints: bool,
) -> Vec<Diagnostic> {
    let mut merged: Vec<Mark> = Vec::new();
    for marks in programs {
        let is_shown = |mark: &Mark| merged.iter().any(|it| it.is_like(mark));
        let follows = marks.iter().any(|it| it.is_candidate && is_shown(it));
        let mut new = Vec::from_iter(marks.iter().filter(|it| !is_shown(it)).cloned());
        for mark in new.iter_mut().filter(|it| follows && it.is_candidate) {
            mark.diagnostic.severity = Some(Severity::HINT);
        }
        merged.extend(new);
    }
    let diagnostics = merged.into_iter().map(|mark| mark.diagnostic);
    diagnostics
        .filter(|it| hints || it.severity != Some(Severity::HINT))
        .collect()
}

impl Mark {
    fn is_like(&self, other: &Self) -> bool {
        let (this, that) = (&self.diagnostic, &other.diagnostic);
        this.range == that.range
            && match (self.is_candidate, other.is_candidate) {
                (false, false) => this.code == that.code,
                (a, b) => a && b,
            }
    }
}
