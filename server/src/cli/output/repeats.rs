//! In a folder, one fault of a library fails many test programs. People are shown it once.

use std::collections::HashMap;

use faultline_diagnose::analysis::{Confidence, Location, Report};

/// The likeliest place of each report so far, with the program that it was shown for.
#[derive(Default)]
pub(super) struct Shown(HashMap<Location, String>);

impl Shown {
    /// The report without its places, if an earlier one was as sure of the same fault.
    pub(super) fn shortened(&mut self, report: &Report) -> Option<Report> {
        let is_sure = report.confidence == Some(Confidence::High);
        let place = &report.places.first().filter(|_| is_sure)?.location;
        let Some(earlier) = self.0.get(place) else {
            self.0.insert(place.clone(), report.file.clone());
            return None;
        };
        let mut short = report.clone();
        (short.places, short.diagnoses, short.confidence) = (Vec::new(), Vec::new(), None);
        short.notes = vec![format!(
            "the likeliest fault is again at {}:{}, as shown above for {earlier}",
            place.file, place.line
        )];
        Some(short)
    }
}
