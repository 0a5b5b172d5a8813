//! A mistake is often copied: makes the same change at all the places that read the same.

use std::ops::RangeInclusive;

use faultline_frontend::outline::Outline;
use rustc_hash::FxHashMap;

use super::writing::squeezed;
use crate::blame::Blame;
use crate::change::{Change, edited};
use crate::rule::Rule;

/// Changes of a higher price are not repeated.
const MAX_PRICE: u32 = 26;
const PLACES: RangeInclusive<usize> = 2..=8;

pub(super) fn repeated(outline: &Outline, changes: &[Change]) -> Vec<Change> {
    let mut groups: Vec<Vec<&Change>> = Vec::new();
    let mut index: FxHashMap<(String, String), usize> = FxHashMap::default();
    for change in changes.iter().filter(|change| change.price <= MAX_PRICE) {
        let (&[Blame { span: place, .. }], true) = (&change.places[..], change.values.is_empty())
        else {
            continue;
        };
        let old = outline.source().get(place.range()).unwrap_or("");
        let key = match &change.title {
            Some(title) => (String::new(), squeezed(title)),
            None => (
                squeezed(old),
                squeezed(&edited(outline.source(), place, &change.part.edits)),
            ),
        };
        let at = *index.entry(key).or_insert(groups.len());
        match groups.get_mut(at) {
            Some(group) => group.push(change),
            None => groups.push(vec![change]),
        }
    }
    let joined = groups.iter().filter(|group| PLACES.contains(&group.len()));
    joined
        .filter_map(|group| {
            let all = (group[1..].iter()).try_fold(group[0].clone(), |all, one| all.with(one))?;
            let price = group[0].price + Rule::RepeatChange.price();
            let rules = [&group[0].rules[..], &[Rule::RepeatChange]].concat();
            all.part.variants.as_ref()?;
            Some(Change {
                price,
                rules,
                ..all
            })
        })
        .collect()
}
