//! Runs that can be paused, copied, recorded, and resumed with a small change.
//!
//! This is how the search experiments on a failing run: it pauses shortly before the failure, and
//! resumes a copy of the paused run for each [`Probe`].

mod flow;
mod lookout;
mod places;
mod probe;
mod recording;

use faultline_ir::{
    AnnotatedProgram, ComponentId, FunctionId, Instruction, Label, Origin, PointId,
};
use faultline_suite::Scenario;

use crate::code::{Code, Purpose};
use crate::machine::Machine;
use crate::{CheckFailure, Executable, Execution, RunOptions, Termination, compile};
pub(crate) use flow::joins;
pub use lookout::Condition;
use lookout::Lookout;
pub(crate) use places::Places;
pub use probe::{Action, Key, MAX_ARGUMENTS, Probe, Sign, Value, When};
pub use recording::{Dependence, DependenceKind, Event, Holder, Load, Recording};

/// A program that is ready for runs that pause. It runs at about half the speed of a plain one.
pub struct Watchable<'p> {
    pub(crate) program: &'p AnnotatedProgram,
    pub(crate) code: Code,
    pub(crate) places: Places,
    /// True for each op, which makes a run pause after one.
    pub(crate) everywhere: Vec<bool>,
}

/// A run that has paused. A clone is a checkpoint: it resumes on its own.
#[derive(Clone)]
pub struct Paused<'a> {
    watchable: &'a Watchable<'a>,
    machine: Machine<'a>,
    entry: FunctionId,
    /// Set if the run could not even start.
    stillborn: Option<Termination>,
}

/// Why a run has paused.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pause {
    /// It has taken the steps that it was given.
    Steps,
    /// Test code has just called the code under test.
    Call,
    CaseBegins,
    CaseEnds,
    CheckFails(CheckFailure),
    /// The output has got one or more further lines.
    LinePrinted,
    /// It cannot be resumed.
    Ended(Termination),
}

/// One arrival at a marker of the component that a [`Watch`] follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Arrival {
    pub point: PointId,
    pub steps: u64,
    /// What the place held once the probe had acted. For a `Skip`, 1 if the probe made it jump.
    pub value: u64,
}

/// What to change and what to note while a run goes on.
pub struct Watch {
    /// The ops before which the machine has to look at this watch.
    pub(crate) stops: Vec<bool>,
    pub(crate) probe: Option<Probe>,
    /// After how many steps the run next asks whether to stop. It outlasts each pause.
    pub(crate) poll_at: u64,
    /// Whether the key of the probe had its value when it was last read.
    pub(crate) key_matches: bool,
    /// For each call that the probe has added and that is under way, how deep its caller is, and
    /// the caller's register that its return will spoil, with the value.
    pub(crate) added_calls: Vec<(usize, Option<(usize, u64)>)>,
    pub(crate) lookout: Option<Lookout>,
    /// The ops whose components have run, if coverage is noted.
    pub(crate) covered: Option<Vec<u32>>,
    /// The markers of the component that is followed, by op.
    pub(crate) followed: Vec<(u32, FunctionId, Label)>,
    pub arrivals: Vec<Arrival>,
    /// How often the run has stopped for this watch. Each stop takes as long as some ten steps.
    pub stops_made: u64,
}

impl<'p> Watchable<'p> {
    pub fn new(program: &'p AnnotatedProgram) -> Self {
        let code = compile::compile(&Executable::new(program, Purpose::Watched), false);
        Self {
            program,
            places: Places::new(program, &code),
            everywhere: vec![true; code.ops.len()],
            code,
        }
    }

