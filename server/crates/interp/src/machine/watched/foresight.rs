//! Says whether a probe would change anything at the next op, without applying it.

use faultline_ir::{FunctionId, Instruction, Label, Scalar, address, ops};

use crate::machine::Machine;
use crate::watch::{Action, Value};

impl Machine<'_> {
    /// False only if the op surely does the same with the action as without.
    pub(super) fn would_differ(
        &self,
        (function, label): (FunctionId, Label),
        action: Action,
    ) -> bool {
        let instruction = &self.program.functions[function].code[label];
        let operands = self.operands(function, label);
        let read = |operand: usize| self.registers[self.index(operands[operand])];
        let changes = |value: Value, ty: Scalar, old: Option<u64>| {
            old.is_none_or(|old| self.value(value, ty, old, operands) != old)
        };
        match (action, instruction) {
            (Action::Comparison(other), &Instruction::Compare { op, ty, .. }) => {
                let outcome = |op| ops::compare(op, ty, read(0), read(1));
                outcome(other) != outcome(op)
            }
            (
                Action::Operand(operand, ty, value),
                &Instruction::Compare {
                    op, ty: compared, ..
                },
            ) => {
                let mut sides = [read(0), read(1)];
                sides[operand] = self.value(value, ty, sides[operand], operands);
                ops::compare(op, compared, sides[0], sides[1])
                    != ops::compare(op, compared, read(0), read(1))
            }
            (Action::Operand(operand, ty, value), _) => changes(value, ty, Some(read(operand))),
            (Action::SwapOperands(first, second), _) => read(first) != read(second),
            (Action::Operator(other), &Instruction::Binary { to, op, .. }) => {
                let ty = self.program.functions[function].registers[to];
                ops::binary(other, ty, read(0), read(1)) != ops::binary(op, ty, read(0), read(1))
            }
            (Action::Result(ty, value), _) => {
                let result = match *instruction {
                    Instruction::Relax { .. } => self.marked_value(function, label),
                    Instruction::Load { .. } => self.memory.peek(read(0), ty),
                    Instruction::Binary { op, .. } => ops::binary(op, ty, read(0), read(1)),
                    Instruction::Compare { op, ty, .. } => {
                        Some(ops::compare(op, ty, read(0), read(1)).into())
                    }
                    _ => None,
                };
                changes(value, ty, result)
            }
            (Action::Assign(variable, value), _) => (self.program.variables[variable].ty)
                .is_some_and(|ty| changes(value, ty, self.variable(variable))),
            (Action::Store(variable, offset, ty, value), _) => {
                let place = address::moved(self.variable(variable).unwrap_or(0), offset.into());
                (self.memory.peek(place, ty)).is_some_and(|old| changes(value, ty, Some(old)))
            }
            _ => true,
        }
    }
}
