//! A first diagnosis from concrete runs alone, for when no single component explains the failures.
//!
//! Output calls that may print anything explain any run that ends. So each test is first made to
//! end, and then the calls are collected that have to change. The result is an upper bound.

use std::collections::BTreeSet;

use faultline_ir::{ComponentId, ComponentKind, Deviation};
use faultline_logic::Effort;
use faultline_testing::finding::{Finding, GlobalChanges, Witness};
use faultline_testing::spans::SortedSpans;
use faultline_testing::test_run::TestId;
use rustc_hash::FxHashSet;

use super::checker::{Allowance, Answer, Replayer, Verdict};
use super::{Goal, Problem, SECOND_PASS};

/// Some diagnosis, made as small as a little effort can, and what that cost.
pub(crate) fn rough_diagnosis(problem: &Problem, goal: &Goal) -> (Option<Finding>, u64) {
    let (mut finding, mut shrinking) = (Effort::new(goal.effort), Effort::new(goal.effort / 4));
    let found = any_diagnosis(problem, &problem.components(), &mut finding)
        .map(|found| minimized(problem, found, SECOND_PASS, &mut shrinking));
    (found, finding.spent() + shrinking.spent())
}

fn any_diagnosis(problem: &Problem, all: &[ComponentId], effort: &mut Effort) -> Option<Finding> {
    let prints_anything = |&id: &ComponentId| {
        matches!(
            problem.kind(id),
            ComponentKind::OutputAnything | ComponentKind::MissingOutput
        )
    };
    let printing: Vec<ComponentId> = all.iter().copied().filter(prints_anything).collect();
    let (mut blamed, mut witnesses) = (BTreeSet::new(), Vec::new());
    // The longest runs first: what they need usually serves the others.
    for &test in problem.tested.failing.iter().rev() {
        let so_far = Vec::from_iter(blamed.iter().copied());
        let widened = [&so_far[..], &printing].concat();
        let witness = guessed(problem, &so_far, test, 64, effort)
            .or_else(|| guessed(problem, &widened, test, 64, effort))
            .or_else(|| with_one_more(problem, all, &widened, test, effort))
            .or_else(|| without_loops(problem, all, &widened, test, effort))?;
        blamed.extend(
            witness
                .deviations
                .iter()
                .map(|deviation| problem.tested.program.points[deviation.point].component),
        );
        blamed.extend(witness.prints.iter().map(|change| change.component));
        witnesses.push(witness);
    }
    witnesses.reverse();
    let components = Vec::from_iter(blamed);
    Some(Finding {
        cost: problem.cost(&components),
        components,
        global: GlobalChanges::default(),
        witnesses,
        minimal: false,
    })
}

fn guessed(
    problem: &Problem,
    components: &[ComponentId],
    test: TestId,
    runs: usize,
    effort: &mut Effort,
) -> Option<Witness> {
    if problem.clock.is_up() {
        return None;
    }
    effort.spend(problem.translation_effort);
    match Replayer::new(problem, components)
        .trial(&GlobalChanges::default(), test)
        .guess(runs, effort)?
    {
        Answer::Passes(deviations, prints) => Some(Witness {
            test,
            deviations,
            prints,
        }),
        _ => None,
    }
}

/// Tries the components that the test executes, from the place where it was stopped outwards.
fn with_one_more(
    problem: &Problem,
    all: &[ComponentId],
    base: &[ComponentId],
    test: TestId,
    effort: &mut Effort,
) -> Option<Witness> {
    let (program, run) = (&problem.tested.program, &problem.tested.tests[test].run);
    let in_base: FxHashSet<&ComponentId> = base.iter().collect();
    let warned = SortedSpans::from_iter(run.warnings.iter().map(|warning| warning.span));
    let mut candidates: Vec<ComponentId> = all.to_vec();
    candidates.retain(|&id| {
        let kind = problem.kind(id);
        run.profile.hits[id] > 0
            && !kind.is_output()
            && !kind.is_missing()
            && !kind.is_uniform()
            && !in_base.contains(&id)
    });
    candidates.sort_by_cached_key(|&id| {
        let component = &program.components[id];
        let distance = run
            .stopped_at
            .map_or(0, |stop| stop.start.abs_diff(component.span.start));
        let is_uninitialized = warned.any_within(component.span);
        (
            !(is_uninitialized && component.kind == ComponentKind::Declaration),
            component.kind != ComponentKind::LoopCondition,
            distance,
        )
    });
    for id in candidates {
        if effort.exhausted() || problem.clock.is_up() {
            break;
        }
        if let Some(witness) = guessed(problem, &[base, &[id]].concat(), test, 12, effort) {
            return Some(witness);
        }
    }
    None
}

/// The last resort for a run that goes wrong in several places: enter no loop and make no call.
fn without_loops(
    problem: &Problem,
    all: &[ComponentId],
    base: &[ComponentId],
    test: TestId,
    effort: &mut Effort,
) -> Option<Witness> {
    use ComponentKind as Kind;
    let program = &problem.tested.program;
    let kinds: [&[Kind]; 3] = [
        &[Kind::LoopCondition],
        &[Kind::Call, Kind::Input],
        &[Kind::Assignment, Kind::Condition, Kind::OutputAnything],
    ];
    let (mut components, mut deviations) = (base.to_vec(), Vec::new());
    kinds
        .into_iter()
        .take_while(|_| !problem.clock.is_up())
        .find_map(|kinds| {
            for &id in all.iter().filter(|&&id| kinds.contains(&problem.kind(id))) {
                components.push(id);
                let skips_or_decides = |point: &&_| {
                    program.points[**point].ty.is_none() || problem.kind(id).is_condition()
                };
                deviations.extend(problem.points(id).iter().filter(skips_or_decides).map(
                    |&point| Deviation {
                        point,
                        execution: None,
                        value: 0,
                    },
                ));
            }
            let (replayer, global) = (
                Replayer::new(problem, &components),
                GlobalChanges::default(),
            );
            let trial = replayer.trial(&global, test);
            trial.replay(&deviations, effort)?;
            let deviations = trial.reduced(deviations.clone(), effort);
            Some(Witness {
                test,
                prints: trial.replay(&deviations, effort)?,
                deviations,
            })
        })
}

/// Leaves out components, the dearest first, until each one that is left is needed.
pub(crate) fn minimized(
    problem: &Problem,
    mut finding: Finding,
    allowance: Allowance,
    effort: &mut Effort,
) -> Finding {
    let mut order = finding.components.clone();
    order.sort_by_key(|&id| std::cmp::Reverse(problem.weights[id]));
    let mut minimal = true;
    for left_out in order {
        if effort.exhausted() || problem.clock.is_up() {
            minimal = false;
            break;
        }
        let mut rest = finding.components.clone();
        rest.retain(|&id| id != left_out);
        let (verdict, spent) = problem.check(&rest, allowance);
        effort.spend(spent);
        match verdict {
            Verdict::Proved(smaller) => finding = smaller,
            Verdict::Refuted { .. } => {}
            Verdict::Unknown => minimal = false,
        }
    }
    Finding { minimal, ..finding }
}
