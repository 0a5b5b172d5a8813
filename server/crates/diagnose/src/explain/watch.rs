//! Replays a witness and watches one component, to see the values around each of its changes.

use faultline_interp::{Executable, Observation, Observe, Setup};
use faultline_ir::{
    ComponentId, ComponentKind as Kind, Deviation, Instruction, PointId, Program, Scalar,
};
use rustc_hash::FxHashMap;

use super::text::{one_line, value};
use super::{MAX_CHANGES_PER_TEST, SKIPPED};
use crate::clock::Stop;
use crate::finding::{Finding, Witness};
use crate::report::Change;
use crate::subject::{Case, Subject};

/// Once the replays for one message have taken this many steps, further tests get no actual values.
const WATCHED_STEPS: u64 = 300_000;
const MAX_REPLAY_STEPS: u64 = 50_000_000;
const MAX_SHOWN_VARIABLES: usize = 4;

/// One execution of the component that has to go otherwise.
pub struct Event {
    pub change: Change,
    /// The variable or argument that gets the value.
    pub place: Option<String>,
    /// " (i = 4, n = 4)"
    pub values: String,
    /// Its expression is not evaluated at all.
    pub is_bypassed: bool,
}

pub struct Watcher<'a> {
    subject: &'a Subject,
    component: ComponentId,
    executable: Executable<'a>,
    constants: Vec<Deviation>,
    bypasses: FxHashMap<PointId, PointId>,
    stop: Stop<'a>,
    steps: u64,
}

impl<'a> Watcher<'a> {
    pub fn new(
        subject: &'a Subject,
        finding: &Finding,
        component: ComponentId,
        stop: Stop<'a>,
    ) -> Self {
        let program = &subject.program;
        let is_blamed = |&id: &PointId| finding.components.contains(&program.points[id].component);
        let points: Vec<PointId> = program.points.ids().filter(is_blamed).collect();
        Self {
            subject,
            component,
            executable: Executable::relaxed(program, &points),
            constants: finding.shared.deviations(program),
            bypasses: bypasses(program, component),
            stop,
            steps: 0,
        }
    }

    pub fn is_here(&self, point: PointId) -> bool {
        self.subject.program.points[point].component == self.component
    }

    /// The value that the component has at first, in a failing test that reaches it.
    pub fn first_value(&mut self) -> Option<u64> {
        let subject = self.subject;
        let mut failing = subject.failing.iter().map(|&case| &subject.cases[case]);
        let case = failing.find(|case| case.run.profile.hits[self.component] > 0)?;
        let seen = self.observe(case, &[]);
        Some(seen.iter().find(|seen| self.is_here(seen.point))?.actual)
    }

    /// The first few events of a witness, and how many it has in all.
    pub fn events(&mut self, witness: &Witness) -> (Vec<Event>, usize) {
        let case = &self.subject.cases[witness.case];
        let observations = self.observe(case, &witness.deviations);
        let (mut events, mut count) = (Vec::new(), 0);
        let mut deviations = witness
            .deviations
            .iter()
            .filter(|deviation| self.is_here(deviation.point))
            .peekable();
        while let Some(deviation) = deviations.next() {
            let instead = self.bypasses.get(&deviation.point).map(|&point| {
                let given = deviations.next_if(|next| next.point == point);
                (point, given.map_or(0, |given| given.value))
            });
            count += 1;
            if count <= MAX_CHANGES_PER_TEST {
                events.push(self.event(case, deviation, instead, &observations));
            }
        }
        (events, count)
    }

    /// `instead` is the point and the value that stand in for an expression that is bypassed.
    fn event(
        &self,
        case: &Case,
        deviation: &Deviation,
        instead: Option<(PointId, u64)>,
        observations: &[Observation],
    ) -> Event {
        let is_this = |seen: &&Observation| {
            (seen.point, Some(seen.execution)) == (deviation.point, deviation.execution)
        };
        let seen = observations.iter().find(is_this);
        let (point, needed) = instead.unwrap_or((deviation.point, deviation.value));
        let ty = self.shown_type(point, needed);
        let change = Change {
            test: case.name.clone(),
            execution: deviation.execution.map(|execution| execution + 1),
            iteration: seen.and_then(|seen| seen.iteration),
            actual: ty
                .zip(seen)
                .filter(|_| instead.is_none())
                .map(|(ty, seen)| value(ty, seen.actual)),
            needed: ty.map_or(SKIPPED.to_owned(), |ty| value(ty, needed)),
        };
        Event {
            change,
            place: self.place_name(point),
            values: seen.map_or(String::new(), |seen| self.values(point, seen)),
            is_bypassed: instead.is_some(),
        }
    }

    /// A `switch` on a character works on an `int`, but is written with characters.
    fn shown_type(&self, point: PointId, needed: u64) -> Option<Scalar> {
        let program = &self.subject.program;
        let component = &program.components[self.component];
        let ty = program.points[point].ty?;
        let is_character = matches!(component.mentions[..], [only] if program.variables[only].ty == Some(Scalar::I8) && program.variables[only].name == self.subject.sources.text(component.span));
        Some(
            if component.kind == Kind::SwitchValue && is_character && needed < 0x80 {
                Scalar::I8
            } else {
                ty
            },
        )
    }

    fn observe(&mut self, case: &Case, deviations: &[Deviation]) -> Vec<Observation> {
        let is_wanted = self.steps == 0 || self.steps < WATCHED_STEPS && !case.is_long();
        let Some(entry) = case.entry(&self.subject.program).filter(|_| is_wanted) else {
            return Vec::new();
        };
        let steps = case.run.steps.saturating_mul(4).saturating_add(1_000_000);
        let setup = Setup {
            deviations: &[&self.constants, deviations].concat(),
            observe: if self.steps == 0 {
                Observe::Variables
            } else {
                Observe::Values
            },
            ..self
                .subject
                .limits
                .setup(steps.min(MAX_REPLAY_STEPS), self.stop)
        };
        let run = self.executable.run(entry, &case.scenario, &setup);
        self.steps += 1 + run.steps;
        run.observations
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
}

/// For each `Skip` that jumps past the evaluation of an expression, the `Relax` that it lands on.
fn bypasses(program: &Program, component: ComponentId) -> FxHashMap<PointId, PointId> {
    let is_own = |point: PointId| program.points[point].component == component;
    let mut bypasses = FxHashMap::default();
    for function in program.functions.values() {
        for instruction in function.code.values() {
            if let Instruction::Skip {
                point: skip,
                target,
                ..
            } = *instruction
                && is_own(skip)
                && let Instruction::Relax { point, .. } = function.code[target]
                && is_own(point)
            {
                bypasses.entry(skip).or_insert(point);
            }
        }
    }
    bypasses
}
