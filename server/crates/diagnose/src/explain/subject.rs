//! Who needs a value: a test or, in a C suite, one of its cases.

use std::ops::Range;

use faultline_interp::{CaseRun, Execution};
use faultline_testing::test_run::TestRun;
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::quoted;

fn fails(case: &CaseRun) -> bool {
    !case.failures.is_empty() || case.cut_short.is_some() || !case.ended
}

fn named(tested: &TestedProgram, test: &TestRun, case: Option<&CaseRun>) -> String {
    let name = case.and_then(|case| {
        let outcome = (tested.harness).outcome(&tested.program, &test.run, test.passes);
        let mut cases = outcome.cases.into_iter();
        Some(cases.find(|it| it.function == case.function)?.name)
    });
    match name {
        Some(name) => format!("case {}", quoted(&name)),
        None => format!("test {}", quoted(&test.name)),
    }
}

/// `case "x"` for the first case that fails, or else `test "x"`.
pub(super) fn first_failure(tested: &TestedProgram, test: &TestRun) -> String {
    named(
        tested,
        test,
        test.run.cases.runs.iter().find(|it| fails(it)),
    )
}

/// The test as a whole.
pub(super) fn whole(tested: &TestedProgram, test: &TestRun) -> String {
    named(tested, test, None)
}

/// The failing case in which a replay of the test makes an observation, with the index of the first
/// that it makes there. Otherwise the test, with 0.
pub(super) fn at_observation(
    tested: &TestedProgram,
    test: &TestRun,
    replay: &Execution,
    index: usize,
) -> (String, usize) {
    // The replay may have been mended, so only the test's own run tells which cases fail.
    let has_failed = |case: &&CaseRun| {
        let mut own = test.run.cases.runs.iter();
        own.any(|it| it.function == case.function && fails(it))
    };
    let mut cases = replay.cases.runs.iter();
    let case = cases
        .rfind(|it| it.first_observation <= index)
        .filter(has_failed);
    let start = case.map_or(0, |it| it.first_observation);
    (named(tested, test, case), start)
}

/// The observations that a replay makes in the first case that the test fails.
pub(super) fn failing_observations(test: &TestRun, replay: &Execution) -> Option<Range<usize>> {
    let failing = test.run.cases.runs.iter().find(|it| fails(it))?;
    let mut cases = replay.cases.runs.iter();
    let start = cases
        .find(|it| it.ordinal == failing.ordinal)?
        .first_observation;
    let end = (cases.next()).map_or(replay.observations.len(), |it| it.first_observation);
    (start <= end && end <= replay.observations.len()).then_some(start..end)
}
