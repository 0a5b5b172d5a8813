//! Puts the cases of a C suite into the result of its test.

use faultline_interp::Termination;
use faultline_testing::test_code::{self, CaseOutcome, CaseStatus};
use faultline_testing::test_run::TestRun;
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::{quoted, visible};

use crate::analysis::{CaseResult, CaseVerdict, FailedCheck, Location, TestResult};

/// `result` has the reason and the place of the run's ending.
pub(crate) fn add_to(result: &mut TestResult, tested: &TestedProgram, test: &TestRun) {
    let outcome = tested
        .harness
        .outcome(&tested.program, &test.run, test.passes);
    let checks = |checks: &[test_code::FailedCheck]| {
        Vec::from_iter(checks.iter().map(|it| failed_check(tested, it)))
    };
    let mut stoppers = outcome.cases.iter().filter(|case| case.stops_the_run);
    let first_stopper = stoppers.next();
    let stopper = match &test.run.sequel {
        Some(sequel) if sequel.cases.runs.last().is_some_and(|it| it.ended) => None,
        _ => stoppers.next_back().or(first_stopper),
    };
    let case = |case: &CaseOutcome| {
        let failed_checks = checks(&case.failed_checks);
        let is_cut_short = first_stopper.is_some_and(|it| it.function == case.function)
            && (failed_checks.is_empty() || !outcome.explains_ending);
        let (ending, stopped_at) = match &case.later_ending {
            Some((ending, place)) => (
                later_reason(ending),
                place.map(|span| Location::of(span, &tested.sources)),
            ),
            None => (
                result.reason.clone(),
                result.stopped_at.clone().filter(|_| is_cut_short),
            ),
        };
        let (verdict, reason) = match (case.status, failed_checks.first(), stopper) {
            (CaseStatus::Passed, ..) => (CaseVerdict::Pass, String::new()),
            (CaseStatus::Ignored, ..) => (CaseVerdict::Ignored, String::new()),
            (CaseStatus::Failed, Some(first), _) => (CaseVerdict::Fail, reason_of(first)),
            (CaseStatus::Failed, None, _) => (CaseVerdict::Fail, ending),
            (CaseStatus::Undecided, ..) => (
                CaseVerdict::NotRun,
                "it was stopped before it had a verdict".to_owned(),
            ),
            (CaseStatus::NotRun, _, Some(stopper)) => (
                CaseVerdict::NotRun,
                format!("the program ends in case {}", quoted(&stopper.name)),
            ),
            (CaseStatus::NotRun, _, None) => {
                (CaseVerdict::NotRun, "its runner does not run it".to_owned())
            }
        };
        CaseResult {
            defined_at: case
                .defined_at
                .map(|span| Location::of(span, &tested.sources)),
            stopped_at,
            failed_checks,
            ..CaseResult::new(case.name.clone(), verdict, reason)
        }
    };
    (result.cases, result.failed_checks) = (
        outcome.cases.iter().map(case).collect(),
        checks(&outcome.failed_checks),
    );
    if !outcome.explains_ending || result.difference.is_some() {
        return;
    }
    let has_checks = |case: &CaseResult| !case.failed_checks.is_empty();
    let is_explained = |case: &CaseResult| case.verdict != CaseVerdict::Fail || has_checks(case);
    result.fails_only_checks = result.cases.iter().all(is_explained)
        && (result.cases.iter().any(has_checks) || !result.failed_checks.is_empty());
    let mut failing = result
        .cases
        .iter()
        .filter(|case| case.verdict == CaseVerdict::Fail);
    if let Some(first) = failing.next() {
        let name = quoted(&first.name);
        result.reason = match failing.count() {
            0 => format!("in case {name}, {}", first.reason),
            more => format!("{} cases fail; in {name}, {}", more + 1, first.reason),
        };
    } else if let Some(first) = result
        .failed_checks
        .first()
        .filter(|_| result.stopped_at.is_none())
    {
        result.reason = reason_of(first);
    }
}

fn later_reason(ending: &Termination) -> String {
    match ending {
        Termination::Crashed(crash) => crash.to_string(),
        Termination::Exited(status) => format!("it exits with status {status}"),
        _ => "it is stuck in a loop that never ends".to_owned(),
    }
}

fn failed_check(tested: &TestedProgram, check: &test_code::FailedCheck) -> FailedCheck {
    let locate = |span| Location::of(span, &tested.sources);
    FailedCheck {
        location: locate(check.place),
        text: tested.sources.text(check.place).to_owned(),
        expected: check.details.expected.clone(),
        actual: check.details.actual.clone(),
        message: check.details.message.clone(),
        called_from: check.called_from.map(locate),
    }
}

fn reason_of(check: &FailedCheck) -> String {
    let words: Vec<&str> = check.text.split_whitespace().collect();
    let text = visible(words.join(" ").as_bytes());
    match check.summary().as_str() {
        "" => format!("the check at `{text}` fails"),
        summary => format!("the check at `{text}` fails: {summary}"),
    }
}
