//! Operations on whole blocks: allocating, freeing, copying and filling.

use faultline_ir::address::{self, FIRST_HEAP, MAX_OBJECT_BYTES, UNINITIALIZED};
use faultline_logic::{Bool, IntCmp, Word};

use super::object::{Object, Size};
use crate::machine::{Halt, Machine, Step};
use crate::state::State;

/// The most bytes that a block gets when its size is open.
const MAX_OPEN_SIZE: u64 = 1 << 28;
const FEW_CELLS: u64 = 4_096;
const STEPS_PER_MERGED_CELL: usize = 100;

struct Block {
    when: Bool,
    number: u32,
    bytes: Word,
}

impl<'a> Machine<'a> {
    pub(crate) fn size(&mut self, state: &State, bytes: Word) -> Step<Size> {
        let known = self.terms.enumerate(bytes);
        let possible = known
            .cases
            .iter()
            .map(|&(_, bytes)| bytes)
            .filter(|&bytes| bytes <= MAX_OBJECT_BYTES);
        let at_most = possible
            .chain((!known.is_exhaustive).then_some(MAX_OPEN_SIZE))
            .max()
            .unwrap_or(0);
        let fits = self
            .terms
            .compare(IntCmp::ULe, bytes, Word::constant(64, at_most));
        self.require(state, fits)?;
        Ok(Size {
            bytes: self.terms.extract(bytes, 0, 32),
            at_most: at_most as u32,
        })
    }

    pub(crate) fn allocate(
        &mut self,
        state: &mut State<'a>,
        bytes: Word,
        zeroed: bool,
    ) -> Step<Word> {
        if bytes.known().is_some_and(|bytes| bytes > MAX_OBJECT_BYTES) {
            return Ok(Word::constant(64, 0));
        }
        let object = Object::new(
            self.size(state, bytes)?,
            if zeroed { 0 } else { UNINITIALIZED },
        );
        state
            .memory
            .allocate(self.terms, &object)
            .ok_or_else(|| self.unmodelled())
    }

    /// The size of the live heap object that starts at `pointer`.
    pub(crate) fn allocated_bytes(&mut self, state: &State<'a>, pointer: Word) -> Step<Word> {
        let blocks = self.blocks_at(state, pointer, Bool::FALSE)?;
        let sizes: Vec<(Bool, Word)> = blocks
            .iter()
            .map(|block| (block.when, block.bytes))
            .collect();
        let bytes = self.one_of(32, &sizes);
        Ok(self.terms.zero_extend(bytes, 64))
    }

    pub(crate) fn free(&mut self, state: &mut State<'a>, pointer: Word) -> Step {
        let is_null = self.equals(pointer, 0);
        for block in self.blocks_at(state, pointer, is_null)? {
            let object = state.memory.object_mut(block.number).ok_or(Halt::Path)?;
            object.live = self.terms.and(object.live, !block.when);
        }
        Ok(())
    }

    /// The live allocations that can start at `pointer`. One of them must, unless `excused` holds.
    fn blocks_at(&mut self, state: &State, pointer: Word, excused: Bool) -> Step<Vec<Block>> {
        let first_allocated = FIRST_HEAP + self.task.scenario.args.len() as u32 + 2;
        let numbers: Vec<u32> = match pointer.known() {
            Some(pointer) => vec![address::object(pointer)],
            None => state.memory.numbers().collect(),
        };
        self.count(numbers.len())?;
        let (mut blocks, mut is_valid) = (Vec::new(), excused);
        for number in numbers
            .into_iter()
            .filter(|&number| number >= first_allocated)
        {
            let Some(object) = state.memory.object(number) else {
                continue;
            };
            let starts_here = self.equals(pointer, address::start_of(number));
            let when = self.terms.and(starts_here, object.live);
            is_valid = self.terms.or(is_valid, when);
            blocks.extend((when != Bool::FALSE).then_some(Block {
                when,
                number,
                bytes: object.size.bytes,
            }));
        }
        self.require(state, is_valid)?;
        Ok(blocks)
    }

    pub(crate) fn copy_bytes(
        &mut self,
        state: &mut State<'a>,
        to: Word,
        from: Word,
        bytes: u64,
    ) -> Step {
        self.require_block(state, from, bytes)?;
        let chunk = self.chunk(&[to, from], bytes);
        self.charge_for_merging(bytes / u64::from(chunk))?;
        let mut values = Vec::new();
        for at in (0..bytes).step_by(chunk as usize) {
            let source = self.moved(state, from, at as i64)?;
            values.push((at, self.load(state, source, chunk)?));
        }
        for (at, value) in values {
            let target = self.moved(state, to, at as i64)?;
            self.store(state, Bool::TRUE, target, value)?;
        }
        Ok(())
    }

    pub(crate) fn fill_bytes(
        &mut self,
        state: &mut State<'a>,
        to: Word,
        byte: Word,
        bytes: u64,
    ) -> Step {
        if let Some(start) = to.known().filter(|&to| address::offset(to) == 0)
            && let Some(object) = state.memory.object_mut(address::object(start))
            && (object.size.bytes.known(), object.live, object.read_only)
                == (Some(bytes), Bool::TRUE, false)
            && object.refill(byte)
        {
            return Ok(());
        }
        self.require_block(state, to, bytes)?;
        let chunk = self.chunk(&[to], bytes);
        self.charge_for_merging(bytes / u64::from(chunk))?;
        let value = (1..chunk).fold(byte, |word, _| self.terms.concat(byte, word));
        for at in (0..bytes).step_by(chunk as usize) {
            let target = self.moved(state, to, at as i64)?;
            self.store(state, Bool::TRUE, target, value)?;
        }
        Ok(())
    }

    /// Two paths that differ in a large block merge without a pause, so that is paid for beforehand.
    fn charge_for_merging(&mut self, cells: u64) -> Step {
        let many = cells.saturating_sub(FEW_CELLS) as usize;
        self.count(many.saturating_mul(STEPS_PER_MERGED_CELL))
    }

    /// Looks at the last byte first, so that a wild length ends the path before the work starts.
    fn require_block(&mut self, state: &State<'a>, start: Word, bytes: u64) -> Step {
        let Some(last) = bytes.checked_sub(1) else {
            return Ok(());
        };
        let last = self.moved(state, start, last.min(MAX_OBJECT_BYTES) as i64)?;
        self.load(state, last, 1).map(drop)
    }

    /// The widest unit, up to that of an `int`, in which these places can be visited.
    pub(crate) fn chunk(&mut self, pointers: &[Word], bytes: u64) -> u32 {
        let zero_bits = pointers
            .iter()
            .map(|&pointer| self.terms.known_low_zero_bits(pointer));
        1 << zero_bits.fold(bytes.trailing_zeros().min(2), u32::min)
    }
}
