//! Each operator against Rust's arithmetic: folded, as an exact circuit, and through the solver.

use fastrand::Rng;

use super::reference::{Operator, float_operators, integer_operators};
use super::{decide, equals, solver_for};
use crate::blast::Blaster;
use crate::circuit::{Bit, Circuit, Gate};
use crate::{Terms, Word};

const LANES: usize = 64;

fn operators_and_widths() -> impl Iterator<Item = (Operator, u32)> {
    let integers = integer_operators()
        .into_iter()
        .flat_map(|op| [1, 5, 32, 64].map(|width| (op, width)));
    integers.chain(
        float_operators()
            .into_iter()
            .flat_map(|op| [32, 64].map(|width| (op, width))),
    )
}

/// Evaluates a circuit on 64 inputs at once.
struct Simulation(Vec<u64>);

impl Simulation {
    fn set(&mut self, bits: &[Bit], values: &[u64; LANES]) {
        for (at, bit) in bits.iter().enumerate() {
            self.0[bit.index()] = (0..LANES)
                .map(|lane| (values[lane] >> at & 1) << lane)
                .sum();
        }
    }

    fn run(&mut self, circuit: &Circuit) {
        for index in 0..circuit.size() {
            let get = |bit| self.lanes(bit);
            self.0[index] = match circuit.gate(Bit::of_gate(index as u32)) {
                Gate::One => u64::MAX,
                Gate::Switch | Gate::Data => continue,
                Gate::And(a, b) => get(a) & get(b),
                Gate::Xor(a, b) => get(a) ^ get(b),
                Gate::Mux(c, a, b) => get(c) & get(a) | get(!c) & get(b),
                Gate::Majority(a, b, c) => get(a) & get(b) | get(c) & (get(a) | get(b)),
                Gate::Parity(a, b, c) => get(a) ^ get(b) ^ get(c),
            };
        }
    }

    fn lanes(&self, bit: Bit) -> u64 {
        if bit.is_inverted() {
            !self.0[bit.index()]
        } else {
            self.0[bit.index()]
        }
    }

    fn get(&self, bits: &[Bit], lane: usize) -> u64 {
        bits.iter()
            .enumerate()
            .map(|(at, &bit)| (self.lanes(bit) >> lane & 1) << at)
            .sum()
    }
}

/// Checks the exact circuit of `op` on free operands, or on a free one and a constant.
fn check_circuit(op: Operator, width: u32, constant: Option<u64>, rounds: usize, rng: &mut Rng) {
    let mut terms = Terms::new();
    let (a, b) = (terms.fresh_word(width), terms.fresh_word(width));
    let result = op.build(&mut terms, a, constant.map_or(b, |value| b.with(value)));
    let mut blaster = Blaster::default();
    blaster.advance(
        &terms,
        &mut [result, a, b].iter().filter_map(|word| word.id()).collect(),
        usize::MAX,
    );
    let output = match blaster.abstracted.pop() {
        Some(id) => blaster.exact(&terms, id).unwrap(),
        None => blaster.bits(result),
    };
    let mut simulation = Simulation(vec![0; blaster.circuit.size()]);
    for _ in 0..rounds {
        let xs = [(); LANES].map(|()| op.operand(rng, width));
        let ys = xs.map(|x| {
            constant.unwrap_or(if rng.u8(..16) == 0 {
                x
            } else {
                op.operand(rng, width)
            })
        });
        simulation.set(&blaster.bits(a), &xs);
        simulation.set(&blaster.bits(b), &ys);
        simulation.run(&blaster.circuit);
        for (lane, (x, y)) in xs.into_iter().zip(ys).enumerate() {
            assert_eq!(
                simulation.get(&output, lane),
                op.meaning(x, y, width),
                "{op:?} {x:#x} {y:#x} at {width}"
            );
        }
    }
}

#[test]
fn constants_fold_without_growing_the_arena() {
    let (mut rng, mut terms) = (Rng::with_seed(1), Terms::new());
    for (op, width) in operators_and_widths() {
        for _ in 0..2000 {
            let (x, y) = (op.operand(&mut rng, width), op.operand(&mut rng, width));
            let folded = op.build(
                &mut terms,
                Word::constant(width, x),
                Word::constant(width, y),
            );
            assert_eq!(
                folded.known(),
                Some(op.meaning(x, y, width)),
                "{op:?} {x:#x} {y:#x} at {width}"
            );
        }
    }
    assert_eq!(terms.size(), Terms::new().size());
}

#[test]
fn exact_circuits_compute_their_operators() {
    let mut rng = Rng::with_seed(2);
    for (op, width) in operators_and_widths() {
        check_circuit(op, width, None, 100, &mut rng);
    }
}

#[test]
fn exact_circuits_with_a_constant_operand_do_too() {
    let mut rng = Rng::with_seed(3);
    for (op, width) in operators_and_widths() {
        for _ in 0..12 {
            check_circuit(op, width, Some(op.operand(&mut rng, width)), 2, &mut rng);
        }
    }
}

#[test]
fn the_solver_finds_the_true_result_and_no_other() {
    let mut rng = Rng::with_seed(4);
    for (op, width) in operators_and_widths() {
        let mut terms = Terms::new();
        let (a, b) = (terms.fresh_word(width), terms.fresh_word(width));
        let result = op.build(&mut terms, a, b);
        let mut solver = solver_for(&terms, &[]);
        for _ in 0..8 {
            let (x, y) = (op.operand(&mut rng, width), op.operand(&mut rng, width));
            let [is_x, is_y, is_right] = [(a, x), (b, y), (result, op.meaning(x, y, width))]
                .map(|(word, value)| equals(&mut terms, word, value));
            assert!(
                decide(&mut solver, &terms, &[is_x, is_y, !is_right]).is_none(),
                "{op:?} {x:#x} {y:#x}"
            );
            assert!(
                decide(&mut solver, &terms, &[is_x, is_y, is_right]).is_some(),
                "{op:?} {x:#x} {y:#x}"
            );
        }
    }
}
