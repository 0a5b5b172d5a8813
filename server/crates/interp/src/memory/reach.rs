//! Which blocks of the heap can still be reached. Every aligned word counts as a pointer.

use faultline_ir::address::{self, FIRST_HEAP};

use super::{Memory, State};

impl Memory<'_> {
    /// The start and the size of each live block that neither the `registers` nor a variable leads to.
    pub(crate) fn unreachable_blocks(&self, registers: &[u64]) -> Vec<(u64, u64)> {
        let heap = &self.objects.heap;
        let is_open = |(index, block): (usize, &super::Object)| {
            index >= self.arguments && block.state != State::Dead
        };
        let mut search = Search {
            is_unreached: heap.iter().enumerate().map(is_open).collect(),
            reached: Vec::new(),
        };
        if !search.is_unreached.contains(&true) {
            return Vec::new();
        }
        registers.iter().for_each(|&word| search.follow(word));
        let roots = (self.objects.globals.iter())
            .chain(&self.objects.stack[..self.stack_top])
            .chain(&heap[..self.arguments]);
        for root in roots {
            root.words().for_each(|word| search.follow(word));
        }
        while let Some(index) = search.reached.pop() {
            heap[index].words().for_each(|word| search.follow(word));
        }
        let blocks = (FIRST_HEAP..).zip(heap).zip(search.is_unreached);
        blocks
            .filter(|&((_, block), is_unreached)| is_unreached && block.size > 0)
            .map(|((number, block), _)| (address::start_of(number), block.size.into()))
            .collect()
    }
}

struct Search {
    is_unreached: Vec<bool>,
    /// The blocks whose own words have yet to be followed.
    reached: Vec<usize>,
}

impl Search {
    fn follow(&mut self, word: u64) {
        let index = address::object(word).wrapping_sub(FIRST_HEAP) as usize;
        if self.is_unreached.get_mut(index).is_some_and(std::mem::take) {
            self.reached.push(index);
        }
    }
}
