//! The values of one initializer. A designator can go back to a member that has values already,
//! and braces, a string or another member of a union then replace all of those.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::tree::{Part, RecordId};

#[derive(Default)]
pub(super) struct Parts<'a> {
    pub values: Vec<Part<'a>>,
    /// Offsets that start over, each with how many values there were by then. Absent until a
    /// designator has been seen.
    cleared: Option<Vec<(Range<u64>, usize)>>,
    /// The member that was last named, of the union of each type at each offset.
    members: FxHashMap<(RecordId, u64), usize>,
}

impl<'a> Parts<'a> {
    pub(super) fn may_go_back(&mut self) {
        self.cleared.get_or_insert_default();
    }

    pub(super) fn clear(&mut self, offsets: Range<u64>) {
        if let Some(cleared) = &mut self.cleared {
            cleared.push((offsets, self.values.len()));
        }
    }

    /// Notes that a designator names this member of a union. Without one, the first is meant.
    pub(super) fn changes_member(&mut self, union: RecordId, offset: u64, member: usize) -> bool {
        self.members.insert((union, offset), member).unwrap_or(0) != member
    }

    /// The values that count, in their order.
    pub(super) fn finish(self) -> Vec<Part<'a>> {
        let (mut standing, mut seen) = (BTreeSet::new(), 0);
        let mut values: Vec<_> = self.values.into_iter().map(Some).collect();
        for (offsets, count) in self.cleared.unwrap_or_default() {
            standing.extend(
                (seen..count).filter_map(|index| Some((first_byte(&values[index]?), index))),
            );
            seen = count;
            for (_, index) in standing.extract_if((offsets.start, 0)..(offsets.end, 0), |_| true) {
                values[index] = None;
            }
        }
        values.into_iter().flatten().collect()
    }
}

/// The unit of a bit-field may start in an earlier member.
fn first_byte(part: &Part) -> u64 {
    part.offset + part.bits.map_or(0, |bits| u64::from(bits.shift / 8))
}
