//! Asks the solver about a window of a run that is too long to encode whole.
//!
//! The window holds a component's last few executions before the first failure, and ends with the
//! failing case, or with the run. All before it is concrete. What the solver finds is replayed, and
//! the next failure, if there is one, gets a window of its own. Finding nothing proves nothing.

use faultline_interp::{Execution, Observation, Observe};
use faultline_ir::{ComponentId, Deviation};
use faultline_logic::{Bool, Effort, MaxSat, Optimum};
use faultline_testing::finding::{Finding, GlobalChanges, Witness};
use faultline_testing::test_run::TestId;

use super::replay::{Replayer, Trial};
use crate::Problem;
use crate::formula::Formula;
use crate::unwind::Depth;

/// How many arrivals at the component's markers a window holds.
const ARRIVALS: usize = 48;
const MAX_WINDOWS_PER_TEST: usize = 8;

impl Problem<'_> {
    /// The diagnosis of this one component, if windows give a witness for each failing test.
    pub(crate) fn prove_by_windows(
        &self,
        component: ComponentId,
        effort: &mut Effort,
    ) -> Option<Finding> {
        let (replayer, global) = (Replayer::new(self, &[component]), GlobalChanges::default());
        effort.spend(self.translation_effort);
        let witness =
            |&test: &TestId| witness(&replayer.trial(&global, test), component, test, effort);
        Some(Finding {
            witnesses: self
                .tested
                .failing
                .iter()
                .map(witness)
                .collect::<Option<_>>()?,
            components: vec![component],
            cost: self.cost(&[component]),
            global: GlobalChanges::default(),
            minimal: true,
        })
    }
}

fn witness(
    trial: &Trial,
    component: ComponentId,
    test: TestId,
    effort: &mut Effort,
) -> Option<Witness> {
    let mut deviations = Vec::new();
    for _ in 0..MAX_WINDOWS_PER_TEST {
        let run = trial.run_until(&deviations, Observe::Values, Some(u64::MAX), effort)?;
        if let Some(prints) = trial.passes(&run, effort) {
            return Some(Witness {
                test,
                deviations,
                prints,
            });
        }
        let before = &run.observations[..window_start(trial, &run, &deviations, effort)?];
        let further = solve(
            trial.replayer.problem,
            component,
            test,
            before,
            &deviations,
            effort,
        )?;
        deviations.extend(further);
    }
    None
}

/// How many arrivals lie before the window: all those before the failing case, and before the last
/// known deviation. `None` if that leaves it empty.
fn window_start(
    trial: &Trial,
    run: &Execution,
    known: &[Deviation],
    effort: &mut Effort,
) -> Option<usize> {
    let case_start = run
        .cases
        .runs
        .last()
        .filter(|case| !case.ended)
        .map(|case| case.steps.start);
    let before_case = match case_start {
        Some(steps) => trial
            .run_until(known, Observe::Values, Some(steps), effort)?
            .observations
            .len(),
        None => 0,
    };
    let deviates = |seen: &Observation| {
        known
            .iter()
            .any(|it| (it.point, it.execution) == (seen.point, Some(seen.execution)))
    };
    let settled = run
        .observations
        .iter()
        .rposition(deviates)
        .map_or(0, |last| last + 1);
    let start = run
        .observations
        .len()
        .saturating_sub(ARRIVALS)
        .max(before_case)
        .max(settled);
    (start < run.observations.len()).then_some(start)
}

/// The fewest deviations within the window with which its goal is reached.
fn solve(
    problem: &Problem,
    component: ComponentId,
    test: TestId,
    before: &[Observation],
    known: &[Deviation],
    effort: &mut Effort,
) -> Option<Vec<Deviation>> {
    let whole = Formula::certain(
        problem,
        &[component],
        Some(&GlobalChanges::default()),
        Depth(0),
    );
    let mut formula = whole.after(before.iter().map(|seen| seen.point), known);
    let replica = formula
        .replica(problem, test, effort.remaining() / 2, effort)?
        .clone();
    let mut solver = problem.solver();
    solver.assert(&formula.terms, replica.passes);
    problem.counters.solver_calls.add(1);
    let softs: Vec<(Bool, u64)> = replica.chances().map(|chance| (!chance, 1)).collect();
    let Optimum::Found { mut model, .. } =
        MaxSat::new(solver, softs).optimum(&formula.terms, None, effort)
    else {
        return None;
    };
    let mut deviations = replica.deviations(&formula.terms, &mut model);
    for deviation in &mut deviations {
        let earlier = before
            .iter()
            .filter(|seen| seen.point == deviation.point)
            .count();
        deviation.execution = deviation.execution.map(|it| it + earlier as u32);
    }
    (!deviations.is_empty()).then_some(deviations)
}
