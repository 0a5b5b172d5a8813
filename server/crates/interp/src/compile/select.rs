//! Picks the op for an operator and a type.

use faultline_ir::Scalar::{self, Bool, F32, F64, I32, I64, Pointer, U32, U64};
use faultline_ir::ops::{BinaryOp, Comparison};

use crate::code::{Element, Field, Op, R, Test, Three};

pub(super) fn binary(op: BinaryOp, ty: Scalar, operands: Three) -> Op {
    use BinaryOp::{Add, And, Div, Mul, Or, Rem, Shl, Shr, Sub, Xor};
    let make = match (op, ty) {
        (Add, I32) => Op::AddI32,
        (Sub, I32) => Op::SubI32,
        (Mul, I32) => Op::MulI32,
        (Div, I32) => Op::DivI32,
        (Rem, I32) => Op::RemI32,
        (Shl, I32) => Op::ShlI32,
        (Shr, I32) => Op::ShrI32,
        (Add, I64) => Op::AddI64,
        (Sub, I64) => Op::SubI64,
        (Mul, I64) => Op::MulI64,
        (Div, I64) => Op::DivI64,
        (Rem, I64) => Op::RemI64,
        (Shl, I64) => Op::ShlI64,
        (Shr, I64) => Op::ShrI64,
        (Add, U32) => Op::AddU32,
        (Sub, U32) => Op::SubU32,
        (Mul, U32) => Op::MulU32,
        (Div, U32) => Op::DivU32,
        (Rem, U32) => Op::RemU32,
        (Shl, U32) => Op::ShlU32,
        (Shr, U32) => Op::ShrU32,
        (Add, U64 | Pointer) => Op::AddU64,
        (Sub, U64 | Pointer) => Op::SubU64,
        (Mul, U64 | Pointer) => Op::MulU64,
        (Div, U64) => Op::DivU64,
        (Rem, U64) => Op::RemU64,
        (Shl, U64) => Op::ShlU64,
        (Shr, U64) => Op::ShrU64,
        (Add, F32) => Op::AddF32,
        (Sub, F32) => Op::SubF32,
        (Mul, F32) => Op::MulF32,
        (Add, F64) => Op::AddF64,
        (Sub, F64) => Op::SubF64,
        (Mul, F64) => Op::MulF64,
        (Div, F64) => Op::DivF64,
        (And, _) => Op::And,
        (Or, _) => Op::Or,
        (Xor, _) => Op::Xor,
        _ => return Op::Binary(op, ty, operands),
    };
    make(operands)
}

pub(super) fn compare(op: Comparison, ty: Scalar, operands: Three) -> Op {
    match op {
        Comparison::Eq if !ty.is_float() => Op::Equal(operands),
        Comparison::Ne if !ty.is_float() => Op::Unequal(operands),
        _ => Op::Compare(op, ty, operands),
    }
}

/// Jumps if the comparison comes out as `when`.
pub(super) fn branch(op: Comparison, ty: Scalar, when: bool, test: Test) -> Op {
    use Comparison::{Eq, Ge, Gt, Le, Lt, Ne};
    let [less, at_most]: [fn(Test) -> Op; 2] = match ty {
        I32 => [Op::JumpLtI32, Op::JumpLeI32],
        I64 => [Op::JumpLtI64, Op::JumpLeI64],
        _ if ty.is_float() || ty.is_signed() && !matches!(op, Eq | Ne) => {
            return Op::JumpOn(op, ty, when, test);
        }
        _ => [Op::JumpLtU64, Op::JumpLeU64],
    };
    let swapped = Test {
        left: test.right,
        right: test.left,
        ..test
    };
    match (op, when) {
        (Eq, true) | (Ne, false) => Op::JumpEq(test),
        (Ne, true) | (Eq, false) => Op::JumpNe(test),
        (Lt, true) | (Ge, false) => less(test),
        (Le, true) | (Gt, false) => at_most(test),
        (Gt, true) | (Le, false) => less(swapped),
        (Ge, true) | (Lt, false) => at_most(swapped),
    }
}

/// Whether a conversion leaves a register as it is.
pub(super) fn keeps_bits(from: Scalar, to: Scalar) -> bool {
    let is_integral = !from.is_float() && !to.is_float() && to != Bool;
    is_integral && (from.bits() == to.bits() || !from.is_signed() && from.bits() < to.bits())
}

pub(super) fn convert(from: Scalar, to: Scalar, result: R, value: R) -> Op {
    if from.is_float() || to.is_float() || to == Bool {
        return Op::Convert(from, to, result, value);
    }
    let unused = |ty: Scalar| 64 - ty.bits() as u8;
    let extended = if from.is_signed() { unused(from) } else { 0 };
    Op::Recast(extended, unused(to), result, value)
}

/// Where a load or a store goes.
#[derive(Clone, Copy)]
pub(super) enum Address {
    Field(Field),
    /// With an `I32` index. Like the next, it is not for a value of two bytes.
    Element(Element),
    Far(Element),
}

pub(super) fn load(bytes: u32, to: R, address: Address) -> Op {
    use Op::*;
    match address {
        Address::Field(it) => [Load8, Load16, Load32, Load64][bytes.ilog2() as usize](to, it),
        Address::Element(it) => {
            [LoadElement8, LoadElement32, LoadElement64][bytes as usize / 4](to, it)
        }
        Address::Far(it) => [LoadFar8, LoadFar32, LoadFar64][bytes as usize / 4](to, it),
    }
}

pub(super) fn load_char(to: R, address: Address) -> Op {
    match address {
        Address::Field(it) => Op::LoadChar(to, it),
        Address::Element(it) => Op::LoadElementChar(to, it),
        Address::Far(it) => Op::LoadFarChar(to, it),
    }
}

pub(super) fn store(bytes: u32, value: R, address: Address) -> Op {
    use Op::*;
    match address {
        Address::Field(it) => {
            [Store8, Store16, Store32, Store64][bytes.ilog2() as usize](value, it)
        }
        Address::Element(it) => {
            [StoreElement8, StoreElement32, StoreElement64][bytes as usize / 4](value, it)
        }
        Address::Far(it) => [StoreFar8, StoreFar32, StoreFar64][bytes as usize / 4](value, it),
    }
}
