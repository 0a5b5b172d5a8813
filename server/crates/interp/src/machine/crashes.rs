//! Works out what kind of crash a fault of memory is, and the user's names for what it involves.

use faultline_ir::address::{self, ORIGIN};
use faultline_ir::ops::BinaryOp;
use faultline_ir::{Home, Instruction, Intrinsic, Operand, Scalar, Variable};

use super::Machine;
use crate::compile::variables_of;
use crate::memory::{self, Fault, State};
use crate::{
    Access, BadFree, Crash, Division, ObjectName, Overrun, PointerState, StackOverflow, Termination,
};

/// The state of a pointer that leads to no object.
pub(super) fn state_of(pointer: u64) -> PointerState {
    match address::object(pointer) {
        _ if pointer == 0 => PointerState::Null,
        0 => PointerState::NearNull,
        object if object == address::object(Scalar::Pointer.uninitialized()) => {
            PointerState::Uninitialized
        }
        _ if memory::is_function(pointer) => PointerState::Function,
        _ => PointerState::Wild,
    }
}

impl Machine<'_> {
    pub(super) fn termination_by(&self, fault: Fault) -> Termination {
        Termination::Crashed(match fault {
            Fault::Access {
                pointer,
                bytes,
                is_write,
            } => {
                let access = if is_write {
                    Access::Write
                } else {
                    Access::Read
                };
                self.bad_access(pointer, bytes, access)
            }
            Fault::Unterminated(pointer) => Crash::Unterminated(self.name_of(pointer)),
            Fault::NotAllocated(pointer) => self.bad_free(pointer),
            Fault::StackOverflow => Crash::StackOverflow(self.stack_overflow()),
            Fault::OutOfMemory => Crash::OutOfMemory {
                limit_bytes: self.setup.memory_bytes,
            },
            Fault::Stopped => return Termination::Stopped,
        })
    }

    fn variable_at(&self, pointer: u64) -> Option<&Variable> {
        Some(&self.program.variables[self.memory.object(pointer)?.variable?])
    }

    fn element_bytes_at(&self, pointer: u64) -> Option<u32> {
        let bytes = self.variable_at(pointer)?.element_bytes;
        bytes.filter(|&bytes| bytes > 0)
    }

    fn name_of(&self, pointer: u64) -> ObjectName {
        let state = self.memory.object(pointer).map(|object| object.state);
        match self.variable_at(pointer) {
            Some(variable) => ObjectName::Variable(variable.name.clone()),
            None if self.memory.is_allocated(pointer) => ObjectName::Block,
            None if memory::is_heap(pointer) => ObjectName::Argument,
            None if state == Some(State::ReadOnly) => ObjectName::StringLiteral,
            None => ObjectName::Unnamed,
        }
    }

    /// The variable that an operand of the current instruction is, or is a part or an offset of.
    fn variable_in(&self, mut operand: Operand) -> Option<&Variable> {
        const REACH: usize = 16;
        let origin = self.code.origins[self.last];
        let function = &self.program.functions[origin.function];
        let variables = variables_of(self.program, function);
        let variables = variables.iter().map(|&id| &self.program.variables[id]);
        let earlier = function.code.values()[..origin.label.index()].iter();
        let mut earlier = earlier.rev().take(REACH);
        loop {
            let Operand::Reg(reg) = operand else {
                return None;
            };
            if let Some(variable) = variables.clone().find(|it| it.home == Home::Reg(reg)) {
                return Some(variable);
            }
            operand = match *earlier.find(|instruction| instruction.result() == Some(reg))? {
                Instruction::Copy { from, .. }
                | Instruction::Convert { from, .. }
                | Instruction::Index { base: from, .. } => from,
                Instruction::Load { address, .. } => return self.scalar_at(address),
                _ => return None,
            };
        }
    }

    fn scalar_at(&self, address: Operand) -> Option<&Variable> {
        let function = &self.program.functions[self.code.origins[self.last].function];
        let variable = match address {
            Operand::Slot(slot) => &self.program.variables[function.slots[slot].variable?],
            Operand::Const(pointer) => self.variable_at(pointer)?,
            Operand::Reg(_) => return None,
        };
        variable.ty.map(|_| variable)
    }

    fn bad_access(&self, pointer: u64, bytes: u64, access: Access) -> Crash {
        let through = match *self.instruction() {
            Instruction::Load { address, .. } | Instruction::Store { address, .. } => self
                .variable_in(address)
                .filter(|variable| variable.ty == Some(Scalar::Pointer)),
            _ => None,
        };
        let state = match self.memory.object(pointer) {
            None if self.is_scanning() => return Crash::ScanIntoValue,
            None => match state_of(pointer) {
                PointerState::NearNull if through.is_some() => PointerState::Null,
                state => state,
            },
            Some(object) => match object.state {
                State::Dead if memory::is_heap(pointer) => PointerState::Freed,
                State::Dead => PointerState::Returned,
                State::ReadOnly if access == Access::Write => {
                    return Crash::WriteToReadOnly(self.name_of(pointer));
                }
                State::ReadOnly | State::Writable => {
                    let low = pointer as u32;
                    return Crash::OutOfBounds(Overrun {
                        access,
                        object: self.name_of(pointer),
                        object_bytes: object.size.into(),
                        element_bytes: self.element_bytes_at(pointer),
                        offset: (low != 0).then(|| i64::from(low) - i64::from(ORIGIN)),
                        bytes,
                    });
                }
            },
        };
        Crash::BadPointer {
            access,
            state,
            through: through.map(|variable| variable.name.clone()),
        }
    }

    fn is_scanning(&self) -> bool {
        matches!(
            self.instruction(),
            Instruction::Intrinsic {
                intrinsic: Intrinsic::Scan | Intrinsic::ScanText,
                ..
            }
        )
    }

    fn bad_free(&self, pointer: u64) -> Crash {
        Crash::InvalidFree(match self.memory.object(pointer).map(|it| it.state) {
            Some(State::Dead) if memory::is_heap(pointer) => return Crash::DoubleFree,
            Some(_) if self.memory.is_allocated(pointer) => BadFree::MiddleOfBlock,
            Some(_) => BadFree::NotAllocated(self.name_of(pointer)),
            None if state_of(pointer) == PointerState::Uninitialized => BadFree::Uninitialized,
            None => BadFree::Wild,
        })
    }

    fn stack_overflow(&self) -> StackOverflow {
        const DEEP: usize = 100;
        let depth = self.callers.len();
        if depth < DEEP {
            return StackOverflow::LargeLocals;
        }
        let users = self.frames().find(|&(op, _)| self.span_of(op).is_some());
        let origin = self.code.origins[users.map_or(self.last, |(op, _)| op)];
        let function = self.program.functions[origin.function].name.clone();
        StackOverflow::Recursion { function, depth }
    }

    pub(super) fn bad_array_size(&self, slot: u64, bytes: u64) -> Crash {
        Crash::StackOverflow(StackOverflow::ArraySize {
            array: self.name_of(slot),
            bytes: bytes as i64,
            element_bytes: self.element_bytes_at(slot),
        })
    }

    pub(super) fn bad_division(&self, op: BinaryOp, ty: Scalar, left: u64, right: u64) -> Crash {
        let division = Division {
            op,
            ty,
            dividend: left,
        };
        if right != 0 {
            return Crash::DivisionOverflow(division);
        }
        let divisor = match *self.instruction() {
            Instruction::Binary { right, .. } => self.variable_in(right),
            _ => None,
        };
        let divisor = divisor.map(|variable| variable.name.clone());
        Crash::DivisionByZero { division, divisor }
    }
}
