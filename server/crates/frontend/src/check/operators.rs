//! Unary, binary and conditional operators.

use faultline_ir::Span;
use faultline_ir::ops::BinaryOp;

use super::Checker;
use super::constant::Purpose;
use crate::operator::Operator;
use crate::syntax::{Kind, Node};
use crate::tree::{Expr, ExprKind, Form};
use crate::types::{self, BOOL, INT, LONG, Length, SIZE, Type, VOID, VOID_POINTER};
use crate::{Result, fail};

impl<'a> Checker<'a> {
    pub(super) fn unary(&mut self, node: &Node<'a>) -> Result<Expr<'a>> {
        let (symbol, span) = (node.text(), node.span);
        let operand = self.operand(node.last_child())?;
        match symbol {
            "&" => return self.address_of(operand, span),
            "++" | "--" => return self.increment(operand, symbol, Form::Compound, span),
            _ => {}
        }
        let operand = self.as_value(operand)?;
        let ty = operand.ty.promoted();
        let minus_one = |this: &Self| this.convert(Expr::constant(u64::MAX, LONG), ty);
        let kind = match symbol {
            "*" => return self.dereference(operand, span),
            "!" => {
                return Ok(Expr::new(
                    ExprKind::Not(self.keep(self.truth(operand)?)),
                    BOOL,
                    span,
                ));
            }
            "-" if ty.is_long_double() => {
                return Ok(self.arithmetic(BinaryOp::Mul, operand, minus_one(self), span));
            }
            "-" if ty.is_wide() => {
                return Ok(self.arithmetic(BinaryOp::Sub, Expr::constant(0, INT), operand, span));
            }
            "-" if ty.is_arithmetic() => ExprKind::Negate(self.keep(self.convert(operand, ty))),
            "+" if ty.is_arithmetic() => ExprKind::Convert(self.keep(operand)),
            "~" if ty.is_integer() => {
                return Ok(self.arithmetic(BinaryOp::Xor, operand, minus_one(self), span));
            }
            _ => {
                return fail(
                    span,
                    format!(
                        "`{symbol}` cannot be applied to `{}`",
                        self.describe(operand.ty)
                    ),
                );
            }
        };
        Ok(Expr::new(kind, ty, span))
    }

    /// The grammar takes `a && b = c` for `a && (b = c)`, but C does not.
    pub(super) fn operand(&mut self, node: &Node<'a>) -> Result<Expr<'a>> {
        if node.kind == Kind::Assignment {
            let operator = node.operator();
            let hint = if operator.token.text == "=" {
                "; did you mean `==`?"
            } else {
                ""
            };
            return fail(
                operator.span,
                format!(
                    "the left side of this `{}` cannot be assigned to{hint}",
                    operator.token.text
                ),
            );
        }
        self.expression(node)
    }

    pub(super) fn address_of(&mut self, object: Expr<'a>, span: Option<Span>) -> Result<Expr<'a>> {
        match object.kind {
            ExprKind::Local(id) | ExprKind::CompoundLiteral(id, _) => {
                self.function.locals[id].address_taken = true
            }
            ExprKind::Member(_, _, Some(_)) => return fail(span, "a bit-field has no address"),
            ExprKind::Function(_) => {}
            _ if object.is_object() => {}
            _ => return fail(span, "`&` needs a variable, an element or a member"),
        }
        Ok(Expr::new(
            ExprKind::AddressOf(self.keep(object)),
            self.pointer_to(object.ty),
            span,
        ))
    }

    pub(super) fn dereference(&self, pointer: Expr<'a>, span: Option<Span>) -> Result<Expr<'a>> {
        match pointer.ty.pointee() {
            Some(ty) => Ok(Expr::new(ExprKind::Deref(self.keep(pointer)), ty, span)),
            None => fail(
                span,
                format!("`*` needs a pointer, not `{}`", self.describe(pointer.ty)),
            ),
        }
    }

    pub(super) fn binary_expression(&mut self, node: &Node<'a>) -> Result<Expr<'a>> {
        let left = self.value(&node.children[0])?;
        let right = self.operand(&node.children[1])?;
        self.binary(
            node.operator().token.text,
            left,
            self.as_value(right)?,
            node.span,
        )
    }

    pub(super) fn binary(
        &mut self,
        symbol: &str,
        left: Expr<'a>,
        right: Expr<'a>,
        span: Option<Span>,
    ) -> Result<Expr<'a>> {
        let (a, b) = (left.ty, right.ty);
        let numbers = a.is_arithmetic() && b.is_arithmetic();
        let address_like = |ty: Type| ty.is_pointer() || ty.is_integer();
        let logical = |this: &Self, make: fn(&'a Expr<'a>, &'a Expr<'a>) -> ExprKind<'a>| {
            Ok(Expr::new(
                make(this.keep(this.truth(left)?), this.keep(this.truth(right)?)),
                BOOL,
                span,
            ))
        };
        match Operator::of(symbol) {
            Some(Operator::And) => logical(self, ExprKind::And),
            Some(Operator::Or) => logical(self, ExprKind::Or),
            Some(Operator::Comparison(op)) if numbers || address_like(a) && address_like(b) => {
                let ty = if numbers { a.common(b) } else { VOID_POINTER };
                Ok(self.compare(op, self.convert(left, ty), self.convert(right, ty), span))
            }
            Some(Operator::Arithmetic(op)) if a.is_integer() && b.is_integer() => {
                let folded = self.shifted_out(op, &left, &right, span);
                Ok(folded.unwrap_or_else(|| self.arithmetic(op, left, right, span)))
            }
            Some(Operator::Arithmetic(op)) if numbers && "+-*/".contains(symbol) => {
                Ok(self.arithmetic(op, left, right, span))
            }
            _ if symbol == "+" && a.is_pointer() && b.is_integer() => {
                self.offset(left, right, 1, span)
            }
            _ if symbol == "+" && a.is_integer() && b.is_pointer() => {
                self.offset(right, left, 1, span)
            }
            _ if symbol == "-" && a.is_pointer() && b.is_integer() => {
                self.offset(left, right, -1, span)
            }
            _ if symbol == "-" && a.is_pointer() && b.is_pointer() => {
                self.distance(left, right, span)
            }
            _ => fail(
                span,
                format!(
                    "`{symbol}` cannot be applied to `{}` and `{}`",
                    self.describe(a),
                    self.describe(b)
                ),
            ),
        }
    }

    fn arithmetic(
        &self,
        op: BinaryOp,
        left: Expr<'a>,
        right: Expr<'a>,
        span: Option<Span>,
    ) -> Expr<'a> {
        let shifts = matches!(op, BinaryOp::Shl | BinaryOp::Shr);
        let ty = if shifts {
            left.ty.promoted()
        } else {
            left.ty.common(right.ty)
        };
        let (left, right) = (self.convert(left, ty), self.convert(right, ty));
        if ty.is_two_words() {
            return self.two_word_arithmetic(op, left, right, span);
        }
        Expr::new(
            ExprKind::Binary(op, self.keep(left), self.keep(right)),
            ty,
            span,
        )
    }

    pub(super) fn offset(
        &self,
        pointer: Expr<'a>,
        index: Expr<'a>,
        sign: i64,
        span: Option<Span>,
    ) -> Result<Expr<'a>> {
        let step = self.size_of(pointer.ty.pointee().unwrap_or(VOID), span)?;
        let index = self.at_most_long(index);
        let (index, scale) = match step.kind {
            ExprKind::Const(bytes) => (index, bytes as i64),
            _ => (self.arithmetic(BinaryOp::Mul, index, step, span), 1),
        };
        Ok(Expr::new(
            ExprKind::Offset(self.keep(pointer), self.keep(index), sign * scale),
            pointer.ty.unqualified(),
            span,
        ))
    }

    fn distance(&self, left: Expr<'a>, right: Expr<'a>, span: Option<Span>) -> Result<Expr<'a>> {
        let step = self.convert(self.size_of(left.ty.pointee().unwrap_or(VOID), span)?, LONG);
        let bytes = self.arithmetic(
            BinaryOp::Sub,
            self.convert(left, SIZE),
            self.convert(right, SIZE),
            span,
        );
        Ok(self.arithmetic(BinaryOp::Div, self.convert(bytes, LONG), step, span))
    }

