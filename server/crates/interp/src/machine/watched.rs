//! Drives a run that pauses: from stop to stop, with a probe's change at those that are its own.

mod actions;
mod foresight;

use faultline_ir::{FunctionId, Instruction, Label, Origin, Place, Scalar, ops};

use super::{Machine, POLL_STEPS, Stop};
use crate::Termination;
use crate::code::R;
use crate::watch::{Action, Arrival, Condition, Pause, Probe, Sign, Watch, Watchable, When};

/// A watch notes no more arrivals than this.
const MAX_ARRIVALS: usize = 100_000;

impl<'a> Machine<'a> {
    pub(crate) fn start_paused(&mut self, entry: FunctionId) -> Result<(), Termination> {
        self.start(entry).map_err(|stop| self.termination(stop))
    }

    fn termination(&mut self, stop: Stop) -> Termination {
        match stop {
            Stop::Termination(ending) => *ending,
            Stop::Fault(fault) => self.termination_by(fault),
        }
    }

    pub(crate) fn output(&self) -> &[u8] {
        &self.output.bytes
    }

    pub(crate) fn unread_input(&self) -> usize {
        self.streams.unread_input()
    }

    /// Those that are under way, innermost first.
    pub(crate) fn functions(&self) -> impl Iterator<Item = FunctionId> {
        self.frames().map(|(op, _)| self.code.origins[op].function)
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.memory.bytes(self.setup.memory_bytes) + self.output.bytes.len() as u64
    }

    pub(crate) fn resume(&mut self, watchable: &Watchable, watch: &mut Watch, steps: u64) -> Pause {
        let paused = self.run_to_pause(watchable, watch, steps);
        paused.unwrap_or_else(|stop| Pause::Ended(self.termination(stop)))
    }

    fn run_to_pause(
        &mut self,
        watchable: &Watchable,
        watch: &mut Watch,
        limit: u64,
    ) -> Result<Pause, Stop> {
        loop {
            let steps = self.steps();
            if steps >= limit {
                return Ok(Pause::Steps);
            }
            if steps >= watch.poll_at {
                watch.poll_at = steps + POLL_STEPS;
                if (self.setup.stop)() {
                    return Err(Termination::Stopped.into());
                }
            }
            self.grant(watch.poll_at.min(limit));
            let op = self.next;
            if !watch.stops[op] {
                self.execute::<false, false, true>(&watch.stops)?;
                continue;
            }
            watch.stops_made += 1;
            let is_boundary = watchable.places.boundaries[op];
            if let Some(covered) = &mut watch.covered {
                covered.push(op as u32);
                watch.stops[op] = is_boundary;
            }
            if watch.lookout.is_some() {
                watch.stops[op] = self.look_out(watch) || is_boundary;
            }
            let (begun, is_open, failures) = self.cases.standing();
            let before = (begun, is_open, failures.len(), self.output.bytes.len());
            self.step_with(watchable, watch)?;
            if is_boundary && let Some(pause) = self.pause_after(watchable, op, before) {
                return Ok(pause);
            }
        }
    }

    /// What the op at a boundary has brought about, given how the cases and the output stood.
    fn pause_after(
        &self,
        watchable: &Watchable,
        op: usize,
        (begun, was_open, failures, printed): (u32, bool, usize, usize),
    ) -> Option<Pause> {
        let origin =
            |op: usize| watchable.program.facts.functions[self.code.origins[op].function].origin;
        match self.cases.standing() {
            (now, ..) if now != begun => Some(Pause::CaseBegins),
            (_, false, _) if was_open => Some(Pause::CaseEnds),
            (_, _, all) if all.len() > failures => all.last().cloned().map(Pause::CheckFails),
            _ if self.output.bytes[printed..].contains(&b'\n') => Some(Pause::LinePrinted),
            _ => (origin(op) == Origin::Trusted && origin(self.next) == Origin::User)
                .then_some(Pause::Call),
        }
    }

    /// Notes what holds before the next op, and says whether anything is left to look for there.
    fn look_out(&self, watch: &mut Watch) -> bool {
        let Some(lookout) = &mut watch.lookout else {
            return false;
        };
        let (op, mut is_open) = (self.next as u32, false);
        let first = lookout.sought.partition_point(|it| it.op < op);
        let here = (first..)
            .zip(&mut lookout.sought[first..])
            .take_while(|(_, it)| it.op == op);
        for (index, sought) in here.filter(|(_, it)| !it.has_held && !it.is_retired) {
            if !std::mem::replace(&mut sought.is_reached, true) {
                lookout.reached.push(index);
            }
            let Condition { at, when, action } = sought.condition;
            sought.has_held =
                self.holds(when, at, false) && action.is_none_or(|it| self.would_differ(at, it));
            is_open |= !sought.has_held;
        }
        is_open
    }

