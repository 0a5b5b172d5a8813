//! Replays a witness and watches one component, to see the values around each of its changes.

use faultline_interp::{Executable, Execution, Observe, Setup};
use faultline_ir::{
    ComponentId, ComponentKind as Kind, Deviation, Instruction, PointId, Program, Scalar,
};
use faultline_testing::budget;
use faultline_testing::clock::Stop;
use faultline_testing::finding::{Finding, Witness};
use faultline_testing::test_run::TestRun;
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::{one_line, value};
use rustc_hash::FxHashMap;

use super::divergence::{Difference, Divergence};
use super::{MAX_CHANGES_PER_TEST, SKIPPED, moment, operands, subject};
use crate::report::Change;

/// One execution of the component that has to go otherwise.
pub(super) struct Event {
    pub change: Change,
    /// `test "x"` or `case "x"`.
    pub subject: String,
    /// " in iteration 3" or " the 2nd time", counted within the subject.
    pub moment: String,
    /// The variable or argument that gets the value.
    pub place: Option<String>,
    /// " (i = 4, n = 4)"
    pub values: String,
    /// Its expression is not evaluated at all.
    pub is_bypassed: bool,
    /// What it needs is a pointer other than `NULL`, which has no value to show.
    pub needs_a_pointer: bool,
    /// The value comes from the run of a fix, and is not just one that would do.
    pub is_meant: bool,
}

pub(super) struct Watcher<'a> {
    tested: &'a TestedProgram,
    component: ComponentId,
    executable: Executable<'a>,
    constants: Vec<Deviation>,
    bypasses: FxHashMap<PointId, PointId>,
    stop: Stop<'a>,
    steps: u64,
}

impl<'a> Watcher<'a> {
    pub(super) fn new(
        tested: &'a TestedProgram,
        finding: Option<&Finding>,
        component: ComponentId,
        stop: Stop<'a>,
    ) -> Self {
        let program = &tested.program;
        let is_blamed = |&id: &PointId| {
            let owner = program.points[id].component;
            owner == component || finding.is_some_and(|finding| finding.components.contains(&owner))
        };
        let points: Vec<PointId> = program.points.ids().filter(is_blamed).collect();
        Self {
            tested,
            component,
            executable: Executable::with_operands(
                program,
                &points,
                program.components[component].span,
            ),
            constants: finding.map_or(Vec::new(), |finding| finding.global.deviations(program)),
            bypasses: bypasses(program, component),
            stop,
            steps: 0,
        }
    }

    pub(super) fn is_here(&self, point: PointId) -> bool {
        self.tested.program.points[point].component == self.component
    }

    /// The value that the component has at first, in a failing test that reaches it.
    pub(super) fn first_value(&mut self) -> Option<u64> {
        let tested = self.tested;
        let mut failing = tested.failing.iter().map(|&test| &tested.tests[test]);
        let test = failing.find(|test| test.run.profile.hits[self.component] > 0)?;
        let seen = self.observe(test, &[])?.observations;
        Some(seen.iter().find(|seen| self.is_here(seen.point))?.actual)
    }

