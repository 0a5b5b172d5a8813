//! The digits of a floating number: expanded exactly, then rounded once, ties to even.

use super::Conversion;
use super::render::digits;

/// A finite number is `significand * 2^exponent`.
pub(super) struct Number {
    pub is_negative: bool,
    /// What an infinity or a NaN is called.
    word: Option<&'static [u8]>,
    significand: u64,
    exponent: i32,
    /// How many bits `%a` shows after the point.
    fraction_bits: u32,
}

impl Number {
    pub(super) fn double(bits: u64) -> Self {
        let (biased, fraction) = ((bits >> 52 & 0x7FF) as i32, bits & ((1 << 52) - 1));
        Self {
            is_negative: bits >> 63 == 1,
            word: (biased == 0x7FF).then_some(if fraction == 0 { b"inf" } else { b"nan" }),
            significand: fraction | u64::from(biased > 0) << 52,
            exponent: biased.max(1) - 1075,
            fraction_bits: 52,
        }
    }

    pub(super) fn extended(significand: u64, top: u64) -> Self {
        let biased = (top & 0x7FFF) as i32;
        let word: Option<&[u8]> = match biased {
            0x7FFF if significand == 1 << 63 => Some(b"inf"),
            0x7FFF => Some(b"nan"),
            _ => (biased > 0 && significand >> 63 == 0).then_some(b"nan"),
        };
        Self {
            is_negative: top & 0x8000 != 0,
            word,
            significand,
            exponent: biased.max(1) - 16446,
            fraction_bits: 60,
        }
    }

    /// Writes the magnitude in lower case, and says where zeros may pad it.
    pub(super) fn write(&self, conversion: &Conversion, out: &mut Vec<u8>) -> Option<usize> {
        if let Some(word) = self.word {
            out.extend_from_slice(word);
            return None;
        }
        let start = out.len();
        let keeps_point = conversion.flags.alternate;
        let precision = conversion.precision.number();
        let places = precision.unwrap_or(6);
        match conversion.letter.to_ascii_lowercase() {
            b'a' => {
                self.write_hexadecimal(precision, keeps_point, out);
                return Some(start + 2);
            }
            b'f' => self.to_places(places).write_fixed(places, keeps_point, out),
            b'e' => {
                self.decimal()
                    .rounded(places as i64 + 1)
                    .write_scientific(places, keeps_point, out)
            }
            _ => self
                .decimal()
                .write_general(places.max(1), keeps_point, out),
        }
        Some(start)
    }

    /// Rounded to so many places after the point; in machine words where they suffice.
    fn to_places(&self, places: usize) -> Decimal {
        if places <= 19 && (-127..0).contains(&self.exponent) {
            let scaled = u128::from(self.significand) * u128::from(10u64.pow(places as u32));
            if let Ok(whole) = u64::try_from(shift_rounded(scaled, self.exponent.unsigned_abs())) {
                let digits = digits::<10>(whole, &mut [0; 64]).to_vec();
                let point = digits.len() as i64 - places as i64;
                return Decimal { digits, point };
            }
        }
        let exact = self.decimal();
        let kept = exact.point + places as i64;
        exact.rounded(kept)
    }

    fn decimal(&self) -> Decimal {
        const LIMB: u64 = 1_000_000_000;
        if self.significand == 0 {
            return Decimal {
                digits: Vec::new(),
                point: 1,
            };
        }
        let zeros = self.significand.trailing_zeros();
        let (odd, exponent) = (self.significand >> zeros, self.exponent + zeros as i32);
        let mut limbs = vec![odd % LIMB, odd / LIMB % LIMB, odd / LIMB / LIMB];
        // Halving is multiplying by five and moving the point.
        let (base, stride): (u64, u32) = if exponent < 0 { (5, 12) } else { (2, 29) };
        let mut left = exponent.unsigned_abs();
        while left > 0 {
            let (factor, mut carry) = (base.pow(left.min(stride)), 0);
            for limb in &mut limbs {
                let product = *limb * factor + carry;
                (*limb, carry) = (product % LIMB, product / LIMB);
            }
            limbs.extend((carry > 0).then_some(carry));
            left -= left.min(stride);
        }
        let mut all = Vec::with_capacity(limbs.len() * 9);
        for limb in limbs.iter().rev() {
            all.extend_from_slice(&digits::<10>(LIMB + limb, &mut [0; 64])[1..]);
        }
        all.drain(..all.iter().take_while(|&&digit| digit == b'0').count());
        let point = all.len() as i64 + i64::from(exponent.min(0));
        Decimal { digits: all, point }
    }

