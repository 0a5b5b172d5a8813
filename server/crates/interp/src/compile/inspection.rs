//! Adds the ops by which a run looks at single instructions. Such code is not fused.

use faultline_ir::ops::{BinaryOp, Comparison};
use faultline_ir::{Instruction, Operand, Scalar};

use super::Compiler;
use crate::code::{Inspection, Invocation, Op};

impl Compiler<'_> {
    /// Before an instruction that may give a clue.
    pub(super) fn inspect(&mut self) {
        let is_users = self.function.spans[self.at].is_some();
        let is_telling = match *self.current() {
            _ if self.code.inspection != Some(Inspection::Clues) => false,
            Instruction::Store { ty, .. } => ty == Scalar::Pointer,
            Instruction::Return(_) => !self.function.slots.is_empty(),
            Instruction::Intrinsic { .. } => true,
            Instruction::Compare { op, ty, .. } => {
                let is_inexact = ty == Scalar::Pointer || ty.is_float();
                is_users && is_inexact && matches!(op, Comparison::Eq | Comparison::Ne)
            }
            Instruction::Binary { op, .. } => {
                is_users && matches!(op, BinaryOp::Sub | BinaryOp::Xor)
            }
            Instruction::Index { ty, .. } => is_users && ty == Scalar::I8,
            Instruction::Load { .. }
            | Instruction::Convert { .. }
            | Instruction::Call { .. }
            | Instruction::Print { .. } => is_users,
            _ => false,
        };
        if !is_telling {
            return;
        }
        let start = self.code.arguments.len();
        (self.current())
            .each_operand(|operand| self.code.arguments.push(self.registers.read(operand)));
        self.emit(Op::Inspect(self.code.invocations.len() as u32));
        self.code.invocations.push(Invocation {
            arguments: start..self.code.arguments.len(),
            result: None,
            weight: self.weight_after(),
        });
    }

    /// After a read from memory or a call, in a component whose markers are live.
    pub(super) fn note_operand(&mut self) {
        let (Instruction::Load { to, .. } | Instruction::Call { to: Some(to), .. }) =
            *self.current()
        else {
            return;
        };
        if let Some(Inspection::Operands(within)) = self.code.inspection
            && self.function.spans[self.at].is_some_and(|span| within.contains(span))
            && self.registers.is_read(self.at, to)
        {
            let register = self.registers.read(Operand::Reg(to));
            self.emit(Op::NoteOperand(register, self.function.registers[to]));
        }
    }
}
