//! Integer comparisons, narrowed to the bits and the arms that can tell the operands apart.

use super::{Node, Terms};
use crate::op::{Binary, IntCmp, IntOp, Relation, Unary};
use crate::value::{Bool, Word, mask, sign_bit, signed};

impl Terms {
    #[inline]
    pub fn compare(&mut self, cmp: IntCmp, a: Word, b: Word) -> Bool {
        debug_assert_eq!(a.width(), b.width());
        match (a.known(), b.known(), cmp) {
            (Some(x), Some(y), _) => cmp.eval(x, y, a.width()).into(),
            (.., IntCmp::Eq) => self.symbolic_compare(cmp, a.min(b), a.max(b)),
            (.., IntCmp::ULe) => !self.symbolic_compare(IntCmp::ULt, b, a),
            (.., IntCmp::SLe) => !self.symbolic_compare(IntCmp::SLt, b, a),
            _ => self.symbolic_compare(cmp, a, b),
        }
    }

    #[inline]
    pub fn nonzero(&mut self, word: Word) -> Bool {
        !self.compare(IntCmp::Eq, word, word.with(0))
    }

    /// `cmp` is strict or an equality, which has its constant on the right.
    fn symbolic_compare(&mut self, cmp: IntCmp, a: Word, b: Word) -> Bool {
        if a == b {
            return (cmp == IntCmp::Eq).into();
        }
        let relation = Relation::Int(cmp);
        self.compare_cases(relation, a, b)
            .or_else(|| {
                if cmp == IntCmp::Eq {
                    self.rewrite_equal(a, b)
                } else {
                    never_less(cmp, a, b)
                }
            })
            .or_else(|| self.compare_parts(cmp, a, b))
            .or_else(|| self.compare_extended(cmp, a, b))
            .unwrap_or_else(|| self.compare_node(relation, a, b))
    }

    /// Makes the node, after taking out the arms of a choice that fold against a constant.
    pub(super) fn compare_node(&mut self, relation: Relation, a: Word, b: Word) -> Bool {
        let (choice, constant) = if a.known().is_some() { (b, a) } else { (a, b) };
        let by_arms = self.nested(|terms| {
            constant.known()?;
            let (condition, x, y) = terms.partly_enumerated(choice)?;
            let [x, y] = [x, y].map(|arm| {
                let (a, b) = if choice == a { (arm, b) } else { (a, arm) };
                match relation {
                    Relation::Int(cmp) => terms.compare(cmp, a, b),
                    Relation::Float(cmp) => terms.float_compare(cmp, a, b),
                }
            });
            Some(terms.choose_bool(condition, x, y))
        });
        by_arms.unwrap_or_else(|| self.bool_node(Node::Compare(relation, a, b)))
    }

    fn rewrite_equal(&mut self, a: Word, b: Word) -> Option<Bool> {
        let constant = b.known()?;
        if constant.trailing_zeros() < self.known_low_zero_bits(a) {
            return Some(Bool::FALSE);
        }
        let Node::Binary(Binary::Int(op), x, y) = self.shape(a)? else {
            return None;
        };
        let target = match (op, y.known()) {
            (IntOp::Add, Some(addend)) => b.with(constant.wrapping_sub(addend)),
            (IntOp::Xor, Some(flipped)) => b.with(constant ^ flipped),
            (IntOp::Sub | IntOp::Xor, _) if constant == 0 => y,
            _ => return None,
        };
        self.nested(|terms| Some(terms.compare(IntCmp::Eq, x, target)))
    }

    fn compare_parts(&mut self, cmp: IntCmp, a: Word, b: Word) -> Option<Bool> {
        let split = self.common_split(a, b)?;
        let ((high_a, low_a), (high_b, low_b)) = (self.parts(a, split), self.parts(b, split));
        if cmp == IntCmp::Eq {
            let (high, low) = (
                self.compare(cmp, high_a, high_b),
                self.compare(cmp, low_a, low_b),
            );
            Some(self.and(high, low))
        } else if high_a == high_b {
            Some(self.compare(IntCmp::ULt, low_a, low_b))
        } else {
            Some(
                cmp.eval(high_a.known()?, high_b.known()?, high_a.width())
                    .into(),
            )
        }
    }

    /// Sign extension keeps both the signed and the unsigned order.
    fn compare_extended(&mut self, cmp: IntCmp, a: Word, b: Word) -> Option<Bool> {
        let inner = |word| match self.shape(word)? {
            Node::Unary(Unary::SignExtend, inner) => Some(inner),
            _ => None,
        };
        let width = inner(a).or(inner(b))?.width();
        let narrow = |word: Word| match word.known() {
            Some(value) => (signed(value, width) == signed(value, word.width()))
                .then(|| Word::constant(width, value)),
            None => inner(word).filter(|inner| inner.width() == width),
        };
        if let (Some(a), Some(b)) = (narrow(a), narrow(b)) {
            return Some(self.compare(cmp, a, b));
        }
        // A constant out of range compares with every extended value as it does with zero.
        a.known().or(b.known()).filter(|_| cmp != IntCmp::ULt)?;
        Some(
            cmp.eval(a.known().unwrap_or(0), b.known().unwrap_or(0), a.width())
                .into(),
        )
    }
}

/// Nothing is below the least value or above the greatest.
fn never_less(cmp: IntCmp, a: Word, b: Word) -> Option<Bool> {
    let least = if cmp == IntCmp::SLt {
        sign_bit(a.width())
    } else {
        0
    };
    let greatest = least ^ mask(a.width());
    (b.known() == Some(least) || a.known() == Some(greatest)).then_some(Bool::FALSE)
}
