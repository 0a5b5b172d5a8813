//! Finds where the steps of a long run go, by looking at its stack each time that it pauses.
//!
//! The steps since the last pause count towards the innermost of the user's loops and recursions.

use std::collections::BTreeMap;

use faultline_ir::{FunctionId, Span};
use rustc_hash::FxHashMap;

use super::Machine;
use crate::Hotspot;

/// A shorter run has paused too seldom to tell.
const MIN_STEPS: u64 = 1_000_000;
const MAX_FRAMES: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    function: FunctionId,
    span: Span,
    is_recursion: bool,
}

#[derive(Clone, Default)]
struct Tally {
    steps: u64,
    in_library: BTreeMap<FunctionId, u64>,
}

#[derive(Clone, Default)]
pub(super) struct Samples {
    tallies: BTreeMap<Place, Tally>,
    steps: u64,
    /// The innermost loop of the user's around each op that has been asked about.
    loops: FxHashMap<usize, Option<Span>>,
    /// All the recursive calls of a function count towards the first that was seen.
    recursions: FxHashMap<FunctionId, Span>,
}

impl Machine<'_> {
    pub(super) fn sample(&mut self, steps: u64) {
        let new_steps = steps.saturating_sub(std::mem::replace(&mut self.samples.steps, steps));
        let ops = Vec::from_iter(self.frames().take(MAX_FRAMES).map(|(op, _)| op));
        let function_of = |op: &usize| self.code.origins[*op].function;
        let library = ops.iter().take_while(|&&op| self.span_of(op).is_none());
        let library = library.last().map(function_of);
        if let Some(place) = (0..ops.len()).find_map(|depth| self.repeating_place(&ops[depth..])) {
            let tally = self.samples.tallies.entry(place).or_default();
            tally.steps += new_steps;
            if let Some(function) = library {
                *tally.in_library.entry(function).or_default() += new_steps;
            }
        }
    }

    /// The loop that the first of these frames is in, or the call by which it is a recursion.
    fn repeating_place(&mut self, ops: &[usize]) -> Option<Place> {
        let (op, callers) = ops.split_first()?;
        let function = self.code.origins[*op].function;
        let mut callers = callers.iter().copied();
        let recursive_call = callers.find(|&caller| self.code.origins[caller].function == function);
        let recursion = recursive_call.and_then(|call| self.span_of(call));
        let recursion =
            recursion.map(|call| *self.samples.recursions.entry(function).or_insert(call));
        Some(Place {
            function,
            span: recursion.or_else(|| self.loop_around(*op))?,
            is_recursion: recursion.is_some(),
        })
    }

    fn loop_around(&mut self, op: usize) -> Option<Span> {
        let (code, loops) = (self.code, &self.program.loops);
        *self.samples.loops.entry(op).or_insert_with(|| {
            let function = code.origins[op].function;
            let later =
                (op..code.ops.len()).take_while(|&it| code.origins[it].function == function);
            let repeats = later.filter_map(|later| code.ops[later].repeats());
            (repeats.filter(|&(_, head)| head as usize <= op)).find_map(|(id, _)| loops[id].span)
        })
    }

    pub(super) fn hotspot(&self) -> Option<Hotspot> {
        let all = Some(self.samples.steps).filter(|&steps| steps >= MIN_STEPS)?;
        let (place, tally) = (self.samples.tallies.iter()).max_by_key(|(_, tally)| tally.steps)?;
        let mut library = tally.in_library.iter();
        let library = library.find(|&(_, &steps)| steps > tally.steps / 2);
        Some(Hotspot {
            function: place.function,
            span: place.span,
            is_recursion: place.is_recursion,
            percent: (100 * u128::from(tally.steps) / u128::from(all)) as u8,
            library: library.map(|(&function, _)| function),
        })
    }
}
