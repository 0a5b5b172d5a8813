//! Integer arithmetic and opaque functions.

use smallvec::SmallVec;

use super::cases::MAX_COSTLY_PAIRS;
use super::{Call, CallId, Function, Node, Terms};
use crate::op::{Binary, IntOp};
use crate::value::{Bool, Word, mask, signed};

impl Terms {
    #[inline]
    pub fn binary(&mut self, op: IntOp, a: Word, b: Word) -> Word {
        debug_assert_eq!(a.width(), b.width());
        match (a.known(), b.known()) {
            (Some(x), Some(y)) => a.with(op.eval(x, y, a.width())),
            _ => self.symbolic_binary(op, a, b),
        }
    }

    /// An opaque pure function of `args`, such as a square root. `tag` names the function:
    /// each tag must always come with the same one.
    pub fn apply(
        &mut self,
        function: fn(&[u64]) -> u64,
        tag: u32,
        args: &[Word],
        width: u32,
    ) -> Word {
        if let Some(folded) = self.apply_to_cases(function, args, width) {
            return folded;
        }
        if let &[only] = args
            && let Some(mapped) =
                self.map_arms(only, |terms, arm| terms.apply(function, tag, &[arm], width))
        {
            return mapped;
        }
        self.functions.insert(tag, function);
        let (call, _) = self.calls.intern(Call {
            tag,
            args: args.into(),
        });
        self.word_node(Node::Apply(CallId(call)), width)
    }

    fn apply_to_cases(&mut self, function: Function, args: &[Word], width: u32) -> Option<Word> {
        let sets = args
            .iter()
            .map(|&arg| self.cases(arg))
            .collect::<Option<SmallVec<[_; 2]>>>()?;
        let count = sets
            .iter()
            .fold(1, |count: usize, set| count.saturating_mul(set.len()));
        if count > MAX_COSTLY_PAIRS && sets.iter().all(|set| set.len() < count) {
            return None;
        }
        let mut results = super::Cases::new();
        for mut combination in 0..count {
            let mut guard = Bool::TRUE;
            let mut values = SmallVec::<[u64; 4]>::new();
            for set in &sets {
                let (condition, value) = set[combination % set.len()];
                combination /= set.len();
                guard = self.and(guard, condition);
                values.push(value);
            }
            results.push((guard, function(&values)));
        }
        Some(self.from_cases(width, &results))
    }

    fn symbolic_binary(&mut self, op: IntOp, a: Word, b: Word) -> Word {
        use IntOp::{Add, And, Mul, Or, Sub, Xor};
        // Constants order last, so a commutative operator has its constant on the right.
        let (a, b) = if matches!(op, Add | Mul | And | Or | Xor) && a > b {
            (b, a)
        } else {
            (a, b)
        };
        if let Some(combined) = self.combine_cases(Binary::Int(op), a, b, a.width()) {
            return combined;
        }
        let rewritten = match (op, b.known()) {
            (_, Some(constant)) => self.with_constant(op, a, constant),
            (Sub | Xor, _) if a == b => Some(a.with(0)),
            (And | Or, _) if a == b => Some(a),
            (Sub, _) => match self.shape(a) {
                Some(Node::Binary(Binary::Int(Add), x, y)) if x == b => Some(y),
                Some(Node::Binary(Binary::Int(Add), x, y)) if y == b => Some(x),
                _ => None,
            },
            _ => None,
        };
        rewritten.unwrap_or_else(|| self.binary_node(Binary::Int(op), a, b))
    }

    /// Makes the node, after taking out of a costly operator the arms of a choice that fold.
    pub(super) fn binary_node(&mut self, op: Binary, a: Word, b: Word) -> Word {
        let build = |terms: &mut Terms, a, b| match op {
            Binary::Int(op) => terms.binary(op, a, b),
            Binary::Float(op) => terms.float_binary(op, a, b),
            Binary::Concat => terms.concat(a, b),
        };
        let mapped = match (a.known(), b.known()) {
            _ if !op.is_costly() => None,
            (_, Some(_)) => self.map_arms(a, |terms, arm| build(terms, arm, b)),
            (Some(_), _) => self.map_arms(b, |terms, arm| build(terms, a, arm)),
            _ => None,
        };
        mapped.unwrap_or_else(|| self.word_node(Node::Binary(op, a, b), a.width()))
    }

    fn with_constant(&mut self, op: IntOp, a: Word, constant: u64) -> Option<Word> {
        use IntOp::{AShr, Add, And, LShr, Mul, Or, SDiv, SRem, Shl, Sub, UDiv, URem, Xor};
        let width = a.width();
        let ones = mask(width);
        let power = constant
            .is_power_of_two()
            .then_some(constant.trailing_zeros());
        Some(match (op, constant, power) {
            (Add | Sub | Or | Xor | Shl | LShr | AShr, 0, _) | (Mul | UDiv | SDiv, 1, _) => a,
            (Mul | And, 0, _) | (URem | SRem, 1, _) => a.with(0),
            (And, ..) if constant == ones => a,
            (Or, ..) if constant == ones => a.with(ones),
            (Mul | SDiv, ..) if constant == ones => self.binary(Sub, a.with(0), a),
            (Sub, ..) => self.binary(Add, a, a.with(constant.wrapping_neg())),
            (Shl | LShr, ..) if constant >= u64::from(width) => a.with(0),
            (Shl | LShr | AShr, ..) => self.shift(op, a, constant.min(u64::from(width - 1)) as u32),
            (Mul, _, Some(power)) => self.shift(Shl, a, power),
            (UDiv, _, Some(power)) => self.shift(LShr, a, power),
            (URem, _, Some(_)) => self.binary(And, a, a.with(constant - 1)),
            (SDiv | SRem, _, Some(power)) if signed(constant, width) > 0 => {
                self.divide_by_power(op, a, power)
            }
            (And, ..) if (constant + 1).is_power_of_two() => {
                let kept = self.slice(a, 0, constant.trailing_ones());
                self.zero_extend(kept, width)
            }
            (Add | Mul | And | Or | Xor, ..) => match self.shape(a)? {
                Node::Binary(inner, x, y) if inner == Binary::Int(op) => {
                    let merged = a.with(op.eval(y.known()?, constant, width));
                    self.binary(op, x, merged)
                }
                _ => return None,
            },
            _ => return None,
        })
    }

    /// Shifts by less than the width.
    fn shift(&mut self, op: IntOp, a: Word, amount: u32) -> Word {
        let width = a.width();
        if amount == 0 {
            return a;
        }
        let kept = self.slice(a, if op == IntOp::Shl { 0 } else { amount }, width - amount);
        match op {
            IntOp::Shl => self.join(kept, Word::constant(amount, 0)),
            IntOp::LShr => self.zero_extend(kept, width),
            _ => self.sign_extend(kept, width),
        }
    }

    /// Signed division rounds towards zero, so a negative dividend is raised before the shift.
    fn divide_by_power(&mut self, op: IntOp, a: Word, power: u32) -> Word {
        let sign = self.shift(IntOp::AShr, a, a.width() - 1);
        let bias = self.shift(IntOp::LShr, sign, a.width() - power);
        let raised = self.binary(IntOp::Add, a, bias);
        if op == IntOp::SDiv {
            return self.shift(IntOp::AShr, raised, power);
        }
        let rest = self.binary(IntOp::And, raised, a.with(mask(power)));
        self.binary(IntOp::Sub, rest, bias)
    }
}