    pub(super) fn size_of(&self, ty: Type<'a>, span: Option<Span>) -> Result<Expr<'a>> {
        let length = match (self.module.records.size_of(ty), ty.kind) {
            (Some(bytes), _) => return Ok(Expr::constant(bytes, SIZE)),
            (_, types::Kind::Array(_, Length::Fixed(length))) => Expr::constant(length, SIZE),
            (_, types::Kind::Array(_, Length::Variable(local, depth)))
                if depth == self.function.depth =>
            {
                Expr::new(ExprKind::Local(local), SIZE, None)
            }
            (_, types::Kind::Array(_, Length::Variable(..))) => {
                let what = "a nested function's use of an outer array's variable length";
                Expr::new(ExprKind::Unmodelled(what), SIZE, span)
            }
            _ => {
                return fail(
                    span,
                    format!("the size of `{}` is not known here", self.describe(ty)),
                );
            }
        };
        Ok(self.arithmetic(
            BinaryOp::Mul,
            length,
            self.size_of(ty.element().unwrap_or(VOID), span)?,
            None,
        ))
    }

    pub(super) fn conditional(&mut self, node: &Node<'a>) -> Result<Expr<'a>> {
        let first = self.value(&node.children[0])?;
        let (condition, yes) = match node.children {
            [_, yes, _] => (first, self.expression(yes)?),
            // GNU's `a ?: b`.
            _ => {
                let (local, stored) = self.stored(first);
                (stored, Expr::new(ExprKind::Local(local), first.ty, None))
            }
        };
        let no = self.operand(node.last_child())?;
        let (yes, no) = (self.decayed(yes), self.decayed(no));
        let Some(ty) = self.merged_type(&yes, &no) else {
            let (yes, no) = (self.describe(yes.ty), self.describe(no.ty));
            return fail(
                node.span,
                format!("the two results of this `?:`, `{yes}` and `{no}`, do not go together"),
            );
        };
        let [yes, no] = [yes, no].map(|arm| self.keep(self.convert(arm, ty)));
        Ok(Expr::new(
            ExprKind::Conditional(self.keep(self.truth(condition)?), yes, no),
            ty,
            node.span,
        ))
    }

    fn merged_type(&mut self, yes: &Expr<'a>, no: &Expr<'a>) -> Option<Type<'a>> {
        let (a, b) = (yes.ty, no.ty);
        Some(match (a.pointee(), b.pointee()) {
            _ if a.is_void() || b.is_void() => VOID,
            _ if a.is_arithmetic() && b.is_arithmetic() => a.common(b),
            (Some(_), _) if b.is_integer() || self.is_null(no) => a,
            (_, Some(_)) if a.is_integer() || self.is_null(yes) => b,
            (Some(x), Some(y)) => {
                let pointee = if x.is_compatible(y) { x } else { VOID };
                self.pointer_to(Type {
                    is_const: x.is_const || y.is_const,
                    ..pointee
                })
            }
            _ => return a.is_compatible(b).then_some(a),
        })
    }

    fn is_null(&mut self, expr: &Expr<'a>) -> bool {
        expr.ty.is_compatible(VOID_POINTER) && self.bits(expr, Purpose::Size) == Some(0)
    }
}
