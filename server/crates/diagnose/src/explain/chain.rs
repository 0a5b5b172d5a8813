//! The few steps from a fault to the wrong result, along what each statement read.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use faultline_interp::watch::{DependenceKind, Event, Pause, Recording, Watchable};
use faultline_interp::{Executable, RunOptions, Setup, Termination};
use faultline_ir::{ComponentId, ComponentKind as Kind, Scalar, Span};
use faultline_testing::budget;
use faultline_testing::clock::Stop;
use faultline_testing::test_run::{TestId, TestRun};
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::value;

use super::{code_at, overlap, step};
use crate::analysis::Step;

/// Between the fault and the wrong result.
const MAX_MIDDLE_STEPS: usize = 3;
/// A value that flows is easier to follow than a decision that governs, so it counts as nearer.
const CONTROL_DISTANCE: u32 = 4;

/// The end of a failing run, and for each event the way from it to the failure.
pub(super) struct Slice {
    recording: Recording,
    starts_with_the_run: bool,
    /// How far each event is from the failure, and the next event on the way; absent if there is none.
    ways: Vec<Option<(u32, usize)>>,
}

/// Records each test when it is first asked for.
pub(super) struct Slices<'a> {
    tested: &'a TestedProgram,
    watchable: OnceCell<Watchable<'a>>,
    known: RefCell<BTreeMap<TestId, Option<Rc<Slice>>>>,
}

impl<'a> Slices<'a> {
    pub(super) fn new(tested: &'a TestedProgram) -> Self {
        Self {
            tested,
            watchable: OnceCell::new(),
            known: RefCell::default(),
        }
    }

    pub(super) fn of(&self, id: TestId, stop: Stop) -> Option<Rc<Slice>> {
        let mut known = self.known.borrow_mut();
        let slice = known
            .entry(id)
            .or_insert_with(|| self.record(&self.tested.tests[id], stop).map(Rc::new));
        slice.clone()
    }

    fn record(&self, test: &TestRun, stop: Stop) -> Option<Slice> {
        let (program, window) = (&self.tested.program, budget::RECORDED_FOR_A_CHAIN.steps());
        let entry = test.entry(program)?;
        let mut options = RunOptions::from(&Setup {
            stop_at_mismatch: true,
            ..self
                .tested
                .limits
                .setup(budget::LONGEST_REPLAY.steps(), stop)
        });
        options.stop_at_failed_check = true;
        let end = match test.run.steps <= window {
            true => test.run.steps,
            false => {
                let run = Executable::plain(program).execute(entry, &test.scenario, options);
                let is_cut = matches!(
                    run.ending,
                    Termination::Endless { proved: false } | Termination::Stopped
                );
                (!is_cut).then_some(run.steps)?
            }
        };
        let watchable = self.watchable.get_or_init(|| Watchable::new(program));
        let (mut paused, mut watch) = (
            watchable.start(entry, &test.scenario, &options),
            watchable.watch(),
        );
        let start = end.saturating_sub(window);
        while paused.steps() < start && start > 0 {
            if let Pause::Ended(_) = paused.resume(&mut watch, start) {
                return None;
            }
        }
        Some(Slice::new(paused.record(end + 1), start == 0))
    }
}

impl Slice {
    fn new(recording: Recording, starts_with_the_run: bool) -> Self {
        let mut ways = vec![None; recording.events.len()];
        if let Some(last) = ways.last_mut() {
            *last = Some((0, recording.events.len() - 1));
        }
        for (index, event) in recording.events.iter().enumerate().rev() {
            let Some((distance, _)) = ways[index] else {
                continue;
            };
            let reads = recording
                .reads(event)
                .iter()
                .filter(|it| it.kind != DependenceKind::LastWrite);
            let sources = reads
                .map(|it| (it.event, 1))
                .chain(event.control.map(|it| (it, CONTROL_DISTANCE)));
            for (source, further) in sources {
                let way: &mut Option<(u32, usize)> = &mut ways[source as usize];
                if way.is_none_or(|(known, _)| distance + further < known) {
                    *way = Some((distance + further, index));
                }
            }
        }
        Self {
            recording,
            starts_with_the_run,
            ways,
        }
    }

    /// Where the run fails.
    pub(super) fn end(&self) -> Option<Span> {
        Some(self.recording.events.last()?.span)
    }

    /// The steps from an execution of `statement` up to the failure, but without that. It starts at
    /// the `moment` that the fault's message speaks of, if there is one.
    pub(super) fn steps(
        &self,
        tested: &TestedProgram,
        statement: Span,
        moment: Option<(ComponentId, u32)>,
    ) -> Vec<Step> {
        let events = &self.recording.events;
        let Some(start) = self.start(statement, moment) else {
            return Vec::new();
        };
        let next = |&at: &usize| {
            self.ways[at]
                .map(|(_, next)| next)
                .filter(|&next| next != at)
        };
        let mut middle: Vec<(Span, String)> = Vec::new();
        for event in std::iter::successors(next(&start), next).map(|at| &events[at]) {
            // Of a statement in a loop, the last time says the most.
            if Some(event.span) != self.end()
                && let Some(message) = described(tested, event)
            {
                middle.retain(|(span, _)| *span != event.span);
                middle.push((event.span, message));
            }
        }
        middle.retain(|(span, _)| *span != events[start].span);
        if middle.len() > MAX_MIDDLE_STEPS {
            middle.drain(1..middle.len() + 1 - MAX_MIDDLE_STEPS);
        }
        let first = described(tested, &events[start]).or_else(|| {
            (start + 1 < events.len())
                .then(|| format!("`{}` runs", code_at(tested, events[start].span)))
        });
        let first = first.map(|message| (events[start].span, message));
        (first.into_iter().chain(middle))
            .map(|(span, message)| step(tested, span, message))
            .collect()
    }

    fn start(&self, statement: Span, moment: Option<(ComponentId, u32)>) -> Option<usize> {
        let events = || self.recording.events.iter().enumerate();
        if let Some((component, execution)) = moment.filter(|_| self.starts_with_the_run) {
            let mut own =
                events().filter(|(_, it)| it.component == Some(component) && it.value.is_some());
            return own.nth(execution as usize).map(|(index, _)| index);
        }
        let own = events().filter(|(_, event)| overlap(event.span, statement));
        let reaching = own
            .filter_map(|(index, event)| Some((event.value.is_none(), self.ways[index]?.0, index)));
        reaching.min().map(|(.., index)| index)
    }
}

/// `None` for an event without a value.
fn described(tested: &TestedProgram, event: &Event) -> Option<String> {
    let (point, bits) = event.value?;
    let point = &tested.program.points[point];
    let component = &tested.program.components[point.component];
    let (ty, subject) = (
        point.ty?,
        code_at(tested, point.subject.unwrap_or(component.span)),
    );
    let (subject, shown) = (subject.trim_start_matches('&'), value(ty, bits));
    let is_address = ty == Scalar::Pointer && bits != 0;
    Some(match component.kind {
        Kind::ReturnValue => format!(
            "`{}` returns {shown}",
            tested.program.functions[event.function].name
        ),
        Kind::Call if is_address => format!("`{subject}` is passed on"),
        Kind::Call => format!("`{subject}` is passed as {shown}"),
        Kind::Declaration => format!("`{subject}` starts without a value"),
        Kind::Assignment | Kind::Initializer | Kind::Input if is_address => {
            format!("`{subject}` is set")
        }
        Kind::Assignment | Kind::Initializer | Kind::Input => {
            format!("`{subject}` becomes {shown}")
        }
        _ => format!("`{subject}` is {shown}"),
    })
}
