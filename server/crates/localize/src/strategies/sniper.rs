//! SNIPER, as the CFaults paper runs it.
//!
//! A diagnosis is the union of one minimal correction set from each failing test. The Cartesian
//! product holds the optimum, but also unions that include other unions.

use std::collections::BTreeSet;

use faultline_ir::ComponentId;
use faultline_testing::finding::Finding;

use super::single_test::correction_sets;
use crate::{Found, Goal, Problem, Verdict};

/// What one set of the product takes in memory, about.
const BYTES_PER_SET: u64 = 128;

pub(crate) fn search(problem: &Problem, goal: &Goal) -> Found {
    let Some(product) = correction_sets(problem).and_then(|sets| product(problem, &sets)) else {
        return Found::default();
    };
    problem.counters.diagnoses_enumerated.add(product.len());
    let mut unions = Vec::from_iter(product);
    unions.sort_by_key(|union| problem.cost(union));
    let mut found = Found {
        findings: Vec::new(),
        complete: true,
    };
    for union in unions {
        if found.findings.len() >= goal.max_diagnoses || problem.clock.is_up() {
            break;
        }
        match problem.check(&union, goal.thorough()).0 {
            Verdict::Proved(finding) => found.findings.push(Finding {
                minimal: found.complete && !found.covers(&union),
                ..finding
            }),
            Verdict::Refuted { .. } => {}
            Verdict::Unknown => found.complete = false,
        }
    }
    found
}

fn product(
    problem: &Problem,
    tests: &[Vec<Vec<ComponentId>>],
) -> Option<BTreeSet<Vec<ComponentId>>> {
    let mut unions = BTreeSet::from([Vec::new()]);
    for sets in tests {
        for union in std::mem::take(&mut unions) {
            if problem.clock.is_up()
                || unions.len() as u64 * BYTES_PER_SET > problem.tested.limits.memory_bytes
            {
                return None;
            }
            unions.extend(
                sets.iter().map(|set| {
                    Vec::from_iter(BTreeSet::from_iter(union.iter().chain(set).copied()))
                }),
            );
        }
    }
    Some(unions)
}
