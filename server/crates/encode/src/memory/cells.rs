//! Values stored at known offsets of one object, in pages that paths share until they write them.

use std::collections::BTreeMap;
use std::rc::Rc;

use faultline_logic::{Terms, Word};

const PAGE_BYTES: u32 = 128;

/// Aligned to its own size, so it lies within one page.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Cell {
    pub offset: u32,
    pub value: Word,
}

impl Cell {
    pub(super) fn bytes(self) -> u32 {
        self.value.width() / 8
    }

    fn end(self) -> u32 {
        self.offset + self.bytes()
    }
}

/// Cells never overlap, and each page lists its own in order.
#[derive(Clone, Default)]
pub(super) struct Cells {
    pages: BTreeMap<u32, Rc<Vec<Cell>>>,
}

impl Cells {
    /// The cells that overlap an aligned range of at most 8 bytes.
    pub(super) fn overlapping(&self, offset: u32, bytes: u32) -> &[Cell] {
        let Some(page) = self.pages.get(&(offset / PAGE_BYTES)) else {
            return &[];
        };
        &page[overlap(page, offset, bytes)]
    }

    pub(super) fn write(&mut self, terms: &mut Terms, cell: Cell) {
        let page = Rc::make_mut(self.pages.entry(cell.offset / PAGE_BYTES).or_default());
        let covered = overlap(page, cell.offset, cell.bytes());
        match page[covered.clone()] {
            [same] if same.bytes() == cell.bytes() => page[covered.start] = cell,
            [wider] if wider.bytes() > cell.bytes() => {
                let parts = (0..wider.bytes()).step_by(cell.bytes() as usize).map(|at| {
                    let value = terms.extract(wider.value, at * 8, cell.value.width());
                    let part = Cell {
                        offset: wider.offset + at,
                        value,
                    };
                    if part.offset == cell.offset {
                        cell
                    } else {
                        part
                    }
                });
                page.splice(covered, parts);
            }
            _ => drop(page.splice(covered, [cell])),
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Cell> {
        self.pages.values().flat_map(|page| page.iter().copied())
    }

    /// The cells here that `other` does not have.
    pub(super) fn not_in(&self, other: &Self) -> Vec<Cell> {
        let unshared = self.pages.iter().filter(|(number, page)| {
            other
                .pages
                .get(number)
                .is_none_or(|their| !Rc::ptr_eq(page, their))
        });
        let cells = unshared.flat_map(|(_, page)| page.iter().copied());
        cells
            .filter(|&cell| other.overlapping(cell.offset, cell.bytes()) != [cell])
            .collect()
    }
}

fn overlap(page: &[Cell], offset: u32, bytes: u32) -> std::ops::Range<usize> {
    let first = page.partition_point(|cell| cell.end() <= offset);
    first
        ..first
            + page[first..]
                .iter()
                .take_while(|cell| cell.offset < offset + bytes)
                .count()
}
