//! Circuits for IEEE 754 operators. Each takes its operands apart, computes a significand that is
//! exact but for a sticky lowest bit, and hands it to the one rounder.

use super::integer::shifted_left;
use super::{Bit, Bits, Circuit, constant, resized, top};
use crate::op::{FloatCmp, FloatOp, IntOp};

/// The width of a signed exponent: enough for any product or quotient of doubles.
const EXPONENT_WIDTH: usize = 13;
/// The guard, round and sticky bits below a significand.
const EXTRA_BITS: usize = 3;

#[derive(Clone, Copy)]
struct Format {
    exponent_bits: usize,
    fraction_bits: usize,
}

impl Format {
    fn of_width(width: usize) -> Format {
        let exponent_bits = if width == 32 { 8 } else { 11 };
        Format {
            exponent_bits,
            fraction_bits: width - 1 - exponent_bits,
        }
    }

    fn bias(self) -> i64 {
        (1 << (self.exponent_bits - 1)) - 1
    }

    /// The bits below the sign, of an infinity or else of a quiet NaN.
    fn non_finite(self, is_nan: Bit) -> Bits {
        let mut bits = vec![Bit::ZERO; self.fraction_bits - 1];
        bits.push(is_nan);
        resized(&bits, self.fraction_bits + self.exponent_bits, Bit::ONE)
    }
}

/// A float taken apart. The highest bit of the significand is worth two to the exponent.
/// `is_nan` overrides `is_infinite`, which overrides the number.
#[derive(Clone)]
struct Parts {
    sign: Bit,
    is_nan: Bit,
    is_infinite: Bit,
    exponent: Bits,
    significand: Bits,
}

impl Circuit {
    pub(crate) fn float_binary(&mut self, op: FloatOp, a: &[Bit], b: &[Bit]) -> Bits {
        let mut result = match op {
            FloatOp::Add => self.float_sum(a, b),
            FloatOp::Sub => self.float_sum(a, &[magnitude(b), &[!top(b)]].concat()),
            FloatOp::Mul => self.float_product(a, b),
            FloatOp::Div => self.float_quotient(a, b),
        };
        let positive_nans = [a, b].map(|operand| {
            let is_nan = self.unpack(operand).is_nan;
            self.and(is_nan, !top(operand))
        });
        let nan_sign = !self.any(&positive_nans);
        result.sign = self.mux(result.is_nan, nan_sign, result.sign);
        self.round(result, a.len())
    }

    pub(crate) fn float_compare(&mut self, cmp: FloatCmp, a: &[Bit], b: &[Bit]) -> Bit {
        let nans = [self.unpack(a).is_nan, self.unpack(b).is_nan];
        let ordered = !self.any(&nans);
        let holds = match cmp {
            FloatCmp::Lt => self.float_less(a, b),
            FloatCmp::Le => !self.float_less(b, a),
            FloatCmp::Eq => {
                let (same, zeros) = (self.equal(a, b), self.both_zero(a, b));
                self.or(same, zeros)
            }
        };
        self.and(ordered, holds)
    }

    pub(crate) fn float_resize(&mut self, a: &[Bit], width: usize) -> Bits {
        let parts = self.unpack(a);
        let parts = self.normalize(parts, a.len());
        self.round(parts, width)
    }

    pub(crate) fn int_to_float(&mut self, a: &[Bit], signed: bool, width: usize) -> Bits {
        let sign = if signed { top(a) } else { Bit::ZERO };
        let parts = Parts {
            sign,
            is_nan: Bit::ZERO,
            is_infinite: Bit::ZERO,
            exponent: exponent(a.len() as i64 - 1),
            significand: self.negate_if(sign, a),
        };
        let parts = self.normalize(parts, a.len());
        self.round(parts, width)
    }

