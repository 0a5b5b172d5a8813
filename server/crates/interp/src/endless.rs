//! Proves from a short trace that a run never ends, or not within its limit on steps.
//!
//! Suppose that the trace ends with two periods that ran the same ops on the same places, and saw
//! the same *deciding* values: addresses, divisors, and all that the library looks at. [`flow`]
//! works out how the rest changes from one period to the next. If no change reaches a deciding value
//! or a condition, every later period goes the same way. If only counters reach the conditions, and
//! none of them gets to its bound in the steps that are left, the run is as good as endless.
//!
//! A write of a value that only deciding values determine, such as clearing an array, may be left
//! out of the trace: that can only leave more changing.

mod flow;
mod stretch;

use faultline_ir::Scalar;
use faultline_ir::ops::BinaryOp;

pub(crate) use flow::Counter;
pub(crate) use stretch::Stretch;

/// A longer trace is given up.
const MAX_EVENTS: usize = 1 << 21;
/// In periods. A trace may have ended in the middle of one.
const SLACK: u64 = 2;
const MAX_COUNTERS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// The op at `place` starts, in the frame at `value`.
    Op,
    /// What follows is computed from other inputs.
    Fresh,
    /// The op adds up what it reads, or compares it, as integers of so many bits.
    Linear {
        bits: u8,
    },
    /// The op computes with signed integers of `value` bits, which must not overflow.
    Signed,
    Read,
    /// What has been read so far is subtracted.
    Negate,
    /// The operands of a product, which moves by a fixed stride if only one of them does.
    Multiplicand,
    Multiplier,
    /// The operands of a comparison.
    Left,
    Right,
    /// The comparison decides where the run goes on.
    Branch,
    /// A loop repeats with `value` steps left, not counting the library's work.
    Clock,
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
    fn is_like(&self, other: &Self, operands_count: bool) -> bool {
        let may_differ = match self.kind {
            Kind::Write | Kind::Clock | Kind::Multiplicand | Kind::Multiplier => true,
            Kind::Left | Kind::Right => !operands_count,
            _ => false,
        };
        (self.kind, self.length, self.place) == (other.kind, other.length, other.place)
            && (may_differ || self.value == other.value)
    }

    fn places(&self) -> impl Iterator<Item = u64> {
        self.place..self.place + u64::from(self.length)
    }
}

/// Keeps the trace between `start` and `finish`. It is lossy, and serves these proofs alone.
#[derive(Clone, Default)]
pub(crate) struct LoopProver {
    is_on: bool,
    events: Vec<Event>,
    /// The steps that the library took, which may be fewer next time.
    library_steps: u64,
}

impl LoopProver {
    pub(crate) fn start(&mut self) {
        self.is_on = true;
        self.library_steps = 0;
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

    pub(crate) fn op(&mut self, op: usize, frame: usize) {
        self.note(Kind::Op, op as u64, 0, frame as u64);
    }

    #[inline]
    pub(crate) fn fresh(&mut self) {
        self.note(Kind::Fresh, 0, 0, 0);
    }

    /// What is at the place flows into what the op writes.
    #[inline]
    pub(crate) fn read(&mut self, place: u64, length: usize) {
        self.note(Kind::Read, place, length, 0);
    }

    #[inline]
    pub(crate) fn read_register(&mut self, register: usize) {
        self.read(register as u64, 1);
    }

    /// The op's result is the sum of what it reads, in so many low bits.
    pub(crate) fn linear(&mut self, bits: u32) {
        self.note(Kind::Linear { bits: bits as u8 }, 0, 0, 0);
    }

    /// Each operand is a register and its value.
    pub(crate) fn binary(
        &mut self,
        op: BinaryOp,
        ty: Scalar,
        left: (usize, u64),
        right: (usize, u64),
    ) {
        let is_linear =
            matches!(op, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul) && !ty.is_float();
        if is_linear {
            self.linear(ty.bits());
            if ty.is_signed() {
                self.note(Kind::Signed, 0, 0, ty.bits().into());
            }
        }
        if is_linear && op == BinaryOp::Mul {
            for (kind, (register, bits)) in [(Kind::Multiplicand, left), (Kind::Multiplier, right)]
            {
                self.note(kind, register as u64, 1, ty.extend(bits) as u64);
            }
            return;
        }
        self.read_register(right.0);
        if op == BinaryOp::Sub {
            self.note(Kind::Negate, 0, 0, 0);
        }
        self.read_register(left.0);
    }

    /// Each operand is a register and its value; zero may be in no register.
    pub(crate) fn compare(&mut self, ty: Scalar, left: (usize, u64), right: Option<(usize, u64)>) {
        if !ty.is_float() {
            self.linear(ty.bits());
        }
        self.note(Kind::Left, left.0 as u64, 1, left.1);
        match right {
            Some((register, value)) => self.note(Kind::Right, register as u64, 1, value),
            None => self.note(Kind::Right, u64::MAX, 0, 0),
        }
    }

    pub(crate) fn branch(&mut self) {
        self.note(Kind::Branch, 0, 0, 0);
    }

    pub(crate) fn clock(&mut self, fuel: i64) {
        let value = self.library_steps.wrapping_add_signed(fuel);
        self.note(Kind::Clock, 0, 0, value);
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) {
        self.library_steps = self.library_steps.wrapping_add(steps as u64);
    }

    #[inline]
    pub(crate) fn depend_on_register(&mut self, register: usize, value: u64) {
        self.note(Kind::Decide, register as u64, 1, value);
    }

    #[inline]
    pub(crate) fn depend_on(&mut self, pointer: u64, bytes: &[u8]) {
        self.note_bytes(Kind::Decide, pointer, bytes);
    }

    /// For what is in no place, such as the position in a stream.
    #[inline]
    pub(crate) fn depend_on_state(&mut self, state: u64) {
        self.note(Kind::Decide, 0, 0, state);
    }

    #[inline]
    pub(crate) fn write_register(&mut self, register: usize, value: u64) {
        self.note(Kind::Write, register as u64, 1, value);
    }

    #[inline]
    pub(crate) fn write_bytes(&mut self, pointer: u64, bytes: &[u8]) {
        self.note_bytes(Kind::Write, pointer, bytes);
    }

    /// Ends the trace before the given op.
    pub(crate) fn finish(&mut self, op: usize, frame: usize) -> Trace {
        self.op(op, frame);
        let Self { is_on, events, .. } = std::mem::take(self);
        let lengths = [false, true].map(|operands_count| period(&events, operands_count));
        let mut periods = Vec::from_iter(lengths.into_iter().flatten().filter(|_| is_on));
        periods.dedup();
        Trace { events, periods }
    }
}

pub(crate) struct Trace {
    events: Vec<Event>,
    /// The lengths with which its end may be repeating itself.
    periods: Vec<usize>,
}

impl Trace {
    /// The last two periods of each length.
    fn endings(&self) -> impl Iterator<Item = (&[Event], &[Event])> {
        let last_two =
            |&length: &usize| self.events[self.events.len() - 2 * length..].split_at(length);
        self.periods.iter().map(last_two)
    }

