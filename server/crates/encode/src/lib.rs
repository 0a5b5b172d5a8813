//! Turns one test of a program in faultline's IR into terms.
//!
//! The program is executed on terms instead of numbers. Where a branch is not decided, both sides
//! run and are merged again, so the result is one condition under which the test passes: a
//! [`Replica`]. Whatever does not depend on a relaxed component folds to constants on the way.

mod arithmetic;
mod bounds;
mod control;
mod intrinsics;
mod liveness;
mod machine;
mod markers;
mod memory;
mod output;
mod relaxation;
mod replica;
mod state;
mod streams;
mod window;

use std::sync::OnceLock;

use faultline_ir::{FunctionId, Program, Table};
use faultline_logic::{Effort, Terms};
use faultline_suite::Scenario;

pub use bounds::Bounds;
pub use output::readings::{Reading, Readings};
pub use output::template::{Field, Part, Template};
pub use relaxation::Relaxation;
pub use replica::Replica;

use liveness::Liveness;
use machine::Machine;

/// What is worked out once for a program, and serves all of its replicas.
pub struct Encoder<'p> {
    program: &'p Program,
    liveness: Table<FunctionId, OnceLock<Liveness>>,
}

/// One test to encode, and how.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub entry: FunctionId,
    pub scenario: &'a Scenario,
    pub relaxation: &'a Relaxation,
    pub bounds: &'a Bounds,
    pub stop: &'a (dyn Fn() -> bool + Sync),
}

impl<'p> Encoder<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self {
            program,
            liveness: program.functions.ids().map(|_| OnceLock::new()).collect(),
        }
    }

    /// `None` if the effort ran out or the task was stopped. C calls nest on the caller's stack.
    pub fn encode(
        &self,
        terms: &mut Terms,
        task: Task<'_>,
        effort: &mut Effort,
    ) -> Option<Replica> {
        Machine::new(self, terms, task, effort).run()
    }

    fn liveness(&self, function: FunctionId) -> &Liveness {
        self.liveness[function].get_or_init(|| Liveness::of(self.program, function))
    }
}
