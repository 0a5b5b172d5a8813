//! What the hot loop leaves to slower code: the rare ops, and the rare cases of the others.

use faultline_ir::Scalar::{self, I32, I64};
use faultline_ir::address::UNINITIALIZED;
use faultline_ir::ops::{self, BinaryOp};

use super::{Machine, Stop};
use crate::code::{Op, R, Three};

const ONES: u64 = u64::MAX / 0xFF;
const PATTERN: u64 = ONES * UNINITIALIZED as u64;

pub(super) enum Detour {
    /// The fuel ran out at a `Repeat`, a call or a return, or a watched run is at a stop.
    Pause,
    /// The hot loop does not do this op.
    Op,
    /// It crashes or deserves a warning.
    Binary(BinaryOp, Scalar, Three),
    /// This index lies outside its member or row.
    Subscript(i64),
    Load {
        to: R,
        pointer: u64,
        bytes: usize,
        is_char: bool,
    },
    Store {
        value: R,
        pointer: u64,
        bytes: usize,
    },
}

#[inline(always)]
pub(super) fn is_pattern(value: u64, bytes: usize) -> bool {
    value == PATTERN >> (64 - 8 * bytes)
}

#[inline(always)]
pub(super) fn has_pattern_byte(value: u64, bytes: usize) -> bool {
    if bytes == 1 {
        return value as u8 == UNINITIALIZED;
    }
    let differences = value ^ PATTERN;
    differences.wrapping_sub(ONES) & !differences & ONES << 7 != 0
}

/// Whether C leaves the result undefined, although the processor has one.
#[inline(always)]
pub(super) fn is_dubious(op: BinaryOp, ty: Scalar, left: u64, right: u64) -> bool {
    match (op, ty) {
        (BinaryOp::Add, I32) => (left as i32).checked_add(right as i32).is_none(),
        (BinaryOp::Sub, I32) => (left as i32).checked_sub(right as i32).is_none(),
        (BinaryOp::Mul, I32) => (left as i32).checked_mul(right as i32).is_none(),
        (BinaryOp::Add, I64) => (left as i64).checked_add(right as i64).is_none(),
        (BinaryOp::Sub, I64) => (left as i64).checked_sub(right as i64).is_none(),
        (BinaryOp::Mul, I64) => (left as i64).checked_mul(right as i64).is_none(),
        (BinaryOp::Shl | BinaryOp::Shr, _) => right >= ty.bits().into(),
        _ => false,
    }
}

/// Whether some left operand makes the operator crash.
#[inline(always)]
pub(super) fn divides(op: BinaryOp, ty: Scalar) -> bool {
    matches!(op, BinaryOp::Div | BinaryOp::Rem) && !ty.is_float()
}

/// The `int` that a `char` is promoted to.
#[inline(always)]
pub(super) fn promoted(byte: u64) -> u64 {
    (byte as i8 as u32).into()
}

impl Machine<'_> {
    /// Runs until the fuel is used up. `CHECKED` counts jumps and looks for reasons to warn.
    /// `WATCHED` also pauses before each op that is among the `stops`.
    pub(super) fn execute<const CHECKED: bool, const PROVING: bool, const WATCHED: bool>(
        &mut self,
        stops: &[bool],
    ) -> Result<(), Stop> {
        loop {
            let detour = self.sprint::<CHECKED, PROVING, WATCHED>(stops);
            match detour {
                Detour::Pause => break,
                Detour::Binary(op, ty, operands) => self.binary(op, ty, operands)?,
                Detour::Subscript(index) => self.warn_of_subscript(index),
                Detour::Load {
                    to,
                    pointer,
                    bytes,
                    is_char,
                } => {
                    let value = self.load(pointer, bytes)?;
                    self.set(to, if is_char { promoted(value) } else { value });
                }
                Detour::Store {
                    value,
                    pointer,
                    bytes,
                } => {
                    let value = self.datum(value);
                    self.memory.store(pointer, bytes, value)?;
                }
                Detour::Op => match self.code.ops[self.last] {
                    Op::QuickCall(index) => {
                        let call = &self.code.quick_calls[index as usize];
                        self.call::<PROVING>(call.function, call.invocation, 0)?;
                        if self.fuel < 0 {
                            break;
                        }
                    }
                    Op::Call(function, invocation) => {
                        self.call::<PROVING>(function, invocation, 0)?;
                        if self.fuel < 0 {
                            break;
                        }
                    }
                    Op::Return(value, weight) => {
                        self.leave::<PROVING>(value, weight)?;
                        if self.fuel < 0 {
                            break;
                        }
                    }
                    Op::Check(flag, variable) => {
                        self.registers[self.base + flag.0 as usize] = 0;
                        self.warn_of_variable(variable);
                    }
                    Op::CheckFilled(index) => self.check_filled(index),
                    Op::Inspect(invocation) => self.inspect(invocation),
                    Op::NoteOperand(register, ty) => self.note_operand(register, ty),
                    Op::Marker(marker) => self.arrive(marker)?,
                    Op::Gap(site) => self.record_gap(site),
                    Op::Hook(hook, invocation) => self.hook(hook, invocation)?,
                    Op::Instruction(invocation) => {
                        self.perform(invocation)?;
                        if self.fuel < 0 {
                            break;
                        }
                    }
                    op => unreachable!("the hot loop does {op:?}"),
                },
            }
        }
        // A paused run counts as being at its next op.
        self.last = self.next;
        Ok(())
    }

    #[cold]
    fn binary(&mut self, op: BinaryOp, ty: Scalar, operands: Three) -> Result<(), Stop> {
        let [left, right] = [operands.left, operands.right]
            .map(|operand| self.registers[self.base + operand.0 as usize]);
        let Some(result) = ops::binary(op, ty, left, right) else {
            return Err(self.bad_division(op, ty, left, right).into());
        };
        self.warn_of_arithmetic(op, ty, [left, right, result]);
        self.set(operands.to, result);
        Ok(())
    }

    fn load(&mut self, pointer: u64, bytes: usize) -> Result<u64, Stop> {
        let value = self.memory.load(pointer, bytes)?;
        if is_pattern(value, bytes) && self.memory.is_undefined(pointer, bytes) {
            self.warn_of_load(pointer);
        }
        Ok(value)
    }
}
