//! Orders the places, and the diagnoses, by the evidence for them. `docs/ranking.md` has the model.

mod context;
mod entries;
mod reasons;
mod signals;
mod weights;

use faultline_ir::{ComponentId, FileId, Span};
use faultline_localize::Survey;
use faultline_repair::{Fix, Fixes};
use faultline_testing::finding::Finding;
use faultline_testing::place::{Place, statements};
use faultline_testing::tested::TestedProgram;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::explain::causes::Cause;
use context::Context;
pub(crate) use signals::Signals;

/// A diagnosis.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Ranked {
    /// Absent if the fix is the only proof.
    pub finding: Option<Finding>,
    /// The likeliest first.
    pub places: Vec<Place>,
    pub fix: Option<Fix>,
}

/// A place that may be at fault.
#[derive(Clone)]
pub(crate) struct Candidate {
    pub place: Place,
    /// The diagnosis that proves it, as an index into [`Ranking::diagnoses`].
    pub diagnosis: Option<usize>,
    pub signals: Signals,
    score: f32,
}

#[derive(Default)]
pub(crate) struct Ranking {
    /// Best first, and each set of places once.
    pub diagnoses: Vec<Ranked>,
    /// Best first. A line may come several times.
    pub candidates: Vec<Candidate>,
    /// The fault is very likely on one of the first three lines.
    pub is_sure: bool,
}

pub(crate) struct Ranker<'a> {
    context: Context<'a>,
}

impl<'a> Ranker<'a> {
    /// `changed` has the lines that were edited since the tests last passed.
    pub(crate) fn new(
        tested: &'a TestedProgram,
        survey: &'a Survey,
        changed: &[Span],
        causes: &'a [Cause],
    ) -> Self {
        Self {
            context: Context::new(tested, survey, changed, causes),
        }
    }

    /// Ranks what is known so far, and keeps the best `max_diagnoses`. The `partial` findings hold
    /// for the short tests, and are undecided for the long ones.
    pub(crate) fn rank(
        &self,
        findings: Vec<Finding>,
        partial: &[Finding],
        fixes: &Fixes,
        max_diagnoses: usize,
    ) -> Ranking {
        let (tested, is_large) = (self.context.tested, self.context.is_large);
        let all = entries::diagnoses(&self.context, findings, &fixes.found);
        let search = signals::Search::new(tested, partial, fixes);
        let candidate = |place: Place, diagnosis: Option<&Ranked>| {
            let signals = Signals::of(&self.context, &search, place, diagnosis);
            Candidate {
                place,
                diagnosis: None,
                score: weights::score(&signals, is_large),
                signals,
            }
        };
        let scored = all.iter().map(|diagnosis| {
            let places = diagnosis.places.iter();
            let mut own = Vec::from_iter(places.map(|&place| candidate(place, Some(diagnosis))));
            own.sort_by(|a, b| b.score.total_cmp(&a.score));
            (diagnosis, own)
        });

        let mut ranking = Ranking::default();
        for (diagnosis, own) in best_first(tested, scored.collect())
            .into_iter()
            .take(max_diagnoses)
        {
            let index = Some(ranking.diagnoses.len());
            ranking.diagnoses.push(Ranked {
                places: own.iter().map(|it| it.place).collect(),
                ..diagnosis.clone()
            });
            let own = own.into_iter().map(|it| Candidate {
                diagnosis: index,
                ..it
            });
            ranking.candidates.extend(own);
        }
        let proved: FxHashSet<Span> = (ranking
            .candidates
            .iter()
            .map(|it| it.place.statement(tested)))
        .collect();
        let others = self
            .context
            .places()
            .filter(|it| !proved.contains(&it.statement(tested)));
        for other in Vec::from_iter(others.map(|place| candidate(place, None))) {
            ranking.add_unproved(tested, other);
        }
        ranking
            .candidates
            .sort_by(|a, b| b.score.total_cmp(&a.score));
        ranking.is_sure = weights::is_sure(ranking.lines(tested).map(|it| it.score), is_large);
        ranking
    }

