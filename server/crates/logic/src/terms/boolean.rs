//! Truth-valued terms. The rewrites aim at path guards: what a branch splits, a merge puts together.

use smallvec::SmallVec;

use super::{Node, Terms};
use crate::value::Bool;

/// How deep a conjunction is searched for one of its conjuncts.
const SEARCH_DEPTH: u32 = 4;

/// A conjunction seen as one conjunct and the two others.
type Factoring = (Bool, [Bool; 2]);

impl Terms {
    #[inline]
    pub fn and(&mut self, a: Bool, b: Bool) -> Bool {
        let (a, b) = (a.min(b), a.max(b));
        if a == Bool::TRUE || a == b {
            b
        } else if a == Bool::FALSE || a == !b {
            Bool::FALSE
        } else {
            self.and_distinct(a, b)
        }
    }

    #[inline]
    pub fn or(&mut self, a: Bool, b: Bool) -> Bool {
        !self.and(!a, !b)
    }

    pub fn all(&mut self, terms: &[Bool]) -> Bool {
        terms
            .iter()
            .fold(Bool::TRUE, |all, &term| self.and(all, term))
    }

    pub fn any(&mut self, terms: &[Bool]) -> Bool {
        terms
            .iter()
            .fold(Bool::FALSE, |any, &term| self.or(any, term))
    }

    pub fn xor(&mut self, a: Bool, b: Bool) -> Bool {
        let negate = a.is_negated() != b.is_negated();
        let (a, b) = (Bool::of(a.id().min(b.id())), Bool::of(a.id().max(b.id())));
        let result = if a == b {
            Bool::FALSE
        } else if a == Bool::TRUE {
            !b
        } else {
            self.bool_node(Node::Xor(a, b))
        };
        result.negate_if(negate)
    }

    /// `if condition { a } else { b }`
    pub fn choose_bool(&mut self, condition: Bool, a: Bool, b: Bool) -> Bool {
        if condition.is_negated() {
            return self.choose_bool(!condition, b, a);
        }
        if condition == Bool::TRUE || a == b {
            return a;
        }
        let (a, b) = (
            self.bool_given(condition, a),
            self.bool_given(!condition, b),
        );
        match (a.known(), b.known()) {
            _ if a == b => a,
            (Some(true), _) => self.or(condition, b),
            (Some(false), _) => self.and(!condition, b),
            (_, Some(true)) => self.or(!condition, a),
            (_, Some(false)) => self.and(condition, a),
            _ if a == !b => self.xor(condition, b),
            _ => {
                let negate = a.is_negated();
                let node = Node::ChooseBool(condition, a.negate_if(negate), b.negate_if(negate));
                self.bool_node(node).negate_if(negate)
            }
        }
    }

    /// For two guards that exclude each other, a simple term that is true under `a` and false
    /// under `b`: the condition of the branch that parted them, or else `a` itself.
    pub fn distinguish(&self, a: Bool, b: Bool) -> Bool {
        let mut conjuncts = SmallVec::<[(Bool, u32); 16]>::from_slice(&[(a, SEARCH_DEPTH)]);
        let mut simplest = a;
        while let Some((conjunct, depth)) = conjuncts.pop() {
            if conjunct < simplest && self.decides(b, conjunct) == Some(false) {
                simplest = conjunct;
            }
            if let Some((x, y)) = self.conjuncts(conjunct).filter(|_| depth > 0) {
                conjuncts.extend([(x, depth - 1), (y, depth - 1)]);
            }
        }
        simplest
    }

    /// A term that equals `term` wherever `fact` holds.
    fn bool_given(&self, fact: Bool, term: Bool) -> Bool {
        if let Some(value) = self.decides(fact, term) {
            return value.into();
        }
        let simpler = match self.node(term.id()) {
            Node::ChooseBool(c, a, _) if c == fact => a,
            Node::ChooseBool(c, _, b) if c == !fact => b,
            Node::And(a, b) if a == !fact || b == !fact => Bool::FALSE,
            Node::And(a, b) if a == fact => b,
            Node::And(a, b) if b == fact => a,
            _ => return term,
        };
        simpler.negate_if(term.is_negated())
    }

