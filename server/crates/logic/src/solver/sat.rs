//! Glucose behind an interface that cannot be misused, and that counts its work.

use rustsat::solvers::{
    GetInternalStats, PhaseLit, Propagate, Solve, SolveIncremental, SolverResult,
};
use rustsat::types::{Cl, Lit, TernaryVal, Var};
use rustsat_glucose::core::Glucose;

use super::Interrupted;
use super::worker::Slice;
use crate::budget::{Effort, Stop};

const PROPAGATIONS_PER_UNIT: usize = 8;
const UNITS_PER_CONFLICT: usize = 4;
const UNITS_PER_CALL: usize = 2;

pub(crate) enum Answer {
    Sat,
    /// The assumptions that cannot hold together.
    Unsat(Vec<Lit>),
}

#[derive(Default)]
pub(super) struct Sat {
    /// Made when first needed. Once memory has run out it is gone for good, with its clauses.
    glucose: Option<Glucose>,
    is_started: bool,
    /// The slice that has the solver, after a stop in the middle of it.
    slice: Option<Slice>,
    /// The number of variables in the latest model.
    assigned: u32,
}

impl Sat {
    pub(super) fn is_started(&self) -> bool {
        self.is_started
    }

    pub(super) fn add_clause(&mut self, literals: &[Lit]) {
        self.call(|glucose| glucose.add_clause_ref(Cl::new(literals)));
    }

    pub(super) fn prefer(&mut self, literal: Lit) {
        self.call(|glucose| glucose.phase_lit(literal));
    }

    pub(super) fn solve(
        &mut self,
        variables: u32,
        assumptions: &[Lit],
        effort: &mut Effort,
        stop: &Stop,
    ) -> Result<Answer, Interrupted> {
        self.reserve(variables);
        while !effort.exhausted() && !stop.requested() {
            match self.slice(assumptions, effort, stop)? {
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
    pub(super) fn propagates_to_conflict(
        &mut self,
        variables: u32,
        assumptions: &[Lit],
        effort: &mut Effort,
    ) -> Result<bool, Interrupted> {
        self.reserve(variables);
        let result = self.call(|glucose| {
            let before = work(glucose);
            let result = glucose.propagate(assumptions, false);
            charge(glucose, before, effort);
            result
        });
        Ok(result.ok_or(Interrupted)?.conflict)
    }

    /// Whether `literal` is true in the model that was just found.
    pub(super) fn is_true(&self, literal: Lit) -> bool {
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

    fn slice(
        &mut self,
        assumptions: &[Lit],
        effort: &mut Effort,
        stop: &Stop,
    ) -> Result<SolverResult, Interrupted> {
        let glucose = self.glucose.take().ok_or(Interrupted)?;
        let before = work(&glucose);
        self.slice = Slice::start(glucose, assumptions);
        let result = self.take_back(stop).ok_or(Interrupted)?;
        charge(self.glucose.as_ref().ok_or(Interrupted)?, before, effort);
        Ok(result)
    }

    /// Waits for the slice that has the solver.
    fn take_back(&mut self, stop: &Stop) -> Option<SolverResult> {
        match self.slice.take()?.wait(stop) {
            Ok(sliced) => {
                let (glucose, result) = sliced?;
                self.glucose = Some(glucose);
                Some(result)
            }
            Err(unfinished) => {
                self.slice = Some(unfinished);
                None
            }
        }
    }

    fn call<T, E>(&mut self, action: impl FnOnce(&mut Glucose) -> Result<T, E>) -> Option<T> {
        if !std::mem::replace(&mut self.is_started, true) {
            self.glucose = Some(Glucose::default());
        }
        // There is one only if a stop was withdrawn: callers look at the signal first.
        if self.slice.is_some() {
            self.take_back(&Stop::never());
        }
        let result = action(self.glucose.as_mut()?).ok();
        if result.is_none() {
            self.glucose = None;
        }
        result
    }
}

/// Spends the work that was done since `before`.
fn charge(glucose: &Glucose, before: usize, effort: &mut Effort) {
    effort.spend((work(glucose).saturating_sub(before) + UNITS_PER_CALL) as u64);
}

fn work(glucose: &Glucose) -> usize {
    glucose.propagations() / PROPAGATIONS_PER_UNIT + glucose.conflicts() * UNITS_PER_CONFLICT
}
