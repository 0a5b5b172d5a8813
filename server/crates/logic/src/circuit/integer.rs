//! Circuits for integer operators.

use super::{Bit, Bits, Circuit, resized, top};
use crate::op::{IntCmp, IntOp};

impl Circuit {
    pub(crate) fn int_binary(&mut self, op: IntOp, a: &[Bit], b: &[Bit]) -> Bits {
        match op {
            IntOp::Add => self.add(a, b, Bit::ZERO).0,
            IntOp::Sub => self.subtract(a, b).0,
            IntOp::Mul => self.multiply_wrapping(a, b),
            IntOp::UDiv => self.divide(a, b).0,
            IntOp::URem => self.divide(a, b).1,
            IntOp::SDiv | IntOp::SRem => {
                let (dividend, divisor) = (self.negate_if(top(a), a), self.negate_if(top(b), b));
                let (quotient, remainder) = self.divide(&dividend, &divisor);
                if op == IntOp::SRem {
                    return self.negate_if(top(a), &remainder);
                }
                let signs_differ = self.xor(top(a), top(b));
                self.negate_if(signs_differ, &quotient)
            }
            IntOp::And => self.bitwise(a, b, Circuit::and),
            IntOp::Or => self.bitwise(a, b, Circuit::or),
            IntOp::Xor => self.bitwise(a, b, Circuit::xor),
            IntOp::Shl => self.shift(a, b, shifted_left),
            IntOp::LShr => self.shift(a, b, |bits, distance| {
                shifted_right(bits, distance, Bit::ZERO)
            }),
            IntOp::AShr => self.shift(a, b, |bits, distance| shifted_right(bits, distance, top(a))),
        }
    }

    pub(crate) fn int_compare(&mut self, cmp: IntCmp, a: &[Bit], b: &[Bit]) -> Bit {
        match cmp {
            IntCmp::Eq => self.equal(a, b),
            IntCmp::ULt => self.less(a, b, false),
            IntCmp::ULe => !self.less(b, a, false),
            IntCmp::SLt => self.less(a, b, true),
            IntCmp::SLe => !self.less(b, a, true),
        }
    }

    pub(crate) fn select(&mut self, select: Bit, a: &[Bit], b: &[Bit]) -> Bits {
        self.bitwise(a, b, |circuit, x, y| circuit.mux(select, x, y))
    }

    pub(crate) fn equal(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        let differences = self.bitwise(a, b, Circuit::xor);
        !self.any(&differences)
    }

    pub(super) fn less(&mut self, a: &[Bit], b: &[Bit], signed: bool) -> Bit {
        (0..a.len()).fold(Bit::ZERO, |less, at| {
            let is_sign = signed && at == a.len() - 1;
            self.majority([!a[at].invert_if(is_sign), b[at].invert_if(is_sign), less])
        })
    }

    fn bitwise(
        &mut self,
        a: &[Bit],
        b: &[Bit],
        gate: impl Fn(&mut Circuit, Bit, Bit) -> Bit,
    ) -> Bits {
        debug_assert_eq!(a.len(), b.len());
        a.iter().zip(b).map(|(&x, &y)| gate(self, x, y)).collect()
    }

    /// The sum and the carry out.
    pub(super) fn add(&mut self, a: &[Bit], b: &[Bit], mut carry: Bit) -> (Bits, Bit) {
        debug_assert_eq!(a.len(), b.len());
        let digit = |(&x, &y)| {
            let column = [x, y, carry];
            carry = self.majority(column);
            self.parity(column)
        };
        (a.iter().zip(b).map(digit).collect(), carry)
    }

    /// The difference, and whether `a >= b` as unsigned numbers.
    pub(super) fn subtract(&mut self, a: &[Bit], b: &[Bit]) -> (Bits, Bit) {
        let inverted: Bits = b.iter().map(|&bit| !bit).collect();
        self.add(a, &inverted, Bit::ONE)
    }

    /// Negation flips every bit above the lowest one that is set.
    pub(super) fn negate_if(&mut self, negate: Bit, bits: &[Bit]) -> Bits {
        let mut any_below = Bit::ZERO;
        let flip = |&bit| {
            let flips = self.and(negate, any_below);
            any_below = self.or(any_below, bit);
            self.xor(bit, flips)
        };
        bits.iter().map(flip).collect()
    }

