//! Records a stretch of a run: steps through it, and keeps the last writer of each register and byte.

use faultline_ir::{
    ComponentId, ComponentKind, FunctionId, Instruction, Label, Operand, Scalar, Span, Table,
    VariableId, address,
};
use rustc_hash::FxHashMap;

use super::{Machine, POLL_STEPS, Stop};
use crate::memory::{Fault, Touch};
use crate::watch::{
    self, Dependence, DependenceKind, Event, Holder, Key, Load, Recording, Watchable,
};

/// Stands for "written before the recording began".
const NO_EVENT: u32 = u32::MAX;
/// In all objects together. Further bytes of an object share one last writer.
const MAX_SHADOWED_BYTES: usize = 4 << 20;
/// An event that reads a whole array keeps only this many of its writers.
const MAX_READS: usize = 32;
/// Of a function's locals, so many are looked at for where they point.
const MAX_LOCALS: usize = 32;

/// Who last wrote each byte of an object.
struct Shadow {
    bytes: Vec<u32>,
    /// What the other bytes depend on.
    rest: Dependence,
    allocation: u32,
    release: u32,
    last_write: u32,
}

/// A decision or a call, which governs what runs until its paths meet again.
struct Governor {
    event: u32,
    depth: usize,
    /// The op at which it ends; absent if it lasts until the function returns.
    join: Option<u32>,
}

#[derive(Default)]
struct Recorder {
    recording: Recording,
    /// Whether the last event can take in more ops.
    is_open: bool,
    registers: Vec<u32>,
    objects: FxHashMap<u32, Shadow>,
    shadowed_bytes: usize,
    governors: Vec<Governor>,
    /// Indices into the recording's holders.
    holders: FxHashMap<(ComponentId, VariableId, u64), usize>,
    joins: FxHashMap<FunctionId, Table<Label, Label>>,
}

fn dependence(event: u32, kind: DependenceKind) -> Dependence {
    Dependence { event, kind }
}

impl Shadow {
    fn new(rest: Dependence) -> Self {
        Self {
            bytes: Vec::new(),
            rest,
            allocation: NO_EVENT,
            release: NO_EVENT,
            last_write: NO_EVENT,
        }
    }
}

impl Recorder {
    fn current(&self) -> u32 {
        (self.recording.events.len() as u32).wrapping_sub(1)
    }

    fn depend(&mut self, on: Dependence) {
        let (current, all) = (self.current(), &mut self.recording.dependences);
        let Some(event) = self.recording.events.last_mut() else {
            return;
        };
        let known = &all[event.reads.start as usize..];
        let has_room = known.len() < MAX_READS || on.kind != DependenceKind::Value;
        if on.event < current && has_room && !known.contains(&on) {
            all.push(on);
            event.reads.end += 1;
        }
    }

    fn write_register(&mut self, index: usize) {
        if index >= self.registers.len() {
            self.registers.resize(index + 1, NO_EVENT);
        }
        self.registers[index] = self.current();
    }

    fn touch(&mut self, touch: Touch) {
        let current = self.current();
        let (Touch::Read(pointer, bytes) | Touch::Write(pointer, bytes)) = touch else {
            return self.change_life(touch);
        };
        let start = address::offset(pointer) as usize;
        let end = start.saturating_add(bytes as usize);
        let unknown = || Shadow::new(dependence(NO_EVENT, DependenceKind::Value));
        let shadow = (self.objects.entry(address::object(pointer))).or_insert_with(unknown);
        if matches!(touch, Touch::Write(..)) {
            shadow.last_write = current;
            let growth = end.saturating_sub(shadow.bytes.len());
            if growth > MAX_SHADOWED_BYTES - self.shadowed_bytes {
                shadow.rest = dependence(current, DependenceKind::Value);
                return;
            }
            if shadow.bytes.len() < end {
                self.shadowed_bytes += growth;
                shadow.bytes.resize(end, NO_EVENT);
            }
            return shadow.bytes[start..end].fill(current);
        }
        let known = shadow.bytes.get(start..end.min(shadow.bytes.len()));
        let mut writers = known.unwrap_or_default().to_vec();
        writers.dedup();
        let rest = (end > shadow.bytes.len() || writers.contains(&NO_EVENT)).then_some(shadow.rest);
        for writer in writers.into_iter().rev().take(MAX_READS) {
            self.depend(dependence(writer, DependenceKind::Value));
        }
        rest.into_iter().for_each(|rest| self.depend(rest));
    }

    fn note_load(&mut self, at: (FunctionId, Label), address: u64, ty: Scalar, bits: u64) {
        let shadow = self.objects.get(&address::object(address));
        let known = |event: u32| (event != NO_EVENT).then_some(event);
        let writer = shadow.and_then(|it| it.bytes.get(address::offset(address) as usize));
        let load = known(self.current()).map(|event| Load {
            event,
            at,
            address,
            ty,
            bits,
            writer: writer.copied().and_then(known),
        });
        self.recording.loads.extend(load);
    }

