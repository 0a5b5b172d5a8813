//! The additive model: points for each piece of evidence.

use faultline_ir::{ComponentKind, Span};

use super::coverage::{Coverage, trouble};
use super::{Place, Ranked};
use crate::fix::Lead;
use crate::subject::Subject;

pub struct Model<'a> {
    subject: &'a Subject,
    coverage: Coverage,
    trouble: Vec<Span>,
    leads: &'a [Lead],
}

fn kind_points(kind: ComponentKind) -> f32 {
    match kind {
        ComponentKind::OutputText => 10.0,
        ComponentKind::Condition | ComponentKind::LoopCondition => 4.0,
        ComponentKind::OutputArgument | ComponentKind::Input => -4.0,
        ComponentKind::OutputAnything | ComponentKind::MissingOutput => -10.0,
        ComponentKind::MissingAssignment | ComponentKind::MissingBreak => -8.0,
        _ => 0.0,
    }
}

impl<'a> Model<'a> {
    pub fn new(subject: &'a Subject, leads: &'a [Lead]) -> Self {
        Self {
            subject,
            coverage: Coverage::new(subject),
            trouble: trouble(subject),
            leads,
        }
    }

    pub fn place(&self, place: &Place) -> f32 {
        let statement = place.statement(self.subject);
        let leads = self
            .leads
            .iter()
            .filter(|lead| statement.contains(lead.span));
        let lead =
            leads.map(|lead| lead.outcome.mended - lead.outcome.broken - lead.size as f32 / 100.0);
        let is_troubled = self.trouble.iter().any(|&span| statement.contains(span));
        let own = place.component.map_or(0.0, |id| {
            kind_points(self.subject.program.components[id].kind) + 10.0 * self.coverage.ochiai(id)
        });
        own + 10.0 * lead.fold(0.0, f32::max) + if is_troubled { 4.0 } else { 0.0 }
    }

    pub fn score(&self, entry: &Ranked) -> f32 {
        let count = entry.places.len().max(1) as f32;
        let places: f32 = entry.places.iter().map(|place| self.place(place)).sum();
        let repair = entry
            .repair
            .as_ref()
            .map_or(0.0, |it| (80.0 - it.size as f32).max(20.0));
        places / count - 4.0 * count + repair
    }
}
