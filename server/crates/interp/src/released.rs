//! The first release's view of a run. Its types cannot gain fields or variants, so they are derived
//! from [`Execution`], which can.

use faultline_ir::{FunctionId, SiteId, Span, VariableId};
use faultline_suite::Scenario;

use crate::{Executable, Execution, Observation, Printed, Profile, RunWarning, Setup, Termination};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    pub ending: Ending,
    /// Where in the user's code it ended; for an endless loop, the loop.
    pub stopped_at: Option<Span>,
    pub output: Vec<u8>,
    pub steps: u64,
    pub warnings: Vec<Warning>,
    pub profile: Profile,
    /// Each `Print` to stdout and each `Gap`, in order.
    pub prints: Vec<Printed>,
    /// Whether there were more `Print`s than are kept, which is 200,000 at most.
    pub prints_cut: bool,
    /// The gaps that were reached more often than is kept, which is 1,000 times at most.
    pub gaps_cut: Vec<SiteId>,
    pub observations: Vec<Observation>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The low 8 bits of the status.
    Exited(i32),
    /// A test of one call compared its result.
    Returned {
        equal: bool,
        actual: String,
    },
    Crashed {
        code: &'static str,
        message: String,
    },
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

impl Run {
    /// Whether all but the output is as the test wants it.
    pub fn ended_as_expected(&self, scenario: &Scenario) -> bool {
        let wants_result = (scenario.call.as_ref()).is_some_and(|call| call.returns.is_some());
        match self.ending {
            Ending::Exited(_) if wants_result => false,
            Ending::Exited(status) => scenario.exit.is_none_or(|exit| exit & 0xFF == status),
            Ending::Returned { equal, .. } => equal,
            _ => false,
        }
    }

    pub fn passes(&self, scenario: &Scenario) -> bool {
        let expected = scenario.stdout.as_ref();
        self.ended_as_expected(scenario) && expected.is_none_or(|text| text.matches(&self.output))
    }
}

/// Undefined behaviour that the run survived.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub span: Span,
    /// `uninitialized`, `overflow`, `format`, `missing-return` or `shift`.
    pub code: &'static str,
    pub message: String,
    pub variable: Option<VariableId>,
}

impl Executable<'_> {
    /// As [`Self::execute`], with crashes and warnings in words.
    pub fn run(&self, entry: FunctionId, scenario: &Scenario, setup: &Setup) -> Run {
        self.execute(entry, scenario, setup).into()
    }
}

impl From<Execution> for Run {
    fn from(run: Execution) -> Self {
        Self {
            ending: run.ending.into(),
            stopped_at: run.stopped_at,
            output: run.output,
            steps: run.steps,
            warnings: run.warnings.into_iter().map(Warning::from).collect(),
            profile: run.profile,
            prints: run.prints,
            prints_cut: run.prints_cut,
            gaps_cut: run.gaps_cut,
            observations: run.observations,
        }
    }
}

impl From<Termination> for Ending {
    fn from(ending: Termination) -> Self {
        match ending {
            Termination::Exited(status) => Self::Exited(status),
            Termination::Returned { equal, actual } => Self::Returned { equal, actual },
            Termination::Crashed(crash) => Self::Crashed {
                code: crash.code(),
                message: crash.to_string(),
            },
            Termination::Endless { proved } => Self::Endless { proved },
            Termination::TooMuchOutput => Self::TooMuchOutput,
            Termination::Mismatch => Self::Mismatch,
            Termination::Unsupported(what) => Self::Unsupported(what),
            Termination::Stopped => Self::Stopped,
        }
    }
}

impl From<RunWarning> for Warning {
    fn from(warning: RunWarning) -> Self {
        Self {
            span: warning.span,
            code: warning.kind.code(),
            message: warning.message,
            variable: warning.variable,
        }
    }
}
