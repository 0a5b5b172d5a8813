//! Turns terms into gates, on demand and without recursion.

use crate::circuit::{Bit, Bits, Circuit, Gate, constant, resized, top};
use crate::op::{Binary, IntOp, Relation, Unary};
use crate::terms::{Node, Terms};
use crate::value::{Bool, NodeId, Word};

const NOT_BLASTED: u32 = u32::MAX;
/// A product with a constant of at most so many set bits is no dearer than a few sums.
const FEW_BITS: u32 = 4;

#[derive(Default)]
pub(crate) struct Blaster {
    pub circuit: Circuit,
    /// The inputs that have gates.
    pub inputs: Vec<NodeId>,
    /// The operators that got free bits instead of a circuit.
    pub abstracted: Vec<NodeId>,
    /// For each node, where its bits start in `pool`.
    starts: Vec<u32>,
    pool: Bits,
}

impl Blaster {
    /// Blasts the nodes on `stack` and their operands, until the circuit has `gate_limit` gates.
    /// What is left stays on the stack.
    pub(crate) fn advance(&mut self, terms: &Terms, stack: &mut Vec<NodeId>, gate_limit: usize) {
        self.starts.resize(terms.size(), NOT_BLASTED);
        while let Some(&id) = stack.last().filter(|_| self.circuit.size() < gate_limit) {
            if !self.has(id) {
                let waiting = stack.len();
                terms.for_each_operand(id, |operand| {
                    stack.extend((!self.has(operand)).then_some(operand))
                });
                if stack.len() > waiting {
                    continue;
                }
                self.starts[id.index()] = self.pool.len() as u32;
                self.blast_node(terms, id);
            }
            stack.pop();
        }
    }

    pub(crate) fn has(&self, id: NodeId) -> bool {
        self.starts
            .get(id.index())
            .is_some_and(|&start| start != NOT_BLASTED)
    }

    /// The gate of a term that has been blasted.
    pub(crate) fn bit(&self, term: Bool) -> Bit {
        self.bits_of(term.id(), 1)[0].invert_if(term.is_negated())
    }

    pub(crate) fn bits_of(&self, id: NodeId, width: u32) -> &[Bit] {
        &self.pool[self.starts[id.index()] as usize..][..width as usize]
    }

    pub(crate) fn bits(&self, word: Word) -> Bits {
        match word.id() {
            Some(id) => self.bits_of(id, word.width()).to_vec(),
            None => constant(word.known().unwrap_or(0) as i64, word.width() as usize),
        }
    }

    /// Treats a blasted term as true from now on, because its gate has been required to be.
    pub(crate) fn take_for_granted(&mut self, term: Bool) {
        self.pool[self.starts[term.id().index()] as usize] = Bit::ONE.invert_if(term.is_negated());
    }

    /// The circuit of a word operator whose operands have been blasted. An opaque function has none.
    pub(crate) fn exact(&mut self, terms: &Terms, id: NodeId) -> Option<Bits> {
        let width = terms.width(id) as usize;
        Some(match terms.node(id) {
            Node::Cases(cases) => self.case_set(terms.case_list(cases), width),
            Node::Choose(c, a, b) => self
                .circuit
                .select(self.bit(c), &self.bits(a), &self.bits(b)),
            Node::Unary(op, a) => {
                let a = self.bits(a);
                match op {
                    Unary::Extract { low } => a[usize::from(low)..][..width].to_vec(),
                    Unary::SignExtend => resized(&a, width, top(&a)),
                    Unary::FloatResize => self.circuit.float_resize(&a, width),
                    Unary::IntToFloat { signed } => self.circuit.int_to_float(&a, signed, width),
                    Unary::FloatToInt { signed } => self.circuit.float_to_int(&a, signed, width),
                }
            }
            Node::Binary(op, a, b) => {
                let (a, b) = (self.bits(a), self.bits(b));
                match op {
                    Binary::Int(op) => self.circuit.int_binary(op, &a, &b),
                    Binary::Float(op) => self.circuit.float_binary(op, &a, &b),
                    Binary::Concat => [b, a].concat(),
                }
            }
            _ => return None,
        })
    }

    fn blast_node(&mut self, terms: &Terms, id: NodeId) {
        let bit = match terms.node(id) {
            Node::True => Bit::ONE,
            Node::And(a, b) => self.circuit.and(self.bit(a), self.bit(b)),
            Node::Xor(a, b) => self.circuit.xor(self.bit(a), self.bit(b)),
            Node::ChooseBool(c, a, b) => self.circuit.mux(self.bit(c), self.bit(a), self.bit(b)),
            Node::Compare(Relation::Int(cmp), a, b) => {
                self.circuit.int_compare(cmp, &self.bits(a), &self.bits(b))
            }
            Node::Compare(Relation::Float(cmp), a, b) => {
                self.circuit
                    .float_compare(cmp, &self.bits(a), &self.bits(b))
            }
            Node::Input => {
                self.inputs.push(id);
                return self.push_free(terms.width(id));
            }
            node => {
                if let Some(bits) = is_cheap(node).then(|| self.exact(terms, id)).flatten() {
                    return self.pool.extend(bits);
                }
                self.abstracted.push(id);
                return self.push_free(terms.width(id));
            }
        };
        self.pool.push(bit);
    }

    fn push_free(&mut self, width: u32) {
        let gate = if width == 1 { Gate::Switch } else { Gate::Data };
        self.pool
            .extend((0..width).map(|_| self.circuit.source(gate)));
    }

    /// The first value, with the bits flipped in which a case that holds differs from it.
    fn case_set(&mut self, cases: &[(Bool, u64)], width: usize) -> Bits {
        let first = cases[0].1;
        let mut flips = vec![Bit::ZERO; width];
        for &(guard, value) in &cases[1..] {
            let (guard, mut differing) = (self.bit(guard), value ^ first);
            while differing != 0 {
                let flip = &mut flips[differing.trailing_zeros() as usize];
                *flip = self.circuit.or(*flip, guard);
                differing &= differing - 1;
            }
        }
        (0..width)
            .map(|at| flips[at].invert_if(first >> at & 1 == 1))
            .collect()
    }
}

/// Whether a word operator gets its circuit at once.
fn is_cheap(node: Node) -> bool {
    match node {
        Node::Binary(Binary::Int(IntOp::Mul), _, factor) => {
            factor.known().is_some_and(|k| k.count_ones() <= FEW_BITS)
        }
        Node::Binary(op, ..) => !op.is_costly(),
        Node::Unary(op, _) => matches!(op, Unary::Extract { .. } | Unary::SignExtend),
        _ => true,
    }
}
