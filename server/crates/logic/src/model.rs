//! An assignment to the inputs, and the evaluation of any term under it.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::terms::{Node, Terms};
use crate::value::{Bool, NodeId, Word, mask};

/// Values for the inputs of one arena. An input that has none is false or zero.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// The values of inputs, and of any operator that is not to be computed.
    given: FxHashMap<NodeId, u64>,
    values: Vec<u64>,
    is_known: Vec<bool>,
    stack: Vec<NodeId>,
    /// Evaluation steps since they were last counted.
    steps: u64,
}

impl Model {
    pub fn holds(&mut self, terms: &Terms, term: Bool) -> bool {
        term.known()
            .unwrap_or_else(|| (self.evaluate(terms, term.id()) == 1) != term.is_negated())
    }

    /// The zero-extended value of `word`.
    pub fn value(&mut self, terms: &Terms, word: Word) -> u64 {
        match word.id() {
            Some(id) => self.evaluate(terms, id),
            None => word.known().unwrap_or(0),
        }
    }

    /// Fixes the value of a node. What was computed before stays until [`Model::forget`].
    pub(crate) fn give(&mut self, id: NodeId, value: u64) {
        self.given.insert(id, value);
    }

    pub(crate) fn forget(&mut self) {
        self.is_known.clear();
    }

    /// Replaces the computed value of a node, until [`Model::forget`].
    pub(crate) fn overwrite(&mut self, terms: &Terms, id: NodeId, value: u64) {
        self.make_room(terms);
        self.values[id.index()] = value;
        self.is_known[id.index()] = true;
    }

    /// Computes a node again, from the values that its operands have now.
    pub(crate) fn recompute(&mut self, terms: &Terms, id: NodeId) -> u64 {
        self.make_room(terms);
        self.is_known[id.index()] = false;
        self.evaluate(terms, id)
    }

    /// What an operator yields for the values of its operands, whatever value it was given.
    pub(crate) fn operate(&mut self, terms: &Terms, id: NodeId) -> u64 {
        let Some(given) = self.given.remove(&id) else {
            return self.evaluate(terms, id);
        };
        let computed = self.recompute(terms, id);
        self.give(id, given);
        self.overwrite(terms, id, given);
        computed
    }

    pub(crate) fn take_steps(&mut self) -> u64 {
        std::mem::take(&mut self.steps)
    }

    pub(crate) fn evaluate(&mut self, terms: &Terms, root: NodeId) -> u64 {
        self.make_room(terms);
        self.stack.push(root);
        while let Some(&id) = self.stack.last() {
            self.steps += 1;
            if !self.is_known[id.index()] {
                match self.step(terms, id) {
                    Ok(value) => self.overwrite(terms, id, value),
                    Err(operand) => {
                        self.stack.push(operand);
                        continue;
                    }
                }
            }
            self.stack.pop();
        }
        self.values[root.index()]
    }

    fn make_room(&mut self, terms: &Terms) {
        if self.is_known.len() < terms.size() {
            self.is_known.resize(terms.size(), false);
            self.values.resize(terms.size(), 0);
        }
    }

    /// The value of a node, or else an operand that must be evaluated first.
    fn step(&mut self, terms: &Terms, id: NodeId) -> Result<u64, NodeId> {
        Ok(match terms.node(id) {
            Node::True => 1,
            Node::Input => self.given.get(&id).copied().unwrap_or(0),
            Node::And(a, b) => u64::from(self.truth(a)? && self.truth(b)?),
            Node::Xor(a, b) => u64::from(self.truth(a)? != self.truth(b)?),
            Node::ChooseBool(c, a, b) => {
                u64::from(self.truth(if self.truth(c)? { a } else { b })?)
            }
            Node::Compare(relation, a, b) => {
                u64::from(relation.eval(self.bits(a)?, self.bits(b)?, a.width()))
            }
            Node::Choose(c, a, b) => self.bits(if self.truth(c)? { a } else { b })?,
            Node::Cases(cases) => self.select(terms.case_list(cases))?,
            _ if self.given.contains_key(&id) => self.given[&id],
            Node::Unary(op, a) => op.eval(self.bits(a)?, a.width(), terms.width(id)),
            Node::Binary(op, a, b) => op.eval(self.bits(a)?, self.bits(b)?, b.width()),
            Node::Apply(call) => {
                let (function, args) = terms.call(call);
                let args = args.iter().map(|&arg| self.bits(arg));
                function(&args.collect::<Result<SmallVec<[u64; 4]>, _>>()?) & mask(terms.width(id))
            }
        })
    }

    /// The first value, with the bits flipped in which a case that holds differs from it.
    /// The circuit of a case set computes the same, also where no guard holds.
    fn select(&mut self, cases: &[(Bool, u64)]) -> Result<u64, NodeId> {
        let first = cases[0].1;
        let (mut flipped, mut missing) = (0, None);
        for &(guard, value) in &cases[1..] {
            match self.truth(guard) {
                Ok(true) => flipped |= value ^ first,
                Ok(false) => {}
                Err(id) => self.stack.extend(missing.replace(id)),
            }
        }
        missing.map_or(Ok(first ^ flipped), Err)
    }

    fn lookup(&self, id: NodeId) -> Result<u64, NodeId> {
        if self.is_known[id.index()] {
            Ok(self.values[id.index()])
        } else {
            Err(id)
        }
    }

    fn truth(&self, term: Bool) -> Result<bool, NodeId> {
        Ok((self.lookup(term.id())? == 1) != term.is_negated())
    }

    fn bits(&self, word: Word) -> Result<u64, NodeId> {
        word.id()
            .map_or(Ok(word.known().unwrap_or(0)), |id| self.lookup(id))
    }
}
