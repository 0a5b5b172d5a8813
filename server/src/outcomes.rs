//! A report's tests as a person counts them: a run of the program, or each case of a C suite.

use faultline_diagnose::analysis::{
    CaseResult, CaseVerdict, FailedCheck, Location, Report, TestResult, Verdict,
};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outcome {
    Pass,
    Fail,
    /// It expects no output, status or result, so it passes whatever the program prints.
    ChecksNothing,
    Ignored,
    /// The run ended before this case.
    NotRun,
}

#[derive(Clone, Copy)]
pub(crate) struct Test<'a> {
    pub name: &'a str,
    pub outcome: Outcome,
    pub reason: &'a str,
    pub defined_at: Option<&'a Location>,
    /// Where it crashed or hung.
    pub stopped_at: Option<&'a Location>,
    pub failed_checks: &'a [FailedCheck],
    /// The run that it is, or is a case of.
    pub run: &'a TestResult,
}

impl<'a> Test<'a> {
    pub(crate) fn of_run(run: &'a TestResult) -> Self {
        let outcome = match run.verdict {
            Verdict::Fail => Outcome::Fail,
            Verdict::Pass if run.checks_nothing => Outcome::ChecksNothing,
            Verdict::Pass => Outcome::Pass,
        };
        Self {
            name: &run.name,
            outcome,
            reason: reason_for(outcome, &run.reason),
            defined_at: run.defined_at.as_ref(),
            stopped_at: run.stopped_at.as_ref(),
            failed_checks: &run.failed_checks,
            run,
        }
    }

    pub(crate) fn of_case(run: &'a TestResult, case: &'a CaseResult) -> Self {
        let outcome = match case.verdict {
            CaseVerdict::Pass => Outcome::Pass,
            CaseVerdict::Fail => Outcome::Fail,
            CaseVerdict::Ignored => Outcome::Ignored,
            _ => Outcome::NotRun,
        };
        Self {
            name: &case.name,
            outcome,
            reason: reason_for(outcome, &case.reason),
            defined_at: case.defined_at.as_ref(),
            stopped_at: case.stopped_at.as_ref(),
            failed_checks: &case.failed_checks,
            run,
        }
    }

    /// The line of the test that makes the first failed check, be that in a helper.
    pub(crate) fn failed_at(self) -> Option<&'a Location> {
        let check = self.failed_checks.first()?;
        Some(check.called_from.as_ref().unwrap_or(&check.location))
    }

    /// Where it goes wrong: at its first failed check, or else where it crashed.
    pub(crate) fn stop(self) -> Option<&'a Location> {
        self.failed_at().or(self.stopped_at)
    }
}

fn reason_for(outcome: Outcome, given: &str) -> &str {
    match outcome {
        _ if !given.is_empty() => given,
        Outcome::Pass | Outcome::Fail => "",
        Outcome::ChecksNothing => "checks nothing",
        Outcome::Ignored => "ignored",
        Outcome::NotRun => "not run",
    }
}

/// A run with cases counts only if it fails outside all of them.
pub(crate) fn leaves(report: &Report) -> impl Iterator<Item = Test<'_>> {
    report.tests.iter().flat_map(|run| {
        let has_failing_case = run.cases.iter().any(|it| it.verdict == CaseVerdict::Fail);
        let counts = run.cases.is_empty() || (run.verdict == Verdict::Fail && !has_failing_case);
        let cases = run.cases.iter().map(move |case| Test::of_case(run, case));
        cases.chain(counts.then(|| Test::of_run(run)))
    })
}

pub(crate) fn failing(report: &Report) -> impl Iterator<Item = Test<'_>> {
    leaves(report).filter(|test| test.outcome == Outcome::Fail)
}
