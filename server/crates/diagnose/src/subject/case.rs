//! One test with its run, and how much work it is.

use std::sync::Arc;

use faultline_interp::{Ending, Run};
use faultline_ir::{FunctionId, Program};
use faultline_suite::{Expected, Scenario};

use crate::runs::entry;

/// Past this size, a test is too long to encode with anything relaxed, or to run thousands of times.
pub const LONG: u64 = 50_000;
const MAX_LISTED_BYTES: usize = 256 << 10;
const STEPS_AFTER_A_CHECK: u64 = 1_000_000;
const STEPS_PER_MOVED_BYTE: u64 = 4;
const STEPS_PER_ENCODED_BYTE: u64 = 16;
const STEPS_PER_FLOODED_BYTE: u64 = 1_000;

/// The index of a test in its suite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CaseId(pub u32);

impl From<usize> for CaseId {
    fn from(index: usize) -> Self {
        Self(index as u32)
    }
}

impl From<CaseId> for usize {
    fn from(id: CaseId) -> usize {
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
pub struct Case {
    pub name: String,
    pub scenario: Arc<Scenario>,
    pub key: ScenarioKey,
    /// Its index in `Program::calls`, for a test of one call.
    pub call: Option<usize>,
    /// With its profile, warnings and prints.
    pub run: Arc<Run>,
    pub passes: bool,
}

impl Case {
    /// How much there is to encode. A run that never ends tells nothing, so its texts decide.
    pub fn size(&self) -> u64 {
        let text_bytes = self.scenario.stdin.len() + self.expected_text().len();
        STEPS_PER_ENCODED_BYTE * text_bytes as u64 + self.useful_steps().unwrap_or(1_000)
    }

    pub fn is_long(&self) -> bool {
        self.size() > LONG
    }

    /// The time that a run of this test took, in plain steps: its text takes longer than it counts.
    pub fn cost(&self, run: &Run) -> u64 {
        let read = (self.scenario.stdin.len() as u64).min(run.steps);
        run.steps + STEPS_PER_MOVED_BYTE * (read + run.output.len() as u64)
    }

    /// The steps that a mended program may need at least. A check that fails ends the run at once,
    /// which says nothing of how much was still to come.
    pub fn steps_still_to_come(&self) -> u64 {
        let checks_itself = self.scenario.stdout.is_none() && self.call.is_none();
        let aborted = matches!(self.run.ending, Ending::Crashed { code: "abort", .. });
        if !self.passes && (aborted || checks_itself) {
            STEPS_AFTER_A_CHECK
        } else {
            0
        }
    }

    pub fn has_verdict(&self) -> bool {
        !matches!(self.run.ending, Ending::Stopped | Ending::Unsupported(_))
    }

    /// The same test, as it runs in an edited program.
    pub fn with_run(&self, run: Run) -> Self {
        Self {
            passes: run.passes(&self.scenario),
            run: Arc::new(run),
            ..self.clone()
        }
    }

    /// How long the run was, unless it ran away.
    pub fn useful_steps(&self) -> Option<u64> {
        let ran_away = match self.run.ending {
            Ending::Endless { .. } | Ending::TooMuchOutput => true,
            Ending::Crashed { code, .. } => matches!(code, "stack-overflow" | "out-of-memory"),
            // Stopped after wrong output: by a flood of it, or in the middle of a long computation.
            Ending::Mismatch => {
                self.run.steps < STEPS_PER_FLOODED_BYTE * self.run.output.len() as u64
            }
            _ => false,
        };
        (!ran_away).then_some(self.run.steps)
    }

    /// Where the test starts, in the subject's program or in an edited one.
    pub fn entry(&self, program: &Program) -> Option<FunctionId> {
        entry(program, self.call)
    }

    /// Whether its text is too long to list the places in it, which cannot be interrupted.
    pub fn expects_a_flood(&self) -> bool {
        self.expected_text().len() > MAX_LISTED_BYTES
    }

    pub fn agreement(&self, run: &Run) -> Agreement {
        let Some(expected) = &self.scenario.stdout else {
            return Agreement::default();
        };
        let (mut printed, mut cursor) = (0, expected.start());
        while let Some(byte) = run.output.get(printed..=printed)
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
