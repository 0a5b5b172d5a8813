//! The squiggles. Only the selected diagnosis and failing tests are warnings.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use faultline_diagnose::analysis::{self, Report, Status};
use tower_lsp::lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity as Severity, NumberOrString,
    Position, Range,
};

use super::wording::{self, one_line, sentence};
use crate::lsp::document::Lines;
use crate::lsp::view::{Blame, View};

pub const SOURCE: &str = "faultline";
const MOST_SUSPECTS: usize = 3;

pub type ByFile = BTreeMap<PathBuf, Vec<Diagnostic>>;

pub fn of(view: &View) -> ByFile {
    let mut marks = Marks {
        view,
        by_file: ByFile::new(),
    };
    if let Some(report) = view.report() {
        marks.faults();
        marks.suspects(report);
        marks.tests(report);
        marks.errors(report);
        for warning in &report.warnings {
            let note = diagnostic(Severity::INFORMATION, warning.code, &warning.message);
            marks.add(&warning.location, note);
        }
        for note in &report.notes {
            marks.add_at_top(diagnostic(Severity::INFORMATION, "note", note));
        }
    }
    marks.by_file
}

fn diagnostic(severity: Severity, code: &str, message: &str) -> Diagnostic {
    Diagnostic {
        severity: Some(severity),
        code: Some(NumberOrString::String(code.into())),
        source: Some(SOURCE.into()),
        message: sentence(message),
        ..Diagnostic::default()
    }
}

/// What is wrong at one of a fault's marks, and where else its diagnosis needs a change.
fn fault_message(view: &View, blame: Blame, mark: &(&analysis::Location, &str)) -> String {
    let mut message = sentence(&blame.fault.message);
    if wording::narrower(blame.fault).is_some() {
        message = format!("Narrowed to `{}`. {message}", one_line(mark.1, 60));
    }
    let file = view.file_of(mark.0);
    let others = blame.companions().map(|other| &other.fault.location);
    let mut lines: Vec<_> = others.map(|it| view.line_name(it, &file)).collect();
    lines.dedup();
    if !lines.is_empty() {
        message += &format!(" Change it together with {}.", wording::list(&lines));
    }
    message
}

struct Marks<'a> {
    view: &'a View<'a>,
    by_file: ByFile,
}

