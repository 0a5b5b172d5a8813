//! Picks the op for an operator and a type.

use faultline_ir::Scalar::{self, Bool, F64, I32, I64, Pointer, U32, U64};
use faultline_ir::ops::{BinaryOp, Comparison};

use crate::code::{Element, Op, R, Test, Three};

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
        (Add, U64 | Pointer) => Op::AddU64,
        (Sub, U64 | Pointer) => Op::SubU64,
        (Mul, U64 | Pointer) => Op::MulU64,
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

/// Jumps if the comparison comes out as `when`.
pub(super) fn branch(op: Comparison, ty: Scalar, when: bool, test: Test) -> Op {
    use Comparison::{Eq, Ge, Gt, Le, Lt, Ne};
    let [less, at_most]: [fn(Test) -> Op; 2] = match ty {
        I32 => [Op::JumpLtI32, Op::JumpLeI32],
        I64 => [Op::JumpLtI64, Op::JumpLeI64],
        _ if ty.is_float() || ty.is_signed() => return Op::JumpOn(op, ty, when, test),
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

pub(super) fn convert(from: Scalar, to: Scalar, result: R, value: R) -> Op {
    if from.is_float() || to.is_float() || to == Bool {
        return Op::Convert(from, to, result, value);
    }
    let unused = |ty: Scalar| 64 - ty.bits() as u8;
    let extended = if from.is_signed() { unused(from) } else { 0 };
    Op::Recast(extended, unused(to), result, value)
}

pub(super) fn load(bytes: u32, to: R, address: R) -> Op {
    [Op::Load8, Op::Load16, Op::Load32, Op::Load64][bytes.ilog2() as usize](to, address)
}

pub(super) fn store(bytes: u32, value: R, address: R) -> Op {
    [Op::Store8, Op::Store16, Op::Store32, Op::Store64][bytes.ilog2() as usize](value, address)
}

/// Of 1, 4 or 8 bytes.
pub(super) fn load_element(bytes: u32, to: R, element: Element) -> Op {
    [Op::LoadElement8, Op::LoadElement32, Op::LoadElement64][bytes as usize / 4](to, element)
}

/// Of 1, 4 or 8 bytes.
pub(super) fn store_element(bytes: u32, value: R, element: Element) -> Op {
    [Op::StoreElement8, Op::StoreElement32, Op::StoreElement64][bytes as usize / 4](value, element)
}
