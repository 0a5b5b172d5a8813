//! Counts the search's work, so that its result does not depend on the clock.

use faultline_frontend::Translation;

use faultline_interp::Execution;

use faultline_testing::budget;
use faultline_testing::test_run::TestRun;
use faultline_testing::tested::TestedProgram;

/// The work done so far, in steps of the interpreter.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Work(pub u64);

impl Work {
    pub(crate) fn compiled(&mut self, translation: &Translation) {
        self.0 += budget::PER_COMPILE.steps()
            + budget::PER_COMPILED_TOKEN.steps() * translation.tokens.len() as u64;
    }

    pub(crate) fn ran(&mut self, test: &TestRun, run: &Execution) {
        self.0 += budget::PER_MUTANT_RUN.steps() + test.cost(run);
    }

    pub(crate) fn ran_made_up(&mut self, run: &Execution) {
        self.0 += budget::PER_MUTANT_RUN.steps() + run.steps;
    }

    pub(crate) fn checked_types(&mut self, nodes: usize) {
        self.0 += budget::PER_COMPILED_TOKEN.steps() * nodes as u64;
    }

    pub(crate) fn listed(&mut self, changes: usize) {
        self.0 += budget::PER_LISTED_CHANGE.steps() * changes as u64;
    }

    pub(crate) fn solved_formats(&mut self) {
        self.0 += budget::PER_FORMAT_SOLVING.steps();
    }
}

/// The work for one search. It grows with the program, its tests and their runs.
pub(crate) fn search_budget(tested: &TestedProgram, size: usize) -> u64 {
    let steps = tested.tests.values().iter().map(|test| test.run.steps);
    let to_come = tested.judged().map(TestRun::steps_still_to_come).max();
    budget::fixes(
        size,
        tested.tests.len(),
        steps.min().unwrap_or(0),
        to_come.unwrap_or(0),
    )
    .steps()
}
