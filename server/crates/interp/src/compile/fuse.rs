//! A result that only the next instruction reads is fused with it: a comparison with its branch,
//! an index with its access, and anything with a copy.

use faultline_ir::ops::Comparison;
use faultline_ir::{Instruction, Label, Operand, Reg, Scalar};

use super::{Compiler, select};
use crate::code::{Element, Op, R, Test, Three};

impl<'a> Compiler<'a> {
    /// The next instruction, if nothing jumps between and no other can read this one's result.
    fn sole_reader(&self) -> Option<(Label, &'a Instruction)> {
        if self.code.inspection.is_some() {
            return None;
        }
        if self.is_watched {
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
            _ => self.registers.write(to),
        }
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
                    edge: self.edge(target),
                };
                select::branch(op, ty, when, test)
            }
            _ => Op::Compare(op, ty, self.three(to, left, right)),
        };
        self.emit(op);
    }

    pub(super) fn index(&mut self, to: Reg, base: Operand, index: (Operand, Scalar), scale: i64) {
        let (mut element, is_narrow) = self.element(base, index, scale);
        let array = self.indexed_array(index.0);
        let array = array.filter(|_| i64::from(element.scale) == scale);
        element.last = array.map_or(-1, |(_, array)| array.length as i32 - 1);
        let first_op = self.code.ops.len();
        let pointer = Operand::Reg(to);
        match self.sole_reader().filter(|_| is_narrow) {
            Some((next, &Instruction::Load { to, address }))
                if address == pointer && self.function.registers[to].bytes() != 2 =>
            {
                self.fuse(next);
                self.load(to, |bytes, to| select::load_element(bytes, to, element));
            }
            Some((next, &Instruction::Store { address, ty, value }))
                if address == pointer && ty.bytes() != 2 =>
            {
                self.fuse(next);
                let value = self.registers.read(value);
                self.emit(select::store_element(ty.bytes(), value, element));
            }
            _ => {
                let make = if is_narrow { Op::Index32 } else { Op::Index64 };
                let op = make(self.destination(to), element);
                self.emit(op);
            }
        }
        // Only one of the new ops has the element, and only that one is looked up.
        for op in first_op..self.code.ops.len() {
            let entry = array.map(|(span, array)| (op, (span, array.clone())));
            self.code.subscripts.extend(entry);
        }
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

    pub(super) fn load(&mut self, to: Reg, make: impl FnOnce(u32, R) -> Op) {
        let ty = self.function.registers[to];
        if ty != Scalar::Bool {
            return self.emit_fallible(|this| make(ty.bytes(), this.destination(to)));
        }
        let to = self.registers.write(to);
        self.emit(make(1, to));
        self.emit(select::convert(Scalar::U8, ty, to, to));
    }
}
