//! Places the members of a structure or a union as gcc does for the System V ABI.

use crate::types::BitField;

/// The members so far.
pub(super) struct Layout {
    is_union: bool,
    packed: bool,
    /// What `#pragma pack` allows a member at most.
    limit: Option<u64>,
    bits: u64,
    alignment: u64,
}

/// What decides the place of a member, in bytes.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    pub size: u64,
    /// The alignment of its type.
    pub natural: u64,
    /// The alignment that its declaration asks for.
    pub asked: Option<u64>,
    pub packed: bool,
}

impl Layout {
    pub(super) fn new(
        is_union: bool,
        packed: bool,
        limit: Option<u64>,
        asked: Option<u64>,
    ) -> Self {
        Self {
            is_union,
            packed,
            limit,
            bits: 0,
            alignment: asked.unwrap_or(1),
        }
    }

    pub(super) fn alignment(&self) -> u64 {
        self.alignment
    }

    pub(super) fn bytes(&self) -> u64 {
        self.bits.div_ceil(8).next_multiple_of(self.alignment)
    }

    /// Returns the member's offset and alignment.
    pub(super) fn place(&mut self, demand: Demand) -> (u64, u64) {
        let natural = if self.packed || demand.packed {
            1
        } else {
            demand.natural
        };
        let alignment = self.limited(natural.max(demand.asked.unwrap_or(1)));
        let start = self.next_bit().next_multiple_of(alignment * 8);
        self.bits = self.bits.max(start + demand.size * 8);
        self.alignment = self.alignment.max(alignment);
        (start / 8, alignment)
    }

    /// Returns the offset of the bytes that hold the field, and its place in them.
    pub(super) fn place_bits(
        &mut self,
        demand: Demand,
        width: u8,
        is_named: bool,
    ) -> (u64, BitField) {
        let (unit, packed) = (demand.size * 8, self.packed || demand.packed);
        let asked = demand.asked.map(|bytes| self.limited(bytes));
        let mut start = self
            .next_bit()
            .next_multiple_of(asked.map_or(1, |bytes| bytes * 8));
        let is_tight = packed || self.limit.is_some();
        if width == 0 || !is_tight && start % unit + u64::from(width) > unit {
            start = start.next_multiple_of(unit);
        }
        self.bits = self.bits.max(start + u64::from(width));
        if is_named {
            // Under a limit, gcc counts the type of a packed bit-field after all.
            let natural = if packed && self.limit.is_none() {
                1
            } else {
                self.limited(demand.natural)
            };
            self.alignment = self.alignment.max(natural).max(asked.unwrap_or(1));
        }
        // In a tight structure a whole unit could reach past the end.
        let shift = (start % if is_tight { 8 } else { unit }) as u8;
        let bytes = if is_tight {
            (shift + width).div_ceil(8)
        } else {
            demand.size as u8
        };
        (
            (start - u64::from(shift)) / 8,
            BitField {
                bytes,
                shift,
                width,
            },
        )
    }

    fn next_bit(&self) -> u64 {
        if self.is_union { 0 } else { self.bits }
    }

    fn limited(&self, alignment: u64) -> u64 {
        alignment.min(self.limit.unwrap_or(u64::MAX))
    }
}
