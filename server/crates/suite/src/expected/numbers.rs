//! The numbers in an expected text, and when a printed number is close enough to one.

use std::ops::Range;

use super::is_space;

/// No longer run of digits is read as a number. `%f` of the largest `double` fits.
pub(super) const LONGEST_NUMBER: usize = 400;

/// How far a number may be off, absolutely or relative to the expected one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tolerance {
    /// The bits of two `f64`. A number is accepted if it is within either limit.
    absolute: u64,
    relative: u64,
    /// Kattis's rules: only a whole token is a number, `5.` is one, and the limits are sharp.
    is_strict: bool,
}

impl Tolerance {
    pub fn new(value: f64) -> Self {
        Self {
            is_strict: false,
            ..Self::of_kattis(value, value)
        }
    }

    pub(crate) fn of_kattis(absolute: f64, relative: f64) -> Self {
        Self {
            absolute: absolute.to_bits(),
            relative: relative.to_bits(),
            is_strict: true,
        }
    }

    /// The wider of the absolute and the relative limit.
    pub fn value(self) -> f64 {
        f64::from_bits(self.absolute).max(f64::from_bits(self.relative))
    }

    fn allows(self, expected: f64, actual: f64) -> bool {
        // In binary, 0.34 - 0.33 is a little more than 0.01.
        let rounding = if self.is_strict { 1.0 } else { 1.0 + 1e-9 };
        let relative = f64::from_bits(self.relative) * expected.abs();
        let limit = f64::from_bits(self.absolute).max(relative) * rounding;
        expected == actual || expected.is_finite() && (expected - actual).abs() <= limit
    }

    fn read(self, bytes: &[u8]) -> Option<(usize, f64)> {
        read(bytes, self.is_strict)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Number {
    pub place: Range<usize>,
    pub value: f64,
}

/// The length and value of the decimal number that `bytes` start with.
fn read(bytes: &[u8], may_end_in_point: bool) -> Option<(usize, f64)> {
    let bytes = &bytes[..bytes.len().min(LONGEST_NUMBER + 3)];
    let after_sign = |at: usize| at + usize::from(matches!(bytes.get(at), Some(b'+' | b'-')));
    let after_digits = |at: usize| {
        let count = bytes[at..]
            .iter()
            .take_while(|b| b.is_ascii_digit())
            .count();
        (count > 0).then_some(at + count)
    };
    let mut end = after_digits(after_sign(0)).unwrap_or(after_sign(0));
    if bytes.get(end) == Some(&b'.') {
        end = after_digits(end + 1).unwrap_or(end + usize::from(may_end_in_point));
    }
    if matches!(bytes.get(end), Some(b'e' | b'E')) {
        end = after_digits(after_sign(end + 1)).unwrap_or(end);
    }
    let number = Some(&bytes[..end]).filter(|_| end <= LONGEST_NUMBER)?;
    Some((end, std::str::from_utf8(number).ok()?.parse().ok()?))
}

/// The numbers that stand on their own: not the `2` of `x2`, nor the parts of `1.2.3`.
pub(super) fn find(text: &[u8]) -> Vec<Number> {
    let mut numbers = Vec::new();
    let mut at = 0;
    while at < text.len() {
        let joined = at > 0 && (text[at - 1].is_ascii_alphanumeric() || text[at - 1] == b'.');
        let found = (!joined).then(|| read(&text[at..], false)).flatten();
        let Some((length, value)) = found else {
            at += 1;
            continue;
        };
        let place = at..at + length;
        at = place.end;
        if !matches!(text[at..], [b'e' | b'E', ..] | [b'.', b'0'..=b'9', ..]) {
            numbers.push(Number { place, value });
        }
    }
    numbers
}

/// The tokens between white space that are numbers as a whole.
fn find_tokens(text: &[u8]) -> Vec<Number> {
    let mut start = 0;
    let numbers = text.split(|&byte| is_space(byte)).filter_map(|token| {
        let place = start..start + token.len();
        start = place.end + 1;
        let (length, value) = read(token, true)?;
        (length == token.len()).then_some(Number { place, value })
    });
    numbers.collect()
}

/// Cuts off an end that more output could turn into another number.
pub(super) fn without_unfinished_number(output: &[u8]) -> &[u8] {
    let settles = |byte: &u8| !matches!(byte, b'0'..=b'9' | b'.' | b'+' | b'-' | b'e' | b'E');
    &output[..output.iter().rposition(settles).map_or(0, |at| at + 1)]
}

/// Whether more output may follow some bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Piece {
    Partial,
    Last,
}

/// The numbers of a text that is compared with a tolerance.
pub(super) struct Numbers {
    numbers: Vec<Number>,
    tolerance: Tolerance,
}

impl Numbers {
    pub(super) fn new(text: &[u8], tolerance: Tolerance) -> Self {
        let numbers = match tolerance.is_strict {
            true => find_tokens(text),
            false => find(text),
        };
        Self { numbers, tolerance }
    }

    /// The first number that does not end before `offset`, if it has started there.
    pub(super) fn touching(&self, offset: usize) -> Option<&Number> {
        let index = self.numbers.partition_point(|n| n.place.end < offset);
        self.numbers.get(index).filter(|n| n.place.start <= offset)
    }

    /// Passes a number that is spelt in another way: the offset in `text` after it, and how many
    /// bytes of `output` that took. `None` leaves it to the comparison of bytes.
    pub(super) fn pass(
        &self,
        text: &[u8],
        offset: usize,
        output: &[u8],
        piece: Piece,
    ) -> Option<(usize, usize)> {
        let number = self.touching(offset)?;
        if offset > number.place.start {
            let goes_on = output.first() == text.get(offset);
            return Some((self.cut_short(text, offset).filter(|_| !goes_on)?, 0));
        }
        if piece == Piece::Partial && text[number.place.clone()].starts_with(output) {
            return None;
        }
        let (length, value) = self.tolerance.read(output)?;
        (self.tolerance.allows(number.value, value)).then_some((number.place.end, length))
    }

    /// The end of the number around `offset`, if its digits up to there are close enough already.
    pub(super) fn cut_short(&self, text: &[u8], offset: usize) -> Option<usize> {
        let number = self.touching(offset).filter(|n| offset < n.place.end)?;
        let printed = &text[number.place.start..offset];
        let (length, value) = self.tolerance.read(printed)?;
        // What looked like the decimal point may be the full stop after the number.
        let surplus = &printed[length..];
        (text[number.place.end..].starts_with(surplus)
            && self.tolerance.allows(number.value, value))
        .then_some(number.place.end + surplus.len())
    }
}
