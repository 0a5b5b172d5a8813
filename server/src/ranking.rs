//! The one order in which editors and code scanning go through a report's candidates.
//!
//! A candidate is a diagnosis, which is proved, or a suspect, which is one unproved place. Commands
//! name it by its index: the diagnoses come first, as in the report, and then the suspects. Its
//! rank is what the user sees, and there a suspect can come before a diagnosis.

use faultline_diagnose::analysis::{Confidence, Diagnosis, Location, RankedPlace, Report};

/// An unproved place counts only if it is among this many first ones. The rest would be noise.
const LIKELY_PLACES: usize = 5;

#[derive(Clone, Copy)]
pub(crate) enum Candidate<'a> {
    Diagnosis(&'a Diagnosis),
    Suspect(&'a RankedPlace),
}

impl<'a> Candidate<'a> {
    /// In the order of the text.
    pub(crate) fn locations(self) -> Vec<&'a Location> {
        let mut locations = match self {
            Self::Diagnosis(it) => it.faults.iter().map(|fault| &fault.location).collect(),
            Self::Suspect(place) => vec![&place.location],
        };
        locations.sort();
        locations
    }

    pub(crate) fn code(self) -> Vec<&'a str> {
        match self {
            Self::Diagnosis(it) => it.faults.iter().map(|fault| &*fault.text).collect(),
            Self::Suspect(place) => vec![&place.text],
        }
    }
}

/// Each candidate with its index, best first.
pub(crate) fn candidates(report: &Report) -> Vec<(usize, Candidate<'_>)> {
    let rank_of = |location: &Location| {
        let mut places = report.places.iter();
        places.position(|place| {
            (&place.location.file, place.location.line) == (&location.file, location.line)
        })
    };
    // A diagnosis stands where the best of its faults does, but never before an earlier diagnosis.
    let diagnoses = report.diagnoses.iter().scan(0, |rank, diagnosis| {
        let ranks = diagnosis
            .faults
            .iter()
            .filter_map(|it| rank_of(&it.location));
        *rank = ranks.min().unwrap_or(0).max(*rank);
        Some((*rank, Candidate::Diagnosis(diagnosis)))
    });
    let places = report.places.iter().take(LIKELY_PLACES).enumerate();
    let suspects = places.filter(|(_, place)| !place.proved);
    let suspects = suspects.map(|(rank, place)| (rank, Candidate::Suspect(place)));
    let mut all: Vec<_> = diagnoses.chain(suspects).enumerate().collect();
    all.sort_by_key(|&(_, (rank, _))| rank);
    all.into_iter()
        .map(|(index, (_, it))| (index, it))
        .collect()
}

/// Whether the fault was not pinned down, so that the candidates are only places to look.
pub(crate) fn is_unsure(report: &Report) -> bool {
    report.confidence == Some(Confidence::Low)
}
