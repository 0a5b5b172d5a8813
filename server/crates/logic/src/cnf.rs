//! Turns gates into clauses, on demand.
//!
//! A literal implies its gate; the converse is added only if the negation is asked for too
//! (Plaisted and Greenbaum). A gate with one reader is merged into that reader's clauses where
//! possible. A free bit with one reader shares that reader's variable until something else needs it.

use rustsat::types::{Lit, Var};

use crate::circuit::{Bit, Circuit, Gate};

#[derive(Clone, Copy, Default)]
struct Encoding {
    variable: Option<Var>,
    /// Whether the gate's literal, and its negation, have been handed out.
    is_used: [bool; 2],
    /// For a free bit without a variable, the gate that stands in for it.
    host: Option<Bit>,
}

#[derive(Default)]
pub(crate) struct Cnf {
    encodings: Vec<Encoding>,
    variables: u32,
    /// Bits whose literals have been handed out and do not imply them yet.
    undefined: Vec<Bit>,
    /// The literals of the clauses that nobody has taken yet, and where each clause ends.
    literals: Vec<Lit>,
    ends: Vec<usize>,
    conjuncts: Vec<Bit>,
    disjuncts: Vec<Bit>,
}

impl Cnf {
    pub(crate) fn variables(&self) -> u32 {
        self.variables
    }

    /// Leaves the variables below `count` to another encoding.
    pub(crate) fn skip_variables(&mut self, count: u32) {
        self.variables = self.variables.max(count);
    }

    /// A literal that implies `bit`, once [`Cnf::advance`] has nothing left to do.
    pub(crate) fn literal(&mut self, bit: Bit) -> Lit {
        let mut encoding = self.encoding(bit);
        let variable = *encoding.variable.get_or_insert_with(|| {
            self.variables += 1;
            Var::new(self.variables - 1)
        });
        if !std::mem::replace(&mut encoding.is_used[usize::from(bit.is_inverted())], true) {
            self.undefined.push(bit);
            if let Some(host) = encoding.host.take() {
                let is_used = self.encoding(host).is_used;
                let sides = [host.plain(), !host.plain()].into_iter().zip(is_used);
                self.undefined
                    .extend(sides.filter_map(|(side, is_used)| is_used.then_some(side)));
            }
            *self.encoding_mut(bit) = encoding;
        }
        variable.lit(bit.is_inverted())
    }

    /// The literal from which a model's value of a free bit is read, if a clause mentions the bit.
    pub(crate) fn existing_literal(&self, bit: Bit) -> Option<Lit> {
        let bit = self
            .encoding(bit)
            .host
            .map_or(bit, |host| host.invert_if(bit.is_inverted()));
        Some(self.encoding(bit).variable?.lit(bit.is_inverted()))
    }

    pub(crate) fn require(&mut self, circuit: &Circuit, bit: Bit) {
        if circuit.readers(bit) == 0 && self.encoding(bit).variable.is_none() {
            self.imply(circuit, None, bit);
        } else {
            self.clause(None, &[bit]);
        }
    }

    pub(crate) fn require_any(&mut self, bits: &[Bit]) {
        self.clause(None, bits);
    }

    pub(crate) fn require_equal(&mut self, a: &[Bit], b: &[Bit]) {
        for (&x, &y) in a.iter().zip(b) {
            self.clauses(None, [[x, !y], [!x, y]]);
        }
    }

    /// Adds a clause over literals that have been handed out, or that belong to another encoding.
    pub(crate) fn add_clause(&mut self, literals: &[Lit]) {
        self.literals.extend_from_slice(literals);
        self.ends.push(self.literals.len());
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.undefined.is_empty() && self.ends.is_empty()
    }

    /// Defines literals until about `batch` clauses are ready, and hands those to `sink`.
    pub(crate) fn advance(
        &mut self,
        circuit: &Circuit,
        batch: usize,
        mut sink: impl FnMut(&[Lit]),
    ) {
        while self.ends.len() < batch
            && let Some(bit) = self.undefined.pop()
        {
            self.define(circuit, bit);
        }
        let mut start = 0;
        for end in self.ends.drain(..) {
            sink(&self.literals[start..end]);
            start = end;
        }
        self.literals.clear();
    }

    fn encoding(&self, bit: Bit) -> Encoding {
        self.encodings.get(bit.index()).copied().unwrap_or_default()
    }

