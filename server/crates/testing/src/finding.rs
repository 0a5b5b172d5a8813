//! A diagnosis with its proof, before it is put into words.

use std::collections::BTreeMap;

use faultline_ir::{ComponentId, Deviation, Program, SiteId};

use crate::test_run::TestId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    /// Sorted.
    pub components: Vec<ComponentId>,
    pub cost: u64,
    pub global: GlobalChanges,
    /// One for each test that needs more than the global changes, or that fails without them.
    pub witnesses: Vec<Witness>,
    /// It was proved that no component can be left out.
    pub minimal: bool,
}

/// The changes that are the same in all tests.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct GlobalChanges {
    pub constants: BTreeMap<ComponentId, u64>,
    /// The `printf` format that a site has instead of its own.
    pub formats: BTreeMap<SiteId, Vec<u8>>,
}

impl GlobalChanges {
    /// A constant that has another value deviates at each of its uses.
    pub fn deviations(&self, program: &Program) -> Vec<Deviation> {
        if self.constants.is_empty() {
            return Vec::new();
        }
        let uses = program.points.iter().filter_map(|(point, at)| {
            let value = at.ty?.wrap(*self.constants.get(&at.component)?);
            Some(Deviation {
                point,
                execution: None,
                value,
            })
        });
        uses.collect()
    }
}

/// Whether all of `part` is in `whole`. Diagnoses are small, so plain lists serve as their sets.
pub fn includes<T: PartialEq>(whole: &[T], part: &[T]) -> bool {
    part.iter().all(|item| whole.contains(item))
}

/// What makes one test pass, on top of the global changes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub test: TestId,
    /// In the order in which they happen.
    pub deviations: Vec<Deviation>,
    pub prints: Vec<PrintChange>,
}

/// One execution of an output call, or one pass through a gap, that prints something else.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PrintChange {
    pub component: ComponentId,
    /// Which execution of the site, from 0.
    pub execution: u32,
    /// Of the innermost loop, from 1.
    pub iteration: Option<u32>,
    /// The text of the whole call or, for an argument, of its conversion.
    pub actual: Vec<u8>,
    pub needed: Vec<u8>,
}
