//! Undefined operations on constants. gcc works these out while compiling, also without
//! optimization, and gets other results than the processor would: `int best = 1e18` is `INT_MAX`,
//! and `1 << 40` is 0.

use faultline_ir::Span;
use faultline_ir::ops::BinaryOp;

use super::Checker;
use super::constant::{evaluate, number};
use crate::tree::{Call, Expr, ExprKind, TunableId};
use crate::types::{BOOL, Type};

/// The value that gcc knows in advance. `named` gets the named constants that it depends on.
fn known(expr: &Expr, named: &mut Vec<TunableId>) -> Option<u64> {
    evaluate(expr, &mut |leaf| match leaf.kind {
        ExprKind::Tunable(id, bits) => {
            named.push(id);
            Some(bits)
        }
        ExprKind::Call(Call { folded, .. }) => known((*folded)?, named),
        ExprKind::Pure(function, _, arguments) => {
            let words: Option<Vec<u64>> = arguments.iter().map(|word| known(word, named)).collect();
            Some(leaf.ty.scalar()?.wrap(function.function()(&words?)))
        }
        _ => None,
    })
}

impl<'a> Checker<'a> {
    /// The nearest integer of type `to`, for a floating-point constant outside its range.
    pub(super) fn saturated(&self, expr: &Expr<'a>, to: Type<'a>) -> Option<Expr<'a>> {
        let from = expr.ty.scalar().filter(|scalar| scalar.is_float())?;
        let scalar = to
            .scalar()
            .filter(|_| to.is_integer() && !to.is_compatible(BOOL))?;
        let mut named = Vec::new();
        let value = from.to_f64(known(expr, &mut named)?);
        let greatest = (1 << (scalar.bits() - u32::from(scalar.is_signed()))) - 1;
        let least = if scalar.is_signed() { !greatest } else { 0 };
        let nearest = (value as i128).clamp(least, greatest);
        (value.is_nan() || nearest != value as i128)
            .then(|| self.folded_to(scalar.wrap(nearest as u64), to, &named, expr.span))
    }

    /// The result of shifting a constant by its width or more, which also gets a warning.
    pub(super) fn shifted_out(
        &mut self,
        op: BinaryOp,
        left: &Expr<'a>,
        right: &Expr<'a>,
        span: Option<Span>,
    ) -> Option<Expr<'a>> {
        let (ty, mut named) = (left.ty.promoted(), Vec::new());
        let scalar = ty
            .scalar()
            .filter(|_| matches!(op, BinaryOp::Shl | BinaryOp::Shr))?;
        let count = number(right.ty.scalar()?, known(right, &mut named)?);
        if count < scalar.bits().into() {
            return None;
        }
        let value = number(left.ty.scalar()?, known(left, &mut named)?);
        let result = if op == BinaryOp::Shr && value < 0 {
            -1
        } else {
            0
        };
        let (name, bits) = (self.describe(ty), scalar.bits());
        let message = format!(
            "this shifts by {count}, but `{name}` has only {bits} bits, so the result is {result}"
        );
        self.warnings
            .extend(span.map(|span| (span, "shift", message)));
        Some(self.folded_to(scalar.wrap(result as u64), ty, &named, span))
    }

    fn folded_to(
        &self,
        bits: u64,
        ty: Type<'a>,
        named: &[TunableId],
        span: Option<Span>,
    ) -> Expr<'a> {
        for &id in named {
            self.module.tunables[id].pinned.set(true);
        }
        Expr::new(ExprKind::Const(bits), ty.unqualified(), span)
    }
}
