//! The formula of one failing test on its own, which the three older methods start from.

use faultline_ir::ComponentId;
use faultline_logic::{Bool, Effort, MaxSat, Optimum, Outcome, Solver};
use faultline_testing::test_run::TestId;

use crate::Problem;
use crate::formula::Formula;
use crate::unwind::Depth;

/// These methods have no effort limit: only the time limit ends them.
pub(super) fn unlimited() -> Effort {
    Effort::new(u64::MAX)
}

pub(super) struct SingleTest<'a> {
    problem: &'a Problem<'a>,
    formula: Formula,
    solver: Solver,
}

/// The solver gave up.
pub(super) struct Undecided;

impl<'a> SingleTest<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, test: TestId) -> Option<Self> {
        let mut formula = Formula::open(problem, &problem.components(), Depth(0));
        let passes = formula
            .replica(problem, test, u64::MAX, &mut unlimited())
            .filter(|replica| replica.exact)?
            .passes;
        let mut solver = problem.solver();
        solver.assert(&formula.terms, passes);
        Some(Self {
            problem,
            formula,
            solver,
        })
    }

    /// All minimal sets of components that let this test pass, cheapest first.
    pub(super) fn correction_sets(self) -> Option<Vec<Vec<ComponentId>>> {
        let Self {
            problem,
            formula,
            solver,
        } = self;
        let (mut maxsat, mut sets) = (MaxSat::new(solver, formula.softs(problem)), Vec::new());
        loop {
            problem.counters.solver_calls.add(1);
            let set = match maxsat.optimum(&formula.terms, None, &mut unlimited()) {
                Optimum::Found { mut model, .. } => formula.blamed(&mut model),
                Optimum::None => return Some(sets),
                Optimum::Unknown => return None,
            };
            problem.counters.diagnoses_enumerated.add(1);
            maxsat.assert_clause(&formula.terms, &formula.not_all(&set));
            sets.push(set);
        }
    }

    /// If the test cannot pass with only `blamed` unhealthy: a minimal set that cannot all be healthy.
    pub(super) fn conflict(
        &mut self,
        blamed: &[ComponentId],
    ) -> Result<Option<Vec<ComponentId>>, Undecided> {
        let mut healthy = self.formula.components().to_vec();
        healthy.retain(|id| !blamed.contains(id));
        let Some(mut open) = self.core(&healthy)? else {
            return Ok(None);
        };
        let mut needed = Vec::new();
        while let Some(last) = open.pop() {
            match self.core(&[&needed[..], &open].concat())? {
                Some(core) => open.retain(|id| core.contains(id)),
                None => needed.push(last),
            }
        }
        Ok(Some(needed))
    }

    fn core(&mut self, healthy: &[ComponentId]) -> Result<Option<Vec<ComponentId>>, Undecided> {
        let assumption = |id: ComponentId| -> Bool { !self.formula.unhealthy(id) };
        let assumptions: Vec<Bool> = healthy.iter().map(|&id| assumption(id)).collect();
        self.problem.counters.solver_calls.add(1);
        match self
            .solver
            .solve(&self.formula.terms, &assumptions, &mut unlimited())
        {
            Outcome::Sat(_) => Ok(None),
            Outcome::Unsat(core) => Ok(Some(
                healthy
                    .iter()
                    .copied()
                    .filter(|&id| core.contains(&assumption(id)))
                    .collect(),
            )),
            Outcome::Unknown => Err(Undecided),
        }
    }
}

/// The minimal correction sets of each failing test.
pub(super) fn correction_sets(problem: &Problem) -> Option<Vec<Vec<Vec<ComponentId>>>> {
    problem
        .tested
        .failing
        .iter()
        .map(|&test| SingleTest::new(problem, test)?.correction_sets())
        .collect()
}
