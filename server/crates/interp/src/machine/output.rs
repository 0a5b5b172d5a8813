//! What a run has printed, and whether that can still be right.

use faultline_ir::{SiteId, Table};
use faultline_suite::{Cursor, Expected, Scenario};

use super::Stop;
use crate::code::Code;
use crate::{Ending, Printed, Setup};

/// How much more than the expected text a run may print.
pub const SPARE_OUTPUT: usize = 16 << 20;
/// How much a profiled run may print once its output is wrong.
const GRACE_BYTES: usize = 64 << 10;
const MAX_PRINTS: usize = 200_000;
const MAX_ARRIVALS_AT_GAP: u16 = 1000;

pub struct Output<'a> {
    pub bytes: Vec<u8>,
    pub prints: Vec<Printed>,
    pub prints_cut: bool,
    /// For each site, one more than the arrivals at its gap that will still be kept.
    pub gap_room: Table<SiteId, u16>,
    pub gaps_cut: Vec<SiteId>,
    real_prints: usize,
    /// Known to be beyond matching.
    pub is_doomed: bool,
    /// Absent where nobody asks whether the output is doomed.
    expected: Option<&'a Expected>,
    /// Absent once the automaton has given up. Within a tolerance, the output may still match.
    cursor: Option<Cursor>,
    stops_at_mismatch: bool,
    limit: usize,
}

impl<'a> Output<'a> {
    pub fn new(scenario: &'a Scenario, setup: &Setup, code: &Code) -> Self {
        let expected = scenario.stdout.as_ref();
        let length = expected.map_or(0, |expected| expected.text().len());
        let expected = expected.filter(|_| setup.stop_at_mismatch || code.is_profiled);
        let sites = if code.records_prints {
            code.formats.len()
        } else {
            0
        };
        Self {
            bytes: Vec::with_capacity(length.min(4096)),
            prints: Vec::new(),
            prints_cut: false,
            gap_room: vec![MAX_ARRIVALS_AT_GAP + 1; sites].into(),
            gaps_cut: Vec::new(),
            real_prints: 0,
            is_doomed: false,
            expected,
            cursor: expected.map(Expected::start),
            stops_at_mismatch: setup.stop_at_mismatch,
            limit: length + SPARE_OUTPUT,
        }
    }

    /// Whether one more print is kept.
    pub fn has_room(&mut self) -> bool {
        self.prints_cut |= self.real_prints >= MAX_PRINTS;
        !self.prints_cut
    }

    pub fn write(&mut self, text: &[u8], record: Option<Printed>) -> Result<(), Stop> {
        self.bytes.extend_from_slice(text);
        if let Some(mut record) = record {
            record.output.end = self.bytes.len();
            self.prints.push(record);
            self.real_prints += 1;
        }
        if let (Some(expected), Some(cursor)) = (self.expected, self.cursor) {
            self.cursor = expected.advance(cursor, text);
            self.look_for_doom()?;
        }
        if self.bytes.len() <= self.limit {
            Ok(())
        } else if self.is_doomed {
            Err(Ending::Mismatch.into())
        } else {
            Err(Ending::TooMuchOutput.into())
        }
    }

    /// Once the automaton has given up, this looks at the whole output.
    pub fn look_for_doom(&mut self) -> Result<(), Stop> {
        let is_open = self.cursor.is_none() && !self.is_doomed;
        if is_open
            && self
                .expected
                .is_some_and(|text| text.is_doomed(&self.bytes))
        {
            self.is_doomed = true;
            let ordinary = (self.limit - SPARE_OUTPUT).max(self.bytes.len());
            self.limit = self.limit.min(2 * ordinary + GRACE_BYTES);
            if self.stops_at_mismatch {
                return Err(Ending::Mismatch.into());
            }
        }
        Ok(())
    }
}
