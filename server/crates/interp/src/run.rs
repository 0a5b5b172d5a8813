//! What a run is told, and what it tells.

use std::ops::Range;

use faultline_ir::{
    ComponentId, Deviation, GlobalId, InnerArray, LoopId, PointId, SiteId, Span, Table, VariableId,
};
use faultline_suite::{MergedOutput, Specification};

use crate::{CaseLog, Clue, Crash, Hotspot, Leak, OperandValue, StackFrame, Storage};

/// About two seconds of work.
pub const DEFAULT_STEPS: u64 = 500_000_000;
const DEFAULT_MEMORY_BYTES: u64 = 1 << 30;

#[derive(Clone, Copy)]
pub struct Setup<'a> {
    /// Markers are no steps; library calls count by the bytes that they handle.
    pub steps: u64,
    /// The most memory that the program may write to.
    pub memory_bytes: u64,
    /// Polled about every millisecond, also within a long library call. Once true, it must stay so.
    pub stop: &'a (dyn Fn() -> bool + Sync),
    /// Ends the run as soon as its output can no longer match.
    pub stop_at_mismatch: bool,
    /// Those at points that are not live are ignored.
    pub deviations: &'a [Deviation],
    /// Overwrites the first four bytes of these globals before the run.
    pub globals: &'a [(GlobalId, u32)],
    pub record_prints: bool,
    pub observe: Observe,
}

impl Default for Setup<'_> {
    fn default() -> Self {
        Self {
            steps: DEFAULT_STEPS,
            memory_bytes: DEFAULT_MEMORY_BYTES,
            stop: &|| false,
            stop_at_mismatch: false,
            deviations: &[],
            globals: &[],
            record_prints: false,
            observe: Observe::Nothing,
        }
    }
}

/// All that a run is told. [`Setup`] cannot gain fields, so further options go here.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct RunOptions<'a> {
    pub setup: Setup<'a>,
    /// Ends the run at the first check of a suite that fails, as a failed `assert` would.
    pub stop_at_failed_check: bool,
    /// Lets the run pass [`Setup::steps`] until it is stopped. The limit still holds once a check
    /// has failed, and for a loop that only a signed overflow can end.
    pub runs_on: bool,
    /// Polled once a run has passed [`Setup::steps`]. If it says so, that limit holds after all.
    pub gives_way: Option<&'a (dyn Fn() -> bool + Sync)>,
    /// Asks for an [`Execution::sequel`].
    pub survival: Option<Survival>,
}

/// When and how long a suite goes on after a case has crashed.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Survival {
    pub survives: fn(&Termination) -> bool,
    /// For all the later cases together.
    pub steps: u64,
}

impl Survival {
    pub fn new(survives: fn(&Termination) -> bool, steps: u64) -> Self {
        Self { survives, steps }
    }
}

impl<'a> From<&Setup<'a>> for RunOptions<'a> {
    fn from(&setup: &Setup<'a>) -> Self {
        Self {
            setup,
            ..Self::default()
        }
    }
}

/// What to note at each arrival at a live marker.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Observe {
    #[default]
    Nothing,
    Values,
    Variables,
}

/// All that one run tells.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Execution {
    pub ending: Termination,
    /// Where in the user's code it ended; for an endless loop, the loop.
    pub stopped_at: Option<Span>,
    pub output: Vec<u8>,
    /// The first MiB of what went to `stderr`.
    pub error_output: Vec<u8>,
    /// For each stretch of `error_output`: the length of `output` before it, and its own end.
    pub(crate) error_stretches: Vec<(usize, usize)>,
    /// The first few paths that could not be opened because they or their folders do not exist.
    pub missing_files: Vec<String>,
    /// How often a read found the end of its input, or `scanf` no value for one of its targets.
    pub failed_reads: u32,
    /// More than white space of `stdin` was never read.
    pub leaves_input: bool,
    pub steps: u64,
    pub warnings: Vec<RunWarning>,
    pub profile: Profile,
    /// Each `Print` to stdout and each `Gap`, in order.
    pub prints: Vec<Printed>,
    /// Whether there were more `Print`s than are kept, which is 200,000 at most.
    pub prints_cut: bool,
    /// The gaps that were reached more often than is kept, which is 1,000 times at most.
    pub gaps_cut: Vec<SiteId>,
    pub observations: Vec<Observation>,
    pub cases: CaseLog,
    /// If it ended in a case: a second run, in which each case that ends so is undone and left out.
    pub sequel: Option<Box<Execution>>,
    /// The user's functions that were running at the end, innermost first. This and the next three
    /// are empty unless the executable is profiled.
    pub stack: Vec<StackFrame>,
    /// The variable or the block that a crash is about.
    pub storage: Option<Storage>,
    pub leaks: Vec<Leak>,
    /// Only for a run of a million steps or more.
    pub hotspot: Option<Hotspot>,
    /// Empty unless the executable is inspected.
    pub clues: Vec<Clue>,
    /// Empty unless the executable was made with operands.
    pub operands: Vec<OperandValue>,
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Termination {
    /// The low 8 bits of the status.
    Exited(i32),
    /// A test of one call compared its result.
    Returned {
        equal: bool,
        actual: String,
    },
    Crashed(Crash),
    /// Unproved at the step limit.
    Endless {
        proved: bool,
    },
    TooMuchOutput,
    /// Ended early, as the output could no longer match.
    Mismatch,
    /// Reached something that is not modelled, which the text names.
    Unsupported(String),
    /// [`Setup::stop`] said so.
    Stopped,
}

