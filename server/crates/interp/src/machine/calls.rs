//! Calls and returns, on a stack of their own.

use faultline_ir::address::{self, FIRST_STACK};
use faultline_ir::{FunctionId, Scalar};

use super::{Machine, Stop};
use crate::Termination;
use crate::code::{Code, QUICK_ARGUMENTS, QuickCall, R, Routine, SHORT_TEMPLATE};
use crate::memory::Fault;

/// As deep as the smallest frames go in the 8 MB stack that Linux gives a program.
pub(super) const MAX_DEPTH: usize = 1 << 19;
const MAX_REGISTERS: usize = 1 << 28;
const SPARE_REGISTERS: usize = 128;

/// A function that waits for its callee.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// The op that made the call.
    pub call: u32,
    pub base: u32,
    pub invocation: u32,
    pub stack_top: u32,
}

impl Frame {
    #[inline(always)]
    pub(super) fn new(call: usize, base: usize, invocation: u32, stack_top: usize) -> Self {
        Self {
            call: call as u32,
            base: base as u32,
            invocation,
            stack_top: stack_top as u32,
        }
    }
}

/// Opens the frame of a quick call after the caller's `size` registers, if there is room for it.
/// It may write a few registers more than it has to.
#[inline(always)]
pub(super) fn open_frame(
    registers: &mut [u64],
    size: usize,
    call: &QuickCall,
    code: &Code,
) -> bool {
    let (caller, frame) = registers.split_at_mut(size);
    if frame.len() < call.size as usize + QUICK_ARGUMENTS.max(SHORT_TEMPLATE) {
        return false;
    }
    let mut pass = |at: usize| frame[at] = caller[call.arguments[at].0 as usize];
    (0..2).for_each(&mut pass);
    if call.count > 2 {
        (2..QUICK_ARGUMENTS).for_each(pass);
    }
    let rest = &mut frame[call.template_start as usize..];
    match rest.first_chunk_mut().filter(|_| call.has_short_template) {
        Some(start) => *start = call.template,
        None => copy_long_template(rest, &code.routines[call.function]),
    }
    true
}

#[inline(never)]
fn copy_long_template(to: &mut [u64], routine: &Routine) {
    to[..routine.template.len()].copy_from_slice(&routine.template);
}

impl Machine<'_> {
    /// The first `skipped` operands of the invocation are no arguments.
    #[inline(always)]
    pub(super) fn call<const PROVING: bool>(
        &mut self,
        function: FunctionId,
        invocation: u32,
        skipped: usize,
    ) -> Result<(), Stop> {
        if self.callers.len() >= MAX_DEPTH {
            return Err(Fault::StackOverflow.into());
        }
        let (code, caller) = (self.code, self.base);
        let frame = Frame::new(self.last, caller, invocation, self.memory.stack_top());
        self.enter(function)?;
        self.callers.push(frame);
        self.counts.enter(function, self.callers.len());
        let (invocation, routine) = (
            &code.invocations[invocation as usize],
            &code.routines[function],
        );
        self.fuel -= i64::from(invocation.weight + routine.steps);
        let mut arguments = code.arguments[invocation.arguments.clone()][skipped..].iter();
        for (to, ty) in (self.base..).zip(&routine.parameters) {
            let from = arguments.next().map(|from| caller + from.0 as usize);
            let value =
                from.map_or_else(|| ty.uninitialized(), |from| ty.wrap(self.registers[from]));
            self.registers[to] = value;
            if PROVING && let Some(from) = from {
                self.memory.prover.fresh();
                self.memory.prover.read_register(from);
                self.memory.prover.write_register(to, value);
            }
        }
        Ok(())
    }

    /// Opens a frame, all but its parameters.
    #[inline(always)]
    pub(super) fn enter(&mut self, function: FunctionId) -> Result<(), Stop> {
        let routine = &self.code.routines[function];
        let (base, top) = (self.top, self.top + routine.size as usize);
        if top + SPARE_REGISTERS / 2 > self.registers.len() {
            self.grow(top + SPARE_REGISTERS)?;
        }
        let slots = self.program.functions[function].slots.values();
        let first_slot = base + routine.first_slot as usize;
        for (register, slot) in (first_slot..).zip(slots) {
            self.registers[register] = self.memory.push_slot(slot)?;
        }
        let template = routine.template.as_slice();
        self.registers[top - template.len()..top].copy_from_slice(template);
        (self.base, self.top, self.next) = (base, top, routine.entry as usize);
        Ok(())
    }

    #[cold]
    fn grow(&mut self, registers: usize) -> Result<(), Fault> {
        let bytes = (registers - self.registers.len()) * size_of::<u64>();
        if registers > MAX_REGISTERS || self.memory.budget.take(bytes).is_err() {
            return Err(Fault::StackOverflow);
        }
        self.registers.resize(registers, 0);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn leave<const PROVING: bool>(
        &mut self,
        value: Option<R>,
        weight: u32,
    ) -> Result<(), Stop> {
        let Some(&frame) = self.callers.last() else {
            return Err(Termination::Exited(0).into());
        };
        let invocation = &self.code.invocations[frame.invocation as usize];
        if let Some((to, ty)) = invocation.result {
            let value = match value {
                Some(value) if PROVING => ty.wrap(self.datum(value)),
                Some(value) => ty.wrap(self.registers[self.base + value.0 as usize]),
                None => {
                    self.warn_of_missing_return();
                    ty.uninitialized()
                }
            };
            let slot = address::object(value).wrapping_sub(FIRST_STACK);
            if ty == Scalar::Pointer
                && (frame.stack_top..self.memory.stack_top() as u32).contains(&slot)
            {
                self.warn_of_returned_local(value);
            }
            let to = (frame.base + to.0) as usize;
            self.registers[to] = value;
            if PROVING {
                self.memory.prover.write_register(to, value);
            }
        }
        self.callers.pop();
        self.memory.pop_slots(frame.stack_top as usize);
        self.fuel += i64::from(invocation.weight) - i64::from(weight);
        (self.base, self.top) = (frame.base as usize, self.base);
        self.next = frame.call as usize + 1;
        Ok(())
    }
}
