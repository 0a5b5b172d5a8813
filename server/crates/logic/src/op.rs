//! The operators, and what they compute on constants. Everything else must agree with this file.

use crate::value::{mask, sign_bit, signed};

/// Integer operators. All are total, as SMT-LIB defines them: `x / 0` is all ones (1 for a negative
/// signed `x`), `x % 0` is `x`, `MIN / -1` wraps, and an oversized shift moves every bit out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntOp {
    Add,
    Sub,
    Mul,
    UDiv,
    SDiv,
    URem,
    SRem,
    And,
    Or,
    Xor,
    Shl,
    LShr,
    AShr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntCmp {
    Eq,
    ULt,
    ULe,
    SLt,
    SLe,
}

/// IEEE 754 operators, rounding to nearest even. A NaN result is quiet and has no payload. It is
/// negative, like the default NaN of x86, unless an operand is a positive NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatOp {
    Add,
    Sub,
    Mul,
    Div,
}

/// IEEE 754 comparisons: false if an operand is a NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatCmp {
    Eq,
    Lt,
    Le,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Extract { low: u8 },
    SignExtend,
    FloatResize,
    IntToFloat { signed: bool },
    FloatToInt { signed: bool },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Int(IntOp),
    Float(FloatOp),
    Concat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Int(IntCmp),
    Float(FloatCmp),
}

impl IntOp {
    #[inline]
    pub(crate) fn eval(self, a: u64, b: u64, width: u32) -> u64 {
        let (signed_a, signed_b) = (signed(a, width), signed(b, width));
        let result = match self {
            IntOp::Add => a.wrapping_add(b),
            IntOp::Sub => a.wrapping_sub(b),
            IntOp::Mul => a.wrapping_mul(b),
            IntOp::UDiv => a.checked_div(b).unwrap_or(u64::MAX),
            IntOp::URem => a.checked_rem(b).unwrap_or(a),
            IntOp::SDiv if b == 0 && signed_a < 0 => 1,
            IntOp::SDiv if b == 0 => u64::MAX,
            IntOp::SDiv => signed_a.wrapping_div(signed_b) as u64,
            IntOp::SRem if b == 0 => a,
            IntOp::SRem => signed_a.wrapping_rem(signed_b) as u64,
            IntOp::And => a & b,
            IntOp::Or => a | b,
            IntOp::Xor => a ^ b,
            IntOp::Shl | IntOp::LShr if b >= u64::from(width) => 0,
            IntOp::Shl => a << b,
            IntOp::LShr => a >> b,
            IntOp::AShr => (signed_a >> b.min(63)) as u64,
        };
        result & mask(width)
    }
}

impl IntCmp {
    #[inline]
    pub(crate) fn eval(self, a: u64, b: u64, width: u32) -> bool {
        match self {
            IntCmp::Eq => a == b,
            IntCmp::ULt => a < b,
            IntCmp::ULe => a <= b,
            IntCmp::SLt => signed(a, width) < signed(b, width),
            IntCmp::SLe => signed(a, width) <= signed(b, width),
        }
    }
}

impl FloatOp {
    /// A double is precise enough that rounding twice gives the right single for these operators.
    fn eval(self, a: u64, b: u64, width: u32) -> u64 {
        let is_positive_nan = |x| to_float(x, width).is_nan() && x & sign_bit(width) == 0;
        let nan_is_negative = !is_positive_nan(a) && !is_positive_nan(b);
        let (a, b) = (to_float(a, width), to_float(b, width));
        let result = match self {
            FloatOp::Add => a + b,
            FloatOp::Sub => a - b,
            FloatOp::Mul => a * b,
            FloatOp::Div => a / b,
        };
        if result.is_nan() {
            quiet_nan(nan_is_negative, width)
        } else {
            from_float(result, width)
        }
    }
}

impl Unary {
    pub(crate) fn eval(self, a: u64, from: u32, to: u32) -> u64 {
        let result = match self {
            Unary::Extract { low } => a >> low,
            Unary::SignExtend => signed(a, from) as u64,
            Unary::FloatResize => match to_float(a, from) {
                x if x.is_nan() => quiet_nan(a & sign_bit(from) != 0, to),
                x => from_float(x, to),
            },
            Unary::IntToFloat { signed: is_signed } => {
                let value = if is_signed {
                    i128::from(signed(a, from))
                } else {
                    i128::from(a)
                };
                if to == 32 {
                    u64::from((value as f32).to_bits())
                } else {
                    (value as f64).to_bits()
                }
            }
            Unary::FloatToInt { signed: true } => truncate(to_float(a, from), to),
            Unary::FloatToInt { signed: false } => match to_float(a, from) {
                x if to == 64 && x >= TWO_TO_63 => truncate(x - TWO_TO_63, 64) ^ sign_bit(64),
                x => truncate(x, 64),
            },
        };
        result & mask(to)
    }
}

impl Binary {
    /// `width` is that of `b`.
    pub(crate) fn eval(self, a: u64, b: u64, width: u32) -> u64 {
        match self {
            Binary::Int(op) => op.eval(a, b, width),
            Binary::Float(op) => op.eval(a, b, width),
            Binary::Concat => a << width | b,
        }
    }

    /// Whether the circuit grows with the square of the width.
    pub(crate) fn is_costly(self) -> bool {
        use IntOp::{Mul, SDiv, SRem, UDiv, URem};
        matches!(
            self,
            Binary::Float(_) | Binary::Int(Mul | UDiv | SDiv | URem | SRem)
        )
    }
}

impl Relation {
    pub(crate) fn eval(self, a: u64, b: u64, width: u32) -> bool {
        match self {
            Relation::Int(cmp) => cmp.eval(a, b, width),
            Relation::Float(FloatCmp::Eq) => to_float(a, width) == to_float(b, width),
            Relation::Float(FloatCmp::Lt) => to_float(a, width) < to_float(b, width),
            Relation::Float(FloatCmp::Le) => to_float(a, width) <= to_float(b, width),
        }
    }
}

const TWO_TO_63: f64 = (1u64 << 63) as f64;

pub(crate) fn to_float(bits: u64, width: u32) -> f64 {
    if width == 32 {
        f64::from(f32::from_bits(bits as u32))
    } else {
        f64::from_bits(bits)
    }
}

pub(crate) fn from_float(value: f64, width: u32) -> u64 {
    if width == 32 {
        u64::from((value as f32).to_bits())
    } else {
        value.to_bits()
    }
}

fn quiet_nan(negative: bool, width: u32) -> u64 {
    let positive = if width == 32 {
        0x7FC0_0000
    } else {
        0x7FF8_0000_0000_0000
    };
    positive | u64::from(negative) << (width - 1)
}

/// x86's `cvttsd2si`: a NaN or a value out of range gives the minimum.
fn truncate(value: f64, width: u32) -> u64 {
    let limit = sign_bit(width) as f64;
    if (-limit..limit).contains(&value.trunc()) {
        value as i64 as u64
    } else {
        sign_bit(width)
    }
}
