//! Tests across the layers, and the helpers that they share.

mod maxsat;
mod operators;
mod random_terms;
mod reference;
mod rewrites;
mod solving;

use crate::{Bool, Effort, IntCmp, Model, Outcome, Solver, Stop, Terms, Word};

fn plenty() -> Effort {
    Effort::new(20_000_000)
}

fn int(value: i64) -> Word {
    Word::constant(32, value as u64)
}

fn equals(terms: &mut Terms, word: Word, value: u64) -> Bool {
    terms.compare(IntCmp::Eq, word, word.with(value))
}

fn solver_for(terms: &Terms, facts: &[Bool]) -> Solver {
    let mut solver = Solver::new(Stop::never());
    for &fact in facts {
        solver.assert(terms, fact);
    }
    solver
}

/// A checked model of the assumptions, or `None` if there is none.
fn decide(solver: &mut Solver, terms: &Terms, assumptions: &[Bool]) -> Option<Model> {
    match solver.solve(terms, assumptions, &mut plenty()) {
        Outcome::Sat(mut model) => {
            assert!(assumptions.iter().all(|&term| model.holds(terms, term)));
            Some(model)
        }
        Outcome::Unsat(_) => None,
        Outcome::Unknown => panic!("the solver gave up"),
    }
}