    fn multiply_wrapping(&mut self, a: &[Bit], b: &[Bit]) -> Bits {
        let negated = self.negate_if(Bit::ONE, b);
        if rows(&negated) + 1 < rows(b) {
            let product = self.multiply(a, &negated, a.len());
            return self.negate_if(Bit::ONE, &product);
        }
        self.multiply(a, b, a.len())
    }

    /// The low `width` bits of the unsigned product.
    pub(super) fn multiply(&mut self, a: &[Bit], b: &[Bit], width: usize) -> Bits {
        let (a, b) = if rows(a) < rows(b) { (b, a) } else { (a, b) };
        let a = resized(a, width, Bit::ZERO);
        let mut product = vec![Bit::ZERO; width];
        for (at, &digit) in b
            .iter()
            .enumerate()
            .filter(|(_, digit)| **digit != Bit::ZERO)
        {
            let row: Bits = a[..width - at]
                .iter()
                .map(|&bit| self.and(bit, digit))
                .collect();
            let (sum, _) = self.add(&product[at..], &row, Bit::ZERO);
            product[at..].copy_from_slice(&sum);
        }
        product
    }

    /// The unsigned quotient and remainder. The remainder is kept no wider than the divisor can be.
    fn divide(&mut self, a: &[Bit], b: &[Bit]) -> (Bits, Bits) {
        let significant = b
            .iter()
            .rposition(|&bit| bit != Bit::ZERO)
            .map_or(1, |at| at + 1);
        let (quotient, remainder) = self.long_division(&[], a, &b[..significant]);
        let remainder = resized(&remainder, a.len(), Bit::ZERO);
        if significant == a.len() {
            return (quotient, remainder);
        }
        let has_divisor = self.any(b);
        (quotient, self.select(has_divisor, &remainder, a))
    }

    /// Divides the number made of `high` above `low`, where `high` is less than the divisor.
    /// The quotient is as wide as `low`.
    pub(super) fn long_division(
        &mut self,
        high: &[Bit],
        low: &[Bit],
        divisor: &[Bit],
    ) -> (Bits, Bits) {
        let mut remainder = high.to_vec();
        let mut quotient = low.to_vec();
        for digit in quotient.iter_mut().rev() {
            remainder.insert(0, *digit);
            let beyond = self.any(divisor.get(remainder.len()..).unwrap_or(&[]));
            let (difference, fits) =
                self.subtract(&remainder, &resized(divisor, remainder.len(), Bit::ZERO));
            *digit = self.and(fits, !beyond);
            remainder = self.select(*digit, &difference, &remainder);
            remainder.truncate(divisor.len());
        }
        (quotient, remainder)
    }

    fn shift(
        &mut self,
        bits: &[Bit],
        amount: &[Bit],
        shifted: impl Fn(&[Bit], usize) -> Bits,
    ) -> Bits {
        self.stages(amount, bits.len())
            .into_iter()
            .fold(bits.to_vec(), |bits, (active, distance)| {
                self.select(active, &shifted(&bits, distance), &bits)
            })
    }

    /// Shifts right, and sets the lowest bit if a set bit falls out.
    pub(super) fn shift_right_sticky(&mut self, bits: &[Bit], amount: &[Bit]) -> Bits {
        self.stages(amount, bits.len()).into_iter().fold(
            bits.to_vec(),
            |bits, (active, distance)| {
                let mut shifted = shifted_right(&bits, distance, Bit::ZERO);
                shifted[0] = self.any(&bits[..bits.len().min(distance + 1)]);
                self.select(active, &shifted, &bits)
            },
        )
    }

    /// The stages of a barrel shifter: when each is active, and how far it shifts.
    fn stages(&mut self, amount: &[Bit], width: usize) -> Vec<(Bit, usize)> {
        let (within, beyond) =
            amount.split_at(amount.len().min(width.next_power_of_two().ilog2() as usize));
        let mut stages: Vec<_> = within
            .iter()
            .enumerate()
            .map(|(at, &bit)| (bit, 1 << at))
            .collect();
        stages.push((self.any(beyond), width));
        stages
    }
}

/// How many rows a multiplier needs for this factor.
fn rows(factor: &[Bit]) -> usize {
    factor.iter().filter(|&&bit| bit != Bit::ZERO).count()
}

pub(super) fn shifted_left(bits: &[Bit], distance: usize) -> Bits {
    (0..bits.len())
        .map(|at| {
            at.checked_sub(distance)
                .map_or(Bit::ZERO, |from| bits[from])
        })
        .collect()
}

fn shifted_right(bits: &[Bit], distance: usize, fill: Bit) -> Bits {
    resized(&bits[distance..], bits.len(), fill)
}
