//! A result that only the next instruction reads is fused with it: a comparison with its branch,
//! an index with its access, a load with its widening, and anything with a copy. A copy that is
//! read soon is left out, and its readers get the original.

use faultline_ir::ops::Comparison;
use faultline_ir::{Instruction, Label, Operand, Reg, Scalar};

use super::Compiler;
use super::select::{self, Address};
use crate::code::{Element, Field, Op, R, Test, Three};

/// How far the readers of a copy that is left out may be, in instructions.
const COPY_REACH: usize = 32;

impl<'a> Compiler<'a> {
    /// The next instruction, if nothing jumps between and no other can read this one's result.
    fn sole_reader(&self) -> Option<(Label, &'a Instruction)> {
        if !self.fuses {
            return None;
        }
        let later = (self.at.index() + 1..self.function.code.len()).map(Label::from);
        let mut straight = later.take_while(|&label| !self.facts[label].is_target);
        let next = straight.find(|&label| self.facts[label].is_kept)?;
        (self.registers.is_read_once(self.at, next)).then(|| (next, &self.function.code[next]))
    }

    /// Moves on to an instruction that shares its op with this one.
    fn fuse(&mut self, next: Label) {
        self.at = next;
        self.check_reads();
    }

    /// Where the result goes. Call it after the operands were read.
    pub(super) fn destination(&mut self, to: Reg) -> R {
        match self.sole_reader() {
            Some((next, &Instruction::Copy { to: kept, from })) if from == Operand::Reg(to) => {
                self.fuse(next);
                self.destination(kept)
            }
            Some((next, &Instruction::Convert { to: kept, ty, from }))
                if from == Operand::Reg(to)
                    && select::keeps_bits(ty, self.function.registers[kept]) =>
            {
                self.fuse(next);
                self.destination(kept)
            }
            _ => self.registers.write(to),
        }
    }

    pub(super) fn copy(&mut self, to: Reg, from: Operand) {
        let original = self.registers.original(from);
        if self.fuses && self.can_do_without_copy(to, original) {
            return self.registers.stand_in(to, original);
        }
        let from = self.registers.read(from);
        let to = self.destination(to);
        self.emit(Op::Copy(to, from));
    }

    /// Whether all readers of this copy come before any jump, marker or change of the original.
    fn can_do_without_copy(&self, copy: Reg, original: Operand) -> bool {
        let mut unread = self.registers.reads_of(self.at);
        let later = self.function.code.values()[self.at.index() + 1..].iter();
        let later = (self.at.0 + 1..).map(Label).zip(later).take(COPY_REACH);
        for (label, instruction) in later {
            if self.facts[label].is_target || unread == 0 {
                return false;
            }
            if !self.facts[label].is_kept {
                continue;
            }
            if matches!(
                instruction,
                Instruction::Skip { .. } | Instruction::Relax { .. } | Instruction::Undefine(_)
            ) {
                return false;
            }
            instruction.each_operand(|it| unread -= u32::from(it == Operand::Reg(copy)));
            if unread == 0 {
                return self.registers.dies_at(copy, label);
            }
            let mut jumps = false;
            instruction.each_target(|_| jumps = true);
            if jumps || instruction.result().map(Operand::Reg) == Some(original) {
                return false;
            }
        }
        false
    }

    pub(super) fn three(&mut self, to: Reg, left: Operand, right: Operand) -> Three {
        Three {
            left: self.registers.read(left),
            right: self.registers.read(right),
            to: self.destination(to),
        }
    }

    /// Emits an op that may stop the run, or warn, at the current instruction.
    pub(super) fn emit_fallible(&mut self, make: impl FnOnce(&mut Self) -> Op) {
        let label = self.at;
        let op = make(self);
        let last = std::mem::replace(&mut self.at, label);
        self.emit(op);
        self.at = last;
    }

    pub(super) fn compare(
        &mut self,
        to: Reg,
        op: Comparison,
        ty: Scalar,
        [left, right]: [Operand; 2],
    ) {
        let op = match self.sole_reader() {
            Some((
                next,
                &Instruction::Branch {
                    condition,
                    when,
                    target,
                },
            )) if condition == Operand::Reg(to) => {
                self.fuse(next);
                let test = Test {
                    left: self.registers.read(left),
                    right: self.registers.read(right),
                    edge: self.edge_to(target),
                };
                select::branch(op, ty, when, test)
            }
            _ => select::compare(op, ty, self.three(to, left, right)),
        };
        self.emit(op);
    }

