//! Puts the changes to a program in the order in which to try them.

use faultline_frontend::outline::{NodeId, NodeKind, Outline};
use faultline_ir::{ComponentId, FileId, Span, Table};
use faultline_testing::clock::Stop;
use faultline_testing::coverage::Coverage;
use faultline_testing::tested::TestedProgram;
use rustc_hash::FxHashSet;

use super::change::Change;
use super::hints::Hints;
use super::rules;
use super::work::size;

/// In a large program, only this many places are changed.
const MAX_PLACES: usize = 150;
/// The surcharge for a place that no diagnosis names.
const UNDIAGNOSED: u32 = 4;
/// The surcharge for a place that some failing test never reaches.
const NOT_ALWAYS_RUN: u32 = 8;
/// The surcharge for a place whose Ochiai score is 0.
const LEAST_SUSPICIOUS: f32 = 8.0;

/// The statements that failing tests run, each with a surcharge for how unlikely it is at fault.
fn places(tested: &TestedProgram, diagnosed: &[&[ComponentId]]) -> Vec<(Span, u32)> {
    let coverage = Coverage::new(tested);
    let components = &tested.program.components;
    let mut places: Vec<(Span, u32)> = Vec::new();
    for (id, component) in components.iter() {
        if component.kind.is_missing() || coverage.failing_share(id) == 0.0 {
            continue;
        }
        let names_it = |ids: &&&[ComponentId]| {
            ids.iter()
                .any(|&it| components[it].statement == component.statement)
        };
        let fewest = diagnosed.iter().filter(names_it).map(|ids| ids.len()).min();
        let surcharge = (LEAST_SUSPICIOUS * (1.0 - coverage.ochiai(id))) as u32
            + fewest.map_or(UNDIAGNOSED, |count| 2 * u32::from(count > 1))
            + if coverage.failing_share(id) < 1.0 {
                NOT_ALWAYS_RUN
            } else {
                0
            };
        places.push((component.statement, surcharge));
    }
    places.sort();
    places.dedup_by_key(|(span, _)| *span);
    places.sort_by_key(|&(_, surcharge)| surcharge);
    places.truncate(MAX_PLACES);
    places
}

/// The nodes of those places, the statements that they are the heads of, and what is declared
/// around them.
fn wanted(outline: &Outline, places: &[(Span, u32)]) -> FxHashSet<NodeId> {
    let mut wanted = FxHashSet::default();
    for node in places
        .iter()
        .filter_map(|&(span, _)| outline.covering(span))
    {
        wanted.extend(outline.descendants(node));
        wanted.extend(outline.ancestors(node));
        wanted.extend(case_labels(outline, node));
    }
    let names = wanted
        .iter()
        .filter(|&&id| outline[id].kind == NodeKind::Name);
    let used: FxHashSet<&str> = names.map(|&id| outline.text(id)).collect();
    for id in outline.ids().filter(|&id| used.contains(outline.token(id))) {
        match outline[id].kind {
            NodeKind::Define => wanted.extend(outline.descendants(id)),
            NodeKind::Declarator => {
                wanted.extend(outline.descendants(id).chain(outline[id].parent))
            }
            _ => {}
        }
    }
    wanted
}

/// The labels of the `switch` that a node is the value of.
fn case_labels(outline: &Outline, value: NodeId) -> impl Iterator<Item = NodeId> {
    let switch = outline
        .ancestors(value)
        .find(|&it| outline[it].kind.is_statement())
        .filter(|&it| outline[it].kind == NodeKind::Switch);
    let body = switch.and_then(|it| outline.child(it, NodeKind::Block));
    let statements = body.into_iter().flat_map(|it| &outline[it].children);
    statements
        .filter(|&&it| outline[it].kind == NodeKind::Case)
        .filter_map(|&it| outline[it].children.first().copied())
}

fn trusted(tested: &TestedProgram, outline: &Outline) -> Vec<Span> {
    let is_trusted = |&id: &NodeId| {
        outline[id].kind == NodeKind::Function
            && outline.child(id, NodeKind::Declarator).is_some_and(|it| {
                tested
                    .build
                    .trust
                    .iter()
                    .any(|name| name == outline.token(it))
            })
    };
    outline
        .ids()
        .filter(is_trusted)
        .map(|id| outline[id].span)
        .collect()
}

/// Each change with its priority; the least is to be tried first.
pub fn ordered(
    tested: &TestedProgram,
    outlines: &Table<FileId, Outline>,
    hints: &Hints,
    diagnosed: &[&[ComponentId]],
    stop: Stop,
) -> Vec<(u32, Change)> {
    let places = places(tested, diagnosed);
    let surcharge = |span: Span| {
        let mut overlapping = places
            .iter()
            .filter(|(place, _)| place.contains(span) || span.contains(*place));
        overlapping
            .next()
            .map_or(UNDIAGNOSED, |&(_, surcharge)| surcharge)
    };
    // In a large program, a change that needs a compile of its own waits longer.
    let own_compile = (size(outlines) / 130).min(16) as u32;
    let mut ordered = Vec::new();
    for outline in outlines.values() {
        let (wanted, trusted) = (wanted(outline, &places), trusted(tested, outline));
        for change in rules::changes(outline, hints, &|id| wanted.contains(&id) && !stop()) {
            if change
                .places
                .iter()
                .any(|blame| trusted.iter().any(|function| function.contains(blame.span)))
            {
                continue;
            }
            let least = change
                .places
                .iter()
                .map(|blame| surcharge(blame.span))
                .min();
            let effort = if change.part.variants.is_none() {
                own_compile
            } else {
                0
            };
            ordered.push((change.price + least.unwrap_or(0) + effort, change));
        }
    }
    ordered.sort_by_key(|&(priority, _)| priority);
    let mut seen = FxHashSet::default();
    ordered.retain(|(_, change)| seen.insert((change.part.edits.clone(), change.values.clone())));
    ordered
}
