//! One test with its run, and how much work it is.

use std::sync::Arc;

use faultline_interp::{Crash, Execution, Termination};
use faultline_ir::{FunctionId, Program, Span};
use faultline_suite::{Expected, Specification};

use crate::budget;

const MAX_LISTED_BYTES: usize = 256 << 10;

/// The index of a test in its suite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TestId(pub u32);

impl From<usize> for TestId {
    fn from(index: usize) -> Self {
        Self(index as u32)
    }
}

impl From<TestId> for usize {
    fn from(id: TestId) -> usize {
        id.0 as usize
    }
}

/// Stands for a scenario: it stays the same while other tests come and go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScenarioKey(pub u64);

/// How far a run's output agrees with the expected text, in bytes of each.
#[derive(Clone, Copy, Default)]
pub struct Agreement {
    pub printed: usize,
    pub expected: usize,
}

#[derive(Clone)]
pub struct TestRun {
    pub name: String,
    pub scenario: Arc<Specification>,
    pub key: ScenarioKey,
    /// Its index in `Program::calls`, for a test of one call.
    pub call: Option<usize>,
    /// With its profile, warnings and prints.
    pub run: Arc<Execution>,
    pub passes: bool,
}

impl TestRun {
    /// Where the run crashed, if it did.
    pub fn crash_site(&self) -> Option<Span> {
        let has_crashed = matches!(self.run.ending, Termination::Crashed(_));
        self.run.stopped_at.filter(|_| has_crashed)
    }

    /// How much there is to encode. A run that never ends tells nothing, so its texts decide.
    pub fn size(&self) -> u64 {
        let text_bytes = self.scenario.stdin.len() + self.expected_text().len();
        budget::PER_ENCODED_BYTE.steps() * text_bytes as u64 + self.useful_steps().unwrap_or(1_000)
    }

    pub fn is_long(&self) -> bool {
        self.size() > budget::LONG_TEST.steps()
    }

    /// The time that a run of this test took, in plain steps: its text takes longer than it counts.
    pub fn cost(&self, run: &Execution) -> u64 {
        let read = (self.scenario.stdin.len() as u64).min(run.steps);
        run.steps + budget::PER_MOVED_BYTE.steps() * (read + run.output.len() as u64)
    }

    /// The steps that a mended program may need at least. A check that fails ends the run at once,
    /// which says nothing of how much was still to come.
    pub fn steps_still_to_come(&self) -> u64 {
        let checks_itself = self.scenario.stdout.is_none() && self.call.is_none();
        let aborted = matches!(self.run.ending, Termination::Crashed(Crash::Aborted(_)));
        if !self.passes && (aborted || checks_itself) {
            budget::AFTER_A_FAILED_CHECK.steps()
        } else {
            0
        }
    }

    /// A suite that is to succeed has failed with its first failed check, however it goes on.
    pub fn has_verdict(&self) -> bool {
        let has_failed =
            self.scenario.exit == Some(0) && self.run.cases.failures().next().is_some();
        has_failed
            || !matches!(
                self.run.ending,
                Termination::Stopped | Termination::Unsupported(_)
            )
    }

    /// The same test, as it runs in an edited program.
    pub fn with_run(&self, run: Execution) -> Self {
        Self {
            passes: run.passes(&self.scenario),
            run: Arc::new(run),
            ..self.clone()
        }
    }

    /// How long the run was, unless it ran away.
    pub fn useful_steps(&self) -> Option<u64> {
        let ran_away = match self.run.ending {
            Termination::Endless { .. } | Termination::TooMuchOutput => true,
            Termination::Crashed(ref crash) => crash.is_exhaustion(),
            // Stopped after wrong output: by a flood of it, or in the middle of a long computation.
            Termination::Mismatch => {
                self.run.steps < budget::PER_FLOODED_BYTE.steps() * self.run.output.len() as u64
            }
            _ => false,
        };
        (!ran_away).then_some(self.run.steps)
    }

    /// Where the test starts, in the tested program or in an edited one.
    pub fn entry(&self, program: &Program) -> Option<FunctionId> {
        entry(program, self.call)
    }

    /// Whether its text is too long to list the places in it, which cannot be interrupted.
    pub fn expects_a_flood(&self) -> bool {
        self.expected_text().len() > MAX_LISTED_BYTES
    }

    pub fn agreement(&self, run: &Execution) -> Agreement {
        self.agreement_of(&run.output)
    }

    pub fn agreement_of(&self, output: &[u8]) -> Agreement {
        let Some(expected) = &self.scenario.stdout else {
            return Agreement::default();
        };
        let (mut printed, mut cursor) = (0, expected.start());
        while let Some(byte) = output.get(printed..=printed)
            && let Some(next) = expected.advance(cursor, byte)
        {
            (printed, cursor) = (printed + 1, next);
        }
        Agreement {
            printed,
            expected: expected.offset(cursor),
        }
    }

    /// Empty if the test does not check its output.
    pub fn expected_text(&self) -> &[u8] {
        self.scenario.stdout.as_ref().map_or(&[], Expected::text)
    }
}

/// The function that a test starts in: `main`, or the call with this index.
pub(crate) fn entry(program: &Program, call: Option<usize>) -> Option<FunctionId> {
    call.map_or(program.main, |call| program.calls.get(call).copied())
}
