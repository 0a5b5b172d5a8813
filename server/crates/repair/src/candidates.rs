//! Decides which nodes of a program are changed, and puts the changes in the order in which to try
//! them: by their price, plus a delay for how unlikely their place is to be at fault.

use std::collections::BTreeMap;

use faultline_frontend::outline::{NodeId, NodeKind, Outline};
use faultline_ir::{ComponentId, FileId, Span};
use faultline_testing::clock::Stop;
use faultline_testing::coverage::Coverage;

use rustc_hash::{FxHashMap, FxHashSet};

use super::change::{Change, SlotKind};
use super::draft::Draft;
use super::hints::Hints;
use super::outlines::Outlines;
use super::rules::{self, Breadth, Target};

/// How many of the likeliest places get each breadth of rules, at most.
const BREADTHS: [(usize, Breadth); 3] = [
    (60, Breadth::All),
    (200, Breadth::Usual),
    (4_000, Breadth::Slips),
];
/// The delay for a place that no diagnosis names.
const UNDIAGNOSED: u32 = 4;
/// The delay for a place that some failing test never reaches.
const NOT_ALWAYS_RUN: u32 = 8;
/// The delay for a place whose Ochiai score is 0.
const LEAST_SUSPICIOUS: f32 = 8.0;
/// The delay for each doubling of a place's position among the likely ones.
const PER_DOUBLED_RANK: u32 = 2;

/// What is known about where the fault is.
#[derive(Clone, Copy, Default)]
pub(crate) struct Suspicions<'a> {
    /// The components of each diagnosis. Only for the user's own program, not for a draft.
    pub diagnosed: &'a [&'a [ComponentId]],
    /// Statements of the user's program, the likeliest first.
    pub likely: &'a [Span],
}

