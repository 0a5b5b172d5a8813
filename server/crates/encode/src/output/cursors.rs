//! How far into the expected output a path may have come.

use std::rc::Rc;

use faultline_logic::{Bool, Terms};
use faultline_suite::{Cursor, Expected};

/// Places in order, each with when what was printed so far can lead there. Several can hold at
/// once, so an output call that may print anything needs no variables for what it prints.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Cursors(Rc<[(Cursor, Bool)]>);

impl Cursors {
    pub(crate) fn start(expected: Option<&Expected>) -> Self {
        Self(
            expected
                .map(|expected| (expected.start(), Bool::TRUE))
                .into_iter()
                .collect(),
        )
    }

    pub(crate) fn collect(terms: &mut Terms, mut places: Vec<(Cursor, Bool)>) -> Self {
        places.retain(|&(_, when)| when != Bool::FALSE);
        places.sort_by_key(|&(cursor, _)| cursor);
        places.dedup_by(|later, kept| {
            if later.0 == kept.0 {
                kept.1 = terms.or(kept.1, later.1);
            }
            later.0 == kept.0
        });
        Self(places.into())
    }

    pub(crate) fn places(&self) -> &[(Cursor, Bool)] {
        &self.0
    }

    /// Adds these places to `out`, as far as `condition` holds.
    pub(crate) fn add_if(&self, terms: &mut Terms, condition: Bool, out: &mut Vec<(Cursor, Bool)>) {
        if condition != Bool::FALSE {
            out.extend(
                self.0
                    .iter()
                    .map(|&(cursor, when)| (cursor, terms.and(condition, when))),
            );
        }
    }

    pub(crate) fn after_text(&self, terms: &mut Terms, expected: &Expected, text: &[u8]) -> Self {
        let advanced = self
            .0
            .iter()
            .filter_map(|&(cursor, when)| Some((expected.advance(cursor, text)?, when)));
        Self::collect(terms, advanced.collect())
    }

    pub(crate) fn after_anything(&self, terms: &mut Terms, expected: &Expected) -> Self {
        let mut sources: Vec<_> = self
            .0
            .iter()
            .map(|&(cursor, when)| (expected.first_reachable(cursor), when))
            .collect();
        sources.sort_by_key(|&(first, _)| std::cmp::Reverse(first));
        let (mut places, mut reached) = (self.0.to_vec(), Bool::FALSE);
        for (index, &cursor) in expected.cursors().iter().enumerate() {
            while let Some((_, when)) = sources.pop_if(|(first, _)| *first <= index) {
                reached = terms.or(reached, when);
            }
            places.push((cursor, reached));
        }
        Self::collect(terms, places)
    }

    pub(crate) fn accepted(&self, terms: &mut Terms, expected: Option<&Expected>) -> Bool {
        let Some(expected) = expected else {
            return Bool::TRUE;
        };
        let whole: Vec<Bool> = self
            .0
            .iter()
            .filter(|(cursor, _)| expected.accepts(*cursor))
            .map(|&(_, when)| when)
            .collect();
        terms.any(&whole)
    }

    /// Becomes `other` where `theirs` holds.
    pub(crate) fn absorb(&mut self, terms: &mut Terms, theirs: Bool, other: &Self) {
        if Rc::ptr_eq(&self.0, &other.0) {
            return;
        }
        let (mut mine, mut their) = (self.0.iter().peekable(), other.0.iter().peekable());
        let mut merged = Vec::with_capacity(self.0.len().max(other.0.len()) + 1);
        while let Some(cursor) = mine
            .peek()
            .into_iter()
            .chain(their.peek())
            .map(|place| place.0)
            .min()
        {
            let [mine, their] = [&mut mine, &mut their].map(|side| {
                side.next_if(|place| place.0 == cursor)
                    .map_or(Bool::FALSE, |place| place.1)
            });
            merged.push((cursor, terms.choose_bool(theirs, their, mine)));
        }
        merged.retain(|&(_, when)| when != Bool::FALSE);
        self.0 = merged.into();
    }
}
