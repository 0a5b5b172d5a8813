//! Reads and writes objects, wherever they live.

use faultline_ir::ops::BinaryOp;
use faultline_ir::{
    ComponentKind, Home, Instruction, Intrinsic, Operand, Place, Reg, Scalar, Span, address,
};

use super::expression::NOTHING;
use super::{Lowerer, held_in};
use crate::tree::{Assignment, Expr, ExprKind, Form, LocalId};
use crate::types::{BitField, Type};

#[derive(Clone, Copy)]
pub(super) enum Spot {
    Reg(Reg),
    Memory(Operand),
    Bits(Operand, BitField),
}

impl From<Home> for Spot {
    fn from(home: Home) -> Self {
        match home {
            Home::Reg(register) => Self::Reg(register),
            Home::Slot(slot) => Self::Memory(Operand::Slot(slot)),
            Home::Global(global) => Self::Memory(Operand::Const(address::of_global(global))),
        }
    }
}

impl Spot {
    pub(super) fn place(self) -> Place {
        match self {
            Self::Reg(register) => Place::Reg(register),
            Self::Memory(address) | Self::Bits(address, _) => Place::Memory(address),
        }
    }
}

impl<'a> Lowerer<'a, '_> {
    pub(super) fn local_spot(&mut self, local: LocalId) -> Spot {
        self.home(local).into()
    }

    pub(super) fn spot(&mut self, object: &Expr<'a>) -> Spot {
        match object.kind {
            ExprKind::Local(local) => self.local_spot(local),
            ExprKind::CompoundLiteral(local, start) => {
                self.initialize(local, start, None, object.span);
                self.local_spot(local)
            }
            ExprKind::Old => self.old.unwrap_or(Spot::Memory(NOTHING)),
            ExprKind::Member(_, _, Some(bits)) => Spot::Bits(self.address(object, 0, None), bits),
            _ => Spot::Memory(self.address(object, 0, None)),
        }
    }

    pub(super) fn read(
        &mut self,
        spot: Spot,
        ty: Type,
        wish: Option<Reg>,
        span: Option<Span>,
    ) -> Operand {
        match (spot, ty.scalar()) {
            (Spot::Reg(register), _) => Operand::Reg(register),
            (Spot::Memory(address) | Spot::Bits(address, _), None) => address,
            (Spot::Memory(address), Some(scalar)) => {
                let to = self.code.result(wish, scalar);
                self.code.emit(Instruction::Load { to, address }, span);
                Operand::Reg(to)
            }
            (Spot::Bits(address, bits), Some(scalar)) => {
                let unit = self.bit_field_unit(address, bits, span);
                // Its top bit goes to the top of a word, so that the shift back extends the sign.
                let wide = if scalar.is_signed() {
                    Scalar::I64
                } else {
                    Scalar::U64
                };
                let [up, down] = [64 - bits.shift - bits.width, 64 - bits.width]
                    .map(|count| Operand::Const(count.into()));
                let raised = self.binary(BinaryOp::Shl, Scalar::U64, unit, up, None, span);
                let value = self.binary(BinaryOp::Shr, wide, raised, down, None, span);
                self.convert(value, wide, scalar, wish, span)
            }
        }
    }

    /// The bytes that hold a bit-field, as a `U64`.
    fn bit_field_unit(&mut self, address: Operand, bits: BitField, span: Option<Span>) -> Operand {
        let mut unit = NOTHING;
        for (offset, ty) in accesses(bits) {
            let address = self.moved(address, offset.into(), None, span);
            let part = self.read(Spot::Memory(address), Type::number(ty), None, span);
            let part = self.convert(part, ty, Scalar::U64, None, span);
            unit = if offset == 0 {
                part
            } else {
                let raised = self.word_binary(BinaryOp::Shl, part, 8 * u64::from(offset), span);
                self.binary(BinaryOp::Or, Scalar::U64, unit, raised, None, span)
            };
        }
        unit
    }

    /// Each load is stored back at once, by which the interpreter knows that it is no use of a value.
    fn write_bits(&mut self, address: Operand, bits: BitField, value: Operand, span: Option<Span>) {
        let shifted = self.word_binary(BinaryOp::Shl, value, bits.shift.into(), span);
        for (offset, ty) in accesses(bits) {
            let skipped = 8 * u64::from(offset);
            let (mask, address) = (
                bits.mask() >> skipped,
                self.moved(address, offset.into(), None, span),
            );
            let own = match offset {
                0 => shifted,
                _ => self.word_binary(BinaryOp::Shr, shifted, skipped, span),
            };
            let field = self.word_binary(BinaryOp::And, own, mask, span);
            let old = self.read(Spot::Memory(address), Type::number(ty), None, span);
            let old = self.convert(old, ty, Scalar::U64, None, span);
            let kept = self.word_binary(BinaryOp::And, old, !mask, span);
            let merged = self.binary(BinaryOp::Or, Scalar::U64, kept, field, None, span);
            let value = self.convert(merged, Scalar::U64, ty, None, span);
            self.code
                .emit(Instruction::Store { address, ty, value }, span);
        }
    }

    fn word_binary(
        &mut self,
        op: BinaryOp,
        left: Operand,
        right: u64,
        span: Option<Span>,
    ) -> Operand {
        self.binary(op, Scalar::U64, left, Operand::Const(right), None, span)
    }

    pub(super) fn write(&mut self, spot: Spot, ty: Type, value: Operand, span: Option<Span>) {
        match (spot, ty.scalar()) {
            (Spot::Reg(register), _) => self.code.copy(register, value, span),
            (Spot::Memory(address) | Spot::Bits(address, _), None) => {
                self.bytes_intrinsic(Intrinsic::CopyBytes, address, value, ty, span);
            }
            (Spot::Memory(address), Some(ty)) => self
                .code
                .emit(Instruction::Store { address, ty, value }, span),
            (Spot::Bits(address, bits), Some(scalar)) => {
                let value = self.convert(value, scalar, Scalar::U64, None, span);
                self.write_bits(address, bits, value, span);
            }
        }
    }

    /// Evaluates the right side of an assignment to `spot`.
    fn with_old<T>(&mut self, spot: Spot, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.old.replace(spot);
        let result = inside(self);
        self.old = outer;
        result
    }

    /// An assignment that is no component.
    pub(super) fn assign(
        &mut self,
        assignment: &Assignment<'a>,
        wants_value: bool,
        span: Option<Span>,
    ) -> Operand {
        let Assignment {
            first,
            target,
            value,
            form,
        } = assignment;
        first.iter().for_each(|first| self.effects(first));
        let early = evaluates_value_first(assignment).then(|| self.value(value));
        let spot = self.spot(target);
        let before = (wants_value && *form == Form::Postfix).then(|| self.snapshot(spot, target));
        let stored = match (early, spot) {
            (Some(value), _) => value,
            (None, Spot::Reg(register)) => {
                self.with_old(spot, |this| this.value_into(value, register));
                Operand::Reg(register)
            }
            (None, _) => self.with_old(before.unwrap_or(spot), |this| this.value(value)),
        };
        self.write(spot, target.ty, stored, span);
        match (before, spot) {
            (Some(before), _) => self.read(before, target.ty, None, span),
            (None, Spot::Bits(..)) if wants_value => self.read(spot, target.ty, None, span),
            _ => stored,
        }
    }

    /// A copy of what an object holds now.
    fn snapshot(&mut self, spot: Spot, object: &Expr<'a>) -> Spot {
        let (copy, wish) = if object.ty.is_in_memory() {
            (
                Spot::Memory(self.scratch_object(self.size_of(object.ty))),
                None,
            )
        } else {
            let register = self.code.temporary(held_in(object.ty));
            (Spot::Reg(register), Some(register))
        };
        let value = self.read(spot, object.ty, wish, object.span);
        self.write(copy, object.ty, value, object.span);
        copy
    }

    pub(super) fn assignment_statement(&mut self, assignment: &Assignment<'a>, span: Option<Span>) {
        let component = self.component(ComponentKind::Assignment, span);
        if component.is_none() {
            self.assign(assignment, false, span);
            return;
        }
        let Assignment { target, value, .. } = assignment;
        // A number can be given its old value again, but a pointer cannot be given just any.
        let is_number = matches!(target.kind, ExprKind::Local(_) | ExprKind::Global(_))
            && target.ty.scalar().is_some_and(|ty| ty != Scalar::Pointer);
        let end = self.code.label();
        self.skip(component, end, is_number && !value.risky, span);
        if let Some(first) = assignment.first {
            self.skippable(component, span, |this| {
                this.part_of(component, |this| this.effects(first))
            });
        }
        let early =
            evaluates_value_first(assignment).then(|| self.relaxed(component, value, target.span));
        let spot = self.part_of(component, |this| this.spot(target));
        if let (None, Spot::Reg(register)) = (early, spot) {
            self.with_old(spot, |this| this.guarded(component, value, register));
            self.relax(component, spot.place(), target.ty, target.span);
        } else {
            let value = early.unwrap_or_else(|| {
                self.with_old(spot, |this| this.relaxed(component, value, target.span))
            });
            self.write(spot, target.ty, value, span);
        }
        self.code.place(end);
    }
}

/// gcc works out the target's address after the value, unless that is just a call.
fn evaluates_value_first(
    Assignment {
        target,
        value,
        form,
        ..
    }: &Assignment,
) -> bool {
    let has_fixed_address = matches!(target.kind, ExprKind::Local(_) | ExprKind::Global(_));
    *form == Form::Plain
        && !has_fixed_address
        && value.has_effects
        && !matches!(value.kind, ExprKind::Call(_))
}

/// The offsets and types of the loads that cover exactly the bytes of a bit-field.
fn accesses(bits: BitField) -> impl Iterator<Item = (u8, Scalar)> {
    let widths = [Scalar::U64, Scalar::U32, Scalar::U16, Scalar::U8].into_iter();
    let needed = widths.filter(move |ty| u32::from(bits.bytes) & ty.bytes() != 0);
    needed.scan(0, |offset, ty| {
        let start = *offset;
        *offset += ty.bytes() as u8;
        Some((start, ty))
    })
}
