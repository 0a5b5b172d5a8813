//! Which tests run which places, and the suspects that follow from that alone.

use faultline_ir::{ComponentId, ComponentKind, Span, Table, VariableId};

use crate::finding::Finding;
use crate::spans::SortedSpans;
use crate::subject::{CaseId, Subject};

const MAX_SUSPECTS: usize = 10;

pub struct Coverage {
    /// How many failing and how many passing tests run each component.
    counts: Table<ComponentId, [u32; 2]>,
    failing: u32,
    passing: u32,
}

impl Coverage {
    pub fn new(subject: &Subject) -> Self {
        let mut counts = vec![[0; 2]; subject.program.components.len()];
        for case in subject.judged() {
            for (count, &hits) in counts.iter_mut().zip(case.run.profile.hits.values()) {
                count[usize::from(case.passes)] += u32::from(hits > 0);
            }
        }
        Self {
            counts: counts.into(),
            failing: subject.failing.len().max(1) as u32,
            passing: subject.passing.len() as u32,
        }
    }

    pub fn failing_share(&self, id: ComponentId) -> f32 {
        self.counts[id][0] as f32 / self.failing as f32
    }

    /// From 0 to 1, which is for what all failing tests run and no passing one.
    pub fn ochiai(&self, id: ComponentId) -> f32 {
        self.score(self.counts[id])
    }

    /// The Ochiai score of what every test runs.
    pub fn everywhere(&self) -> f32 {
        self.score([self.failing, self.passing])
    }

    fn score(&self, [failing, passing]: [u32; 2]) -> f32 {
        failing as f32 / (self.failing as f32 * (failing + passing).max(1) as f32).sqrt()
    }
}

/// Where failing tests crash, loop for ever or meet undefined behaviour.
pub fn trouble(subject: &Subject) -> SortedSpans {
    let spans = |&id: &CaseId| {
        let case = &subject.cases[id];
        let stop = case
            .run
            .stopped_at
            .filter(|_| !case.run.ended_as_expected(&case.scenario));
        case.run
            .warnings
            .iter()
            .map(|warning| warning.span)
            .chain(stop)
    };
    subject.failing.iter().flat_map(spans).collect()
}

/// The variables that outputs or troubled places depend on, each with its distance from them.
fn slice(subject: &Subject, trouble: &SortedSpans) -> Table<VariableId, u32> {
    let components = subject.program.components.values();
    let mut distances: Table<VariableId, u32> = vec![4; subject.program.variables.len()].into();
    for distance in 0..4 {
        for component in components {
            let is_seed = component.kind.is_output() || trouble.any_within(component.statement);
            let feeds = component
                .mentions
                .first()
                .is_some_and(|&target| distances[target] < distance);
            for &variable in component.mentions.iter().filter(|_| is_seed || feeds) {
                distances[variable] = distances[variable].min(distance);
            }
        }
    }
    distances
}

/// The places to look at when nothing is proved, best first.
pub fn suspects(subject: &Subject) -> Vec<Span> {
    let (coverage, trouble) = (Coverage::new(subject), trouble(subject));
    let distances = slice(subject, &trouble);
    let mut scored: Vec<(f32, Span)> = Vec::new();
    for (id, component) in subject.program.components.iter() {
        let is_troubled = trouble.any_within(component.statement);
        let is_idle = component.kind.is_missing()
            || component.kind == ComponentKind::Declaration && !is_troubled;
        if is_idle || coverage.failing_share(id) == 0.0 {
            continue;
        }
        let distance = component.mentions.iter().map(|&it| distances[it]).min();
        let score = coverage.ochiai(id) - 0.03 * distance.unwrap_or(4) as f32
            + if is_troubled { 0.5 } else { 0.0 }
            + if component.kind.is_condition() {
                0.1
            } else {
                0.0
            };
        scored.push((score, component.statement));
    }
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    first_few(scored.into_iter().map(|(_, span)| span))
}

/// The places of findings that are not proved, as suspects.
pub fn places_of(subject: &Subject, findings: &[Finding]) -> Vec<Span> {
    let components = findings.iter().flat_map(|finding| &finding.components);
    let components = components.map(|&id| &subject.program.components[id]);
    // Without its message, a gap would seem to blame the statement beside it.
    first_few(
        components
            .filter(|it| !it.kind.is_missing())
            .map(|it| it.span),
    )
}

fn first_few(places: impl Iterator<Item = Span>) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    for span in places {
        if spans.len() < MAX_SUSPECTS && !spans.contains(&span) {
            spans.push(span);
        }
    }
    spans
}
