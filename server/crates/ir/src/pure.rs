//! Functions of up to four 64-bit words that are too heavy to write in C: maths and `long double`.
//!
//! A `double` travels as its bits. A `long double` is two words, the significand and then the sign
//! and exponent, so what yields one is a pair of functions, `NAME.low` and `NAME.high`. The same
//! goes for an `__int128`, which is called wide here, and has its low word first.

mod x87;

use rustc_apfloat::ieee::{Double, Single, X87DoubleExtended as Extended};
use rustc_apfloat::{Float, Round};

use x87::{arithmetic, converted, extended, order, remainder, square_root, to_unsigned, truncated};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PureFunction(u16);

type Definition = (&'static str, fn(&[u64]) -> u64);

macro_rules! definitions {
    (
        unary { $($unary:literal: $of_one:expr,)* }
        binary { $($binary:literal: $of_two:expr,)* }
        extended { $($extended:literal: |$words:ident| $value:expr,)* }
        wide { $($wide:literal: |$halves:ident| $number:expr,)* }
        other { $($other:literal: $function:expr,)* }
    ) => {&[
        $(($unary, |args| result(args, 1, $of_one(double(args[0])))),)*
        $(($binary, |args| result(args, 2, $of_two(double(args[0]), double(args[1])))),)*
        $(
            (concat!($extended, ".low"), |$words| Float::to_bits($value) as u64),
            (concat!($extended, ".high"), |$words| (Float::to_bits($value) >> 64) as u64),
        )*
        $(
            (concat!($wide, ".low"), |$halves| $number as u64),
            (concat!($wide, ".high"), |$halves| ($number >> 64) as u64),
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
        "log1p": f64::ln_1p,
        "sin": f64::sin,
        "cos": f64::cos,
        "tan": f64::tan,
        "atan": f64::atan,
        "sinh": f64::sinh,
        "cosh": f64::cosh,
        "tanh": f64::tanh,
        "asinh": libm::asinh,
        "acosh": libm::acosh,
        "atanh": libm::atanh,
        "erf": libm::erf,
        "erfc": libm::erfc,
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
        "fmodl": |args| arithmetic(args, remainder),
        "from_signed": |args| Extended::from_i128((args[0] as i64).into()).value,
        "from_unsigned": |args| Extended::from_u128(args[0].into()).value,
        "from_double": |args| converted::<_, Extended>(Double::from_bits(args[0].into())),
        "floorl": |args| extended(args).round_to_integral(Round::TowardNegative).value,
        "ceill": |args| extended(args).round_to_integral(Round::TowardPositive).value,
        "truncl": |args| extended(args).round_to_integral(Round::TowardZero).value,
        "roundl": |args| extended(args).round_to_integral(Round::NearestTiesToAway).value,
        "rintl": |args| extended(args).round_to_integral(Round::NearestTiesToEven).value,
        "sqrtl": |args| square_root(extended(args)),
        "from_wide_signed": |args| Extended::from_i128(signed(args)).value,
        "from_wide_unsigned": |args| Extended::from_u128(wide(args)).value,
    }
    wide {
        "wide_add": |args| wide(args).wrapping_add(wide(&args[2..])),
        "wide_subtract": |args| wide(args).wrapping_sub(wide(&args[2..])),
        "wide_multiply": |args| wide(args).wrapping_mul(wide(&args[2..])),
        "wide_and": |args| wide(args) & wide(&args[2..]),
        "wide_or": |args| wide(args) | wide(&args[2..]),
        "wide_xor": |args| wide(args) ^ wide(&args[2..]),
        "wide_shift_left": |args| wide(args).wrapping_shl(args[2] as u32),
        "wide_shift_right_signed": |args| signed(args).wrapping_shr(args[2] as u32),
        "wide_shift_right_unsigned": |args| wide(args).wrapping_shr(args[2] as u32),
        // The caller checks for a divisor of zero. The least number over -1 wraps, as with gcc.
        "wide_divide_signed": |args| signed(args).checked_div(signed(&args[2..])).unwrap_or(i128::MIN),
        "wide_divide_unsigned": |args| wide(args).checked_div(wide(&args[2..])).unwrap_or(0),
        "wide_remainder_signed": |args| signed(args).checked_rem(signed(&args[2..])).unwrap_or(0),
        "wide_remainder_unsigned": |args| wide(args).checked_rem(wide(&args[2..])).unwrap_or(0),
        "wide_from_signed": |args| i128::from(args[0] as i64),
        "wide_from_unsigned": |args| u128::from(args[0]),
        "to_wide_signed": |args| extended(args).to_i128(128).value,
        "to_wide_unsigned": |args| extended(args).to_u128(128).value,
    }
    other {
        "log10": |args| with_positive_nan(args[0], f64::log10),
        "asin": |args| with_positive_nan(args[0], f64::asin),
        "acos": |args| with_positive_nan(args[0], f64::acos),
        "tgamma": |args| with_positive_nan(args[0], libm::tgamma),
        "wide_low": |args| args[0],
        "wide_order_signed": |args| signed(args).cmp(&signed(&args[2..])) as u64,
        "wide_order_unsigned": |args| wide(args).cmp(&wide(&args[2..])) as u64,
        "wide_to_double_signed": |args| (signed(args) as f64).to_bits(),
        "wide_to_double_unsigned": |args| (wide(args) as f64).to_bits(),
        "wide_to_float_signed": |args| (signed(args) as f32).to_bits().into(),
        "wide_to_float_unsigned": |args| (wide(args) as f32).to_bits().into(),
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

/// Outside their domain, these few of glibc's functions give `nan` rather than `-nan`.
fn with_positive_nan(argument: u64, function: fn(f64) -> f64) -> u64 {
    match function(double(argument)) {
        _ if double(argument).is_nan() => argument,
        value if value.is_nan() => 0x7FF8 << 48,
        value => value.to_bits(),
    }
}

fn wide(words: &[u64]) -> u128 {
    u128::from(words[1]) << 64 | u128::from(words[0])
}

fn signed(words: &[u64]) -> i128 {
    wide(words) as i128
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
