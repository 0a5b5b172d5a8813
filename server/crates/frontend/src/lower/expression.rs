//! Values and addresses of expressions.
//!
//! A `wish` is a register in which the caller would like the result. It may be a variable that the
//! expression reads, so only the last instruction on each path may write it.

use faultline_ir::ops::{BinaryOp, Comparison};
use faultline_ir::{
    Callee, ComponentKind, Instruction, Label, Operand, Reg, Scalar, Span, Trap, address,
};

use super::assignment::Spot;
use super::{Context, Lowerer, held_in};
use crate::tree::{Expr, ExprKind};

/// What an expression of type `void` yields.
pub(super) const NOTHING: Operand = Operand::Const(0);

impl<'a> Lowerer<'a, '_> {
    pub(super) fn value(&mut self, expr: &Expr<'a>) -> Operand {
        self.value_for(expr, None)
    }

    pub(super) fn value_into(&mut self, expr: &Expr<'a>, to: Reg) {
        let value = self.value_for(expr, Some(to));
        self.code.copy(to, value, expr.span);
    }

    /// Evaluates only for the side effects.
    pub(super) fn effects(&mut self, expr: &Expr<'a>) {
        match expr.kind {
            _ if !expr.has_effects => {}
            ExprKind::Assign(assignment) => drop(self.assign(assignment, false, expr.span)),
            ExprKind::Call(call) => drop(self.nested_call(call, expr, false, None)),
            ExprKind::Print(print) => drop(self.print(print, false, expr.span)),
            ExprKind::Convert(inner) | ExprKind::Deref(inner) => self.effects(inner),
            ExprKind::Comma(first, second) => {
                [first, second].iter().for_each(|part| self.effects(part))
            }
            ExprKind::Conditional(condition, yes, no) => self.choose(condition, [yes, no], None),
            _ => drop(self.value(expr)),
        }
    }

    fn value_for(&mut self, expr: &Expr<'a>, wish: Option<Reg>) -> Operand {
        if self.watch.step().is_err() {
            return NOTHING;
        }
        if let (Some(parent), Some(span), true) = (
            self.context.refines,
            expr.span,
            expr.written && expr.ty.scalar().is_some(),
        ) {
            return self.sub_expression(expr, span, parent);
        }
        let (ty, span) = (held_in(expr.ty), expr.span);
        match expr.kind {
            ExprKind::Const(bits) => Operand::Const(bits),
            ExprKind::Tunable(id, bits) => self.tunable(id, bits, expr, wish),
            ExprKind::Literal { .. }
            | ExprKind::Local(_)
            | ExprKind::Global(_)
            | ExprKind::Function(_)
            | ExprKind::Deref(_)
            | ExprKind::Member(..)
            | ExprKind::CompoundLiteral(..)
            | ExprKind::Old => {
                let spot = self.spot(expr);
                self.read(spot, expr.ty, wish, span)
            }
            ExprKind::AddressOf(object) => self.address(object, 0, wish),
            ExprKind::Convert(inner) => self.conversion(inner, expr, wish),
            ExprKind::Negate(inner) => self.negation(inner, wish, span),
            ExprKind::Binary(op, left, right) => {
                let commutes = matches!(
                    op,
                    BinaryOp::Add | BinaryOp::Mul | BinaryOp::And | BinaryOp::Or | BinaryOp::Xor
                );
                let (left, right) = self.operands(left, right, commutes);
                self.binary(op, ty, left, right, wish, span)
            }
            ExprKind::Offset(base, index, scale) => self.offset(base, index, scale, wish, span),
            ExprKind::Compare(op, left, right) => {
                let (a, b) = self.operands(left, right, true);
                self.compare(op, held_in(left.ty), a, b, wish, span)
            }
            ExprKind::Not(inner) => {
                let truth = self.value(inner);
                self.compare(
                    Comparison::Eq,
                    Scalar::Bool,
                    truth,
                    Operand::Const(0),
                    wish,
                    span,
                )
            }
            ExprKind::And(..) | ExprKind::Or(..) => {
                let to = wish.filter(|&wish| self.code.is_latest_temporary(wish));
                let to = self.code.result(to, Scalar::Bool);
                self.truth_into(expr, to);
                Operand::Reg(to)
            }
            ExprKind::Conditional(condition, yes, no) => {
                let to = (!expr.ty.is_void()).then(|| self.code.result(wish, ty));
                self.choose(condition, [yes, no], to);
                to.map_or(NOTHING, Operand::Reg)
            }
            ExprKind::Comma(first, second) => {
                self.effects(first);
                self.value_for(second, wish)
            }
            ExprKind::Assign(assignment) => self.assign(assignment, true, span),
            ExprKind::Divisor(inner) => self.divisor(inner, span),
            ExprKind::Pure(low, high, arguments) => self.pure(low, high, arguments, expr),
            ExprKind::Call(call) => self.nested_call(call, expr, true, wish),
            ExprKind::Print(print) => self.print(print, true, span),
            ExprKind::Assert(condition, message) => self.assertion(condition, message, span),
            ExprKind::Fail(reason) => {
                if self.body.name == "abort" {
                    self.before_abort(span);
                }
                self.trap(Trap::Failure(reason.into()), span)
            }
            ExprKind::Unmodelled(what) => self.trap(Trap::Unsupported(what.into()), span),
            ExprKind::Block(statements, result) => {
                let visible = self.visible.len();
                self.within(
                    Context {
                        allows_gaps: false,
                        refines: None,
                        ..self.context
                    },
                    |this| statements.iter().for_each(|it| this.statement(it)),
                );
                let value = result.map_or(NOTHING, |result| self.value_for(result, wish));
                self.end_scope(visible);
                value
            }
        }
    }

    /// Like [`Self::value_into`] for a register that the expression does not read.
    fn truth_into(&mut self, expr: &Expr<'a>, to: Reg) {
        let (ExprKind::And(left, right) | ExprKind::Or(left, right)) = expr.kind else {
            return self.value_into(expr, to);
        };
        let end = self.code.label();
        let operand = |this: &mut Self, operand| match this.context.refines {
            Some(_) => this.value_into(operand, to),
            None => this.truth_into(operand, to),
        };
        operand(self, left);
        self.code.branch(
            Operand::Reg(to),
            matches!(expr.kind, ExprKind::Or(..)),
            end,
            left.span,
        );
        operand(self, right);
        self.code.place(end);
    }

    /// Jumps if a condition that is no component has the value `when`.
    pub(super) fn branch(&mut self, condition: &Expr<'a>, when: bool, target: Label) {
        match condition.kind {
            ExprKind::Not(inner) => self.branch(inner, !when, target),
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                let (decides, end) = (
                    matches!(condition.kind, ExprKind::Or(..)),
                    self.code.label(),
                );
                self.branch(left, decides, if decides == when { target } else { end });
                self.branch(right, when, target);
                self.code.place(end);
            }
            _ => {
                let truth = self.value(condition);
                self.code.branch(truth, when, target, condition.span);
            }
        }
    }

    fn choose(&mut self, condition: &Expr<'a>, arms: [&Expr<'a>; 2], to: Option<Reg>) {
        let (otherwise, end) = (self.code.label(), self.code.label());
        let arm = |this: &mut Self, arm| match to {
            Some(to) => this.value_into(arm, to),
            None => this.effects(arm),
        };
        let component = self.component(ComponentKind::Condition, condition.span);
        self.leave_unless(component, condition, otherwise);
        arm(self, arms[0]);
        self.code.jump(end, condition.span);
        self.code.place(otherwise);
        arm(self, arms[1]);
        self.code.place(end);
    }

    fn assertion(&mut self, condition: &Expr<'a>, message: &str, span: Option<Span>) -> Operand {
        let holds = self.code.label();
        let unblamed = Context {
            blames: false,
            refines: None,
            ..self.context
        };
        self.within(unblamed, |this| this.branch(condition, true, holds));
        self.before_abort(span);
        self.trap(Trap::Failure(message.into()), span);
        self.code.place(holds);
        NOTHING
    }

    fn before_abort(&mut self, span: Option<Span>) {
        if let Some(handler) = self.module.abort_handler {
            let (to, callee, args) = (None, Callee::Direct(handler), Box::default());
            self.code.emit(Instruction::Call { to, callee, args }, span);
        }
    }

    pub(super) fn trap(&mut self, trap: Trap, span: Option<Span>) -> Operand {
        self.code.emit(Instruction::Trap(trap), span);
        NOTHING
    }

    /// Where the order shows, gcc reads a plain variable after the other operand's side effects.
    fn operands(
        &mut self,
        left: &Expr<'a>,
        right: &Expr<'a>,
        commutes: bool,
    ) -> (Operand, Operand) {
        let is_variable = matches!(left.kind, ExprKind::Local(_) | ExprKind::Global(_));
        if right.has_effects
            && (commutes && is_variable || matches!(left.unconverted().kind, ExprKind::Old))
        {
            let right = self.value(right);
            return (self.value(left), right);
        }
        (self.value(left), self.value(right))
    }

    fn negation(&mut self, inner: &Expr<'a>, wish: Option<Reg>, span: Option<Span>) -> Operand {
        let (value, ty) = (self.value(inner), held_in(inner.ty));
        if ty.is_float() {
            return self.binary(
                BinaryOp::Xor,
                ty,
                value,
                Operand::Const(1 << (ty.bits() - 1)),
                wish,
                span,
            );
        }
        self.binary(BinaryOp::Sub, ty, Operand::Const(0), value, wish, span)
    }

    fn conversion(&mut self, inner: &Expr<'a>, expr: &Expr<'a>, wish: Option<Reg>) -> Operand {
        if expr.ty.is_void() {
            self.effects(inner);
            return NOTHING;
        }
        let (from, to) = (held_in(inner.ty), held_in(expr.ty));
        let value = self.value_for(inner, wish.filter(|_| from == to));
        self.convert(value, from, to, wish, expr.span)
    }

    fn offset(
        &mut self,
        base: &Expr<'a>,
        index: &Expr<'a>,
        scale: i64,
        wish: Option<Reg>,
        span: Option<Span>,
    ) -> Operand {
        let (base, ty) = (self.value(base), held_in(index.ty));
        match self.value(index) {
            Operand::Const(bits) => {
                self.moved(base, ty.extend(bits).wrapping_mul(scale), wish, span)
            }
            index => {
                let to = self.code.result(wish, Scalar::Pointer);
                self.code.emit(
                    Instruction::Index {
                        to,
                        base,
                        index,
                        ty,
                        scale,
                    },
                    span,
                );
                Operand::Reg(to)
            }
        }
    }

    /// The address of an object in memory, plus `offset` bytes.
    pub(super) fn address(&mut self, object: &Expr<'a>, offset: u64, wish: Option<Reg>) -> Operand {
        let start = match object.kind {
            ExprKind::Member(record, own, _) => return self.address(record, offset + own, wish),
            ExprKind::Deref(pointer) => self.value_for(pointer, wish.filter(|_| offset == 0)),
            ExprKind::Global(id) => Operand::Const(address::of_global(id)),
            ExprKind::Function(id) => Operand::Const(address::of_function(id)),
            ExprKind::Literal { bytes, .. } => {
                Operand::Const(address::of_global(self.module.globals.literal(bytes)))
            }
            ExprKind::Local(_) | ExprKind::CompoundLiteral(..) => match self.spot(object) {
                Spot::Memory(address) | Spot::Bits(address, _) => address,
                Spot::Reg(_) => NOTHING,
            },
            _ => self.value(object),
        };
        self.moved(start, offset as i64, wish, object.span)
    }
}
