//! Messages for statements and conditions, from a replay that watches them.

use faultline_interp::{Ending, Executable, Observation, Observe, Setup};
use faultline_ir::{
    ComponentId, ComponentKind as Kind, Deviation, Instruction, PointId, Program, Scalar,
};

use super::text::value;
use super::{
    Explanation, MAX_CHANGES_PER_TEST, code, in_every_test, moment, one_line, quoted, repeats, side,
};
use crate::finding::{Finding, Witness};
use crate::report::Change;
use crate::search::constant_deviations;
use crate::subject::{Case, Subject};

/// Once the replays for one message have taken this many steps, further tests get no actual values.
const WATCHED_STEPS: u64 = 300_000;
const MAX_SHOWN_VARIABLES: usize = 4;
const SKIPPED: &str = "skipped";

/// One execution of the component that has to go otherwise.
struct Event {
    point: PointId,
    change: Change,
    /// " (i = 4, n = 4)"
    values: String,
    /// Its expression is not evaluated at all.
    is_bypassed: bool,
}

struct Watcher<'a> {
    subject: &'a Subject,
    component: ComponentId,
    executable: Executable<'a>,
    constants: Vec<Deviation>,
    stop: &'a (dyn Fn() -> bool + Sync),
    steps: u64,
}

pub fn explain(
    subject: &Subject,
    finding: &Finding,
    component: ComponentId,
    stop: &(dyn Fn() -> bool + Sync),
) -> Option<Explanation> {
    let program = &subject.program;
    let points: Vec<PointId> = program
        .points
        .ids()
        .filter(|&id| finding.components.contains(&program.points[id].component))
        .collect();
    let mut watcher = Watcher {
        subject,
        component,
        executable: Executable::relaxed(program, &points),
        constants: constant_deviations(program, &finding.shared),
        stop,
        steps: 0,
    };
    if let Some(&needed) = finding.shared.constants.get(&component) {
        return watcher.other_constant(needed);
    }
    let mut witnesses: Vec<&Witness> = finding.witnesses.iter().collect();
    // The test that needs the fewest changes here makes the clearest example.
    let changes_here = |witness: &&Witness| {
        witness
            .deviations
            .iter()
            .filter(|deviation| watcher.is_here(deviation.point))
            .count()
    };
    witnesses.retain(|witness| changes_here(witness) > 0);
    witnesses.sort_by_key(changes_here);
    let (mut message, mut changes) = (None, Vec::new());
    for witness in witnesses {
        let events = watcher.events(witness);
        message = message.or_else(|| {
            Some(watcher.message(&subject.cases[witness.case], events.first()?, events.len()))
        });
        changes.extend(
            events
                .into_iter()
                .take(MAX_CHANGES_PER_TEST)
                .map(|event| event.change),
        );
    }
    Some(Explanation {
        message: message?,
        witness: changes,
    })
}

