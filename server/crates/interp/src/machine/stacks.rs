//! Call stacks: the current one, and those at which each block was allocated and freed.

use faultline_ir::FunctionId;
use faultline_ir::address::{self, FIRST_HEAP};
use rustc_hash::FxHashMap;

use super::Machine;
use crate::{StackFrame, Storage};

/// A longer stack keeps half as many frames from each end.
const MAX_FRAMES: usize = 32;
/// The ops that are kept of the stack of an allocation, which includes the library's frames.
const KEPT_OPS: usize = 8;
/// A recursion can allocate on ever new stacks. Past so many, only the innermost ops tell them apart.
const MAX_STACKS: usize = 1 << 14;
const FEW_OPS: usize = 3;
const NONE: u32 = u32::MAX;

/// The op that each frame is at, innermost first, filled up with `NONE`.
type ShortStack = [u32; KEPT_OPS];

/// Empty unless the run is profiled.
#[derive(Clone, Default)]
pub(super) struct HeapHistory {
    /// For each object of the heap, the stacks of its allocation and of its release.
    blocks: Vec<[u32; 2]>,
    stacks: Vec<ShortStack>,
    numbers: FxHashMap<ShortStack, u32>,
    /// The number of the latest stack of each event, which in a loop is mostly the next one too.
    latest: [u32; 2],
}

#[derive(Clone, Copy)]
pub(super) enum HeapEvent {
    Allocated,
    Freed,
}

impl HeapHistory {
    /// A number that two blocks share if the event happened to both on the same stack.
    pub(super) fn stack_number(&self, block: u64, event: HeapEvent) -> Option<u32> {
        let index = address::object(block).checked_sub(FIRST_HEAP)?;
        Some(self.blocks.get(index as usize)?[event as usize]).filter(|&number| number != NONE)
    }

    fn ops(&self, block: u64, event: HeapEvent) -> impl Iterator<Item = usize> {
        let stack = self
            .stack_number(block, event)
            .map(|it| self.stacks[it as usize]);
        let ops = stack.into_iter().flatten().filter(|&op| op != NONE);
        ops.map(|op| op as usize)
    }
}

impl Machine<'_> {
    pub(super) fn note_heap_event(&mut self, block: u64, event: HeapEvent) {
        if !self.code.is_profiled || block == 0 {
            return;
        }
        let is_crowded = self.heap.stacks.len() >= MAX_STACKS;
        let mut stack = [NONE; KEPT_OPS];
        stack[0] = self.last as u32;
        let callers = self
            .callers
            .len()
            .min(if is_crowded { FEW_OPS } else { KEPT_OPS } - 1);
        for (to, caller) in stack[1..=callers].iter_mut().zip(self.callers.iter().rev()) {
            *to = caller.call;
        }
        let HeapHistory {
            blocks,
            stacks,
            numbers,
            latest,
        } = &mut self.heap;
        let number = &mut latest[event as usize];
        if stacks.get(*number as usize) != Some(&stack) {
            *number = *numbers.entry(stack).or_insert_with(|| {
                stacks.push(stack);
                stacks.len() as u32 - 1
            });
        }
        let index = (address::object(block) - FIRST_HEAP) as usize;
        while blocks.len() <= index {
            blocks.push([NONE; 2]);
        }
        blocks[index][event as usize] = *number;
    }

    /// The user's frames when the event happened to the block; empty if it has not.
    pub(super) fn stack_of(&self, block: u64, event: HeapEvent) -> Vec<StackFrame> {
        self.user_frames(self.heap.ops(block, event))
    }

    /// The library's function that the user called to get the block.
    pub(super) fn allocator_of(&self, block: u64) -> Option<FunctionId> {
        let ops = self.heap.ops(block, HeapEvent::Allocated);
        let outermost = ops.take_while(|&op| self.span_of(op).is_none()).last()?;
        Some(self.code.origins[outermost].function)
    }

    pub(super) fn call_stack(&self) -> Vec<StackFrame> {
        if !self.code.is_profiled {
            return Vec::new();
        }
        let mut frames = self.user_frames(self.frames().map(|(op, _)| op));
        if frames.len() > MAX_FRAMES {
            frames.drain(MAX_FRAMES / 2..frames.len() - MAX_FRAMES / 2);
            frames.shrink_to_fit();
        }
        frames
    }

    fn user_frames(&self, ops: impl Iterator<Item = usize>) -> Vec<StackFrame> {
        let mut frames: Vec<StackFrame> = Vec::new();
        for (op, span) in ops.filter_map(|op| Some((op, self.span_of(op)?))) {
            let function = self.code.origins[op].function;
            match frames.last_mut() {
                Some(last) if (last.function, last.span) == (function, span) => last.count += 1,
                _ => frames.push(StackFrame {
                    function,
                    span,
                    count: 1,
                }),
            }
        }
        frames
    }

    pub(super) fn storage_at(&self, pointer: u64) -> Option<Storage> {
        if let Some(variable) = self.memory.object(pointer)?.variable {
            return Some(Storage::Variable(variable));
        }
        let allocated = self.stack_of(pointer, HeapEvent::Allocated);
        (!allocated.is_empty()).then(|| Storage::Block {
            allocated,
            freed: self.stack_of(pointer, HeapEvent::Freed),
        })
    }
}
