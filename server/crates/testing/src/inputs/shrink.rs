//! Makes a failing input smaller for as long as it still fails, and keeps its shape meanwhile.

use std::collections::HashSet;
use std::ops::Range;

use super::Reach;
use super::domain::Dice;
use super::field::Position;
use super::layout::{Cell, Record, RowKind, Size, integer};
use super::rules::{Claim, Earlier};
use super::shape::{Claims, KnownField, Shape};

/// A large number could otherwise go down by one for ever.
const MAX_STEPS_OF_A_WORD: usize = 24;
const MAX_ATTEMPTS: usize = 2_000;

/// Halves, then quarters and so on down to single items, each from the end backwards.
pub(super) fn pieces(length: usize) -> impl Iterator<Item = Range<usize>> {
    widths(length).flat_map(move |width| {
        let ends = (width..=length).rev().step_by(width);
        ends.map(move |end| end - width..end)
    })
}

fn widths(length: usize) -> impl Iterator<Item = usize> {
    let halved = |&width: &usize| (width > 1).then_some(width.div_ceil(2));
    std::iter::successors(Some(length), halved).filter(|&width| width > 0)
}

/// Something in an input that has items to remove.
#[derive(Clone, Copy)]
enum Dimension {
    Records,
    /// In a record, all the lists and words whose length this cell gives.
    Counted(usize, Cell),
    /// In a record, the rows of a block.
    Rows(usize, usize),
    /// In a record, the words of one row of a block.
    Words(usize, usize, usize),
}

struct Shrinker<'a> {
    shape: &'a Shape,
    claims: Claims,
    records: Vec<Record>,
    text: String,
    tried: HashSet<String>,
    attempts_left: usize,
    /// `None` once it wants to stop.
    fails: &'a mut dyn FnMut(&str) -> Option<bool>,
}

/// `None` if `text` does not have the shape, or nothing smaller fails.
pub(super) fn shrink(
    shape: &Shape,
    text: &str,
    fails: &mut dyn FnMut(&str) -> Option<bool>,
) -> Option<String> {
    let records = shape.layout.parse(text)?;
    let start = shape.layout.write(&records);
    let mut shrinker = Shrinker {
        claims: shape.claims(|field, rule| records.iter().all(|it| rule.claim.holds(field, it))),
        text: start.clone(),
        tried: HashSet::new(),
        attempts_left: MAX_ATTEMPTS,
        records,
        shape,
        fails,
    };
    while shrinker.round() == Some(true) {}
    Some(shrinker.text).filter(|text| *text != start)
}

