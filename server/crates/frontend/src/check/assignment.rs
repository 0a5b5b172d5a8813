//! Assignments, plain and compound, and `++` and `--`.

use faultline_ir::Span;

use super::Checker;
use crate::syntax::Node;
use crate::tree::{Assignment, Expr, ExprKind, Form, LocalId};
use crate::types::{self, INT};
use crate::{Result, fail};

impl<'a> Checker<'a> {
    pub(super) fn assignment(&mut self, node: &Node<'a>) -> Result<Expr<'a>> {
        let target = self.expression(&node.children[0])?;
        let value = self.value(&node.children[1])?;
        match node.operator().token.text {
            "=" => self.assign(target, value, Form::Plain, node.span),
            symbol => self.update(
                target,
                &symbol[..symbol.len() - 1],
                value,
                Form::Compound,
                node.span,
            ),
        }
    }

    pub(super) fn increment(
        &mut self,
        target: Expr<'a>,
        symbol: &str,
        form: Form,
        span: Option<Span>,
    ) -> Result<Expr<'a>> {
        self.update(target, &symbol[..1], Expr::constant(1, INT), form, span)
    }

    fn update(
        &mut self,
        target: Expr<'a>,
        symbol: &str,
        operand: Expr<'a>,
        form: Form,
        span: Option<Span>,
    ) -> Result<Expr<'a>> {
        let old = Expr {
            risky: target.risky,
            ..Expr::new(ExprKind::Old, target.ty, target.span)
        };
        let old = match target.kind {
            ExprKind::Member(_, _, Some(bits)) if let Some(ty) = bits.promoted(old.ty) => {
                self.convert(old, ty)
            }
            _ => self.as_value(old)?,
        };
        // gcc reads the target after the operand's effects, as lowering does only for scalars.
        let has_two_words = target.ty.is_two_words() || operand.ty.is_two_words();
        if !operand.has_effects || !target.risky && !has_two_words {
            let value = self.binary(symbol, old, operand, span)?;
            return self.assign(target, value, form, span);
        }
        let (local, stored) = self.stored(operand);
        let value = self.binary(
            symbol,
            old,
            Expr::new(ExprKind::Local(local), operand.ty, operand.span),
            span,
        )?;
        let mut update = self.assign(target, value, form, span)?;
        if let ExprKind::Assign(assignment) = &mut update.kind {
            *assignment = self.arena.alloc(Assignment {
                first: Some(self.keep(stored)),
                ..**assignment
            });
        }
        Ok(update)
    }

    fn assign(
        &self,
        target: Expr<'a>,
        value: Expr<'a>,
        form: Form,
        span: Option<Span>,
    ) -> Result<Expr<'a>> {
        let refusal = match target.ty.kind {
            _ if matches!(target.kind, ExprKind::Unmodelled(_)) => return Ok(target),
            types::Kind::Array(..) => {
                "an array cannot be assigned to; copy its elements, or use `strcpy` or `memcpy`"
            }
            _ if !target.is_object() || !self.is_complete(target.ty) => {
                "this cannot be assigned to"
            }
            _ if target.ty.is_const => "this is `const`, so it cannot be changed",
            _ => return Ok(self.assigned(target, self.coerce(value, target.ty)?, form, span)),
        };
        fail(target.span, refusal)
    }

    pub(super) fn assigned(
        &self,
        target: Expr<'a>,
        value: Expr<'a>,
        form: Form,
        span: Option<Span>,
    ) -> Expr<'a> {
        Expr::new(
            ExprKind::Assign(self.arena.alloc(Assignment {
                first: None,
                target,
                value,
                form,
            })),
            target.ty.unqualified(),
            span,
        )
    }

    /// A hidden variable, and the assignment of `value` to it.
    pub(super) fn stored(&mut self, value: Expr<'a>) -> (LocalId, Expr<'a>) {
        let local = self.hidden_local(value.ty);
        let target = Expr::new(ExprKind::Local(local), value.ty, None);
        (local, self.assigned(target, value, Form::Plain, value.span))
    }
}
