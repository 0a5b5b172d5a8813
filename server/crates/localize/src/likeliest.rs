//! Proves the likeliest components one by one, where one formula over all of them is out of reach.
//!
//! Nothing is refuted here, so the result is never complete.

use faultline_ir::ComponentId;
use faultline_logic::Effort;
use faultline_testing::{budget, parallel};

use crate::checker::{Verdict, run_effort};
use crate::survey::{Prover, Survey};
use crate::{FIRST_PASS, Found, Goal, Problem};

/// How many components get a turn at each means of proof.
const CANDIDATES: usize = 12;

/// First by deviating from checkpoints, and then by guesses and the solver: on the whole of each
/// test if they are short, and otherwise on windows.
/// Calls `on_progress` with the first diagnosis, and after each means.
pub fn prove_likeliest(
    problem: &Problem,
    survey: &Survey,
    goal: &Goal,
    on_progress: &mut dyn FnMut(&Found),
) -> Found {
    let mut found = Found::default();
    let likely = || goal.likely.iter().copied();
    let has_helped =
        |&id: &ComponentId| survey.evidence[id].can_advance > 0.0 && !problem.kind(id).is_uniform();
    let helpful: Vec<ComponentId> = likely().filter(has_helped).take(CANDIDATES).collect();
    if !helpful.is_empty() {
        let (prover, total) = (Prover::new(problem, survey), budget::PROOFS.effort());
        let runs: u64 = (problem.tested.failing.iter())
            .map(|&id| run_effort(&problem.tested.tests[id]))
            .sum();
        // A proof runs each failing test twice at the least.
        let each = total / 6 + (4 * runs).min(2 * total);
        let (first, rest) = helpful.split_at(helpful.len().min(2));
        for candidates in [first, rest] {
            let proofs = parallel::map_within(goal.threads, candidates, total / 2, |&id| {
                prover.prove(id, each)
            });
            proofs
                .into_iter()
                .flatten()
                .for_each(|finding| found.add(finding));
            on_progress(&found);
        }
    }
    let can_act = problem.components();
    let is_short = !problem
        .tested
        .failing
        .iter()
        .any(|&id| problem.tested.tests[id].is_long());
    let is_open = |&id: &ComponentId| {
        let kind = problem.kind(id);
        let is_run = survey.evidence[id].failing_share > 0.0;
        !found.covers(&[id])
            && is_run
            && can_act.contains(&id)
            && (is_short || !kind.is_uniform() && !kind.is_output())
    };
    let open: Vec<ComponentId> = likely()
        .take(if found.findings.is_empty() {
            4 * CANDIDATES
        } else {
            CANDIDATES / 2
        })
        .filter(is_open)
        .take(CANDIDATES)
        .collect();
    let total = budget::PROOFS.effort() / 4;
    let proofs = parallel::map_within(goal.threads, &open, total, |&id| {
        if is_short {
            return match problem.check(&[id], FIRST_PASS) {
                (Verdict::Proved(finding), spent) => (Some(finding), spent),
                (_, spent) => (None, spent),
            };
        }
        let mut effort = Effort::new(total / 2);
        (problem.prove_by_windows(id, &mut effort), effort.spent())
    });
    proofs
        .into_iter()
        .flatten()
        .for_each(|finding| found.add(finding));
    on_progress(&found);
    problem
        .counters
        .diagnoses_enumerated
        .add(found.findings.len());
    found
}
