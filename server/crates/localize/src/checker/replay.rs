//! Runs a test in the interpreter with given deviations. Only what passes here is ever shown.

use std::cell::Cell;

use faultline_interp::{Executable, Execution, Observe, RunOptions, Setup, Termination};
use faultline_ir::{ComponentId, Deviation, PointId, Scalar};
use faultline_logic::Effort;
use faultline_testing::budget;
use faultline_testing::finding::{GlobalChanges, PrintChange};
use faultline_testing::test_run::{TestId, TestRun};
use rustc_hash::FxHashSet;

use super::Answer;
use super::align::{GaveUp, align};
use crate::Problem;

/// Witnesses with more deviations than this are not reduced one deviation at a time.
const MAX_REDUCED: usize = 64;
const MAX_PLAINER: usize = 2;

/// Replays the runs of one set of components.
pub(crate) struct Replayer<'a> {
    pub(super) problem: &'a Problem<'a>,
    /// The output components that may behave anew at each execution.
    printing: FxHashSet<ComponentId>,
    /// The points at which a run may deviate anew at each execution.
    pub(super) points: FxHashSet<PointId>,
    executable: Executable<'a>,
}

/// One test under fixed global changes.
pub(crate) struct Trial<'r> {
    pub(super) replayer: &'r Replayer<'r>,
    pub(super) test: &'r TestRun,
    global: &'r GlobalChanges,
    constants: Vec<Deviation>,
    steps: u64,
    /// Some run could not be judged, so a failure proves nothing.
    pub(super) gave_up: Cell<bool>,
}

/// What one more run of this test costs.
pub(crate) fn run_effort(test: &TestRun) -> u64 {
    test.useful_steps()
        .map_or(budget::TRIAL_HEADROOM.steps(), |_| test.cost(&test.run))
        / budget::STEPS_PER_EFFORT
}

impl<'a> Replayer<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>, components: &[ComponentId]) -> Self {
        let points_of = |ids: &[ComponentId]| {
            ids.iter()
                .flat_map(|&id| problem.points(id))
                .copied()
                .collect::<Vec<_>>()
        };
        let free = problem.free(components);
        Self {
            problem,
            printing: free
                .iter()
                .copied()
                .filter(|&id| problem.kind(id).is_output())
                .collect(),
            points: points_of(&free).into_iter().collect(),
            executable: Executable::relaxed(&problem.tested.program, &points_of(components)),
        }
    }

    pub(crate) fn trial<'r>(&'r self, global: &'r GlobalChanges, test: TestId) -> Trial<'r> {
        let tested = self.problem.tested;
        let test = &tested.tests[test];
        let steps = test
            .useful_steps()
            .map_or(0, |steps| steps.saturating_mul(budget::TRIAL_GROWTH));
        Trial {
            replayer: self,
            test,
            global,
            constants: global.deviations(&tested.program),
            steps: steps
                .saturating_add(budget::TRIAL_HEADROOM.steps() + test.steps_still_to_come()),
            gave_up: Cell::new(false),
        }
    }
}