    fn write_hexadecimal(&self, precision: Option<usize>, keeps_point: bool, out: &mut Vec<u8>) {
        let all = self.fraction_bits as usize / 4;
        let needed = all.saturating_sub(self.significand.trailing_zeros() as usize / 4);
        let places = precision.unwrap_or(needed);
        let kept = places.min(all);
        let mut value = shift_rounded(self.significand.into(), 4 * (all - kept) as u32);
        let mut exponent = match self.significand {
            0 => 0,
            _ => self.exponent + self.fraction_bits as i32,
        };
        if value >> (4 * kept) > 15 {
            (value, exponent) = (value >> 4, exponent + 4);
        }
        let text = format!("0x{value:0width$x}", width = kept + 1);
        out.extend_from_slice(&text.as_bytes()[..3]);
        out.extend((places > 0 || keeps_point).then_some(b'.'));
        out.extend_from_slice(&text.as_bytes()[3..]);
        out.resize(out.len() + places - kept, b'0');
        out.extend(format!("p{exponent:+}").bytes());
    }
}

fn shift_rounded(value: u128, bits: u32) -> u128 {
    if bits == 0 {
        return value;
    }
    let (whole, rest, half) = (value >> bits, value & ((1 << bits) - 1), 1 << (bits - 1));
    whole + u128::from(rest > half || (rest == half && whole & 1 == 1))
}

/// `0.digits * 10^point`; the first digit is not zero.
struct Decimal {
    digits: Vec<u8>,
    point: i64,
}

impl Decimal {
    fn digit(&self, index: i64) -> u8 {
        let digit = usize::try_from(index)
            .ok()
            .and_then(|at| self.digits.get(at));
        digit.copied().unwrap_or(b'0')
    }

    fn rounded(mut self, kept: i64) -> Self {
        let next = self.digit(kept);
        let mut later = self.digits.iter().skip((kept + 1).max(0) as usize);
        let breaks_tie = later.any(|&digit| digit != b'0') || self.digit(kept - 1) & 1 == 1;
        self.digits.truncate(kept.max(0) as usize);
        if next > b'5' || (next == b'5' && breaks_tie) {
            while self.digits.pop_if(|digit| *digit == b'9').is_some() {}
            if let Some(last) = self.digits.last_mut() {
                *last += 1;
            } else {
                self.digits.push(b'1');
                self.point += 1;
            }
        }
        self
    }

    fn write_fixed(&self, places: usize, keeps_point: bool, out: &mut Vec<u8>) {
        out.extend((self.point.min(1) - 1..self.point).map(|index| self.digit(index)));
        out.extend((places > 0 || keeps_point).then_some(b'.'));
        let end = out.len() + places;
        let stored = self.point..(self.digits.len() as i64).min(self.point + places as i64);
        out.extend(stored.map(|index| self.digit(index)));
        out.resize(end, b'0');
    }

    fn write_scientific(mut self, places: usize, keeps_point: bool, out: &mut Vec<u8>) {
        let exponent = std::mem::replace(&mut self.point, 1) - 1;
        self.write_fixed(places, keeps_point, out);
        out.extend(format!("e{exponent:+03}").bytes());
    }

    fn write_general(self, significant: usize, keeps_zeros: bool, out: &mut Vec<u8>) {
        let mut number = self.rounded(significant as i64);
        while number.digits.pop_if(|digit| *digit == b'0').is_some() {}
        let shown = if keeps_zeros {
            significant
        } else {
            number.digits.len()
        };
        if (-3..=significant as i64).contains(&number.point) {
            let places = (shown as i64 - number.point).max(0);
            number.write_fixed(places as usize, keeps_zeros, out);
        } else {
            number.write_scientific(shown.saturating_sub(1), keeps_zeros, out);
        }
    }
}
