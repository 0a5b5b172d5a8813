//! IEEE 754 operators on words of 32 and 64 bits, with the results of x86-64.

use super::{Node, Terms};
use crate::op::{Binary, FloatCmp, FloatOp, Relation, Unary, to_float};
use crate::value::{Bool, Word};

impl Terms {
    pub fn float_binary(&mut self, op: FloatOp, a: Word, b: Word) -> Word {
        debug_assert!(a.width() == b.width() && matches!(a.width(), 32 | 64));
        let (a, b) = if matches!(op, FloatOp::Add | FloatOp::Mul) && a > b {
            (b, a)
        } else {
            (a, b)
        };
        let op = Binary::Float(op);
        if let (Some(x), Some(y)) = (a.known(), b.known()) {
            return a.with(op.eval(x, y, a.width()));
        }
        self.combine_cases(op, a, b, a.width())
            .unwrap_or_else(|| self.binary_node(op, a, b))
    }

    pub fn float_compare(&mut self, cmp: FloatCmp, a: Word, b: Word) -> Bool {
        debug_assert!(a.width() == b.width() && matches!(a.width(), 32 | 64));
        let relation = Relation::Float(cmp);
        if let (Some(x), Some(y)) = (a.known(), b.known()) {
            return relation.eval(x, y, a.width()).into();
        }
        self.compare_cases(relation, a, b)
            .or_else(|| self.compare_as_singles(cmp, a, b))
            .unwrap_or_else(|| self.compare_node(relation, a, b))
    }

    /// Converts between single and double. A NaN becomes quiet, keeps its sign and loses its payload.
    pub fn float_resize(&mut self, word: Word, width: u32) -> Word {
        if width == word.width() {
            word
        } else {
            self.convert(Unary::FloatResize, word, width)
        }
    }

    pub fn int_to_float(&mut self, word: Word, signed: bool, width: u32) -> Word {
        self.convert(Unary::IntToFloat { signed }, word, width)
    }

    /// Truncates to 32 or 64 bits as gcc's code does. Signed: a NaN or a value out of range gives
    /// the minimum. Unsigned: the signed 64-bit conversion, offset by 2^63 for a 64-bit result
    /// of a value from there up.
    pub fn float_to_int(&mut self, word: Word, signed: bool, width: u32) -> Word {
        self.convert(Unary::FloatToInt { signed }, word, width)
    }

    fn convert(&mut self, op: Unary, word: Word, width: u32) -> Word {
        debug_assert!(matches!(width, 32 | 64));
        self.map_cases(word, width, |x| op.eval(x, word.width(), width))
            .or_else(|| self.map_arms(word, |terms, arm| terms.convert(op, arm, width)))
            .unwrap_or_else(|| self.word_node(Node::Unary(op, word), width))
    }

    /// Compares widened singles without widening them, as C does for every `float` that it prints.
    fn compare_as_singles(&mut self, cmp: FloatCmp, a: Word, b: Word) -> Option<Bool> {
        let single = |word| match self.shape(word)? {
            Node::Unary(Unary::FloatResize, inner) if inner.width() == 32 => Some(inner),
            _ => None,
        };
        let (a, b, exact) = match (single(a), single(b)) {
            (Some(a), Some(b)) => (a, b, true),
            (Some(a), None) => single_towards(b.known()?, false).map(|(b, exact)| (a, b, exact))?,
            (None, Some(b)) => single_towards(a.known()?, true).map(|(a, exact)| (a, b, exact))?,
            (None, None) => return None,
        };
        Some(match cmp {
            _ if exact => self.float_compare(cmp, a, b),
            FloatCmp::Eq => Bool::FALSE,
            _ => self.float_compare(FloatCmp::Le, a, b),
        })
    }
}

/// The nearest single on one side of a double that is a number, and whether the two are equal.
fn single_towards(double: u64, upwards: bool) -> Option<(Word, bool)> {
    let value = to_float(double, 64);
    let nearest = value as f32;
    let order = f64::from(nearest).partial_cmp(&value)?;
    let single = match upwards {
        true if order.is_lt() => nearest.next_up(),
        false if order.is_gt() => nearest.next_down(),
        _ => nearest,
    };
    Some((
        Word::constant(32, u64::from(single.to_bits())),
        order.is_eq(),
    ))
}
