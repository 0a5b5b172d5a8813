//! Tries a *wave* of changes: as many as one or two compiles can hold.

use faultline_interp::{Crash, Executable, Termination};
use faultline_testing::test_run::TestId;
use faultline_testing::{budget, parallel};

use crate::change::Change;
use crate::mutant::{Mutant, MutantRunner, Outcome};
use crate::rule::Rule;
use crate::schema::{self, compile_edited};
use crate::work::Work;

/// The fewest changes in a wave, unless each needs a long run.
const WAVE: usize = 96;
/// A program of more syntax nodes is compiled once for a wave, and its mutants run side by side.
/// A smaller one is compiled twice side by side, for half of the wave each.
const LARGE_PROGRAM: usize = 2_500;
/// The runs of a schema may take this many times the work of its compile.
const RUNS_PER_COMPILE: u64 = 3;

/// A change with its hole filled, and what it does to the tests.
pub(crate) type Tried = (Change, Outcome);

impl MutantRunner<'_> {
    fn is_large(&self) -> bool {
        self.size > LARGE_PROGRAM
    }

    /// The work on runs after which a schema's remaining mutants are left untried.
    fn work_on_runs(&self) -> u64 {
        let compile = budget::PER_COMPILED_TOKEN.steps() * self.size as u64;
        budget::RUNS_OF_A_SCHEMA
            .steps()
            .max(RUNS_PER_COMPILE * compile)
            + 4 * self.order.long_probe.unwrap_or(0)
    }

    /// How many changes to try at once. The compiles must not take most of the work.
    pub(crate) fn wave_size(&self) -> usize {
        let affordable = |work: u64| (work / self.order.usual_run.max(1)) as usize;
        match self.order.long_probe {
            _ if self.is_large() => affordable(self.work_on_runs() / 2).clamp(4, self.size / 5),
            Some(_) => affordable(budget::LONG_WAVE.steps()).clamp(4, WAVE),
            None => WAVE.max(self.size / 5),
        }
    }

    /// The changes that get some test further, the cheapest first. It stops once it has done about
    /// `left` work.
    pub(crate) fn try_wave(&self, wave: &[Change], left: u64, work: &mut Work) -> Vec<Tried> {
        let (together, alone): (Vec<_>, Vec<_>) =
            wave.iter().partition(|it| it.part.variants.is_some());
        let (mut useful, mut jobs, start) = (Vec::new(), Vec::new(), work.0);
        if self.is_large() && !together.is_empty() {
            useful = self.try_schema(&together, self.request.threads, work.0, work);
        } else {
            let fewest = if self.order.long_probe.is_some() {
                1
            } else {
                16
            };
            jobs.extend(together.chunks(together.len().div_ceil(2).max(fewest)));
        }
        jobs.extend(alone.chunks(1));
        if self.order.long_probe.is_some() {
            // The budget may end after a few runs, so the order of the wave counts.
            jobs.sort_by_key(|job| job[0].price);
        }
        let mut left = left.saturating_sub(work.0 - start);
        if self.is_large() {
            left = left.min(self.work_on_runs());
        }
        let done = parallel::map_within(self.request.threads, &jobs, left, |job| {
            let mut work = Work::default();
            let useful = match **job {
                [change] if change.part.variants.is_none() => self.try_alone(change, &mut work),
                _ => self.try_schema(job, 1, 0, &mut work),
            };
            ((useful, work), work.0)
        });
        for (tried, spent) in done {
            useful.extend(tried);
            work.0 += spent.0;
        }
        useful.sort_by_key(|(change, _)| change.price);
        useful
    }

    /// `start` is the work that was done before these changes.
    fn try_schema(
        &self,
        changes: &[&Change],
        threads: usize,
        start: u64,
        work: &mut Work,
    ) -> Vec<Tried> {
        let stop = self.request.stop;
        if work.0 - start > 2 * self.work_on_runs() || stop() {
            return Vec::new();
        }
        let Some(schema) = schema::build(self.tested, changes, stop, work) else {
            // One of them spoils the compile, and the error does not tell which.
            let halves = changes
                .chunks(changes.len().div_ceil(2))
                .filter(|_| changes.len() > 1);
            return halves
                .flat_map(|half| self.try_schema(half, threads, start, work))
                .collect();
        };
        let (program, executable) = (&schema.program, &Executable::plain(&schema.program));
        let focus = self.order.focus.as_ref();
        let narrowed = focus.map(|it| it.narrowed(program));
        let narrowed = narrowed.as_ref().map(|it| (it, Executable::plain(it)));
        let compiled = changes.iter().zip(&schema.switches);
        let compiled: Vec<_> = compiled
            .filter_map(|(change, it)| Some((*change, it.as_ref()?)))
            .collect();
        let done = parallel::map_within(
            threads,
            &compiled,
            self.work_on_runs(),
            |&(change, switches)| {
                let mut work = Work::default();
                let outcomes = values(change).iter().filter_map(|&value| {
                    let hole = schema.hole.iter().map(|&id| (id, value as u32));
                    let globals: &Vec<_> = &switches.iter().copied().chain(hole).collect();
                    if let (Some(focus), Some((narrowed, executable))) = (focus, &narrowed)
                        && !focus.is_mended(
                            self.tested,
                            (narrowed, executable),
                            globals,
                            stop,
                            &mut work,
                        )
                    {
                        return None;
                    }
                    let mut mutant = Mutant::new(program, executable, globals);
                    if change.rules == [Rule::LongerLoop] {
                        mutant.least_steps = budget::A_LONGER_LOOP.steps();
                    }
                    Some((value, self.judge(&mutant, &mut work)?))
                });
                let tried = best(change, outcomes);
                ((tried, work), work.0)
            },
        );
        work.0 += done.iter().map(|(_, spent)| spent.0).sum::<u64>();
        done.into_iter().filter_map(|(tried, _)| tried).collect()
    }

    fn try_alone(&self, change: &Change, work: &mut Work) -> Vec<Tried> {
        let overran = |&id: &TestId| matches!(&self.tested.tests[id].run.ending, Termination::Crashed(crash) if Crash::is_out_of_bounds(crash));
        let least_steps = match self.tested.failing.iter().any(overran) {
            true => budget::PAST_AN_OVERRUN.steps(),
            false => 0,
        };
        let outcomes = values(change).iter().take(4).filter_map(|&value| {
            let edits = change.filled(value).part.edits;
            let program =
                &compile_edited(self.tested, &edits, false, self.request.stop, work).program?;
            let executable = &Executable::plain(program);
            let mutant = Mutant {
                least_steps,
                ..Mutant::new(program, executable, &[])
            };
            Some((value, self.judge(&mutant, work)?))
        });
        best(change, outcomes).into_iter().collect()
    }
}

fn values(change: &Change) -> &[i32] {
    if change.values.is_empty() {
        &[0]
    } else {
        &change.values
    }
}

/// Fills the change's hole with the first value that passes, or else with the one that does most good.
fn best(
    change: &Change,
    outcomes: impl Iterator<Item = (i32, Outcome)>,
) -> Option<(Change, Outcome)> {
    let merit = |outcome: &Outcome| outcome.gain + outcome.mended - 2.0 * outcome.broken;
    let mut best: Option<(i32, Outcome)> = None;
    for (value, outcome) in outcomes {
        if outcome.passes() || best.is_none_or(|(_, best)| merit(&outcome) > merit(&best)) {
            best = Some((value, outcome));
        }
        if outcome.passes() {
            break;
        }
    }
    best.map(|(value, outcome)| (change.filled(value), outcome))
}
