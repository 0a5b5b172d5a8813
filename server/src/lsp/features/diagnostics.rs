//! The squiggles. Only the selected diagnosis and failing tests are warnings, so that what is not
//! proved never looks like what is.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use faultline_diagnose::analysis::{self, Report, Status, Step};
use tower_lsp::lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity as Severity, NumberOrString,
    Position, Range,
};

use super::summary;
use super::wording::{self, one_line, sentence};
use crate::lsp::document::Lines;
use crate::lsp::membership::is_code;
use crate::lsp::view::{Blame, View};
use crate::outcomes::{self, Test};
use crate::ranking::is_unsure;

pub(crate) const SOURCE: &str = "faultline";
/// When the fault was not pinned down, this many of the best suspects are underlined at once.
const UNDERLINED_SUSPECTS: usize = 3;
/// More would push the alternatives out of view. The hover has the whole chain further down.
const LINKS_ABOVE_HOVER: usize = 2;
const MOST_FRAMES: usize = 6;

pub(crate) type ByFile = BTreeMap<PathBuf, Vec<Mark>>;

#[derive(Clone)]
pub(crate) struct Mark {
    pub diagnostic: Diagnostic,
    /// It is on a fault or a suspect.
    pub is_candidate: bool,
}

pub(crate) fn of(view: &View) -> ByFile {
    let mut marks = Marks {
        view,
        by_file: ByFile::new(),
    };
    if let Some(report) = view.report() {
        marks.faults();
        marks.suspects(report);
        for mark in marks.by_file.values_mut().flatten() {
            mark.is_candidate = true;
        }
        marks.overview(report);
        marks.tests(report);
        marks.errors(report);
        for warning in &report.warnings {
            let note = diagnostic(Severity::INFORMATION, warning.code, &warning.message);
            marks.add(
                &warning.location,
                linking(note, marks.steps(&warning.related)),
            );
        }
        // While all is well, advice is not worth a squiggle. Nor is how a suite was built, once its
        // failure has a place.
        let is_suite =
            !report.programs.is_empty() || report.tests.iter().any(|it| !it.cases.is_empty());
        let severity = match report.status {
            Status::Pass => Severity::HINT,
            Status::Fail if is_suite && !report.places.is_empty() => Severity::HINT,
            _ => Severity::INFORMATION,
        };
        for note in &report.notes {
            marks.add_at_top(diagnostic(severity, "note", note));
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

fn linking(diagnostic: Diagnostic, links: Vec<DiagnosticRelatedInformation>) -> Diagnostic {
    Diagnostic {
        related_information: Some(links).filter(|links| !links.is_empty()),
        ..diagnostic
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
        list.push(Mark {
            diagnostic: Diagnostic {
                range,
                ..diagnostic
            },
            is_candidate: false,
        });
    }

    fn link(&self, to: &analysis::Location, message: &str) -> Option<DiagnosticRelatedInformation> {
        Some(DiagnosticRelatedInformation {
            location: self.view.location(to)?,
            message: message.into(),
        })
    }

    fn steps(&self, steps: &[Step]) -> Vec<DiagnosticRelatedInformation> {
        let link = |step: &Step| self.link(&step.location, &one_line(&step.message, 200));
        steps.iter().filter_map(link).collect()
    }

    fn faults(&mut self) {
        let view = self.view;
        let mut marked = HashSet::new();
        for blame in view.blames() {
            let is_new = marked.insert(&blame.fault.location);
            let (severity, label) = match view.program.rank_of(blame.index) {
                _ if blame.index == view.program.selected => {
                    (Severity::WARNING, wording::doubt(view, true).into())
                }
                Some(rank) if is_new => (Severity::HINT, format!("Alternative {}: ", rank + 1)),
                _ => continue,
            };
            let mut links: Vec<_> = blame
                .companions()
                .flat_map(Blame::marks)
                .filter_map(|(place, code)| {
                    self.link(place, &format!("`{}` must change too", one_line(code, 60)))
                })
                .collect();
            let chain = blame.fault.chain.iter();
            let later = Vec::from_iter(
                chain
                    .filter(|it| it.location != blame.fault.location)
                    .cloned(),
            );
            let mut steps = self.steps(&later);
            if view.workspace.client.diagnostic_in_hover {
                steps.truncate(LINKS_ABOVE_HOVER.saturating_sub(links.len()));
            }
            links.extend(steps);
            for mark in blame.marks() {
                let message = label.clone() + &fault_message(view, blame, &mark);
                let fault = diagnostic(severity, blame.fault.kind, &message);
                self.add(mark.0, linking(fault, links.clone()));
            }
        }
    }

    fn suspects(&mut self, report: &Report) {
        let view = self.view;
        let is_wide_open = is_unsure(report) || report.diagnoses.is_empty();
        let last_proved = view
            .program
            .rank_of(report.diagnoses.len().saturating_sub(1));
        for (number, (index, place)) in view.suspects().into_iter().enumerate() {
            let (severity, message) = match index == view.program.selected {
                true => (
                    Severity::INFORMATION,
                    format!("{}{}", wording::doubt(view, false), sentence(&place.reason)),
                ),
                false if is_wide_open && number < UNDERLINED_SUSPECTS => {
                    (Severity::INFORMATION, wording::suspicion(place))
                }
                // Behind every diagnosis, it is only listed.
                false if !is_wide_open && view.program.rank_of(index) > last_proved => continue,
                false => (Severity::HINT, wording::suspicion(place)),
            };
            self.add(&place.location, diagnostic(severity, "suspect", &message));
        }
    }

    /// What concerns the program as a whole.
    fn overview(&mut self, report: &Report) {
        if report.status == Status::Fail && report.diagnoses.is_empty() {
            let verdicts = sentence(&summary::verdicts(report));
            let message = format!("{verdicts} No diagnosis was proved");
            let suspects = self.view.suspects().into_iter();
            let links = suspects.filter_map(|(_, it)| self.link(&it.location, "a place to look"));
            self.add_at_top(linking(
                diagnostic(Severity::WARNING, "undiagnosed", &message),
                links.collect(),
            ));
        }
        for made_up in &report.counterexamples {
            let message = format!(
                "On the made-up input `{}`, the program differs from the reference: {}. \
                 If your problem does not allow that input, ignore this",
                wording::made_up_input(made_up, 200),
                made_up.reason,
            );
            self.add_at_top(diagnostic(
                Severity::INFORMATION,
                "counterexample",
                &message,
            ));
        }
    }

    fn tests(&mut self, report: &Report) {
        let view = self.view;
        // A folder of imported tests would flood the list of problems.
        let is_shown = |place: &&analysis::Location| {
            let file = view.file_of(place);
            is_code(&file)
                || view.program.is_sidecar(&file)
                || view.workspace.documents.contains_key(&file)
        };
        let mut marked = HashSet::new();
        for test in outcomes::failing(report) {
            let message = format!("Test \"{}\" fails: {}", test.name, test.reason);
            let check = test.failed_at();
            if let Some(place) = check
                .or(test.defined_at)
                .filter(is_shown)
                .filter(|it| marked.insert(*it))
            {
                let failure = diagnostic(Severity::WARNING, "test", &message);
                self.add(
                    place,
                    linking(failure, Vec::from_iter(self.link_to_fault(test))),
                );
            }
            if let Some(place) = test.stopped_at.filter(|it| marked.insert(*it)) {
                let stop = diagnostic(Severity::INFORMATION, "stop", &message);
                self.add(place, linking(stop, self.scene(test)));
            }
        }
    }

    fn link_to_fault(&self, test: Test) -> Option<DiagnosticRelatedInformation> {
        let (place, _, is_proved) = self.view.likeliest_for(test)?;
        match wording::doubt(self.view, is_proved) {
            "" => self.link(place, "the likeliest fault"),
            _ => self.link(place, "a place to look"),
        }
    }

    /// The story of the block that a crash touched, and the calls that led there.
    fn scene(&self, test: Test) -> Vec<DiagnosticRelatedInformation> {
        let callers = test.run.stack.iter().skip(1).take(MOST_FRAMES);
        let calls = callers.filter_map(|frame| {
            let times = (frame.count > 1).then(|| format!(", {} times", frame.count));
            let message = format!(
                "called from `{}`{}",
                frame.function,
                times.unwrap_or_default()
            );
            self.link(&frame.location, &message)
        });
        self.steps(&test.run.related)
            .into_iter()
            .chain(calls)
            .collect()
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
