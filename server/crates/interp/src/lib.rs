//! Runs one test of a program in faultline's IR.
//!
//! `compile` translates the IR to the register bytecode of `code`, which `machine` runs on a
//! checked `memory`. Now and then a long run keeps a `trace`, from which it may be proved endless.

mod code;
mod compile;
mod machine;
mod memory;
mod run;
mod streams;
mod trace;

use std::sync::OnceLock;

use faultline_ir::{FunctionId, PointId, Program};
use faultline_suite::Scenario;

use code::{Code, Purpose};
use machine::Machine;
pub use run::{
    DEFAULT_STEPS, Ending, Observation, Observe, Printed, PrintedArgument, Profile, Run, Setup,
    Warning,
};

/// A program that is ready to run, any number of times and on any number of threads.
pub struct Executable<'p> {
    program: &'p Program,
    purpose: Purpose,
    /// Without and with the gaps, which only a run that records its prints has to visit.
    code: [OnceLock<Code>; 2],
}

impl<'p> Executable<'p> {
    /// The fastest: without markers, profile, warnings or a record of prints.
    pub fn plain(program: &'p Program) -> Self {
        Self::new(program, Purpose::Plain)
    }

    /// Its runs have a profile and warnings. One whose output can no longer match goes on for a
    /// while only.
    pub fn profiled(program: &'p Program) -> Self {
        Self::new(program, Purpose::Profiled)
    }

    /// The markers at `points` are live: deviations apply there, and arrivals can be observed.
    pub fn relaxed(program: &'p Program, points: &[PointId]) -> Self {
        let mut points = points.to_vec();
        points.sort_unstable();
        Self::new(program, Purpose::Relaxed(points))
    }

    fn new(program: &'p Program, purpose: Purpose) -> Self {
        Self {
            program,
            purpose,
            code: Default::default(),
        }
    }

    /// `entry` is the program's `main` or one of its `calls`.
    pub fn run(&self, entry: FunctionId, scenario: &Scenario, setup: &Setup) -> Run {
        let records = setup.record_prints && self.purpose != Purpose::Plain;
        let code = self.code[usize::from(records)]
            .get_or_init(|| compile::compile(self.program, &self.purpose, records));
        Machine::new(self.program, code, scenario, setup).run(entry)
    }
}
