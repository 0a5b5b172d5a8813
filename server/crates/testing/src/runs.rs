//! Runs the tests, and keeps their runs for as long as the program stays the same.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use faultline_interp::{Crash, Executable, Execution, RunOptions, Setup, Survival, Termination};
use faultline_ir::AnnotatedProgram;
use faultline_suite::{PlannedTest, Specification};

use crate::budget;
use crate::clock::Clock;
use crate::counters::Counters;
use crate::layout::Relayout;
use crate::limits::RunLimits;
use crate::parallel;
use crate::test_code::survived_endings;
use crate::test_run::{ScenarioKey, TestRun, entry};

/// Fewer short tests than this are not worth a second thread.
const TESTS_PER_THREAD: usize = 64;
/// If other tests fail and need the rest, the share of the time that slow tests get: within the
/// limit on steps, and past it.
const SLOW_RUNS_SHARE: f64 = 0.8;
const LONG_RUNS_SHARE: f64 = 0.3;
const MAX_KEPT_PRINTS: usize = 2_048;

/// A test, and which of the program's calls it makes.
type Job<'a> = (&'a Specification, Option<usize>);

pub struct Runner<'a> {
    pub program: &'a AnnotatedProgram,
    pub limits: RunLimits,
    pub threads: usize,
    pub clock: &'a Clock,
    pub counters: &'a Counters,
}

#[derive(Default)]
pub struct Runs {
    known: HashMap<Arc<Specification>, (ScenarioKey, Arc<Execution>)>,
    keys_given: u64,
}

impl Runs {
    pub fn relayout(&mut self, relayout: &Relayout) {
        for (_, run) in self.known.values_mut() {
            Arc::make_mut(run).move_spans(|span| relayout.span(span));
        }
    }

    /// One for each test, in order. A test that ran out of time has a `Stopped` run.
    pub fn run_tests(&mut self, runner: &Runner, tests: &[PlannedTest]) -> Vec<TestRun> {
        let mut calls = 0..;
        let call_of = |test: &PlannedTest| test.scenario.call.as_ref().and_then(|_| calls.next());
        let calls: Vec<Option<usize>> = tests.iter().map(call_of).collect();
        let mut runs: Vec<_> = tests
            .iter()
            .map(|test| self.known.get(&test.scenario).cloned())
            .collect();
        let new: Vec<usize> = (0..tests.len())
            .filter(|&index| runs[index].is_none())
            .collect();
        let jobs: Vec<_> = new
            .iter()
            .map(|&index| (&tests[index].scenario, calls[index]))
            .collect();
        for (index, run) in new.into_iter().zip(runner.run_all(&jobs)) {
            self.keys_given += 1;
            runs[index] = Some((ScenarioKey(self.keys_given), Arc::new(run)));
        }
        let tests = tests.iter().zip(calls).zip(runs.into_iter().flatten()).map(
            |((test, call), (key, run))| TestRun {
                name: test.name.clone(),
                passes: run.passes(&test.scenario),
                scenario: Arc::new(test.scenario.clone()),
                key,
                call,
                run,
            },
        );
        let tests: Vec<TestRun> = tests.collect();
        let finished = tests
            .iter()
            .filter(|test| test.run.ending != Termination::Stopped);
        self.known = finished
            .map(|test| (test.scenario.clone(), (test.key, test.run.clone())))
            .collect();
        tests
    }
}

impl Runner<'_> {
    fn run_all(&self, jobs: &[Job]) -> Vec<Execution> {
        self.counters.tests_run.add(jobs.len());
        let batch = Batch {
            runner: self,
            executable: Executable::checked(self.program),
            survival: Survival::new(
                survived_endings(self.program),
                budget::AFTER_A_CRASH.steps(),
            ),
            jobs,
        };
        // Two runs with all that they may use fit in the budget; more have to share it.
        let shared = RunLimits {
            memory_bytes: self.limits.memory_bytes / self.threads.div_ceil(2).max(1) as u64,
            runs_on: false,
            ..self.limits
        };
        let first = RunLimits {
            steps: budget::FIRST_RUN.steps().min(self.limits.steps),
            ..shared
        };
        let threads = self.threads.min(jobs.len().div_ceil(TESTS_PER_THREAD));
        let mut runs = parallel::map(threads, jobs, |&job| {
            batch.run(job, first, self.clock, None)
        });
        batch.run_in_turns(&mut runs, first, shared);
        batch.run_to_the_end(&mut runs, shared);
        runs
    }
}

/// The tests that are run together. One that needs more than it was given starts again.
struct Batch<'a> {
    runner: &'a Runner<'a>,
    executable: Executable<'a>,
    survival: Survival,
    jobs: &'a [Job<'a>],
}

