//! Tries to make one test pass, by the cheapest means first.

use faultline_encode::Replica;
use faultline_ir::{ComponentId, Deviation};
use faultline_logic::{Bool, Effort, MaxSat, Model, Optimum, Outcome, Solver, Terms};
use faultline_testing::finding::GlobalChanges;
use faultline_testing::test_run::TestId;

use super::replay::Trial;
use super::{Allowance, Answer};
use crate::Problem;
use crate::formula::Formula;

/// How many concrete runs are tried before the solver is.
const FIRST_GUESSES: usize = 24;

pub(super) struct Attempt<'a> {
    pub problem: &'a Problem<'a>,
    pub free: &'a [ComponentId],
    pub global: &'a GlobalChanges,
    pub test: TestId,
    pub allowance: Allowance,
}

impl Attempt<'_> {
    pub(super) fn answer(&self, mut trial: Trial, effort: &mut Effort) -> Answer {
        if let Some(answer) = trial.guess(FIRST_GUESSES, effort) {
            return answer;
        }
        let is_hard = self.allowance.effort > crate::FIRST_PASS.effort;
        if is_hard && let Some(passes) = self.with_share(4, effort, |effort| trial.close_in(effort))
        {
            return passes;
        }
        let whole = || {
            Formula::certain(
                self.problem,
                self.free,
                Some(self.global),
                self.allowance.depth,
            )
        };
        // Skips let input and control drift, and wide values feed dividers: most of a hard formula.
        // A witness rarely needs either, so a hard question is first asked without. Only a yes counts.
        if is_hard
            && let Some(passes @ Answer::Passes(..)) = self.with_share(4, effort, |effort| {
                self.solve(whole().modest(), &mut trial, effort)
            })
        {
            return passes;
        }
        self.with_share(1, effort, |effort| self.solve(whole(), &mut trial, effort))
            .or_else(|| {
                let mut rest = Effort::new(effort.remaining().max(self.allowance.effort / 4));
                let guessed = trial.guess(usize::MAX, &mut rest);
                effort.spend(rest.spent());
                guessed
            })
            .unwrap_or(Answer::Unknown)
    }

    fn with_share<T>(
        &self,
        one_in: u64,
        effort: &mut Effort,
        work: impl FnOnce(&mut Effort) -> T,
    ) -> T {
        let mut share = Effort::new(self.allowance.effort / one_in);
        let result = work(&mut share);
        effort.spend(share.spent());
        result
    }

    fn solve(
        &self,
        mut formula: Formula,
        trial: &mut Trial,
        effort: &mut Effort,
    ) -> Option<Answer> {
        let problem = self.problem;
        // Solving costs more than encoding, so a replica that takes most of the effort is no use.
        let replica = formula
            .replica(problem, self.test, effort.remaining() / 2, effort)?
            .clone();
        let mut solver = problem.solver();
        solver.assert(&formula.terms, replica.passes);
        replica.chances().for_each(|chance| solver.prefer(!chance));
        problem
            .counters
            .solver_calls
            .add(usize::from(replica.passes.known().is_none()));
        match solver.solve(&formula.terms, &[], effort) {
            Outcome::Sat(model) => {
                let deviations =
                    few_deviations(&formula.terms, &replica, solver, model, trial, effort);
                let deviations = trial.plainer(deviations, effort);
                Some(trial.confirmed(deviations, effort))
            }
            Outcome::Unsat(_) if replica.exact => Some(Answer::Impossible { cut: replica.cut }),
            _ => None,
        }
    }
}

/// Reduces the model's deviations by replay and, if several are left, asks briefly for the fewest.
fn few_deviations(
    terms: &Terms,
    replica: &Replica,
    solver: Solver,
    mut model: Model,
    trial: &Trial,
    effort: &mut Effort,
) -> Vec<Deviation> {
    let deviations = trial.reduced(replica.deviations(terms, &mut model), effort);
    if deviations.len() <= 2 {
        return deviations;
    }
    let softs: Vec<(Bool, u64)> = replica.chances().map(|chance| (!chance, 1)).collect();
    let mut little = Effort::new(effort.spent() / 3);
    let fewer =
        MaxSat::new(solver, softs).optimum(terms, Some(deviations.len() as u64), &mut little);
    effort.spend(little.spent());
    match fewer {
        Optimum::Found { mut model, .. } => {
            trial.reduced(replica.deviations(terms, &mut model), effort)
        }
        _ => deviations,
    }
}