    /// The value that `term` has wherever `fact` holds, if one of the fact's conjuncts tells.
    pub(super) fn decides(&self, fact: Bool, term: Bool) -> Option<bool> {
        self.find_conjunct(fact, term, SEARCH_DEPTH)
    }

    fn find_conjunct(&self, fact: Bool, term: Bool, depth: u32) -> Option<bool> {
        if fact.id() == term.id() {
            return Some(fact == term);
        }
        if depth == 0 || fact.id() < term.id() {
            return None;
        }
        let (a, b) = self.conjuncts(fact)?;
        self.find_conjunct(a, term, depth - 1)
            .or_else(|| self.find_conjunct(b, term, depth - 1))
    }

    pub(crate) fn conjuncts(&self, term: Bool) -> Option<(Bool, Bool)> {
        if term.is_negated() {
            return None;
        }
        match self.node(term.id()) {
            Node::And(a, b) => Some((a, b)),
            _ => None,
        }
    }

    fn and_distinct(&mut self, older: Bool, newer: Bool) -> Bool {
        if let Some(value) = self.decides(newer, older) {
            return if value { newer } else { Bool::FALSE };
        }
        if self.decides(!newer, older) == Some(false) {
            return older;
        }
        let rewritten = self.nested(|terms| {
            terms
                .and_given(older, newer)
                .or_else(|| terms.and_given(newer, older))
                .or_else(|| terms.factor(!older, !newer).map(|either| !either))
                .or_else(|| terms.resolve_inside(newer, older))
                .or_else(|| terms.resolve_inside(older, newer))
        });
        rewritten.unwrap_or_else(|| self.bool_node(Node::And(older, newer)))
    }

    /// `fact && term`, if the fact decides an operand of the term.
    fn and_given(&mut self, fact: Bool, term: Bool) -> Option<Bool> {
        let Node::And(a, b) = self.node(term.id()) else {
            return None;
        };
        match (
            self.decides(fact, a),
            self.decides(fact, b),
            term.is_negated(),
        ) {
            (Some(false), _, false) | (_, Some(false), false) => Some(Bool::FALSE),
            (Some(false), _, true) | (_, Some(false), true) => Some(fact),
            (Some(true), Some(true), false) => Some(fact),
            (Some(true), _, true) => Some(self.and(fact, !b)),
            (_, Some(true), true) => Some(self.and(fact, !a)),
            _ => None,
        }
    }

    /// `(g && x) || (g && y)` as `g && (x || y)`, which is `g` once all branches have merged.
    fn factor(&mut self, a: Bool, b: Bool) -> Option<Bool> {
        let (a, b) = (self.conjuncts(a)?, self.conjuncts(b)?);
        let (of_a, of_b) = (self.factorings(a), self.factorings(b));
        let (common, x, y) = of_a.iter().find_map(|&(common, x)| {
            of_b.iter()
                .find(|other| other.0 == common)
                .map(|&(_, y)| (common, x, y))
        })?;
        let (x, y) = (self.all(&x), self.all(&y));
        let either = self.or(x, y);
        Some(self.and(common, either))
    }

    fn factorings(&self, (a, b): (Bool, Bool)) -> SmallVec<[Factoring; 6]> {
        let mut found = SmallVec::from_slice(&[(a, [b, Bool::TRUE]), (b, [a, Bool::TRUE])]);
        for (inner, other) in [(a, b), (b, a)] {
            if let Some((x, y)) = self.conjuncts(inner) {
                found.extend([(x, [y, other]), (y, [x, other])]);
            }
        }
        found
    }

    /// `(rest && !(g && c)) && !(g && !c)` as `rest && !g`: a merge with a third path in between.
    fn resolve_inside(&mut self, conjunction: Bool, clause: Bool) -> Option<Bool> {
        let (a, b) = self.conjuncts(conjunction)?;
        let (p, q) = self.conjuncts(!clause)?;
        let (rest, guard) = [(a, b), (b, a)].into_iter().find_map(|(rest, other)| {
            let pair = self.conjuncts(!other)?;
            let is = |x, y| pair == (x, y) || pair == (y, x);
            (is(p, !q).then_some((rest, p))).or(is(!p, q).then_some((rest, q)))
        })?;
        Some(self.and(rest, !guard))
    }
}
