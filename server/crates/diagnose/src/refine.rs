//! Narrows the faults of one diagnosis to sub-expressions.
//!
//! The program is compiled again with the sub-expressions of those faults as components, and all
//! else is held healthy. Each fault then moves down its expression for as long as the tests say
//! which way to go: in `f < s && f >= t` only the left side may suffice, but in `f < s` a different
//! `f` does as well as a different `s`, so that is as narrow as it gets.

use faultline_frontend::Request;
use faultline_ir::{ComponentId, ComponentKind, Span};
use faultline_suite::Test;

use crate::rank::Ranked;
use crate::runs::{Runner, Runs};
use crate::search::{Memo, Problem, QUICK, Verdict};
use crate::subject::{Compiled, Subject};

/// For each place of the diagnosis, the smallest sub-expressions that suffice, or the place itself.
pub fn refine(problem: &Problem, ranked: &Ranked) -> Vec<Vec<Span>> {
    let mut refined: Vec<Vec<Span>> = ranked.places.iter().map(|place| vec![place.span]).collect();
    let mut blamed: Vec<ComponentId> = ranked
        .places
        .iter()
        .filter_map(|place| place.component)
        .collect();
    blamed.extend(
        ranked
            .finding
            .iter()
            .flat_map(|finding| &finding.components),
    );
    blamed.sort();
    blamed.dedup();
    let Some(subject) = with_sub_expressions(problem, &blamed) else {
        return refined;
    };
    let memo = Memo::default();
    let problem = Problem::new(
        &subject,
        problem.variants,
        &memo,
        problem.clock,
        problem.counters,
    );
    let edits = ranked
        .repair
        .iter()
        .flat_map(|repair| &repair.edits)
        .map(|&(span, _)| span)
        .collect();
    let mut narrowing = Narrowing {
        problem: &problem,
        blamed,
        edits,
    };
    for (place, refined) in ranked.places.iter().zip(&mut refined) {
        let Some(component) = place.component else {
            continue;
        };
        let parts = narrowing.narrow(component);
        if parts != [component] {
            *refined = parts
                .into_iter()
                .map(|part| subject.program.components[part].span)
                .collect();
            refined.sort();
            refined.dedup();
        }
    }
    refined
}

fn with_sub_expressions(problem: &Problem, components: &[ComponentId]) -> Option<Subject> {
    let subject = problem.subject;
    let request = Request {
        refine: components.to_vec(),
        ..subject.request.clone()
    };
    let program =
        faultline_frontend::compile_until(&subject.files, &request, &|| problem.clock.is_up())
            .program?;
    let tests: Vec<Test> = subject
        .cases
        .values()
        .iter()
        .map(|case| Test {
            name: case.name.clone(),
            defined_at: None,
            scenario: case.scenario.clone(),
        })
        .collect();

    let runner = Runner {
        program: &program,
        limits: subject.limits,
        threads: 1,
        clock: problem.clock,
        counters: problem.counters,
    };
    let cases = Runs::default().cases(&runner, &tests);
    let compiled = Compiled {
        program,
        sources: subject.sources.clone(),
        request,
        files: subject.files.clone(),
    };
    let refined = Subject::new(compiled, cases, subject.limits, subject.unwind);
    (refined.failing == subject.failing).then_some(refined)
}

struct Narrowing<'a> {
    problem: &'a Problem<'a>,
    /// Always a diagnosis.
    blamed: Vec<ComponentId>,
    /// Where a fix that passes every test changes the code.
    edits: Vec<Span>,
}

impl Narrowing<'_> {
    /// Replaces `component` in the diagnosis by the parts that it returns.
    fn narrow(&mut self, component: ComponentId) -> Vec<ComponentId> {
        let components = &self.problem.subject.program.components;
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

    fn suffice(&self, component: ComponentId, parts: &[ComponentId]) -> bool {
        matches!(
            self.problem
                .check(&self.replaced(component, parts), QUICK)
                .0,
            Verdict::Proved(_)
        )
    }
}