    /// A run that is paused before its first step. Its step limit is given at each resumption.
    pub fn start<'a>(
        &'a self,
        entry: FunctionId,
        scenario: &'a Scenario,
        options: &'a RunOptions<'a>,
    ) -> Paused<'a> {
        let mut machine = Machine::new(self.program, &self.code, scenario, options);
        Paused {
            watchable: self,
            stillborn: machine.start_paused(entry).err(),
            machine,
            entry,
        }
    }

    /// The component whose statement an instruction belongs to.
    pub fn component_at(&self, function: FunctionId, label: Label) -> Option<ComponentId> {
        self.places.components[function][label]
    }

    /// A watch that changes nothing and notes nothing.
    pub fn watch(&self) -> Watch {
        Watch {
            stops: self.places.boundaries.clone(),
            probe: None,
            poll_at: 0,
            key_matches: false,
            added_calls: Vec::new(),
            lookout: None,
            covered: None,
            followed: Vec::new(),
            arrivals: Vec::new(),
            stops_made: 0,
        }
    }

    /// From now on `watch` applies this probe, in place of any other.
    pub fn arm(&self, watch: &mut Watch, probe: Option<Probe>) {
        for (probe, &(function, label)) in probe
            .iter()
            .flat_map(|it| it.at.iter().map(move |at| (it, at)))
        {
            let spots = &self.code.spots[function];
            watch.stops[spots[label].op as usize] = true;
            if let When::Keyed(key) = probe.when {
                watch.stops[spots[key.at].op as usize] = true;
            }
        }
        watch.probe = probe;
    }

    /// From now on `watch` notes each arrival at the markers of `component`.
    pub fn follow(&self, watch: &mut Watch, component: ComponentId) {
        let markers = self.places.markers.iter().filter(|marker| {
            let instruction = &self.program.functions[marker.function].code[marker.label];
            marker.component == component && !matches!(instruction, Instruction::Print { .. })
        });
        for marker in markers {
            watch.stops[marker.op as usize] = true;
            (watch.followed).push((marker.op, marker.function, marker.label));
        }
    }

    /// The components that have run since the last call. The first call turns coverage on.
    pub fn take_covered(&self, watch: &mut Watch) -> Vec<ComponentId> {
        let Some(ops) = &mut watch.covered else {
            for marker in &self.places.markers {
                watch.stops[marker.op as usize] = true;
            }
            watch.covered = Some(Vec::new());
            return Vec::new();
        };
        let mut components = Vec::new();
        for op in ops.drain(..) {
            watch.stops[op as usize] = true;
            components.extend(self.places.markers_at(op).iter().map(|it| it.component));
        }
        components.sort_unstable();
        components.dedup();
        components
    }
}

impl Paused<'_> {
    /// Runs on until something happens, or until about `steps` have been taken in all.
    pub fn resume(&mut self, watch: &mut Watch, steps: u64) -> Pause {
        match self.stillborn.clone() {
            Some(ending) => Pause::Ended(ending),
            None => self.machine.resume(self.watchable, watch, steps),
        }
    }

    /// Runs on until a check fails, the run ends, or about `steps` have been taken in all.
    /// Recording takes some ten times as long as running.
    pub fn record(mut self, steps: u64) -> Recording {
        match self.stillborn {
            Some(_) => Recording::default(),
            None => self.machine.record(self.watchable, steps),
        }
    }

    pub fn steps(&self) -> u64 {
        self.machine.steps()
    }

    /// Whether some function of the code under test has been called and has not returned.
    pub fn is_in_tested_code(&self) -> bool {
        let facts = &self.watchable.program.facts.functions;
        self.machine
            .functions()
            .any(|id| facts[id].origin == Origin::User)
    }

    pub fn output(&self) -> &[u8] {
        self.machine.output()
    }

    /// How many bytes of the standard input are left.
    pub fn unread_input(&self) -> usize {
        self.machine.unread_input()
    }

    /// About how many bytes a clone takes.
    pub fn bytes(&self) -> u64 {
        self.machine.bytes()
    }

    /// What the run tells, now that it has ended. This takes its output.
    pub fn ended(&mut self, ending: Termination) -> Execution {
        self.machine.conclude(self.entry, ending, None)
    }
}
