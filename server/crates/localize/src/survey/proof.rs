//! Proves that one component is a diagnosis, by deviating from checkpoints.
//!
//! Each failing test is run case by case. Where a case fails, the run goes back to the start of that
//! case, and tries the component's probes until one makes it pass. What the component did along the
//! way is the witness, which counts only once the whole test has been replayed with it.

use faultline_interp::watch::{Arrival, Pause, Probe, Watchable, When};
use faultline_interp::{Observe, RunOptions};
use faultline_ir::{ComponentId, Deviation, PointId, Table};
use faultline_logic::Effort;
use faultline_testing::budget::{self, STEPS_PER_EFFORT};
use faultline_testing::finding::{Finding, GlobalChanges, Witness};
use faultline_testing::test_run::{TestId, TestRun};
use rustc_hash::{FxHashMap, FxHashSet};

use super::experiments::once;
use super::probes::{Site, marker_sites};
use super::target::{Checkpoint, End, cost};
use super::{Survey, run_options};
use crate::Problem;
use crate::checker::{Miss, Replayer};

/// In a case that no known probe mends, so many arrivals are each changed alone, from the last back.
const ARRIVALS_TRIED: usize = 12;

pub(crate) struct Prover<'a> {
    problem: &'a Problem<'a>,
    survey: &'a Survey,
    watchable: Watchable<'a>,
    sites: Table<PointId, Option<Site>>,
}

/// The search for one component's witnesses.
struct Proof<'a> {
    prover: &'a Prover<'a>,
    component: ComponentId,
    effort: Effort,
}

/// How one stretch of a run went: up to the next case or the end.
struct Stretch<'a> {
    after: Checkpoint<'a>,
    arrivals: Vec<Arrival>,
    /// Absent if it failed. Otherwise, whether the whole run is over.
    is_last: Option<bool>,
    miss: Miss,
}

impl<'a> Prover<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>, survey: &'a Survey) -> Self {
        Self {
            problem,
            survey,
            watchable: Watchable::new(&problem.tested.program),
            sites: marker_sites(&problem.tested.program),
        }
    }

    /// The diagnosis, if one is found within `effort`, and the effort that was spent.
    pub(crate) fn prove(&self, component: ComponentId, effort: u64) -> (Option<Finding>, u64) {
        let tested = self.problem.tested;
        let mut proof = Proof {
            prover: self,
            component,
            effort: Effort::new(effort),
        };
        let (replayer, stop) = (Replayer::new(self.problem, &[component]), || {
            self.problem.clock.is_up()
        });
        let options = run_options(tested, &stop);
        let witnesses =
            (tested.failing.iter()).map(|&test| proof.witness(test, &options, &replayer));
        let finding = witnesses.collect::<Option<_>>().map(|witnesses| Finding {
            components: vec![component],
            cost: self.problem.cost(&[component]),
            global: GlobalChanges::default(),
            witnesses,
            minimal: true,
        });
        (
            finding,
            proof.effort.spent() + self.problem.translation_effort,
        )
    }
}

impl<'a> Proof<'a> {
    fn witness(
        &mut self,
        id: TestId,
        options: &RunOptions,
        replayer: &Replayer,
    ) -> Option<Witness> {
        let (prover, global) = (self.prover, GlobalChanges::default());
        let test = &prover.problem.tested.tests[id];
        let entry = test.entry(&prover.problem.tested.program)?;
        let mut now = Checkpoint::at_start(prover.watchable.start(entry, &test.scenario, options));
        let (mut counts, mut deviations) = (FxHashMap::<PointId, u32>::default(), Vec::new());
        loop {
            let (stretch, probe) = self.pass(test, &now)?;
            for arrival in &stretch.arrivals {
                let count = counts.entry(arrival.point).or_default();
                let is_skip = prover.problem.tested.program.points[arrival.point]
                    .ty
                    .is_none();
                if probe.is_some() && (!is_skip || arrival.value != 0) {
                    deviations.push(Deviation {
                        point: arrival.point,
                        execution: Some(*count),
                        value: arrival.value,
                    });
                }
                *count += 1;
            }
            now = stretch.after;
            if stretch.is_last == Some(true) {
                break;
            }
        }
        let trial = replayer.trial(&global, id).allowing(now.run.steps());
        let run = trial.run(&deviations, Observe::Values, &mut self.effort)?;
        let prints = trial.passes(&run, &mut self.effort)?;
        // Most arrivals kept their own value.
        let kept: FxHashSet<_> = (run.observations.iter())
            .map(|seen| (seen.point, Some(seen.execution), seen.actual))
            .collect();
        deviations.retain(|it| !kept.contains(&(it.point, it.execution, it.value)));
        if deviations.len() as u64 * run.steps <= budget::REDUCING_A_WITNESS.steps() {
            deviations = trial.reduced(deviations, &mut self.effort);
        }
        Some(Witness {
            test: id,
            deviations,
            prints,
        })
    }

