//! What a run has printed, and whether that can still be right.

use faultline_ir::format::SPARE_OUTPUT;
use faultline_ir::{SiteId, Table};
use faultline_suite::{Cursor, Expected, Scenario};

use super::Stop;
use crate::code::Code;
use crate::{Printed, Setup, Termination};

/// How much a profiled run may print once its output is wrong.
const GRACE_BYTES: usize = 64 << 10;
const MAX_PRINTS: usize = 200_000;
const MAX_ARRIVALS_AT_GAP: u16 = 1000;
/// At all gaps together. Past it, a gap keeps its first arrival only.
const MAX_ARRIVALS_AT_GAPS: usize = 200_000;
/// The arguments and formats of all recorded prints, which need not show in the output.
const MAX_RECORDED_BYTES: usize = 32 << 20;

#[derive(Clone)]
pub(super) struct Output<'a> {
    pub bytes: Vec<u8>,
    pub prints: Vec<Printed>,
    pub prints_cut: bool,
    /// For each site, one more than the arrivals at its gap that will still be kept.
    pub gap_room: Table<SiteId, u16>,
    pub gaps_cut: Vec<SiteId>,
    real_prints: usize,
    recorded_bytes: usize,
    /// The longest text that one call may make, wherever it goes.
    pub most_at_once: usize,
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
    pub(super) fn new(scenario: &'a Scenario, setup: &Setup, code: &Code) -> Self {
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
            recorded_bytes: 0,
            most_at_once: length + SPARE_OUTPUT,
            is_doomed: false,
            expected,
            cursor: expected.map(Expected::start),
            stops_at_mismatch: setup.stop_at_mismatch,
            limit: length + SPARE_OUTPUT,
        }
    }

    /// Whether one more print is kept.
    pub(super) fn has_room(&mut self) -> bool {
        self.prints_cut |=
            self.real_prints >= MAX_PRINTS || self.recorded_bytes > MAX_RECORDED_BYTES;
        !self.prints_cut
    }

    /// Notes an arrival at a gap that has not been cut yet, and says whether it is kept.
    pub(super) fn has_room_at_gap(&mut self, site: SiteId) -> bool {
        let is_crowded = self.prints.len() - self.real_prints >= MAX_ARRIVALS_AT_GAPS;
        let room = &mut self.gap_room[site];
        let is_first = *room > MAX_ARRIVALS_AT_GAP;
        *room = if is_crowded && !is_first {
            0
        } else {
            *room - 1
        };
        if *room == 0 {
            self.gaps_cut.push(site);
        }
        *room > 0
    }

    pub(super) fn write(&mut self, text: &[u8], record: Option<Printed>) -> Result<(), Stop> {
        self.bytes.extend_from_slice(text);
        if let Some(mut record) = record {
            record.output.end = self.bytes.len();
            self.recorded_bytes +=
                size_of_val(&record.args[..]) + record.format.as_ref().map_or(0, Vec::len);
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
            Err(Termination::Mismatch.into())
        } else {
            Err(Termination::TooMuchOutput.into())
        }
    }

    /// Once the automaton has given up, this looks at the whole output.
    pub(super) fn look_for_doom(&mut self) -> Result<(), Stop> {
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
                return Err(Termination::Mismatch.into());
            }
        }
        Ok(())
    }
}
