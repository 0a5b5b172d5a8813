//! A field is the words of an input that mean the same: one column of a block, or all of a list.

use std::collections::BTreeSet;

use super::layout::{Cell, Layout, Record, Row, RowKind, integer};

/// A row of a block, and a word in that row.
pub(super) type Position = (usize, usize);

/// The first word of a command, and how many words it has.
pub(super) type Form = (String, usize);

#[derive(Clone, Debug)]
pub(super) struct Field {
    pub block: usize,
    /// In a block of commands, those that have this field.
    pub form: Option<Form>,
    /// `None` for every word of a list.
    pub column: Option<usize>,
}

impl Field {
    /// In the order of the input. The names of commands are no field.
    pub(super) fn all(layout: &Layout, records: &[Record]) -> Vec<Self> {
        let mut fields = Vec::new();
        for (block, it) in layout.blocks.iter().enumerate() {
            let mut add = |form, column| {
                fields.push(Self {
                    block,
                    form,
                    column,
                })
            };
            match it.kind {
                RowKind::Words(width) => (0..width).for_each(|column| add(None, Some(column))),
                RowKind::Command => {
                    let rows = records.iter().flat_map(|record| &record[block]);
                    for form in BTreeSet::from_iter(rows.map(|row| (row[0].clone(), row.len()))) {
                        (1..form.1).for_each(|column| add(Some(form.clone()), Some(column)));
                    }
                }
                RowKind::List(_) | RowKind::CountedList | RowKind::Text => add(None, None),
            }
        }
        fields
    }

    pub(super) fn is_in(&self, row: &Row) -> bool {
        (self.form.as_ref()).is_none_or(|(name, width)| row.len() == *width && row[0] == *name)
    }

    pub(super) fn positions(&self, record: &Record) -> impl Iterator<Item = Position> {
        let rows = record[self.block].iter().enumerate();
        rows.filter(|(_, row)| self.is_in(row))
            .flat_map(|(index, row)| {
                let columns = self.column.map_or(0..row.len(), |it| it..it + 1);
                columns.map(move |column| (index, column))
            })
    }

    pub(super) fn words<'a>(&self, record: &'a Record) -> impl Iterator<Item = &'a str> {
        let rows = &record[self.block];
        self.positions(record)
            .map(|(row, column)| &*rows[row][column])
    }

    pub(super) fn numbers(&self, record: &Record) -> Vec<i64> {
        self.words(record).filter_map(integer).collect()
    }

    /// The cell that it is, if it has just one word in every record.
    pub(super) fn cell(&self, layout: &Layout) -> Option<Cell> {
        let column = self
            .column
            .filter(|_| layout.blocks[self.block].is_single_row())?;
        Some(Cell {
            block: self.block,
            column,
        })
    }
}
