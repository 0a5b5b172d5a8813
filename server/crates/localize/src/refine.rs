//! Narrows the faults of one diagnosis to sub-expressions.
//!
//! The program is compiled again with the sub-expressions of those faults as components, and all
//! else is held healthy. Each fault then moves down its expression for as long as the tests say
//! which way to go: in `f < s && f >= t` only the left side may suffice, but in `f < s` a different
//! `f` does as well as a different `s`, so that is as narrow as it gets.

use faultline_interp::{Executable, Setup};
use faultline_ir::{ComponentId, ComponentKind, Scalar, Span};
use faultline_testing::budget;
use faultline_testing::finding::Finding;
use faultline_testing::place::Place;
use faultline_testing::runs::thinned;
use faultline_testing::test_run::TestId;
use faultline_testing::tested::{Compiled, TestedProgram};

use crate::{Memo, Problem, SECOND_PASS, Verdict};

/// For each place of the diagnosis, the smallest sub-expressions that suffice, or the place itself.
/// `edits` is where a fix at these places changes the code, if there is one.
pub fn refine(
    problem: &Problem,
    places: &[Place],
    finding: Option<&Finding>,
    edits: Option<Vec<Span>>,
) -> Vec<Vec<Span>> {
    let mut refined: Vec<Vec<Span>> = places.iter().map(|place| vec![place.span]).collect();
    let mut blamed: Vec<ComponentId> = places.iter().filter_map(|place| place.component).collect();
    blamed.extend(finding.iter().flat_map(|finding| &finding.components));
    blamed.sort();
    blamed.dedup();
    // Where a fix has passed the long tests, it vouches for the parts that it edits.
    let short = problem.tested.shortened().filter(|_| edits.is_some());
    let Some(tested) =
        with_sub_expressions(problem, short.as_ref().unwrap_or(problem.tested), &blamed)
    else {
        return refined;
    };
    let memo = Memo::default();
    let problem = Problem::new(
        &tested,
        problem.variants,
        &memo,
        problem.clock,
        problem.counters,
    );
    let mut narrowing = Narrowing {
        problem: &problem,
        blamed,
        edits: edits.unwrap_or_default(),
        must_hold_edits: short.is_some(),
    };
    for (place, refined) in places.iter().zip(&mut refined) {
        let Some(component) = place.component else {
            continue;
        };
        let parts = narrowing.narrow(component);
        if parts != [component] {
            *refined = parts
                .into_iter()
                .map(|part| tested.program.components[part].span)
                .collect();
            refined.sort();
            refined.dedup();
        }
    }
    refined
}

fn with_sub_expressions(
    problem: &Problem,
    tested: &TestedProgram,
    components: &[ComponentId],
) -> Option<TestedProgram> {
    let mut build = tested.build.clone();
    build.request.refine = components.to_vec();
    let program = tested
        .harness
        .translate(&tested.files, &build, &|| problem.clock.is_up())
        .program?;
    let executable = Executable::profiled(&program);
    let stop = || problem.clock.is_up();
    let rerun = |id: TestId| {
        let test = &tested.tests[id];
        let steps = if test.useful_steps().is_some() {
            u64::MAX
        } else {
            budget::FIRST_RUN.steps()
        };
        let setup = Setup {
            record_prints: true,
            ..tested.limits.setup(steps, &stop)
        };
        Some((
            id,
            thinned(executable.execute(test.entry(&program)?, &test.scenario, &setup)),
        ))
    };
    let runs: Vec<_> = tested.judged_ids().map(rerun).collect::<Option<_>>()?;
    problem.counters.tests_run.add(runs.len());
    let compiled = Compiled {
        program,
        sources: tested.sources.clone(),
        build,
        files: tested.files.clone(),
    };
    let refined = tested.edited(compiled, runs);
    let fails_still = |id: &TestId| refined.tests[*id].has_verdict() && !refined.tests[*id].passes;
    (refined.passing.len() == tested.passing.len() && tested.failing.iter().all(fails_still))
        .then_some(refined)
}

struct Narrowing<'a> {
    problem: &'a Problem<'a>,
    /// Always a diagnosis.
    blamed: Vec<ComponentId>,
    /// Where a fix that passes every test changes the code.
    edits: Vec<Span>,
    /// Some tests take no part, and only the fix is known to pass them.
    must_hold_edits: bool,
}

impl Narrowing<'_> {
    /// Replaces `component` in the diagnosis by the parts that it returns.
    fn narrow(&mut self, component: ComponentId) -> Vec<ComponentId> {
        let components = &self.problem.tested.program.components;
        let is_part = |id: &ComponentId| {
            components[*id].kind == ComponentKind::SubExpression
                && components[*id].parent == Some(component)
        };
        let parts: Vec<ComponentId> = components.ids().filter(is_part).collect();
        let mut sufficient: Vec<ComponentId> = parts
            .iter()
            .copied()
            .filter(|&part| self.suffice(component, &[part]))
            .collect();
        if sufficient.len() > 1 {
            sufficient.retain(|&part| {
                self.edits
                    .iter()
                    .any(|&edit| components[part].span.contains(edit))
            });
            if sufficient.len() != 1 {
                return vec![component];
            }
        }
        if sufficient.is_empty() && parts.len() > 1 && self.suffice(component, &parts) {
            sufficient.clone_from(&parts);
        }
        if sufficient.is_empty() {
            return vec![component];
        }
        let before = self.blamed.clone();
        self.blamed = self.replaced(component, &sufficient);
        let narrowed: Vec<ComponentId> = sufficient
            .into_iter()
            .flat_map(|part| self.narrow(part))
            .collect();
        if parts.len() > 1 && narrowed == parts {
            // All the parts of an expression say no more than the expression does.
            self.blamed = before;
            return vec![component];
        }
        narrowed
    }

    fn replaced(&self, component: ComponentId, parts: &[ComponentId]) -> Vec<ComponentId> {
        let mut blamed: Vec<ComponentId> = self
            .blamed
            .iter()
            .filter(|&&id| id != component)
            .chain(parts)
            .copied()
            .collect();
        blamed.sort();
        blamed
    }

    fn hold_edits(&self, component: ComponentId, parts: &[ComponentId]) -> bool {
        let holds = |id: ComponentId, edit: Span| {
            self.problem.tested.program.components[id]
                .span
                .contains(edit)
        };
        let mut inside = self
            .edits
            .iter()
            .filter(|&&edit| holds(component, edit))
            .peekable();
        // An edit to a number may change its type, which no other value of it can stand for.
        let program = &self.problem.tested.program;
        let is_truth = |&part: &ComponentId| {
            self.problem
                .points(part)
                .iter()
                .any(|&point| program.points[point].ty == Some(Scalar::Bool))
        };
        parts.iter().all(is_truth)
            && inside.peek().is_some()
            && inside.all(|&edit| parts.iter().any(|&part| holds(part, edit)))
    }

    fn suffice(&self, component: ComponentId, parts: &[ComponentId]) -> bool {
        (!self.must_hold_edits || self.hold_edits(component, parts))
            && matches!(
                self.problem
                    .check(&self.replaced(component, parts), SECOND_PASS)
                    .0,
                Verdict::Proved(_)
            )
    }
}
