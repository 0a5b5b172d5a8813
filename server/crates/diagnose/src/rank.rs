//! Orders diagnoses by the evidence for them. `docs/ranking.md` describes the model.

mod model;
mod suspects;

use faultline_ir::Span;
use faultline_repair::{Repair, Repairs};
use faultline_testing::finding::{Finding, includes};
use faultline_testing::place::{Place, statements};
use faultline_testing::tested::TestedProgram;

use model::Model;
pub use suspects::{places_of, suspects};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ranked {
    /// Absent if the repair is the only proof.
    pub finding: Option<Finding>,
    /// The most telling first.
    pub places: Vec<Place>,
    pub repair: Option<Repair>,
}

/// Best first, and each set of places once.
pub fn order(tested: &TestedProgram, findings: Vec<Finding>, repairs: Repairs) -> Vec<Ranked> {
    let model = Model::new(tested, &repairs.leads);
    let mut scored: Vec<(f32, Ranked)> = (entries(tested, findings, &repairs.repairs).into_iter())
        .map(|mut entry| {
            let points = |place: &Place| model.place(place, entry.finding.as_ref());
            entry.places.sort_by(|a, b| points(b).total_cmp(&points(a)));
            (model.score(&entry), entry)
        })
        .collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut shown: Vec<Vec<Span>> = Vec::new();
    let (mut first, mut repetitive) = (Vec::new(), Vec::new());
    for (_, entry) in scored {
        let own = statements(tested, &entry.places);
        if !shown.contains(&own) {
            let is_news = own
                .iter()
                .any(|span| shown.iter().all(|it| !it.contains(span)));
            if is_news { &mut first } else { &mut repetitive }.push(entry);
            shown.push(own);
        }
    }
    first.extend(repetitive);
    first
}

/// Gives each finding the smallest repair of its places, and adds the repairs that have none.
fn entries(tested: &TestedProgram, findings: Vec<Finding>, repairs: &[Repair]) -> Vec<Ranked> {
    let touched: Vec<Vec<Span>> = repairs
        .iter()
        .map(|it| statements(tested, &it.places))
        .collect();
    let mut entries = Vec::new();
    let mut covered: Vec<Vec<Span>> = Vec::new();
    for finding in findings {
        let places: Vec<Place> = finding
            .components
            .iter()
            .map(|&id| Place::of(tested, id))
            .collect();
        let own = statements(tested, &places);
        let repair = touched
            .iter()
            .position(|it| *it == own)
            .map(|it| repairs[it].clone());
        covered.push(own);
        entries.push(Ranked {
            finding: Some(finding),
            places,
            repair,
        });
    }
    for (repair, own) in repairs.iter().zip(&touched) {
        let is_redundant = touched
            .iter()
            .any(|other| other != own && includes(own, other));
        if !is_redundant && !covered.contains(own) {
            entries.push(Ranked {
                finding: None,
                places: repair.places.clone(),
                repair: Some(repair.clone()),
            });
        }
    }
    entries
}
