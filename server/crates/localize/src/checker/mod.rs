//! Decides whether one given set of components is a diagnosis.
//!
//! With everything else healthy, nearly all of a replica folds to constants, so this is far
//! cheaper than the whole formula. Each test is tried concretely first, and by the solver after.

mod align;
mod attempt;
mod global;
mod guess;
mod replay;
mod values;
mod window;

use faultline_ir::{ComponentId, Deviation};
use faultline_logic::Effort;
use faultline_testing::budget;
use faultline_testing::finding::{Finding, GlobalChanges, PrintChange, Witness};
use faultline_testing::test_run::{ScenarioKey, TestId, TestRun};

use super::Problem;
use super::unwind::Depth;
use attempt::Attempt;
pub(crate) use global::{GlobalAnswer, GlobalQuestion};
pub(crate) use replay::{Replayer, run_effort};
pub(crate) use values::{Miss, other_values};

/// All the tests of one candidate together may take this many times the effort of one.
const TESTS_PER_ALLOWANCE: u64 = 3;

/// On top of its allowance, each test has room for this many runs, and for this much more effort.
const RUNS_PER_TEST: u64 = 10;
const FEWEST_RUNS: u64 = 2;

/// How hard to try on one test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Allowance {
    pub effort: u64,
    pub depth: Depth,
}

#[derive(Clone, Debug)]
pub enum Verdict {
    Proved(Finding),
    /// `cut` says that a longer run might have passed `test`.
    Refuted {
        test: TestId,
        cut: bool,
    },
    Unknown,
}

/// Can these components make this test pass, on top of these global changes?
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Question {
    components: Vec<ComponentId>,
    global: GlobalChanges,
    scenario: ScenarioKey,
    allowance: Allowance,
}

/// What came of trying to make one test pass.
#[derive(Clone, Debug)]
pub(crate) enum Answer {
    Passes(Vec<Deviation>, Vec<PrintChange>),
    Impossible { cut: bool },
    Unknown,
}

pub(crate) struct CandidateChecker<'a> {
    problem: &'a Problem<'a>,
    components: &'a [ComponentId],
    /// Those that may behave anew at each execution.
    free: Vec<ComponentId>,
    allowance: Allowance,
    /// Made when it is first needed, as most candidates fail for lack of coverage.
    replayer: Option<Replayer<'a>>,
    /// The failing tests, in the order in which they are tried.
    pub failing: Vec<TestId>,

    pub spent: u64,
}

fn room_for_runs(test: &TestRun) -> u64 {
    let run = run_effort(test);
    (RUNS_PER_TEST * run)
        .min(budget::RUNS_OF_ONE_TEST.effort())
        .max(FEWEST_RUNS * run)
}

impl Problem<'_> {
    /// The verdict on a sorted set of components, and the effort that it took.
    pub fn check(&self, components: &[ComponentId], allowance: Allowance) -> (Verdict, u64) {
        let mut checker = CandidateChecker::new(self, components, allowance);
        (checker.verdict(), checker.spent)
    }
}

impl<'a> CandidateChecker<'a> {
    pub(crate) fn new(
        problem: &'a Problem<'a>,
        components: &'a [ComponentId],
        allowance: Allowance,
    ) -> Self {
        let free = problem.free(components);
        Self {
            problem,
            components,
            free,
            allowance,
            replayer: None,
            failing: problem.tested.failing.clone(),

            spent: 1,
        }
    }

    pub(crate) fn verdict(&mut self) -> Verdict {
        let tested = self.problem.tested;
        let untouched = |&&test: &&TestId| {
            let hits = &tested.tests[test].run.profile.hits;
            self.components
                .iter()
                .all(|&component| hits[component] == 0)
        };
        if let Some(&test) = tested.failing.iter().find(untouched) {
            return Verdict::Refuted { test, cut: false };
        }
        if self.problem.clock.is_up() {
            return Verdict::Unknown;
        }
        self.spent += self.problem.translation_effort;
        self.with_some_global_changes()
    }

    /// How much may have been spent at the end of one more round over the tests.
    fn limit(&self) -> u64 {
        let tested = self.problem.tested;
        let runs: u64 = self
            .failing
            .iter()
            .map(|&test| room_for_runs(&tested.tests[test]))
            .sum();
        self.spent
            + TESTS_PER_ALLOWANCE * self.allowance.effort
            + runs
            + budget::PER_TEST_OF_A_CANDIDATE.effort() * tested.tests.len() as u64
    }

    /// The verdict with these global changes, which have to keep the passing tests passing.
    pub(crate) fn with(&mut self, global: &GlobalChanges) -> Verdict {
        let tested = self.problem.tested;
        let passing = if *global == GlobalChanges::default() {
            &[]
        } else {
            &tested.passing[..]
        };
        let limit = self.limit();
        let (mut witnesses, mut undecided) = (Vec::new(), 0);
        for test in [&self.failing, passing].concat() {
            match self.answer(global, test) {
                Answer::Passes(deviations, prints) => {
                    if !(tested.tests[test].passes && deviations.is_empty() && prints.is_empty()) {
                        witnesses.push(Witness {
                            test,
                            deviations,
                            prints,
                        });
                    }
                }
                Answer::Impossible { cut } => return Verdict::Refuted { test, cut },
                Answer::Unknown => undecided += 1,
            }
            // One more test may still refute what this one left open.
            if undecided > 1 || self.spent > limit || self.problem.clock.is_up() {
                return Verdict::Unknown;
            }
        }
        if undecided > 0 {
            return Verdict::Unknown;
        }
        let (components, global) = (self.components.to_vec(), global.clone());
        Verdict::Proved(Finding {
            cost: self.problem.cost(&components),
            components,
            global,
            witnesses,
            minimal: true,
        })
    }

    pub(crate) fn answer(&mut self, global: &GlobalChanges, test: TestId) -> Answer {
        let problem = self.problem;
        let question = Question {
            components: self.free.clone(),
            global: global.clone(),
            scenario: problem.tested.tests[test].key,
            allowance: self.allowance,
        };
        let budget = self.allowance.effort + room_for_runs(&problem.tested.tests[test]);
        let attempt = |effort: &mut Effort| self.attempt(global, test, effort);
        let (answer, cost) = problem
            .memo
            .tests
            .answer(question, budget, problem.clock, attempt);
        self.spent += cost;
        answer
    }

    fn attempt(&mut self, global: &GlobalChanges, test: TestId, effort: &mut Effort) -> Answer {
        let (problem, components) = (self.problem, self.components);
        let replayer = self
            .replayer
            .get_or_insert_with(|| Replayer::new(problem, components));
        let attempt = Attempt {
            problem,
            free: &self.free,
            global,
            test,
            allowance: self.allowance,
        };
        attempt.answer(replayer.trial(global, test), effort)
    }
}