impl Watcher<'_> {
    fn is_here(&self, point: PointId) -> bool {
        self.subject.program.points[point].component == self.component
    }

    fn observe(&mut self, case: &Case, deviations: &[Deviation]) -> Vec<Observation> {
        let Some(entry) = case
            .entry(&self.subject.program)
            .filter(|_| self.steps < WATCHED_STEPS)
        else {
            return Vec::new();
        };
        let setup = Setup {
            steps: self
                .subject
                .steps
                .min(case.run.steps.saturating_mul(4).saturating_add(1_000_000))
                .min(50_000_000),
            memory_bytes: self.subject.memory_bytes,
            stop: self.stop,
            deviations: &[&self.constants, deviations].concat(),
            observe: if self.steps == 0 {
                Observe::Variables
            } else {
                Observe::Values
            },
            ..Setup::default()
        };
        let run = self.executable.run(entry, &case.scenario, &setup);
        self.steps += 1 + run.steps;
        run.observations
    }

    fn other_constant(&mut self, needed: u64) -> Option<Explanation> {
        let subject = self.subject;
        let case = subject
            .failing
            .iter()
            .map(|&case| &subject.cases[case])
            .find(|case| case.run.profile.hits[self.component] > 0);
        let seen = case.map(|case| self.observe(case, &[])).unwrap_or_default();
        let ty = subject
            .program
            .points
            .values()
            .iter()
            .find(|point| point.component == self.component)?
            .ty?;
        let actual = seen
            .iter()
            .find(|seen| self.is_here(seen.point))
            .map(|seen| value(ty, seen.actual));
        let (code, needed) = (code(subject, self.component), value(ty, ty.wrap(needed)));
        let name = code.split([' ', '=']).next().unwrap_or(&code);
        let now = actual
            .as_ref()
            .map_or(String::new(), |actual| format!(" is {actual}, but"));
        let message = format!("`{name}`{now} needs another value, such as {needed}");
        Some(Explanation {
            message,
            witness: in_every_test(subject, actual, &needed),
        })
    }

    fn events(&mut self, witness: &Witness) -> Vec<Event> {
        let (program, case) = (&self.subject.program, &self.subject.cases[witness.case]);
        let observations = self.observe(case, &witness.deviations);
        let mut events = Vec::new();
        let mut deviations = witness
            .deviations
            .iter()
            .filter(|deviation| self.is_here(deviation.point))
            .peekable();
        while let Some(deviation) = deviations.next() {
            let is_this = |seen: &&Observation| {
                (seen.point, seen.execution) == (deviation.point, deviation.execution.unwrap_or(0))
            };
            let seen = observations.iter().find(is_this);
            let bypassed = bypassed_point(program, deviation.point);
            let (point, needed) = match bypassed {
                Some(point) => (
                    point,
                    deviations
                        .next_if(|next| next.point == point)
                        .map_or(0, |next| next.value),
                ),
                None => (deviation.point, deviation.value),
            };
            let ty = program.points[point].ty;
            let change = Change {
                test: case.name.clone(),
                execution: deviation.execution.map(|execution| execution + 1),
                iteration: seen
                    .and_then(|seen| seen.iteration)
                    .filter(|_| deviation.execution.is_some()),
                actual: ty
                    .zip(seen)
                    .filter(|_| bypassed.is_none() && deviation.execution.is_some())
                    .map(|(ty, seen)| value(ty, seen.actual)),
                needed: ty.map_or(SKIPPED.to_owned(), |ty| value(ty, needed)),
            };
            let values = seen
                .filter(|_| deviation.execution.is_some())
                .map_or(String::new(), |seen| self.values(point, seen));
            events.push(Event {
                point,
                change,
                values,
                is_bypassed: bypassed.is_some(),
            });
        }
        events
    }

    /// The variables that the component names, but not the one that it has just set.
    fn values(&self, point: PointId, seen: &Observation) -> String {
        let program = &self.subject.program;
        let assigned = self
            .place_name(point)
            .filter(|_| program.components[self.component].kind != Kind::Call);
        let mut shown: Vec<String> = Vec::new();
        for &id in &program.components[self.component].mentions {
            let variable = &program.variables[id];
            let bits = seen
                .variables
                .iter()
                .find(|(known, _)| *known == id)
                .map(|&(_, bits)| bits);
            let Some((ty, bits)) = variable
                .ty
                .zip(bits)
                .filter(|&(ty, bits)| ty != Scalar::Pointer || bits == 0)
            else {
                continue;
            };
            let text = format!("{} = {}", variable.name, value(ty, bits));
            if assigned.as_ref() != Some(&variable.name)
                && !shown.contains(&text)
                && shown.len() < MAX_SHOWN_VARIABLES
            {
                shown.push(text);
            }
        }
        if shown.is_empty() {
            String::new()
        } else {
            format!(" ({})", shown.join(", "))
        }
    }

    fn place_name(&self, point: PointId) -> Option<String> {
        let text = one_line(
            self.subject
                .sources
                .text(self.subject.program.points[point].subject?),
        );
        Some(text.strip_prefix('&').unwrap_or(&text).to_owned())
    }

    fn message(&self, case: &Case, event: &Event, count: usize) -> String {
        let component = &self.subject.program.components[self.component];
        let (code, test) = (code(self.subject, self.component), quoted(&case.name));
        let (change, values, needed, more) = (
            &event.change,
            &event.values,
            &event.change.needed,
            repeats(count),
        );
        let when = format!("{}{values}", moment(change));
        let here = if moment(change).is_empty() {
            format!(" here{values}")
        } else {
            when.clone()
        };
        let place = self.place_name(event.point).unwrap_or_else(|| code.clone());
        let side = side(self.subject, self.component);
        let crashes_here = matches!(case.run.ending, Ending::Crashed { .. })
            && case
                .run
                .stopped_at
                .is_some_and(|at| component.statement.contains(at));
        let always = if change.execution.is_none() {
            "always "
        } else {
            ""
        };
        let gives = match component.kind {
            Kind::ReturnValue => "returns".to_owned(),
            Kind::Call => format!("passes `{place}` as"),
            Kind::Assignment | Kind::Initializer | Kind::Input if place != code => {
                format!("sets `{place}` to")
            }
            _ => "is".to_owned(),
        };
        match (component.kind, &change.actual) {
            (Kind::Declaration, _) if needed == SKIPPED => format!(
                "`{code}` is used before it is filled; test {test} needs it to start with zeros"
            ),
            (Kind::Declaration, _) => format!(
                "`{place}` is used before it has a value; test {test} needs it to start as {needed}"
            ),
            (Kind::MissingBreak, _) => format!(
                "a `break` may be missing {side}: test {test} needs to stop there{when}{more}"
            ),
            (Kind::MissingAssignment, actual) => {
                let now = actual
                    .as_ref()
                    .map_or(String::new(), |actual| format!(", not {actual}"));
                format!(
                    "an assignment may be missing {side}: test {test} needs `{place}` to be {needed} there{}{now}{more}",
                    moment(change)
                )
            }
            (Kind::Input, _) if needed == SKIPPED => {
                format!("`{code}` reads input{here}, but test {test} needs it not to{more}")
            }
            _ if needed == SKIPPED && change.execution.is_none() => {
                format!("test {test} needs `{code}` never to run")
            }
            _ if needed == SKIPPED => {
                format!("`{code}` runs{here}, but test {test} needs it not to{more}")
            }
            _ if event.is_bypassed && crashes_here => {
                format!("`{code}` crashes{here}, but test {test} needs it to give {needed}{more}")
            }
            (kind, Some(actual)) if kind.is_condition() => {
                format!("`{code}` is {actual}{here}, but test {test} needs it to be {needed}{more}")
            }
            (_, Some(actual)) if actual == needed => {
                format!("`{code}` {gives} the wrong pointer{here} for test {test}{more}")
            }
            (_, Some(actual)) => {
                format!("`{code}` {gives} {actual}{here}, but test {test} needs {needed}{more}")
            }
            (_, None) => {
                format!(
                    "test {test} needs a change so that `{code}` {always}{gives} {needed}{when}{more}"
                )
            }
        }
    }
}

/// The `Relax` that this `Skip` jumps to, past the evaluation of its expression.
fn bypassed_point(program: &Program, skip: PointId) -> Option<PointId> {
    program.functions.values().iter().find_map(|function| {
        let target = function
            .code
            .values()
            .iter()
            .find_map(|instruction| match *instruction {
                Instruction::Skip { point, target, .. } if point == skip => Some(target),
                _ => None,
            })?;
        match function.code[target] {
            Instruction::Relax { point, .. }
                if program.points[point].component == program.points[skip].component =>
            {
                Some(point)
            }
            _ => None,
        }
    })
}
