//! Expressions other than names, operators and calls: literals, members, casts and the like.

use faultline_ir::{Scalar, Span};

use super::Checker;
use super::constant::Purpose;
use crate::syntax::{Detail, Kind, Node};
use crate::token::Class;
use crate::tree::{Expr, ExprKind, Form, StatementKind};
use crate::types::{self, INT, Length, Member, SIZE, Type, VOID, VOID_POINTER};
use crate::{Result, fail, literal};

impl<'a> Checker<'a> {
    pub(super) fn expression(&mut self, node: &Node<'a>) -> Result<Expr<'a>> {
        self.watch.step()?;
        let expr = match node.kind {
            Kind::Parenthesized if node.last_child().kind == Kind::Block => {
                self.statement_expression(node)
            }
            Kind::Parenthesized => self.expression(node.last_child()),
            Kind::Generic => self.generic(node),
            _ => self.written(node),
        };
        Ok(self.as_named_constant(node, expr?))
    }

    fn written(&mut self, node: &Node<'a>) -> Result<Expr<'a>> {
        let check = match node.kind {
            Kind::Operand | Kind::Name => Self::operand_atom,
            Kind::Binary => Self::binary_expression,
            Kind::Unary => Self::unary,
            Kind::Assignment => Self::assignment,
            Kind::Conditional => Self::conditional,
            Kind::Comma => Self::comma,
            Kind::Call => Self::call,
            Kind::Subscript => Self::subscript,
            Kind::Member => Self::member_or_postfix,
            Kind::Cast => Self::cast,
            Kind::Measure => Self::measure,
            Kind::CompoundLiteral => Self::compound_literal,
            _ => return fail(node.span, "expected an expression here"),
        };
        let expr = Expr {
            written: true,
            span: node.span,
            ..check(self, node)?
        };
        let yields_truth = matches!(
            expr.kind,
            ExprKind::Compare(..) | ExprKind::And(..) | ExprKind::Or(..) | ExprKind::Not(_)
        );
        Ok(if yields_truth {
            self.convert(expr, INT)
        } else {
            expr
        })
    }

    /// Marks an expression that is the whole body of a constant macro.
    fn as_named_constant(&mut self, node: &Node<'a>, expr: Expr<'a>) -> Expr<'a> {
        let origin = node.atoms[0]
            .token
            .constant
            .filter(|origin| origin.tokens == node.atoms.len());
        match origin.and_then(|origin| Some((origin.span, self.bits(&expr, Purpose::Size)?))) {
            Some((span, bits)) => Expr {
                kind: ExprKind::Tunable(self.tunable(span), bits),
                ..expr
            },
            None => expr,
        }
    }

    fn operand_atom(&mut self, node: &Node<'a>) -> Result<Expr<'a>> {
        let atom = &node.atoms[0];
        match atom.detail {
            Detail::Strings(tokens) => {
                let (unit, bytes) = literal::string(tokens);
                Ok(self.string(unit, &bytes, tokens.iter().any(|token| token.expanded)))
            }
            Detail::LabelAddress(name) => self.label_address(name, node),
            Detail::Unmodelled(what) => Ok(Expr::new(
                ExprKind::Unmodelled(what),
                VOID_POINTER,
                node.span,
            )),
            _ if atom.token.class == Class::Word => self.name(node.text(), node.span),
            _ => Ok(match literal::value(atom.token)? {
                (kind @ (types::Kind::LongDouble | types::Kind::Wide { .. }), bits) => {
                    let bytes = self.arena.alloc_slice_copy(&bits.to_le_bytes());
                    Expr::new(
                        ExprKind::Literal {
                            bytes,
                            in_macro: false,
                        },
                        Type::of(kind),
                        node.span,
                    )
                }
                (kind, bits) => Expr::constant(bits as u64, Type::of(kind)),
            }),
        }
    }

    pub(super) fn string(&self, unit: Scalar, bytes: &[u8], in_macro: bool) -> Expr<'a> {
        let ty = self.array_of(
            Type::number(unit),
            Length::Fixed(bytes.len() as u64 / u64::from(unit.bytes())),
        );
        Expr::new(
            ExprKind::Literal {
                bytes: self.arena.alloc_slice_copy(bytes),
                in_macro,
            },
            ty,
            None,
        )
    }

    fn comma(&mut self, node: &Node<'a>) -> Result<Expr<'a>> {
        let (first, second) = (
            self.expression(&node.children[0])?,
            self.expression(&node.children[1])?,
        );
        Ok(self.sequence(self.decayed(first), self.decayed(second)))
    }

    fn sequence(&self, first: Expr<'a>, second: Expr<'a>) -> Expr<'a> {
        Expr::new(
            ExprKind::Comma(self.keep(first), self.keep(second)),
            second.ty,
            second.span,
        )
    }

    fn subscript(&mut self, node: &Node<'a>) -> Result<Expr<'a>> {
        let (first, second) = (
            self.value(&node.children[0])?,
            self.value(&node.children[1])?,
        );
        let (pointer, index) = if second.ty.is_pointer() && first.ty.is_integer() {
            (second, first)
        } else {
            (first, second)
        };
        if !pointer.ty.is_pointer() {
            return fail(
                node.children[0].span,
                format!(
                    "`[]` needs an array or a pointer, not `{}`",
                    self.describe(pointer.ty)
                ),
            );
        }
        if !index.ty.is_integer() {
            return fail(
                index.span,
                format!(
                    "an index must be an integer, not `{}`",
                    self.describe(index.ty)
                ),
            );
        }
        self.dereference(self.offset(pointer, index, 1, node.span)?, node.span)
    }

    fn member_or_postfix(&mut self, node: &Node<'a>) -> Result<Expr<'a>> {
        let (operator, name) = (node.operator(), node.last_child());
        let mut record = self.expression(&node.children[0])?;
        let points = self.decayed(record).ty.is_pointer();
        match operator.token.text {
            "->" if points => record = self.dereference(self.decayed(record), node.span)?,
            "->" => {
                return fail(
                    operator.span,
                    format!("`->` needs a pointer, not `{}`", self.describe(record.ty)),
                );
            }
            "." if record.ty.is_pointer() => {
                return fail(operator.span, "a pointer needs `->` here, not `.`");
            }
            "." => {}
            symbol => return self.increment(record, symbol, Form::Postfix, node.span),
        }
        for index in self.member_path(record.ty, name)? {
            record = self.member(
                record,
                &self.module.records.members(record.ty)[index],
                node.span,
            );
        }
        Ok(record)
    }

    pub(super) fn member_path(&self, ty: Type<'a>, name: &Node<'a>) -> Result<Vec<usize>> {
        match self.module.records.path_to(ty, name.text()) {
            Some(path) => Ok(path),
            None => {
                self.blame_absent_header(ty, name.span)?;
                fail(
                    name.span,
                    format!("`{}` has no member `{}`", self.describe(ty), name.text()),
                )
            }
        }
    }

    pub(super) fn member(
        &self,
        record: Expr<'a>,
        member: &Member<'a>,
        span: Option<Span>,
    ) -> Expr<'a> {
        let ty = if record.ty.is_const {
            self.made_const(member.ty)
        } else {
            member.ty
        };
        Expr::new(
            ExprKind::Member(self.keep(record), member.offset, member.bits),
            ty,
            span,
        )
    }

    /// Checks an expression that names a type, and works out that type's array lengths before it.
    fn with_lengths(
        &mut self,
        check: impl FnOnce(&mut Self) -> Result<Expr<'a>>,
    ) -> Result<Expr<'a>> {
        let outer = self.function.lengths.len();
        let expr = check(self)?;
        let lengths = self.function.lengths.split_off(outer);
        Ok(lengths
            .into_iter()
            .rfold(expr, |rest, length| self.sequence(*length, rest)))
    }

    fn cast(&mut self, node: &Node<'a>) -> Result<Expr<'a>> {
        self.with_lengths(|this| {
            let ty = this.type_name(&node.children[0])?.unqualified();
            let operand = this.operand(node.last_child())?;
            let value = if ty.is_void() {
                this.decayed(operand)
            } else {
                this.coerce(this.as_value(operand)?, ty)?
            };
            Ok(match value.kind {
                ExprKind::Convert(_) if !value.written && !ty.is_void() => value,
                _ => Expr::new(ExprKind::Convert(this.keep(value)), ty, node.span),
            })
        })
    }

    fn measure(&mut self, node: &Node<'a>) -> Result<Expr<'a>> {
        self.with_lengths(|this| {
            let operand = node.last_child();
            let ty = match operand.kind {
                Kind::Declaration => this.type_name(operand)?,
                _ => this.operand(operand)?.ty,
            };
            match node.text() {
                "sizeof" => this.size_of(ty, node.span),
                _ => Ok(Expr::constant(this.module.records.alignment_of(ty), SIZE)),
            }
        })
    }

    fn generic(&mut self, node: &Node<'a>) -> Result<Expr<'a>> {
        let subject = self.expression(&node.children[0])?;
        let ty = self.decayed(subject).ty;
        let mut chosen = None;
        for [label, result] in node.children[1..].as_chunks().0 {
            if label.text() == "default" {
                chosen = chosen.or(Some(result));
            } else if let candidate = self.type_name(label)?
                && !candidate.is_const
                && candidate.is_compatible(ty)
            {
                chosen = Some(result);
            }
        }
        match chosen {
            Some(result) => self.expression(result),
            None => fail(
                node.span,
                format!("this `_Generic` has no case for `{}`", self.describe(ty)),
            ),
        }
    }

    fn compound_literal(&mut self, node: &Node<'a>) -> Result<Expr<'a>> {
        let ty = self.type_name(&node.children[0])?;
        let (ty, start) = self.initializer(ty, node.last_child())?;
        if self.is_static_context() {
            let global = self.new_global();
            self.initialize_global(global, ty, start)?;
            return Ok(Expr::new(ExprKind::Global(global), ty, node.span));
        }
        Ok(Expr::new(
            ExprKind::CompoundLiteral(self.hidden_local(ty), start),
            ty,
            node.span,
        ))
    }

    fn statement_expression(&mut self, node: &Node<'a>) -> Result<Expr<'a>> {
        if self.function.depth == 0 || self.function.prototypes > 0 {
            return fail(node.span, "`({ … })` can only stand inside a function");
        }
        let pending = std::mem::take(&mut self.function.lengths);
        let statements = self.scoped(|this| this.statements(node.last_child().children))?;
        self.function.lengths = pending;
        let (statements, result) = match statements.split_last() {
            Some((last, before)) if let StatementKind::Expression(result) = last.kind => {
                (before, Some(self.keep(self.decayed(*result))))
            }
            _ => (statements, None),
        };
        Ok(Expr::new(
            ExprKind::Block(statements, result),
            result.map_or(VOID, |result| result.ty),
            node.span,
        ))
    }
}
