//! One line on how a program is doing.

use std::collections::BTreeMap;
use std::path::Path;

use faultline_diagnose::analysis::{Report, Status};
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::Url;
use tower_lsp::lsp_types::notification::Notification;

use super::wording::{self, plural};
use crate::lsp::program::Program;
use crate::lsp::view::View;
use crate::lsp::workspace::Workspace;
use crate::outcomes::{self, Outcome};
use crate::ranking::is_unsure;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum State {
    Running,
    Fail,
    Error,
    Cancelled,
    Pass,
    /// No test fails, but none has checked anything. Only a summary tells this from a pass.
    Unchecked,
    Untested,
}

impl State {
    pub(crate) fn of(program: &Program) -> Self {
        match program.report.as_ref().map(|report| report.status) {
            _ if program.activity.is_some() => Self::Running,
            _ if program.cancelled => Self::Cancelled,
            _ if program.is_untested() => Self::Untested,
            None => Self::Untested,
            Some(Status::Pass) => Self::Pass,
            Some(Status::Fail) => Self::Fail,
            Some(Status::Error) => Self::Error,
        }
    }
}

/// What a status bar shows for one open file.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Summary {
    uri: Url,
    /// `None` takes an earlier summary back.
    state: Option<State>,
    text: String,
    errors: Vec<String>,
}

impl Notification for Summary {
    type Params = Self;
    const METHOD: &'static str = "faultline/summary";
}

impl Summary {
    pub(crate) fn of(workspace: &Workspace, file: &Path) -> Option<Self> {
        let program = workspace.owner_of(file)?;
        // Nobody expects a header or a further unit to have tests.
        if program.is_untested() && !program.lacks_tests {
            return None;
        }
        let view = View::new(workspace, program);
        let has_pass = |report| Tally::of(report).count(Outcome::Pass) > 0;
        Some(Self {
            uri: workspace.uri(file)?,
            state: Some(match State::of(program) {
                State::Pass if !view.report().is_some_and(has_pass) => State::Unchecked,
                state => state,
            }),
            text: of_program(&view),
            errors: wording::errors(&view),
        })
    }

    pub(crate) fn withdrawn(self) -> Self {
        Self {
            uri: self.uri,
            state: None,
            text: String::new(),
            errors: Vec::new(),
        }
    }
}

/// "2 of 5 tests fail · diagnosis 1 of 3".
pub(crate) fn of_program(view: &View) -> String {
    let program = view.program;
    let activity = program.slow_activity();
    let report = program.report.as_deref();
    let mut parts = Vec::new();
    if let Some(report) = report.filter(|_| activity.is_none() || !program.outdated) {
        parts.push(verdicts(report));
        parts.extend(findings(program, report));
    }
    let first_run = program.activity.as_ref().filter(|_| report.is_none());
    let activity = activity.or(first_run.map(|activity| &*activity.text));
    parts.extend(activity.map(|text| format!("{text}…")));
    parts.extend(program.cancelled.then(|| "cancelled".into()));
    parts.extend(
        view.is_edited_since()
            .then(|| "edited since the run".into()),
    );
    parts.join(" · ")
}

/// What the search has come to.
fn findings(program: &Program, report: &Report) -> Vec<String> {
    let (fails, is_over) = (report.status == Status::Fail, program.activity.is_none());
    let has_candidates = !program.candidates().is_empty();
    let made_up = report.counterexamples.len();
    let broken = report
        .programs
        .iter()
        .filter(|it| !it.errors.is_empty())
        .count();
    let findings = [
        (made_up > 0).then(|| {
            format!(
                "{} from the reference",
                match made_up {
                    1 => "a made-up input differs".into(),
                    _ => format!("{made_up} made-up inputs differ"),
                }
            )
        }),
        is_unsure(report).then(|| "fault not pinned down".into()),
        has_candidates.then(|| wording::rank(program, program.selected)),
        (fails && !has_candidates && !is_unsure(report)).then(|| "no diagnosis".into()),
        (fails && is_over && !report.complete && report.confidence.is_none())
            .then(|| "search incomplete".into()),
        (fails && broken > 0).then(|| {
            format!(
                "{} cannot run",
                plural(broken, "test program", "test programs")
            )
        }),
    ];
    findings.into_iter().flatten().collect()
}

/// "2 of 5 tests fail".
pub(crate) fn verdicts(report: &Report) -> String {
    match report.status {
        Status::Error if report.untested => "no tests".into(),
        Status::Error if report.undecided.is_empty() => "the tests cannot run".into(),
        _ => Tally::of(report).words(),
    }
}

/// How many tests there are of each outcome. Each case of a C suite counts as a test.
struct Tally {
    counts: BTreeMap<Outcome, usize>,
    undecided: usize,
}

impl Tally {
    fn of(report: &Report) -> Self {
        let mut counts = BTreeMap::new();
        for test in outcomes::leaves(report) {
            *counts.entry(test.outcome).or_default() += 1;
        }
        let undecided = report.undecided.len();
        Self { counts, undecided }
    }

    fn count(&self, outcome: Outcome) -> usize {
        self.counts.get(&outcome).copied().unwrap_or(0)
    }

    fn all(&self) -> usize {
        self.counts.values().sum::<usize>() + self.undecided
    }

    /// "All" is said only if every test has passed.
    fn words(&self) -> String {
        let all = self.all();
        let is_perfect = self.count(Outcome::Pass) == all;
        let counts = self.counts.iter().map(|(&outcome, &count)| match outcome {
            Outcome::Pass => plural(count, "test passes", "tests pass"),
            Outcome::Fail => plural(count, "test fails", "tests fail"),
            Outcome::ChecksNothing => plural(count, "test checks nothing", "tests check nothing"),
            Outcome::Ignored => format!("{count} ignored"),
            Outcome::NotRun => format!("{count} not run"),
        });
        let undecided = plural(self.undecided, "test is undecided", "tests are undecided");
        match self.count(Outcome::Fail) {
            0 if is_perfect && all == 1 => "the test passes".into(),
            0 if is_perfect => format!("all {all} tests pass"),
            0 => Vec::from_iter(counts.chain((self.undecided > 0).then_some(undecided))).join(", "),
            _ if all == 1 => "the test fails".into(),
            1 => format!("1 of {all} tests fails"),
            some => format!("{some} of {all} tests fail"),
        }
    }
}
