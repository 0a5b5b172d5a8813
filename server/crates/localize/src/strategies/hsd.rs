//! Hitting-set dualization, as the CFaults paper describes it.
//!
//! The cheapest set that hits all known conflicts is tried on each test in turn. A test that
//! refutes it gives one more minimal conflict; a set that no test refutes is a diagnosis.

use faultline_logic::{MaxSat, Optimum};

use super::single_test::{SingleTest, Undecided, unlimited};
use crate::formula::Formula;
use crate::unwind::Depth;
use crate::{Found, Goal, Problem, Verdict};

pub(crate) fn search(problem: &Problem, goal: &Goal) -> Found {
    let mut found = Found::default();
    found.complete = enumerate(problem, goal, &mut found).is_ok();
    found
}

fn enumerate(problem: &Problem, goal: &Goal, found: &mut Found) -> Result<(), Undecided> {
    let tests = problem
        .tested
        .failing
        .iter()
        .map(|&test| SingleTest::new(problem, test));
    let mut tests: Vec<SingleTest> = tests.collect::<Option<_>>().ok_or(Undecided)?;
    let health = Formula::open(problem, &problem.components(), Depth(0));
    let mut hitting = MaxSat::new(problem.solver(), health.softs(problem));
    while found.findings.len() < goal.max_diagnoses {
        let below = found.least_cost().map(|least| least + 1);
        let candidate = match hitting.optimum(&health.terms, below, &mut unlimited()) {
            Optimum::Found { mut model, .. } => health.blamed(&mut model),
            Optimum::None => break,
            Optimum::Unknown => return Err(Undecided),
        };
        let conflict = tests
            .iter_mut()
            .find_map(|test| test.conflict(&candidate).transpose())
            .transpose()?;
        let clause = match conflict {
            Some(conflict) => health.one_of(|id| conflict.contains(&id)),
            // Tests on their own do not see that a global change must be the same in all of them.
            None => match problem.check(&candidate, goal.thorough()).0 {
                Verdict::Proved(finding) => {
                    problem.counters.diagnoses_enumerated.add(1);
                    found.add(finding);
                    health.not_all(&candidate)
                }
                Verdict::Refuted { .. } => health.one_of(|id| !candidate.contains(&id)),
                Verdict::Unknown => return Err(Undecided),
            },
        };
        hitting.assert_clause(&health.terms, &clause);
    }
    Ok(())
}