    /// Runs one op.
    pub(super) fn step(&mut self, watchable: &Watchable) -> Result<(), Stop> {
        self.passes_stop = true;
        self.execute::<false, false, true>(&watchable.everywhere)
    }

    /// Runs one op, or what the probe does in its place.
    fn step_with(&mut self, watchable: &Watchable, watch: &mut Watch) -> Result<(), Stop> {
        let op = self.next as u32;
        if let Some(Probe {
            at,
            when: When::Keyed(key),
            ..
        }) = &watch.probe
            && self.code.spots[at[0].0][key.at].op == op
        {
            let read = self.registers[self.index(self.operands(at[0].0, key.at)[0])];
            watch.key_matches = read == key.bits;
        }
        let due = watch.probe.as_ref().and_then(|probe| {
            let is_here = |&&(function, label): &&(FunctionId, Label)| {
                self.code.spots[function][label].op == op
            };
            let &(function, label) = probe.at.iter().find(is_here)?;
            (self.holds(probe.when, (function, label), watch.key_matches)).then_some((
                function,
                label,
                probe.action,
                probe.when,
            ))
        });
        let Some((function, label, action, when)) = due else {
            self.note_arrivals(watch, None);
            return self.step(watchable);
        };
        if matches!(when, When::Once(_)) {
            watch.probe = None;
        }
        watch.key_matches = false;
        if let Action::Call(callee, arguments) = action {
            return self.add_call(watchable, watch, (function, label), callee, &arguments);
        }
        let instruction = &self.program.functions[function].code[label];
        if let (Action::Result(ty, value), Instruction::Relax { place, .. }) = (action, instruction)
        {
            self.overwrite(function, label, *place, ty, value);
        }
        self.note_arrivals(watch, (action == Action::Skip).then_some(label));
        self.act(watchable, function, label, action)
    }

    fn holds(&self, when: When, (function, label): (FunctionId, Label), key_matches: bool) -> bool {
        match when {
            When::Marks(sign) => match self.program.functions[function].code[label] {
                Instruction::Relax { point, .. } => (self.program.points[point].ty)
                    .zip(self.marked_value(function, label))
                    .is_some_and(|(ty, bits)| Sign::of(ty, bits) == sign),
                _ => false,
            },
            When::Takes(bits) => {
                self.registers[self.index(self.operands(function, label)[0])] == bits
            }
            When::Always => true,
            When::Keyed(_) => key_matches,
            When::Once(steps) => self.steps() >= steps,
            When::Compares(variable, comparison) => {
                let ty = self.program.variables[variable].ty.unwrap_or(Scalar::U64);
                (self.variable(variable)).is_some_and(|bits| ops::compare(comparison, ty, bits, 0))
            }
            When::PointsAtZero(variable) => {
                let first = |pointer| self.memory.peek(pointer, Scalar::U8);
                self.variable(variable).and_then(first) == Some(0)
            }
        }
    }

    /// The markers after one that `skips` are not reached.
    fn note_arrivals(&self, watch: &mut Watch, skips: Option<Label>) {
        let here = (watch.followed.iter()).filter(|&&(op, _, label)| {
            op as usize == self.next && skips.is_none_or(|skip| label <= skip)
        });
        for &(_, function, label) in here.take(MAX_ARRIVALS - watch.arrivals.len()) {
            let (point, value) = match self.program.functions[function].code[label] {
                Instruction::Skip { point, .. } => (point, u64::from(skips == Some(label))),
                Instruction::Relax { point, .. } => {
                    (point, self.marked_value(function, label).unwrap_or(0))
                }
                _ => continue,
            };
            let steps = self.steps();
            watch.arrivals.push(Arrival {
                point,
                steps,
                value,
            });
        }
    }

    /// What the place of a `Relax` marker holds.
    pub(super) fn marked_value(&self, function: FunctionId, label: Label) -> Option<u64> {
        let Instruction::Relax { point, place } = self.program.functions[function].code[label]
        else {
            return None;
        };
        let held = self.registers[self.index(self.operands(function, label)[0])];
        match place {
            Place::Reg(_) => Some(held),
            Place::Memory(_) => self.memory.peek(held, self.program.points[point].ty?),
        }
    }

    pub(super) fn operands(&self, function: FunctionId, label: Label) -> &'a [R] {
        let invocation = self.code.spots[function][label].invocation;
        &self.code.arguments[self.code.invocations[invocation as usize].arguments.clone()]
    }

    pub(super) fn index(&self, register: R) -> usize {
        self.base + register.0 as usize
    }
}
