//! One object, whose bytes cost nothing until they are touched.
//!
//! The first bytes are one dense run, which the hot loop reads and writes directly. What is written
//! beyond it lives in small pages. The run grows when the accesses that missed it have cost as
//! much as growing would.

use std::borrow::Cow;

use faultline_ir::VariableId;
use faultline_ir::address::UNINITIALIZED;
use rustc_hash::FxHashMap;

use super::{Budget, Fault};

const PAGE: usize = 256;
const PAGES_PER_POLL: usize = 4096;
/// The dense run grows by this much without being asked twice.
const FREE_GROWTH: usize = 1024;
/// A miss takes about as long as filling this many bytes.
const MISS_BYTES: usize = 128;
/// What an entry in one of the maps is taken to cost.
const ENTRY_BYTES: usize = 32;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum State {
    Writable,
    ReadOnly,
    /// Freed, or its function has returned.
    #[default]
    Dead,
}

#[derive(Clone, Default)]
pub(crate) struct Object<'a> {
    pub dense: Cow<'a, [u8]>,
    pub size: u32,
    pub state: State,
    pub variable: Option<VariableId>,
    /// What the bytes hold that are stored nowhere.
    fill: u8,
    /// Whether a byte that holds the uninitialized pattern may never have been written.
    may_be_undefined: bool,
    rest: Option<Box<Rest>>,
}

#[derive(Clone, Default)]
struct Rest {
    pages: FxHashMap<usize, Box<[u8; PAGE]>>,
    missed_bytes: usize,
    /// The bytes to which the program itself wrote the pattern, 64 to an entry.
    deliberate: FxHashMap<usize, u64>,
}

impl<'a> Object<'a> {
    /// Zero after its `initial` bytes.
    pub(crate) fn defined(size: u32, initial: Cow<'a, [u8]>, state: State) -> Self {
        Self {
            dense: initial,
            size,
            state,
            ..Self::default()
        }
    }

    /// Brings a dead object to life, with the uninitialized pattern.
    #[inline]
    pub(crate) fn revive(&mut self, size: u32) {
        (self.size, self.state) = (size, State::Writable);
        (self.fill, self.may_be_undefined) = (UNINITIALIZED, true);
    }

    /// Makes all of a small object dense, so that even its first access is quick.
    #[inline]
    pub(crate) fn warm(&mut self, budget: &mut Budget) -> Result<(), Fault> {
        let size = self.size as usize;
        if size <= FREE_GROWTH {
            budget.take(size)?;
            self.dense.to_mut().resize(size, self.fill);
        }
        Ok(())
    }

    /// Forgets all bytes, but keeps a small buffer for the next use.
    #[inline]
    pub(crate) fn clear(&mut self, budget: &mut Budget) {
        if let Cow::Owned(dense) = &mut self.dense {
            budget.give(dense.len());
            dense.clear();
        }
        if !matches!(&self.dense, Cow::Owned(dense) if dense.capacity() <= FREE_GROWTH) {
            self.dense = Cow::default();
        }
        if let Some(rest) = self.rest.take() {
            budget.give(rest.pages.len() * (PAGE + ENTRY_BYTES));
            budget.give(rest.deliberate.len() * ENTRY_BYTES);
        }
    }

    pub(crate) fn fill_all(&mut self, byte: u8, budget: &mut Budget) -> Result<(), Fault> {
        (self.fill, self.may_be_undefined) = (byte, false);
        match &mut self.dense {
            Cow::Owned(dense) if dense.len() == self.size as usize => dense.fill(byte),
            _ => {
                self.clear(budget);
                self.warm(budget)?;
            }
        }
        Ok(())
    }

    /// Notes an access, and grows the dense run to cover it if that has come to pay.
    pub(crate) fn approach(
        &mut self,
        start: usize,
        length: usize,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let (old, end) = (self.dense.len(), start + length);
        if end <= old {
            return Ok(());
        }
        let wanted = end.max(2 * old).next_multiple_of(FREE_GROWTH);
        let new = wanted.min(self.size as usize);
        if new - old > FREE_GROWTH {
            let rest = self.rest.get_or_insert_default();
            rest.missed_bytes += MISS_BYTES + 2 * length;
            if rest.missed_bytes < new - old {
                return Ok(());
            }
            rest.missed_bytes = 0;
        }
        if self.own(budget).is_ok() && budget.take(new - old).is_ok() {
            self.grow(new, budget)?;
        }
        Ok(())
    }