    fn encoding_mut(&mut self, bit: Bit) -> &mut Encoding {
        if bit.index() >= self.encodings.len() {
            self.encodings.resize(bit.index() + 1, Encoding::default());
        }
        &mut self.encodings[bit.index()]
    }

    /// Whether one gate alone reads `bit`, and no clause mentions it.
    fn is_private(&self, circuit: &Circuit, bit: Bit) -> bool {
        circuit.readers(bit) == 1 && self.encoding(bit).variable.is_none()
    }

    fn define(&mut self, circuit: &Circuit, bit: Bit) {
        let unless = Some(!self.literal(bit));
        let is_spare =
            |operand| circuit.gate(operand) == Gate::Data && self.is_private(circuit, operand);
        // The gate equals the spare bit unless `overridden` holds, and then it equals `value`.
        let (spare, overridden, value) = match circuit.gate(bit) {
            Gate::Switch | Gate::Data => return,
            Gate::And(a, b) if is_spare(b) && circuit.readers(a) > 1 => (b, !a, Bit::ZERO),
            Gate::And(a, b) if is_spare(a) && circuit.readers(b) > 1 => (a, !b, Bit::ZERO),
            Gate::Mux(select, a, b) if is_spare(b) => (b, select, a),
            Gate::Mux(select, a, b) if is_spare(a) => (a, !select, b),
            _ => return self.imply(circuit, unless, bit),
        };
        self.encoding_mut(spare).host = Some(bit.plain().invert_if(spare.is_inverted()));
        self.clause(unless, &[!overridden, value.invert_if(bit.is_inverted())]);
    }

    /// Adds clauses that make the gate of `root` true, unless the literal `unless` is.
    fn imply(&mut self, circuit: &Circuit, unless: Option<Lit>, root: Bit) {
        self.conjuncts.push(root);
        while let Some(bit) = self.conjuncts.pop() {
            let side = |operand: Bit| operand.invert_if(bit.is_inverted());
            match circuit.gate(bit) {
                _ if bit != root && !self.is_private(circuit, bit) => self.clause(unless, &[bit]),
                Gate::One | Gate::Switch | Gate::Data => self.clause(unless, &[bit]),
                Gate::And(a, b) if bit.is_inverted() => self.disjunction(circuit, unless, [!a, !b]),
                Gate::And(a, b) => self.conjuncts.extend([a, b]),
                Gate::Xor(a, b) => self.clauses(unless, [[side(a), b], [!side(a), !b]]),
                Gate::Mux(select, a, b) => {
                    self.clauses(unless, [[!select, side(a)], [select, side(b)]])
                }
                Gate::Majority(a, b, c) => {
                    self.clauses(unless, [[a, b], [a, c], [b, c]].map(|pair| pair.map(side)))
                }
                Gate::Parity(a, b, c) => {
                    let a = side(a);
                    self.clauses(unless, [[a, b, c], [a, !b, !c], [!a, b, !c], [!a, !b, c]]);
                }
            }
        }
    }

    fn disjunction(&mut self, circuit: &Circuit, unless: Option<Lit>, operands: [Bit; 2]) {
        let mut disjuncts = std::mem::take(&mut self.disjuncts);
        disjuncts.extend(operands);
        let mut at = 0;
        while let Some(&bit) = disjuncts.get(at) {
            match circuit.gate(bit) {
                Gate::And(a, b) if bit.is_inverted() && self.is_private(circuit, bit) => {
                    disjuncts[at] = !a;
                    disjuncts.push(!b);
                }
                _ => at += 1,
            }
        }
        self.clause(unless, &disjuncts);
        disjuncts.clear();
        self.disjuncts = disjuncts;
    }

    fn clauses<const N: usize, const M: usize>(
        &mut self,
        unless: Option<Lit>,
        clauses: [[Bit; M]; N],
    ) {
        for bits in clauses {
            self.clause(unless, &bits);
        }
    }

    fn clause(&mut self, unless: Option<Lit>, bits: &[Bit]) {
        if bits.contains(&Bit::ONE) {
            return;
        }
        for &bit in bits.iter().filter(|&&bit| bit != Bit::ZERO) {
            let literal = self.literal(bit);
            self.literals.push(literal);
        }
        self.add_clause(unless.as_slice());
    }
}
