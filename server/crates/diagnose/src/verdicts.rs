//! Puts the runs of the tests into the report.

mod imported;
mod undecided;

use std::collections::BTreeSet;

use faultline_interp::Termination;
use faultline_ir::source::Sources;
use faultline_suite::PlannedTest;
use faultline_testing::test_run::TestRun;
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::visible;

use crate::analysis::{
    Difference, Location, Report, Status, TestResult, Transcript, Verdict, Warning,
};
use crate::cases;
use crate::explain::scene;

/// `tests` are the tests that were run, and `test_sources` the files in which they are written.
pub(crate) fn record(
    report: &mut Report,
    tested: &TestedProgram,
    tests: &[PlannedTest],
    test_sources: &Sources,
) {
    let mut undecided = Vec::new();
    for (test, written) in tested.tests.values().iter().zip(tests) {
        if let Some(obstacle) = undecided::obstacle(test, written) {
            undecided.push((test, obstacle));
            continue;
        }
        let stopped_at = test
            .run
            .stopped_at
            .map(|span| Location::of(span, &tested.sources));
        let defined_at = written
            .defined_at
            .map(|span| Location::of(span, test_sources));
        let mut result = result(tested, test, defined_at, stopped_at);
        result.is_generated = written.is_generated;
        result.checks_nothing = written.checks_nothing && result.cases.is_empty();
        report.tests.push(result);
    }
    undecided::record(report, tested, &undecided);
    report.status = match () {
        () if !report.errors.is_empty() => Status::Error,
        () if tested.failing.is_empty() => Status::Pass,
        () => Status::Fail,
    };
    report.complete = report.status == Status::Pass;
    add_warnings(report, tested);
    report.notes.extend(forgiving_note(tested));
    report.notes.extend(imported::notes(tested, tests));
}

fn result(
    tested: &TestedProgram,
    test: &TestRun,
    defined_at: Option<Location>,
    stopped_at: Option<Location>,
) -> TestResult {
    let ran_to_its_end = matches!(
        test.run.ending,
        Termination::Exited(_) | Termination::Returned { .. }
    );
    let output_counts =
        !test.passes && (ran_to_its_end || test.run.ending == Termination::Mismatch);
    let expected = test.scenario.stdout.as_ref().filter(|_| output_counts);
    let difference = expected.and_then(|expected| expected.first_difference(&test.run.output));
    let difference =
        difference.or_else(|| output_counts.then(|| imported::merged_difference(test))?);
    let mut result = TestResult {
        name: test.name.clone(),
        verdict: if test.passes {
            Verdict::Pass
        } else {
            Verdict::Fail
        },
        reason: if test.passes {
            String::new()
        } else {
            reason(test, difference.as_ref()) + &scene::where_the_steps_go(tested, &test.run)
        },
        defined_at,
        stopped_at: stopped_at.filter(|_| !ran_to_its_end && !output_counts),
        stack: scene::stack(tested, &test.run),
        related: scene::related(tested, &test.run),
        difference,
        cases: Vec::new(),
        failed_checks: Vec::new(),
        fails_only_checks: false,
        checks_nothing: false,
        is_generated: false,
        transcript: Transcript::of(test),
    };
    cases::add_to(&mut result, tested, test);
    result
}

