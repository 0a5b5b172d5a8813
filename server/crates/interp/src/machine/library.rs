//! The instructions that are rare or heavy: intrinsics, input, and calls through pointers.

use faultline_ir::format::{self, Scanned};
use faultline_ir::{Instruction, Intrinsic, Scalar, Trap, address};

use super::crashes::state_of;
use super::stacks::HeapEvent;
use super::{Machine, Stop};
use crate::code::R;
use crate::crash::wording;
use crate::streams::Handle;
use crate::{Crash, Termination};

/// What the library's work counts as, so that a step takes about the same time everywhere.
const INTRINSIC_STEPS: usize = 4;
const HEAVY_STEPS: usize = 24;
const COPIED_BYTES_PER_STEP: u64 = 32;

const END_OF_FILE: u64 = u64::MAX;

/// What `scanf` reads.
#[derive(Clone, Copy)]
enum Input<'t> {
    Stream(Handle),
    Text(&'t [u8]),
}

impl Machine<'_> {
    pub(super) fn perform(&mut self, index: u32) -> Result<(), Stop> {
        let invocation = &self.code.invocations[index as usize];
        let operands = &self.code.arguments[invocation.arguments.clone()];
        let result = match *self.instruction() {
            Instruction::Intrinsic { intrinsic, .. } => self.intrinsic(intrinsic, operands)?,
            Instruction::Print { site, format, .. } => {
                self.print(site, format.is_some(), operands)?
            }
            Instruction::Call { .. } => {
                let pointer = self.decider(operands[0]);
                let function = address::function_at(pointer, self.program.functions.len());
                return self.call::<true>(
                    function.ok_or_else(|| Crash::InvalidCall(state_of(pointer)))?,
                    index,
                    1,
                );
            }
            Instruction::Undefine(_) => {
                let slot = self.decider(operands[0]);
                self.spend(INTRINSIC_STEPS);
                return Ok(self.memory.renew_slot(slot, None)?);
            }
            Instruction::Resize { slot, .. } => {
                let bytes = self.decider(operands[0]);
                let routine = &self.code.routines[self.code.origins[self.last].function];
                let slot = self.decider(R(routine.first_slot + slot.0));
                let renewed = self.memory.renew_slot(slot, Some(bytes));
                return renewed.map_err(|_| self.bad_array_size(slot, bytes).into());
            }
            Instruction::Trap(Trap::Failure(ref reason)) => {
                return Err(Crash::Aborted(reason.to_string()).into());
            }
            Instruction::Trap(Trap::Unsupported(ref what)) => {
                return Err(Termination::Unsupported(what.to_string()).into());
            }
            ref other => unreachable!("{other:?} has an op of its own"),
        };
        if let Some((to, ty)) = invocation.result {
            self.set(to, ty.wrap(result));
        }
        Ok(())
    }

    pub(super) fn stream(&mut self, number: u64) -> Result<Handle, Stop> {
        let handle = self.streams.handle(number, &mut self.memory.prover);
        handle.ok_or_else(|| Crash::InvalidStream(state_of(number)).into())
    }

    /// Counts bytes that were copied or filled.
    pub(super) fn spend_on_bytes(&mut self, bytes: u64) {
        self.spend((bytes / COPIED_BYTES_PER_STEP) as usize);
    }

    /// Lends out the scratch space, emptied.
    pub(super) fn with_buffer<T>(
        &mut self,
        work: impl FnOnce(&mut Self, &mut Vec<u8>) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let mut buffer = self.buffers.pop().unwrap_or_else(|| Vec::with_capacity(64));
        buffer.clear();
        let result = work(self, &mut buffer);
        self.buffers.push(buffer);
        result
    }

    /// Does `work` on the string at `pointer`, or on its first `limit` bytes.
    pub(super) fn with_text<T>(
        &mut self,
        pointer: u64,
        limit: usize,
        work: impl FnOnce(&mut Self, &[u8]) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        self.with_buffer(|this, text| {
            let outcome = this.memory.read_text(pointer, limit, text);
            this.warn_of_text(pointer, text);
            this.spend(text.len() / 4);
            outcome?;
            work(this, text)
        })
    }

    fn intrinsic(&mut self, intrinsic: Intrinsic, operands: &[R]) -> Result<u64, Stop> {
        self.spend(INTRINSIC_STEPS);
        let is_pure = matches!(intrinsic, Intrinsic::Pure(_));
        let mut words = [0; 4];
        for (word, &operand) in words.iter_mut().zip(operands) {
            *word = if is_pure {
                self.datum(operand)
            } else {
                self.decider(operand)
            };
        }
        let [first, second, third, _] = words;
        Ok(match intrinsic {
            Intrinsic::Exit => return Err(Termination::Exited(i32::from(first as u8)).into()),
            Intrinsic::Returned(ty) => return Err(self.returned(first != 0, ty, second)),
            Intrinsic::Pure(function) => {
                self.spend(HEAVY_STEPS / 2);
                function.function()(&words)
            }
            Intrinsic::CopyBytes | Intrinsic::FillBytes if third == 0 => first,
            Intrinsic::CopyBytes => self.with_buffer(|this, buffer| {
                this.memory.copy(first, second, third, buffer)?;
                this.spend(HEAVY_STEPS / 2);
                this.spend_on_bytes(third);
                Ok(first)
            })?,
            Intrinsic::MoveBlock => self.with_buffer(|this, buffer| {
                let touched = this.memory.move_block(first, second, third, buffer)?;
                this.note_heap_event(second, HeapEvent::Freed);
                this.spend(HEAVY_STEPS / 2);
                this.spend_on_bytes(touched);
                Ok(first)
            })?,
            Intrinsic::FillBytes => self.with_buffer(|this, buffer| {
                let touched = this.memory.fill(first, second as u8, third, buffer)?;
                this.spend_on_bytes(touched);
                Ok(first)
            })?,
            Intrinsic::Allocate => {
                self.spend(HEAVY_STEPS);
                let block = self.memory.allocate(first, second != 0)?;
                self.note_heap_event(block, HeapEvent::Allocated);
                block
            }
            Intrinsic::Free if first == 0 => 0,
            Intrinsic::Free => {
                self.memory.free(first)?;
                self.note_heap_event(first, HeapEvent::Freed);
                0
            }
            Intrinsic::AllocatedBytes => self.memory.allocated_bytes(first)?,
            Intrinsic::Open => self.file_call(first, second, third)?,
            Intrinsic::Close => self.close(first).map(|()| 0)?,
            Intrinsic::ReadByte => {
                let stream = self.stream(first)?;
                self.streams
                    .read_byte(stream)
                    .map_or(END_OF_FILE, u64::from)
            }
            Intrinsic::UnreadByte if second as i32 == -1 => END_OF_FILE,
            Intrinsic::UnreadByte => {
                let stream = self.stream(first)?;
                self.streams.unread_byte(stream, second as u8);
                second & 0xFF
            }
            Intrinsic::AtEnd => {
                let stream = self.stream(first)?;
                self.streams.is_at_end(stream).into()
            }
            Intrinsic::Seek => {
                let stream = self.stream(first)?;
                let position = self.streams.seek(stream, second as i64, third);
                position.unwrap_or(END_OF_FILE)
            }
            Intrinsic::Scan => self.scan_stream(first, second, &operands[2..])?,
            Intrinsic::ScanText => self.with_text(first, usize::MAX, |this, input| {
                let scanned = this.scan(Input::Text(input), second, &operands[2..])?;
                Ok(scanned.result as u64)
            })?,
            Intrinsic::FormatText(site) => {
                self.format_text(site, [first, second, third], &operands[3..])?
            }
        })
    }

    fn scan_stream(&mut self, stream: u64, format: u64, targets: &[R]) -> Result<u64, Stop> {
        let stream = self.stream(stream)?;
        let scanned = self.scan(Input::Stream(stream), format, targets)?;
        (self.streams).consume(stream, scanned.consumed, scanned.reached_end);
        if scanned.result.max(0) < targets.len() as i32 {
            self.streams.failed_reads = self.streams.failed_reads.saturating_add(1);
        }
        Ok(scanned.result as u64)
    }

    fn scan(&mut self, input: Input, format: u64, targets: &[R]) -> Result<Scanned, Stop> {
        self.with_text(format, usize::MAX, |this, format| {
            for &target in targets {
                this.decider(target);
            }
            let input = match input {
                Input::Stream(stream) => this.streams.input_for(stream, format),
                Input::Text(text) => Some(text.into()),
            };
            let (memory, registers) = (&mut this.memory, &this.registers[this.base..]);
            let mut pointers = targets.iter().map(|target| registers[target.0 as usize]);
            let mut outcome = Ok(());
            let scanned = input.map_or_else(Scanned::unreadable, |input| {
                format::scan_into(format, &input, |bytes| {
                    if outcome.is_ok() {
                        outcome = match pointers.next() {
                            Some(pointer) => memory.write(pointer, bytes).map_err(Stop::from),
                            None => Err(Crash::ScanWithoutTarget.into()),
                        };
                    }
                })
            });
            this.spend(HEAVY_STEPS + scanned.consumed);
            outcome?;
            match scanned.unmodelled {
                Some(what) => Err(Termination::Unsupported(what.into()).into()),
                None => Ok(scanned),
            }
        })
    }

    fn returned(&mut self, equal: bool, ty: Scalar, bits: u64) -> Stop {
        const SHOWN_BYTES: usize = 1000;
        let mut text = Vec::new();
        let actual = match ty {
            Scalar::Pointer if bits == 0 => "NULL".into(),
            Scalar::Pointer => match self.memory.read_text(bits, SHOWN_BYTES, &mut text) {
                Ok(()) => format!("{:?}", String::from_utf8_lossy(&text)),
                Err(_) => "a pointer to no string".into(),
            },
            _ => wording::number(ty, bits),
        };
        Termination::Returned { equal, actual }.into()
    }
}
