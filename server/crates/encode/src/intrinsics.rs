//! Instructions with an effect, and the intrinsics among them.

use faultline_ir::{Instruction, Intrinsic, Operand, Reg, Scalar};
use faultline_logic::{Bool, Word};
use smallvec::SmallVec;

use crate::machine::{Frame, Machine, Step};
use crate::state::State;

impl<'a> Machine<'a> {
    #[inline]
    pub(crate) fn perform(
        &mut self,
        state: &mut State<'a>,
        frame: Frame<'a>,
        instruction: &'a Instruction,
    ) -> Step {
        match *instruction {
            Instruction::Relax { point, place } => self.relax(state, frame, point, place),
            Instruction::Gap(site) => self.gap(state, site),
            Instruction::Store { address, ty, value } => {
                let pointer = self.operand(state, frame, address, Scalar::Pointer);
                let value = self.operand(state, frame, value, ty);
                self.store(state, Bool::TRUE, pointer, value)
            }
            Instruction::Resize { slot, bytes } => {
                let size = self.size(state, self.operand(state, frame, bytes, Scalar::U64))?;
                state.memory.renew(frame.first_slot + slot.0, Some(size))
            }
            Instruction::Print {
                to,
                site,
                stream,
                format,
                ref args,
            } => {
                let types = self.program.sites[site]
                    .arguments
                    .iter()
                    .map(|argument| argument.ty);
                let args: SmallVec<[Word; 4]> = args
                    .iter()
                    .zip(types)
                    .map(|(&arg, ty)| self.operand(state, frame, arg, ty))
                    .collect();
                let place =
                    self.words(state, frame, &[stream, format.unwrap_or(Operand::Const(0))]);
                self.for_each_case(state, &place, &mut |machine, state, place| {
                    let format = format.map(|_| place[1]);
                    let length =
                        machine.print(state, site, place[0], format, &args, to.is_some())?;
                    machine.set(state, to, length);
                    Ok(())
                })
            }
            Instruction::Intrinsic {
                to,
                intrinsic,
                ref args,
            } => {
                let args = self.words(state, frame, args);
                self.intrinsic(state, to, intrinsic, &args)
            }
            _ => Err(self.unmodelled()),
        }
    }

    fn words(&self, state: &State, frame: Frame, operands: &[Operand]) -> SmallVec<[Word; 4]> {
        operands
            .iter()
            .map(|&operand| self.operand(state, frame, operand, Scalar::U64))
            .collect()
    }

    fn set(&mut self, state: &mut State, to: Option<Reg>, value: Option<Word>) {
        if let (Some(to), Some(value)) = (to, value) {
            let register = &mut state.registers[to.index()];
            *register = self.resized(value, register.width(), false);
        }
    }

    /// Some arguments have to be known, so the intrinsic runs once for each value that they can have.
    fn intrinsic(
        &mut self,
        state: &mut State<'a>,
        to: Option<Reg>,
        intrinsic: Intrinsic,
        args: &[Word],
    ) -> Step {
        use Intrinsic as I;
        let needed = match intrinsic {
            I::Exit | I::Pure(_) | I::Returned(_) | I::Free | I::AllocatedBytes => &[],
            I::CopyBytes | I::MoveBlock | I::FillBytes => &args[2..],
            I::Allocate => &args[1..],
            I::Scan | I::ScanText => &args[..2],
            _ => args,
        };
        self.for_each_case(state, needed, &mut |machine, state, known| {
            let result = machine.apply(state, intrinsic, args, known)?;
            machine.set(state, to, result);
            Ok(())
        })
    }

    fn apply(
        &mut self,
        state: &mut State<'a>,
        intrinsic: Intrinsic,
        args: &[Word],
        known: &[u64],
    ) -> Step<Option<Word>> {
        use Intrinsic as I;
        let nothing = |()| None;
        match intrinsic {
            I::Exit => {
                let as_expected = self.exits_as_expected(args[0]);
                Err(self.end(state, as_expected))
            }
            I::Returned(_) => {
                let equal = self.terms.nonzero(args[0]);
                Err(self.end(state, equal))
            }
            I::CopyBytes => self
                .copy_bytes(state, args[0], args[1], known[0])
                .map(nothing),
            I::MoveBlock => {
                self.copy_bytes(state, args[0], args[1], known[0])?;
                self.free(state, args[1]).map(nothing)
            }
            I::FillBytes => {
                let byte = self.resized(args[1], 8, false);
                self.fill_bytes(state, args[0], byte, known[0]).map(nothing)
            }
            I::Allocate => self.allocate(state, args[0], known[0] != 0).map(Some),
            I::Free => self.free(state, args[0]).map(nothing),
            I::AllocatedBytes => self.allocated_bytes(state, args[0]).map(Some),
            I::Open => self.file_call(state, known).map(Some),
            I::Close => self.close(state, known[0]).map(nothing),
            I::ReadByte => self.read_byte(state, known[0]).map(Some),
            I::UnreadByte => self.unread_byte(state, known[0], known[1] as i32).map(Some),
            I::AtEnd => self.at_end(state, known[0]).map(Some),
            I::Seek => self
                .seek(state, known[0], known[1] as i64, known[2])
                .map(Some),
            I::Scan => self.scan(state, known[0], known[1], &args[2..]).map(Some),
            I::ScanText => self
                .scan_text(state, known[0], known[1], &args[2..])
                .map(Some),
            I::FormatText(site) => self.format_text(state, site, known).map(Some),
            I::Pure(pure) => Ok(Some(self.terms.apply(
                pure.function(),
                pure.tag(),
                args,
                64,
            ))),
        }
    }

    fn exits_as_expected(&mut self, status: Word) -> Bool {
        let scenario = self.task.scenario;
        if scenario
            .call
            .as_ref()
            .is_some_and(|call| call.returns.is_some())
        {
            return Bool::FALSE;
        }
        scenario.exit.map_or(Bool::TRUE, |expected| {
            let status = self.resized(status, 8, false);
            self.equals(status, expected as u64)
        })
    }
}