fn reason(test: &TestRun, difference: Option<&Difference>) -> String {
    let call = test.scenario.call.as_ref();
    match (&test.run.ending, difference) {
        (Termination::Crashed(crash), _) => crash.to_string(),
        (Termination::Endless { proved: true }, _) => {
            "it is stuck in a loop that never ends".to_owned()
        }
        (Termination::Endless { proved: false }, _) => format!(
            "it is still running after {} steps, which is the limit",
            test.run.steps
        ),
        (Termination::Stopped, _) => "a check fails, and then the time limit strikes".to_owned(),
        (Termination::Unsupported(what), _) => {
            format!("a check fails, and then it reaches {what}, which faultline does not model")
        }
        (Termination::TooMuchOutput, _) => "it prints more than the limit".to_owned(),
        (
            Termination::Returned {
                equal: false,
                actual,
            },
            _,
        ) => {
            let (expression, returns) = call.map_or(("", ""), |call| {
                (&call.expression, call.returns.as_deref().unwrap_or(""))
            });
            format!(
                "`{}` returns {}, not {}",
                visible(expression.as_bytes()),
                visible(in_base_of(returns, actual).as_bytes()),
                visible(returns.as_bytes())
            )
        }
        (
            _,
            Some(Difference {
                line,
                expected,
                actual,
                ..
            }),
        ) => {
            let (expected, actual) = (visible(expected.as_bytes()), visible(actual.as_bytes()));
            match (expected.is_empty(), actual.is_empty()) {
                (true, _) => format!("it prints `{actual}` after the end of the expected output"),
                (_, true) => {
                    format!("the output ends before line {line}, which should be `{expected}`")
                }
                _ if test.run.ending == Termination::Mismatch => format!(
                    "line {line} of the output starts with `{actual}`, but should be `{expected}`"
                ),
                _ => format!("line {line} of the output is `{actual}`, not `{expected}`"),
            }
        }
        (Termination::Exited(status), None) => match test.scenario.exit {
            Some(expected) if expected & 0xFF != *status => {
                format!(
                    "it exits with status {status}, not {expected}{}",
                    complaint(&test.run.output)
                )
            }
            _ if let Some(reason) = imported::error_output_reason(test) => reason,
            _ if call.is_some() => "the program exits before the call returns".to_owned(),
            _ => "the output is not as expected".to_owned(),
        },
        _ => imported::error_output_reason(test)
            .unwrap_or_else(|| "the output is not as expected".into()),
    }
}

/// The first line in which a program that checks itself says that something failed.
fn complaint(output: &[u8]) -> String {
    let complains = |line: &&[u8]| {
        line.windows(4)
            .any(|word| word.eq_ignore_ascii_case(b"fail"))
    };
    let line = output.split(|&byte| byte == b'\n').find(complains);
    line.map_or(String::new(), |line| {
        format!(", and prints `{}`", visible(line.trim_ascii()))
    })
}

fn in_base_of(expected: &str, actual: &str) -> String {
    match actual.parse::<u64>() {
        Ok(number) if expected.starts_with("0x") => format!("{number:#X}"),
        _ => actual.to_owned(),
    }
}

/// Those of failing tests first, as they are likelier to matter.
fn add_warnings(report: &mut Report, tested: &TestedProgram) {
    let runs = tested.judged().map(|test| &test.run);
    let mut seen = BTreeSet::new();
    let new = runs
        .flat_map(|run| &run.warnings)
        .filter(|warning| seen.insert((warning.span, warning.kind)));
    let mut warnings: Vec<Warning> = new
        .map(|warning| Warning {
            location: Location::of(warning.span, &tested.sources),
            code: warning.kind.code(),
            message: warning.message.clone(),
            related: scene::related_to_warning(tested, warning),
        })
        .collect();
    let key = |warning: &Warning| (warning.location.clone(), warning.code);
    let mut known: BTreeSet<_> = warnings.iter().map(key).collect();
    warnings.extend(
        report
            .warnings
            .drain(..)
            .filter(|compiled| known.insert(key(compiled))),
    );
    warnings.extend(scene::leak_warnings(tested));
    report.warnings = warnings;
}

/// Names the setting with which every failing test would pass, if there is one.
fn forgiving_note(tested: &TestedProgram) -> Option<String> {
    let setting_for = |&test: &_| {
        let test: &TestRun = &tested.tests[test];
        test.scenario
            .stdout
            .as_ref()
            .filter(|_| test.run.ended_as_expected(&test.scenario))?
            .forgiving_setting(&test.run.output)
    };
    let settings: BTreeSet<&str> = tested
        .failing
        .iter()
        .map(setting_for)
        .collect::<Option<_>>()?;
    let kinds: BTreeSet<&str> = settings
        .iter()
        .map(|setting| match setting.split(' ').next() {
            Some("ignore_case") => "upper and lower case",
            Some("float_tolerance") => "the last digits of numbers",
            _ => "white space",
        })
        .collect();
    let is_outdone = |setting: &&&str| {
        setting.contains("\"lines\"") && settings.iter().any(|other| other.contains("\"tokens\""))
    };
    let lines: Vec<String> = settings
        .iter()
        .filter(|setting| !is_outdone(setting))
        .map(|setting| format!("`{setting}`"))
        .collect();
    let (kinds, lines) = (Vec::from_iter(kinds).join(" and "), lines.join(" and "));
    (!lines.is_empty()).then(|| format!("the outputs differ only in {kinds}; if that should not count, put {lines} in the sidecar"))
}