impl Trial<'_> {
    /// With room for a run that is known to take this many steps.
    pub(crate) fn allowing(mut self, steps: u64) -> Self {
        self.steps = self.steps.max(2 * steps);
        self
    }

    /// Whether the text may differ from what the interpreter prints.
    pub(super) fn changes_output(&self) -> bool {
        !self.replayer.printing.is_empty() || !self.global.formats.is_empty()
    }

    pub(super) fn changes_constants(&self) -> bool {
        !self.constants.is_empty()
    }

    pub(crate) fn run(
        &self,
        deviations: &[Deviation],
        observe: Observe,
        effort: &mut Effort,
    ) -> Option<Execution> {
        self.run_until(deviations, observe, None, effort)
    }

    /// With `steps`, the run also ends after about so many, or at its first failed check.
    pub(super) fn run_until(
        &self,
        deviations: &[Deviation],
        observe: Observe,
        steps: Option<u64>,
        effort: &mut Effort,
    ) -> Option<Execution> {
        let problem = self.replayer.problem;
        let stop = || problem.clock.is_up();
        let setup = Setup {
            stop_at_mismatch: !self.changes_output(),
            deviations: &[&self.constants, deviations].concat(),
            record_prints: self.changes_output(),
            observe,
            ..problem
                .tested
                .limits
                .setup(self.steps.min(steps.unwrap_or(u64::MAX)), &stop)
        };
        let mut options = RunOptions::from(&setup);
        options.stop_at_failed_check = steps.is_some();
        let run = self.replayer.executable.execute(
            self.test.entry(&problem.tested.program)?,
            &self.test.scenario,
            options,
        );
        effort.spend(
            2 + self.test.cost(&run) / budget::STEPS_PER_EFFORT
                + (run.prints.len() + run.observations.len()) as u64 / 8,
        );
        Some(run).filter(|run| run.ending != Termination::Stopped)
    }

    /// The changes to the output with which this run passes.
    pub(crate) fn passes(&self, run: &Execution, effort: &mut Effort) -> Option<Vec<PrintChange>> {
        let scenario = &self.test.scenario;
        match &scenario.stdout {
            _ if !run.ended_as_expected(scenario) => None,
            Some(expected) if self.changes_output() => {
                let Replayer {
                    problem, printing, ..
                } = self.replayer;
                let aligned = match self.test.expects_a_flood() && !printing.is_empty() {
                    true => Err(GaveUp),
                    false => align(
                        problem,
                        expected,
                        run,
                        printing,
                        &self.global.formats,
                        effort,
                    ),
                };
                self.gave_up.set(self.gave_up.get() || aligned.is_err());
                aligned.ok().flatten()
            }
            _ => run.passes(scenario).then(Vec::new),
        }
    }

    pub(crate) fn replay(
        &self,
        deviations: &[Deviation],
        effort: &mut Effort,
    ) -> Option<Vec<PrintChange>> {
        self.passes(&self.run(deviations, Observe::Nothing, effort)?, effort)
    }

    /// Leaves out each deviation without which the test still passes.
    pub(crate) fn reduced(
        &self,
        mut deviations: Vec<Deviation>,
        effort: &mut Effort,
    ) -> Vec<Deviation> {
        if (2..=MAX_REDUCED).contains(&deviations.len()) {
            for index in (0..deviations.len()).rev() {
                let left_out = deviations.remove(index);
                if self.replay(&deviations, effort).is_none() {
                    deviations.insert(index, left_out);
                }
            }
        }
        deviations
    }

    /// Puts 0 or 1 for the numbers that the solver picked freely, as those make more sense to a reader.
    pub(super) fn plainer(
        &self,
        mut deviations: Vec<Deviation>,
        effort: &mut Effort,
    ) -> Vec<Deviation> {
        let points = &self.replayer.problem.tested.program.points;
        for index in 0..deviations.len().min(MAX_PLAINER) {
            let own = deviations[index].value;
            let is_integer = points[deviations[index].point]
                .ty
                .is_some_and(|ty| !ty.is_float() && ty != Scalar::Pointer);
            let passes_with = |value: u64| {
                deviations[index].value = value;
                self.replay(&deviations, effort).is_some()
            };
            if is_integer && own > 1 && ![1, 0].into_iter().any(passes_with) {
                deviations[index].value = own;
            }
        }
        deviations
    }

    /// The answer for deviations that the solver found.
    pub(super) fn confirmed(&mut self, deviations: Vec<Deviation>, effort: &mut Effort) -> Answer {
        let problem = self.replayer.problem;
        self.steps = problem.tested.limits.steps;
        match self.replay(&deviations, effort) {
            Some(prints) => Answer::Passes(deviations, prints),
            None => {
                debug_assert!(
                    problem.clock.is_up()
                        || self.gave_up.get()
                        || self.test.scenario.checks_error_output(),
                    "{deviations:?} do not make {} pass",
                    self.test.name
                );
                Answer::Unknown
            }
        }
    }
}
