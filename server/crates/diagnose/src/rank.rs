//! Orders diagnoses by the evidence for them. `docs/ranking.md` describes the model.

mod model;
mod suspects;

use faultline_ir::Span;
use faultline_repair::{Fix, Fixes};
use faultline_testing::finding::{Finding, includes};
use faultline_testing::place::{Place, statements};
use faultline_testing::tested::TestedProgram;

use model::Model;
pub use suspects::{places_of, suspects};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ranked {
    /// Absent if the fix is the only proof.
    pub finding: Option<Finding>,
    /// The most telling first.
    pub places: Vec<Place>,
    pub fix: Option<Fix>,
}

/// Best first, and each set of places once.
pub fn order(tested: &TestedProgram, findings: Vec<Finding>, fixes: Fixes) -> Vec<Ranked> {
    let model = Model::new(tested, &fixes.partial_fixes);
    let mut scored: Vec<(f32, Ranked)> = (entries(tested, findings, &fixes.found).into_iter())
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

/// Gives each finding the cheapest fix of its places, and adds the fixes that have none.
fn entries(tested: &TestedProgram, findings: Vec<Finding>, fixes: &[Fix]) -> Vec<Ranked> {
    let touched: Vec<Vec<Span>> = fixes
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
        let fix = touched
            .iter()
            .position(|it| *it == own)
            .map(|it| fixes[it].clone());
        covered.push(own);
        entries.push(Ranked {
            finding: Some(finding),
            places,
            fix,
        });
    }
    for (fix, own) in fixes.iter().zip(&touched) {
        let is_redundant = touched
            .iter()
            .any(|other| other != own && includes(own, other));
        if !is_redundant && !covered.contains(own) {
            entries.push(Ranked {
                finding: None,
                places: fix.places.clone(),
                fix: Some(fix.clone()),
            });
        }
    }
    entries
}
