//! Translates a function so that a run can pause before any instruction, and see its operands.

use faultline_ir::{Instruction, Table};

use super::Compiler;
use crate::code::{Op, Spot};

impl Compiler<'_> {
    /// Translates all the function's instructions.
    pub(super) fn watched_instructions(&mut self) {
        let mut spots = Table::default();
        // The last marker, if no op has come since.
        let mut waiting = None;
        for (label, instruction) in self.function.code.iter() {
            if self.facts[label].is_target {
                // A jump to this label must not count as an arrival at that marker.
                if let Some(marker) = waiting.take() {
                    self.at = marker;
                    let spare = self.registers.spare();
                    self.emit(Op::Copy(spare, spare));
                }
                self.registers.start_block(label);
            }
            self.at = label;
            let op = self.code.ops.len() as u32;
            self.facts[label].first_op = op;
            spots.push(Spot {
                op,
                weight: self.facts[label].weight,
                invocation: self.invocation(),
            });
            match instruction {
                Instruction::Skip { .. } | Instruction::Relax { .. } => waiting = Some(label),
                Instruction::Gap(_) => {}
                _ => self.instruction(),
            }
            waiting.take_if(|_| self.code.ops.len() as u32 > op);
        }
        self.at = self.function.code.len().into();
        self.code.spots.push(spots);
    }
}
