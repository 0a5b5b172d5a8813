//! The stage that searches for diagnoses: which means a program gets, and in which order.

use faultline_localize::{self as localize, Found, Goal, Problem, Survey};
use faultline_repair::Fixes;
use faultline_testing::budget;
use faultline_testing::finding::Finding;
use faultline_testing::test_run::TestId;

use crate::analysis::Strategy;
use crate::preview::Preview;
use crate::previous::Previous;

/// The search problem with all tests, and the same without the long ones if there are any.
pub(crate) struct Problems<'a> {
    pub whole: Problem<'a>,
    pub narrow: Option<Problem<'a>>,
}

#[derive(Clone, Default)]
pub(crate) struct Localized {
    /// From the formula over the whole program. With a narrow problem, they hold for that only.
    pub found: Found,
    /// Proved one by one, for all tests.
    pub likeliest: Vec<Finding>,
}

impl<'a> Problems<'a> {
    /// The problem that the formula is built for.
    pub(crate) fn searched(&self) -> &Problem<'a> {
        self.narrow.as_ref().unwrap_or(&self.whole)
    }

    /// Shows what it can meanwhile.
    pub(crate) fn localize(
        &self,
        survey: &Survey,
        goal: &Goal,
        previous: &Previous,
        preview: &mut Preview,
    ) -> Localized {
        let whole = &self.whole;
        let mut localized = Localized::default();
        if goal.strategy == Strategy::Unified
            && (survey.is_large || whole.tested.long_failure().is_some())
        {
            let found =
                localize::prove_likeliest(whole, survey, goal, &mut |found| preview.show(found));
            localized.likeliest = found.findings;
        }
        if !self.gets_the_formula(survey, goal, &localized.likeliest) {
            return localized;
        }
        if let Some(narrow) = &self.narrow {
            localized.found = localize::search(narrow, goal, &mut |_| {});
            return localized;
        }
        if preview.is_awaited() && !survey.is_large {
            let candidates = previous.candidates(whole.tested);
            preview.show(&localize::recheck(whole, &candidates, &previous.tests));
        }
        localized.found = localize::search(whole, goal, &mut |found| preview.show(found));
        preview.show(&localized.found);
        localized
    }

    /// The formula of a large program is seldom solved in time, unless no loop repeats in its
    /// failing runs, as in a circuit. With a raised time limit, it is also the last resort.
    fn gets_the_formula(&self, survey: &Survey, goal: &Goal, proved: &[Finding]) -> bool {
        let tested = self.whole.tested;
        let repeats = |&id: &TestId| {
            let test = &tested.tests[id];
            let mut loops = tested
                .program
                .loops
                .values()
                .iter()
                .zip(test.run.profile.longest.values());
            test.is_long() || loops.any(|(it, &longest)| it.span.is_some() && longest > 1)
        };
        !survey.is_large
            || goal.strategy != Strategy::Unified
            || goal.effort > budget::USUAL_OPTIMUM.effort() && proved.is_empty()
            || !tested.failing.iter().any(repeats)
    }

    /// Searches again with much more effort, if neither a diagnosis nor a fix has been found.
    pub(crate) fn last_resort(
        &self,
        survey: &Survey,
        goal: &Goal,
        localized: &mut Localized,
        fixes: &Fixes,
    ) {
        let is_empty_handed = localized.found.findings.is_empty()
            && localized.likeliest.is_empty()
            && fixes.found.is_empty();
        if is_empty_handed && goal.strategy == Strategy::Unified && !survey.is_large {
            let goal = Goal {
                is_last_resort: true,
                ..*goal
            };
            localized.found = localize::search(self.searched(), &goal, &mut |_| {});
        }
    }
}
