//! Finds the diagnoses of a program whose tests fail. This crate is one of faultline's internals,
//! and offers no stable interface.
//!
//! A *component* is a place that can be blamed, such as a condition. A *diagnosis* is a set of
//! components that could make every failing test pass by behaving differently. If a loop stops one
//! iteration early, its condition alone is a diagnosis.
//!
//! `strategies` chooses which sets to try, `checker` decides whether one set is a diagnosis, and
//! `refine` narrows a diagnosis to sub-expressions. This crate knows nothing of fixes, ranking or
//! wording.

mod checker;
mod fallback;
mod formula;
mod found;
mod instrument;
mod likeliest;
mod long;
mod memo;
mod output_reachability;
mod problem;
mod refine;
mod strategies;
mod survey;
#[cfg(test)]
mod tests;
mod unwind;
mod wcnf;
mod weights;

use std::collections::BTreeMap;

use faultline_ir::{ComponentId, SiteId};
use faultline_logic::Effort;
use faultline_testing::budget;
use faultline_testing::finding::includes;

use checker::{Allowance, CandidateChecker, Verdict, run_effort};
pub use found::Found;
pub use instrument::write_instrumented;
pub use likeliest::prove_likeliest;
pub use long::extend;
pub use memo::Memo;
pub use problem::Problem;
pub use refine::refine;
pub use survey::{Change, Evidence, Experiment, Extent, MemoryRole, Survey, survey};
use unwind::Depth;
pub use wcnf::write_wcnf;

/// Enough for most candidates.
const FIRST_PASS: Allowance = Allowance {
    effort: budget::FIRST_PASS.effort(),
    depth: Depth(0),
};
/// For a candidate that the first pass has left open.
const SECOND_PASS: Allowance = Allowance {
    effort: budget::SECOND_PASS.effort(),
    depth: Depth(0),
};

/// How the search chooses which sets of components to check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// All failing tests in one MaxSAT formula.
    Unified,
    /// Hitting-set dualization.
    Hsd,
    BugAssist,
    Sniper,
}

#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub strategy: Strategy,
    pub max_diagnoses: usize,
    /// How much to spend on the optimum, once there is some diagnosis to show.
    pub effort: u64,
    pub threads: usize,
    /// Nothing else has explained the failures, so much more may be spent on any diagnosis at all.
    pub is_last_resort: bool,
    /// The components to try first, the likeliest first. The others follow.
    pub likely: &'a [ComponentId],
    /// Sets of other formats that are likely to make every test pass.
    pub format_solutions: &'a [BTreeMap<SiteId, Vec<u8>>],
}

impl Goal<'_> {
    /// For a candidate on which the optimum depends.
    fn thorough(&self) -> Allowance {
        Allowance {
            effort: (self.effort / 5).max(SECOND_PASS.effort),
            ..SECOND_PASS
        }
    }
}

/// Calls `on_progress` now and then with what has been proved so far.
pub fn search(problem: &Problem, goal: &Goal, on_progress: &mut dyn FnMut(&Found)) -> Found {
    let mut found = match goal.strategy {
        Strategy::Unified => strategies::unified::search(problem, goal, on_progress),
        Strategy::Hsd => strategies::hsd::search(problem, goal),
        Strategy::BugAssist => strategies::bugassist::search(problem, goal),
        Strategy::Sniper => strategies::sniper::search(problem, goal),
    };
    found
        .findings
        .sort_by(|a, b| (a.cost, &a.components).cmp(&(b.cost, &b.components)));
    found.complete &= !problem.clock.is_up() && !found.findings.is_empty();
    found
}

/// Those of the candidates that are diagnoses. The named tests are tried first.
pub fn recheck(problem: &Problem, candidates: &[Vec<ComponentId>], tests: &[String]) -> Found {
    let (mut found, tested) = (Found::default(), problem.tested);
    for candidate in candidates {
        let mut checker = CandidateChecker::new(problem, candidate, SECOND_PASS);
        checker
            .failing
            .sort_by_key(|&test| !tests.contains(&tested.tests[test].name));
        if let Verdict::Proved(finding) = checker.verdict() {
            found.add(fallback::minimized(
                problem,
                finding,
                SECOND_PASS,
                &mut Effort::new(SECOND_PASS.effort),
            ));
        }
    }
    found
}

/// Takes in a set that a fix has shown to suffice, with a witness if wider bounds give one.
pub fn add_repaired(problem: &Problem, found: &mut Found, components: &[ComponentId]) {
    if found.covers(components) {
        return;
    }
    let wider = Allowance {
        depth: Depth(3),
        ..SECOND_PASS
    };
    let is_too_long = problem
        .tested
        .long_failure()
        .is_some_and(|test| run_effort(test) > wider.effort);
    let verdict = if is_too_long {
        Verdict::Unknown
    } else {
        problem.check(components, wider).0
    };
    match verdict {
        Verdict::Proved(finding) => {
            let finding = fallback::minimized(
                problem,
                finding,
                SECOND_PASS,
                &mut Effort::new(SECOND_PASS.effort),
            );
            found.complete &= found.least_cost() <= Some(finding.cost);
            found.add(finding);
        }
        // The fix does something that these components cannot do.
        Verdict::Refuted { cut: false, .. } => {}
        // The search missed it, so its optimum may be none, and what includes it is not minimal.
        Verdict::Refuted { cut: true, .. } | Verdict::Unknown => {
            found.complete &= found.least_cost() <= Some(problem.cost(components));
            found
                .findings
                .retain(|finding| !includes(&finding.components, components));
        }
    }
}
