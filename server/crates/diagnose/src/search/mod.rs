//! From failing tests to proved diagnoses.
//!
//! Effort is counted in units of solver and interpreter work, each about a microsecond, so the
//! same input gives the same result unless the time limit itself strikes.

mod fallback;
mod formula;
mod found;
mod long;
mod memo;
mod oracle;
mod problem;
mod skeleton;
mod strategies;
#[cfg(test)]
mod tests;
mod unwind;
mod wcnf;
mod weights;

use std::collections::BTreeMap;

use faultline_ir::{ComponentId, SiteId};
use faultline_logic::Effort;

use crate::Strategy;
use crate::finding::includes;
pub use found::Found;
pub use long::extend;
pub use memo::Memo;
pub use oracle::{Allowance, Verdict};
use oracle::{Oracle, run_effort};
pub use problem::Problem;
use unwind::Depth;
pub use wcnf::write_wcnf;

/// Enough for most candidates.
const GLANCE: Allowance = Allowance {
    effort: 3_000,
    depth: Depth(0),
};
/// For a candidate that a glance has left open.
pub const QUICK: Allowance = Allowance {
    effort: 25_000,
    depth: Depth(0),
};

#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub strategy: Strategy,
    pub max_diagnoses: usize,
    /// How much to spend on the optimum, once there is some diagnosis to show.
    pub effort: u64,
    pub threads: usize,
    /// Nothing else has explained the failures, so much more may be spent on any diagnosis at all.
    pub is_last_resort: bool,
    /// Sets of other formats that are likely to make every test pass.
    pub format_solutions: &'a [BTreeMap<SiteId, Vec<u8>>],
}

impl Goal<'_> {
    /// For a candidate on which the optimum depends.
    fn thorough(&self) -> Allowance {
        Allowance {
            effort: (self.effort / 5).max(QUICK.effort),
            ..QUICK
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
    let (mut found, subject) = (Found::default(), problem.subject);
    for candidate in candidates {
        let mut oracle = Oracle::new(problem, candidate, QUICK);
        oracle
            .failing
            .sort_by_key(|&case| !tests.contains(&subject.cases[case].name));
        if let Verdict::Proved(finding) = oracle.verdict() {
            found.add(fallback::minimized(
                problem,
                finding,
                QUICK,
                &mut Effort::new(QUICK.effort),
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
        ..QUICK
    };
    let is_too_long = problem
        .subject
        .long_failure()
        .is_some_and(|case| run_effort(case) > wider.effort);
    let verdict = if is_too_long {
        Verdict::Unknown
    } else {
        problem.check(components, wider).0
    };
    match verdict {
        Verdict::Proved(finding) => {
            let finding =
                fallback::minimized(problem, finding, QUICK, &mut Effort::new(QUICK.effort));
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
