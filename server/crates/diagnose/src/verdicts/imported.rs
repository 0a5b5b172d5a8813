//! What the report says because of the rules of another tool's tests, or of a test's `stderr`.

use faultline_interp::Termination;
use faultline_suite::PlannedTest;
use faultline_testing::test_run::TestRun;
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::{quoted, visible};

use crate::analysis::Difference;

/// Whether only a checker that faultline cannot run could give this test its verdict.
pub(super) fn needs_checker(test: &TestRun, written: &PlannedTest) -> bool {
    let checker = written.unrun_checker.as_ref().filter(|_| test.passes);
    checker.is_some_and(|it| {
        (it.answer.as_ref()).is_none_or(|answer| !answer.matches(&test.run.output))
    })
}

/// Where the output, with the error output merged into it, is first wrong.
pub(super) fn merged_difference(test: &TestRun) -> Option<Difference> {
    let merged = test.scenario.merged.as_ref()?;
    (merged.expected).first_difference(&test.run.merged_output(merged))
}

/// Why the error output fails the test, if it does.
pub(super) fn error_output_reason(test: &TestRun) -> Option<String> {
    let expected = test.scenario.stderr.as_ref()?;
    let difference = expected.first_difference(&test.run.error_output)?;
    let [expected, actual] =
        [difference.expected, difference.actual].map(|it| visible(it.as_bytes()));
    let line = difference.line;
    Some(match (expected.is_empty(), actual.is_empty()) {
        (true, _) => format!("it prints `{actual}` on `stderr`, which the test does not allow"),
        (_, true) => format!("`stderr` ends before line {line}, which should be `{expected}`"),
        _ => format!("line {line} on `stderr` is `{actual}`, not `{expected}`"),
    })
}

pub(super) fn notes(tested: &TestedProgram, tests: &[PlannedTest]) -> impl Iterator<Item = String> {
    let mut runs = tested.tests.values().iter().zip(tests);
    let status = runs.find_map(|(test, written)| match test.run.ending {
        Termination::Exited(status @ 1..) if written.is_of_no_known_tool => Some(format!(
            "test {} ends with exit status {status}; that does not count here, but most judges fail any status other than 0",
            quoted(&test.name)
        )),
        _ => None,
    });
    let checker = tests.iter().find_map(|test| test.unrun_checker.as_ref());
    let checker = checker.map(|it| {
        format!("faultline does not run {}, so it can only confirm an output that equals the stored answer", it.name)
    });
    status.into_iter().chain(checker)
}
