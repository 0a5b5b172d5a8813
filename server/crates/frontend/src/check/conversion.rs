//! C's implicit conversions.

use faultline_ir::ops::Comparison;

use faultline_ir::{Scalar, Span};

use super::Checker;
use crate::syntax::Node;
use crate::tree::{Expr, ExprKind};
use crate::types::{BOOL, INT, Kind, Type};
use crate::{Result, fail};

impl<'a> Checker<'a> {
    /// An expression as an operand, which `void` cannot be.
    pub(super) fn value(&mut self, node: &Node<'a>) -> Result<Expr<'a>> {
        let expr = self.expression(node)?;
        self.as_value(expr)
    }

    pub(super) fn as_value(&self, expr: Expr<'a>) -> Result<Expr<'a>> {
        if expr.ty.is_void() {
            return fail(expr.span, "this has no value, as its type is `void`");
        }
        if matches!(expr.ty.kind, Kind::Record(_)) && !self.is_complete(expr.ty) {
            return fail(
                expr.span,
                format!("`{}` is not defined here", self.describe(expr.ty)),
            );
        }
        Ok(self.decayed(expr))
    }

    pub(super) fn integer(&mut self, node: &Node<'a>, what: &str) -> Result<Expr<'a>> {
        let expr = self.value(node)?;
        if !expr.ty.is_integer() {
            return fail(
                node.span,
                format!(
                    "{what} must be an integer, not `{}`",
                    self.describe(expr.ty)
                ),
            );
        }
        Ok(expr)
    }

    /// Arrays and functions become pointers, and narrow bit-fields `int`.
    pub(super) fn decayed(&self, expr: Expr<'a>) -> Expr<'a> {
        let address = |pointee| {
            Expr::new(
                ExprKind::AddressOf(self.keep(expr)),
                self.pointer_to(pointee),
                expr.span,
            )
        };
        match (expr.ty.kind, expr.kind) {
            (Kind::Array(element, _), _) => address(*element),
            (Kind::Function(_), _) => address(expr.ty),
            (Kind::Unmodelled(what), _) => {
                Expr::new(ExprKind::Unmodelled(what.name()), INT, expr.span)
            }
            (_, ExprKind::Member(_, _, Some(bits))) if let Some(ty) = bits.promoted(expr.ty) => {
                self.convert(expr, ty)
            }
            _ => expr,
        }
    }

    pub(super) fn condition(&mut self, node: &Node<'a>) -> Result<Expr<'a>> {
        let expr = self.value(node)?;
        self.truth(expr)
    }

    /// The `bool` takes the place of `expr` as what the user wrote.
    pub(super) fn truth(&self, expr: Expr<'a>) -> Result<Expr<'a>> {
        if !expr.ty.is_arithmetic() && !expr.ty.is_pointer() {
            return fail(
                expr.span,
                format!("`{}` is neither true nor false", self.describe(expr.ty)),
            );
        }
        Ok(match expr.kind {
            ExprKind::Convert(inner)
                if !expr.written && inner.ty.scalar() == Some(Scalar::Bool) =>
            {
                *inner
            }
            _ => Expr {
                written: true,
                span: expr.span,
                ..self.convert(
                    Expr {
                        written: false,
                        ..expr
                    },
                    BOOL,
                )
            },
        })
    }

    /// Converts as an assignment does. gcc only warns about mixing pointers and integers.
    pub(super) fn coerce(&self, expr: Expr<'a>, to: Type<'a>) -> Result<Expr<'a>> {
        let from = expr.ty;
        let allowed = match (from.kind, to.kind) {
            (_, Kind::Unmodelled(what)) => {
                return Ok(Expr::new(ExprKind::Unmodelled(what.name()), to, expr.span));
            }
            (Kind::Record(a), Kind::Record(b)) => a == b,
            (Kind::Pointer(_), _) => to.is_pointer() || to.is_integer(),
            (_, Kind::Pointer(_)) => from.is_integer(),
            _ => from.is_arithmetic() && to.is_arithmetic(),
        };
        if !allowed {
            let (from, to) = (self.describe(from), self.describe(to));
            return fail(
                expr.span,
                format!("this is of type `{from}`, which cannot become `{to}`"),
            );
        }
        Ok(self.convert(expr, to))
    }

    /// A conversion that is known to be allowed.
    pub(super) fn convert(&self, expr: Expr<'a>, to: Type<'a>) -> Expr<'a> {
        match (expr.ty.kind, to.kind) {
            (Kind::Number(a), Kind::Number(b)) if a == b => expr,
            (Kind::LongDouble, Kind::LongDouble) | (Kind::Record(_), Kind::Record(_)) => expr,
            _ if let Some(nearest) = self.saturated(&expr, to) => nearest,
            _ if let Some(converted) = self.two_word_conversion(expr, to) => converted,
            _ => Expr::new(
                ExprKind::Convert(self.keep(expr)),
                to.unqualified(),
                expr.span,
            ),
        }
    }

    /// Compares operands of one type.
    pub(super) fn compare(
        &self,
        op: Comparison,
        left: Expr<'a>,
        right: Expr<'a>,
        span: Option<Span>,
    ) -> Expr<'a> {
        if left.ty.is_two_words() {
            let order = self.two_word_order(left, right, span);
            return self.compare(op, order, Expr::constant(0, order.ty), span);
        }
        Expr::new(
            ExprKind::Compare(op, self.keep(left), self.keep(right)),
            BOOL,
            span,
        )
    }
}
