//! A test, or one case of a suite, that can be run again with a probe.

use faultline_interp::watch::{Pause, Paused, Probe, Recording, Watch, Watchable};
use faultline_interp::{CheckFailure, Termination};
use faultline_ir::{ComponentId, Label};
use faultline_testing::budget;
use faultline_testing::test_run::TestRun;
use rustc_hash::FxHashMap;

use crate::checker::Miss;

#[derive(Clone)]
pub(super) struct Checkpoint<'a> {
    pub run: Paused<'a>,
    /// How many calls into the code under test the target had made by then.
    pub calls: u32,
    /// How many steps the run had taken when the last of them began.
    pub call_began: u64,
}

pub(super) struct Target<'a> {
    pub test: &'a TestRun,
    /// It ends with its case, rather than with the run.
    pub is_case: bool,
    /// The first is its start. In a failing target, each further one halves the way to the failure.
    pub checkpoints: Vec<Checkpoint<'a>>,
    /// How many steps the run had taken when the target failed or ended.
    pub end: u64,
    pub failure: Option<Failure>,
    /// For each component that it runs, the checkpoints before its first and its last execution.
    pub covered: FxHashMap<ComponentId, (usize, usize)>,
}

/// How far a run got. A later position is a better one.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position {
    /// Words of output that are right.
    words: usize,
    calls: u32,
    /// The calls that lead to the failed check, outermost first.
    check: Vec<Label>,
    ends_normally: bool,
}

#[derive(Clone)]
pub(super) struct Failure {
    pub position: Position,
    pub miss: Miss,
    /// How many steps the run had taken when the last call began.
    call_began: u64,
    unread_input: usize,
}

/// What a probe does to a target, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Outcome {
    /// It fails no later than before, or was not tried.
    NoBetter,
    /// It gets past the original error, and fails later.
    Further,
    Passes,
}

#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub outcome: Outcome,
    /// What went well before took as many steps as it did, and so very likely the same path: a
    /// passing target, or the calls before the last one of a failing target.
    pub keeps_path: bool,
}

/// How a stretch of a run ended.
pub(super) enum End {
    Passes,
    Fails(Failure),
    OutOfSteps(Position),
}

impl<'a> Checkpoint<'a> {
    pub(super) fn at_start(run: Paused<'a>) -> Self {
        Self {
            run,
            calls: 0,
            call_began: 0,
        }
    }

    pub(super) fn count_call(&mut self) {
        (self.calls, self.call_began) = (self.calls + 1, self.run.steps());
    }

    /// Runs on until the target passes or fails, or the run has taken `limit` steps.
    pub(super) fn run_on(
        &mut self,
        test: &TestRun,
        is_case: bool,
        watch: &mut Watch,
        limit: u64,
    ) -> End {
        loop {
            match self.run.resume(watch, limit) {
                Pause::Call => self.count_call(),
                Pause::CaseBegins | Pause::CaseEnds if is_case => return End::Passes,
                // A test may pass with failed checks, if it expects them.
                Pause::CheckFails(check)
                    if !test.passes || test.run.cases.failures().next().is_none() =>
                {
                    return End::Fails(self.failed_check(test, &check));
                }
                Pause::Ended(ending) => return self.ended(test, is_case, ending),
                Pause::Steps => return End::OutOfSteps(self.position(test)),
                _ => {}
            }
        }
    }

    fn position(&self, test: &TestRun) -> Position {
        let output = self.run.output();
        let right = &output[..test.agreement_of(output).printed];
        Position {
            words: right.iter().filter(|it| it.is_ascii_whitespace()).count(),
            calls: self.calls,
            ..Position::default()
        }
    }

    /// The failure of a run that is taken never to end.
    pub(super) fn endless(&self, test: &TestRun) -> Failure {
        Failure {
            position: self.position(test),
            miss: Miss::default(),
            call_began: self.call_began,
            unread_input: self.run.unread_input(),
        }
    }

    pub(super) fn failed_check(&self, test: &TestRun, check: &CheckFailure) -> Failure {
        let compared = check.compared.as_ref();
        Failure {
            position: Position {
                check: check.stack.iter().rev().map(|&(_, at)| at).collect(),
                ..self.position(test)
            },
            miss: compared.map_or_else(Miss::default, |it| Miss::between(it.bits)),
            call_began: self.call_began,
            unread_input: self.run.unread_input(),
        }
    }

