//! Runs the program and the reference on one input, and says whether they agree.

use std::mem::discriminant;

use faultline_interp::{Crash, Executable, Execution, Termination};
use faultline_ir::FunctionId;
use faultline_suite::{Comparison, Expected, Scenario, Specification};

use super::habits::{Habits, words};
use super::{CheckerProgram, Ruling};
use crate::budget;
use crate::clock::Stop;
use crate::inputs::InputMaker;
use crate::limits::RunLimits;

/// An input with its right result, and what the program made of it.
#[derive(Clone, Debug)]
pub struct Trial {
    pub test: Specification,
    pub run: Execution,
    pub passes: bool,
}

impl Trial {
    pub(super) fn answer(&self) -> &[u8] {
        self.test.stdout.as_ref().map_or(&[], Expected::text)
    }

    /// Whether the program prints the words of the answer, in another order.
    pub(super) fn is_reordered(&self) -> bool {
        let [mut wanted, mut printed] =
            [self.answer(), &self.run.output].map(|text| Vec::from_iter(words(text)));
        let is_in_order = wanted == printed;
        wanted.sort_unstable();
        printed.sort_unstable();
        !is_in_order && wanted == printed
    }

    /// Shrinking must not turn one failure into another, such as a crash on an illegal input.
    fn fails_like(&self, other: &Self) -> bool {
        let (own, others) = (&self.run, &other.run);
        let is_crash = matches!(own.ending, Termination::Crashed(_));
        !self.passes
            && self.is_reordered() == other.is_reordered()
            && discriminant(&own.ending) == discriminant(&others.ending)
            && (!is_crash || own.stopped_at == others.stopped_at)
    }
}

/// A run here has less memory than a test has, so running out of it proves nothing.
fn has_verdict(run: &Execution) -> bool {
    use Termination::{Crashed, Stopped, Unsupported};
    !matches!(
        run.ending,
        Stopped | Unsupported(_) | Crashed(Crash::OutOfMemory { .. })
    )
}

fn is_slow(run: &Execution) -> bool {
    run.ending == Termination::Endless { proved: false }
}

pub struct Judge<'a> {
    /// Each with its `main`.
    pub program: (Executable<'a>, FunctionId),
    /// Without one, only a crash or a hang is a failure.
    pub reference: Option<(Executable<'a>, FunctionId)>,
    pub checker: Option<&'a CheckerProgram>,
    /// `None` if two right programs may print different texts.
    pub comparison: Option<Comparison>,
    pub compares_status: bool,
    pub habits: Habits,
    pub limits: RunLimits,
    pub stop: Stop<'a>,
    pub threads: usize,
}

impl Judge<'_> {
    fn run(
        &self,
        (executable, main): &(Executable, FunctionId),
        input: &Scenario,
        steps: u64,
        spent: &mut u64,
    ) -> Execution {
        let run = executable.execute(*main, input, &self.limits.setup(steps, self.stop));
        *spent += run.steps + budget::PER_STRESS_RUN.steps();
        run
    }

    pub(super) fn run_program(&self, input: &Scenario, steps: u64, spent: &mut u64) -> Execution {
        self.run(&self.program, input, steps, spent)
    }

    pub(super) fn run_reference(
        &self,
        input: &Scenario,
        steps: u64,
        spent: &mut u64,
    ) -> Option<Execution> {
        Some(self.run(self.reference.as_ref()?, input, steps, spent))
    }

    /// The reference's run on a made-up input, if the input looks legal.
    pub(super) fn answer(
        &self,
        input: &Scenario,
        steps: u64,
        spent: &mut u64,
    ) -> Option<Execution> {
        let run = self.run_reference(input, steps, spent)?;
        self.habits.allow(&run).then_some(run)
    }

    fn steps_for_a_small_input(&self) -> u64 {
        let like_the_tests = (2 * self.habits.longest_run).min(budget::LONGEST_ANSWER.steps());
        like_the_tests.max(budget::SHORT_ANSWER.steps())
    }

    /// A maker of inputs like `samples`, in the layout that the reference can read.
    pub fn maker<'s>(&self, samples: impl IntoIterator<Item = &'s Scenario>) -> Option<InputMaker> {
        let steps = self.steps_for_a_small_input();
        InputMaker::new(samples, &|input| {
            self.answer(input, steps, &mut 0).is_some()
        })
    }

    /// Those of the user's short tests that the program fails.
    pub fn failures_among<'s>(&self, tests: impl Iterator<Item = &'s Specification>) -> Vec<Trial> {
        let (mut failures, mut spent) = (Vec::new(), 0);
        for test in tests.filter(|test| test.call.is_none()) {
            let run = self.run_program(test, budget::SLOWER_THAN_THE_REFERENCE.steps(), &mut spent);
            if has_verdict(&run) && !is_slow(&run) && !run.passes(test) {
                let (test, passes) = (test.clone(), false);
                failures.push(Trial { test, run, passes });
            }
            if spent > budget::TESTS_AGAIN.steps() {
                break;
            }
        }
        failures
    }

    /// `None` if the input looks illegal, or the program is merely slow on it.
    pub fn try_made_up(&self, input: &Scenario, spent: &mut u64) -> Option<Trial> {
        let mut steps = self.steps_for_a_small_input();
        let answer = match self.reference {
            Some(_) => Some(self.answer(input, steps, spent)?),
            None => None,
        };
        steps += budget::SLOWER_THAN_THE_REFERENCE.steps();
        let run = self.run_program(input, steps, spent);
        self.compare(input, answer.as_ref(), Some(run).filter(|it| !is_slow(it))?)
    }

    /// `None` if the run has no verdict.
    pub(super) fn compare(
        &self,
        input: &Scenario,
        answer: Option<&Execution>,
        run: Execution,
    ) -> Option<Trial> {
        if !has_verdict(&run) {
            return None;
        }
        let mut test = Specification::from(input.clone());
        if let Some(answer) = answer {
            test.stdout = self.comparison.map(|it| Expected::new(&answer.output, it));
            if let (Termination::Exited(status), true) = (&answer.ending, self.compares_status) {
                test.exit = Some(*status);
            }
            if let Some(checker) = self.checker {
                let rule = |output| checker.rule(&input.stdin, output, &answer.output, self.stop);
                (rule(&answer.output) == Ruling::Accepted).then_some(())?;
                let ruling = Some(rule(&run.output)).filter(|it| *it != Ruling::Undecided)?;
                checker.attach(&mut test, &answer.output, &run.output, &ruling);
            }
        }
        Some(Trial {
            passes: run.passes(&test),
            test,
            run,
        })
    }

    /// A smaller input on which the program fails in the same way, if a usual one is found.
    pub fn shrink(&self, maker: &InputMaker, failure: &Trial) -> Option<Trial> {
        let (mut smallest, mut spent) = (None, 0);
        maker.shrink(&failure.test, |input| {
            if spent > budget::SHRINKING.steps() || (self.stop)() {
                return None;
            }
            if maker.oddity(input).is_some() {
                return Some(false);
            }
            let trial = self.try_made_up(input, &mut spent);
            let trial =
                trial.filter(|it| it.fails_like(failure) && !self.habits.is_new(it.answer()));
            let fails = trial.is_some();
            smallest = trial.or(smallest.take());
            Some(fails)
        });
        smallest
    }
}
