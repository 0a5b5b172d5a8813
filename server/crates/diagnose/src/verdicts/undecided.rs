//! Says why a test got no verdict. Nothing is blamed for such a test.

use faultline_interp::Termination;
use faultline_suite::PlannedTest;
use faultline_testing::test_run::TestRun;
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::quoted;

use super::imported;
use crate::analysis::{Error, Location, Report};
use crate::explain::scene;

const MORE_TIME: &str = "give it more time with `--timeout`, or the editor's setting `timeout`";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Obstacle<'t> {
    Time,
    /// Only a checker that cannot be run could judge its output.
    Checker,
    Unmodelled(&'t str),
}

pub(super) fn obstacle<'t>(test: &'t TestRun, written: &PlannedTest) -> Option<Obstacle<'t>> {
    match &test.run.ending {
        Termination::Stopped if !test.has_verdict() => Some(Obstacle::Time),
        _ if imported::needs_checker(test, written) => Some(Obstacle::Checker),
        Termination::Unsupported(what) if !test.has_verdict() => Some(Obstacle::Unmodelled(what)),
        _ => None,
    }
}

/// Lists the tests, and tells of each obstacle once: as an error, or as a note if it leaves the
/// failing tests to be diagnosed.
pub(super) fn record(report: &mut Report, tested: &TestedProgram, tests: &[(&TestRun, Obstacle)]) {
    let locate = |span| Location::of(span, &tested.sources);
    for &(test, obstacle) in tests {
        let reason = match obstacle {
            Obstacle::Time => format!(
                "the time limit struck before it ended{}",
                progress(tested, test)
            ),
            Obstacle::Checker => "only the problem's checker could judge its output".into(),
            Obstacle::Unmodelled(what) => format!("it reaches {}", unmodelled(what)),
        };
        report.leave_undecided(test.name.clone(), reason);
        let location = test.run.stopped_at.map(locate);
        if let Obstacle::Unmodelled(what) = obstacle
            && report.errors.iter().all(|error| error.location != location)
        {
            let message = format!("test {} reaches {}", quoted(&test.name), unmodelled(what));
            report.errors.push(Error { location, message });
        }
    }
    let kept_by = |wanted| {
        tests
            .iter()
            .filter(move |(_, obstacle)| *obstacle == wanted)
    };
    let mut summaries = Vec::new();
    if let Some((longest, _)) = kept_by(Obstacle::Time)
        .rev()
        .max_by_key(|(test, _)| test.run.steps)
    {
        let tests = and_others(longest, kept_by(Obstacle::Time).count());
        let progress = progress(tested, longest);
        let other_cases = match unfinished_case(tested, longest) {
            Some(_) => "; or run other cases alone with `--only`",
            None => "",
        };
        summaries.push(Error {
            location: longest.run.hotspot.as_ref().map(|it| locate(it.span)),
            message: format!("the time limit struck before test {tests} had a verdict{progress}. Nothing is blamed for that; {MORE_TIME}{other_cases}"),
        });
    }
    if let Some((first, _)) = kept_by(Obstacle::Checker).next() {
        let tests = and_others(first, kept_by(Obstacle::Checker).count());
        summaries.push(Error {
            location: None,
            message: format!("only the problem's checker could judge the output of test {tests}, as it is not the stored answer"),
        });
    }
    match tested.failing.is_empty() {
        true => report.errors.extend(summaries),
        false => report
            .notes
            .extend(summaries.into_iter().map(|it| it.message)),
    }
}

/// Where a long run has spent its time.
fn progress(tested: &TestedProgram, test: &TestRun) -> String {
    let hotspot = test.run.hotspot.as_ref();
    hotspot.map_or(String::new(), |hotspot| {
        let (millions, busiest) = (test.run.steps / 1_000_000, scene::busiest(tested, hotspot));
        let case = unfinished_case(tested, test);
        let case = case.map_or(String::new(), |it| format!(", in case {}", quoted(&it)));
        format!("{case}: it took {millions} million steps, and {busiest}")
    })
}

fn unfinished_case(tested: &TestedProgram, test: &TestRun) -> Option<String> {
    let outcome = tested.harness.outcome(&tested.program, &test.run, true);
    Some(outcome.cases.into_iter().find(|it| it.stops_the_run)?.name)
}

/// A function that no file defines may be the user's slip; all else is faultline's lack.
fn unmodelled(what: &str) -> String {
    match what.starts_with("the undefined function") {
        true => format!("{what}, which neither the program nor faultline's library has"),
        false => format!("{what}, which faultline does not model"),
    }
}

fn and_others(test: &TestRun, count: usize) -> String {
    match count - 1 {
        0 => quoted(&test.name),
        more => format!("{} and {more} more", quoted(&test.name)),
    }
}