/// The statements that failing tests run, each with its delay, the likeliest first.
fn places(draft: &Draft, suspicions: Suspicions) -> Vec<(Span, u32)> {
    let coverage = Coverage::new(&draft.tested);
    let components = &draft.tested.program.components;
    let mut fewest_places: FxHashMap<Span, usize> = FxHashMap::default();
    for ids in suspicions.diagnosed {
        for &id in *ids {
            let fewest = fewest_places.entry(components[id].statement);
            let fewest = fewest.or_insert(usize::MAX);
            *fewest = ids.len().min(*fewest);
        }
    }
    let ranks: FxHashMap<Span, u32> = suspicions
        .likely
        .iter()
        .copied()
        .zip(1..u32::MAX)
        .collect::<Vec<_>>()
        .into_iter()
        .rev()
        .collect();
    let rank_delay = |rank: u32| PER_DOUBLED_RANK * rank.ilog2();
    let unlisted = rank_delay(ranks.len().max(1) as u32);
    let mut places: Vec<(Span, u32)> = Vec::new();
    for (id, component) in components.iter() {
        let share = coverage.failing_share(id);
        if component.kind.is_missing() || share == 0.0 {
            continue;
        }
        let fewest = fewest_places.get(&component.statement);
        let by_coverage = (LEAST_SUSPICIOUS * (1.0 - coverage.ochiai(id))) as u32
            + fewest.map_or(UNDIAGNOSED, |&count| 2 * u32::from(count > 1))
            + if share < 1.0 { NOT_ALWAYS_RUN } else { 0 };
        let rank = ranks.get(&draft.history.patch.origin(component.statement));
        let delay = rank.map_or(unlisted + by_coverage, |&rank| rank_delay(rank));
        places.push((component.statement, delay));
    }
    places.sort();
    places.dedup_by_key(|(span, _)| *span);
    places.sort_by_key(|&(_, delay)| delay);
    places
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

/// The nodes of the places, the statements around them, and the declarations of what they name.
fn targets(
    outlines: &Outlines,
    places: &[(Span, u32)],
    widest: Breadth,
) -> BTreeMap<(FileId, NodeId), Target> {
    let mut targets = BTreeMap::new();
    // The likeliest place comes first, so what is there already stays.
    let mut add = |file: FileId, node: NodeId, like: Target| {
        targets
            .entry((file, node))
            .or_insert(Target { node, ..like });
    };
    let mut named: FxHashMap<&str, Target> = FxHashMap::default();
    for (position, &(span, delay)) in places.iter().enumerate() {
        let breadth = BREADTHS.iter().find(|(count, _)| position < *count);
        let found = outlines
            .get(span.file)
            .and_then(|it| Some((it, it.covering(span)?)));
        let (Some(&(_, breadth)), Some((outline, node))) = (breadth, found) else {
            continue;
        };
        let breadth = breadth.min(widest);
        let target = Target {
            node,
            breadth,
            delay,
        };
        let around = outline.ancestors(node).chain(case_labels(outline, node));
        for id in outline.descendants(node).chain(around) {
            add(span.file, id, target);
            if breadth == Breadth::Slips
                || !matches!(outline[id].kind, NodeKind::Name | NodeKind::Member)
            {
                continue;
            }
            match outline.resolve(id) {
                Some(declared) => declaration(outline, declared.declarator)
                    .for_each(|it| add(span.file, it, target)),
                None => _ = named.entry(outline.token(id)).or_insert(target),
            }
        }
    }
    // Macros, members and the constants of an enum may be defined in another file.
    for (file, outline) in outlines.iter() {
        let members = outline.declared().iter().filter(|it| it.scope.is_none());
        let constants = outline
            .ids()
            .filter(|&id| matches!(outline[id].kind, NodeKind::Define | NodeKind::Enumerator));
        for id in members.map(|it| it.declarator).chain(constants) {
            if let Some(&target) = named.get(outline.token(id)) {
                declaration(outline, id).for_each(|it| add(file, it, target));
            }
        }
    }
    targets
}

/// A declarator or a definition with all in it, and the node that has its type.
fn declaration(outline: &Outline, id: NodeId) -> impl Iterator<Item = NodeId> {
    let parent = outline[id]
        .parent
        .filter(|_| outline[id].kind == NodeKind::Declarator);
    outline.descendants(id).chain(parent)
}

/// Whether a change is to a macro that another file needs the value of while it is compiled.
fn changes_a_shared_constant(draft: &Draft, change: &Change) -> bool {
    let slots = change.part.variants.iter().flatten().map(|(slot, _)| slot);
    slots
        .filter(|slot| slot.kind == SlotKind::Value)
        .any(|slot| {
            let Some(name) = draft.outlines.macro_at(slot.span) else {
                return false;
            };
            let mut others = draft
                .tested
                .sources
                .files
                .iter()
                .filter(|&(id, _)| id != slot.span.file);
            others.any(|(id, file)| {
                let is_free = |outline| rules::only_stands_in_slots(outline, name);
                file.text.contains(name) && !draft.outlines.get(id).is_some_and(is_free)
            })
        })
}

/// Each change with its priority; the least is to be tried first.
pub(crate) fn ordered(
    draft: &Draft,
    hints: &Hints,
    suspicions: Suspicions,
    stop: Stop,
) -> Vec<(u32, Change)> {
    let (tested, outlines) = (&draft.tested, &draft.outlines);
    // Far-fetched changes are not worth adding to a draft that is not promising.
    let widest = if draft.delay <= 0 {
        Breadth::All
    } else {
        Breadth::Usual
    };
    let targets = targets(outlines, &places(draft, suspicions), widest);
    // In a large program, a change that needs a compile of its own waits longer.
    let own_compile = (outlines.size() / 130).min(16) as u32;
    let mut ordered = Vec::new();
    for (file, outline) in outlines.iter() {
        let own = targets.iter().filter(|((of, _), _)| *of == file);
        let own = own.map(|(_, &target)| target).take_while(|_| !stop());
        let mut known: FxHashMap<Span, bool> = FxHashMap::default();
        let mut is_test_code = |span: Span| {
            *known
                .entry(span)
                .or_insert_with(|| tested.harness.is_test_code(&tested.program, span))
        };
        for mut change in rules::changes(outline, &outlines.headers(tested, outline), hints, own) {
            if change.places.iter().any(|blame| is_test_code(blame.span)) {
                continue;
            }
            if changes_a_shared_constant(draft, &change) {
                change.part.variants = None;
            }
            let effort = change.part.variants.as_ref().map_or(own_compile, |_| 0);
            ordered.push((change.price + change.delay + effort, change));
        }
    }
    ordered.sort_by_key(|&(priority, _)| priority);
    let mut seen = FxHashSet::default();
    ordered.retain(|(_, change)| seen.insert((change.part.edits.clone(), change.values.clone())));
    ordered
}
