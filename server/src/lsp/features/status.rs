//! The state of a program as data, for test explorers and quickfix lists.

use faultline_diagnose::analysis::{Transcript, Undecided, Verdict};
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{Location, Url};

use super::summary::{self, State};
use super::wording::{self, sentence, visible};
use crate::lsp::view::View;
use crate::outcomes::{self, Outcome};
use crate::ranking::{Candidate, is_unsure};

/// A status is sent often, so only this many failing tests bring their whole input and output.
const MOST_COMPARISONS: usize = 50;
const LONGEST_COMPARED_TEXT: usize = 64 << 10;

pub(crate) enum StatusNotification {}

impl Notification for StatusNotification {
    type Params = Status;
    const METHOD: &'static str = "faultline/status";
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Status {
    /// Of the C file.
    uri: Url,
    /// The open files that are part of the program.
    parts: Vec<Url>,
    state: State,
    summary: String,
    tests: Vec<Test>,
    /// Of a library: the test programs, in the order in which `tests` has theirs.
    programs: Vec<Member>,
    /// Best first; a fault whose text was changed since is left out.
    diagnoses: Vec<Vec<Place>>,
    /// The diagnoses and the suspects, best first.
    candidates: Vec<Ranked>,
    selected: usize,
    errors: Vec<String>,
    /// What the latest run had to compute.
    tests_run: u64,
    solver_calls: u64,
}

impl Status {
    /// What tells a client that no open file belongs to the program any more, unless this did.
    pub(crate) fn closed(self) -> Option<Self> {
        let parts = Vec::new();
        (!self.parts.is_empty()).then_some(Self { parts, ..self })
    }
}

#[derive(Clone, Serialize, Deserialize)]
struct Member {
    uri: Url,
    /// How many of the tests are its own.
    tests: usize,
    errors: Vec<String>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Test {
    name: String,
    passed: bool,
    verdict: Shown,
    reason: String,
    location: Option<Location>,
    /// The first line of output that differs.
    expected: Option<String>,
    actual: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    comparison: Option<Comparison>,
    /// Where to look first.
    #[serde(skip_serializing_if = "Option::is_none")]
    fault: Option<Likeliest>,
    /// The check that failed, or where the program crashed.
    #[serde(skip_serializing_if = "Option::is_none")]
    stop: Option<Location>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    cases: Vec<Test>,
}

/// How a list of tests shows one.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Shown {
    Pass,
    Fail,
    Skip,
}

/// A failing test's whole input and output, with white space made visible.
#[derive(Clone, Serialize, Deserialize)]
struct Comparison {
    input: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected: Option<String>,
    actual: String,
}

#[derive(Clone, Serialize, Deserialize)]
struct Place {
    location: Location,
    message: String,
}

#[derive(Clone, Serialize, Deserialize)]
struct Likeliest {
    #[serde(flatten)]
    place: Place,
    /// It is proved, and the fault was pinned down.
    certain: bool,
}

#[derive(Clone, Serialize, Deserialize)]
struct Ranked {
    index: usize,
    proved: bool,
    places: Vec<Place>,
}

pub(crate) fn of(view: &View) -> Option<Status> {
    let (workspace, program, report) = (view.workspace, view.program, view.report());
    let parts = workspace.open_files().filter(|file| program.has_part(file));
    let work = report.map(|report| report.work).unwrap_or_default();
    let ranked = |(index, candidate)| Ranked {
        index,
        proved: matches!(candidate, Candidate::Diagnosis(_)),
        places: places(view, index),
    };
    let members = report.into_iter().flat_map(|report| &report.programs);
    let members = members.filter_map(|member| {
        Some(Member {
            uri: workspace.uri(&member.path)?,
            tests: member.tests + member.undecided,
            errors: member
                .errors
                .iter()
                .map(|it| wording::error(view, it))
                .collect(),
        })
    });
    let diagnoses = 0..program.diagnoses().len();
    Some(Status {
        uri: workspace.uri(&program.path)?,
        parts: parts.filter_map(|file| workspace.uri(file)).collect(),
        state: State::of(program),
        summary: summary::of_program(view),
        tests: tests(view),
        programs: members.collect(),
        diagnoses: diagnoses.map(|index| places(view, index)).collect(),
        candidates: program.candidates().into_iter().map(ranked).collect(),
        selected: program.selected,
        errors: wording::errors(view),
        tests_run: work.tests_run,
        solver_calls: work.solver_calls,
    })
}

/// Each program's undecided tests come after its others.
fn tests(view: &View) -> Vec<Test> {
    let Some(report) = view.report() else {
        return Vec::new();
    };
    let mut decided = decided_tests(view).into_iter();
    let mut undecided = report.undecided.iter().map(undecided_test);
    let mut tests = Vec::new();
    for program in &report.programs {
        tests.extend(decided.by_ref().take(program.tests));
        tests.extend(undecided.by_ref().take(program.undecided));
    }
    tests.extend(decided.chain(undecided));
    tests
}

fn undecided_test(test: &Undecided) -> Test {
    Test {
        name: test.name.clone(),
        passed: false,
        verdict: Shown::Skip,
        reason: format!("undecided: {}", test.reason),
        location: None,
        expected: None,
        actual: None,
        comparison: None,
        fault: None,
        stop: None,
        cases: Vec::new(),
    }
}

fn decided_tests(view: &View) -> Vec<Test> {
    let mut tests = Vec::new();
    let mut comparisons = 0..MOST_COMPARISONS;
    for run in view.report().into_iter().flat_map(|report| &report.tests) {
        let cases = run
            .cases
            .iter()
            .map(|case| outcomes::Test::of_case(run, case));
        let difference = run.difference.as_ref();
        // What a suite prints is beside the point, and a call may print nothing at all.
        let has_text = run.transcript.expected.is_some() || !run.transcript.stdin.is_empty();
        let is_compared = run.verdict == Verdict::Fail && has_text && comparisons.next().is_some();
        let transcript = is_compared.then_some(&run.transcript);
        let plain = test(view, outcomes::Test::of_run(run));
        tests.push(Test {
            expected: difference.map(|it| it.expected.clone()),
            actual: difference.map(|it| it.actual.clone()),
            comparison: plain.comparison.clone().or(transcript.map(compare)),
            cases: cases.map(|case| test(view, case)).collect(),
            ..plain
        });
    }
    tests
}

fn test(view: &View, test: outcomes::Test) -> Test {
    let fails = test.outcome == Outcome::Fail;
    let values = test.failed_checks.first().and_then(|check| {
        Some(Comparison {
            input: String::new(),
            expected: Some(visible(check.expected.as_ref()?)),
            actual: visible(check.actual.as_ref()?),
        })
    });
    Test {
        name: test.name.into(),
        passed: matches!(test.outcome, Outcome::Pass | Outcome::ChecksNothing),
        verdict: match test.outcome {
            Outcome::Pass => Shown::Pass,
            Outcome::Fail => Shown::Fail,
            _ => Shown::Skip,
        },
        reason: test.reason.into(),
        location: test.defined_at.and_then(|it| view.location(it)),
        expected: None,
        actual: None,
        comparison: values,
        fault: fails.then(|| likeliest(view, test)).flatten(),
        stop: test.stop().and_then(|it| view.location(it)),
        cases: Vec::new(),
    }
}

fn compare(transcript: &Transcript) -> Comparison {
    let arguments = match &transcript.args[..] {
        [] => String::new(),
        args => format!("arguments: {}\n", wording::arguments(args)),
    };
    let shown = |text: &str| match text.floor_char_boundary(LONGEST_COMPARED_TEXT) {
        end if end < text.len() => visible(&text[..end]) + "… (cut here)",
        _ => visible(text),
    };
    Comparison {
        input: arguments + &shown(&transcript.stdin),
        expected: transcript.expected.as_deref().map(shown),
        actual: shown(&transcript.actual),
    }
}

fn likeliest(view: &View, test: outcomes::Test) -> Option<Likeliest> {
    let (location, message, is_proved) = view.likeliest_for(test)?;
    let doubt = wording::doubt(view, is_proved);
    Some(Likeliest {
        place: Place {
            location: view.location(location)?,
            message: format!("{doubt}{}", sentence(message)),
        },
        certain: is_proved && !is_unsure(view.report()?),
    })
}

fn places(view: &View, index: usize) -> Vec<Place> {
    let blames = view.blames().into_iter().filter(|it| it.index == index);
    let faults = blames.flat_map(|blame| {
        let marks = blame.marks().into_iter();
        marks.map(|(location, _)| (location, sentence(&blame.fault.message)))
    });
    let suspects = view.suspects().into_iter().filter(|(it, _)| *it == index);
    let suspects = suspects.map(|(_, it)| (&it.location, wording::suspicion(it)));
    let place = |(location, message)| {
        Some(Place {
            location: view.location(location)?,
            message,
        })
    };
    faults.chain(suspects).filter_map(place).collect()
}
