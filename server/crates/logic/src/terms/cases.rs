//! Case sets: words that are one of a few constants, under guards of which exactly one holds.
//! Operators map over the constants, so such words never reach an arithmetic circuit.

use smallvec::{SmallVec, smallvec};

use super::{CasesId, Node, Terms};
use crate::op::{Binary, IntCmp, Relation};
use crate::value::{Bool, Word, mask};

/// The most values that merging and cheap operators let a case set grow to.
const MAX_VALUES: usize = 48;
/// The most combinations of cases that are worth enumerating to avoid a cheap circuit.
const MAX_PAIRS: usize = 144;
/// The same, to avoid a costly circuit.
pub(super) const MAX_COSTLY_PAIRS: usize = 400;

/// Values with the guards under which a word takes them, in ascending order of value.
pub type Cases = SmallVec<[(Bool, u64); 8]>;

/// A value, under the conjunction of two guards that is built only if it is needed.
type Product = SmallVec<[([Bool; 2], u64); 16]>;

impl Terms {
    /// The cases of a constant or a case set.
    pub fn cases(&self, word: Word) -> Option<Cases> {
        if let Some(value) = word.known() {
            return Some(smallvec![(Bool::TRUE, value)]);
        }
        match self.shape(word)? {
            Node::Cases(id) => Some(Cases::from_slice(self.case_list(id))),
            _ => None,
        }
    }

    /// The word that takes each value under its guard. The guards must exclude one another.
    /// Where none holds, the word and all that is built from it have no definite value.
    pub fn from_cases(&mut self, width: u32, cases: &[(Bool, u64)]) -> Word {
        let cases = cases
            .iter()
            .map(|&(guard, value)| ([guard, Bool::TRUE], value & mask(width)));
        self.collect_cases(width, cases.collect())
    }

    /// 1 if `condition` holds, else 0.
    pub fn from_bool(&mut self, condition: Bool, width: u32) -> Word {
        match condition.known() {
            Some(value) => Word::constant(width, u64::from(value)),
            None => self.case_set(width, smallvec![(!condition, 0), (condition, 1)]),
        }
    }

    /// `if condition { a } else { b }`
    #[inline]
    pub fn choose(&mut self, condition: Bool, a: Word, b: Word) -> Word {
        debug_assert_eq!(a.width(), b.width());
        match condition.known() {
            Some(false) => b,
            None if a != b && condition.is_negated() => self.choose_distinct(!condition, b, a),
            None if a != b => self.choose_distinct(condition, a, b),
            _ => a,
        }
    }

    fn choose_distinct(&mut self, condition: Bool, a: Word, b: Word) -> Word {
        let (a, b) = (
            self.word_given(condition, a),
            self.word_given(!condition, b),
        );
        if a == b {
            return a;
        }
        self.choose_cases(condition, a, b)
            .or_else(|| self.choose_parts(condition, a, b))
            .or_else(|| self.nested(|terms| terms.choose_shared_arm(condition, a, b)))
            .unwrap_or_else(|| self.word_node(Node::Choose(condition, a, b), a.width()))
    }

    /// A word that equals `word` wherever `fact` holds.
    fn word_given(&self, fact: Bool, word: Word) -> Word {
        match self.shape(word) {
            Some(Node::Choose(c, a, b)) => self
                .decides(fact, c)
                .map_or(word, |holds| if holds { a } else { b }),
            _ => word,
        }
    }

    /// Two choices with an arm in common are one choice, as after a write in a nested branch.
    fn choose_shared_arm(&mut self, condition: Bool, a: Word, b: Word) -> Option<Word> {
        [(condition, a, b), (!condition, b, a)]
            .into_iter()
            .find_map(|(outer, inner, shared)| {
                let (differs, other) = match self.shape(inner)? {
                    Node::Choose(c, x, y) if y == shared => (c, x),
                    Node::Choose(c, x, y) if x == shared => (!c, y),
                    _ => return None,
                };
                let both = self.and(outer, differs);
                Some(self.choose(both, other, shared))
            })
    }

    fn choose_cases(&mut self, condition: Bool, a: Word, b: Word) -> Option<Word> {
        let (of_a, of_b) = (self.cases(a)?, self.cases(b)?);
        let mut values: SmallVec<[u64; 16]> = of_a.iter().chain(&of_b).map(|case| case.1).collect();
        values.sort_unstable();
        values.dedup();
        if values.len() > MAX_VALUES.max(of_a.len()).max(of_b.len()) {
            return None;
        }
        let merge = |value| {
            (
                self.choose_bool(condition, guard_of(&of_a, value), guard_of(&of_b, value)),
                value,
            )
        };
        let merged = values.into_iter().map(merge).collect();
        Some(self.case_set(a.width(), merged))
    }

    pub(super) fn is_enumerated(&self, word: Word) -> bool {
        matches!(self.shape(word), None | Some(Node::Cases(_)))
    }

    /// The parts of a choice that has a constant or a case set as an arm.
    pub(super) fn partly_enumerated(&self, word: Word) -> Option<(Bool, Word, Word)> {
        match self.shape(word)? {
            Node::Choose(c, a, b) if self.is_enumerated(a) || self.is_enumerated(b) => {
                Some((c, a, b))
            }
            _ => None,
        }
    }

    /// Applies `operator` to each arm of a choice, if one of them then folds.
    pub(super) fn map_arms(
        &mut self,
        word: Word,
        operator: impl Fn(&mut Terms, Word) -> Word,
    ) -> Option<Word> {
        let (condition, a, b) = self.partly_enumerated(word)?;
        self.nested(|terms| {
            let (a, b) = (operator(terms, a), operator(terms, b));
            Some(terms.choose(condition, a, b))
        })
    }

