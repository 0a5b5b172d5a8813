//! Runs the tests, and keeps their runs for as long as the program stays the same.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use faultline_interp::{Crash, Executable, Execution, RunOptions, Setup, Termination};
use faultline_ir::AnnotatedProgram;
use faultline_suite::{PlannedTest, Specification};

use crate::budget;
use crate::clock::Clock;
use crate::counters::Counters;
use crate::layout::Relayout;
use crate::limits::RunLimits;
use crate::parallel;
use crate::test_run::{ScenarioKey, TestRun, entry};

/// Fewer short tests than this are not worth a second thread.
const TESTS_PER_THREAD: usize = 64;
/// The share of the time that tests past the limit on steps get, if others fail and need the rest.
const LONG_RUNS_SHARE: f64 = 0.5;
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
        let executable = Executable::checked(self.program);
        let run = |(scenario, call): Job, limits: RunLimits, clock: &Clock| {
            let stop = || clock.is_up();
            let mut options = RunOptions::from(&Setup {
                record_prints: true,
                ..limits.setup(limits.steps, &stop)
            });
            options.runs_on = limits.runs_on;
            let entry =
                entry(self.program, call).expect("the loader checks that each test has an entry");
            thinned(executable.execute(entry, scenario, options))
        };
        // Two runs with all that they may use fit in the budget; more have to share it.
        let shared = RunLimits {
            memory_bytes: self.limits.memory_bytes / self.threads.div_ceil(2).max(1) as u64,
            runs_on: false,
            ..self.limits
        };
        let mut before = RunLimits {
            steps: budget::FIRST_RUN.steps().min(self.limits.steps),
            ..shared
        };
        let threads = self.threads.min(jobs.len().div_ceil(TESTS_PER_THREAD));
        let mut runs = parallel::map(threads, jobs, |&job| run(job, before, self.clock));
        for (mut limits, threads) in [(shared, self.threads), (self.limits, self.threads.min(2))] {
            let needs_more = |&index: &usize| needs_more(&runs[index], before, limits);
            let (again, done): (Vec<usize>, Vec<usize>) = (0..runs.len()).partition(needs_more);
            let fails = |&index: &usize| !runs[index].passes(jobs[index].0);
            let any_fails = !again.is_empty() && done.iter().any(fails);
            // Where a long test keeps nothing waiting, it need not start once more to run on.
            limits.runs_on |= self.limits.runs_on && !any_fails && again.len() <= threads;
            let clock = match limits.runs_on && any_fails {
                true => self.clock.share_of_rest(LONG_RUNS_SHARE),
                false => self.clock.clone(),
            };
            let longer = parallel::map(threads, &again, |&index| run(jobs[index], limits, &clock));
            again
                .into_iter()
                .zip(longer)
                .for_each(|(index, run)| runs[index] = run);
            before = limits;
        }
        runs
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
