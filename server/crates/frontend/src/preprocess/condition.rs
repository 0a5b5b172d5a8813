//! Evaluates the condition of an `#if`, in 64-bit arithmetic.

use faultline_ir::ops::{self, BinaryOp};
use faultline_ir::{Scalar, Span};

use super::Preprocessor;
use super::definition::QUESTIONS;
use super::macros::closing_parenthesis;
use crate::operator::Operator;
use crate::token::{Class, Token};
use crate::types::Type;
use crate::{Result, fail, library, limits, literal, syntax};

impl<'a> Preprocessor<'a, '_> {
    pub(super) fn condition(&mut self, line: &[Token<'a>], span: Option<Span>) -> Result<bool> {
        let mut expanded = Vec::new();
        let line = self.answer_questions(line, span)?;
        self.expand(&line, &mut expanded)?;
        let tokens = self.answer_questions(&expanded, span)?;
        let mut evaluator = Evaluator {
            rest: &tokens,
            depth: 0,
        };
        match evaluator.conditional(true) {
            Some(value) if evaluator.rest.is_empty() => Ok(value.bits != 0),
            _ => fail(span, "this condition is not a valid integer expression"),
        }
    }

    /// Replaces `defined` and the `__has_…` operators by their answers.
    fn answer_questions(
        &mut self,
        mut rest: &[Token<'a>],
        span: Option<Span>,
    ) -> Result<Vec<Token<'a>>> {
        let mut tokens = Vec::new();
        while let [first, after @ ..] = rest {
            let asks = first.text == "defined" || QUESTIONS.contains(&first.text);
            let (subject, length) = match closing_parenthesis(if asks { after } else { &[] }) {
                Some(close) => (&after[1..close], close + 1),
                None if asks && !after.is_empty() => (&after[..1], 1),
                None => {
                    tokens.push(*first);
                    rest = after;
                    continue;
                }
            };
            let answer = match first.text {
                "defined" => self.is_defined(super::macro_name(subject, span)?),
                "__has_include" => self.has_header(subject, span)?,
                "__has_builtin" => library::is_built_in(super::macro_name(subject, span)?),
                _ => syntax::is_attribute(super::macro_name(subject, span)?),
            };
            tokens.push(Token::new(
                Class::Number,
                if answer { "1" } else { "0" },
                span,
            ));
            rest = &after[length..];
        }
        Ok(tokens)
    }

    fn has_header(&mut self, subject: &[Token<'a>], span: Option<Span>) -> Result<bool> {
        let (name, is_quoted) = self.header_name(subject, span)?;
        let beside = span.filter(|_| is_quoted).map(|span| span.file);
        let own = self
            .loader
            .as_mut()
            .and_then(|loader| loader.find_header(&name, beside));
        Ok(own.is_some() || library::header(&name).is_some())
    }
}

#[derive(Clone, Copy)]
struct Value {
    bits: u64,
    unsigned: bool,
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self {
            bits: truth.into(),
            unsigned: false,
        }
    }
}

/// `live` is false in an operand that is not evaluated, where dividing by zero does no harm.
struct Evaluator<'t> {
    rest: &'t [Token<'t>],
    depth: usize,
}

impl Evaluator<'_> {
    fn take(&mut self, text: &str) -> Option<()> {
        self.rest.first().filter(|token| token.text == text)?;
        self.rest = &self.rest[1..];
        Some(())
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Option<Value>) -> Option<Value> {
        self.depth += 1;
        let value = (self.depth < limits::BRACKET_DEPTH).then(|| parse(self))?;
        self.depth -= 1;
        value
    }

    fn conditional(&mut self, live: bool) -> Option<Value> {
        let condition = self.binary(0, live)?;
        if self.take("?").is_none() {
            return Some(condition);
        }
        let holds = condition.bits != 0;
        let yes = self.nested(|this| this.conditional(live && holds))?;
        self.take(":")?;
        let no = self.nested(|this| this.conditional(live && !holds))?;
        Some(Value {
            bits: if holds { yes.bits } else { no.bits },
            unsigned: yes.unsigned || no.unsigned,
        })
    }

    fn binary(&mut self, above: u8, live: bool) -> Option<Value> {
        let mut left = self.unary(live)?;
        while let Some(operator) = self.rest.first().and_then(|token| Operator::of(token.text))
            && operator.precedence() > above
        {
            self.rest = &self.rest[1..];
            let needed = match operator {
                Operator::And => left.bits != 0,
                Operator::Or => left.bits == 0,
                _ => true,
            };
            let right = self.binary(operator.precedence(), live && needed)?;
            left = apply(operator, left, right).or((!live).then_some(left))?;
        }
        Some(left)
    }

    fn unary(&mut self, live: bool) -> Option<Value> {
        let token = self.rest.split_off_first()?;
        match (token.class, token.text) {
            (Class::Word, _) => Some(false.into()),
            (Class::Number | Class::Character, _) => {
                let (kind, bits) = literal::value(token).ok()?;
                let scalar = Type::of(kind)
                    .is_integer()
                    .then(|| kind.scalar().unwrap_or(Scalar::U64))?;
                let unsigned =
                    scalar == Scalar::U64 || !scalar.is_signed() && token.text.contains(['u', 'U']);
                Some(Value {
                    bits: scalar.extend(bits as u64) as u64,
                    unsigned,
                })
            }
            (_, "(") => {
                let value = self.nested(|this| this.conditional(live))?;
                self.take(")").map(|()| value)
            }
            (_, sign) => {
                let value = self.nested(|this| this.unary(live))?;
                match sign {
                    "+" => Some(value),
                    "-" => Some(Value {
                        bits: value.bits.wrapping_neg(),
                        ..value
                    }),
                    "~" => Some(Value {
                        bits: !value.bits,
                        ..value
                    }),
                    "!" => Some((value.bits == 0).into()),
                    _ => None,
                }
            }
        }
    }
}

fn apply(operator: Operator, left: Value, right: Value) -> Option<Value> {
    let shifts = matches!(
        operator,
        Operator::Arithmetic(BinaryOp::Shl | BinaryOp::Shr)
    );
    let unsigned = left.unsigned || right.unsigned && !shifts;
    let ty = if unsigned { Scalar::U64 } else { Scalar::I64 };
    Some(match operator {
        Operator::Arithmetic(op) => Value {
            bits: ops::binary(op, ty, left.bits, right.bits)?,
            unsigned,
        },
        Operator::Comparison(op) => ops::compare(op, ty, left.bits, right.bits).into(),
        Operator::And => (left.bits != 0 && right.bits != 0).into(),
        Operator::Or => (left.bits != 0 || right.bits != 0).into(),
    })
}
