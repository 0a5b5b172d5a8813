//! Writes expressions with the parentheses that they need, spaced as the user spaces them.

use faultline_frontend::outline::{NodeId, NodeKind};

use super::Mutator;
use crate::change::Change;
use crate::habits::tokens;
use crate::rule::PricedRule;
use level::*;

/// How tightly each kind of operator binds.
pub(super) mod level {
    pub(crate) const COMMA: u8 = 1;
    pub(crate) const ASSIGNMENT: u8 = 2;
    pub(crate) const CONDITIONAL: u8 = 3;
    pub(crate) const OR: u8 = 4;
    pub(crate) const AND: u8 = 5;
    pub(crate) const BIT_OR: u8 = 6;
    pub(crate) const BIT_XOR: u8 = 7;
    pub(crate) const BIT_AND: u8 = 8;
    pub(crate) const EQUALITY: u8 = 9;
    pub(crate) const ORDER: u8 = 10;
    pub(crate) const SHIFT: u8 = 11;
    pub(crate) const SUM: u8 = 12;
    pub(crate) const PRODUCT: u8 = 13;
    pub(crate) const UNARY: u8 = 14;
    pub(crate) const PRIMARY: u8 = 15;
}

/// The text of an expression, and how tightly its outermost operator binds.
#[derive(Clone)]
pub(super) struct Written {
    pub text: String,
    pub precedence: u8,
}

impl Written {
    pub(super) fn atom(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            precedence: PRIMARY,
        }
    }

    pub(super) fn prefixed(&self, prefix: &str) -> Self {
        Self {
            text: format!("{prefix}{}", self.at_least(UNARY)),
            precedence: UNARY,
        }
    }

    pub(super) fn at_least(&self, precedence: u8) -> String {
        if self.precedence < precedence {
            format!("({})", self.text)
        } else {
            self.text.clone()
        }
    }
}

pub(super) fn precedence(operator: &str) -> u8 {
    match operator {
        "||" => OR,
        "&&" => AND,
        "|" => BIT_OR,
        "^" => BIT_XOR,
        "&" => BIT_AND,
        "==" | "!=" => EQUALITY,
        "<" | "<=" | ">" | ">=" => ORDER,
        "<<" | ">>" => SHIFT,
        "+" | "-" => SUM,
        "*" | "/" | "%" => PRODUCT,
        _ => ASSIGNMENT,
    }
}

pub(super) fn is_comparison(operator: &str) -> bool {
    matches!(precedence(operator), EQUALITY | ORDER)
}

pub(super) fn is_logical(operator: &str) -> bool {
    matches!(operator, "&&" | "||")
}

/// Without the spaces and the comments between tokens.
pub(super) fn squeezed(code: &str) -> String {
    tokens(code).into_iter().map(|(_, token)| token).collect()
}

impl Mutator<'_> {
    pub(super) fn written(&self, id: NodeId) -> Written {
        let precedence = match self.kind(id) {
            NodeKind::Comma => COMMA,
            NodeKind::Assign => ASSIGNMENT,
            NodeKind::Conditional => CONDITIONAL,
            NodeKind::Binary => precedence(self.token(id)),
            NodeKind::Unary | NodeKind::Cast | NodeKind::Update | NodeKind::SizeOf => UNARY,
            _ => PRIMARY,
        };
        let text = self.text(id).into();
        Written { text, precedence }
    }

    pub(super) fn binary(&self, left: &Written, operator: &str, right: &Written) -> Written {
        let precedence = precedence(operator);
        let (left, right) = (left.at_least(precedence), right.at_least(precedence + 1));
        let spaced =
            self.layout.spaced || is_logical(operator) || right.starts_with(['-', '+', '*']);
        let space = if spaced { " " } else { "" };
        let text = format!("{left}{space}{operator}{space}{right}");
        Written { text, precedence }
    }

    /// An expression, in the parentheses that it needs before `->` or `[`.
    pub(super) fn postfix_operand(&self, id: NodeId) -> String {
        self.written(id).at_least(PRIMARY)
    }

    pub(super) fn with_atom(&self, id: NodeId, operator: &str, atom: &str) -> Written {
        self.binary(&self.written(id), operator, &Written::atom(atom))
    }

    /// Offers another expression in the place of one.
    pub(super) fn substitute(
        &mut self,
        id: NodeId,
        new: &Written,
        rule: impl Into<PricedRule>,
    ) -> &mut Change {
        let needed = self.outline[id].parent.map_or(0, |parent| {
            let is_first = self.children(parent).first() == Some(&id);
            match self.kind(parent) {
                NodeKind::Binary => precedence(self.token(parent)) + u8::from(!is_first),
                NodeKind::Index | NodeKind::Member if is_first => PRIMARY,
                NodeKind::Unary | NodeKind::Cast | NodeKind::Update => UNARY,
                NodeKind::Conditional if is_first => OR,
                NodeKind::Define => UNARY,
                _ => ASSIGNMENT,
            }
        });
        self.replace(id, new.at_least(needed), rule)
    }
}
