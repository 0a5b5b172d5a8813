//! Carries the diagnoses of the short tests over to the long ones, which took no part in the search.
//!
//! What fails a short test is no diagnosis at all, so those that hold up stay minimal, and if one of
//! the cheapest holds up, it is optimal.

use faultline_testing::budget;
use faultline_testing::finding::{Finding, GlobalChanges, Witness};
use faultline_testing::parallel;
use faultline_testing::test_run::TestId;
use faultline_testing::tested::TestedProgram;

use super::checker::{Answer, CandidateChecker, Verdict, run_effort};
use super::fallback::rough_diagnosis;
use super::{Found, Goal, Problem, SECOND_PASS};

/// `found` is the result for `short`, with the likeliest finding first. If there is a fix,
/// `is_repaired` says whether one lies at the places of a finding, which is proof too.
///
/// Returns the findings that hold for all tests, and those that no long test was shown to refute.
pub fn extend(
    problem: &Problem,
    short: &TestedProgram,
    goal: &Goal,
    found: Found,
    is_repaired: Option<&dyn Fn(&Finding) -> bool>,
) -> (Found, Vec<Finding>) {
    let has_fix = is_repaired.is_some();
    let is_repaired = is_repaired.unwrap_or(&|_| false);
    let tested = problem.tested;
    let long = [
        &tested.failing[short.failing.len()..],
        &tested.passing[short.passing.len()..],
    ]
    .concat();
    let budget = if has_fix {
        goal.effort / budget::ALTERNATIVES_DIVISOR
    } else {
        goal.effort
    };
    let verdicts = parallel::map_within(goal.threads, &found.findings, budget, |finding| {
        on_tests(problem, finding, &long, budget)
    });

    let (least, was_cut_off) = (
        found.least_cost(),
        found.count_cheapest() >= goal.max_diagnoses,
    );
    let (mut held, mut unproved) = (
        Found {
            findings: Vec::new(),
            complete: found.complete,
        },
        Vec::new(),
    );
    let verdicts = verdicts
        .into_iter()
        .chain(std::iter::repeat(Verdict::Unknown));
    for (finding, verdict) in found.findings.into_iter().zip(verdicts) {
        let is_cheapest = Some(finding.cost) == least;
        match verdict {
            Verdict::Proved(proof) => held.findings.push(proof),
            Verdict::Refuted { .. } => held.complete &= !(is_cheapest && was_cut_off),
            Verdict::Unknown => {
                held.complete &= !is_cheapest;
                if !is_repaired(&finding) {
                    unproved.push(finding);
                } else if finding.global == GlobalChanges::default() {
                    // Otherwise the fix is shown alone, as it may need other global changes than these.
                    held.findings.push(finding);
                }
            }
        }
    }
    held.complete &= held.least_cost() == least && !problem.clock.is_up();
    // Output that may print anything is proved easily, and would push a likely fault out of sight.
    let blames_logic = |finding: &Finding| {
        finding
            .components
            .iter()
            .all(|&id| !problem.kind(id).is_output())
    };
    if held.findings.is_empty() && !has_fix && !unproved.iter().any(blames_logic) {
        held.findings.extend(rough_diagnosis(problem, goal).0);
    }
    (held, unproved)
}

/// Test by test, up to the first that it does not pass or that the budget has no room for.
fn on_tests(problem: &Problem, finding: &Finding, long: &[TestId], budget: u64) -> (Verdict, u64) {
    let mut checker = CandidateChecker::new(problem, &finding.components, SECOND_PASS);
    let mut proof = finding.clone();
    for &id in long {
        let test = &problem.tested.tests[id];
        if test.passes && finding.global == GlobalChanges::default() {
            continue;
        }
        if checker.spent + run_effort(test) > budget {
            return (Verdict::Unknown, checker.spent);
        }
        match checker.answer(&finding.global, id) {
            Answer::Passes(deviations, prints) => proof.witnesses.push(Witness {
                test: id,
                deviations,
                prints,
            }),
            Answer::Impossible { cut } if finding.global == GlobalChanges::default() => {
                return (Verdict::Refuted { test: id, cut }, checker.spent);
            }
            Answer::Impossible { .. } => {
                let (verdict, spent) = with_other_global_changes(problem, finding, budget);
                return (verdict, checker.spent + spent);
            }
            Answer::Unknown => return (Verdict::Unknown, checker.spent),
        }
    }
    (Verdict::Proved(proof), checker.spent)
}

/// The short tests may allow several constants or formats, of which the long ones allow another.
fn with_other_global_changes(problem: &Problem, finding: &Finding, budget: u64) -> (Verdict, u64) {
    if problem.tested.judged().map(run_effort).sum::<u64>() > budget {
        return (Verdict::Unknown, 0);
    }
    match problem.check(&finding.components, SECOND_PASS) {
        (Verdict::Proved(proof), spent) => (
            Verdict::Proved(Finding {
                minimal: finding.minimal,
                ..proof
            }),
            spent,
        ),
        other => other,
    }
}
