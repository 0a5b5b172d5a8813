//! Instructions that compute a value. Operands that are all known go straight to `ir::ops`.

use faultline_ir::ops::{self, BinaryOp, Comparison};
use faultline_ir::{Home, Instruction, Scalar, address};
use faultline_logic::{Bool, FloatCmp, FloatOp, IntCmp, IntOp, Word};

use crate::machine::{Frame, Halt, Machine, Step};
use crate::state::State;

/// Two pointers or indices with more combinations than this are added as numbers.
const MAX_POINTER_CASES: usize = 256;

impl<'a> Machine<'a> {
    /// Executes an instruction that goes on to the next one.
    #[inline]
    pub(crate) fn compute(
        &mut self,
        state: &mut State<'a>,
        frame: Frame<'a>,
        instruction: &'a Instruction,
    ) -> Step {
        let types = &frame.function.registers;
        let read = |machine: &Self, operand, ty| machine.operand(state, frame, operand, ty);
        let (to, value) = match *instruction {
            Instruction::Copy { to, from } => (to, read(self, from, types[to])),
            Instruction::Binary {
                to,
                op,
                left,
                right,
            } => {
                let (left, right) = (read(self, left, types[to]), read(self, right, types[to]));
                (to, self.binary(state, op, types[to], left, right)?)
            }
            Instruction::Compare {
                to,
                op,
                ty,
                left,
                right,
            } => {
                let holds = self.compare(op, ty, read(self, left, ty), read(self, right, ty));
                (to, self.terms.from_bool(holds, types[to].bits()))
            }
            Instruction::Convert { to, ty, from } => {
                (to, self.convert(ty, types[to], read(self, from, ty)))
            }
            Instruction::Index {
                to,
                base,
                index,
                ty,
                scale,
            } => {
                let (base, index) = (read(self, base, Scalar::Pointer), read(self, index, ty));
                (to, self.index(state, base, index, ty, scale)?)
            }
            Instruction::Load { to, address } => {
                let pointer = read(self, address, Scalar::Pointer);
                let value = self.load(state, pointer, types[to].bytes())?;
                match types[to] {
                    // A byte that was never given a value holds neither 0 nor 1.
                    Scalar::Bool => (to, self.convert(Scalar::U8, Scalar::Bool, value)),
                    _ => (to, value),
                }
            }
            Instruction::Undefine(variable) => match self.program.variables[variable].home {
                Home::Reg(reg) => (
                    reg,
                    Word::constant(types[reg].bits(), types[reg].uninitialized()),
                ),
                Home::Slot(slot) => return state.memory.renew(frame.first_slot + slot.0, None),
                Home::Global(_) => return Ok(()),
            },
            _ => return self.perform(state, frame, instruction),
        };
        state.registers[to.index()] = value;
        Ok(())
    }

    #[inline]
    fn binary(
        &mut self,
        state: &State,
        op: BinaryOp,
        ty: Scalar,
        left: Word,
        right: Word,
    ) -> Step<Word> {
        if let (Some(left), Some(right)) = (left.known(), right.known()) {
            let bits = ops::binary(op, ty, left, right).ok_or(Halt::Path)?;
            return Ok(Word::constant(ty.bits(), bits));
        }
        if let Some(op) = float_op(op).filter(|_| ty.is_float()) {
            return Ok(self.terms.float_binary(op, left, right));
        }
        let right = match op {
            BinaryOp::Div | BinaryOp::Rem => {
                let defined = self.divides(ty, left, right);
                self.require(state, defined)?;
                right
            }
            BinaryOp::Shl | BinaryOp::Shr => {
                let mask = Word::constant(ty.bits(), u64::from(ty.bits() - 1));
                self.terms.binary(IntOp::And, right, mask)
            }
            _ => right,
        };
        Ok(self.terms.binary(int_op(op, ty.is_signed()), left, right))
    }

    fn divides(&mut self, ty: Scalar, left: Word, right: Word) -> Bool {
        let nonzero = self.terms.nonzero(right);
        if !ty.is_signed() {
            return nonzero;
        }
        let by_minus_one = self.equals(right, u64::MAX);
        if by_minus_one == Bool::FALSE {
            return nonzero;
        }
        let is_least = self.equals(left, 1 << (ty.bits() - 1));
        let overflows = self.terms.and(by_minus_one, is_least);
        self.terms.and(nonzero, !overflows)
    }

    pub(crate) fn equals(&mut self, word: Word, bits: u64) -> Bool {
        self.terms
            .compare(IntCmp::Eq, word, Word::constant(word.width(), bits))
    }

    #[inline]
    fn compare(&mut self, op: Comparison, ty: Scalar, left: Word, right: Word) -> Bool {
        if let (Some(left), Some(right)) = (left.known(), right.known()) {
            return ops::compare(op, ty, left, right).into();
        }
        let (float, signed, unsigned) = match op {
            Comparison::Eq => (FloatCmp::Eq, IntCmp::Eq, IntCmp::Eq),
            Comparison::Lt => (FloatCmp::Lt, IntCmp::SLt, IntCmp::ULt),
            Comparison::Le => (FloatCmp::Le, IntCmp::SLe, IntCmp::ULe),
            Comparison::Ne => return !self.compare(Comparison::Eq, ty, left, right),
            Comparison::Gt => return self.compare(Comparison::Lt, ty, right, left),
            Comparison::Ge => return self.compare(Comparison::Le, ty, right, left),
        };
        if ty.is_float() {
            return self.terms.float_compare(float, left, right);
        }
        self.terms
            .compare(if ty.is_signed() { signed } else { unsigned }, left, right)
    }

