//! Circuits of gates, with constant folding and structural hashing.

mod float;
mod integer;

use std::ops::Not;

use crate::intern::Interner;

/// The output of a gate, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bit(u32);

/// A number, lowest bit first.
pub(crate) type Bits = Vec<Bit>;

impl Bit {
    pub(crate) const ONE: Bit = Bit(0);
    pub(crate) const ZERO: Bit = Bit(1);

    pub(crate) fn of_gate(index: u32) -> Bit {
        Bit(index << 1)
    }

    /// The number of the gate.
    pub(crate) fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub(crate) fn known(self) -> Option<bool> {
        (self.index() == 0).then_some(self == Bit::ONE)
    }

    pub(crate) fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn invert_if(self, invert: bool) -> Bit {
        Bit(self.0 ^ u32::from(invert))
    }

    pub(crate) fn plain(self) -> Bit {
        Bit(self.0 & !1)
    }
}

impl Not for Bit {
    type Output = Bit;

    fn not(self) -> Bit {
        self.invert_if(true)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    One,
    /// A free truth value.
    Switch,
    /// A free bit of a word.
    Data,
    And(Bit, Bit),
    Xor(Bit, Bit),
    Mux(Bit, Bit, Bit),
    Majority(Bit, Bit, Bit),
    Parity(Bit, Bit, Bit),
}

pub(crate) struct Circuit {
    gates: Interner<Gate>,
    /// For each gate, how many gates read it.
    readers: Vec<u8>,
}

impl Default for Circuit {
    fn default() -> Self {
        let mut circuit = Circuit {
            gates: Interner::default(),
            readers: Vec::new(),
        };
        circuit.source(Gate::One);
        circuit
    }
}

impl Circuit {
    pub(crate) fn size(&self) -> usize {
        self.gates.len()
    }

    pub(crate) fn gate(&self, bit: Bit) -> Gate {
        self.gates[bit.0 >> 1]
    }

    pub(crate) fn readers(&self, bit: Bit) -> u8 {
        self.readers[bit.index()]
    }

    /// A new gate that reads no other.
    pub(crate) fn source(&mut self, gate: Gate) -> Bit {
        self.readers.push(0);
        Bit::of_gate(self.gates.push_unique(gate))
    }

    fn add_gate(&mut self, gate: Gate, operands: &[Bit]) -> Bit {
        let (index, is_new) = self.gates.intern(gate);
        if is_new {
            self.readers.push(0);
            for operand in operands {
                let readers = &mut self.readers[operand.index()];
                *readers = readers.saturating_add(1);
            }
        }
        Bit::of_gate(index)
    }

    pub(crate) fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match (a.min(b), a.max(b)) {
            (a, b) if a == Bit::ZERO || a == !b => Bit::ZERO,
            (a, b) if a == Bit::ONE || a == b => b,
            (a, b) => match self.gate(b) {
                Gate::And(x, y) if x == !a || y == !a => {
                    if b.is_inverted() {
                        a
                    } else {
                        Bit::ZERO
                    }
                }
                Gate::And(x, y) if (x == a || y == a) && !b.is_inverted() => b,
                _ => self.add_gate(Gate::And(a, b), &[a, b]),
            },
        }
    }

    pub(crate) fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    /// Starts at the high end, where numbers tend to agree and so can share gates.
    pub(crate) fn any(&mut self, bits: &[Bit]) -> Bit {
        bits.iter().rfold(Bit::ZERO, |any, &bit| self.or(any, bit))
    }

    pub(crate) fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        let plain = match (a.min(b).plain(), a.max(b).plain()) {
            (a, b) if a == b => Bit::ZERO,
            (Bit::ONE, b) => !b,
            (a, b) => self.add_gate(Gate::Xor(a, b), &[a, b]),
        };
        plain.invert_if(a.is_inverted() != b.is_inverted())
    }

    /// `if select { a } else { b }`
    pub(crate) fn mux(&mut self, select: Bit, a: Bit, b: Bit) -> Bit {
        match (a, b) {
            _ if select.is_inverted() => self.mux(!select, b, a),
            _ if select == Bit::ONE || a == b => a,
            _ if a == Bit::ONE || a == select => self.or(select, b),
            _ if a == Bit::ZERO || a == !select => self.and(!select, b),
            _ if b == Bit::ONE || b == !select => self.or(!select, a),
            _ if b == Bit::ZERO || b == select => self.and(select, a),
            _ if a == !b => self.xor(select, b),
            _ if a.is_inverted() => !self.mux(select, !a, !b),
            _ => self.add_gate(Gate::Mux(select, a, b), &[select, a, b]),
        }
    }

    fn majority(&mut self, mut bits: [Bit; 3]) -> Bit {
        bits.sort_unstable();
        match bits {
            [Bit::ONE, b, c] => self.or(b, c),
            [Bit::ZERO, b, c] => self.and(b, c),
            [a, b, c] if a == b || b == !c => a,
            [a, b, c] if b == c || a == !b => c,
            [a, b, c] if a.is_inverted() => !self.add_gate(Gate::Majority(!a, !b, !c), &bits),
            [a, b, c] => self.add_gate(Gate::Majority(a, b, c), &bits),
        }
    }

    fn parity(&mut self, bits: [Bit; 3]) -> Bit {
        let mut plain = bits.map(Bit::plain);
        plain.sort_unstable();
        let parity = match plain {
            [a, b, c] if a == b => c,
            [a, b, c] if b == c => a,
            [Bit::ONE, b, c] => !self.xor(b, c),
            [a, b, c] => self.add_gate(Gate::Parity(a, b, c), &plain),
        };
        bits.iter()
            .fold(parity, |parity, bit| parity.invert_if(bit.is_inverted()))
    }
}

/// The low `width` bits of a number, which is sign-extended as far as needed.
pub(crate) fn constant(value: i64, width: usize) -> Bits {
    (0..width)
        .map(|at| Bit::ZERO.invert_if(value >> at.min(63) & 1 == 1))
        .collect()
}

/// Cuts `bits` to `width`, or pads it with `fill`.
pub(crate) fn resized(bits: &[Bit], width: usize, fill: Bit) -> Bits {
    (0..width)
        .map(|at| bits.get(at).copied().unwrap_or(fill))
        .collect()
}

/// The highest bit, which is the sign of an integer or a float.
pub(crate) fn top(bits: &[Bit]) -> Bit {
    bits[bits.len() - 1]
}