    pub(crate) fn float_to_int(&mut self, a: &[Bit], signed: bool, width: usize) -> Bits {
        let parts = self.unpack(a);
        let size = if signed { width } else { 64 };
        let (distance, _) = self.subtract(&exponent(size as i64 - 1), &parts.exponent);
        let aligned = top_aligned(&parts.significand, size);
        let whole = self.int_binary(IntOp::LShr, &aligned, &distance);
        let value = self.negate_if(parts.sign, &whole);
        // Infinities and NaNs have a large exponent too. The minimum itself may count as overflow.
        let fits = self.less(&parts.exponent, &exponent(size as i64 - 1), true);
        let minimum = top_aligned(&[Bit::ONE], size);
        let converted = self.select(fits, &value, &minimum);
        if signed || width < 64 {
            return converted[..width].to_vec();
        }
        let fits_unsigned = self.less(&parts.exponent, &exponent(64), true);
        let wrapped = self.select(fits_unsigned, &whole, &constant(0, 64));
        let is_small = self.any(&[fits, parts.sign, parts.is_nan]);
        self.select(is_small, &converted, &wrapped)
    }

    fn both_zero(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        let nonzero = [self.any(magnitude(a)), self.any(magnitude(b))];
        !self.any(&nonzero)
    }

    /// `a < b`, for two numbers.
    fn float_less(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        let smaller = self.less(magnitude(a), magnitude(b), false);
        let larger = self.less(magnitude(b), magnitude(a), false);
        let zeros = self.both_zero(a, b);
        let if_negative = self.mux(top(b), larger, !zeros);
        let if_positive = self.and(!top(b), smaller);
        self.mux(top(a), if_negative, if_positive)
    }

    fn float_sum(&mut self, a: &[Bit], b: &[Bit]) -> Parts {
        let swap = self.less(magnitude(a), magnitude(b), false);
        let (large, small) = (self.select(swap, b, a), self.select(swap, a, b));
        let (large, small) = (self.unpack(&large), self.unpack(&small));
        let widen =
            |significand: &[Bit]| [&[Bit::ZERO; EXTRA_BITS], significand, &[Bit::ZERO]].concat();
        let (distance, _) = self.subtract(&large.exponent, &small.exponent);
        let aligned = self.shift_right_sticky(&widen(&small.significand), &distance);
        let subtracts = self.xor(top(a), top(b));
        let addend: Bits = aligned
            .iter()
            .map(|&bit| self.xor(bit, subtracts))
            .collect();
        let (significand, _) = self.add(&widen(&large.significand), &addend, subtracts);
        let (is_nonzero, both_negative) = (self.any(&significand), self.and(top(a), top(b)));
        // A NaN has the largest magnitude, so it is never the small operand alone.
        let cancels_infinities = self.and(small.is_infinite, subtracts);
        let sum = Parts {
            sign: self.mux(is_nonzero, large.sign, both_negative),
            is_nan: self.or(large.is_nan, cancels_infinities),
            is_infinite: large.is_infinite,
            exponent: self.add(&large.exponent, &exponent(0), Bit::ONE).0,
            significand,
        };
        self.normalize(sum, a.len())
    }

    fn float_product(&mut self, a: &[Bit], b: &[Bit]) -> Parts {
        let (x, y) = (self.unpack(a), self.unpack(b));
        let (x_is_zero, y_is_zero) = (!self.any(magnitude(a)), !self.any(magnitude(b)));
        let nans = [
            x.is_nan,
            y.is_nan,
            self.and(x.is_infinite, y_is_zero),
            self.and(y.is_infinite, x_is_zero),
        ];
        let product = Parts {
            sign: self.xor(x.sign, y.sign),
            is_nan: self.any(&nans),
            is_infinite: self.or(x.is_infinite, y.is_infinite),
            exponent: self.add(&x.exponent, &y.exponent, Bit::ONE).0,
            significand: self.multiply(&x.significand, &y.significand, 2 * x.significand.len()),
        };
        // If both factors are subnormal this is not enough, but then the product rounds to zero.
        self.normalize(product, x.significand.len())
    }

    fn float_quotient(&mut self, a: &[Bit], b: &[Bit]) -> Parts {
        let [x, y] = [a, b].map(|bits| {
            let parts = self.unpack(bits);
            self.normalize(parts, bits.len())
        });
        let (x_is_zero, y_is_zero) = (!self.any(magnitude(a)), !self.any(magnitude(b)));
        let nans = [
            x.is_nan,
            y.is_nan,
            self.and(x_is_zero, y_is_zero),
            self.and(x.is_infinite, y.is_infinite),
        ];
        let low = top_aligned(&x.significand[..1], x.significand.len() + EXTRA_BITS);
        let (mut quotient, remainder) =
            self.long_division(&x.significand[1..], &low, &y.significand);
        let inexact = self.any(&remainder);
        quotient[0] = self.or(quotient[0], inexact);
        let quotient = Parts {
            sign: self.xor(x.sign, y.sign),
            is_nan: self.any(&nans),
            is_infinite: self.or(x.is_infinite, y_is_zero),
            exponent: self.subtract(&x.exponent, &y.exponent).0,
            significand: quotient
                .iter()
                .map(|&bit| self.and(bit, !y.is_infinite))
                .collect(),
        };
        self.normalize(quotient, 1)
    }