    /// Says so if the run cannot end in `steps_left`.
    pub(crate) fn cycle(&self, steps_left: u64) -> Option<Cycle> {
        self.endings().find_map(|(earlier, later)| {
            let repeats = |periods| flow::repeats(earlier, later, periods);
            let lasts = if repeats(None) {
                Lasts::Forever
            } else {
                let periods = steps_left.checked_div(steps_between(earlier, later)?)?;
                let to_the_limit = periods.saturating_add(2);
                repeats(Some(to_the_limit)).then_some(())?;
                let overflows = periods_to_overflows(earlier, later);
                let mut due = overflows.iter().rev().take_while(|&&it| it >= to_the_limit);
                // An earlier overflow, such as that of a sum, need not be what ends the loop.
                let is_the_end = |periods| {
                    Some(&periods) == overflows.last() || !repeats(Some(periods + 2 * SLACK))
                };
                match due
                    .find(|&&it| repeats(Some(it)))
                    .is_some_and(|&it| is_the_end(it))
                {
                    true => Lasts::UntilOverflow,
                    false => Lasts::PastTheLimit,
                }
            };
            let ops = ops_of(later);
            Some(Cycle { lasts, ops })
        })
    }
}

/// Each with its frame.
fn ops_of(period: &[Event]) -> Vec<(usize, usize)> {
    let ops = period.iter().filter(|event| event.kind == Kind::Op);
    ops.map(|op| (op.place as usize, op.value as usize))
        .collect()
}

/// What a run does from here on.
pub(crate) struct Cycle {
    pub lasts: Lasts,
    /// The ops of one period, each with its frame.
    pub ops: Vec<(usize, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lasts {
    Forever,
    /// Past the limit, and on until a signed counter overflows: it runs the wrong way.
    UntilOverflow,
    PastTheLimit,
}

/// How many periods each of the slowest signed counters can still go on, in order.
fn periods_to_overflows(earlier: &[Event], later: &[Event]) -> Vec<u64> {
    let (mut bits, mut all) = (None, Vec::new());
    for (old, new) in earlier.iter().zip(later) {
        match (new.kind, bits) {
            (Kind::Op | Kind::Fresh, _) => bits = None,
            (Kind::Signed, _) => bits = Some(new.value),
            (Kind::Write, Some(bits)) if new.value != old.value => {
                let signed = |value: u64| i128::from((value << (64 - bits)) as i64 >> (64 - bits));
                let (value, stride) = (signed(new.value), signed(new.value) - signed(old.value));
                let room = (1 << (bits - 1)) - 1 - value * stride.signum();
                all.push(((room / stride.abs()) as u64).saturating_sub(SLACK));
            }
            _ => {}
        }
    }
    all.sort_unstable();
    all.dedup();
    all.split_off(all.len().saturating_sub(MAX_COUNTERS))
}

/// The least steps that a period takes.
fn steps_between(earlier: &[Event], later: &[Event]) -> Option<u64> {
    let at = later.iter().position(|event| event.kind == Kind::Clock)?;
    u64::try_from(earlier[at].value.wrapping_sub(later[at].value) as i64).ok()
}

/// The period of the longest suffix that holds at least two. It is found by running the failure
/// function of Knuth, Morris and Pratt from the end.
fn period(events: &[Event], operands_count: bool) -> Option<usize> {
    let from_end = |index: usize| &events[events.len() - 1 - index];
    let mut borders = vec![0u32; events.len()];
    let (mut border, mut found) = (0, None);
    for index in 1..events.len() {
        while border > 0 && !from_end(index).is_like(from_end(border), operands_count) {
            border = borders[border - 1] as usize;
        }
        border += usize::from(from_end(index).is_like(from_end(border), operands_count));
        borders[index] = border as u32;
        if 2 * border > index {
            found = Some(index + 1 - border);
        }
    }
    found
}
