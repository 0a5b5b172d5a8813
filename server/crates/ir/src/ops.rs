//! What each operator computes, as x86-64 does it.

use crate::Scalar;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    And,
    Or,
    Xor,
    /// The count is taken modulo the width, as the processor does.
    Shl,
    Shr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

/// A quiet NaN without a payload, so that results do not depend on the host.
fn nan(ty: Scalar, is_negative: bool) -> u64 {
    let positive = match ty {
        Scalar::F32 => 0x7FC0 << 16,
        _ => 0x7FF8 << 48,
    };
    positive | u64::from(is_negative) << (ty.bits() - 1)
}

fn has_sign_bit(ty: Scalar, bits: u64) -> bool {
    bits >> (ty.bits() - 1) == 1
}

/// `None` is a crash: an integer divided by zero, or the least signed value divided by -1.
/// On floats, the operators that C lacks for them work on the bits, which is how `-x` is written.
#[inline]
pub fn binary(op: BinaryOp, ty: Scalar, left: u64, right: u64) -> Option<u64> {
    use BinaryOp::{Add, And, Div, Mul, Or, Rem, Shl, Shr, Sub, Xor};
    if ty.is_float() && matches!(op, Add | Sub | Mul | Div) {
        return Some(float_binary(op, ty, left, right));
    }
    let (a, b) = (ty.extend(left), ty.extend(right));
    let count = right as u32 & (ty.bits() - 1);
    let overflows = || ty.is_signed() && b == -1 && left == 1 << (ty.bits() - 1);
    let bits = match op {
        Add => left.wrapping_add(right),
        Sub => left.wrapping_sub(right),
        Mul => left.wrapping_mul(right),
        Div | Rem if right == 0 || overflows() => return None,
        Div if ty.is_signed() => (a / b) as u64,
        Rem if ty.is_signed() => (a % b) as u64,
        Div => left / right,
        Rem => left % right,
        And => left & right,
        Or => left | right,
        Xor => left ^ right,
        Shl => left << count,
        Shr if ty.is_signed() => (a >> count) as u64,
        Shr => left >> count,
    };
    Some(ty.wrap(bits))
}

#[inline]
fn float_binary(op: BinaryOp, ty: Scalar, left: u64, right: u64) -> u64 {
    // A double holds the exact result of these operators on floats closely enough to round once.
    let (a, b) = (ty.to_f64(left), ty.to_f64(right));
    let result = match op {
        BinaryOp::Add => a + b,
        BinaryOp::Sub => a - b,
        BinaryOp::Mul => a * b,
        _ => a / b,
    };
    match ty {
        _ if result.is_nan() => nan_from(ty, [left, right]),
        Scalar::F32 => (result as f32).to_bits().into(),
        _ => result.to_bits(),
    }
}

/// The processor hands a NaN on with its sign, and makes a new one negative. Which of two it takes
/// depends on the compiler's choice of registers; here the positive one wins.
#[cold]
fn nan_from(ty: Scalar, operands: [u64; 2]) -> u64 {
    let is_positive_nan = |bits| ty.to_f64(bits).is_nan() && !has_sign_bit(ty, bits);
    nan(ty, !operands.into_iter().any(is_positive_nan))
}

#[inline]
pub fn compare(op: Comparison, ty: Scalar, left: u64, right: u64) -> bool {
    let order = if ty.is_float() {
        ty.to_f64(left).partial_cmp(&ty.to_f64(right))
    } else if ty.is_signed() {
        Some(ty.extend(left).cmp(&ty.extend(right)))
    } else {
        Some(left.cmp(&right))
    };
    order.map_or(op == Comparison::Ne, |order| match op {
        Comparison::Eq => order.is_eq(),
        Comparison::Ne => order.is_ne(),
        Comparison::Lt => order.is_lt(),
        Comparison::Le => order.is_le(),
        Comparison::Gt => order.is_gt(),
        Comparison::Ge => order.is_ge(),
    })
}

