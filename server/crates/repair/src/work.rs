//! Counts the search's work, so that its result does not depend on the clock.

use faultline_frontend::Translation;
use faultline_frontend::outline::Outline;
use faultline_interp::Execution;
use faultline_ir::{FileId, Table};
use faultline_testing::test_run::TestRun;
use faultline_testing::tested::TestedProgram;

/// In steps of the interpreter, of which a millisecond has about 150,000.
#[derive(Clone, Copy, Debug, Default)]
pub struct Work(pub u64);

/// How many nodes the program has, which comments and layout do not change.
pub fn size(outlines: &Table<FileId, Outline>) -> usize {
    outlines.values().iter().map(|it| it.ids().count()).sum()
}

impl Work {
    pub fn compiled(&mut self, translation: &Translation) {
        self.0 += 40_000 + 280 * translation.tokens.len() as u64;
    }

    pub fn ran(&mut self, test: &TestRun, run: &Execution) {
        self.0 += 300 + test.cost(run);
    }

    pub fn listed(&mut self, changes: usize) {
        self.0 += 400 * changes as u64;
    }

    pub fn solved_formats(&mut self) {
        self.0 += 150_000;
    }
}

/// The work for one search. It grows with the program, its tests and their runs.
pub fn budget(tested: &TestedProgram, size: usize) -> u64 {
    let shortest_run = tested
        .tests
        .values()
        .iter()
        .map(|test| test.run.steps)
        .min();
    let to_come = tested.judged().map(TestRun::steps_still_to_come).max();
    7_000_000
        + 50 * to_come.unwrap_or(0)
        + 16_000 * size.min(2_000) as u64
        + 20_000 * tested.tests.len().min(1_000) as u64
        + 1_000
            * shortest_run
                .filter(|&steps| steps < 1_000_000)
                .unwrap_or(0)
                .min(20_000)
}

/// For checking drafts and fixes against the long tests, until there is a fix.
pub const LONG_TESTS_BUDGET: u64 = 600_000_000;

/// What is added where only a long test tells a change that helps from one that does not.
pub fn long_probe_budget(probe: u64) -> u64 {
    (1_000 * probe).min(300_000_000)
}