    pub(super) fn index(&mut self, to: Reg, base: Operand, index: (Operand, Scalar), scale: i64) {
        let offset = match index {
            // A probe may give a watched instruction another index.
            (Operand::Const(bits), ty) if self.fuses => ty.extend(bits).checked_mul(scale),
            _ => None,
        };
        if let Some(offset) = offset.and_then(|it| i32::try_from(it).ok()) {
            let base = self.registers.read(base);
            return self.access(to, Address::Field(Field { base, offset }));
        }
        let (mut element, is_narrow) = self.element(base, index, scale);
        let array = self.indexed_array(index.0);
        let array = array.filter(|_| i64::from(element.scale) == scale);
        element.last = array.map_or(-1, |(_, array)| array.length as i32 - 1);
        let first_op = self.code.ops.len();
        let address = if is_narrow {
            Address::Element
        } else {
            Address::Far
        };
        self.access(to, address(element));
        // Only one of the new ops has the element, and only that one is looked up.
        for op in first_op..self.code.ops.len() {
            let entry = array.map(|(span, array)| (op, (span, array.clone())));
            self.code.subscripts.extend(entry);
        }
    }

    /// Works out an address, or else makes the one access that needs it.
    fn access(&mut self, pointer: Reg, at: Address) {
        let fits = |address, ty: Scalar| {
            address == Operand::Reg(pointer) && (ty.bytes() != 2 || matches!(at, Address::Field(_)))
        };
        match self.sole_reader() {
            Some((next, &Instruction::Load { to, address }))
                if fits(address, self.function.registers[to]) =>
            {
                self.fuse(next);
                self.load(to, at);
            }
            Some((next, &Instruction::Store { address, ty, value })) if fits(address, ty) => {
                self.fuse(next);
                let value = self.registers.read(value);
                self.emit(select::store(ty.bytes(), value, at));
            }
            _ => {
                let to = self.destination(pointer);
                self.emit(match at {
                    Address::Field(field) => Op::Offset(to, field),
                    Address::Element(element) => Op::Index32(to, element),
                    Address::Far(element) => Op::Index64(to, element),
                });
            }
        }
    }

    pub(super) fn pointee(&mut self, pointer: Operand) -> Address {
        let base = self.registers.read(pointer);
        Address::Field(Field { base, offset: 0 })
    }

    /// The element, and whether its index is an `I32` rather than 64 bits wide.
    fn element(&mut self, base: Operand, index: (Operand, Scalar), scale: i64) -> (Element, bool) {
        let (operand, mut ty) = index;
        let mut element = Element {
            base: self.registers.read(base),
            index: self.registers.read(operand),
            scale: scale as i32,
            last: -1,
        };
        let is_huge = i64::from(element.scale) != scale;
        if is_huge || matches!(ty, Scalar::I8 | Scalar::I16) {
            let wide = self.registers.spare();
            self.emit(select::convert(ty, Scalar::I64, wide, element.index));
            (element.index, ty) = (wide, Scalar::I64);
        }
        if is_huge {
            let right = self.registers.read(Operand::Const(scale as u64));
            let (to, left) = (element.index, element.index);
            self.emit(Op::MulU64(Three { to, left, right }));
            element.scale = 1;
        }
        let is_small = match operand {
            Operand::Const(bits) => bits < 1 << 31 && ty == index.1 && !is_huge,
            _ => ty.bytes() < 4,
        };
        (element, is_small || ty == Scalar::I32)
    }

    pub(super) fn load(&mut self, to: Reg, at: Address) {
        let ty = self.function.registers[to];
        if ty == Scalar::Bool {
            let to = self.registers.write(to);
            self.emit(select::load(1, to, at));
            return self.emit(select::convert(Scalar::U8, ty, to, to));
        }
        self.emit_fallible(|this| match this.sole_reader() {
            Some((next, &Instruction::Convert { to: wide, ty, from }))
                if (from, ty) == (Operand::Reg(to), Scalar::I8)
                    && matches!(this.function.registers[wide], Scalar::I32 | Scalar::U32) =>
            {
                this.fuse(next);
                select::load_char(this.destination(wide), at)
            }
            _ => select::load(ty.bytes(), this.destination(to), at),
        });
    }
}
