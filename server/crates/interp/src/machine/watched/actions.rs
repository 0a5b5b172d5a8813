//! What a probe does at the op that it is due at.

use faultline_ir::{FunctionId, Home, Instruction, Label, Place, Scalar, VariableId, address, ops};

use crate::code::R;
use crate::machine::{Machine, Stop};
use crate::watch::{Action, Value, Watch, Watchable};

enum Whereabouts {
    Register(usize),
    Memory(u64),
}

impl Machine<'_> {
    /// The callee returns to this same op, which then runs as usual.
    pub(super) fn add_call(
        &mut self,
        watchable: &Watchable,
        watch: &mut Watch,
        (function, label): (FunctionId, Label),
        callee: FunctionId,
        arguments: &[Option<VariableId>],
    ) -> Result<(), Stop> {
        let depth = self.callers.len();
        if let Some((_, spoiled)) = watch.added_calls.pop_if(|it| it.0 == depth) {
            if let Some((index, value)) = spoiled {
                self.registers[index] = value;
            }
            return self.step(watchable);
        }
        let values = arguments.iter().map(|&it| self.variable(it?));
        let values: Vec<u64> = values.map(Option::unwrap_or_default).collect();
        let invocation = self.code.spots[function][label].invocation;
        let result = self.code.invocations[invocation as usize].result;
        let spoiled = result.map(|(to, _)| self.index(to));
        (watch.added_calls).push((depth, spoiled.map(|it| (it, self.registers[it]))));
        let Some(before) = self.next.checked_sub(1) else {
            return self.step(watchable);
        };
        self.last = before;
        self.call::<false>(callee, invocation, 0)?;
        let parameters = self.code.routines[callee].parameters.iter().zip(values);
        for (index, (ty, value)) in (self.base..).zip(parameters) {
            self.registers[index] = ty.wrap(value);
        }
        self.last = self.next;
        Ok(())
    }

    pub(super) fn overwrite(
        &mut self,
        function: FunctionId,
        at: Label,
        place: Place,
        ty: Scalar,
        to: Value,
    ) {
        let operands = self.operands(function, at);
        let (index, old) = (self.index(operands[0]), self.marked_value(function, at));
        let new = self.value(to, ty, old.unwrap_or(0), operands);
        match place {
            Place::Reg(_) => self.registers[index] = new,
            // As with a deviation, a place that cannot be written is left alone.
            Place::Memory(_) => {
                _ = (self.memory).store(self.registers[index], ty.bytes() as _, new)
            }
        }
    }

    pub(super) fn act(
        &mut self,
        watchable: &Watchable,
        function: FunctionId,
        label: Label,
        action: Action,
    ) -> Result<(), Stop> {
        let (spots, operands) = (&self.code.spots[function], self.operands(function, label));
        let result = self.code.invocations[spots[label].invocation as usize].result;
        let read = |this: &Self, operand: usize| this.registers[this.index(operands[operand])];
        let computed = match (action, &self.program.functions[function].code[label]) {
            (Action::Skip, &Instruction::Skip { target, .. }) => {
                self.fuel -= i64::from(spots[label].weight) - i64::from(spots[target].weight);
                self.next = spots[target].op as usize;
                self.last = self.next;
                return Ok(());
            }
            (Action::Return(bits), _) => {
                // The frame is given up, so any of its registers can carry the value.
                self.registers[self.base] = bits;
                self.leave::<false>(Some(R(0)), spots[label].weight)?;
                self.last = self.next;
                return Ok(());
            }
            (Action::Assign(variable, value), _) => {
                self.assign(variable, value);
                None
            }
            (Action::Store(variable, offset, ty, value), _) => {
                let place = address::moved(self.variable(variable).unwrap_or(0), offset.into());
                if let Some(old) = self.memory.peek(place, ty) {
                    let new = self.value(value, ty, old, &[]);
                    self.memory.store(place, ty.bytes() as _, new)?;
                }
                None
            }
            (Action::Operand(operand, ty, value), _) => {
                let new = self.value(value, ty, read(self, operand), operands);
                return self.step_reading(watchable, &[(operands[operand], new)], result);
            }
            (Action::SwapOperands(first, second), _) => {
                let swapped = [(first, second), (second, first)]
                    .map(|(to, from)| (operands[to], read(self, from)));
                return self.step_reading(watchable, &swapped, result);
            }
            (Action::Operator(op), _) => {
                let ty = result.map_or(Scalar::U64, |(_, ty)| ty);
                ops::binary(op, ty, read(self, 0), read(self, 1))
            }
            (Action::Comparison(op), &Instruction::Compare { ty, .. }) => {
                Some(ops::compare(op, ty, read(self, 0), read(self, 1)).into())
            }
            (Action::Result(_, Value::Operand(operand)), Instruction::Binary { .. }) => {
                Some(read(self, operand))
            }
            (Action::Result(ty, value), instruction) if instruction.result().is_some() => {
                let result = result.map(|(to, _)| self.index(to));
                self.step(watchable)?;
                if let Some(index) = result {
                    self.registers[index] = self.value(value, ty, self.registers[index], operands);
                }
                return Ok(());
            }
            _ => None,
        };
        let (Some(bits), Some((to, _))) = (computed, result) else {
            return self.step(watchable);
        };
        let index = self.index(to);
        self.registers[index] = bits;
        self.next += 1;
        self.last = self.next;
        Ok(())
    }

    /// Runs one op while some registers hold other values.
    fn step_reading(
        &mut self,
        watchable: &Watchable,
        values: &[(R, u64)],
        result: Option<(R, Scalar)>,
    ) -> Result<(), Stop> {
        let (base, depth) = (self.base, self.callers.len());
        let mut old = [0; 2];
        for (old, &(register, value)) in old.iter_mut().zip(values) {
            *old = std::mem::replace(&mut self.registers[base + register.0 as usize], value);
        }
        self.step(watchable)?;
        // A call has not written its result yet.
        let written = result.filter(|_| self.callers.len() == depth);
        for (&(register, _), old) in values.iter().zip(old).rev() {
            if written.is_none_or(|(to, _)| to != register) {
                self.registers[base + register.0 as usize] = old;
            }
        }
        Ok(())
    }

    pub(super) fn value(&self, value: Value, ty: Scalar, old: u64, operands: &[R]) -> u64 {
        let number = |number: f64| ops::convert(Scalar::F64, ty, number.to_bits());
        ty.wrap(match value {
            Value::Bits(bits) => bits,
            Value::Plus(step) if ty.is_float() => number(ty.to_f64(old) + step),
            Value::Plus(step) if ty == Scalar::Pointer => address::moved(old, step as i64 as u64),
            Value::Plus(step) => old.wrapping_add(step as i64 as u64),
            Value::Negated if ty.is_float() => number(-ty.to_f64(old)),
            Value::Negated => old.wrapping_neg(),
            Value::Toggled => u64::from(old == 0),
            Value::Variable(variable) => self.variable(variable).unwrap_or(old),
            Value::Operand(operand) => self.registers[self.index(operands[operand])],
        })
    }

    /// The value of a scalar global, or of a scalar local of the current frame.
    pub(in crate::machine) fn variable(&self, id: VariableId) -> Option<u64> {
        match self.whereabouts(id)? {
            Whereabouts::Register(index) => Some(self.registers[index]),
            Whereabouts::Memory(pointer) => {
                self.memory.peek(pointer, self.program.variables[id].ty?)
            }
        }
    }

    fn assign(&mut self, id: VariableId, value: Value) {
        let (Some(old), Some(ty)) = (self.variable(id), self.program.variables[id].ty) else {
            return;
        };
        let new = self.value(value, ty, old, &[]);
        match self.whereabouts(id) {
            Some(Whereabouts::Register(index)) => self.registers[index] = new,
            Some(Whereabouts::Memory(pointer)) => {
                _ = self.memory.store(pointer, ty.bytes() as _, new)
            }
            None => {}
        }
    }

    fn whereabouts(&self, id: VariableId) -> Option<Whereabouts> {
        let home = self.program.variables[id].home;
        if let Home::Global(global) = home {
            return Some(Whereabouts::Memory(address::of_global(global)));
        }
        let locals = &self.code.routines[self.code.origins[self.next].function].variables;
        let found = locals.binary_search_by_key(&id, |&(id, _)| id).ok()?;
        let index = self.index(locals[found].1);
        Some(match home {
            Home::Reg(_) => Whereabouts::Register(index),
            _ => Whereabouts::Memory(self.registers[index]),
        })
    }
}