    pub(crate) fn function_at(&self, place: Place) -> Option<&'a str> {
        let program = &self.context.tested.program;
        let function = place.component.and_then(|id| self.context.function_of[id]);
        let function = function.or_else(|| program.facts.function_at(place.span))?;
        Some(&program.functions[function].name)
    }

    /// Whether a failing test runs a line that was changed.
    pub(crate) fn runs_a_change(&self) -> bool {
        let Context {
            tested, changed, ..
        } = &self.context;
        (self.context.places()).any(|place| changed.any_overlapping(place.statement(tested)))
    }

    /// Whether the likeliest place is on a line that was changed.
    pub(crate) fn blames_a_change(&self, ranking: &Ranking) -> bool {
        let Context {
            tested, changed, ..
        } = &self.context;
        (ranking.candidates.first())
            .is_some_and(|it| changed.any_overlapping(it.place.statement(tested)))
    }

    pub(crate) fn missing_code(&self, place: Place) -> Option<String> {
        reasons::missing_code(&self.context, place)
    }

    /// Why to look at a place that nothing proves, in one sentence.
    pub(crate) fn reason(&self, place: Place) -> String {
        reasons::unproved(&self.context, place)
    }
}

impl Ranking {
    /// A line with a proved place is shown by that, wherever its best evidence puts it.
    fn add_unproved(&mut self, tested: &TestedProgram, other: Candidate) {
        let line = line_of(tested, other.place.span);
        let proved = self
            .candidates
            .iter_mut()
            .take_while(|it| it.diagnosis.is_some());
        let on_line = proved.filter(|it| line_of(tested, it.place.span) == line);
        let best = on_line.reduce(|best, it| if it.score > best.score { it } else { best });
        if let Some(best) = best.filter(|best| best.score < other.score) {
            (best.score, best.signals) = (other.score, other.signals.clone());
        }
        self.candidates.push(other);
    }

    /// The best candidate of each line, best first.
    pub(crate) fn lines<'a>(
        &'a self,
        tested: &'a TestedProgram,
    ) -> impl Iterator<Item = &'a Candidate> {
        let mut seen = FxHashSet::default();
        (self.candidates.iter()).filter(move |it| seen.insert(line_of(tested, it.place.span)))
    }

    /// Best first, and each once.
    pub(crate) fn likely_statements(&self, tested: &TestedProgram) -> Vec<Span> {
        let mut seen = FxHashSet::default();
        let statements = self.candidates.iter().map(|it| it.place.statement(tested));
        statements.filter(|&span| seen.insert(span)).collect()
    }

    /// The components of the best statements, best first.
    pub(crate) fn likely_components(&self, tested: &TestedProgram) -> Vec<ComponentId> {
        let order: FxHashMap<Span, usize> = self
            .likely_statements(tested)
            .into_iter()
            .zip(0..)
            .collect();
        let components = tested.program.components.iter();
        let mut ranked: Vec<(usize, ComponentId)> =
            (components.filter_map(|(id, it)| Some((*order.get(&it.statement)?, id)))).collect();
        ranked.sort_unstable();
        ranked.into_iter().map(|(_, id)| id).collect()
    }
}

fn line_of(tested: &TestedProgram, span: Span) -> (FileId, u32) {
    (
        span.file,
        tested.sources.files[span.file].position(span.start).line,
    )
}

type Scored<'a> = (&'a Ranked, Vec<Candidate>);

/// By the mean score of their places. Each set of places comes once, and one whose places were all
/// named by better diagnoses goes to the end.
fn best_first<'a>(tested: &TestedProgram, mut scored: Vec<Scored<'a>>) -> Vec<Scored<'a>> {
    let mean = |own: &[Candidate]| own.iter().map(|it| it.score).sum::<f32>() / own.len() as f32;
    scored.sort_by(|a, b| mean(&b.1).total_cmp(&mean(&a.1)));
    let mut shown: Vec<Vec<Span>> = Vec::new();
    let (mut first, mut repetitive) = (Vec::new(), Vec::new());
    for entry in scored {
        let own = statements(tested, &entry.0.places);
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
