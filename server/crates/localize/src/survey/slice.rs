//! Follows the dependences of a recorded run back from its failure.

use faultline_interp::watch::{DependenceKind, Recording};
use faultline_ir::{ComponentId, Table};
use rustc_hash::FxHashMap;

use super::{Evidence, MemoryRole};

/// A decision is a looser cause than a value, so it counts as this many statements between.
const DECISION_DISTANCE: u32 = 2;
const UNREACHED: u32 = u32::MAX;

/// For each event, how many statements of the code under test lie between it and the failure.
pub(super) struct Slice(Vec<u32>);

impl Slice {
    pub(super) fn of(recording: &Recording) -> Self {
        let mut distances = vec![UNREACHED; recording.events.len()];
        distances.last_mut().into_iter().for_each(|last| *last = 0);
        for (index, event) in recording.events.iter().enumerate().rev() {
            let own = distances[index];
            if own == UNREACHED {
                continue;
            }
            let is_tested = event.component.is_some();
            let mut reach = |earlier: u32, distance: u32| {
                let known = &mut distances[earlier as usize];
                *known = (*known).min(own + if is_tested { distance } else { 0 });
            };
            (recording.reads(event).iter()).for_each(|it| reach(it.event, 1));
            if let Some(control) = event.control {
                reach(control, DECISION_DISTANCE);
            }
        }
        Self(distances)
    }

    /// Absent if the failure does not depend on that event.
    pub(super) fn distance(&self, event: u32) -> Option<u32> {
        Some(self.0[event as usize]).filter(|&it| it != UNREACHED)
    }
}

/// Fills in what the slices say: each figure is the mean over the recordings.
pub(super) fn weigh(
    recordings: &[Recording],
    slices: &[Slice],
    evidence: &mut Table<ComponentId, Evidence>,
) {
    let share = 1.0 / recordings.len() as f32;
    let nearness = |distance: u32| share / (1.0 + distance as f32).sqrt();
    for (recording, Slice(any)) in recordings.iter().zip(slices) {
        for (component, distance) in least_by_component(recording, any) {
            evidence[component].in_slice += share;
            evidence[component].nearness += nearness(distance);
        }
        for (component, later) in feeding_calls(recording, any) {
            evidence[component].in_feeding_call += share / (1.0 + later as f32);
        }
        note_memory_roles(recording, any, evidence);
    }
}

/// For each component that runs in a call from test code that the failure depends on, how many
/// such calls came after its last. A whole call counts, since a fault may lie in what it leaves out.
fn feeding_calls(recording: &Recording, distances: &[u32]) -> FxHashMap<ComponentId, u32> {
    let (mut later, mut calls) = (FxHashMap::default(), 0);
    let (mut call, mut feeds, mut outermost) = (Vec::new(), false, u32::MAX);
    for (event, &distance) in recording.events.iter().zip(distances).rev() {
        if let Some(component) = event.component {
            call.push(component);
            feeds |= distance != UNREACHED;
            outermost = outermost.min(event.depth);
        } else if event.depth < outermost && !call.is_empty() {
            for component in call.drain(..).filter(|_| feeds) {
                later.entry(component).or_insert(calls);
            }
            calls += u32::from(feeds);
            (feeds, outermost) = (false, u32::MAX);
        }
    }
    later
}

fn least_by_component(recording: &Recording, distances: &[u32]) -> FxHashMap<ComponentId, u32> {
    let mut least = FxHashMap::default();
    for (event, &distance) in recording.events.iter().zip(distances) {
        if let Some(component) = event.component.filter(|_| distance != UNREACHED) {
            let known = least.entry(component).or_insert(distance);
            *known = distance.min(*known);
        }
    }
    least
}

fn note_memory_roles(
    recording: &Recording,
    distances: &[u32],
    evidence: &mut Table<ComponentId, Evidence>,
) {
    let events = recording.events.iter().zip(distances);
    for (event, _) in events.filter(|&(_, &distance)| distance != UNREACHED) {
        for dependence in recording.reads(event) {
            let role = match dependence.kind {
                DependenceKind::Unfilled => MemoryRole::LeavesUnfilled,
                DependenceKind::Allocation => MemoryRole::Allocates,
                DependenceKind::Release => MemoryRole::Frees,
                DependenceKind::LastWrite => MemoryRole::Writes,
                _ => continue,
            };
            if let Some(component) = recording.events[dependence.event as usize].component {
                evidence[component].memory = evidence[component].memory.max(Some(role));
            }
        }
    }
}
