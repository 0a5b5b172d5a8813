//! A compiled program with its tests and their runs: what every later stage looks at.

use std::sync::Arc;

use faultline_frontend::Request;
use faultline_interp::{Ending, Run};
use faultline_ir::source::{MemoryFiles, Sources};
use faultline_ir::{FunctionId, Program, Table};
use faultline_suite::{Expected, Scenario};

use crate::runs::{RunLimits, entry};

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

/// A program, and all that it takes to compile it again.
pub struct Compiled {
    pub program: Program,
    pub sources: Sources,
    pub request: Request,
    /// The program's files as they were read.
    pub files: MemoryFiles,
}

/// How far a run's output agrees with the expected text, in bytes of each.
#[derive(Clone, Copy, Default)]
pub struct Agreement {
    pub printed: usize,
    pub expected: usize,
}

pub struct Subject {
    pub program: Program,
    pub sources: Sources,
    /// With `files`, compiles to `program` again.
    pub request: Request,
    /// The program's files as they were read.
    pub files: MemoryFiles,
    pub cases: Table<CaseId, Case>,
    /// The failing tests, cheapest first.
    pub failing: Vec<CaseId>,
    /// The passing tests, cheapest first.
    pub passing: Vec<CaseId>,
    pub limits: RunLimits,
    /// The user's bound on the iterations of a loop.
    pub unwind: Option<u32>,
}

pub struct Case {
    pub name: String,
    pub scenario: Scenario,
    pub key: ScenarioKey,
    /// Its index in `Program::calls`, for a test of one call.
    pub call: Option<usize>,
    /// With its profile, warnings and prints.
    pub run: Arc<Run>,
    pub passes: bool,
}

impl Subject {
    /// A case without a verdict is neither failing nor passing.
    pub fn new(
        compiled: Compiled,
        cases: Vec<Case>,
        limits: RunLimits,
        unwind: Option<u32>,
    ) -> Self {
        let cases: Table<CaseId, Case> = cases.into();
        let has_verdict = |&id: &CaseId| {
            !matches!(
                cases[id].run.ending,
                Ending::Stopped | Ending::Unsupported(_)
            )
        };
        let mut order: Vec<CaseId> = cases.ids().filter(has_verdict).collect();
        order.sort_by_key(|&id| cases[id].size());
        let (passing, failing) = order.into_iter().partition(|&id| cases[id].passes);
        let Compiled {
            program,
            sources,
            request,
            files,
        } = compiled;
        Self {
            program,
            sources,
            request,
            files,
            cases,
            failing,
            passing,
            limits,
            unwind,
        }
    }

    /// The failing tests and then the passing ones.
    pub fn judged(&self) -> impl Iterator<Item = &Case> {
        self.failing
            .iter()
            .chain(&self.passing)
            .map(|&id| &self.cases[id])
    }
}

impl Case {
    /// How much there is to encode. A run that never ends tells nothing, so its texts decide.
    fn size(&self) -> u64 {
        let text_bytes = self.scenario.stdin.len() + self.expected_text().len();
        16 * text_bytes as u64 + self.useful_steps().unwrap_or(1_000)
    }

    /// How long the run was, unless it ran away.
    pub fn useful_steps(&self) -> Option<u64> {
        let ran_away = match self.run.ending {
            Ending::Endless { .. } | Ending::TooMuchOutput => true,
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
