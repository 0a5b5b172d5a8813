//! Clues in conversions and arithmetic.

use faultline_ir::address::UNINITIALIZED;
use faultline_ir::ops::{self, BinaryOp};
use faultline_ir::{Instruction, Operand, Reg, Scalar};

use crate::ClueKind;
use crate::machine::Machine;

/// Numbers of this type that differ by no more than this share are taken to be meant as equal.
fn rounding_error(ty: Scalar) -> f64 {
    if ty == Scalar::F32 { 1e-6 } else { 1e-12 }
}

fn float(ty: Scalar, bits: u64) -> f64 {
    f64::from_bits(ops::convert(ty, Scalar::F64, bits))
}

fn is_nearly(left: f64, right: f64, share: f64) -> bool {
    left != right && left.is_finite() && (left - right).abs() <= share * left.abs()
}

impl Machine<'_> {
    fn type_of(&self, register: Reg) -> Scalar {
        self.program.functions[self.code.origins[self.last].function].registers[register]
    }

    pub(super) fn inspect_equality(&mut self, ty: Scalar, left: u64, right: u64) {
        // A `double` may hold what was rounded as a `float`.
        let is_widened = |bits| {
            f64::from(float(ty, bits) as f32) == float(ty, bits) && float(ty, bits).fract() != 0.0
        };
        let coarsest = if is_widened(left) || is_widened(right) {
            Scalar::F32
        } else {
            ty
        };
        if is_nearly(float(ty, left), float(ty, right), rounding_error(coarsest)) {
            self.note_clue(ClueKind::NearlyEqual { ty, left, right });
        }
    }

    pub(super) fn inspect_conversion(&mut self, from: Scalar, register: Reg, value: u64) {
        let to = self.type_of(register);
        if to.is_float()
            || matches!(to, Scalar::Bool | Scalar::Pointer)
            || value == from.uninitialized()
        {
            return;
        }
        let result = to.extend(ops::convert(from, to, value));
        if from.is_float() {
            let exact = float(from, value);
            let is_just_short = is_nearly(exact, exact.round(), rounding_error(Scalar::F32));
            if is_just_short && exact.abs() < 1e5 && exact.round() != result as f64 {
                self.note_clue(ClueKind::Truncation {
                    from,
                    value,
                    result,
                });
            }
        } else if to.bytes() < from.bytes() && to.is_signed() && from.is_signed() {
            let value = from.extend(value);
            if value != result {
                self.note_clue(ClueKind::Narrowing { value, to, result });
            }
        } else if from == Scalar::I8 && to.bytes() > 1 && self.sign_matters(register) {
            self.note_negative_char(value);
        }
    }

    /// -1 is left out, because it is most often `EOF`.
    pub(super) fn note_negative_char(&mut self, bits: u64) {
        let value = bits as i8;
        if value < -1 && bits as u8 != UNINITIALIZED {
            self.note_clue(ClueKind::NegativeChar { value });
        }
    }

    /// Whether the next use of a widened `char` would come out otherwise if that were unsigned.
    fn sign_matters(&self, register: Reg) -> bool {
        let reads = |instruction: &&Instruction| {
            let mut reads = false;
            instruction.each_operand(|operand| reads |= operand == Operand::Reg(register));
            reads
        };
        let is_high = |operand| matches!(operand, Operand::Const(127..=255));
        match self.instructions_after(self.last).find(reads) {
            Some(Instruction::Index { .. }) => true,
            Some(&Instruction::Compare { left, right, .. }) => is_high(left) || is_high(right),
            Some(&Instruction::Binary { op, .. }) => !matches!(op, BinaryOp::And | BinaryOp::Sub),
            Some(&Instruction::Print { site, .. }) => {
                let format = self.program.sites[site].format.as_deref();
                format.is_some_and(|format| !format.windows(2).any(|it| it == b"%c"))
            }
            _ => false,
        }
    }

    pub(super) fn inspect_subtraction(&mut self, op: BinaryOp, to: Reg, left: u64, right: u64) {
        let ty = self.type_of(to);
        // Pointers are subtracted as such numbers too, and `-n` is `0 - n`.
        let is_plain = right < 1 << 31
            && !matches!(
                self.instruction(),
                Instruction::Binary {
                    left: Operand::Const(0),
                    ..
                }
            );
        if op == BinaryOp::Sub
            && matches!(ty, Scalar::U32 | Scalar::U64)
            && left < right
            && is_plain
        {
            let result = ty.wrap(left.wrapping_sub(right));
            self.note_clue(ClueKind::BelowZero {
                left,
                right,
                result,
            });
        }
    }
}
