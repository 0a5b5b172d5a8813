//! Finds the blocks that nothing points to any more when the program exits.
//!
//! As in LeakSanitizer, a block that a global or a running function can still reach is no leak.
//! Where it is not certain what can be reached, nothing is reported.

use faultline_ir::Instruction;
use rustc_hash::FxHashMap;

use super::Machine;
use super::stacks::HeapEvent;
use crate::Leak;

/// The functions whose result the caller has to free. Other blocks are the library's own business.
const ALLOCATORS: [&str; 12] = [
    "malloc",
    "calloc",
    "realloc",
    "reallocarray",
    "aligned_alloc",
    "posix_memalign",
    "strdup",
    "strndup",
    "getline",
    "getdelim",
    "asprintf",
    "vasprintf",
];
const MAX_LEAKS: usize = 200;
/// The blocks of one allocation are told apart by so many of the ways in which it was reached.
const MAX_STACKS_OF_A_PLACE: usize = 4;

impl Machine<'_> {
    /// For a run that has exited. A test of one call has no chance to free what it gets.
    pub(super) fn leaks(&self) -> Vec<Leak> {
        if !self.code.is_profiled || self.scenario.call.is_some() || !self.knows_all_pointers() {
            return Vec::new();
        }
        let mut leaks: Vec<Leak> = Vec::new();
        let mut leak_of_stack = FxHashMap::default();
        for (block, bytes) in self.memory.unreachable_blocks(&self.registers[..self.top]) {
            let stack = self.heap.stack_number(block, HeapEvent::Allocated);
            let index = leak_of_stack
                .entry(stack)
                .or_insert_with(|| self.leak_for(block, &mut leaks));
            if let Some(index) = *index {
                leaks[index].blocks += 1;
                leaks[index].bytes += bytes;
            }
        }
        leaks
    }

    /// The index of the leak that the block counts towards, which is added if it is new.
    fn leak_for(&self, block: u64, leaks: &mut Vec<Leak>) -> Option<usize> {
        let allocator = &self.program.functions[self.allocator_of(block)?].name;
        let allocated = self.stack_of(block, HeapEvent::Allocated);
        let place = allocated
            .first()
            .filter(|_| ALLOCATORS.contains(&&**allocator))?;
        let here = (0..leaks.len()).filter(|&it| leaks[it].allocated[0].span == place.span);
        let here = Vec::from_iter(here);
        let same = here.iter().find(|&&it| leaks[it].allocated == allocated);
        if same.is_some() || here.len() >= MAX_STACKS_OF_A_PLACE || leaks.len() >= MAX_LEAKS {
            return same.or(here.first()).copied();
        }
        leaks.push(Leak {
            allocated,
            blocks: 0,
            bytes: 0,
        });
        Some(leaks.len() - 1)
    }

    /// A variable that is never read again keeps its register only if a marker names it.
    fn knows_all_pointers(&self) -> bool {
        let users = self.frames().filter(|&(op, _)| self.span_of(op).is_some());
        let mut functions = Vec::from_iter(users.map(|(op, _)| self.code.origins[op].function));
        functions.sort_unstable();
        functions.dedup();
        functions.into_iter().all(|id| {
            let mut code = self.program.functions[id].code.values().iter();
            code.any(|it| matches!(it, Instruction::Skip { .. } | Instruction::Relax { .. }))
        })
    }
}
