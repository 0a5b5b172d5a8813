//! The blocks that a run never frees, as warnings or as the reason why its test fails.

use std::collections::BTreeSet;

use faultline_interp::{Leak, Termination};
use faultline_ir::Span;
use faultline_suite::Leaks;
use faultline_testing::test_run::TestRun;
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::quoted;

use super::callers;
use crate::analysis::{Confidence, Location, RankedPlace, Report, Status, Step, Verdict, Warning};
use crate::explain::{code_at, counted};

const LEAK: &str = "leak";

/// All that one allocation leaks in one run, however it was reached.
struct Loss<'a> {
    span: Span,
    leaks: Vec<&'a Leak>,
}

impl Loss<'_> {
    fn bytes(&self) -> String {
        counted(self.leaks.iter().map(|it| it.bytes).sum(), "byte")
    }

    fn message(&self) -> String {
        let bytes = self.bytes();
        match self.leaks.iter().map(|it| it.blocks).sum::<u64>() {
            1 => format!("the block of {bytes} that this allocates is never freed"),
            blocks => {
                format!("{blocks} blocks that this allocates ({bytes} in all) are never freed")
            }
        }
    }

    /// The calls that lead to the allocation, each once.
    fn calls(&self, tested: &TestedProgram) -> Vec<Step> {
        let all = self.leaks.iter();
        let mut seen = BTreeSet::new();
        (all.flat_map(|leak| callers(tested, &leak.allocated)))
            .filter(|call| seen.insert(call.location.clone()))
            .collect()
    }
}

/// A program that gives up or fails a check seldom cleans up first, so such runs have none.
fn losses(test: &TestRun) -> Vec<Loss<'_>> {
    let gave_up = test.run.ending != Termination::Exited(0) && !test.passes;
    let mut losses: Vec<Loss> = Vec::new();
    for leak in test.run.leaks.iter().filter(|_| !gave_up) {
        let span = leak.allocated[0].span;
        match losses.iter_mut().find(|it| it.span == span) {
            Some(loss) => loss.leaks.push(leak),
            None => losses.push(Loss {
                span,
                leaks: vec![leak],
            }),
        }
    }
    losses
}

/// The loss of each allocation in the first test that has one there.
fn first_losses(tested: &TestedProgram) -> impl Iterator<Item = (&TestRun, Loss<'_>)> {
    let mut seen = BTreeSet::new();
    let tests = tested.judged();
    let all = tests.flat_map(|test| losses(test).into_iter().map(move |loss| (test, loss)));
    all.filter(move |(_, loss)| seen.insert(loss.span))
}

fn message_in(tested: &TestedProgram, test: &TestRun, loss: &Loss) -> String {
    match tested.tests.len() {
        1 => loss.message(),
        _ => format!("{} in test {}", loss.message(), quoted(&test.name)),
    }
}

/// Applies the sidecar's setting to a report that has its verdicts and warnings.
pub(crate) fn judge_leaks(report: &mut Report, tested: &TestedProgram, leaks: Leaks) {
    if leaks == Leaks::Ignore {
        report.warnings.retain(|warning| warning.code != LEAK);
    }
    if leaks != Leaks::Fail {
        return;
    }
    let mut has_failed = false;
    for test in tested.judged().filter(|test| test.passes) {
        if let Some(loss) = losses(test).first()
            && let Some(result) = report.tests.iter_mut().find(|it| it.name == test.name)
        {
            let at = Location::of(loss.span, &tested.sources);
            let (bytes, code, line) = (loss.bytes(), code_at(tested, loss.span), at.line);
            result.verdict = Verdict::Fail;
            result.reason = format!("it never frees {bytes} from `{code}` on line {line}");
            result.related = vec![Step::new(at, loss.message())];
            has_failed = true;
        }
    }
    if has_failed && report.status == Status::Pass {
        (report.status, report.complete) = (Status::Fail, false);
        report.places = places(tested);
        // The `free` that is missing may belong anywhere.
        report.confidence = Some(Confidence::Low);
    }
}

/// The allocations, where leaks are all that is wrong.
fn places(tested: &TestedProgram) -> Vec<RankedPlace> {
    let program = &tested.program;
    let places = first_losses(tested).map(|(test, loss)| RankedPlace {
        function: (program.facts.function_at(loss.span))
            .map(|it| program.functions[it].name.clone()),
        ..RankedPlace::new(
            Location::of(loss.span, &tested.sources),
            tested.sources.text(loss.span).to_owned(),
            message_in(tested, test, &loss),
        )
    });
    let mut lines = BTreeSet::new();
    places
        .filter(|it| lines.insert((it.location.file.clone(), it.location.line)))
        .collect()
}

/// One for each place, with the figures of the first test that leaks there.
pub(crate) fn leak_warnings(tested: &TestedProgram) -> Vec<Warning> {
    let warning = |(test, loss): (&TestRun, Loss)| Warning {
        related: loss.calls(tested),
        ..Warning::new(
            Location::of(loss.span, &tested.sources),
            LEAK,
            message_in(tested, test, &loss),
        )
    };
    first_losses(tested).map(warning).collect()
}