    fn change_life(&mut self, touch: Touch) {
        let current = self.current();
        match touch {
            Touch::Renew(pointer) => {
                let mut shadow = Shadow::new(dependence(current, DependenceKind::Unfilled));
                shadow.allocation = current;
                let old = self.objects.insert(address::object(pointer), shadow);
                self.shadowed_bytes -= old.map_or(0, |it| it.bytes.len());
            }
            Touch::Free(pointer) => {
                let unknown = || Shadow::new(dependence(NO_EVENT, DependenceKind::Value));
                let shadow = (self.objects.entry(address::object(pointer))).or_insert_with(unknown);
                self.shadowed_bytes -= std::mem::take(&mut shadow.bytes).len();
                shadow.release = current;
            }
            Touch::Read(..) | Touch::Write(..) => {}
        }
    }

    /// Ties the crash to the history of the block that it happened on.
    fn blame_block(&mut self, fault: Fault) {
        let Some(pointer) = fault.pointer() else {
            return;
        };
        let Some(shadow) = self.objects.get(&address::object(pointer)) else {
            return;
        };
        let history = [
            dependence(shadow.allocation, DependenceKind::Allocation),
            dependence(shadow.release, DependenceKind::Release),
            dependence(shadow.last_write, DependenceKind::LastWrite),
        ];
        history.into_iter().for_each(|it| self.depend(it));
    }
}

