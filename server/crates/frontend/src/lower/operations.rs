//! Single operations on operands, with constants folded, and the calls of pure functions.

use faultline_ir::ops::{self, BinaryOp, Comparison};
use faultline_ir::pure::PureFunction;
use faultline_ir::{Instruction, Intrinsic, Operand, Reg, Scalar, Span, Trap, address};

use super::{Lowerer, held_in};
use crate::tree::Expr;
use crate::types::Type;

impl<'a> Lowerer<'a, '_> {
    pub(super) fn binary(
        &mut self,
        op: BinaryOp,
        ty: Scalar,
        left: Operand,
        right: Operand,
        wish: Option<Reg>,
        span: Option<Span>,
    ) -> Operand {
        if let (Operand::Const(a), Operand::Const(b)) = (left, right)
            && let Some(bits) = ops::binary(op, ty, a, b)
        {
            return Operand::Const(bits);
        }
        let to = self.code.result(wish, ty);
        self.code.emit(
            Instruction::Binary {
                to,
                op,
                left,
                right,
            },
            span,
        );
        Operand::Reg(to)
    }

    pub(super) fn compare(
        &mut self,
        op: Comparison,
        ty: Scalar,
        left: Operand,
        right: Operand,
        wish: Option<Reg>,
        span: Option<Span>,
    ) -> Operand {
        if let (Operand::Const(a), Operand::Const(b)) = (left, right) {
            return Operand::Const(ops::compare(op, ty, a, b).into());
        }
        let to = self.code.result(wish, Scalar::Bool);
        self.code.emit(
            Instruction::Compare {
                to,
                op,
                ty,
                left,
                right,
            },
            span,
        );
        Operand::Reg(to)
    }

    pub(super) fn convert(
        &mut self,
        value: Operand,
        from: Scalar,
        to: Scalar,
        wish: Option<Reg>,
        span: Option<Span>,
    ) -> Operand {
        let stands_in = from.bytes() == to.bytes() && !from.is_float() && !to.is_float();
        match value {
            Operand::Const(bits) => Operand::Const(ops::convert(from, to, bits)),
            _ if from == to => value,
            _ if to == Scalar::Bool => {
                self.compare(Comparison::Ne, from, value, Operand::Const(0), wish, span)
            }
            _ if stands_in && from != Scalar::Bool => value,
            _ => {
                let to = self.code.result(wish, to);
                self.code.emit(
                    Instruction::Convert {
                        to,
                        ty: from,
                        from: value,
                    },
                    span,
                );
                Operand::Reg(to)
            }
        }
    }

    pub(super) fn moved(
        &mut self,
        base: Operand,
        bytes: i64,
        wish: Option<Reg>,
        span: Option<Span>,
    ) -> Operand {
        match base {
            _ if bytes == 0 => base,
            Operand::Const(pointer) => Operand::Const(address::moved(pointer, bytes as u64)),
            _ => {
                let (to, index) = (
                    self.code.result(wish, Scalar::Pointer),
                    Operand::Const(bytes as u64),
                );
                self.code.emit(
                    Instruction::Index {
                        to,
                        base,
                        index,
                        ty: Scalar::I64,
                        scale: 1,
                    },
                    span,
                );
                Operand::Reg(to)
            }
        }
    }

    /// The two words of the number at `address`.
    pub(super) fn halves(
        &mut self,
        address: Operand,
        ty: Type,
        span: Option<Span>,
    ) -> [Operand; 2] {
        // The rest of a `long double` is padding.
        let high = if ty.is_wide() {
            Scalar::U64
        } else {
            Scalar::U16
        };
        [(0, Scalar::U64), (8, high)].map(|(offset, ty)| {
            let (address, to) = (
                self.moved(address, offset, None, span),
                self.code.temporary(ty),
            );
            self.code.emit(Instruction::Load { to, address }, span);
            self.convert(Operand::Reg(to), ty, Scalar::U64, None, span)
        })
    }

    /// Pure functions cannot crash, so the check stands apart from the division.
    pub(super) fn divisor(&mut self, divisor: &Expr<'a>, span: Option<Span>) -> Operand {
        let address = self.value(divisor);
        let [low, high] = self.halves(address, divisor.ty, span);
        let either = self.binary(BinaryOp::Or, Scalar::U64, low, high, None, span);
        let (is_zero, divides) = (
            self.compare(
                Comparison::Eq,
                Scalar::U64,
                either,
                Operand::Const(0),
                None,
                span,
            ),
            self.code.label(),
        );
        self.code.branch(is_zero, false, divides, span);
        self.trap(Trap::Failure("this divides by zero".into()), span);
        self.code.place(divides);
        address
    }

    pub(super) fn pure(
        &mut self,
        low: PureFunction,
        high: Option<PureFunction>,
        arguments: &[Expr<'a>],
        expr: &Expr<'a>,
    ) -> Operand {
        let (mut words, span) = (Vec::new(), expr.span);
        for argument in arguments {
            match self.value(argument) {
                address if argument.ty.is_two_words() => {
                    words.extend(self.halves(address, argument.ty, span))
                }
                word => words.push(word),
            }
        }
        let apply = |this: &mut Self, function| {
            let to = this.code.temporary(Scalar::U64);
            this.code.emit(
                Instruction::Intrinsic {
                    to: Some(to),
                    intrinsic: Intrinsic::Pure(function),
                    args: words[..].into(),
                },
                span,
            );
            Operand::Reg(to)
        };
        let Some(high) = high else {
            let (ty, mut bits) = (held_in(expr.ty), apply(self, low));
            if ty == Scalar::F32 {
                bits = self.convert(bits, Scalar::U64, Scalar::U32, None, span);
            }
            let to = self.code.temporary(ty);
            self.code.copy(to, bits, span);
            return Operand::Reg(to);
        };
        let object = self.scratch_object(16);
        for (offset, function) in [(0, low), (8, high)] {
            let (value, address) = (
                apply(self, function),
                self.moved(object, offset, None, span),
            );
            self.code.emit(
                Instruction::Store {
                    address,
                    ty: Scalar::U64,
                    value,
                },
                span,
            );
        }
        object
    }
}
