//! `long double` and `__int128`, which fit no register: their operators are pure functions.

use faultline_ir::ops::{BinaryOp, Comparison};
use faultline_ir::pure::PureFunction;
use faultline_ir::{Scalar, Span};

use super::Checker;
use super::constant::word;
use crate::tree::{Expr, ExprKind};
use crate::types::{DOUBLE, INT, Kind, LONG, LONG_DOUBLE, SIZE, Type};

/// How many integers and pointers a call passes in registers.
const ARGUMENT_REGISTERS: usize = 6;

/// The name of the function's variant for the signedness of an `__int128`.
fn by_sign(name: &str, ty: Type) -> String {
    let is_signed = matches!(ty.kind, Kind::Wide { signed: true });
    format!("{name}_{}", if is_signed { "signed" } else { "unsigned" })
}

impl<'a> Checker<'a> {
    /// Both operands have the type of the result.
    pub(super) fn two_word_arithmetic(
        &self,
        op: BinaryOp,
        left: Expr<'a>,
        mut right: Expr<'a>,
        span: Option<Span>,
    ) -> Expr<'a> {
        let ty = left.ty.unqualified();
        let name: String = match (op, ty.is_wide()) {
            (BinaryOp::Add, false) => "add".into(),
            (BinaryOp::Sub, false) => "subtract".into(),
            (BinaryOp::Mul, false) => "multiply".into(),
            (_, false) => "divide".into(),
            (BinaryOp::Add, _) => "wide_add".into(),
            (BinaryOp::Sub, _) => "wide_subtract".into(),
            (BinaryOp::Mul, _) => "wide_multiply".into(),
            (BinaryOp::And, _) => "wide_and".into(),
            (BinaryOp::Or, _) => "wide_or".into(),
            (BinaryOp::Xor, _) => "wide_xor".into(),
            (BinaryOp::Shl, _) => "wide_shift_left".into(),
            (BinaryOp::Shr, _) => by_sign("wide_shift_right", ty),
            (BinaryOp::Div, _) => by_sign("wide_divide", ty),
            (BinaryOp::Rem, _) => by_sign("wide_remainder", ty),
        };
        if ty.is_wide() && matches!(op, BinaryOp::Div | BinaryOp::Rem) {
            right = Expr::new(ExprKind::Divisor(self.keep(right)), ty, span);
        }
        self.pure(&name, &[left, right], ty, span)
    }

    /// A number that compares with zero as `left` does with `right`.
    pub(super) fn two_word_order(
        &self,
        left: Expr<'a>,
        right: Expr<'a>,
        span: Option<Span>,
    ) -> Expr<'a> {
        match left.ty.is_wide() {
            true => self.pure(&by_sign("wide_order", left.ty), &[left, right], LONG, span),
            false => self.pure("order", &[left, right], DOUBLE, span),
        }
    }

    /// Absent if the bits need no pure function to change them.
    pub(super) fn two_word_conversion(&self, expr: Expr<'a>, to: Type<'a>) -> Option<Expr<'a>> {
        let (from, span) = (expr.ty, expr.span);
        let apply =
            |name: &str, operand, ty: Type<'a>| self.pure(name, &[operand], ty.unqualified(), span);
        Some(match (from.kind, to.kind) {
            (Kind::Wide { .. }, Kind::LongDouble) => apply(&by_sign("from_wide", from), expr, to),
            (_, Kind::Wide { .. }) if from.is_floating() => {
                apply(&by_sign("to_wide", to), self.convert(expr, LONG_DOUBLE), to)
            }
            (_, Kind::Wide { .. }) => match from.scalar()?.is_signed() {
                true => apply("wide_from_signed", self.convert(expr, LONG), to),
                false => apply("wide_from_unsigned", self.convert(expr, SIZE), to),
            },
            (_, Kind::LongDouble) => match from.scalar()? {
                Scalar::F32 | Scalar::F64 => apply("from_double", self.convert(expr, DOUBLE), to),
                Scalar::U64 => apply("from_unsigned", self.convert(expr, SIZE), to),
                _ => apply("from_signed", self.convert(expr, LONG), to),
            },
            _ if from.is_two_words() => self.convert(self.narrowed(expr, to.scalar()?), to),
            _ => return None,
        })
    }

    /// A scalar from which an ordinary conversion leads to `to`.
    fn narrowed(&self, expr: Expr<'a>, to: Scalar) -> Expr<'a> {
        let (name, scalar): (String, _) = match (to, expr.ty.is_wide()) {
            (Scalar::Bool, _) => {
                let zero = self.convert(Expr::constant(0, INT), expr.ty);
                return self.compare(Comparison::Ne, expr, zero, expr.span);
            }
            (Scalar::F32, true) => (by_sign("wide_to_float", expr.ty), to),
            (Scalar::F64, true) => (by_sign("wide_to_double", expr.ty), to),
            (_, true) if let ExprKind::Literal { bytes, .. } = expr.kind => {
                return Expr {
                    kind: ExprKind::Const(word(bytes)),
                    ty: SIZE,
                    ..expr
                };
            }
            (_, true) => ("wide_low".into(), Scalar::U64),
            (Scalar::F32, _) => ("to_float".into(), to),
            (Scalar::F64, _) => ("to_double".into(), to),
            (Scalar::U64, _) => ("to_unsigned".into(), to),
            (Scalar::I64 | Scalar::U32, _) => ("to_signed".into(), Scalar::I64),
            _ => ("to_int".into(), Scalar::I64),
        };
        self.pure(&name, &[expr], Type::number(scalar), expr.span)
    }

    /// For an integer that serves as an index or a length.
    pub(super) fn at_most_long(&self, expr: Expr<'a>) -> Expr<'a> {
        if expr.ty.is_wide() {
            self.convert(expr, LONG)
        } else {
            expr
        }
    }

    /// No conversion of `printf` takes an `__int128`. One that comes last, in registers, shows its
    /// low word; anywhere else it would shift or hide other arguments.
    pub(super) fn narrow_printed(&self, arguments: &mut [Expr<'a>]) {
        let count = arguments.len();
        for (index, argument) in arguments.iter_mut().enumerate() {
            if index + 1 == count && count < ARGUMENT_REGISTERS {
                *argument = self.at_most_long(*argument);
            } else if argument.ty.is_wide() {
                *argument = Expr::new(
                    ExprKind::Unmodelled("printing an `__int128`"),
                    LONG,
                    argument.span,
                );
            }
        }
    }

    /// Calls one of [`faultline_ir::pure`]'s functions, or the pair of them for two words.
    pub(super) fn pure(
        &self,
        name: &str,
        arguments: &[Expr<'a>],
        ty: Type<'a>,
        span: Option<Span>,
    ) -> Expr<'a> {
        let half = |half: &str| PureFunction::named(&format!("{name}.{half}"));
        let (low, high) = if ty.is_two_words() {
            (half("low"), half("high"))
        } else {
            (PureFunction::named(name), None)
        };
        let kind = match low {
            Some(low) => ExprKind::Pure(low, high, self.arena.alloc_slice_copy(arguments)),
            None => ExprKind::Unmodelled("this mathematical function"),
        };
        Expr::new(kind, ty, span)
    }
}
