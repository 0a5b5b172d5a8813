//! Runs one test of a program in faultline's IR.
//!
//! `compile` translates the IR to the register bytecode of `code`, which `machine` runs on a
//! checked `memory`. Now and then `endless` watches a long run, to prove that it never ends,
//! or that it can leap over the turns of a loop.
//! A run gives an [`Execution`]; `released` derives the older [`Run`] from it. A run in [`watch`]
//! can pause, and be copied, changed and recorded.

mod case_log;
mod clue;
mod code;
mod compile;
mod crash;
mod endless;
mod machine;
mod memory;
mod released;
mod run;
mod scene;
mod streams;
pub mod watch;

use std::sync::OnceLock;

use faultline_ir::{AnnotatedProgram, FunctionId, InnerArrays, PointId, Program, Span};
use faultline_suite::Scenario;

pub use case_log::{CaseLog, CaseRun, CheckFailure, Compared};
pub use clue::{Clue, ClueKind, OperandValue};
use code::{Code, Inspection, Purpose};
pub use crash::{
    Access, BadFree, Crash, Division, ObjectName, Overrun, PointerState, StackOverflow,
};
use machine::Machine;
pub use released::{Ending, Run, Warning};
pub use run::{
    DEFAULT_STEPS, Execution, Observation, Observe, Printed, PrintedArgument, Profile, RunOptions,
    RunWarning, Setup, Survival, Termination, WarningKind,
};
pub use scene::{Hotspot, Leak, StackFrame, Storage};

/// A program that is ready to run, any number of times and on any number of threads.
pub struct Executable<'p> {
    program: &'p Program,
    purpose: Purpose,
    inner_arrays: Option<&'p InnerArrays>,
    inspection: Option<Inspection>,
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

    /// As [`Self::profiled`], and its runs also warn of an access that leaves a member or a row.
    pub fn checked(program: &'p AnnotatedProgram) -> Self {
        Self {
            inner_arrays: Some(&program.facts.inner_arrays),
            ..Self::profiled(program)
        }
    }

    /// As [`Self::checked`], and its runs also have clues. They take several times as long.
    pub fn inspected(program: &'p AnnotatedProgram) -> Self {
        Self {
            inspection: Some(Inspection::Clues),
            ..Self::checked(program)
        }
    }

    /// As [`Self::relaxed`], and its observations come with the operands that lie within `code`.
    pub fn with_operands(program: &'p Program, points: &[PointId], code: Span) -> Self {
        Self {
            inspection: Some(Inspection::Operands(code)),
            ..Self::relaxed(program, points)
        }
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
            inner_arrays: None,
            inspection: None,
            code: Default::default(),
        }
    }

    /// `entry` is the program's `main` or one of its `calls`.
    pub fn execute<'o>(
        &self,
        entry: FunctionId,
        scenario: &Scenario,
        options: impl Into<RunOptions<'o>>,
    ) -> Execution {
        self.execute_with(entry, scenario, &options.into())
    }

    /// Not generic, so that the machine is compiled in this crate, with its optimizations.
    fn execute_with(
        &self,
        entry: FunctionId,
        scenario: &Scenario,
        options: &RunOptions,
    ) -> Execution {
        let records = options.setup.record_prints && self.purpose != Purpose::Plain;
        let code = self.code[usize::from(records)].get_or_init(|| compile::compile(self, records));
        let mut run = Machine::new(self.program, code, scenario, options).run(entry);
        if let Some(survival) = options.survival
            && let Some(first) = survival.crashed_case(&run)
        {
            let options = RunOptions::from(&Setup {
                steps: run.steps.saturating_add(survival.steps),
                ..options.setup
            });
            let machine = Machine::new(self.program, code, scenario, &options);
            run.sequel = Some(Box::new(machine.run_sequel(entry, survival, first)));
        }
        run
    }
}
