//! A compiled program with its tests and their runs: what every later stage looks at.

use std::sync::Arc;

use faultline_frontend::Build;
use faultline_interp::Execution;
use faultline_ir::source::{MemoryFiles, Sources};
use faultline_ir::{AnnotatedProgram, Table};

use faultline_suite::Specification;

use crate::limits::RunLimits;
use crate::test_code::Harness;
use crate::test_run::{TestId, TestRun};

/// A program, and all that it takes to compile it again.
pub struct Compiled {
    pub program: AnnotatedProgram,
    pub sources: Sources,
    pub build: Build,
    /// The program's files as they were read.
    pub files: MemoryFiles,
}

#[derive(Clone)]
pub struct TestedProgram {
    pub program: Arc<AnnotatedProgram>,
    pub sources: Sources,
    /// With `files`, [`Harness::translate`] compiles this to `program` again.
    pub build: Build,
    /// Its test code and its cases, if it checks itself.
    pub harness: Arc<Harness>,
    /// The program's files as they were read.
    pub files: MemoryFiles,
    /// One that is neither failing nor passing has no verdict, or is left for later.
    pub tests: Arc<Table<TestId, TestRun>>,
    /// The failing tests, cheapest first.
    pub failing: Vec<TestId>,
    /// The passing tests, cheapest first.
    pub passing: Vec<TestId>,
    /// Made-up inputs with the reference's results, first those that the program fails. A few may
    /// be illegal.
    pub answered: Arc<Vec<Specification>>,
    pub limits: RunLimits,
    /// The user's bound on the iterations of a loop.
    pub unwind: Option<u32>,
}

/// The passing and the failing tests, cheapest first.
fn by_verdict(tests: &Table<TestId, TestRun>) -> (Vec<TestId>, Vec<TestId>) {
    let mut order: Vec<TestId> = tests.ids().filter(|&id| tests[id].has_verdict()).collect();
    order.sort_by_key(|&id| tests[id].size());
    order.into_iter().partition(|&id| tests[id].passes)
}

impl TestedProgram {
    pub fn new(
        compiled: Compiled,
        tests: Vec<TestRun>,
        limits: RunLimits,
        unwind: Option<u32>,
    ) -> Self {
        let tests: Table<TestId, TestRun> = tests.into();
        let (passing, failing) = by_verdict(&tests);
        Self {
            program: Arc::new(compiled.program),
            sources: compiled.sources,
            build: compiled.build,
            harness: Arc::default(),
            files: compiled.files,
            tests: Arc::new(tests),
            failing,
            passing,
            answered: Arc::default(),
            limits,
            unwind,
        }
    }

    /// The same program with these tests instead.
    pub fn with_tests(&self, tests: Vec<TestRun>) -> Self {
        let tests: Table<TestId, TestRun> = tests.into();
        let (passing, failing) = by_verdict(&tests);
        Self {
            tests: Arc::new(tests),
            failing,
            passing,
            ..self.clone()
        }
    }

    /// The same tests for another program, of which only those in `runs` take part.
    pub fn edited(&self, compiled: Compiled, runs: Vec<(TestId, Execution)>) -> Self {
        let (mut tests, mut has_run) =
            (self.tests.values().to_vec(), vec![false; self.tests.len()]);
        for (id, run) in runs {
            let index = usize::from(id);
            (tests[index], has_run[index]) = (self.tests[id].with_run(run), true);
        }
        let mut edited = Self::new(compiled, tests, self.limits, self.unwind);
        edited.harness = self.harness.clone();
        edited.retain(|id| has_run[usize::from(id)]);
        edited
    }

    /// Without its long tests, but for the shortest failing one. `None` if that leaves them all.
    pub fn shortened(&self) -> Option<Self> {
        let stays = |id: TestId| !self.tests[id].is_long() || self.failing.first() == Some(&id);
        if self.judged_ids().all(stays) {
            return None;
        }
        let mut short = self.clone();
        short.retain(stays);
        Some(short)
    }

    fn retain(&mut self, stays: impl Fn(TestId) -> bool) {
        self.failing.retain(|&id| stays(id));
        self.passing.retain(|&id| stays(id));
    }

    /// The failing tests and then the passing ones.
    pub fn judged_ids(&self) -> impl Iterator<Item = TestId> {
        self.failing.iter().chain(&self.passing).copied()
    }

    pub fn judged(&self) -> impl Iterator<Item = &TestRun> {
        self.judged_ids().map(|id| &self.tests[id])
    }

    /// The shortest failing test, if even that is long.
    pub fn long_failure(&self) -> Option<&TestRun> {
        Some(&self.tests[*self.failing.first()?]).filter(|test| test.is_long())
    }
}