impl Machine<'_> {
    pub(crate) fn record(&mut self, watchable: &Watchable, limit: u64) -> Recording {
        let mut recorder = Recorder::default();
        self.memory.touches = Some(Vec::new());
        self.grant(limit);
        let failures = self.cases.standing().2.len();
        for done in 1u64.. {
            let is_stopped = done.is_multiple_of(POLL_STEPS / 10) && (self.setup.stop)();
            if self.steps() >= limit || self.cases.standing().2.len() > failures || is_stopped {
                break;
            }
            if let Err(stop) = self.record_op(watchable, &mut recorder) {
                if let Stop::Fault(fault) = stop {
                    recorder.blame_block(fault);
                }
                break;
            }
        }
        recorder.recording
    }

    fn record_op(&mut self, watchable: &Watchable, recorder: &mut Recorder) -> Result<(), Stop> {
        let (op, depth) = (self.next as u32, self.callers.len());
        let (function, label) = {
            let origin = self.code.origins[self.next];
            (origin.function, origin.label)
        };
        self.note_value(watchable, recorder);
        let has_ended =
            |it: &mut Governor| it.depth > depth || it.depth == depth && it.join == Some(op);
        while recorder.governors.pop_if(has_ended).is_some() {}

        let spot = self.code.spots[function][label];
        let instruction = &self.program.functions[function].code[label];
        let span = self.program.functions[function].spans[label];
        match instruction {
            Instruction::Repeat { .. } => recorder.is_open &= span.is_none(),
            Instruction::Skip { .. } | Instruction::Relax { .. } => return self.step(watchable),
            Instruction::Jump(_) if watchable.component_at(function, label).is_none() => {}
            _ => span.into_iter().for_each(|span| {
                self.open_event(watchable, recorder, (function, label), span);
            }),
        }
        if spot.op != op {
            return self.step(watchable);
        }
        let operands = self.operands(function, label);
        for &operand in operands {
            let writer = recorder.registers.get(self.index(operand)).copied();
            recorder.depend(dependence(
                writer.unwrap_or(NO_EVENT),
                DependenceKind::Value,
            ));
        }
        self.note_access(recorder, instruction, function, label);
        if span.is_some() {
            self.note_key(recorder, instruction, function, label);
        }
        if let Some((to, _)) = self.code.invocations[spot.invocation as usize].result {
            recorder.write_register(self.index(to));
        }

        let stepped = self.step(watchable);
        let mut touches = self.memory.touches.take().unwrap_or_default();
        touches.drain(..).for_each(|touch| recorder.touch(touch));
        self.memory.touches = Some(touches);
        stepped?;

        match instruction {
            Instruction::Call { .. } if self.callers.len() > depth => self.note_call(recorder),
            Instruction::Return(_) => self.note_return(recorder),
            Instruction::Branch { .. } | Instruction::Switch { .. } if span.is_some() => {
                self.note_decision(recorder, function, label);
            }
            _ => {}
        }
        Ok(())
    }

    fn open_event(
        &self,
        watchable: &Watchable,
        recorder: &mut Recorder,
        (function, label): (FunctionId, Label),
        span: Span,
    ) {
        let component = watchable.component_at(function, label);
        let span = component.map_or(span, |id| self.program.components[id].statement);
        let depth = self.callers.len() as u32;
        let goes_on = |last: &Event| (last.span, last.depth) == (span, depth);
        if recorder.is_open && recorder.recording.events.last().is_some_and(goes_on) {
            return;
        }
        let reads = recorder.recording.dependences.len() as u32;
        recorder.is_open = true;
        recorder.recording.events.push(Event {
            component,
            span,
            function,
            depth,
            steps: self.steps(),
            value: None,
            key: None,
            control: recorder
                .governors
                .last()
                .map(|it| it.event)
                .filter(|&it| it != NO_EVENT),
            reads: reads..reads,
        });
        if let Some(component) = component {
            self.note_holders(recorder, function, component);
        }
    }

    fn note_holders(&self, recorder: &mut Recorder, function: FunctionId, component: ComponentId) {
        let (event, start) = (
            recorder.current(),
            self.program.components[component].statement.start,
        );
        let locals = self.code.routines[function].variables.iter();
        for &(variable, _) in locals.take(MAX_LOCALS) {
            let local = &self.program.variables[variable];
            if local.ty != Some(Scalar::Pointer) || local.span.start >= start {
                continue;
            }
            let Some(pointer) = self.variable(variable).filter(|&it| it != 0) else {
                continue;
            };
            let all = &mut recorder.recording.holders;
            let index = recorder.holders.entry((component, variable, pointer));
            let index = *index.or_insert_with(|| {
                all.push(Holder {
                    component,
                    variable,
                    pointer,
                    events: (event, event),
                });
                all.len() - 1
            });
            all[index].events.1 = event;
        }
    }

    /// Takes the current event's value from its marker, if the run is at one.
    fn note_value(&self, watchable: &Watchable, recorder: &mut Recorder) {
        if !watchable.places.has_marker[self.next] {
            return;
        }
        for marker in watchable.places.markers_at(self.next as u32) {
            let component = &self.program.components[marker.component];
            if let Instruction::Relax { point, .. } =
                self.program.functions[marker.function].code[marker.label]
                && !component.kind.is_missing()
                && component.kind != ComponentKind::Constant
            {
                let at = (marker.function, marker.label);
                self.open_event(watchable, recorder, at, component.statement);
                let value = self.marked_value(marker.function, marker.label);
                if let Some(event) = recorder.recording.events.last_mut() {
                    event.value = value.map(|value| (point, value));
                }
            }
        }
    }

    fn note_key(
        &self,
        recorder: &mut Recorder,
        instruction: &Instruction,
        function: FunctionId,
        at: Label,
    ) {
        let ty = match *instruction {
            Instruction::Convert {
                ty: ty @ (Scalar::I8 | Scalar::U8),
                ..
            }
            | Instruction::Switch { ty, .. } => ty,
            Instruction::Compare {
                ty,
                left: Operand::Reg(_),
                ..
            } if ty != Scalar::Pointer && !ty.is_float() => ty,
            _ => return,
        };
        let is_better = |event: &&mut Event| {
            event
                .key
                .is_none_or(|known| known.ty.bytes() > 1 && ty.bytes() == 1)
        };
        if let Some(event) = recorder.recording.events.last_mut().filter(is_better) {
            let bits = self.registers[self.index(self.operands(function, at)[0])];
            event.key = Some(Key { at, ty, bits });
        }
    }

    /// The hot loop loads and stores without telling the memory's log.
    fn note_access(
        &self,
        recorder: &mut Recorder,
        instruction: &Instruction,
        function: FunctionId,
        label: Label,
    ) {
        let operand = |at: usize| self.registers[self.index(self.operands(function, label)[at])];
        match *instruction {
            Instruction::Load { to, .. } => {
                let (address, ty) = (operand(0), self.program.functions[function].registers[to]);
                recorder.touch(Touch::Read(address, ty.bytes().into()));
                if let Some(bits) = self.memory.peek(address, ty) {
                    recorder.note_load((function, label), address, ty, bits);
                }
            }
            Instruction::Store { ty, .. } => {
                let (pointer, bytes) = (operand(0), ty.bytes().into());
                // A store that crashes has written nothing.
                if self.memory.peek(pointer, ty).is_some() {
                    recorder.touch(Touch::Write(pointer, bytes));
                }
            }
            _ => {}
        }
    }

    fn note_call(&self, recorder: &mut Recorder) {
        if recorder.registers.len() < self.top {
            recorder.registers.resize(self.top, NO_EVENT);
        }
        recorder.registers[self.base..self.top].fill(NO_EVENT);
        let routine = &self.code.routines[self.code.origins[self.next].function];
        (self.base..self.base + routine.parameters.len())
            .for_each(|at| recorder.write_register(at));
        recorder.governors.push(Governor {
            event: recorder.current(),
            depth: self.callers.len(),
            join: None,
        });
    }

    fn note_return(&self, recorder: &mut Recorder) {
        let call = self.code.origins[self.next - 1];
        let invocation = self.code.spots[call.function][call.label].invocation;
        if let Some((to, _)) = self.code.invocations[invocation as usize].result {
            recorder.write_register(self.index(to));
        }
    }

    fn note_decision(&self, recorder: &mut Recorder, function: FunctionId, label: Label) {
        let joins = (recorder.joins.entry(function))
            .or_insert_with(|| watch::joins(&self.program.functions[function]));
        let join = self.code.spots[function]
            .get(joins[label])
            .map(|spot| spot.op);
        let depth = self.callers.len();
        // Each iteration of a loop takes the place of the one before.
        let is_replaced = |it: &mut Governor| it.depth == depth && it.join == join;
        recorder.governors.pop_if(is_replaced);
        let event = recorder.current();
        recorder.governors.push(Governor { event, depth, join });
    }
}
