//! Proves from a short trace that a run never ends.
//!
//! Suppose that the trace ends with two periods that ran the same ops on the same places, and saw
//! the same *deciding* values: conditions, addresses, divisors, and all that the library looks at.
//! Taint each place whose last write differed between the two, and let the taint flow through the
//! period until it spreads no further. If it reaches no deciding value, then every later period
//! starts with the same untainted values, decides the same way, and is followed by another.
//!
//! A write of a value that only deciding values determine, such as clearing an array, may be left
//! out of the trace: that can only leave more tainted.

use rustc_hash::FxHashSet;

/// A longer trace is given up.
const MAX_EVENTS: usize = 1 << 20;
/// Taint that still spreads after so many periods is given up on.
const MAX_ROUNDS: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// The op at `place` starts, in the frame at `value`.
    Op,
    /// What follows is computed from other inputs.
    Fresh,
    /// It has a value only where that is compared.
    Read,
    Decide,
    Write,
}

/// A place is an address, or the number of a register with a length of 1.
#[derive(Clone, Copy)]
struct Event {
    kind: Kind,
    length: u8,
    place: u64,
    value: u64,
}

impl Event {
    /// Whether the two play the same part, if perhaps with other data.
    fn is_like(&self, other: &Self, compared_values_count: bool) -> bool {
        let may_differ =
            self.kind == Kind::Write || (self.kind == Kind::Read && !compared_values_count);
        (self.kind, self.length, self.place) == (other.kind, other.length, other.place)
            && (may_differ || self.value == other.value)
    }

    fn places(&self) -> impl Iterator<Item = u64> {
        self.place..self.place + u64::from(self.length)
    }
}

#[derive(Default)]
pub struct Trace {
    is_on: bool,
    events: Vec<Event>,
}

impl Trace {
    pub fn start(&mut self) {
        self.is_on = true;
    }

    #[inline]
    fn note(&mut self, kind: Kind, place: u64, length: usize, value: u64) {
        if self.is_on {
            self.events.push(Event {
                kind,
                length: length as u8,
                place,
                value,
            });
            self.is_on = self.events.len() < MAX_EVENTS;
        }
    }

    #[inline]
    fn note_bytes(&mut self, kind: Kind, pointer: u64, bytes: &[u8]) {
        for (chunk, place) in bytes.chunks(8).zip((pointer..).step_by(8)) {
            if !self.is_on {
                return;
            }
            let mut word = [0; 8];
            word[..chunk.len()].copy_from_slice(chunk);
            self.note(kind, place, chunk.len(), u64::from_le_bytes(word));
        }
    }

    pub fn op(&mut self, op: usize, frame: usize) {
        self.note(Kind::Op, op as u64, 0, frame as u64);
    }

    #[inline]
    pub fn fresh(&mut self) {
        self.note(Kind::Fresh, 0, 0, 0);
    }

    /// What is at the place flows into what the op writes.
    #[inline]
    pub fn read(&mut self, place: u64, length: usize) {
        self.note(Kind::Read, place, length, 0);
    }

    #[inline]
    pub fn read_register(&mut self, register: usize) {
        self.read(register as u64, 1);
    }

    /// A read whose value helps to find the period, as the outcome alone may hide it.
    pub fn compare_register(&mut self, register: usize, value: u64) {
        self.note(Kind::Read, register as u64, 1, value);
    }

    #[inline]
    pub fn depend_on_register(&mut self, register: usize, value: u64) {
        self.note(Kind::Decide, register as u64, 1, value);
    }

    #[inline]
    pub fn depend_on(&mut self, pointer: u64, bytes: &[u8]) {
        self.note_bytes(Kind::Decide, pointer, bytes);
    }

    /// For what is in no place, such as the position in a stream.
    #[inline]
    pub fn depend_on_state(&mut self, state: u64) {
        self.note(Kind::Decide, 0, 0, state);
    }

    #[inline]
    pub fn write_register(&mut self, register: usize, value: u64) {
        self.note(Kind::Write, register as u64, 1, value);
    }

    #[inline]
    pub fn write_bytes(&mut self, pointer: u64, bytes: &[u8]) {
        self.note_bytes(Kind::Write, pointer, bytes);
    }

    /// Ends the trace before the given op. If the run is endless, gives the ops of one period,
    /// each with its frame.
    pub fn finish(&mut self, op: usize, frame: usize) -> Option<Vec<(usize, usize)>> {
        self.op(op, frame);
        let Self { is_on, events } = std::mem::take(self);
        let proof = |compared_values_count| {
            let period = period(&events, compared_values_count)?;
            let (earlier, later) = events[events.len() - 2 * period..].split_at(period);
            repeats_forever(earlier, later).then_some(later)
        };
        let period = is_on.then(|| proof(false).or_else(|| proof(true)))??;
        let ops = period.iter().filter(|event| event.kind == Kind::Op);
        Some(
            ops.map(|op| (op.place as usize, op.value as usize))
                .collect(),
        )
    }
}

/// The period of the longest suffix that holds at least two. It is found by running the failure
/// function of Knuth, Morris and Pratt from the end.
fn period(events: &[Event], compared_values_count: bool) -> Option<usize> {
    let from_end = |index: usize| &events[events.len() - 1 - index];
    let mut borders = vec![0u32; events.len()];
    let (mut border, mut found) = (0, None);
    for index in 1..events.len() {
        while border > 0 && !from_end(index).is_like(from_end(border), compared_values_count) {
            border = borders[border - 1] as usize;
        }
        border += usize::from(from_end(index).is_like(from_end(border), compared_values_count));
        borders[index] = border as u32;
        if 2 * border > index {
            found = Some(index + 1 - border);
        }
    }
    found
}

fn repeats_forever(earlier: &[Event], later: &[Event]) -> bool {
    let mut tainted = FxHashSet::default();
    for (old, new) in earlier.iter().zip(later) {
        if new.kind == Kind::Write {
            mark(&mut tainted, new, old.value != new.value);
        }
    }
    for _ in 0..MAX_ROUNDS {
        let Some(after) = spread(tainted.clone(), later) else {
            return false;
        };
        if after.is_subset(&tainted) {
            return true;
        }
        tainted.extend(after);
    }
    false
}

/// What is tainted after one more period; `None` if something tainted decides.
fn spread(mut tainted: FxHashSet<u64>, period: &[Event]) -> Option<FxHashSet<u64>> {
    let mut flows = false;
    for event in period {
        let is_tainted = || event.places().any(|place| tainted.contains(&place));
        match event.kind {
            Kind::Op | Kind::Fresh => flows = false,
            Kind::Read => flows |= is_tainted(),
            Kind::Decide if is_tainted() => return None,
            Kind::Decide => {}
            Kind::Write => mark(&mut tainted, event, flows),
        }
    }
    Some(tainted)
}

fn mark(tainted: &mut FxHashSet<u64>, write: &Event, is_tainted: bool) {
    for place in write.places() {
        if is_tainted {
            tainted.insert(place);
        } else {
            tainted.remove(&place);
        }
    }
}
