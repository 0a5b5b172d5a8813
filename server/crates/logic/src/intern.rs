//! An arena that stores each distinct value once and numbers values in order of arrival.

use std::hash::{BuildHasher, Hash};
use std::ops::Index;

use rustc_hash::FxBuildHasher;

/// An open-addressing slot. Keeping the hash here spares a probe most visits to the arena.
#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    index: u32,
}

const VACANT: Slot = Slot {
    hash: 0,
    index: u32::MAX,
};

#[derive(Clone)]
pub(crate) struct Interner<T> {
    values: Vec<T>,
    slots: Vec<Slot>,
    pub lookups: u64,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self {
            values: Vec::new(),
            slots: Vec::new(),
            lookups: 0,
        }
    }
}

impl<T: Hash + Eq> Interner<T> {
    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    /// Adds a value that equals no other.
    pub(crate) fn push_unique(&mut self, value: T) -> u32 {
        self.values.push(value);
        (self.values.len() - 1) as u32
    }

    /// The value's index, and whether it is new.
    pub(crate) fn intern(&mut self, value: T) -> (u32, bool) {
        self.lookups += 1;
        if self.values.len() * 2 >= self.slots.len() {
            self.grow();
        }
        let hash = FxBuildHasher.hash_one(&value) as u32;
        let mask = self.slots.len() - 1;
        let mut at = hash as usize & mask;
        while self.slots[at].index != VACANT.index {
            let slot = self.slots[at];
            if slot.hash == hash && self[slot.index] == value {
                return (slot.index, false);
            }
            at = (at + 1) & mask;
        }
        let index = self.push_unique(value);
        self.slots[at] = Slot { hash, index };
        (index, true)
    }

    fn grow(&mut self) {
        let size = (self.values.len() * 4).next_power_of_two().max(64);
        for slot in std::mem::replace(&mut self.slots, vec![VACANT; size]) {
            if slot.index != VACANT.index {
                let mut at = slot.hash as usize & (size - 1);
                while self.slots[at].index != VACANT.index {
                    at = (at + 1) & (size - 1);
                }
                self.slots[at] = slot;
            }
        }
    }
}

impl<T> Index<u32> for Interner<T> {
    type Output = T;

    fn index(&self, index: u32) -> &T {
        &self.values[index as usize]
    }
}
