//! Evaluates constant expressions, addresses included.

use faultline_ir::{Scalar, address, ops};

use super::Checker;
use crate::syntax::Node;
use crate::tree::{Expr, ExprKind};
use crate::{Result, fail};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// The named constants in it stay open to blame at their other uses.
    Size,
    /// The named constants in it can no longer be blamed.
    Pinned,
    /// Pinned, and `const` globals count as constants, as in gcc.
    Initializer,
}

/// The integer that `bits` stands for.
pub(super) fn number(scalar: Scalar, bits: u64) -> i128 {
    if scalar.is_signed() {
        scalar.extend(bits).into()
    } else {
        bits.into()
    }
}

/// Works out the operators of a scalar expression, and asks `leaf` for all else.
pub(super) fn evaluate<'a>(
    expr: &Expr<'a>,
    leaf: &mut dyn FnMut(&Expr<'a>) -> Option<u64>,
) -> Option<u64> {
    let scalar = expr.ty.scalar()?;
    let mut of = |part| evaluate(part, leaf);
    Some(match expr.kind {
        ExprKind::Const(bits) => bits,
        ExprKind::Convert(inner) => ops::convert(inner.ty.scalar()?, scalar, of(inner)?),
        ExprKind::Negate(inner) if scalar.is_float() => of(inner)? ^ 1 << (scalar.bits() - 1),
        ExprKind::Negate(inner) => scalar.wrap(of(inner)?.wrapping_neg()),
        ExprKind::Binary(op, a, b) => ops::binary(op, scalar, of(a)?, of(b)?)?,
        ExprKind::Compare(op, a, b) => ops::compare(op, a.ty.scalar()?, of(a)?, of(b)?).into(),
        ExprKind::Offset(base, index, scale) => {
            let bytes = index.ty.scalar()?.extend(of(index)?).wrapping_mul(scale);
            address::moved(of(base)?, bytes as u64)
        }
        ExprKind::Not(inner) => of(inner)? ^ 1,
        ExprKind::And(a, b) => (of(a)? != 0 && of(b)? != 0).into(),
        ExprKind::Or(a, b) => (of(a)? != 0 || of(b)? != 0).into(),
        ExprKind::Conditional(condition, yes, no) => {
            let holds = of(condition)? != 0;
            of(if holds { yes } else { no })?
        }
        _ => leaf(expr)?,
    })
}

impl<'a> Checker<'a> {
    pub(super) fn constant(
        &mut self,
        node: &Node<'a>,
        what: &str,
        purpose: Purpose,
    ) -> Result<i128> {
        let expr = self.integer(node, what)?;
        let expr = self.at_most_long(expr);
        match self.integer_value(&expr, purpose) {
            Some(value) => Ok(value),
            None => fail(node.span, format!("{what} must be a constant")),
        }
    }

    pub(super) fn integer_value(&mut self, expr: &Expr<'a>, purpose: Purpose) -> Option<i128> {
        Some(number(expr.ty.scalar()?, self.bits(expr, purpose)?))
    }

    pub(super) fn bits(&mut self, expr: &Expr<'a>, purpose: Purpose) -> Option<u64> {
        evaluate(expr, &mut |leaf| match leaf.kind {
            ExprKind::Tunable(id, bits) => {
                if purpose != Purpose::Size {
                    self.module.tunables[id].pinned.set(true);
                }
                Some(bits)
            }
            ExprKind::AddressOf(object) => self.address(object, purpose),
            ExprKind::Pure(function, _, arguments) => Some(
                leaf.ty
                    .scalar()?
                    .wrap(function.function()(&self.words(arguments, purpose)?)),
            ),
            _ if purpose == Purpose::Initializer => Some(word(&self.bytes(leaf, purpose)?)),
            _ => None,
        })
    }

    /// The contents of a constant object, or of a number of two words.
    pub(super) fn bytes(&mut self, expr: &Expr<'a>, purpose: Purpose) -> Option<Vec<u8>> {
        let size = self.module.records.size_of(expr.ty)? as usize;
        let mut bytes = match expr.kind {
            ExprKind::Literal { bytes, .. } => bytes.to_vec(),
            ExprKind::Pure(low, Some(high), arguments) => {
                let words = self.words(arguments, purpose)?;
                [low, high]
                    .iter()
                    .flat_map(|half| half.function()(&words).to_le_bytes())
                    .collect()
            }
            ExprKind::Convert(inner) => self.bytes(inner, purpose)?,
            ExprKind::Divisor(inner) => self
                .bytes(inner, purpose)
                .filter(|bytes| bytes.iter().any(|&byte| byte != 0))?,
            ExprKind::Conditional(condition, yes, no) => {
                let holds = self.bits(condition, purpose)? != 0;
                self.bytes(if holds { yes } else { no }, purpose)?
            }
            // A global without a name is a compound literal.
            ExprKind::Global(id)
                if self
                    .statics
                    .get(&id)
                    .is_none_or(|known| known.initialized && expr.ty.is_const)
                    && purpose == Purpose::Initializer =>
            {
                self.module.globals.table[id].initial.clone()
            }
            _ => return None,
        };
        bytes.truncate(size);
        Some(bytes)
    }

    fn words(&mut self, arguments: &[Expr<'a>], purpose: Purpose) -> Option<Vec<u64>> {
        let mut words = Vec::new();
        for argument in arguments {
            if argument.ty.is_two_words() {
                let bytes = self.bytes(argument, purpose)?;
                words.extend([word(&bytes), word(bytes.get(8..).unwrap_or_default())]);
            } else {
                words.push(self.bits(argument, purpose)?);
            }
        }
        Some(words)
    }

    fn address(&mut self, object: &Expr<'a>, purpose: Purpose) -> Option<u64> {
        Some(match object.kind {
            ExprKind::Global(id) => address::of_global(id),
            ExprKind::Function(id) => address::of_function(id),
            ExprKind::Literal { bytes, .. } => {
                address::of_global(self.module.globals.literal(bytes))
            }
            ExprKind::Deref(pointer) => self.bits(pointer, purpose)?,
            ExprKind::Member(record, offset, _) => {
                address::moved(self.address(record, purpose)?, offset)
            }
            _ => return None,
        })
    }
}

/// The little-endian number in the first eight bytes; those that are missing are zero.
pub(super) fn word(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .take(8)
        .rev()
        .fold(0, |word, &byte| word << 8 | u64::from(byte))
}
