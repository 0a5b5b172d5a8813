//! Every operator next to its meaning in plain Rust, and values that are worth trying.

use fastrand::Rng;

use crate::{FloatCmp, FloatOp, IntCmp, IntOp, Terms, Word};

#[derive(Clone, Copy, Debug)]
pub(super) enum Operator {
    Int(IntOp),
    IntCmp(IntCmp),
    Float(FloatOp),
    FloatCmp(FloatCmp),
    Resize,
    ToFloat(bool, u32),
    ToInt(bool, u32),
}

pub(super) fn integer_operators() -> Vec<Operator> {
    use IntOp::*;
    let ops = [
        Add, Sub, Mul, UDiv, SDiv, URem, SRem, And, Or, Xor, Shl, LShr, AShr,
    ]
    .map(Operator::Int);
    let cmps = [
        IntCmp::Eq,
        IntCmp::ULt,
        IntCmp::ULe,
        IntCmp::SLt,
        IntCmp::SLe,
    ]
    .map(Operator::IntCmp);
    [&ops[..], &cmps].concat()
}

pub(super) fn float_operators() -> Vec<Operator> {
    let mut all = vec![Operator::Resize];
    all.extend([FloatOp::Add, FloatOp::Sub, FloatOp::Mul, FloatOp::Div].map(Operator::Float));
    all.extend([FloatCmp::Eq, FloatCmp::Lt, FloatCmp::Le].map(Operator::FloatCmp));
    for (signed, width) in [(false, 32), (true, 32), (false, 64), (true, 64)] {
        all.extend([
            Operator::ToFloat(signed, width),
            Operator::ToInt(signed, width),
        ]);
    }
    all
}

pub(super) fn wrap(value: i128, width: u32) -> u64 {
    value.rem_euclid(1 << width) as u64
}

pub(super) fn as_signed(bits: u64, width: u32) -> i128 {
    i128::from(bits) - (i128::from(bits >> (width - 1)) << width)
}

macro_rules! float_meaning {
    ($operator:expr, $float:ty, $a:expr, $b:expr, $nan:expr) => {{
        let (x, y) = (<$float>::from_bits($a as _), <$float>::from_bits($b as _));
        let keeps_plus = [x, y].iter().any(|x| x.is_nan() && x.is_sign_positive());
        let canonical = |z: $float| match z.is_nan() {
            true if keeps_plus => $nan ^ u64::from(<$float>::to_bits(-0.0)),
            true => $nan,
            false => u64::from(z.to_bits()),
        };
        match $operator {
            Operator::Float(FloatOp::Add) => canonical(x + y),
            Operator::Float(FloatOp::Sub) => canonical(x - y),
            Operator::Float(FloatOp::Mul) => canonical(x * y),
            Operator::Float(FloatOp::Div) => canonical(x / y),
            Operator::FloatCmp(FloatCmp::Eq) => u64::from(x == y),
            Operator::FloatCmp(FloatCmp::Lt) => u64::from(x < y),
            Operator::FloatCmp(FloatCmp::Le) => u64::from(x <= y),
            Operator::ToInt(signed, width) => {
                to_int((!x.is_nan()).then_some(x as i128), signed, width)
            }
            other => unreachable!("{other:?}"),
        }
    }};
}

impl Operator {
    /// A comparison yields a word of one bit. A conversion ignores `b`.
    pub(super) fn build(self, terms: &mut Terms, a: Word, b: Word) -> Word {
        let truth = match self {
            Operator::Int(op) => return terms.binary(op, a, b),
            Operator::Float(op) => return terms.float_binary(op, a, b),
            Operator::Resize => return terms.float_resize(a, 96 - a.width()),
            Operator::ToFloat(signed, width) => return terms.int_to_float(a, signed, width),
            Operator::ToInt(signed, width) => return terms.float_to_int(a, signed, width),
            Operator::IntCmp(cmp) => terms.compare(cmp, a, b),
            Operator::FloatCmp(cmp) => terms.float_compare(cmp, a, b),
        };
        terms.from_bool(truth, 1)
    }

