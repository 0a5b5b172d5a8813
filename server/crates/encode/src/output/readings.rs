//! `printf` backwards: the values that a conversion could print at a place in the expected output.

use std::rc::Rc;

use faultline_ir::format::{self, Class, Conversion, Value};
use faultline_suite::{Cursor, Expected};
use rustc_hash::FxHashMap;

/// No number that is read is longer than this.
const MAX_DIGITS: usize = 48;
/// Padding that is this much longer than the expected text matches just where any longer one does.
/// It is more than the digits of any `double`.
const SPARE_PADDING: usize = 1100;
const SIGN: u64 = 1 << 63;

/// Printing any value whose bits lie in `low..=high` leads to `next`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    pub low: u64,
    pub high: u64,
    pub next: Cursor,
    /// What one of those values prints.
    pub text: Vec<u8>,
}

pub struct Readings<'a> {
    expected: &'a Expected,
    known: FxHashMap<Conversion, FxHashMap<Cursor, Rc<[Reading]>>>,
}

impl<'a> Readings<'a> {
    pub fn new(expected: &'a Expected) -> Self {
        Self {
            expected,
            known: FxHashMap::default(),
        }
    }

    /// For any conversion but `%s`. The bits are those of the type that the conversion prints.
    pub fn at(&mut self, conversion: &Conversion, cursor: Cursor) -> Rc<[Reading]> {
        if let Some(known) = self
            .known
            .get(conversion)
            .and_then(|known| known.get(&cursor))
        {
            return known.clone();
        }
        let readings: Rc<[Reading]> = Reader {
            expected: self.expected,
            conversion: &conversion.capped(self.expected.text().len() + SPARE_PADDING),
            cursor,
        }
        .all()
        .into();
        self.known
            .entry(conversion.clone())
            .or_default()
            .insert(cursor, readings.clone());
        readings
    }
}

/// Where a text that has nothing to do with the expected one leads, if the comparison lets it pass.
pub(super) fn past_any_text(expected: &Expected, cursor: Cursor) -> Option<Cursor> {
    expected.advance(cursor, b"\x01\x02")
}

struct Reader<'a> {
    expected: &'a Expected,
    conversion: &'a Conversion,
    cursor: Cursor,
}

impl Reader<'_> {
    fn all(&self) -> Vec<Reading> {
        let mut readings = match self.conversion.class() {
            Class::Char => self.characters(),
            Class::Signed(ty) | Class::Unsigned(ty) => {
                self.exactly(self.integers().map(|bits| ty.wrap(bits)))
            }
            Class::Float | Class::Extended => self.floats(),
            _ => Vec::new(),
        };
        if let Some(next) = past_any_text(self.expected, self.cursor)
            && let Some(any) = self.print(0)
        {
            readings.push(Reading {
                low: 0,
                high: u64::MAX,
                next,
                ..any
            });
        }
        readings
    }

    fn print(&self, bits: u64) -> Option<Reading> {
        let mut text = Vec::new();
        let value = if self.conversion.class() == Class::Extended {
            extended(bits)
        } else {
            Value::Bits(bits)
        };
        format::render(self.conversion, value, &mut text);
        let next = self.expected.advance(self.cursor, &text)?;
        Some(Reading {
            low: bits,
            high: bits,
            next,
            text,
        })
    }

    fn exactly(&self, values: impl Iterator<Item = u64>) -> Vec<Reading> {
        let mut values: Vec<u64> = values.collect();
        values.sort_unstable();
        values.dedup();
        values
            .into_iter()
            .filter_map(|bits| self.print(bits))
            .collect()
    }

    fn characters(&self) -> Vec<Reading> {
        let upcoming = self.expected.upcoming(self.cursor);
        let next = [upcoming.first(), upcoming.trim_ascii_start().first()];
        let either_case = next
            .into_iter()
            .flatten()
            .flat_map(|&c| [c, c.to_ascii_lowercase(), c.to_ascii_uppercase()]);
        self.exactly(either_case.chain(*b" \n\t\r").map(u64::from))
    }

    /// Each beginning of the word that comes next.
    fn prefixes(&self) -> impl Iterator<Item = &str> {
        let upcoming = self.expected.upcoming(self.cursor).trim_ascii_start();
        let in_number = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        let length = upcoming
            .iter()
            .take(MAX_DIGITS)
            .take_while(in_number)
            .count();
        (1..=length).filter_map(|length| std::str::from_utf8(&upcoming[..length]).ok())
    }

    fn integers(&self) -> impl Iterator<Item = u64> {
        let radix = match self.conversion.letter {
            b'x' | b'X' => 16,
            b'o' => 8,
            b'b' | b'B' => 2,
            _ => 10,
        };
        self.prefixes().filter_map(move |text| {
            let digits = text
                .strip_prefix("0x")
                .or(text.strip_prefix("0X"))
                .unwrap_or(text);
            i128::from_str_radix(digits, radix)
                .ok()
                .map(|number| number as u64)
        })
    }

    fn floats(&self) -> Vec<Reading> {
        let numbers = self.prefixes().filter_map(|text| text.parse::<f64>().ok());
        let mut readings = self.exactly(numbers.map(f64::to_bits));
        readings.dedup_by_key(|reading| reading.next);
        for reading in &mut readings {
            let (sign, magnitude) = (reading.low & SIGN, reading.low & !SIGN);
            let reads_the_same = |magnitude| {
                self.print(sign | magnitude)
                    .is_some_and(|other| other.next == reading.next)
            };
            let largest = if f64::from_bits(magnitude).is_nan() {
                !SIGN
            } else {
                f64::INFINITY.to_bits()
            };
            let bounds = (
                furthest(magnitude, 0, reads_the_same),
                furthest(magnitude, largest, reads_the_same),
            );
            (reading.low, reading.high) = (sign | bounds.0, sign | bounds.1);
        }
        readings
    }
}

/// The last value on the way from `good` to `limit` up to which `holds` is true.
fn furthest(mut good: u64, limit: u64, holds: impl Fn(u64) -> bool) -> u64 {
    // One binade away first: it spares rendering the hundreds of digits of a huge number.
    let near = if limit < good {
        good.saturating_sub(1 << 52)
    } else {
        limit.min(good + (1 << 52))
    };
    let mut bad = if holds(near) { limit } else { near };
    if bad == limit && holds(limit) {
        return limit;
    }
    while good.abs_diff(bad) > 1 {
        let middle = good.midpoint(bad);
        *(if holds(middle) { &mut good } else { &mut bad }) = middle;
    }
    good
}

/// A double as a `long double`; subnormals count as zero.
fn extended(bits: u64) -> Value<'static> {
    let (sign, fraction) = (bits >> 63 << 15, 1 << 63 | bits << 11);
    match bits >> 52 & 0x7FF {
        0 => Value::Extended(0, sign),
        0x7FF => Value::Extended(fraction, sign | 0x7FFF),
        exponent => Value::Extended(fraction, sign | (exponent + 16383 - 1023)),
    }
}