impl Execution {
    /// Whether all but the output on `stdout` is as the test wants it.
    pub fn ended_as_expected(&self, scenario: &Specification) -> bool {
        let wants_result = (scenario.call.as_ref()).is_some_and(|call| call.returns.is_some());
        let has_ended_well = match self.ending {
            Termination::Exited(_) if wants_result => false,
            Termination::Exited(status) => scenario.exit.is_none_or(|exit| exit & 0xFF == status),
            Termination::Returned { equal, .. } => equal,
            _ => false,
        };
        has_ended_well
            && (scenario.stderr.as_ref()).is_none_or(|text| text.matches(&self.error_output))
            && (scenario.merged.as_ref())
                .is_none_or(|it| it.expected.matches(&self.merged_output(it)))
    }

    /// Both streams, as they arrive in one pipe.
    pub fn merged_output(&self, merged: &MergedOutput) -> Vec<u8> {
        /// What glibc gathers before it writes to a pipe.
        const BUFFER_BYTES: usize = 4096;
        let (mut text, mut sent, mut errors_sent) = (Vec::new(), 0, 0);
        for &(printed, errors) in &self.error_stretches {
            let flushed = match merged.is_buffered {
                true => printed.saturating_sub(1) / BUFFER_BYTES * BUFFER_BYTES,
                false => printed,
            };
            text.extend(&self.output[sent..flushed]);
            text.extend(&self.error_output[errors_sent..errors]);
            (sent, errors_sent) = (flushed, errors);
        }
        text.extend(&self.output[sent..]);
        text
    }

    pub fn passes(&self, scenario: &Specification) -> bool {
        let expected = scenario.stdout.as_ref();
        let checker = scenario.checker.as_ref();
        self.ended_as_expected(scenario)
            && (expected.is_none_or(|text| text.matches(&self.output))
                || checker.is_some_and(|it| it.accepts(&scenario.stdin, &self.output)))
    }
}

/// Undefined behaviour that the run survived.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RunWarning {
    pub span: Span,
    pub kind: WarningKind,
    pub message: String,
    pub variable: Option<VariableId>,
    /// Another place that belongs to it, and what happens there.
    pub related: Option<(Span, &'static str)>,
    /// For a block that is read too early, the innermost few frames when it was allocated.
    pub allocated: Vec<StackFrame>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum WarningKind {
    Uninitialized,
    /// Of a signed integer.
    Overflow,
    /// A conversion of `printf` does not fit its argument.
    Format,
    MissingReturn,
    /// By as many bits as the type has, or more.
    Shift,
    /// An access leaves a member or a row, though perhaps not the whole object.
    Overrun,
    /// A function returns the address of one of its local variables.
    Dangling,
}

impl WarningKind {
    /// Its name in reports.
    pub fn code(self) -> &'static str {
        match self {
            Self::Uninitialized => "uninitialized",
            Self::Overflow => "overflow",
            Self::Format => "format",
            Self::MissingReturn => "missing-return",
            Self::Shift => "shift",
            Self::Overrun => InnerArray::OVERRUN,
            Self::Dangling => "dangling",
        }
    }
}

/// Empty unless the executable is profiled.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Profile {
    /// The most arrivals at any one of its markers, or at its site; 0 if it never ran.
    pub hits: Table<ComponentId, u64>,
    /// The most `Repeat`s after one `EnterLoop`.
    pub longest: Table<LoopId, u64>,
    /// The deepest call stack, counting the entry.
    pub depth: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Printed {
    pub site: SiteId,
    /// Absent where the site has it.
    pub format: Option<Vec<u8>>,
    pub args: Vec<PrintedArgument>,
    /// What it added to the output.
    pub output: Range<usize>,
    pub is_gap: bool,
    /// Of the innermost loop around it, from 1.
    pub iteration: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PrintedArgument {
    pub bits: u64,
    /// The string, if it was printed with `%s`.
    pub text: Option<Vec<u8>>,
}

/// One arrival at a live marker.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Observation {
    pub point: PointId,
    /// Which arrival at the point, from 0.
    pub execution: u32,
    /// What the place held before any deviation; 0 for a `Skip`.
    pub actual: u64,
    /// Of the component's loop, from 1.
    pub iteration: Option<u32>,
    pub output_len: u32,
    /// With [`Observe::Variables`]: the initialized scalars of this frame, and the scalar globals.
    pub variables: Vec<(VariableId, u64)>,
}
