//! BugAssist, as the CFaults paper runs it.
//!
//! Each failing test votes for its minimal correction sets. The sets are tried from the most votes
//! down, and the first that explains all tests wins. It need not be the cheapest, or exist at all.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use faultline_ir::ComponentId;

use super::single_test::correction_sets;
use crate::{Found, Goal, Problem, Verdict};

pub(crate) fn search(problem: &Problem, goal: &Goal) -> Found {
    let mut votes: BTreeMap<Vec<ComponentId>, usize> = BTreeMap::new();
    for set in correction_sets(problem).into_iter().flatten().flatten() {
        *votes.entry(set).or_default() += 1;
    }
    let mut ranked = Vec::from_iter(votes);
    ranked.sort_by_key(|(set, votes)| (Reverse(*votes), problem.cost(set)));
    let winner = ranked
        .iter()
        .find_map(|(set, _)| match problem.check(set, goal.thorough()).0 {
            Verdict::Proved(finding) => Some(finding),
            _ => None,
        });
    Found {
        findings: Vec::from_iter(winner),
        complete: false,
    }
}
