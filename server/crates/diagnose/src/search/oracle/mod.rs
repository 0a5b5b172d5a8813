//! Decides whether one given set of components is a diagnosis.
//!
//! With everything else healthy, nearly all of a replica folds to constants, so this is far
//! cheaper than the whole formula. Each test is tried concretely first, and by the solver after.

mod align;
mod attempt;
mod guess;
mod replay;
mod shared;
mod values;

use faultline_ir::{ComponentId, Deviation};
use faultline_logic::Effort;

use super::Problem;
use super::unwind::Depth;
use crate::finding::{Finding, PrintChange, Shared, Witness};
use crate::subject::{Case, CaseId, ScenarioKey};
use attempt::Attempt;
pub use replay::{Replayer, run_effort};
pub use shared::{SharedAnswer, SharedQuestion};

/// All the tests of one candidate together may take this many times the effort of one.
const TESTS_PER_ALLOWANCE: u64 = 3;

/// On top of its allowance, each test has room for this many runs, and for this much more effort.
const RUNS_PER_TEST: u64 = 10;
const EFFORT_PER_TEST: u64 = 200;
/// A very long test has room for fewer runs.
const MAX_EFFORT_FOR_RUNS: u64 = 100_000;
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
    /// `cut` says that a longer run might have passed `case`.
    Refuted {
        case: CaseId,
        cut: bool,
    },
    Unknown,
}

/// Can these components make this test pass, on top of these shared changes?
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Question {
    components: Vec<ComponentId>,
    shared: Shared,
    scenario: ScenarioKey,
    allowance: Allowance,
}

/// What came of trying to make one test pass.
#[derive(Clone, Debug)]
pub enum Answer {
    Passes(Vec<Deviation>, Vec<PrintChange>),
    Impossible { cut: bool },
    Unknown,
}

pub struct Oracle<'a> {
    problem: &'a Problem<'a>,
    components: &'a [ComponentId],
    /// Those that may behave anew at each execution.
    free: Vec<ComponentId>,
    allowance: Allowance,
    /// Made when it is first needed, as most candidates fail for lack of coverage.
    replayer: Option<Replayer<'a>>,
    /// The failing tests, in the order in which they are tried.
    pub failing: Vec<CaseId>,

    pub spent: u64,
}

fn room_for_runs(case: &Case) -> u64 {
    let run = run_effort(case);
    (RUNS_PER_TEST * run)
        .min(MAX_EFFORT_FOR_RUNS)
        .max(FEWEST_RUNS * run)
}

impl Problem<'_> {
    /// The verdict on a sorted set of components, and the effort that it took.
    pub fn check(&self, components: &[ComponentId], allowance: Allowance) -> (Verdict, u64) {
        let mut oracle = Oracle::new(self, components, allowance);
        (oracle.verdict(), oracle.spent)
    }
}

impl<'a> Oracle<'a> {
    pub fn new(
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
            failing: problem.subject.failing.clone(),

            spent: 1,
        }
    }

    pub fn verdict(&mut self) -> Verdict {
        let subject = self.problem.subject;
        let untouched = |&&case: &&CaseId| {
            let hits = &subject.cases[case].run.profile.hits;
            self.components
                .iter()
                .all(|&component| hits[component] == 0)
        };
        if let Some(&case) = subject.failing.iter().find(untouched) {
            return Verdict::Refuted { case, cut: false };
        }
        if self.problem.clock.is_up() {
            return Verdict::Unknown;
        }
        self.spent += self.problem.translation_effort;
        self.with_some_shared_changes()
    }

    /// How much may have been spent at the end of one more round over the tests.
    fn limit(&self) -> u64 {
        let subject = self.problem.subject;
        let runs: u64 = self
            .failing
            .iter()
            .map(|&case| room_for_runs(&subject.cases[case]))
            .sum();
        self.spent
            + TESTS_PER_ALLOWANCE * self.allowance.effort
            + runs
            + EFFORT_PER_TEST * subject.cases.len() as u64
    }

    /// The verdict with these shared changes, which have to keep the passing tests passing.
    pub fn with(&mut self, shared: &Shared) -> Verdict {
        let subject = self.problem.subject;
        let passing = if *shared == Shared::default() {
            &[]
        } else {
            &subject.passing[..]
        };
        let limit = self.limit();
        let (mut witnesses, mut undecided) = (Vec::new(), 0);
        for case in [&self.failing, passing].concat() {
            match self.answer(shared, case) {
                Answer::Passes(deviations, prints) => {
                    if !(subject.cases[case].passes && deviations.is_empty() && prints.is_empty()) {
                        witnesses.push(Witness {
                            case,
                            deviations,
                            prints,
                        });
                    }
                }
                Answer::Impossible { cut } => return Verdict::Refuted { case, cut },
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
        let (components, shared) = (self.components.to_vec(), shared.clone());
        Verdict::Proved(Finding {
            cost: self.problem.cost(&components),
            components,
            shared,
            witnesses,
            minimal: true,
        })
    }

    pub fn answer(&mut self, shared: &Shared, case: CaseId) -> Answer {
        let problem = self.problem;
        let question = Question {
            components: self.free.clone(),
            shared: shared.clone(),
            scenario: problem.subject.cases[case].key,
            allowance: self.allowance,
        };
        let budget = self.allowance.effort + room_for_runs(&problem.subject.cases[case]);
        let attempt = |effort: &mut Effort| self.attempt(shared, case, effort);
        let (answer, cost) = problem
            .memo
            .tests
            .answer(question, budget, problem.clock, attempt);
        self.spent += cost;
        answer
    }

    fn attempt(&mut self, shared: &Shared, case: CaseId, effort: &mut Effort) -> Answer {
        let (problem, components) = (self.problem, self.components);
        let replayer = self
            .replayer
            .get_or_insert_with(|| Replayer::new(problem, components));
        let attempt = Attempt {
            problem,
            free: &self.free,
            shared,
            case,
            allowance: self.allowance,
        };
        attempt.answer(replayer.trial(shared, case), effort)
    }
}