impl Shrinker<'_> {
    /// Whether the input got smaller.
    fn round(&mut self) -> Option<bool> {
        let before = self.text.clone();
        self.remove_items(Dimension::Records)?;
        for record in 0..self.records.len() {
            for &cell in self.shape.counts.iter().rev() {
                self.remove_items(Dimension::Counted(record, cell))?;
            }
            for (index, block) in self.shape.layout.blocks.iter().enumerate() {
                if block.rows == Size::Any {
                    self.remove_items(Dimension::Rows(record, index))?;
                }
                if block.has_open_rows() {
                    for row in 0..self.records[record][index].len() {
                        self.remove_items(Dimension::Words(record, index, row))?;
                    }
                }
            }
            self.simplify_values(record)?;
        }
        Some(self.text != before)
    }

    /// Takes the candidate if it is smaller and still fails, and says whether it did.
    fn attempt(&mut self, mut records: Vec<Record>) -> Option<bool> {
        self.attempts_left = self.attempts_left.checked_sub(1)?;
        let mut dice = Dice::new(0, Reach::Near);
        let mut mend = |record| self.shape.mend(record, &self.claims, &mut dice).is_some();
        if !records.iter_mut().all(&mut mend) {
            return Some(false);
        }
        let text = self.shape.layout.write(&records);
        let is_smaller = (text.len(), &text) < (self.text.len(), &self.text);
        let is_better = is_smaller && self.tried.insert(text.clone()) && (self.fails)(&text)?;
        if is_better {
            (self.records, self.text) = (records, text);
        }
        Some(is_better)
    }

    /// How many items there are, and how many have to stay.
    fn extent(&self, dimension: Dimension) -> (usize, usize) {
        match dimension {
            Dimension::Records => (self.records.len(), 1),
            Dimension::Rows(record, block) => (self.records[record][block].len(), 1),
            Dimension::Words(record, block, row) => (self.records[record][block][row].len(), 1),
            Dimension::Counted(record, cell) => {
                let mut fields = self.shape.fields.iter();
                let known = fields.find(|it| it.field.cell(&self.shape.layout) == Some(cell));
                let integers = known.and_then(|known| known.domain.integers());
                let least = integers.map_or(1, |it| *it.range(Reach::Near).start());
                let count = cell.value(&self.records[record]).unwrap_or(0);
                (count.max(0) as usize, least.max(0) as usize)
            }
        }
    }

    fn remove_items(&mut self, dimension: Dimension) -> Option<()> {
        for width in widths(self.extent(dimension).0) {
            let mut end = self.extent(dimension).0;
            while end >= width {
                let (length, least) = self.extent(dimension);
                if length < least + width {
                    break;
                }
                let (piece, mut records) = (end - width..end, self.records.clone());
                match dimension {
                    Dimension::Records => drop(records.drain(piece)),
                    Dimension::Rows(record, block) => drop(records[record][block].drain(piece)),
                    Dimension::Words(record, block, row) => {
                        records[record][block][row].drain(piece);
                    }
                    Dimension::Counted(record, cell) => {
                        self.remove_counted(&mut records[record], cell, piece);
                    }
                }
                self.attempt(records)?;
                end -= width;
            }
        }
        Some(())
    }

    /// Removes some of the things that `cell` counts, and renumbers the positions among them.
    fn remove_counted(&self, record: &mut Record, cell: Cell, piece: Range<usize>) {
        let part = |size: Size, length: usize| match size {
            Size::Of {
                cell: own, times, ..
            } if own == cell => {
                let end = (piece.end * times).min(length);
                end.saturating_sub(piece.len() * times)..end
            }
            _ => 0..0,
        };
        for (block, rows) in self.shape.layout.blocks.iter().zip(&mut *record) {
            rows.drain(part(block.rows, rows.len()));
            if let RowKind::List(width) = block.kind {
                rows.iter_mut()
                    .for_each(|row| drop(row.drain(part(width, row.len()))));
            }
        }
        let (start, removed) = (piece.start as i64, piece.len() as i64);
        for (known, claims) in self.shape.fields.iter().zip(&self.claims) {
            let is_position = claims.contains(&Claim::Below(Earlier::Cell(cell), 0))
                && !self.shape.is_count(&known.field);
            let size = claims.iter().find_map(|&claim| match claim {
                Claim::Length(size) => Some(size),
                _ => None,
            });
            for (row, column) in Vec::from_iter(known.field.positions(record)) {
                let word = &mut record[known.field.block][row][column];
                if let Some(size) = size {
                    let mut letters = Vec::from_iter(word.chars());
                    letters.drain(part(size, letters.len()));
                    *word = String::from_iter(letters);
                } else if let Some(value) = integer(word).filter(|&it| is_position && it > start) {
                    *word = (value - removed).max(start).max(1).to_string();
                }
            }
        }
        let count = cell.value(record).unwrap_or(0) - removed;
        record[cell.block][0][cell.column] = count.to_string();
    }

    fn simplify_values(&mut self, record: usize) -> Option<()> {
        let shape = self.shape;
        for known in shape.fields.iter().filter(|it| !shape.is_count(&it.field)) {
            for at in Vec::from_iter(known.field.positions(&self.records[record])) {
                for _ in 0..MAX_STEPS_OF_A_WORD {
                    if !self.simplify_word(record, known, at)? {
                        break;
                    }
                }
            }
        }
        Some(())
    }

    /// Whether a simpler word was taken.
    fn simplify_word(&mut self, record: usize, known: &KnownField, at: Position) -> Option<bool> {
        let (block, (row, column)) = (known.field.block, at);
        // Mending may have shortened a list since the position was taken.
        let word = self.records[record][block]
            .get(row)
            .and_then(|it| it.get(column));
        for simpler in word.map_or(Vec::new(), |word| known.domain.simpler(word)) {
            let mut records = self.records.clone();
            records[record][block][row][column] = simpler;
            if self.attempt(records)? {
                return Some(true);
            }
        }
        Some(false)
    }
}
