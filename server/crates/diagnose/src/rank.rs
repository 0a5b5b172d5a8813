//! Orders diagnoses by the evidence for them. `docs/ranking.md` describes the model.

mod coverage;
mod model;

use faultline_ir::{ComponentId, Span};

use crate::finding::{Finding, includes};
use crate::fix::{Repair, Repairs};
use crate::subject::Subject;
use model::Model;

pub use coverage::{Coverage, places_of, suspects};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ranked {
    /// Absent if the repair is the only proof.
    pub finding: Option<Finding>,
    /// The most telling first.
    pub places: Vec<Place>,
    pub repair: Option<Repair>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    /// Absent for what only an edit can change, such as a type.
    pub component: Option<ComponentId>,
    pub span: Span,
}

impl Place {
    pub fn of(subject: &Subject, id: ComponentId) -> Self {
        Self {
            component: Some(id),
            span: subject.program.components[id].span,
        }
    }

    /// Places that share it are shown as one.
    pub fn statement(&self, subject: &Subject) -> Span {
        self.component
            .map_or(self.span, |id| subject.program.components[id].statement)
    }
}

/// What tells one set of places from another, sorted.
pub fn statements(subject: &Subject, places: &[Place]) -> Vec<Span> {
    let mut spans: Vec<Span> = places.iter().map(|it| it.statement(subject)).collect();
    spans.sort();
    spans.dedup();
    spans
}

/// Best first, and each set of places once.
pub fn order(subject: &Subject, findings: Vec<Finding>, repairs: Repairs) -> Vec<Ranked> {
    let model = Model::new(subject, &repairs.leads);
    let mut scored: Vec<(f32, Ranked)> = (entries(subject, findings, &repairs.repairs).into_iter())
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
        let own = statements(subject, &entry.places);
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
fn entries(subject: &Subject, findings: Vec<Finding>, repairs: &[Repair]) -> Vec<Ranked> {
    let touched: Vec<Vec<Span>> = repairs
        .iter()
        .map(|it| statements(subject, &it.places))
        .collect();
    let mut entries = Vec::new();
    let mut covered: Vec<Vec<Span>> = Vec::new();
    for finding in findings {
        let places: Vec<Place> = finding
            .components
            .iter()
            .map(|&id| Place::of(subject, id))
            .collect();
        let own = statements(subject, &places);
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
