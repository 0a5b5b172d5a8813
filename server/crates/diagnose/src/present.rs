//! Turns a ranking into the report's places and diagnoses.

use faultline_localize::Problem;
use faultline_testing::clock::Clock;
use faultline_testing::place::{Place, kind_name};

use crate::analysis::{Confidence, Diagnosis, Edit, Fault, Fix, Location, RankedPlace, Report};
use crate::explain::causes::Cause;
use crate::explain::{Explainer, Explanation};
use crate::rank::{Candidate, Ranked, Ranker, Ranking};
use crate::reference::may_blame_a_choice;

/// What a place costs that only a fix proves: its change lies outside what components can do.
const EDIT_WEIGHT: u64 = 10;

/// So many unproved places are listed, beside all the proved ones.
const MAX_UNPROVED: usize = 10;

pub(crate) struct Presenter<'a> {
    pub problem: &'a Problem<'a>,
    pub ranker: &'a Ranker<'a>,
    pub causes: &'a [Cause],
    /// The report so far, with the verdicts.
    pub verdicts: &'a Report,
    pub shows_fixes: bool,
    pub shows_evidence: bool,
    pub clock: &'a Clock,
}

impl Presenter<'_> {
    pub(crate) fn report(&self, ranking: &Ranking) -> Report {
        let (tested, stop) = (self.problem.tested, || self.clock.is_up());
        let explainer = Explainer::new(tested, &self.verdicts.tests, self.causes, &stop);
        let present = |ranked: &Ranked| {
            let mut diagnosis = diagnosis(self.problem, ranked, self.shows_fixes, &explainer);
            // A witness bends the statement that is there, even where the fault is one that is not.
            let faults = diagnosis.faults.iter_mut().zip(&ranked.places);
            for (fault, &place) in faults.filter(|_| ranked.fix.is_none()) {
                if let Some(missing) = self.ranker.missing_code(place) {
                    fault.message = format!("{}; or {missing}", fault.message);
                }
            }
            diagnosis
        };
        let diagnoses: Vec<Diagnosis> = ranking.diagnoses.iter().map(present).collect();
        let mut unproved = 0;
        let listed = ranking.lines(tested).filter(|candidate| {
            unproved += usize::from(candidate.diagnosis.is_none());
            candidate.diagnosis.is_some() || unproved <= MAX_UNPROVED || self.shows_evidence
        });
        Report {
            places: listed
                .map(|it| self.place(it, ranking, &diagnoses))
                .collect(),
            confidence: Some(if ranking.is_sure && !may_blame_a_choice(tested, ranking) {
                Confidence::High
            } else {
                Confidence::Low
            }),
            diagnoses,
            ..self.verdicts.clone()
        }
    }

    fn place(
        &self,
        candidate: &Candidate,
        ranking: &Ranking,
        diagnoses: &[Diagnosis],
    ) -> RankedPlace {
        let (sources, place) = (&self.problem.tested.sources, candidate.place);
        let fault = candidate.diagnosis.and_then(|index| {
            let nth = ranking.diagnoses[index]
                .places
                .iter()
                .position(|&it| it == place)?;
            diagnoses[index].faults.get(nth)
        });
        let signals = candidate.signals.0.iter().filter(|_| self.shows_evidence);
        RankedPlace {
            location: Location::of(place.span, sources),
            function: self.ranker.function_at(place).map(str::to_owned),
            proved: fault.is_some(),
            text: sources.text(place.span).to_owned(),
            reason: fault.map_or_else(|| self.ranker.reason(place), |it| it.message.clone()),
            evidence: signals.copied().collect(),
        }
    }
}

fn diagnosis(
    problem: &Problem,
    ranked: &Ranked,
    with_fix: bool,
    explainer: &Explainer,
) -> Diagnosis {
    let sources = &problem.tested.sources;
    let suggestion = ranked.fix.as_ref().filter(|_| with_fix).map(|fix| {
        let edits = fix.edits.iter().map(|(span, text)| Edit {
            location: Location::of(*span, sources),
            new_text: text.clone(),
        });
        let doubt = fix.doubt.as_ref().map(ToString::to_string);
        let rules = fix.rules.iter().map(|rule| rule.name()).collect();
        (
            Fix {
                title: fix.title.clone(),
                edits: edits.collect(),
                rules,
            },
            doubt,
        )
    });
    // The run of a guess may mislead, so it explains only what nothing else does.
    let telling = ranked
        .fix
        .as_ref()
        .filter(|fix| fix.doubt.is_none() || ranked.finding.is_none());
    let edits = telling.map(|fix| &fix.edits[..]);
    let explanations = explainer.explain(&ranked.places, ranked.finding.as_ref(), edits);

    let mut diagnosis = Diagnosis {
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
        fix: None,
        guess: None,
        minimal: ranked
            .finding
            .as_ref()
            .map_or(ranked.places.len() == 1, |finding| finding.minimal),
    };
    if let Some((fix, doubt)) = suggestion {
        diagnosis.suggest(fix, doubt);
    }
    diagnosis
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
