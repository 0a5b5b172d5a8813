//! For a diagnosis of several places, tries one change at each of them at once: no single one of
//! those changes need get any test further.

use faultline_ir::Span;

use super::change::Change;
use super::draft::Draft;
use super::mutant::MutantRunner;
use super::rule::Rule;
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
    combinations.sort_by_cached_key(|indices| price(&changes, indices));
    let compiled: Vec<&Change> = changes.iter().collect();
    let passing = runner.try_together(&compiled, &combinations, work)?;
    let mut parts = passing.iter().map(|&index| &changes[index]);
    let first = parts.next()?.clone();
    Some(Change {
        price: price(&changes, passing),
        ..parts.try_fold(first, |all, one| all.with(one))?
    })
}

/// The same kind of change at every place is one mistake that was repeated.
fn price(changes: &[Change], combination: &[usize]) -> u32 {
    let parts = || combination.iter().map(|&index| &changes[index]);
    let family = |change: &Change| change.rules.first().map(|rule| rule.family());
    let first = parts().next().and_then(family);
    let sum = parts().map(|it| it.price).sum();
    match parts().all(|it| family(it) == first) {
        true => parts().fold(0, |most, it| it.price.max(most)) + Rule::RepeatChange.price(),
        false => sum,
    }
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