    /// Gets through the next stretch, with the first probe that makes it pass, or with none.
    fn pass<'r>(
        &mut self,
        test: &TestRun,
        from: &Checkpoint<'r>,
    ) -> Option<(Stretch<'r>, Option<Probe>)> {
        let known_steps = test.useful_steps().unwrap_or(0);
        let rest = budget::TRIAL_GROWTH * known_steps + budget::RUNAWAY_RUN.steps();
        let plain = self.stretch(test, from, None, rest + test.steps_still_to_come())?;
        if plain.is_last.is_some() {
            return Some((plain, None));
        }
        let prover = self.prover;
        let steady = prover.survey.evidence[self.component].helpful.iter();
        let steady = steady.filter(|probe| !probe.action.adds_code());
        let single = plain
            .arrivals
            .iter()
            .rev()
            .take(ARRIVALS_TRIED)
            .chain(plain.arrivals.first());
        let single = single.flat_map(|arrival| {
            let marker = prover.sites[arrival.point].map(|site| (arrival.point, site));
            marker.into_iter().flat_map(|marker| {
                once(
                    prover.problem.tested,
                    marker,
                    arrival.value,
                    arrival.steps,
                    plain.miss,
                )
            })
        });
        let probes: Vec<Probe> = steady.cloned().chain(single).collect();
        let failed_after = plain.after.run.steps().saturating_sub(from.run.steps());
        for probe in probes {
            let room = budget::TRIAL_GROWTH * failed_after + budget::PROBE_PAST_THE_ERROR.steps();
            let room = if matches!(probe.when, When::Once(_)) {
                room
            } else {
                room.max(rest)
            };
            let stretch = self.stretch(test, from, Some(probe.clone()), room)?;
            if stretch.is_last.is_some() {
                return Some((stretch, Some(probe)));
            }
        }
        None
    }

    /// `None` once the effort is used up.
    fn stretch<'r>(
        &mut self,
        test: &TestRun,
        from: &Checkpoint<'r>,
        probe: Option<Probe>,
        steps: u64,
    ) -> Option<Stretch<'r>> {
        let watchable = &self.prover.watchable;
        let (mut after, mut watch) = (from.clone(), watchable.watch());
        watchable.follow(&mut watch, self.component);
        watchable.arm(&mut watch, probe);
        let start = after.run.steps();
        let limit = start + steps.min(self.effort.remaining() * STEPS_PER_EFFORT);
        let (is_last, miss) = loop {
            match after.run.resume(&mut watch, limit) {
                Pause::CaseBegins => break (Some(false), None),
                Pause::CheckFails(check) => {
                    break (None, Some(after.failed_check(test, &check).miss));
                }
                Pause::Ended(ending) => match after.ended(test, false, ending) {
                    End::Fails(failure) => break (None, Some(failure.miss)),
                    _ => break (Some(true), None),
                },
                Pause::Steps => break (None, None),
                _ => {}
            }
        };
        self.effort
            .spend(cost(&after.run, start, &watch) / STEPS_PER_EFFORT);
        let is_over = self.effort.exhausted() || self.prover.problem.clock.is_up();
        (!is_over || is_last == Some(true)).then(|| Stretch {
            after,
            arrivals: watch.arrivals,
            is_last,
            miss: miss.unwrap_or_default(),
        })
    }
}