    fn unpack(&mut self, bits: &[Bit]) -> Parts {
        let format = Format::of_width(bits.len());
        let (fraction, field) = magnitude(bits).split_at(format.fraction_bits);
        let (is_normal, has_fraction) = (self.any(field), self.any(fraction));
        let is_special = self.equal(field, &constant(-1, field.len()));
        let mut biased = resized(field, EXPONENT_WIDTH, Bit::ZERO);
        biased[0] = self.or(biased[0], !is_normal);
        Parts {
            sign: top(bits),
            is_nan: self.and(is_special, has_fraction),
            is_infinite: self.and(is_special, !has_fraction),
            exponent: self.subtract(&biased, &exponent(format.bias())).0,
            significand: [fraction, &[is_normal]].concat(),
        }
    }

    /// Shifts leading zeros out of the significand: all of them, if there are at most `limit`.
    fn normalize(&mut self, mut parts: Parts, limit: usize) -> Parts {
        let width = parts.significand.len();
        let mut shifted_by = exponent(0);
        for stage in (0..=limit.min(width - 1).max(1).ilog2() as usize).rev() {
            let bits = &parts.significand;
            shifted_by[stage] = !self.any(&bits[width - (1 << stage)..]);
            parts.significand =
                self.select(shifted_by[stage], &shifted_left(bits, 1 << stage), bits);
        }
        parts.exponent = self.subtract(&parts.exponent, &shifted_by).0;
        parts
    }

    /// Rounds normalized parts to the nearest float, ties to even.
    fn round(&mut self, parts: Parts, width: usize) -> Bits {
        let format = Format::of_width(width);
        let is_nonzero = top(&parts.significand);
        // From the top: the leading bit, the fraction, the half, and whether anything is below.
        let mut kept = top_aligned(&parts.significand, format.fraction_bits + 3);
        kept[0] =
            self.any(&parts.significand[..parts.significand.len().saturating_sub(kept.len() - 1)]);
        let (shortfall, _) = self.subtract(&exponent(1 - format.bias()), &parts.exponent);
        let distance = self.select(top(&shortfall), &exponent(0), &shortfall);
        let kept = self.shift_right_sticky(&kept, &distance);

        let (biased, _) = self.add(&parts.exponent, &exponent(format.bias()), Bit::ZERO);
        let mut bits = magnitude(&kept[2..]).to_vec();
        bits.extend(
            biased[..format.exponent_bits]
                .iter()
                .map(|&bit| self.and(bit, top(&kept))),
        );
        let breaks_tie = self.or(kept[0], kept[2]);
        let rounds_up = self.and(kept[1], breaks_tie);
        // A carry out of the fraction raises the exponent, up to that of infinity.
        let (rounded, _) = self.add(&bits, &constant(0, bits.len()), rounds_up);

        let too_large = self.less(&exponent(format.bias()), &parts.exponent, true);
        let overflows = self.and(too_large, is_nonzero);
        let non_finite = self.any(&[overflows, parts.is_infinite, parts.is_nan]);
        let mut result = self.select(non_finite, &format.non_finite(parts.is_nan), &rounded);
        result.push(parts.sign);
        result
    }
}

fn exponent(value: i64) -> Bits {
    constant(value, EXPONENT_WIDTH)
}

/// All bits but the highest.
fn magnitude(bits: &[Bit]) -> &[Bit] {
    &bits[..bits.len() - 1]
}

/// The highest `width` bits, padded with zeros below.
fn top_aligned(bits: &[Bit], width: usize) -> Bits {
    (0..width)
        .map(|at| {
            (at + bits.len())
                .checked_sub(width)
                .map_or(Bit::ZERO, |from| bits[from])
        })
        .collect()
}