impl Marks<'_> {
    fn add(&mut self, location: &analysis::Location, diagnostic: Diagnostic) {
        if let Some(range) = self.view.range(location) {
            self.add_in(&self.view.file_of(location), range, diagnostic);
        }
    }

    /// For what has no place in the C file.
    fn add_at_top(&mut self, diagnostic: Diagnostic) {
        let path = &self.view.program.path;
        let end = self.view.workspace.documents.get(path).map(|open| {
            let lines = Lines::new(&open.text);
            lines.position(lines.offset(Position::new(0, u32::MAX)))
        });
        let range = Range::new(Position::default(), end.unwrap_or_default());
        self.add_in(path, range, diagnostic);
    }

    fn add_in(&mut self, file: &Path, range: Range, diagnostic: Diagnostic) {
        let list = self.by_file.entry(file.to_owned()).or_default();
        list.push(Diagnostic {
            range,
            ..diagnostic
        });
    }

    fn link(&self, to: &analysis::Location, message: &str) -> Option<DiagnosticRelatedInformation> {
        Some(DiagnosticRelatedInformation {
            location: self.view.location(to)?,
            message: message.into(),
        })
    }

    fn faults(&mut self) {
        let view = self.view;
        let mut marked = HashSet::new();
        for blame in view.blames() {
            let is_new = marked.insert(&blame.fault.location);
            let (severity, label) = match blame.index + 1 {
                _ if blame.index == view.program.selected => (Severity::WARNING, String::new()),
                rank if is_new && view.workspace.settings.hints => {
                    (Severity::HINT, format!("Alternative {rank}: "))
                }
                _ => continue,
            };
            let links: Vec<_> = blame
                .companions()
                .flat_map(Blame::marks)
                .filter_map(|(place, code)| {
                    self.link(place, &format!("`{}` must change too", one_line(code, 60)))
                })
                .collect();
            for mark in blame.marks() {
                let message = label.clone() + &fault_message(view, blame, &mark);
                let mut fault = diagnostic(severity, blame.fault.kind, &message);
                fault.related_information = Some(links.clone()).filter(|it| !it.is_empty());
                self.add(mark.0, fault);
            }
        }
    }

    fn suspects(&mut self, report: &Report) {
        if report.status == Status::Fail && report.diagnoses.is_empty() {
            let verdicts = sentence(&wording::verdicts(report));
            let message = format!("{verdicts} No diagnosis was proved");
            self.add_at_top(diagnostic(Severity::WARNING, "undiagnosed", &message));
        }
        let message = "Only a suspect: this is not proved to explain every failing test";
        for suspect in report.suspects.iter().take(MOST_SUSPECTS) {
            self.add(
                suspect,
                diagnostic(Severity::INFORMATION, "suspect", message),
            );
        }
    }

    fn tests(&mut self, report: &Report) {
        let mut stops = HashSet::new();
        for test in wording::failing(report) {
            let message = format!("Test \"{}\" fails: {}", test.name, test.reason);
            // A folder of imported tests would flood the list of problems.
            let is_shown = |place: &&analysis::Location| {
                let file = self.view.file_of(place);
                self.view.program.parts.contains(&file)
                    || self.view.workspace.documents.contains_key(&file)
            };
            if let Some(place) = test.defined_at.as_ref().filter(is_shown) {
                self.add(place, diagnostic(Severity::WARNING, "test", &message));
            }
            if let Some(place) = test.stopped_at.as_ref().filter(|it| stops.insert(*it)) {
                self.add(place, diagnostic(Severity::INFORMATION, "stop", &message));
            }
        }
    }

    fn errors(&mut self, report: &Report) {
        let c_file = &self.view.program.path;
        for error in &report.errors {
            let mistake = diagnostic(Severity::ERROR, "error", &error.message);
            match &error.location {
                Some(place) => self.add(place, mistake),
                None => self.add_at_top(mistake),
            }
        }
        // Someone who looks at the C file alone must still learn why nothing runs.
        if let Some(error) = report.errors.first()
            && let Some(place) = error
                .location
                .as_ref()
                .filter(|it| self.view.file_of(it) != *c_file)
        {
            let line = self.view.line_name(place, c_file);
            let message = format!("The tests cannot run. {line}: {}", error.message);
            let mut pointer = diagnostic(Severity::INFORMATION, "error", &message);
            pointer.related_information = self.link(place, "here").map(|link| vec![link]);
            self.add_at_top(pointer);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::lsp::program::Program;
    use crate::lsp::workspace::Workspace;

    #[test]
    fn suspects_are_marked_with_or_without_a_diagnosis() {
        let codes = |diagnoses| {
            let mut program = Program::new("a.c".into());
            let suspect = analysis::Location {
                file: "a.c".into(),
                line: 2,
                column: 1,
                end_line: 2,
                end_column: 5,
            };
            let mut report = Report::new("a.c".into(), Status::Fail);
            (report.diagnoses, report.suspects) = (diagnoses, vec![suspect]);
            program.show(Arc::new(report));
            let marks = of(&View::new(&Workspace::default(), &program));
            serde_json::json!(Vec::from_iter(
                marks[Path::new("a.c")].iter().map(|it| &it.code)
            ))
        };
        let diagnosis = analysis::Diagnosis::new(1, Vec::new());
        assert_eq!(
            codes(Vec::new()),
            serde_json::json!(["undiagnosed", "suspect"])
        );
        assert_eq!(codes(vec![diagnosis]), serde_json::json!(["suspect"]));
    }
}
