//! Leaps over the turns of a loop that change nothing but counters, as those of a benchmark do.
//!
//! The run is then exactly as if it had made them: its counters, its steps and its profile.

use faultline_ir::Instruction;
use faultline_ir::address::{self, FIRST_HEAP, FIRST_STACK};

use super::{Machine, Stop};
use crate::code::Op;
use crate::endless::{Counter, Stretch, Trace};

/// No leap goes past this many steps. Even a compiled program takes seconds for them, so a test that
/// needs more must not pass for being quick here.
const MAX_STEPS: u64 = 10_000_000_000;

impl Machine<'_> {
    /// The trace has just ended. Returns whether there was a leap.
    pub(super) fn try_to_leap(&mut self, trace: &Trace) -> Result<bool, Stop> {
        let room = self
            .step_limit()
            .min(MAX_STEPS)
            .saturating_sub(self.steps());
        let Some(stretch) = trace.stretch(room).filter(|it| self.is_fully_traced(it)) else {
            return Ok(false);
        };
        for counter in &stretch.counters {
            let gain = (counter.stride as u64).wrapping_mul(stretch.periods);
            if is_register(counter) {
                let register = &mut self.registers[counter.place as usize];
                *register = register.wrapping_add(gain);
            } else {
                let old = self.memory.load(counter.place, counter.length.into())?;
                (self.memory).store(
                    counter.place,
                    counter.length.into(),
                    old.wrapping_add(gain),
                )?;
            }
        }
        self.count_periods(&stretch);
        self.granted += stretch.periods * stretch.steps;
        Ok(true)
    }

    /// A trace lacks the library's effects, and what a call writes to its new frame and slots.
    fn is_fully_traced(&self, stretch: &Stretch) -> bool {
        let is_plain = |&(op, _): &(usize, usize)| {
            let origin = self.code.origins[op];
            let instruction = &self.program.functions[origin.function].code[origin.label];
            match self.code.ops[op] {
                Op::Instruction(_) => matches!(instruction, Instruction::Call { .. }),
                Op::Gap(site) => self.output.gap_room[site] == 0,
                Op::Hook(..) | Op::Marker(_) | Op::Inspect(_) | Op::NoteOperand(..) => false,
                _ => true,
            }
        };
        let Some(&(op, base)) = stretch.ops.iter().min_by_key(|&&(_, base)| base) else {
            return false;
        };
        let top = base + self.code.routines[self.code.origins[op].function].size as usize;
        let outlasts_calls = |counter: &Counter| match is_register(counter) {
            true => (counter.place as usize) < top,
            false => !(FIRST_STACK..FIRST_HEAP).contains(&address::object(counter.place)),
        };
        stretch.ops.iter().all(is_plain) && stretch.counters.iter().all(outlasts_calls)
    }

    fn count_periods(&mut self, Stretch { ops, periods, .. }: &Stretch) {
        let outermost = ops.iter().map(|&(_, base)| base).min();
        let is_repeat = |it: &&(usize, usize)| {
            Some(it.1) == outermost && self.code.ops[it.0].repeats().is_some()
        };
        let closing = ops.iter().filter(is_repeat).max().copied();
        for (&(op, base), &(next, next_base)) in ops.iter().zip(ops.iter().cycle().skip(1)) {
            let mut made = self.code.ops[op];
            let is_certain = matches!(made, Op::Jump(_));
            if next_base > base {
                self.counts
                    .add_calls(self.code.origins[next].function, *periods);
            } else if made.edge_mut().is_some() && (is_certain || next != op + 1) {
                self.counts
                    .taken
                    .get_mut(op)
                    .into_iter()
                    .for_each(|it| *it += periods);
            }
            if let Op::CountedRepeat(.., counter) = made
                && closing == Some((op, base))
            {
                self.registers[base + counter.0 as usize] += periods;
            }
        }
    }
}

fn is_register(counter: &Counter) -> bool {
    address::object(counter.place) == 0
}