    #[inline]
    fn convert(&mut self, from: Scalar, to: Scalar, value: Word) -> Word {
        if let Some(bits) = value.known() {
            return Word::constant(to.bits(), ops::convert(from, to, bits));
        }
        match (from.is_float(), to.is_float()) {
            _ if from == to => value,
            _ if to == Scalar::Bool => {
                let holds =
                    self.compare(Comparison::Ne, from, value, Word::constant(from.bits(), 0));
                self.terms.from_bool(holds, to.bits())
            }
            (true, true) => self.terms.float_resize(value, to.bits()),
            (false, true) => self.terms.int_to_float(value, from.is_signed(), to.bits()),
            (true, false) => {
                let signed = to.is_signed() || to.bits() < 32;
                let whole = self.terms.float_to_int(value, signed, to.bits().max(32));
                self.resized(whole, to.bits(), signed)
            }
            (false, false) => self.resized(value, to.bits(), from.is_signed()),
        }
    }

    #[inline]
    pub(crate) fn resized(&mut self, value: Word, width: u32, signed: bool) -> Word {
        match value.width() {
            same if same == width => value,
            wider if wider > width => self.terms.extract(value, 0, width),
            _ if signed => self.terms.sign_extend(value, width),
            _ => self.terms.zero_extend(value, width),
        }
    }

    /// The pointer `bytes` further on.
    pub(crate) fn moved(&mut self, state: &State, pointer: Word, bytes: i64) -> Step<Word> {
        self.index(state, pointer, Word::constant(64, 1), Scalar::I64, bytes)
    }

    #[inline]
    fn index(
        &mut self,
        state: &State,
        base: Word,
        index: Word,
        ty: Scalar,
        scale: i64,
    ) -> Step<Word> {
        let exact = |base, index| address::moved(base, ty.extend(index).wrapping_mul(scale) as u64);
        if let (Some(base), Some(index)) = (base.known(), index.known()) {
            return Ok(Word::constant(64, exact(base, index)));
        }
        if scale == 0 || index.known() == Some(0) {
            return Ok(base);
        }
        if let (Some(bases), Some(indices)) = (self.terms.cases(base), self.terms.cases(index))
            && bases.len() * indices.len() <= MAX_POINTER_CASES
        {
            let mut cases = Vec::with_capacity(bases.len() * indices.len());
            for &(base_when, base) in &bases {
                for &(index_when, index) in &indices {
                    cases.push((self.terms.and(base_when, index_when), exact(base, index)));
                }
            }
            return Ok(self.terms.from_cases(64, &cases));
        }
        self.open_index(state, base, index, ty, scale)
    }

    /// Leaves out moves by a gigabyte or more, so that the offset fits its half without a check.
    fn open_index(
        &mut self,
        state: &State,
        base: Word,
        index: Word,
        ty: Scalar,
        scale: i64,
    ) -> Step<Word> {
        let index_bits = 30u32.saturating_sub(scale.unsigned_abs().ilog2()).max(1);
        let wide = self.resized(
            index,
            index.width().max(32),
            ty.is_signed() || ty.bits() >= 32,
        );
        let narrow = self.terms.extract(wide, 0, index_bits);
        let restored = self.resized(narrow, wide.width(), ty != Scalar::U32);
        let is_small = self.terms.compare(IntCmp::Eq, wide, restored);
        self.require(state, is_small)?;
        let count = self.resized(narrow, 32, ty != Scalar::U32);
        let bytes = self
            .terms
            .binary(IntOp::Mul, count, Word::constant(32, scale.unsigned_abs()));
        let (object, low) = (
            self.terms.extract(base, 32, 32),
            self.terms.extract(base, 0, 32),
        );
        let low = self
            .terms
            .binary(if scale < 0 { IntOp::Sub } else { IntOp::Add }, low, bytes);
        Ok(self.terms.concat(object, low))
    }
}

fn float_op(op: BinaryOp) -> Option<FloatOp> {
    match op {
        BinaryOp::Add => Some(FloatOp::Add),
        BinaryOp::Sub => Some(FloatOp::Sub),
        BinaryOp::Mul => Some(FloatOp::Mul),
        BinaryOp::Div => Some(FloatOp::Div),
        _ => None,
    }
}

fn int_op(op: BinaryOp, signed: bool) -> IntOp {
    match op {
        BinaryOp::Add => IntOp::Add,
        BinaryOp::Sub => IntOp::Sub,
        BinaryOp::Mul => IntOp::Mul,
        BinaryOp::Div if signed => IntOp::SDiv,
        BinaryOp::Div => IntOp::UDiv,
        BinaryOp::Rem if signed => IntOp::SRem,
        BinaryOp::Rem => IntOp::URem,
        BinaryOp::And => IntOp::And,
        BinaryOp::Or => IntOp::Or,
        BinaryOp::Xor => IntOp::Xor,
        BinaryOp::Shl => IntOp::Shl,
        BinaryOp::Shr if signed => IntOp::AShr,
        BinaryOp::Shr => IntOp::LShr,
    }
}
