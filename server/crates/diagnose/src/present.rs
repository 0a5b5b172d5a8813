//! Turns ranked diagnoses into those of the report.

use faultline_localize::Problem;
use faultline_testing::clock::Clock;
use faultline_testing::place::{Place, kind_name};
use faultline_testing::text::one_line;

use crate::analysis::{Diagnosis, Edit, Fault, Fix, Location};
use crate::explain::{Explanation, explain};
use crate::rank::Ranked;

/// What a place costs that only a fix proves: its change lies outside what components can do.
const EDIT_WEIGHT: u64 = 10;

pub fn diagnosis(problem: &Problem, ranked: &Ranked, with_fix: bool, clock: &Clock) -> Diagnosis {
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

    Diagnosis {
        cost: ranked.finding.as_ref().map_or_else(
            || EDIT_WEIGHT * ranked.places.len() as u64,
            |finding| finding.cost,
        ),
        faults: ranked
            .places
            .iter()
            .map(|place| fault(problem, ranked, place, clock))
            .collect(),
        fix,
        minimal: ranked
            .finding
            .as_ref()
            .map_or(ranked.places.len() == 1, |finding| finding.minimal),
    }
}

fn fault(problem: &Problem, ranked: &Ranked, place: &Place, clock: &Clock) -> Fault {
    let tested = problem.tested;
    let text = tested.sources.text(place.span);
    let Explanation { message, witness } = match (&ranked.finding, place.component) {
        (Some(finding), Some(component)) if finding.components.contains(&component) => {
            explain(tested, finding, component, &|| clock.is_up())
        }
        _ => {
            let alone = if ranked.places.len() == 1 {
                ""
            } else {
                ", together with the other places"
            };
            Explanation {
                message: format!(
                    "a small change to `{}` makes every test pass{alone}",
                    one_line(text)
                ),
                witness: Vec::new(),
            }
        }
    };
    let kind = place
        .component
        .map_or("code", |component| kind_name(problem.kind(component)));
    Fault {
        location: Location::of(place.span, &tested.sources),
        text: text.to_owned(),
        kind,
        message,
        witness,
        chain: Vec::new(),
        refined: None,
    }
}
