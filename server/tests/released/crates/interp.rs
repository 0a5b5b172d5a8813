//! The released items of `faultline-interp`.

use std::fmt::Debug;
use std::ops::Range;

use faultline_interp::{
    DEFAULT_STEPS, Ending, Executable, Observation, Observe, Printed, PrintedArgument, Profile,
    Run, Setup, Warning,
};
use faultline_ir::source::Span;
use faultline_ir::{
    ComponentId, Deviation, FunctionId, GlobalId, LoopId, PointId, Program, SiteId, Table,
    VariableId,
};
use faultline_suite::Scenario;

fn ending() {
    matches_in_full!(Ending {
        Exited(i32),
        Returned { equal: bool, actual: String },
        Crashed { code: &'static str, message: String },
        Endless { proved: bool },
        TooMuchOutput,
        Mismatch,
        Unsupported(String),
        Stopped,
    });
    implements!(Ending: Clone, Debug, PartialEq, Eq, Send, Sync);
}

fn observation() {
    builds!(Observation {
        point: PointId,
        execution: u32,
        actual: u64,
        iteration: Option<u32>,
        output_len: u32,
        variables: Vec<(VariableId, u64)>,
    });
    implements!(Observation: Clone, Debug, PartialEq, Eq, Send, Sync);
}

fn observe() {
    matches_in_full!(Observe {
        Nothing,
        Values,
        Variables
    });
    implements!(Observe: Clone, Copy, Debug, Default, PartialEq, Eq, Send, Sync);
}

fn printed() {
    builds!(Printed {
        site: SiteId,
        format: Option<Vec<u8>>,
        args: Vec<PrintedArgument>,
        output: Range<usize>,
        is_gap: bool,
        iteration: Option<u32>,
    });
    implements!(Printed: Clone, Debug, PartialEq, Eq, Send, Sync);
}

fn printed_argument() {
    builds!(PrintedArgument { bits: u64, text: Option<Vec<u8>> });
    implements!(PrintedArgument: Clone, Debug, PartialEq, Eq, Send, Sync);
}

fn profile() {
    builds!(Profile { hits: Table<ComponentId, u64>, longest: Table<LoopId, u64>, depth: u32 });
    implements!(Profile: Clone, Debug, Default, PartialEq, Eq, Send, Sync);
}

fn run() {
    builds!(Run {
        ending: Ending,
        stopped_at: Option<Span>,
        output: Vec<u8>,
        steps: u64,
        warnings: Vec<Warning>,
        profile: Profile,
        prints: Vec<Printed>,
        prints_cut: bool,
        gaps_cut: Vec<SiteId>,
        observations: Vec<Observation>,
    });
    implements!(Run: Clone, Debug, PartialEq, Eq, Send, Sync);
    let _: fn(&Run, &Scenario) -> bool = Run::ended_as_expected;
    let _: fn(&Run, &Scenario) -> bool = Run::passes;
}

fn setup<'a>() {
    builds!(Setup {
        steps: u64,
        memory_bytes: u64,
        stop: &'a (dyn Fn() -> bool + Sync),
        stop_at_mismatch: bool,
        deviations: &'a [Deviation],
        globals: &'a [(GlobalId, u32)],
        record_prints: bool,
        observe: Observe,
    });
    implements!(Setup<'a>: Clone, Copy, Default, Send, Sync);
}

fn warning() {
    builds!(Warning {
        span: Span,
        code: &'static str,
        message: String,
        variable: Option<VariableId>,
    });
    implements!(Warning: Clone, Debug, PartialEq, Eq, Send, Sync);
}

fn executable<'p>() {
    implements!(Executable<'p>: Send, Sync);
    let _: fn(&'p Program) -> Executable<'p> = Executable::plain;
    let _: fn(&'p Program) -> Executable<'p> = Executable::profiled;
    let _: fn(&'p Program, &[PointId]) -> Executable<'p> = Executable::relaxed;
    let _: fn(&Executable<'p>, FunctionId, &Scenario, &Setup<'_>) -> Run = Executable::run;
}

fn functions() {
    const _: u64 = DEFAULT_STEPS;
}
