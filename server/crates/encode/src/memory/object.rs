//! One object's bytes, in three layers: what it started with, cells at known offsets, and a log.
//!
//! A store at an open offset would touch every element of an array. It goes to the log instead,
//! as do all stores after it, and each load asks the log whether it hit.

use std::borrow::Cow;

use faultline_logic::{Bool, IntCmp, IntOp, Terms, Word};

use super::cells::{Cell, Cells};

/// An object with at most this many places for a store needs no log.
const MAX_UNLOGGED_PLACES: u32 = 8;

#[derive(Clone, Copy)]
pub(crate) struct Size {
    /// 32 bits wide.
    pub bytes: Word,
    pub at_most: u32,
}

impl Size {
    pub(crate) fn known(bytes: u32) -> Self {
        Self {
            bytes: Word::constant(32, bytes.into()),
            at_most: bytes,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Logged {
    when: Bool,
    offset: Word,
    value: Word,
}

/// Offsets are 32 bits wide. The caller has checked that they are in bounds and, if open, aligned.
#[derive(Clone)]
pub(super) struct Object<'a> {
    pub size: Size,
    pub live: Bool,
    pub read_only: bool,
    /// The first bytes; `fill` follows.
    pub initial: Cow<'a, [u8]>,
    fill: Word,
    cells: Cells,
    log: Vec<Logged>,
}

impl Object<'_> {
    pub(super) fn new(size: Size, fill: u8) -> Self {
        Self {
            size,
            live: Bool::TRUE,
            read_only: false,
            initial: Cow::Borrowed(&[]),
            fill: Word::constant(8, fill.into()),
            cells: Cells::default(),
            log: Vec::new(),
        }
    }

    pub(super) fn only_if(&self, terms: &mut Terms, condition: Bool) -> Self {
        Self {
            live: terms.and(self.live, condition),
            ..self.clone()
        }
    }

    /// Sets every byte, if that can be done without visiting each.
    pub(super) fn refill(&mut self, byte: Word) -> bool {
        if self.initial.is_empty() {
            (self.fill, self.cells, self.log) = (byte, Cells::default(), Vec::new());
        }
        self.initial.is_empty()
    }

    /// About how much work an access at `offset` is.
    pub(super) fn access_cost(&self, offset: Word) -> usize {
        let scanned = if offset.known().is_some() {
            0
        } else {
            self.initial.len() + self.cells.iter().count()
        };
        2 + self.log.len() + scanned
    }

    pub(super) fn load(&self, terms: &mut Terms, offset: Word, bytes: u32) -> Word {
        let misaligned = offset
            .known()
            .is_some_and(|offset| !(offset as u32).is_multiple_of(bytes));
        if misaligned || self.log.iter().any(|entry| entry.value.width() < bytes * 8) {
            return from_halves(terms, bytes, |terms, at, half| {
                let offset = within(terms, offset, at);
                self.load(terms, offset, half)
            });
        }
        let newest_certain = self.log.iter().rposition(|entry| {
            entry.when == Bool::TRUE && entry.offset == offset && entry.value.width() == bytes * 8
        });
        let (mut value, later) = match (newest_certain, offset.known()) {
            (Some(index), _) => (self.log[index].value, &self.log[index + 1..]),
            (None, Some(offset)) => (self.read(terms, offset as u32, bytes), &self.log[..]),
            (None, None) => (self.read_anywhere(terms, offset, bytes), &self.log[..]),
        };
        for entry in later {
            let same_place = self.same_place(terms, entry.offset, offset, entry.value.width() / 8);
            let hit = terms.and(entry.when, same_place);
            if hit != Bool::FALSE {
                let part = part_at(terms, entry.value, offset, bytes);
                value = terms.choose(hit, part, value);
            }
        }
        value
    }

    /// Stores `value` where `when` holds.
    pub(super) fn store(&mut self, terms: &mut Terms, when: Bool, offset: Word, value: Word) {
        let bytes = value.width() / 8;
        match offset.known().map(|offset| offset as u32) {
            Some(at) if !at.is_multiple_of(bytes) => {
                for byte in 0..bytes {
                    let part = terms.extract(value, byte * 8, 8);
                    self.store(terms, when, Word::constant(32, (at + byte).into()), part);
                }
            }
            Some(at) if self.log.is_empty() => self.write(terms, when, at, value),
            None if self.log.is_empty() && self.size.at_most / bytes <= MAX_UNLOGGED_PLACES => {
                for at in (0..self.size.at_most / bytes).map(|place| place * bytes) {
                    let here = self.same_place(terms, offset, Word::constant(32, at.into()), bytes);
                    let when = terms.and(when, here);
                    self.write(terms, when, at, value);
                }
            }
            _ => self.log.push(Logged {
                when,
                offset,
                value,
            }),
        }
    }

    fn write(&mut self, terms: &mut Terms, when: Bool, offset: u32, mut value: Word) {
        if when != Bool::TRUE {
            let old = self.read(terms, offset, value.width() / 8);
            value = terms.choose(when, value, old);
        }
        self.cells.write(terms, Cell { offset, value });
    }

    /// What lies under the log at an aligned offset.
    fn read(&self, terms: &mut Terms, offset: u32, bytes: u32) -> Word {
        match *self.cells.overlapping(offset, bytes) {
            [cell] if cell.bytes() == bytes => cell.value,
            [cell] if cell.bytes() > bytes => {
                terms.extract(cell.value, (offset - cell.offset) * 8, bytes * 8)
            }
            [] if bytes == 1 => {
                let initial = self.initial.get(offset as usize);
                initial.map_or(self.fill, |&byte| Word::constant(8, byte.into()))
            }
            _ => from_halves(terms, bytes, |terms, at, half| {
                self.read(terms, offset + at, half)
            }),
        }
    }

    fn read_anywhere(&self, terms: &mut Terms, offset: Word, bytes: u32) -> Word {
        let written = self
            .cells
            .iter()
            .flat_map(|cell| cell.offset / bytes..(cell.offset + cell.bytes()).div_ceil(bytes));
        let mut places: Vec<u32> = (0..(self.initial.len() as u32).div_ceil(bytes))
            .chain(written)
            .collect();
        places.sort_unstable();
        places.dedup();
        let elsewhere = (1..bytes).fold(self.fill, |word, _| terms.concat(self.fill, word));
        let mut value = elsewhere;
        for at in places.into_iter().map(|place| place * bytes) {
            let there = self.read(terms, at, bytes);
            if there != elsewhere {
                let here = self.same_place(terms, offset, Word::constant(32, at.into()), bytes);
                value = terms.choose(here, there, value);
            }
        }
        value
    }

    /// Whether two offsets lie in the same aligned group of `bytes`. In bounds, few bits can differ.
    fn same_place(&self, terms: &mut Terms, a: Word, b: Word, bytes: u32) -> Bool {
        let low = bytes.ilog2();
        let high = self.size.at_most.next_power_of_two().ilog2();
        if high <= low {
            return Bool::TRUE;
        }
        let (a, b) = (
            terms.extract(a, low, high - low),
            terms.extract(b, low, high - low),
        );
        terms.compare(IntCmp::Eq, a, b)
    }

    /// Becomes `other` where `theirs` holds.
    pub(super) fn absorb(&mut self, terms: &mut Terms, theirs: Bool, other: &Self) {
        let mut differing = self.cells.not_in(&other.cells);
        differing.extend(other.cells.not_in(&self.cells));
        differing.sort_unstable_by_key(|cell| (cell.offset, cell.bytes()));
        differing.dedup_by_key(|cell| (cell.offset, cell.bytes()));
        for cell in &mut differing {
            let mine = self.read(terms, cell.offset, cell.bytes());
            let their = other.read(terms, cell.offset, cell.bytes());
            cell.value = terms.choose(theirs, their, mine);
        }
        differing
            .into_iter()
            .for_each(|cell| self.cells.write(terms, cell));

        let common = self
            .log
            .iter()
            .zip(&other.log)
            .take_while(|(a, b)| a == b)
            .count();
        for entry in &mut self.log[common..] {
            entry.when = terms.and(entry.when, !theirs);
        }
        let only_theirs = other.log[common..].iter();
        self.log.extend(only_theirs.map(|&entry| Logged {
            when: terms.and(entry.when, theirs),
            ..entry
        }));

        self.fill = terms.choose(theirs, other.fill, self.fill);
        self.live = terms.choose_bool(theirs, other.live, self.live);
        self.size = Size {
            bytes: terms.choose(theirs, other.size.bytes, self.size.bytes),
            at_most: self.size.at_most.max(other.size.at_most),
        };
    }
}

/// A little-endian value from its two halves, given their offsets and size.
fn from_halves(terms: &mut Terms, bytes: u32, half: impl Fn(&mut Terms, u32, u32) -> Word) -> Word {
    let (low, high) = (half(terms, 0, bytes / 2), half(terms, bytes / 2, bytes / 2));
    terms.concat(high, low)
}

fn within(terms: &mut Terms, offset: Word, bytes: u32) -> Word {
    terms.binary(IntOp::Add, offset, Word::constant(32, bytes.into()))
}

/// The `bytes` of an aligned value that lie at `offset`.
fn part_at(terms: &mut Terms, value: Word, offset: Word, bytes: u32) -> Word {
    if value.width() == bytes * 8 {
        return value;
    }
    let half = value.width() / 2;
    let offset_bit = terms.extract(offset, (half / 8).ilog2(), 1);
    let is_high = terms.nonzero(offset_bit);
    let (high, low) = (
        terms.extract(value, half, half),
        terms.extract(value, 0, half),
    );
    let nearer = terms.choose(is_high, high, low);
    part_at(terms, nearer, offset, bytes)
}
