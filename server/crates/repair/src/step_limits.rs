//! How many steps a changed program gets: enough if it is mended, and little enough for the many
//! changes that never end.

use faultline_interp::Termination;
use faultline_testing::budget;
use faultline_testing::test_run::TestRun;
use faultline_testing::tested::TestedProgram;

#[derive(Clone, Copy, Default)]
pub(crate) struct StepLimits {
    /// The steps of the longest of the short runs that end.
    usual_steps: u64,
    is_hasty: bool,
}

impl StepLimits {
    /// The limits to search with, one after the other until there is a fix: the tightest first.
    pub(crate) fn levels(tested: &TestedProgram) -> impl Iterator<Item = Self> {
        let may_hurry = tested.long_failure().is_some_and(is_suspicious);
        let levels = [true, false].into_iter().skip(usize::from(!may_hurry));
        levels.map(|is_hasty| {
            Self {
                usual_steps: 0,
                is_hasty,
            }
            .measured(tested)
        })
    }

    /// The same, for another version of the program.
    pub(crate) fn measured(self, tested: &TestedProgram) -> Self {
        let short = tested.judged().filter(|test| !test.is_long());
        Self {
            usual_steps: short.filter_map(TestRun::useful_steps).max().unwrap_or(0),
            ..self
        }
    }

    /// What a run of the shortest failing test costs, if even that is long.
    pub(crate) fn long_probe(self, tested: &TestedProgram) -> Option<u64> {
        let probe = tested.long_failure()?;
        Some(if self.hurries(probe) {
            budget::HASTY_MUTANT.steps()
        } else {
            probe.cost(&probe.run)
        })
    }

    pub(crate) fn steps(self, test: &TestRun) -> u64 {
        let own = match test.useful_steps() {
            Some(_) if self.hurries(test) => budget::HASTY_MUTANT.steps(),
            Some(steps) => steps.max(self.usual_steps.min(budget::BORROWED_BY_A_MUTANT.steps())),
            None => self.usual_steps,
        };
        // A suite that went on to its end has lost only the rest of each failing case.
        let is_whole =
            matches!(test.run.ending, Termination::Exited(_)) && !test.run.cases.runs.is_empty();
        let to_come = test.steps_still_to_come() / if is_whole { 8 } else { 1 };
        // The switches of a schema slow a tight loop down, which only tells in a long run.
        let factor = if test.is_long() { 4 } else { 2 };
        factor * own + steps_for_text(test) + budget::MUTANT_HEADROOM.steps() + to_come
    }

    fn hurries(self, test: &TestRun) -> bool {
        self.is_hasty && is_suspicious(test)
    }
}

fn is_suspicious(test: &TestRun) -> bool {
    !test.passes && test.run.steps >= budget::SUSPICIOUS_RUN.steps() + steps_for_text(test)
}

fn steps_for_text(test: &TestRun) -> u64 {
    budget::MUTANT_PER_TEXT_BYTE.steps()
        * (test.scenario.stdin.len() + test.expected_text().len()) as u64
}
