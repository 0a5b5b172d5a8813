//! Functions of up to four 64-bit words that are too heavy to write in C: maths and `long double`.
//!
//! A `double` travels as its bits. A `long double` is two words, the significand and then the sign
//! and exponent, so what yields one is a pair of functions, `NAME.low` and `NAME.high`.

use std::cmp::Ordering;

use rustc_apfloat::ieee::{Double, Single, X87DoubleExtended as Extended};
use rustc_apfloat::{Float, FloatConvert, Round, Status};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PureFunction(u16);

type Definition = (&'static str, fn(&[u64]) -> u64);

macro_rules! definitions {
    (
        unary { $($unary:literal: $of_one:expr,)* }
        binary { $($binary:literal: $of_two:expr,)* }
        extended { $($extended:literal: |$words:ident| $value:expr,)* }
        other { $($other:literal: $function:expr,)* }
    ) => {&[
        $(($unary, |args| result(args, 1, $of_one(double(args[0])))),)*
        $(($binary, |args| result(args, 2, $of_two(double(args[0]), double(args[1])))),)*
        $(
            (concat!($extended, ".low"), |$words| Float::to_bits($value) as u64),
            (concat!($extended, ".high"), |$words| (Float::to_bits($value) >> 64) as u64),
        )*
        $(($other, $function),)*
    ]};
}

const DEFINITIONS: &[Definition] = definitions! {
    unary {
        "sqrt": f64::sqrt,
        "cbrt": f64::cbrt,
        "exp": f64::exp,
        "exp2": f64::exp2,
        "expm1": f64::exp_m1,
        "log": f64::ln,
        "log2": f64::log2,
        "log10": f64::log10,
        "log1p": f64::ln_1p,
        "sin": f64::sin,
        "cos": f64::cos,
        "tan": f64::tan,
        "asin": f64::asin,
        "acos": f64::acos,
        "atan": f64::atan,
        "sinh": f64::sinh,
        "cosh": f64::cosh,
        "tanh": f64::tanh,
        "asinh": libm::asinh,
        "acosh": libm::acosh,
        "atanh": libm::atanh,
        "erf": libm::erf,
        "erfc": libm::erfc,
        "tgamma": libm::tgamma,
        "lgamma": libm::lgamma,
        "floor": f64::floor,
        "ceil": f64::ceil,
        "round": f64::round,
        "trunc": f64::trunc,
        "rint": f64::round_ties_even,
    }
    binary {
        "pow": f64::powf,
        "atan2": f64::atan2,
        "hypot": f64::hypot,
        "fmod": libm::fmod,
        "remainder": libm::remainder,
        "nextafter": libm::nextafter,
    }
    extended {
        "add": |args| arithmetic(args, |a, b| (a + b).value),
        "subtract": |args| arithmetic(args, |a, b| (a - b).value),
        "multiply": |args| arithmetic(args, |a, b| (a * b).value),
        "divide": |args| arithmetic(args, |a, b| (a / b).value),
        "fmodl": |args| arithmetic(args, |a, b| a.c_fmod(b).value),
        "from_signed": |args| Extended::from_i128((args[0] as i64).into()).value,
        "from_unsigned": |args| Extended::from_u128(args[0].into()).value,
        "from_double": |args| converted::<_, Extended>(Double::from_bits(args[0].into())),
        "floorl": |args| extended(args).round_to_integral(Round::TowardNegative).value,
        "ceill": |args| extended(args).round_to_integral(Round::TowardPositive).value,
        "truncl": |args| extended(args).round_to_integral(Round::TowardZero).value,
        "roundl": |args| extended(args).round_to_integral(Round::NearestTiesToAway).value,
        "rintl": |args| extended(args).round_to_integral(Round::NearestTiesToEven).value,
        "sqrtl": |args| square_root(extended(args)),
    }
    other {
        "ldexp": |args| libm::ldexp(double(args[0]), args[1] as i32).to_bits(),
        "fma": |args| result(args, 3, double(args[0]).mul_add(double(args[1]), double(args[2]))),
        "order": |args| order(extended(args), extended(&args[2..])),
        "to_double": |args| converted::<_, Double>(extended(args)).to_bits() as u64,
        "to_float": |args| converted::<_, Single>(extended(args)).to_bits() as u64,
        "to_int": |args| truncated(extended(args), 32),
        "to_signed": |args| truncated(extended(args), 64),
        "to_unsigned": |args| to_unsigned(extended(args)),
    }
};

impl PureFunction {
    pub fn named(name: &str) -> Option<Self> {
        DEFINITIONS
            .iter()
            .position(|(known, _)| *known == name)
            .map(|index| Self(index as u16))
    }

    pub fn tag(self) -> u32 {
        self.0.into()
    }

    pub fn function(self) -> fn(&[u64]) -> u64 {
        DEFINITIONS[usize::from(self.0)].1
    }
}

fn double(bits: u64) -> f64 {
    f64::from_bits(bits)
}

/// A NaN is handed on, and a new one is x86-64's default, whatever the host makes.
fn result(args: &[u64], count: usize, value: f64) -> u64 {
    if !value.is_nan() {
        return value.to_bits();
    }
    let given = args[..count].iter().find(|&&bits| double(bits).is_nan());
    given.copied().unwrap_or(0xFFF8 << 48)
}

fn extended(words: &[u64]) -> Extended {
    Extended::from_bits(u128::from(words[1] as u16) << 64 | u128::from(words[0]))
}

fn converted<From: FloatConvert<To>, To: Float>(value: From) -> To {
    value.convert(&mut false).value
}

fn arithmetic(args: &[u64], op: fn(Extended, Extended) -> Extended) -> Extended {
    let (left, right) = (extended(args), extended(&args[2..]));
    match op(left, right) {
        value if value.is_nan() && !left.is_nan() && !right.is_nan() => -Extended::NAN,
        value => value,
    }
}

/// The `double` -1, 0, 1 or NaN, which compares with zero as `left` does with `right`.
fn order(left: Extended, right: Extended) -> u64 {
    let sign = |order: Ordering| f64::from(order as i8);
    left.partial_cmp(&right).map_or(f64::NAN, sign).to_bits()
}

/// Out of range, the processor gives the least value.
fn truncated(value: Extended, width: usize) -> u64 {
    let whole = value.to_i128(width);
    if whole.status.contains(Status::INVALID_OP) {
        u64::MAX << (width - 1)
    } else {
        whole.value as u64
    }
}

fn to_unsigned(value: Extended) -> u64 {
    let half = Extended::from_u128(1 << 63).value;
    if value >= half {
        truncated((value - half).value, 64) ^ 1 << 63
    } else {
        truncated(value, 64)
    }
}

fn square_root(value: Extended) -> Extended {
    if value.is_negative() && value.is_non_zero() && !value.is_nan() {
        return -Extended::NAN;
    }
    if !value.is_finite_non_zero() {
        return value;
    }
    // Scaled by an even power of two to 127 or 128 bits, its integer root has all 64.
    let half_exponent = value.ilogb().div_euclid(2) - 63;
    let square = value.scalbn(-2 * half_exponent).to_u128(128).value;
    let root = square.isqrt();
    let rounded = root + u128::from(square - root * root > root);
    Extended::from_u128(rounded).value.scalbn(half_exponent)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn call(name: &str, args: &[u64]) -> u64 {
        PureFunction::named(name).unwrap().function()(args)
    }

    fn pair(name: &str, args: &[u64]) -> [u64; 2] {
        ["low", "high"].map(|half| call(&format!("{name}.{half}"), args))
    }

    #[test]
    fn long_double_holds_every_long() {
        for number in [0, 1, -1, i64::MAX, i64::MIN, (1 << 53) + 1] {
            let words = pair("from_signed", &[number as u64]);
            assert_eq!(call("to_signed", &words), number as u64);
        }
        let words = pair("from_unsigned", &[u64::MAX]);
        assert_eq!(call("to_unsigned", &words), u64::MAX);
        assert_eq!(call("to_signed", &words), 1 << 63);
    }

    #[test]
    fn square_roots_are_correctly_rounded() {
        let two = pair("from_signed", &[2]);
        assert_eq!(pair("sqrtl", &two), [0xB504_F333_F9DE_6484, 0x3FFF]);
        let square = pair("from_unsigned", &[4_000_000_007 * 4_000_000_007]);
        assert_eq!(call("to_signed", &pair("sqrtl", &square)), 4_000_000_007);
    }

    #[test]
    fn a_new_nan_is_negative_as_on_x86_64() {
        assert_eq!(call("sqrt", &[(-1f64).to_bits()]), 0xFFF8 << 48);
        assert_eq!(pair("divide", &[0; 4]), [0xC << 60, 0xFFFF]);
    }
}
