//! Runs programs on inputs that are made up from the tests' own.
//!
//! Nobody knows the right output for such an input. But a fix should not crash or hang on one, and
//! two fixes that answer one differently cannot both be right.

use std::hash::BuildHasher;

use faultline_interp::{Executable, Execution, Termination};
use faultline_ir::Program;
use faultline_suite::Scenario;
use faultline_testing::budget;
use faultline_testing::clock::Stop;
use faultline_testing::inputs::{InputMaker, Reach};
use faultline_testing::tested::TestedProgram;
use rustc_hash::FxBuildHasher;

use crate::title::quoted;
use crate::work::Work;

/// How many inputs of the tests' own size are made, within their ranges and beyond them.
const SEEDS: [(Reach, u64); 2] = [(Reach::Near, 24), (Reach::Far, 16)];
/// The lengths of the lists in the larger inputs.
const SIZES: [usize; 3] = [12, 40, 90];
/// A fix that differs from the reference this often is tried no further.
const ENOUGH_DIFFERENCES: usize = 20;

/// How a run on a made-up input ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Behaviour {
    /// With a hash of the words that it printed, and of its status.
    Answers(u64),
    /// With the code of the crash.
    Crashes(&'static str),
    /// It ends, after undefined behaviour.
    Undefined,
    /// It reached the limit on steps, or was proved never to end.
    Hangs {
        proved: bool,
    },
    Unknown,
}

pub(crate) struct Input {
    pub scenario: Scenario,
    /// It keeps the ranges and the rules of the tests, so it is very likely legal.
    pub is_near: bool,
    /// The run of the user's program.
    pub before: Execution,
}

#[derive(Default)]
pub(crate) struct MadeUpInputs {
    pub inputs: Vec<Input>,
    steps: u64,
}

/// An input's arguments and its text, in backticks and on one line.
pub(crate) fn quoted_input(scenario: &Scenario) -> String {
    let text = String::from_utf8_lossy(&scenario.stdin);
    let text = text.trim_end().replace('\n', "\\n");
    quoted(&[&scenario.args[..], &[text]].concat().join(" "))
}

/// The program with only the user's own tests, if a reference has added others and one of the
/// user's fails.
pub(crate) fn without_answered_tests(tested: &TestedProgram) -> Option<TestedProgram> {
    tested.answered.first()?;
    let tests = tested.tests.values().iter();
    let own = tests.filter(|test| !tested.answered.contains(&test.scenario));
    Some(tested.with_tests(own.cloned().collect())).filter(|own| !own.failing.is_empty())
}

impl Behaviour {
    pub(crate) fn answers(self) -> bool {
        matches!(self, Self::Answers(_))
    }

    /// A run that only reached the limit on steps may just be slow.
    pub(crate) fn is_fatal(self) -> bool {
        matches!(self, Self::Crashes(_) | Self::Hangs { proved: true })
    }

    pub(crate) fn is_trouble(self) -> bool {
        self.is_fatal() || self == Self::Undefined
    }

    pub(crate) fn of(run: &Execution) -> Self {
        match (&run.ending, run.warnings.first()) {
            (Termination::Crashed(crash), _) => Self::Crashes(crash.code()),
            (&Termination::Endless { proved }, _) => Self::Hangs { proved },
            (Termination::TooMuchOutput, _) => Self::Hangs { proved: false },
            (Termination::Exited(_), Some(_)) => Self::Undefined,
            (Termination::Exited(status), None) => {
                let words = run.output.split(u8::is_ascii_whitespace);
                let words: Vec<&[u8]> = words.filter(|word| !word.is_empty()).collect();
                Self::Answers(FxBuildHasher.hash_one((words, status)))
            }
            _ => Self::Unknown,
        }
    }
}

impl MadeUpInputs {
    pub(crate) fn new(tested: &TestedProgram, stop: Stop, work: &mut Work) -> Self {
        let short = tested.judged().filter(|test| !test.is_long());
        let longest = short.filter_map(|test| test.useful_steps()).max();
        let mut made_up = Self {
            inputs: Vec::new(),
            steps: budget::made_up_run(longest.unwrap_or(0)).steps(),
        };
        let executable = Executable::checked(&tested.program);
        let run = |scenario: &Scenario| {
            let setup = tested.limits.setup(made_up.steps, stop);
            Some(executable.execute(tested.program.main?, scenario, &setup))
        };
        let is_readable = |scenario: &Scenario| {
            run(scenario).is_some_and(|it| matches!(Behaviour::of(&it), Behaviour::Answers(_)))
        };
        let scenarios = tested.judged().map(|test| -> &Scenario { &test.scenario });
        let Some(maker) = InputMaker::new(scenarios, &is_readable) else {
            return made_up;
        };
        let usual = SEEDS.into_iter().flat_map(|(reach, count)| {
            let maker = &maker;
            (0..count).map(move |seed| (maker.make(seed, reach), reach == Reach::Near))
        });
        let larger = (SIZES.into_iter().zip(0..))
            .map(|(size, seed)| (maker.make_of_size(seed, size), false));
        let (mut inputs, end) = (Vec::<Input>::new(), work.0 + budget::MADE_UP_RUNS.steps());
        for (scenario, is_near) in usual.chain(larger) {
            let is_new = |it: &Scenario| inputs.iter().all(|known| known.scenario != *it);
            if work.0 < end
                && let Some(scenario) = scenario.filter(is_new)
                && let Some(before) = run(&scenario)
            {
                work.ran_made_up(&before);
                inputs.push(Input {
                    scenario,
                    is_near,
                    before,
                });
            }
        }
        made_up.inputs = inputs;
        made_up
    }

    /// The runs of an edited program on the first inputs: on all, unless that takes too long.
    pub(crate) fn runs(
        &self,
        tested: &TestedProgram,
        program: &Program,
        executable: &Executable,
        stop: Stop,
        work: &mut Work,
    ) -> Vec<Execution> {
        let end = work.0 + budget::MADE_UP_RUNS.steps();
        let runs = self.inputs.iter().map_while(|input| {
            let main = program.main.filter(|_| work.0 < end)?;
            let run = executable.execute(
                main,
                &input.scenario,
                &tested.limits.setup(self.steps, stop),
            );
            work.ran_made_up(&run);
            Some(run)
        });
        runs.collect()
    }

    /// Runs an edited program on the inputs that the reference has answered. Returns how many it
    /// answers alike, and those that it does not.
    pub(crate) fn compare_with_reference<'t>(
        &self,
        tested: &'t TestedProgram,
        program: &Program,
        executable: &Executable,
        stop: Stop,
        work: &mut Work,
    ) -> (usize, Vec<&'t Scenario>) {
        let (mut alike, mut different) = (0, Vec::new());
        let mut spent = Work::default();
        for answered in tested.answered.iter() {
            let goes_on =
                spent.0 < budget::ANSWERED_RUNS.steps() && different.len() < ENOUGH_DIFFERENCES;
            let Some(main) = program.main.filter(|_| goes_on) else {
                break;
            };
            let run = executable.execute(main, answered, &tested.limits.setup(self.steps, stop));
            spent.ran_made_up(&run);
            match Behaviour::of(&run) {
                _ if run.passes(answered) => alike += 1,
                Behaviour::Hangs { proved: false } | Behaviour::Unknown => {}
                _ => different.push(&**answered),
            }
        }
        work.0 += spent.0 / budget::ANSWERED_RUNS_DIVISOR;
        (alike, different)
    }
}