    fn own(&mut self, budget: &mut Budget) -> Result<&mut Vec<u8>, Fault> {
        if let Cow::Borrowed(initial) = self.dense {
            budget.take(initial.len())?;
        }
        Ok(self.dense.to_mut())
    }

    fn grow(&mut self, new: usize, budget: &mut Budget) -> Result<(), Fault> {
        let dense = self.dense.to_mut();
        let old = dense.len();
        dense.reserve_exact(new - old);
        budget.lengthen(dense, new, self.fill)?;
        let Some(rest) = &mut self.rest else {
            return Ok(());
        };
        let covered = rest.pages.extract_if(|&number, _| number * PAGE < new);
        for (done, (number, page)) in (1usize..).zip(covered) {
            let (start, end) = (old.max(number * PAGE), new.min((number + 1) * PAGE));
            dense[start..end].copy_from_slice(&page[start % PAGE..][..end - start]);
            budget.give(PAGE + ENTRY_BYTES);
            if done.is_multiple_of(PAGES_PER_POLL) {
                budget.poll()?;
            }
        }
        Ok(())
    }

    /// Some bytes from `at` on, which lies inside: as many as are stored together.
    pub(crate) fn piece<'s>(&'s self, at: usize, blank: &'s mut [u8; PAGE]) -> &'s [u8] {
        if at < self.dense.len() {
            return &self.dense[at..];
        }
        let rest = self.rest.as_ref();
        let page = match rest.and_then(|rest| rest.pages.get(&(at / PAGE))) {
            Some(page) => page,
            None => {
                blank.fill(self.fill);
                &*blank
            }
        };
        let piece = &page[at % PAGE..];
        &piece[..piece.len().min(self.size as usize - at)]
    }

    pub(crate) fn read(&self, mut at: usize, mut out: &mut [u8]) {
        let mut blank = [0; PAGE];
        while !out.is_empty() {
            let piece = self.piece(at, &mut blank);
            let length = piece.len().min(out.len());
            out[..length].copy_from_slice(&piece[..length]);
            (at, out) = (at + length, &mut out[length..]);
        }
    }

    pub(crate) fn write(
        &mut self,
        mut at: usize,
        mut bytes: &[u8],
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        while !bytes.is_empty() {
            let room = if at < self.dense.len() {
                &mut self.own(budget)?[at..]
            } else {
                let pages = &mut self.rest.get_or_insert_default().pages;
                if !pages.contains_key(&(at / PAGE)) {
                    budget.take(PAGE + ENTRY_BYTES)?;
                }
                let blank = || Box::new([self.fill; PAGE]);
                &mut pages.entry(at / PAGE).or_insert_with(blank)[at % PAGE..]
            };
            let length = room.len().min(bytes.len());
            room[..length].copy_from_slice(&bytes[..length]);
            (at, bytes) = (at + length, &bytes[length..]);
        }
        Ok(())
    }

    /// The aligned words that are stored.
    pub(crate) fn words(&self) -> impl Iterator<Item = u64> {
        let pages = self.rest.iter().flat_map(|rest| rest.pages.values());
        let pieces = std::iter::once(&self.dense[..]).chain(pages.map(|page| &page[..]));
        pieces.flat_map(|piece| piece.as_chunks().0.iter().copied().map(u64::from_le_bytes))
    }

    pub(crate) fn may_be_undefined(&self) -> bool {
        self.may_be_undefined
    }

    /// Whether the program itself wrote the pattern to none of its bytes.
    pub(crate) fn is_pattern_always_undefined(&self) -> bool {
        let rest = self.rest.as_ref();
        self.may_be_undefined && rest.is_none_or(|rest| rest.deliberate.is_empty())
    }

    /// Of a byte that holds the pattern, whether it was never written.
    pub(crate) fn is_undefined(&self, at: usize) -> bool {
        let rest = self.rest.as_ref();
        let marks = rest.and_then(|rest| rest.deliberate.get(&(at / 64)));
        self.may_be_undefined && marks.is_none_or(|marks| marks >> (at % 64) & 1 == 0)
    }

    /// Notes that the program wrote the pattern to this byte. With no memory left for the note,
    /// the whole object counts as written.
    pub(crate) fn mark_deliberate(&mut self, at: usize, budget: &mut Budget) {
        let marks = &mut self.rest.get_or_insert_default().deliberate;
        if marks.contains_key(&(at / 64)) || budget.take(ENTRY_BYTES).is_ok() {
            *marks.entry(at / 64).or_default() |= 1 << (at % 64);
        } else {
            self.may_be_undefined = false;
        }
    }
}
