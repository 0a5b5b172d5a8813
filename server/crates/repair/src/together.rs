//! For a diagnosis of several places, tries one change at each of them at once: no single one of
//! those changes need get any test further.

use faultline_ir::Span;

use super::change::Change;
use super::draft::Draft;
use super::mutant::MutantRunner;
use super::work::Work;

/// How many changes are tried at each place, for two places and for three.
const CHOICES: [usize; 2] = [36, 13];

/// The cheapest combination that passes.
pub(crate) fn search(
    draft: &Draft,
    runner: &MutantRunner,
    places: &[Span],
    work: &mut Work,
) -> Option<Change> {
    let &count = CHOICES.get(places.len().checked_sub(2)?)?;
    let mut changes: Vec<Change> = Vec::new();
    let mut combinations = vec![Vec::new()];
    for &place in places {
        let first = changes.len();
        let at_place = draft
            .untried
            .iter()
            .rev()
            .map(|(_, change)| change)
            .filter(|change| {
                matches!(change.places[..], [only] if place.contains(only.span))
                    && change.part.variants.is_some()
            });
        changes.extend(at_place.flat_map(each_value).take(count));
        let longer = |shorter: &Vec<usize>| -> Vec<Vec<usize>> {
            (first..changes.len())
                .map(|index| [&shorter[..], &[index]].concat())
                .collect()
        };
        combinations = combinations.iter().flat_map(longer).collect();
    }
    combinations
        .sort_by_cached_key(|indices| indices.iter().map(|&it| changes[it].price).sum::<u32>());
    let changes: Vec<&Change> = changes.iter().collect();
    runner.try_together(&changes, &combinations, work)
}

/// A program has one hole only, so each value becomes a change of its own.
fn each_value(change: &Change) -> Vec<Change> {
    match change.values[..] {
        [] => vec![change.clone()],
        _ => change
            .values
            .iter()
            .take(2)
            .map(|&value| change.filled(value))
            .collect(),
    }
}