    pub(super) fn meaning(self, a: u64, b: u64, width: u32) -> u64 {
        let (x, y) = (as_signed(a, width), as_signed(b, width));
        match self {
            Operator::Int(op) => wrap(integer_meaning(op, a, b, width), width),
            Operator::IntCmp(IntCmp::Eq) => u64::from(a == b),
            Operator::IntCmp(IntCmp::ULt) => u64::from(a < b),
            Operator::IntCmp(IntCmp::ULe) => u64::from(a <= b),
            Operator::IntCmp(IntCmp::SLt) => u64::from(x < y),
            Operator::IntCmp(IntCmp::SLe) => u64::from(x <= y),
            Operator::ToFloat(true, 32) => u64::from((x as i64 as f32).to_bits()),
            Operator::ToFloat(true, _) => (x as i64 as f64).to_bits(),
            Operator::ToFloat(false, 32) => u64::from((a as f32).to_bits()),
            Operator::ToFloat(false, _) => (a as f64).to_bits(),
            Operator::Resize if width == 32 => match f32::from_bits(a as u32) {
                x if x.is_nan() => a >> 31 << 63 | 0x7FF8 << 48,
                x => f64::from(x).to_bits(),
            },
            Operator::Resize => match f64::from_bits(a) {
                x if x.is_nan() => a >> 63 << 31 | 0x7FC0 << 16,
                x => u64::from((x as f32).to_bits()),
            },
            _ if width == 32 => float_meaning!(self, f32, a, b, 0xFFC0 << 16),
            _ => float_meaning!(self, f64, a, b, 0xFFF8 << 48),
        }
    }

    /// An operand that is likely to be at an edge of this operator.
    pub(super) fn operand(self, rng: &mut Rng, width: u32) -> u64 {
        match self {
            Operator::Int(_) | Operator::IntCmp(_) | Operator::ToFloat(..) => integer(rng, width),
            _ => float(rng, width),
        }
    }
}

fn integer_meaning(op: IntOp, a: u64, b: u64, width: u32) -> i128 {
    let (x, y, shift) = (as_signed(a, width), as_signed(b, width), b.min(64));
    let (a, b) = (i128::from(a), i128::from(b));
    match op {
        IntOp::Add => x + y,
        IntOp::Sub => x - y,
        IntOp::Mul => x * y,
        IntOp::UDiv => a.checked_div(b).unwrap_or(-1),
        IntOp::SDiv => x.checked_div(y).unwrap_or(if x < 0 { 1 } else { -1 }),
        IntOp::URem => a.checked_rem(b).unwrap_or(a),
        IntOp::SRem => x.checked_rem(y).unwrap_or(x),
        IntOp::And => a & b,
        IntOp::Or => a | b,
        IntOp::Xor => a ^ b,
        IntOp::Shl => a << shift,
        IntOp::LShr => a >> shift,
        IntOp::AShr => x >> shift,
    }
}

fn to_int(whole: Option<i128>, signed: bool, width: u32) -> u64 {
    let convert = |whole: Option<i128>, width: u32| {
        let minimum = -1 << (width - 1);
        wrap(
            whole
                .filter(|x| (minimum..-minimum).contains(x))
                .unwrap_or(minimum),
            width,
        )
    };
    match whole {
        _ if signed => convert(whole, width),
        Some(x) if width == 64 && x >= 1 << 63 => convert(Some(x - (1 << 63)), 64) ^ 1 << 63,
        _ => wrap(convert(whole, 64).into(), width),
    }
}

pub(super) fn integer(rng: &mut Rng, width: u32) -> u64 {
    let value = match rng.u8(..6) {
        0 => rng.i128(-2..=2),
        1 => rng.i128(-70..70),
        2 => (1 << rng.u32(..width)) + rng.i128(-1..=1),
        3 => i128::from(rng.i64(..) >> rng.u32(..64)) << rng.u32(..width),
        4 => i128::from(rng.i64(..) >> rng.u32(..64)),
        _ => rng.i64(..).into(),
    };
    wrap(value, width)
}

fn float(rng: &mut Rng, width: u32) -> u64 {
    let (fraction_bits, bias) = if width == 32 { (23, 127) } else { (52, 1023) };
    let exponent = match rng.u8(..9) {
        0 => 0,
        1 => rng.u64(..60),
        2 => 2 * bias + 1 - rng.u64(..3),
        3 => bias + rng.choice([30, 31, 32, 62, 63, 64]).unwrap(),
        // The edges of a single, seen from a double.
        4 if width == 64 => {
            bias + 128
                - rng
                    .choice([0, 1, 254, 255, 256, 270, 277, 278, 279])
                    .unwrap()
        }
        5 => rng.u64(..=2 * bias),
        6 => bias + rng.u64(..60) - 30,
        _ => bias + rng.u64(..4) - 2,
    };
    let fraction = if rng.u8(..5) == 0 {
        0
    } else {
        integer(rng, fraction_bits)
    };
    rng.u64(..2) << (width - 1) | exponent << fraction_bits | fraction
}