    pub(super) fn map_cases(
        &mut self,
        word: Word,
        width: u32,
        function: impl Fn(u64) -> u64,
    ) -> Option<Word> {
        if let Some(value) = word.known() {
            return Some(Word::constant(width, function(value)));
        }
        let cases = self.cases(word)?;
        let mapped = cases
            .iter()
            .map(|&(guard, value)| ([guard, Bool::TRUE], function(value)));
        Some(self.collect_cases(width, mapped.collect()))
    }

    /// Applies a binary operator to constants and case sets, unless the result would be too large.
    pub(super) fn combine_cases(
        &mut self,
        op: Binary,
        a: Word,
        b: Word,
        width: u32,
    ) -> Option<Word> {
        let (of_a, of_b) = (self.cases(a)?, self.cases(b)?);
        let limit = if op.is_costly() {
            MAX_COSTLY_PAIRS
        } else {
            MAX_PAIRS
        };
        let mut product = product(&of_a, &of_b, limit, |x, y| op.eval(x, y, b.width()))?;
        product.sort_by_key(|case| case.1);
        let values = product.chunk_by(|x, y| x.1 == y.1).count();
        let fits = op.is_costly() || values <= MAX_VALUES.max(of_a.len()).max(of_b.len());
        fits.then(|| self.collect_cases(width, product))
    }

    pub(super) fn compare_cases(&mut self, relation: Relation, a: Word, b: Word) -> Option<Bool> {
        let (of_a, of_b) = (self.cases(a)?, self.cases(b)?);
        if relation == Relation::Int(IntCmp::Eq) {
            let equal: Product = of_b
                .iter()
                .map(|&(guard, value)| ([guard_of(&of_a, value), guard], 1))
                .collect();
            return Some(self.any_of(&equal));
        }
        let product = product(&of_a, &of_b, MAX_PAIRS, |x, y| {
            u64::from(relation.eval(x, y, a.width()))
        })?;
        let (holds, fails): (Product, Product) = product.into_iter().partition(|case| case.1 == 1);
        Some(self.first_of_two(&holds, &fails))
    }

    fn collect_cases(&mut self, width: u32, mut cases: Product) -> Word {
        cases.retain(|case| case.0[0] != Bool::FALSE);
        cases.sort_by_key(|case| case.1);
        let groups: SmallVec<[_; 8]> = cases.chunk_by(|x, y| x.1 == y.1).collect();
        let merged = match groups[..] {
            [only] => return Word::constant(width, only[0].1),
            [first, second] => {
                let guard = self.first_of_two(first, second);
                smallvec![(guard, first[0].1), (!guard, second[0].1)]
            }
            _ => groups
                .iter()
                .map(|group| (self.any_of(group), group[0].1))
                .collect(),
        };
        self.case_set(width, merged)
    }

    /// The guard of the first of two complementary groups of cases, built from the smaller one.
    fn first_of_two(&mut self, first: &[([Bool; 2], u64)], second: &[([Bool; 2], u64)]) -> Bool {
        if first.len() <= second.len() {
            self.any_of(first)
        } else {
            !self.any_of(second)
        }
    }

    fn any_of(&mut self, cases: &[([Bool; 2], u64)]) -> Bool {
        cases.iter().fold(Bool::FALSE, |any, &([a, b], _)| {
            let both = self.and(a, b);
            self.or(any, both)
        })
    }

    /// Makes the word for cases whose values ascend strictly.
    fn case_set(&mut self, width: u32, mut cases: Cases) -> Word {
        cases.retain(|case| case.0 != Bool::FALSE);
        if let Some(certain) = cases.iter().find(|case| case.0 == Bool::TRUE) {
            return Word::constant(width, certain.1);
        }
        if cases.len() < 2 {
            return Word::constant(width, cases.first().map_or(0, |case| case.1));
        }
        let (list, _) = self.case_lists.intern(cases.into_boxed_slice());
        self.word_node(Node::Cases(CasesId(list)), width)
    }
}

fn guard_of(cases: &[(Bool, u64)], value: u64) -> Bool {
    cases
        .binary_search_by_key(&value, |case| case.1)
        .map_or(Bool::FALSE, |at| cases[at].0)
}

/// Combines the cases that can hold together. A guard that both sets have excludes all their others.
fn product(
    a: &[(Bool, u64)],
    b: &[(Bool, u64)],
    limit: usize,
    function: impl Fn(u64, u64) -> u64,
) -> Option<Product> {
    let limit = limit.max(a.len()).max(b.len());
    let mut by_guard = Cases::from_slice(b);
    by_guard.sort_unstable();
    let mut is_shared: SmallVec<[bool; 32]> = smallvec![false; b.len()];
    let mut product = Product::new();
    let mut only_a = Cases::new();
    for &(guard, x) in a {
        match by_guard.binary_search_by_key(&guard, |case| case.0) {
            Ok(at) => {
                is_shared[at] = true;
                product.push(([guard, Bool::TRUE], function(x, by_guard[at].1)));
            }
            Err(_) => only_a.push((guard, x)),
        }
    }
    for (&(other, y), _) in by_guard
        .iter()
        .zip(is_shared)
        .filter(|(_, is_shared)| !is_shared)
    {
        if product.len() + only_a.len() > limit {
            return None;
        }
        product.extend(
            only_a
                .iter()
                .map(|&(guard, x)| ([guard, other], function(x, y))),
        );
    }
    Some(product)
}