impl Batch<'_> {
    /// Once `turn` is up, the run does not go on past its limit on steps.
    fn run(
        &self,
        (scenario, call): Job,
        limits: RunLimits,
        clock: &Clock,
        turn: Option<&Clock>,
    ) -> Execution {
        let (stop, gives_way) = (|| clock.is_up(), || turn.is_some_and(Clock::is_up));
        let mut options = RunOptions::from(&Setup {
            record_prints: scenario.stdout.is_some(),
            ..limits.setup(limits.steps, &stop)
        });
        options.runs_on = limits.runs_on;
        options.gives_way = Some(&gives_way);
        options.survival = Some(self.survival);
        let entry = entry(self.runner.program, call);
        let entry = entry.expect("the loader checks that each test has an entry");
        thinned(self.executable.execute(entry, scenario, options))
    }

    /// The runs that may end otherwise with the limits `after`, and whether one of the others fails.
    fn unfinished(
        &self,
        runs: &[Execution],
        before: RunLimits,
        after: RunLimits,
    ) -> (Vec<usize>, bool) {
        let needs_more = |&index: &usize| needs_more(&runs[index], before, after);
        let (again, done): (Vec<usize>, Vec<usize>) = (0..runs.len()).partition(needs_more);
        let fails = |&index: &usize| !runs[index].passes(self.jobs[index].0);
        let any_fails = !again.is_empty() && done.iter().any(fails);
        (again, any_fails)
    }

    /// Each test gets the full limit on steps, and runs on from there for its part of the time.
    fn run_in_turns(&self, runs: &mut [Execution], before: RunLimits, mut limits: RunLimits) {
        let Runner { clock, threads, .. } = *self.runner;
        let (again, any_fails) = self.unfinished(runs, before, limits);
        limits.runs_on = self.runner.limits.runs_on;
        let overtime = clock.share_of_rest(if any_fails { LONG_RUNS_SHARE } else { 1.0 });
        let clock = clock.share_of_rest(if any_fails { SLOW_RUNS_SHARE } else { 1.0 });
        let queue = Vec::from_iter(again.iter().copied().zip((1..=again.len()).rev()));
        let longer = parallel::map(threads, &queue, |&(index, waiting)| {
            let turn = overtime.share_of_rest(1.0 / waiting.div_ceil(threads.max(1)) as f64);
            self.run(self.jobs[index], limits, &clock, Some(&turn))
        });
        (again.into_iter().zip(longer)).for_each(|(index, run)| runs[index] = run);
    }

    fn run_to_the_end(&self, runs: &mut [Execution], before: RunLimits) {
        let Runner {
            clock,
            threads,
            limits,
            ..
        } = *self.runner;
        let (again, any_fails) = self.unfinished(runs, before, limits);
        let clock = clock.share_of_rest(if any_fails && limits.runs_on {
            LONG_RUNS_SHARE
        } else {
            1.0
        });
        let run = |&index: &usize| self.run(self.jobs[index], limits, &clock, None);
        for (&index, run) in again.iter().zip(parallel::map(threads.min(2), &again, run)) {
            match run.ending {
                // The longer run tells more about where the time goes.
                Termination::Stopped if run.steps < runs[index].steps => {
                    runs[index].ending = run.ending
                }
                _ => runs[index] = run,
            }
        }
    }
}

/// Whether a run that was made with the limits `before` may end otherwise with those `after`.
fn needs_more(run: &Execution, before: RunLimits, after: RunLimits) -> bool {
    match run.ending {
        Termination::Endless { proved: false } => {
            let may_run_on = after.runs_on && run.cases.failures().next().is_none();
            before.steps < after.steps || may_run_on && !before.runs_on
        }
        Termination::Crashed(Crash::OutOfMemory { .. }) => before.memory_bytes < after.memory_bytes,
        _ => false,
    }
}

/// The record of a print is many times its text, so a long run keeps only the first arrival at each
/// gap, and the first prints.
pub fn thinned(mut run: Execution) -> Execution {
    if run.steps <= budget::LONG_TEST.steps() || run.prints.len() <= MAX_KEPT_PRINTS {
        return run;
    }
    let (mut reached, mut repeated) = (BTreeSet::new(), BTreeSet::from_iter(run.gaps_cut));
    run.prints.retain(|print| {
        let is_repeat = print.is_gap && !reached.insert(print.site);
        repeated.extend(is_repeat.then_some(print.site));
        !is_repeat
    });
    run.gaps_cut = Vec::from_iter(repeated);
    run.prints_cut |= run.prints.len() > MAX_KEPT_PRINTS;
    run.prints.truncate(MAX_KEPT_PRINTS);
    run.prints.shrink_to_fit();
    run
}