/// A C conversion from one scalar type to another.
#[inline]
pub fn convert(from: Scalar, to: Scalar, bits: u64) -> u64 {
    use Scalar::{Bool, F32, F64};
    match (from, to) {
        _ if from == to => bits,
        (_, Bool) => compare(Comparison::Ne, from, bits, 0).into(),
        (F32 | F64, F32 | F64) if from.to_f64(bits).is_nan() => nan(to, has_sign_bit(from, bits)),
        (F64, F32) => (from.to_f64(bits) as f32).to_bits().into(),
        (_, F64) => from.to_f64(bits).to_bits(),
        (_, F32) if from.is_signed() => (from.extend(bits) as f32).to_bits().into(),
        (_, F32) => (bits as f32).to_bits().into(),
        (F32 | F64, _) => to.wrap(truncate(from.to_f64(bits), to)),
        _ => to.wrap(from.extend(bits) as u64),
    }
}

/// Out of range, the processor's conversion gives the least value of its 32- or 64-bit result.
fn truncate(number: f64, to: Scalar) -> u64 {
    const TWO_63: f64 = (1u64 << 63) as f64;
    let signed = |number: f64, limit: f64| {
        let fits = (-limit..limit).contains(&number.trunc());
        (if fits { number } else { -limit }) as i64 as u64
    };
    match to {
        Scalar::U64 | Scalar::Pointer if number >= TWO_63 => {
            signed(number - TWO_63, TWO_63) ^ 1 << 63
        }
        Scalar::U32 | Scalar::I64 | Scalar::U64 | Scalar::Pointer => signed(number, TWO_63),
        _ => signed(number, f64::from(1u32 << 31)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Scalar::{F32, F64, I8, I32, U8, U32, U64};

    #[test]
    fn division_crashes_where_the_processor_does() {
        assert_eq!(binary(BinaryOp::Div, I32, 7, 0), None);
        assert_eq!(binary(BinaryOp::Rem, I32, 1 << 31, 0xFFFF_FFFF), None);
        assert_eq!(binary(BinaryOp::Div, U32, 1 << 31, 0xFFFF_FFFF), Some(0));
        assert_eq!(
            binary(BinaryOp::Rem, I32, I32.wrap(-7i64 as u64), 2),
            Some(0xFFFF_FFFF)
        );
    }

    #[test]
    fn float_arithmetic_rounds_as_single_precision_does() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..10_000 {
            let (a, b) = (
                f32::from_bits(random.u32(..)),
                f32::from_bits(random.u32(..)),
            );
            let results = [
                (BinaryOp::Add, a + b),
                (BinaryOp::Mul, a * b),
                (BinaryOp::Div, a / b),
            ];
            for (op, result) in results {
                let is_positive_nan = |x: f32| x.is_nan() && x.is_sign_positive();
                let expected = match result.is_nan() {
                    true if is_positive_nan(a) || is_positive_nan(b) => 0x7FC0_0000,
                    true => 0xFFC0_0000,
                    false => result.to_bits(),
                };
                let actual = binary(op, F32, a.to_bits().into(), b.to_bits().into());
                assert_eq!(actual, Some(expected.into()));
            }
        }
    }

    #[test]
    fn conversions_follow_x86_64() {
        assert_eq!(convert(I8, U32, 0x80), 0xFFFF_FF80);
        assert_eq!(convert(U8, I32, 0x80), 0x80);
        assert_eq!(convert(F64, I32, 1e10f64.to_bits()), 1 << 31);
        assert_eq!(convert(F64, U32, (-1f64).to_bits()), 0xFFFF_FFFF);
        assert_eq!(
            convert(F64, U64, 1e19f64.to_bits()),
            10_000_000_000_000_000_000
        );
        assert_eq!(convert(F64, Scalar::Bool, (-0f64).to_bits()), 0);
    }
}
