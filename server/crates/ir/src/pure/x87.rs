//! `long double` as the x87 computes it, where the soft floats lack something or differ.

use std::cmp::Ordering;

use rustc_apfloat::ieee::X87DoubleExtended as Extended;
use rustc_apfloat::{Float, FloatConvert, Status};

pub(super) fn extended(words: &[u64]) -> Extended {
    Extended::from_bits(u128::from(words[1] as u16) << 64 | u128::from(words[0]))
}

pub(super) fn converted<From: FloatConvert<To>, To: Float>(value: From) -> To {
    value.convert(&mut false).value
}

pub(super) fn arithmetic(args: &[u64], op: fn(Extended, Extended) -> Extended) -> Extended {
    let (left, right) = (extended(args), extended(&args[2..]));
    match op(left, right) {
        value if value.is_nan() && !left.is_nan() && !right.is_nan() => -Extended::NAN,
        value => value,
    }
}

/// The `double` -1, 0, 1 or NaN, which compares with zero as `left` does with `right`.
pub(super) fn order(left: Extended, right: Extended) -> u64 {
    let sign = |order: Ordering| f64::from(order as i8);
    left.partial_cmp(&right).map_or(f64::NAN, sign).to_bits()
}

/// Out of range, the processor gives the least value.
pub(super) fn truncated(value: Extended, width: usize) -> u64 {
    let whole = value.to_i128(width);
    if whole.status.contains(Status::INVALID_OP) {
        u64::MAX << (width - 1)
    } else {
        whole.value as u64
    }
}

pub(super) fn to_unsigned(value: Extended) -> u64 {
    let half = Extended::from_u128(1 << 63).value;
    if value >= half {
        truncated((value - half).value, 64) ^ 1 << 63
    } else {
        truncated(value, 64)
    }
}

/// As `fmodl`. The library's takes one subtraction for each bit between the two exponents.
pub(super) fn remainder(dividend: Extended, divisor: Extended) -> Extended {
    let is_ordinary = dividend.is_finite_non_zero() && divisor.is_finite_non_zero();
    if !is_ordinary || dividend.ilogb() < divisor.ilogb() {
        return dividend.c_fmod(divisor).value;
    }
    let significand = |value: Extended| value.abs().scalbn(63 - value.ilogb()).to_u128(64).value;
    let modulus = significand(divisor);
    let mut rest = significand(dividend) % modulus;
    let distance = dividend.ilogb() - divisor.ilogb();
    for done in (0..distance).step_by(64) {
        rest = (rest << (distance - done).min(64)) % modulus;
    }
    let magnitude = Extended::from_u128(rest).value;
    magnitude.scalbn(divisor.ilogb() - 63).copy_sign(dividend)
}

pub(super) fn square_root(value: Extended) -> Extended {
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

    #[test]
    fn the_quick_remainder_is_the_library_s() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let base = random.choice([1, 16_300, 32_500]).unwrap();
            let [a, b] = [(); 2].map(|()| {
                let top = (base + random.u64(..200)) | random.u64(..2) << 15;
                extended(&[random.u64(..) << random.u32(..64) | 1 << 63, top])
            });
            assert_eq!(remainder(a, b).to_bits(), a.c_fmod(b).value.to_bits());
        }
    }
}
