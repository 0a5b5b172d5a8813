//! Runs one test of a program in faultline's IR.

mod run;

use faultline_ir::{FunctionId, PointId, Program};
use faultline_suite::Scenario;

pub use run::{
    DEFAULT_MEMORY_BYTES, DEFAULT_STEPS, Ending, Observation, Observe, Printed, PrintedArgument,
    Profile, Run, Setup, Warning,
};

/// A program that is ready to run, any number of times and on any number of threads.
pub struct Executable<'p> {
    program: &'p Program,
}

impl<'p> Executable<'p> {
    /// The fastest: without markers, profile or warnings.
    pub fn plain(program: &'p Program) -> Self {
        Self { program }
    }

    /// Its runs have a profile and warnings.
    pub fn profiled(program: &'p Program) -> Self {
        Self { program }
    }

    /// The markers at `points` are live: deviations apply there, and arrivals can be observed.
    pub fn relaxed(program: &'p Program, _points: &[PointId]) -> Self {
        Self { program }
    }

    /// `entry` is the program's `main` or one of its `calls`.
    pub fn run(&self, entry: FunctionId, _scenario: &Scenario, _setup: &Setup) -> Run {
        Run {
            ending: Ending::Unsupported(self.program.functions[entry].name.clone()),
            stopped_at: None,
            output: Vec::new(),
            steps: 0,
            warnings: Vec::new(),
            profile: Profile::default(),
            prints: Vec::new(),
            prints_cut: false,
            observations: Vec::new(),
        }
    }
}
