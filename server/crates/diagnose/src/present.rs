//! Turns ranked diagnoses into those of the report.

use faultline_localize::Problem;
use faultline_testing::place::{Place, kind_name};

use crate::analysis::{Diagnosis, Edit, Fault, Fix, Location};
use crate::explain::{Explainer, Explanation};
use crate::rank::Ranked;

/// What a place costs that only a fix proves: its change lies outside what components can do.
const EDIT_WEIGHT: u64 = 10;

pub fn diagnosis(
    problem: &Problem,
    ranked: &Ranked,
    with_fix: bool,
    explainer: &Explainer,
) -> Diagnosis {
    let sources = &problem.tested.sources;
    let fix = ranked.fix.as_ref().filter(|_| with_fix).map(|fix| {
        let edits = fix.edits.iter().map(|(span, text)| Edit {
            location: Location::of(*span, sources),
            new_text: text.clone(),
        });
        Fix {
            title: fix.title.clone(),
            edits: edits.collect(),
        }
    });
    let edits = ranked.fix.as_ref().map(|fix| &fix.edits[..]);
    let explanations = explainer.explain(&ranked.places, ranked.finding.as_ref(), edits);

    Diagnosis {
        cost: ranked.finding.as_ref().map_or_else(
            || EDIT_WEIGHT * ranked.places.len() as u64,
            |finding| finding.cost,
        ),
        faults: ranked
            .places
            .iter()
            .zip(explanations)
            .map(|(place, explanation)| fault(problem, place, explanation))
            .collect(),
        fix,
        minimal: ranked
            .finding
            .as_ref()
            .map_or(ranked.places.len() == 1, |finding| finding.minimal),
    }
}

fn fault(problem: &Problem, place: &Place, explanation: Explanation) -> Fault {
    let tested = problem.tested;
    let text = tested.sources.text(place.span);
    let kind = place
        .component
        .map_or("code", |component| kind_name(problem.kind(component)));
    Fault {
        location: Location::of(place.span, &tested.sources),
        text: text.to_owned(),
        kind,
        message: explanation.message,
        witness: explanation.witness,
        chain: explanation.chain,
        refined: None,
    }
}
