//! One order of places and diagnoses, from those that were found with several programs.
//!
//! A diagnosis explains the failures of the program that it was found with. If others fail too, it
//! only stays a diagnosis if it has an edit that mends them all; else its places are not proved.

use std::collections::BTreeSet;

use super::{Origin, Part, places_of};
use crate::analysis::{Confidence, Diagnosis, Location, RankedPlace, Report, Status};

/// As many as one program's report has.
const MAX_SUSPECTS: usize = 5;
/// High confidence says that the fault is among this many places.
const LIKELY_PLACES: usize = 3;

/// Fills in what `report` says about the fault. Returns where each of its diagnoses comes from.
pub(super) fn rank(report: &mut Report, parts: &[Part], max_diagnoses: usize) -> Vec<Origin> {
    let failing = parts.iter().filter(|it| it.report.status == Status::Fail);
    let several_fail = failing.count() > 1;
    let of = |origin: &Origin| &parts[origin.member].report.diagnoses[origin.diagnosis];
    let all = parts.iter().enumerate().flat_map(|(member, part)| {
        (0..part.report.diagnoses.len()).map(move |diagnosis| Origin { member, diagnosis })
    });
    let mends_all = |it: &Origin| parts[it.member].mending.contains(&places_of(of(it)));
    let holding = all.filter(|it| !several_fail || mends_all(it));
    let mut seen = BTreeSet::new();
    let new = holding.filter(|it| seen.insert(places_of(of(it))));
    let origins = Vec::from_iter(new.take(max_diagnoses));
    report.diagnoses = origins.iter().map(|it| of(it).clone()).collect();
    if !several_fail {
        return origins;
    }
    report.places = places(parts, &report.diagnoses);
    report.confidence = confidence(parts, &report.places);
    let unproved = report.places.iter().filter(|_| origins.is_empty());
    let suspects = unproved.map(|place| place.location.clone());
    report.suspects = suspects.take(MAX_SUSPECTS).collect();
    (report.complete, report.optimum) = (false, None);
    origins
}

fn is_same_line(one: &Location, other: &Location) -> bool {
    (&one.file, one.line) == (&other.file, other.line)
}

/// Each line once. The proved come first, and then those that the programs agree on: each program
/// gives its first place one vote, its second half a vote, and so on.
fn places(parts: &[Part], diagnoses: &[Diagnosis]) -> Vec<RankedPlace> {
    let faults = Vec::from_iter(diagnoses.iter().flat_map(|it| &it.faults));
    let mut voted: Vec<(RankedPlace, f64)> = Vec::new();
    for (rank, place) in parts
        .iter()
        .flat_map(|it| it.report.places.iter().enumerate())
    {
        let proved = place.proved && faults.iter().any(|it| it.location == place.location);
        let place = RankedPlace {
            proved,
            ..place.clone()
        };
        let vote = 1.0 / (rank + 1) as f64;
        match (voted.iter_mut()).find(|(known, _)| is_same_line(&known.location, &place.location)) {
            Some((known, votes)) => {
                *votes += vote;
                if proved && !known.proved {
                    *known = place;
                }
            }
            None => voted.push((place, vote)),
        }
    }
    voted.sort_by(|(a, a_votes), (b, b_votes)| {
        b.proved.cmp(&a.proved).then(b_votes.total_cmp(a_votes))
    });
    voted.into_iter().map(|(place, _)| place).collect()
}

/// High if one program is sure of a place that is still among the first.
fn confidence(parts: &[Part], places: &[RankedPlace]) -> Option<Confidence> {
    let searched = parts.iter().map(|it| &it.report);
    let searched = Vec::from_iter(searched.filter(|it| it.confidence.is_some()));
    let is_sure = searched.iter().any(|report| {
        let mut likely = places.iter().take(LIKELY_PLACES);
        let is_likely =
            |own: &RankedPlace| likely.any(|it| is_same_line(&it.location, &own.location));
        report.confidence == Some(Confidence::High) && report.places.first().is_some_and(is_likely)
    });
    let confidence = if is_sure {
        Confidence::High
    } else {
        Confidence::Low
    };
    (!searched.is_empty()).then_some(confidence)
}
