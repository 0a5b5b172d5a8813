//! A compiled program with its tests and their runs: what every later stage looks at.

use std::sync::Arc;

use faultline_frontend::Request;
use faultline_interp::{Ending, Run};
use faultline_ir::source::{MemoryFiles, Sources};
use faultline_ir::{FunctionId, Program, Table};
use faultline_suite::Scenario;

use crate::runs::RunLimits;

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
    /// The most steps that a test may take.
    pub steps: u64,
    pub memory_bytes: u64,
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
        program: Program,
        sources: Sources,
        request: Request,
        files: MemoryFiles,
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
        let RunLimits {
            steps,
            memory_bytes,
        } = limits;
        Self {
            program,
            sources,
            request,
            files,
            cases,
            failing,
            passing,
            steps,
            memory_bytes,
            unwind,
        }
    }
}

impl Case {
    /// How much there is to encode. A run that never ends tells nothing, so its texts decide.
    fn size(&self) -> u64 {
        let text_bytes = self.scenario.stdin.len()
            + self
                .scenario
                .stdout
                .as_ref()
                .map_or(0, |expected| expected.text().len());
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
        self.call
            .map_or(program.main, |call| program.calls.get(call).copied())
    }
}