    /// The first few events of a witness, and how many it has in all.
    pub(super) fn events(&mut self, witness: &Witness) -> (Vec<Event>, usize) {
        let test = &self.tested.tests[witness.test];
        let run = self.observe(test, &witness.deviations);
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
                events.push(self.event(test, deviation, instead, run.as_ref()));
            }
        }
        (events, count)
    }

    /// The event at which a failing test parts from the fix's run.
    pub(super) fn diverging(&mut self, test: &TestRun, divergence: Divergence) -> Event {
        let run = self.observe(test, &[]);
        let deviation = |point, execution, value| Deviation {
            point,
            execution: Some(execution),
            value,
        };
        let Divergence {
            point,
            execution,
            kind,
        } = divergence;
        let mut event = match kind {
            Difference::Crash(_, needed) => {
                // The last that is seen of it is the marker before the expression that crashes.
                let last = run.as_ref().and_then(|run| run.observations.last());
                let (before, execution) =
                    last.map_or((point, execution), |it| (it.point, it.execution));
                self.event(
                    test,
                    &deviation(before, execution, 0),
                    Some((point, needed)),
                    run.as_ref(),
                )
            }
            Difference::Value(_, needed) => self.event(
                test,
                &deviation(point, execution, needed),
                None,
                run.as_ref(),
            ),
            Difference::Surplus | Difference::Missing => {
                self.event(test, &deviation(point, execution, 0), None, run.as_ref())
            }
        };
        match kind {
            Difference::Value(ty, needed) | Difference::Crash(ty, needed) => {
                if self.tested.program.points[point].ty != Some(ty) {
                    event.change.needed = value(ty, needed);
                }
            }
            Difference::Surplus | Difference::Missing => {
                (event.change.actual, event.change.needed) = (None, SKIPPED.to_owned())
            }
        }
        Event {
            is_meant: true,
            ..event
        }
    }

    /// `instead` is the point and the value that stand in for an expression that is bypassed.
    fn event(
        &self,
        test: &TestRun,
        deviation: &Deviation,
        instead: Option<(PointId, u64)>,
        run: Option<&Execution>,
    ) -> Event {
        let found = run.and_then(|run| {
            let mut arrivals = run
                .observations
                .iter()
                .map(|seen| (seen.point, Some(seen.execution)));
            Some((
                run,
                arrivals.position(|it| it == (deviation.point, deviation.execution))?,
            ))
        });
        let seen = found.map(|(run, index)| &run.observations[index]);
        let (point, needed) = instead.unwrap_or((deviation.point, deviation.value));
        let ty = self.shown_type(point, needed);
        let change = Change {
            test: test.name.clone(),
            execution: deviation.execution.map(|execution| execution + 1),
            iteration: seen.and_then(|seen| seen.iteration),
            actual: ty
                .zip(seen)
                .filter(|_| instead.is_none())
                .map(|(ty, seen)| value(ty, seen.actual)),
            needed: ty.map_or(SKIPPED.to_owned(), |ty| value(ty, needed)),
        };
        let place = self.place_name(point);
        let (subject, earlier) = match found {
            Some((run, index)) => {
                let (subject, start) = subject::at_observation(self.tested, test, run, index);
                let before = run.observations[..start].iter();
                let earlier = before.filter(|it| it.point == deviation.point).count();
                (subject, earlier as u32)
            }
            None => (subject::whole(self.tested, test), 0),
        };
        Event {
            subject,
            moment: moment(&Change {
                execution: change.execution.map(|it| it - earlier),
                ..change.clone()
            }),
            change,
            values: found.map_or(String::new(), |(run, index)| {
                operands::shown(self.tested, run, index, place.as_deref())
            }),
            place,
            needs_a_pointer: ty == Some(Scalar::Pointer) && needed != 0,
            is_bypassed: instead.is_some(),
            is_meant: false,
        }
    }

    /// A `switch` on a character works on an `int`, but is written with characters.
    fn shown_type(&self, point: PointId, needed: u64) -> Option<Scalar> {
        let program = &self.tested.program;
        let component = &program.components[self.component];
        let ty = program.points[point].ty?;
        let is_character = matches!(component.mentions[..], [only] if program.variables[only].ty == Some(Scalar::I8) && program.variables[only].name == self.tested.sources.text(component.span));
        Some(
            if component.kind == Kind::SwitchValue && is_character && needed < 0x80 {
                Scalar::I8
            } else {
                ty
            },
        )
    }

    fn observe(&mut self, test: &TestRun, deviations: &[Deviation]) -> Option<Execution> {
        let is_wanted = self.steps == 0
            || self.steps < budget::REPLAYS_FOR_A_MESSAGE.steps() && !test.is_long();
        let entry = test.entry(&self.tested.program).filter(|_| is_wanted)?;
        let steps = test.run.steps.saturating_mul(4).saturating_add(1_000_000);
        let setup = Setup {
            deviations: &[&self.constants, deviations].concat(),
            observe: if self.steps == 0 {
                Observe::Variables
            } else {
                Observe::Values
            },
            ..self
                .tested
                .limits
                .setup(steps.min(budget::LONGEST_REPLAY.steps()), self.stop)
        };
        let run = self.executable.execute(entry, &test.scenario, &setup);
        self.steps += 1 + run.steps;
        Some(run)
    }

    fn place_name(&self, point: PointId) -> Option<String> {
        let text = one_line(
            self.tested
                .sources
                .text(self.tested.program.points[point].subject?),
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
