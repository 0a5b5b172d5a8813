//! The places to look at when nothing is proved.

use faultline_ir::{ComponentKind, Span, Table, VariableId};
use faultline_testing::coverage::{Coverage, trouble};
use faultline_testing::finding::Finding;
use faultline_testing::spans::SortedSpans;
use faultline_testing::tested::TestedProgram;

const MAX_SUSPECTS: usize = 10;

/// The variables that outputs or troubled places depend on, each with its distance from them.
fn slice(tested: &TestedProgram, trouble: &SortedSpans) -> Table<VariableId, u32> {
    let components = tested.program.components.values();
    let mut distances: Table<VariableId, u32> = vec![4; tested.program.variables.len()].into();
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
pub fn suspects(tested: &TestedProgram) -> Vec<Span> {
    let (coverage, trouble) = (Coverage::new(tested), trouble(tested));
    let distances = slice(tested, &trouble);
    let mut scored: Vec<(f32, Span)> = Vec::new();
    for (id, component) in tested.program.components.iter() {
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
pub fn places_of(tested: &TestedProgram, findings: &[Finding]) -> Vec<Span> {
    let components = findings.iter().flat_map(|finding| &finding.components);
    let components = components.map(|&id| &tested.program.components[id]);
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
