//! The changes that lead from the user's program to a draft or a fix.

use faultline_ir::Variable;
use faultline_testing::place::Place;
use faultline_testing::tested::TestedProgram;

use super::blame::Blame;
use super::change::{Change, after, touch};
use super::patch::Patch;
use super::title;
use crate::rule::Rule;

/// The changes made so far, in terms of the user's text.
#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    pub patch: Patch,
    pub price: u32,
    /// The part of the price that is for other printed texts.
    pub price_of_texts: u32,
    pub rules: Vec<Rule>,
    pub blames: Vec<Blame>,
    pub title: String,
    pub length: usize,
}

impl History {
    /// `change` is to `current`, the program as this history leaves it.
    pub(crate) fn then(&self, change: &Change, current: &TestedProgram) -> Self {
        let blames = change.places.iter().map(|blame| Blame {
            span: self.patch.origin(blame.span),
            gap: blame.gap.map(|gap| self.patch.origin(gap)),
            ..*blame
        });
        // What was inserted is blamed already.
        let blames = blames.filter(|blame| blame.span.start < blame.span.end);
        Self {
            patch: self.patch.then(&change.part.edits, &current.sources),
            price: self.price + change.price,
            price_of_texts: self.price_of_texts
                + if change.rules.iter().all(|it| it.is_printed()) {
                    change.price
                } else {
                    0
                },
            rules: [&self.rules[..], &change.rules].concat(),
            blames: self.blames.iter().copied().chain(blames).collect(),
            title: title::joined(&self.title, &title::title(change, &current.sources)),
            length: self.length + 1,
        }
    }

    /// With the scalars among the user's variables starting as 0. Their warnings show the places.
    pub(crate) fn with_zeros(&self, variables: &[&Variable]) -> Self {
        let mut zeroed = self.clone();
        for variable in variables.iter().filter(|it| it.ty.is_some()) {
            let at = after(variable.span);
            if zeroed.patch.0.iter().all(|(span, _)| !touch(*span, at)) {
                zeroed.patch.0.push((at, " = 0".into()));
                zeroed.title = title::joined(&zeroed.title, &title::start(&variable.name, "0"));
                zeroed.price += Rule::AlsoInitialize.price();
                zeroed.rules.push(Rule::AlsoInitialize);
            }
        }
        zeroed.patch.0.sort();
        zeroed
    }

    /// Each statement once, in the order of the changes.
    pub(crate) fn places(&self, original: &TestedProgram) -> Vec<Place> {
        let mut places: Vec<Place> = Vec::new();
        for place in self.blames.iter().map(|blame| blame.place(original)) {
            if places
                .iter()
                .all(|it| it.statement(original) != place.statement(original))
            {
                places.push(place);
            }
        }
        places
    }
}
