//! A compiled program with its tests and their runs: what every later stage looks at.

mod case;

use std::sync::Arc;

use faultline_frontend::Request;
use faultline_interp::Run;
use faultline_ir::source::{MemoryFiles, Sources};
use faultline_ir::{Program, Table};

use crate::runs::RunLimits;
pub use case::{Case, CaseId, LONG, ScenarioKey};

/// A program, and all that it takes to compile it again.
pub struct Compiled {
    pub program: Program,
    pub sources: Sources,
    pub request: Request,
    /// The program's files as they were read.
    pub files: MemoryFiles,
}

#[derive(Clone)]
pub struct Subject {
    pub program: Arc<Program>,
    pub sources: Sources,
    /// With `files`, compiles to `program` again.
    pub request: Request,
    /// The program's files as they were read.
    pub files: MemoryFiles,
    /// One that is neither failing nor passing has no verdict, or is left for later.
    pub cases: Arc<Table<CaseId, Case>>,
    /// The failing tests, cheapest first.
    pub failing: Vec<CaseId>,
    /// The passing tests, cheapest first.
    pub passing: Vec<CaseId>,
    pub limits: RunLimits,
    /// The user's bound on the iterations of a loop.
    pub unwind: Option<u32>,
}

impl Subject {
    pub fn new(
        compiled: Compiled,
        cases: Vec<Case>,
        limits: RunLimits,
        unwind: Option<u32>,
    ) -> Self {
        let cases: Table<CaseId, Case> = cases.into();
        let mut order: Vec<CaseId> = cases.ids().filter(|&id| cases[id].has_verdict()).collect();
        order.sort_by_key(|&id| cases[id].size());
        let (passing, failing) = order.into_iter().partition(|&id| cases[id].passes);
        Self {
            program: Arc::new(compiled.program),
            sources: compiled.sources,
            request: compiled.request,
            files: compiled.files,
            cases: Arc::new(cases),
            failing,
            passing,
            limits,
            unwind,
        }
    }

    /// The same tests for another program, of which only those in `runs` take part.
    pub fn edited(&self, compiled: Compiled, runs: Vec<(CaseId, Run)>) -> Self {
        let (mut cases, mut has_run) =
            (self.cases.values().to_vec(), vec![false; self.cases.len()]);
        for (id, run) in runs {
            let index = usize::from(id);
            (cases[index], has_run[index]) = (self.cases[id].with_run(run), true);
        }
        let mut edited = Self::new(compiled, cases, self.limits, self.unwind);
        edited.retain(|id| has_run[usize::from(id)]);
        edited
    }

    /// Without its long tests, but for the shortest failing one. `None` if that leaves them all.
    pub fn shortened(&self) -> Option<Self> {
        let stays = |id: CaseId| !self.cases[id].is_long() || self.failing.first() == Some(&id);
        if self.judged_ids().all(stays) {
            return None;
        }
        let mut short = self.clone();
        short.retain(stays);
        Some(short)
    }

    fn retain(&mut self, stays: impl Fn(CaseId) -> bool) {
        self.failing.retain(|&id| stays(id));
        self.passing.retain(|&id| stays(id));
    }

    /// The failing tests and then the passing ones.
    pub fn judged_ids(&self) -> impl Iterator<Item = CaseId> {
        self.failing.iter().chain(&self.passing).copied()
    }

    pub fn judged(&self) -> impl Iterator<Item = &Case> {
        self.judged_ids().map(|id| &self.cases[id])
    }

    /// The shortest failing test, if even that is long.
    pub fn long_failure(&self) -> Option<&Case> {
        Some(&self.cases[*self.failing.first()?]).filter(|case| case.is_long())
    }
}
