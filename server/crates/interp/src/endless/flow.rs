//! Follows through one period of a trace how each value changes from period to period.
//!
//! A place stays the same, moves by a fixed stride, or is wild. The first guess comes from the last
//! two periods. What one more period does not bear out becomes wild, until the guess maps to itself
//! and so holds by induction. Strides are exact, because a value that would change its sign bit
//! within the periods asked about is wild too.

use rustc_hash::FxHashMap;

use super::{Event, Kind};

/// A guess that still changes after so many rounds is given up on.
const MAX_ROUNDS: usize = 24;

/// What a value gains in each period; `None` if it is wild.
type Stride = Option<i64>;

/// How a byte or a register changes, as a part of the value that was last written there.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Change {
    Strides { by: i64, place: u64, length: u8 },
    Wild,
}

/// Holds only the places that change.
#[derive(Clone, Default)]
struct Changes(FxHashMap<u64, Change>);

impl Changes {
    fn stride(&self, read: &Event) -> Stride {
        let first = self.0.get(&read.place);
        if read.places().any(|place| self.0.get(&place) != first) {
            return None;
        }
        match first {
            None => Some(0),
            Some(&Change::Strides { by, place, length }) => {
                ((place, length) == (read.place, read.length)).then_some(by)
            }
            Some(Change::Wild) => None,
        }
    }

    fn set(&mut self, write: &Event, stride: Stride) {
        let &Event { place, length, .. } = write;
        for part in write.places() {
            match stride {
                Some(0) => self.0.remove(&part),
                Some(by) => self.0.insert(part, Change::Strides { by, place, length }),
                None => self.0.insert(part, Change::Wild),
            };
        }
    }

    /// Makes wild all that came out otherwise, and says whether there was any.
    fn widen(&mut self, after: &Self) -> bool {
        let differs = |place: &u64| {
            let guess = self.0.get(place);
            guess != Some(&Change::Wild) && guess != after.0.get(place)
        };
        let places = self.0.keys().chain(after.0.keys()).copied();
        let wrong: Vec<u64> = places.filter(differs).collect();
        self.0
            .extend(wrong.iter().map(|&place| (place, Change::Wild)));
        !wrong.is_empty()
    }
}

/// Whether so many more periods go the way of the `later` one; with `None`, all of them.
pub(super) fn repeats(earlier: &[Event], later: &[Event], periods: Option<u64>) -> bool {
    settled(earlier, later, periods).is_some()
}

/// A register, or a number in memory, that gains the same in each period.
#[derive(Clone, Copy)]
pub(crate) struct Counter {
    pub place: u64,
    pub length: u8,
    pub stride: i64,
}

/// All that changes, if so many more periods go the way of the `later` one and change only counters.
pub(super) fn counters(earlier: &[Event], later: &[Event], periods: u64) -> Option<Vec<Counter>> {
    let Changes(changes) = settled(earlier, later, Some(periods))?;
    let mut counters = Vec::new();
    for (&part, change) in &changes {
        let &Change::Strides { by, place, length } = change else {
            return None;
        };
        if (place..place + u64::from(length)).any(|it| changes.get(&it) != Some(change)) {
            return None;
        }
        counters.extend((part == place).then_some(Counter {
            place,
            length,
            stride: by,
        }));
    }
    Some(counters)
}

fn settled(earlier: &[Event], later: &[Event], periods: Option<u64>) -> Option<Changes> {
    let mut guess = Changes::default();
    for (old, new) in earlier.iter().zip(later) {
        if new.kind == Kind::Write {
            guess.set(new, Some(new.value.wrapping_sub(old.value) as i64));
        }
    }
    for _ in 0..MAX_ROUNDS {
        let after = after_period(guess.clone(), later, periods)?;
        if !guess.widen(&after) {
            return Some(guess);
        }
    }
    None
}

/// `None` if a decision may come out otherwise.
fn after_period(mut changes: Changes, period: &[Event], periods: Option<u64>) -> Option<Changes> {
    // Of the op in hand: the stride of its result, and the width if it is linear.
    let (mut flow, mut linear): (Stride, Option<u8>) = (Some(0), None);
    for (index, event) in period.iter().enumerate() {
        match event.kind {
            Kind::Op | Kind::Fresh => (flow, linear) = (Some(0), None),
            Kind::Linear { bits } => linear = Some(bits),
            Kind::Read => {
                let term = changes.stride(event);
                let term = term.filter(|&by| by == 0 || linear.is_some());
                flow = flow.zip(term).and_then(|(sum, by)| sum.checked_add(by));
            }
            Kind::Negate => flow = flow.and_then(i64::checked_neg),
            Kind::Left | Kind::Multiplicand | Kind::Clock | Kind::Signed => {}
            Kind::Multiplier => {
                let left = &period[index.checked_sub(1)?];
                flow = match (changes.stride(left), changes.stride(event)) {
                    (Some(by), Some(0)) => by.checked_mul(event.value as i64),
                    (Some(0), Some(by)) => by.checked_mul(left.value as i64),
                    _ => None,
                };
            }
            Kind::Right => {
                // An op never ends a period between its two operands.
                let left = &period[index.checked_sub(1)?];
                let last =
                    |operand: &Event| last_value(operand, changes.stride(operand), linear, periods);
                let order = last(left).zip(last(event)).map(|(a, b)| a.cmp(&b));
                flow = (order == Some(left.value.cmp(&event.value))).then_some(0);
            }
            Kind::Branch if flow != Some(0) => return None,
            Kind::Decide if changes.stride(event) != Some(0) => return None,
            Kind::Branch | Kind::Decide => {}
            Kind::Write => {
                let is_exact = last_value(event, flow, linear, periods).is_some();
                changes.set(event, flow.filter(|_| is_exact));
            }
        }
    }
    Some(changes)
}

/// The value in the last of the periods, if it gets there without a change in its sign bit.
fn last_value(
    event: &Event,
    stride: Stride,
    bits: Option<u8>,
    periods: Option<u64>,
) -> Option<u64> {
    if stride? == 0 {
        return Some(event.value);
    }
    let distance = stride?.checked_mul(periods?.try_into().ok()?)?;
    let (last, sign) = (event.value.checked_add_signed(distance)?, bits? - 1);
    (last >> sign == event.value >> sign).then_some(last)
}
