//! Glucose behind an interface that cannot be misused, and that counts its work.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use rustsat::solvers::{
    GetInternalStats, PhaseLit, Propagate, Solve, SolveIncremental, SolverResult,
};
use rustsat::types::{Cl, Lit, TernaryVal, Var};
use rustsat_glucose::Limit;
use rustsat_glucose::core::Glucose;

use super::Interrupted;
use crate::budget::{Effort, Stop};

/// Glucose looks at its limit when it restarts, so a slice costs the search nothing.
const PROPAGATIONS_PER_SLICE: i64 = 10_000;
const PROPAGATIONS_PER_UNIT: usize = 8;
const UNITS_PER_CONFLICT: usize = 4;
const UNITS_PER_CALL: usize = 2;
const MIN_VARIABLES_FOR_A_THREAD: u32 = 20_000;
const POLL_INTERVAL: Duration = Duration::from_millis(5);

pub(crate) enum Answer {
    Sat,
    /// The assumptions that cannot hold together.
    Unsat(Vec<Lit>),
}

#[derive(Default)]
pub(super) struct Sat {
    /// Made when first needed, and dropped once it is broken.
    glucose: Option<Glucose>,
    /// The number of variables in the latest model.
    assigned: u32,
    /// Memory ran out or a search was abandoned. Clauses are lost, so no answer can be trusted.
    is_broken: bool,
}

impl Sat {
    pub fn is_started(&self) -> bool {
        self.glucose.is_some() || self.is_broken
    }

    pub fn add_clause(&mut self, literals: &[Lit]) {
        self.call(|glucose| glucose.add_clause_ref(Cl::new(literals)));
    }

    pub fn prefer(&mut self, literal: Lit) {
        self.call(|glucose| glucose.phase_lit(literal));
    }

    pub fn solve(
        &mut self,
        variables: u32,
        assumptions: &[Lit],
        effort: &mut Effort,
        stop: &Stop,
    ) -> Result<Answer, Interrupted> {
        self.reserve(variables);
        while !effort.exhausted() && !stop.requested() {
            let result = if variables < MIN_VARIABLES_FOR_A_THREAD {
                self.charged(effort, |glucose| slice(glucose, assumptions))
            } else {
                self.charged(effort, |glucose| {
                    abandonable_slice(glucose, assumptions, stop).ok_or(())
                })
            };
            match result? {
                SolverResult::Interrupted => {}
                SolverResult::Sat => {
                    self.assigned = variables;
                    return Ok(Answer::Sat);
                }
                SolverResult::Unsat => {
                    let negated = self.call(Glucose::core).ok_or(Interrupted)?;
                    return Ok(Answer::Unsat(
                        negated.into_iter().map(|literal| !literal).collect(),
                    ));
                }
            }
        }
        Err(Interrupted)
    }

    /// Whether unit propagation alone refutes the assumptions.
    pub fn propagates_to_conflict(
        &mut self,
        variables: u32,
        assumptions: &[Lit],
        effort: &mut Effort,
    ) -> Result<bool, Interrupted> {
        self.reserve(variables);
        let result = self.charged(effort, |glucose| glucose.propagate(assumptions, false));
        result.map(|result| result.conflict)
    }

    /// Whether `literal` is true in the model that was just found.
    pub fn is_true(&self, literal: Lit) -> bool {
        let glucose = self
            .glucose
            .as_ref()
            .filter(|_| literal.vidx32() < self.assigned);
        // `lit_val` ignores the sign of its literal.
        let value = glucose.and_then(|glucose| glucose.lit_val(literal.var().pos_lit()).ok());
        (value == Some(TernaryVal::True)) == literal.is_pos()
    }

    fn reserve(&mut self, variables: u32) {
        self.call(|glucose| glucose.reserve(Var::new(variables.saturating_sub(1))));
    }

    fn charged<T, E>(
        &mut self,
        effort: &mut Effort,
        action: impl FnOnce(&mut Glucose) -> Result<T, E>,
    ) -> Result<T, Interrupted> {
        let result = self.call(|glucose| {
            let before = work(glucose);
            let result = action(glucose);
            effort.spend((work(glucose).saturating_sub(before) + UNITS_PER_CALL) as u64);
            result
        });
        result.ok_or(Interrupted)
    }

    fn call<T, E>(&mut self, action: impl FnOnce(&mut Glucose) -> Result<T, E>) -> Option<T> {
        if self.is_broken {
            return None;
        }
        let result = action(self.glucose.get_or_insert_default()).ok();
        if result.is_none() {
            (self.glucose, self.is_broken) = (None, true);
        }
        result
    }
}

fn slice(glucose: &mut Glucose, assumptions: &[Lit]) -> Result<SolverResult, ()> {
    glucose.set_limit(Limit::Propagations(PROPAGATIONS_PER_SLICE));
    glucose.solve_assumps(assumptions).map_err(drop)
}

/// On a large formula the next restart can be seconds away, and nothing interrupts Glucose before
/// it. So the slice runs on a thread, which is left to finish on its own if `stop` asks.
fn abandonable_slice(
    glucose: &mut Glucose,
    assumptions: &[Lit],
    stop: &Stop,
) -> Option<SolverResult> {
    let (sender, receiver) = mpsc::channel();
    let (mut lent, assumptions) = (std::mem::take(glucose), assumptions.to_vec());
    let search = move || {
        let result = slice(&mut lent, &assumptions);
        // Nobody is listening if the search was abandoned.
        let _ = sender.send((lent, result));
    };
    std::thread::Builder::new().spawn(search).ok()?;
    loop {
        match receiver.recv_timeout(POLL_INTERVAL) {
            Ok((returned, result)) => {
                *glucose = returned;
                return result.ok();
            }
            Err(RecvTimeoutError::Timeout) if !stop.requested() => {}
            Err(_) => return None,
        }
    }
}

fn work(glucose: &Glucose) -> usize {
    glucose.propagations() / PROPAGATIONS_PER_UNIT + glucose.conflicts() * UNITS_PER_CONFLICT
}
