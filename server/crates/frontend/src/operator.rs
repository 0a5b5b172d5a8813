//! C's binary operators.

use faultline_ir::ops::{BinaryOp, Comparison};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Arithmetic(BinaryOp),
    Comparison(Comparison),
    And,
    Or,
}

impl Operator {
    pub(crate) fn of(text: &str) -> Option<Self> {
        Some(match text {
            "*" => Self::Arithmetic(BinaryOp::Mul),
            "/" => Self::Arithmetic(BinaryOp::Div),
            "%" => Self::Arithmetic(BinaryOp::Rem),
            "+" => Self::Arithmetic(BinaryOp::Add),
            "-" => Self::Arithmetic(BinaryOp::Sub),
            "<<" => Self::Arithmetic(BinaryOp::Shl),
            ">>" => Self::Arithmetic(BinaryOp::Shr),
            "&" => Self::Arithmetic(BinaryOp::And),
            "^" => Self::Arithmetic(BinaryOp::Xor),
            "|" => Self::Arithmetic(BinaryOp::Or),
            "<" => Self::Comparison(Comparison::Lt),
            "<=" => Self::Comparison(Comparison::Le),
            ">" => Self::Comparison(Comparison::Gt),
            ">=" => Self::Comparison(Comparison::Ge),
            "==" => Self::Comparison(Comparison::Eq),
            "!=" => Self::Comparison(Comparison::Ne),
            "&&" => Self::And,
            "||" => Self::Or,
            _ => return None,
        })
    }

    /// Higher binds tighter.
    pub(crate) fn precedence(self) -> u8 {
        match self {
            Self::Arithmetic(BinaryOp::Mul | BinaryOp::Div | BinaryOp::Rem) => 10,
            Self::Arithmetic(BinaryOp::Add | BinaryOp::Sub) => 9,
            Self::Arithmetic(BinaryOp::Shl | BinaryOp::Shr) => 8,
            Self::Comparison(Comparison::Eq | Comparison::Ne) => 6,
            Self::Comparison(_) => 7,
            Self::Arithmetic(BinaryOp::And) => 5,
            Self::Arithmetic(BinaryOp::Xor) => 4,
            Self::Arithmetic(BinaryOp::Or) => 3,
            Self::And => 2,
            Self::Or => 1,
        }
    }
}