    pub(super) fn ended(&mut self, test: &TestRun, is_case: bool, ending: Termination) -> End {
        let mut position = self.position(test);
        position.ends_normally = !matches!(ending, Termination::Crashed(_));
        let run = self.run.ended(ending);
        // A case that ends the whole run has skipped the rest of itself.
        if run.passes(&test.scenario) && (!is_case || test.passes) {
            return End::Passes;
        }
        End::Fails(Failure {
            position,
            miss: Miss::of(test, &run),
            call_began: self.call_began,
            unread_input: self.run.unread_input(),
        })
    }
}

impl Target<'_> {
    /// The steps from a checkpoint to the failure or the end.
    pub(super) fn length_from(&self, checkpoint: usize) -> u64 {
        (self.end).saturating_sub(self.checkpoints[checkpoint].run.steps())
    }

    /// The last checkpoint that the run had passed after `steps`.
    pub(super) fn checkpoint_before(&self, steps: u64) -> usize {
        (self
            .checkpoints
            .iter()
            .rposition(|it| it.run.steps() < steps))
        .unwrap_or(0)
    }

    /// The earliest checkpoint that is at most `steps` from the end, or else the last.
    pub(super) fn checkpoint_within(&self, steps: u64) -> usize {
        let last = self.checkpoints.len() - 1;
        (0..last)
            .find(|&it| self.length_from(it) <= steps)
            .unwrap_or(last)
    }

    /// At most about `steps` of the run, up to the failure.
    pub(super) fn record(&self, watchable: &Watchable, steps: u64) -> Recording {
        let mut from = self.checkpoints[self.checkpoint_within(steps)].clone();
        // Where memory was short, even the last checkpoint may lie far back.
        let start = self.end.saturating_sub(steps);
        from.run_on(self.test, self.is_case, &mut watchable.watch(), start);
        from.run.record(self.end + 1)
    }

    /// What the probe does from that checkpoint on, and how many steps it took to find out.
    pub(super) fn try_probe(
        &self,
        watchable: &Watchable,
        probe: &Probe,
        from: usize,
    ) -> (Trial, u64) {
        let mut trial = self.checkpoints[from].clone();
        let start = trial.run.steps();
        let mut watch = watchable.watch();
        watchable.arm(&mut watch, Some(probe.clone()));
        let room = 2 * self.length_from(from) + budget::PROBE_HEADROOM.steps();
        let last_call = self.failure.as_ref().map_or(0, |it| it.call_began);
        let mut end = trial.run_on(self.test, self.is_case, &mut watch, last_call);
        let keeps_earlier_calls = last_call <= start || trial.call_began == last_call;
        if matches!(end, End::OutOfSteps(_)) {
            end = trial.run_on(self.test, self.is_case, &mut watch, start + room);
        }
        let is_further = |position: &Position| {
            self.failure
                .as_ref()
                .is_some_and(|it| *position > it.position)
        };
        // Past the error lies code that the original run never reached, so its length is unknown.
        let has_returned = |position: &Position| {
            let is_last_call = |it: &Failure| position.calls == it.position.calls;
            self.failure.as_ref().is_some_and(is_last_call) && !trial.run.is_in_tested_code()
        };
        let has_read_on =
            (self.failure.as_ref()).is_some_and(|it| trial.run.unread_input() < it.unread_input);
        if matches!(&end, End::OutOfSteps(position) if is_further(position) || has_returned(position) || has_read_on)
        {
            let limit = start + 2 * room + budget::PROBE_PAST_THE_ERROR.steps();
            end = trial.run_on(self.test, self.is_case, &mut watch, limit);
        }
        let outcome = match end {
            End::Passes => Outcome::Passes,
            End::Fails(Failure { position, .. }) | End::OutOfSteps(position)
                if is_further(&position) =>
            {
                Outcome::Further
            }
            _ => Outcome::NoBetter,
        };
        let keeps_path = match self.failure {
            Some(_) => keeps_earlier_calls,
            None => trial.run.steps() == self.end,
        };
        (
            Trial {
                outcome,
                keeps_path,
            },
            cost(&trial.run, start, &watch),
        )
    }
}

/// The time that a clone of a checkpoint took to get from `start` to here, in plain steps.
pub(super) fn cost(run: &Paused, start: u64, watch: &Watch) -> u64 {
    run.steps().saturating_sub(start) * 3 / 2
        + watch.stops_made * budget::PER_STOP.steps()
        + run.bytes() / budget::CLONED_BYTES_PER_STEP
        + budget::PER_PROBE.steps()
}
