//! The state of a program as data, for status bars, test explorers and quickfix lists.

use faultline_diagnose::analysis::{self, TestResult, Verdict};
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{Location, Url};

use super::wording::{self, sentence};
use crate::lsp::view::View;

pub enum StatusNotification {}

impl Notification for StatusNotification {
    type Params = Status;
    const METHOD: &'static str = "faultline/status";
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Status {
    /// Of the C file.
    uri: Url,
    /// The open files that are part of the program.
    parts: Vec<Url>,
    state: State,
    summary: String,
    tests: Vec<Test>,
    /// Best first; a fault whose text was changed since is left out.
    diagnoses: Vec<Vec<Fault>>,
    selected: usize,
    errors: Vec<String>,
    /// What the latest run had to compute.
    tests_run: u64,
    solver_calls: u64,
}

impl Status {
    /// What tells a client that no open file belongs to the program any more, unless this did.
    pub fn closed(self) -> Option<Self> {
        let parts = Vec::new();
        (!self.parts.is_empty()).then_some(Self { parts, ..self })
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum State {
    Running,
    Cancelled,
    Untested,
    Pass,
    Fail,
    Error,
}

#[derive(Clone, Serialize, Deserialize)]
struct Test {
    name: String,
    passed: bool,
    reason: String,
    location: Option<Location>,
    /// The first line of output that differs.
    expected: Option<String>,
    actual: Option<String>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Fault {
    location: Location,
    message: String,
}

pub fn of(view: &View) -> Option<Status> {
    let (program, report) = (view.program, view.report());
    let documents = view.workspace.documents.iter();
    let parts = documents.filter(|(path, _)| program.uses(path));
    let tests = report.into_iter().flat_map(|report| &report.tests);
    let errors = report.into_iter().flat_map(|report| &report.errors);
    let work = report.map(|report| report.work).unwrap_or_default();
    Some(Status {
        uri: view.workspace.uri(&program.path)?,
        parts: parts.map(|(_, open)| open.uri.clone()).collect(),
        state: state(view),
        summary: wording::summary(program),
        tests: tests.map(|result| test(view, result)).collect(),
        diagnoses: diagnoses(view),
        selected: program.selected,
        errors: errors.map(|it| error(view, it)).collect(),
        tests_run: work.tests_run,
        solver_calls: work.solver_calls,
    })
}

fn state(view: &View) -> State {
    match view.report().map(|report| report.status) {
        _ if view.program.activity.is_some() => State::Running,
        _ if view.program.cancelled => State::Cancelled,
        None => State::Untested,
        Some(analysis::Status::Pass) => State::Pass,
        Some(analysis::Status::Fail) => State::Fail,
        Some(analysis::Status::Error) => State::Error,
    }
}

fn test(view: &View, result: &TestResult) -> Test {
    let difference = result.difference.as_ref();
    Test {
        name: result.name.clone(),
        passed: result.verdict == Verdict::Pass,
        reason: result.reason.clone(),
        location: result.defined_at.as_ref().and_then(|it| view.location(it)),
        expected: difference.map(|difference| difference.expected.clone()),
        actual: difference.map(|difference| difference.actual.clone()),
    }
}

fn diagnoses(view: &View) -> Vec<Vec<Fault>> {
    let mut diagnoses: Vec<_> = view.program.diagnoses().iter().map(|_| vec![]).collect();
    for blame in view.blames() {
        let places = blame
            .marks()
            .into_iter()
            .filter_map(|it| view.location(it.0));
        diagnoses[blame.index].extend(places.map(|location| Fault {
            location,
            message: sentence(&blame.fault.message),
        }));
    }
    diagnoses
}

fn error(view: &View, error: &analysis::Error) -> String {
    let Some(place) = &error.location else {
        return sentence(&error.message);
    };
    let name = wording::name(&view.file_of(place));
    sentence(&format!("{name}:{}: {}", place.line, error.message))
}
