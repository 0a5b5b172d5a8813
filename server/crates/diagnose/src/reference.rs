//! The stage that uses a reference, a generator and a checker, if the user has named any.
//!
//! [`prepare`] runs before the tests. It fills in what they should print, and looks for further
//! tests. [`Further::join`] runs once the tests have their verdicts, and adds the made-up tests to
//! what the search sees. Made-up tests change no verdict.

mod answers;
mod choice;
mod hidden;
mod programs;
mod search;
mod wording;

use std::borrow::Cow;
use std::sync::Arc;

use faultline_ir::source::{Files, Sources};
use faultline_suite::{PlannedTest, Specification};
use faultline_testing::clock::Clock;
use faultline_testing::limits::RunLimits;
use faultline_testing::stress::Growth;
use faultline_testing::test_run::TestRun;
use faultline_testing::tested::TestedProgram;

use crate::analysis::{Error, Options, Report, Status, Verdict};
use crate::load::Loaded;
use crate::rank::Ranking;
use crate::transcripts::{Counterexample, Transcript};
use crate::verdicts;
pub(crate) use hidden::{Hiding, settle_helpers};
use programs::Helpers;

/// What all parts of this stage need.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub options: &'a Options,
    pub limits: RunLimits,
    pub clock: &'a Clock,
}

/// What the stage has found beyond the user's tests.
#[derive(Default)]
pub(crate) struct Further {
    /// The failing ones first, and the smallest of those first.
    made_up: Vec<PlannedTest>,
    /// More inputs with their right results, to try fixes on.
    answered: Vec<Specification>,
    /// Each test that the checker rejects, with what it says.
    rejections: Vec<(String, String)>,
    unusual_input: Option<Transcript>,
    growth: Option<Growth>,
    notes: Vec<String>,
    has_checker: bool,
}

/// `None` if there is an error, which is then in `report`.
pub(crate) fn prepare(
    files: &dyn Files,
    loaded: &mut Loaded,
    context: Context,
    report: &mut Report,
) -> Option<Further> {
    let mut further = Further::default();
    let outcome = Helpers::compile(files, loaded, context).and_then(|helpers| {
        let habits = answers::from_reference(&helpers, loaded, context)?;
        let manner = search::Manner::of(&loaded.suite, &helpers);
        further.rejections = answers::from_checker(&helpers, loaded, context)?;
        further.has_checker = helpers.checker.is_some();
        search::further_tests(&helpers, loaded, habits, manner, context, &mut further)
    });
    if let Err(message) = outcome {
        let location = None;
        report.errors.push(Error { location, message });
        return None;
    }
    report.notes.extend(loaded.suite.note_on_open_test());
    Some(further)
}

/// Whether the likeliest place may merely choose another answer than the one that the search aimed
/// at. A fix has passed the checker itself, and a crash is wrong whatever the answer.
pub(crate) fn may_blame_a_choice(tested: &TestedProgram, ranking: &Ranking) -> bool {
    let best = ranking.candidates.first().and_then(|it| it.diagnosis);
    let fix = best.and_then(|index| ranking.diagnoses[index].fix.as_ref());
    let is_rejected = |test: &TestRun| {
        test.scenario.checker.is_some() && test.run.ended_as_expected(&test.scenario)
    };
    fix.is_none_or(|fix| fix.doubt.is_some())
        && (tested.failing.iter()).any(|&id| is_rejected(&tested.tests[id]))
}

impl Further {
    /// The user's tests, and then the made-up ones.
    pub(crate) fn after<'a>(&self, tests: &'a [PlannedTest]) -> Cow<'a, [PlannedTest]> {
        match self.made_up.is_empty() {
            true => tests.into(),
            false => [tests, &self.made_up].concat().into(),
        }
    }

    /// `runs` are those of the made-up tests. Returns the program with those tests too.
    pub(crate) fn join(
        self,
        tested: TestedProgram,
        runs: Vec<TestRun>,
        report: &mut Report,
    ) -> TestedProgram {
        if report.status == Status::Error {
            return tested;
        }
        for (name, said) in &self.rejections {
            let mut results = report.tests.iter_mut();
            let result = results.find(|it| it.name == *name && it.verdict == Verdict::Fail);
            if let Some(result) = result.filter(|it| it.difference.is_some()) {
                result.reason = wording::rejection(said);
            }
        }

        report.notes.extend(self.notes);
        report.unusual_input = self.unusual_input;
        (report.warnings).extend(self.growth.map(|it| wording::slowness(&tested, &it)));

        let mut tested = tested;
        if !runs.is_empty() {
            let (made_up, mut own) = (
                tested.with_tests(runs.clone()),
                Report::new(String::new(), Status::Pass),
            );
            verdicts::record(&mut own, &made_up, &self.made_up, &Sources::default());
            let failures = own
                .tests
                .into_iter()
                .filter(|it| it.verdict == Verdict::Fail);
            report.counterexamples = failures.map(Counterexample::of).collect();
            tested = tested.with_tests([tested.tests.values(), &runs].concat());
        }
        tested.answered = Arc::new(self.answered);
        if self.has_checker && !tested.failing.is_empty() {
            report.notes.push(wording::ONE_ANSWER_OF_MANY.to_owned());
        }
        tested
    }
}
