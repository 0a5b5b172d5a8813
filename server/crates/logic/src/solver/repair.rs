//! Makes a comparison come out as wanted by moving one free word that it depends on: first in
//! growing steps until the outcome changes, then by bisection to where it does.
//! It stops right at the change, so that the other end of an interval still holds.

use std::collections::VecDeque;

use crate::model::Model;
use crate::op::{Binary, FloatCmp, IntCmp, Relation, Unary, from_float};
use crate::terms::{Node, Terms};
use crate::value::{NodeId, Word, mask, sign_bit, signed};

/// How many nodes below a comparison are searched for inputs.
const MAX_CONE: usize = 96;
const MAX_INPUTS: usize = 3;
const MAX_BISECTIONS: usize = 3;

/// A free word, whose values are numbered in ascending order.
#[derive(Clone, Copy)]
struct Axis {
    input: NodeId,
    width: u32,
    is_float: bool,
}

impl Axis {
    fn position(self, bits: u64) -> i128 {
        let sign = sign_bit(self.width);
        match self.is_float {
            true if bits & sign != 0 => -i128::from(bits ^ sign),
            _ => i128::from(signed(bits, self.width)),
        }
    }

    fn bits(self, position: i128) -> u64 {
        match self.is_float {
            true if position < 0 => -position as u64 | sign_bit(self.width),
            _ => position as u64 & mask(self.width),
        }
    }

    /// The nearest position that is a finite number.
    fn clamp(self, position: i128) -> i128 {
        let beyond = if self.is_float {
            from_float(f64::INFINITY, self.width)
        } else {
            sign_bit(self.width)
        };
        position.clamp(1 - i128::from(beyond), i128::from(beyond) - 1)
    }
}

struct Search<'a> {
    terms: &'a Terms,
    model: &'a mut Model,
    /// The word nodes below the comparison, operands first.
    cone: Vec<NodeId>,
    relation: Relation,
    operands: [Word; 2],
    wanted: bool,
}

/// Gives an input of `model` a value for which `comparison` is `wanted`, if it finds one.
/// Computed values outside the comparison's cone are left stale.
pub(super) fn move_input(
    terms: &Terms,
    model: &mut Model,
    comparison: NodeId,
    wanted: bool,
) -> bool {
    let Node::Compare(relation, a, b) = terms.node(comparison) else {
        return false;
    };
    let (cone, axes) = cone(terms, model, [a, b], matches!(relation, Relation::Float(_)));
    let mut search = Search {
        terms,
        model,
        cone,
        relation,
        operands: [a, b],
        wanted,
    };
    search.update(NodeId(0));
    search.is_solved()
        || axes
            .into_iter()
            .rev()
            .take(MAX_INPUTS)
            .any(|axis| search.along(axis))
}

/// The word nodes that the values of `roots` come from in `model`, and the inputs among them.
fn cone(
    terms: &Terms,
    model: &mut Model,
    roots: [Word; 2],
    is_float: bool,
) -> (Vec<NodeId>, Vec<Axis>) {
    let mut found: Vec<(NodeId, bool)> = Vec::new();
    let mut queue: VecDeque<_> = roots
        .iter()
        .filter_map(|root| Some((root.id()?, is_float)))
        .collect();
    while let Some((id, is_float)) = queue.pop_front().filter(|_| found.len() < MAX_CONE) {
        if found.iter().any(|other| other.0 == id) {
            continue;
        }
        let reads_floats = match terms.node(id) {
            Node::Cases(_) => continue,
            Node::Choose(c, a, b) => {
                queue.extend(
                    if model.holds(terms, c) { a } else { b }
                        .id()
                        .map(|arm| (arm, is_float)),
                );
                None
            }
            Node::Unary(Unary::FloatResize | Unary::FloatToInt { .. }, _)
            | Node::Binary(Binary::Float(_), ..)
            | Node::Apply(_) => Some(true),
            _ => Some(false),
        };
        if let Some(reads_floats) = reads_floats {
            terms.for_each_operand(id, |operand| queue.push_back((operand, reads_floats)));
        }
        found.push((id, is_float));
    }
    found.sort_unstable();
    let inputs = found
        .iter()
        .filter(|&&(id, _)| terms.node(id) == Node::Input);
    let axes = inputs.map(|&(input, is_float)| {
        let width = terms.width(input);
        Axis {
            input,
            width,
            is_float: is_float && matches!(width, 32 | 64),
        }
    });
    (found.iter().map(|node| node.0).collect(), axes.collect())
}

impl Search<'_> {
    fn along(&mut self, axis: Axis) -> bool {
        let original = self.model.evaluate(self.terms, axis.input);
        let start = axis.clamp(axis.position(original));
        let side = self.side_at(axis, start);
        let mut bisections = 0;
        let mut solved = self.is_solved();
        for step in (0..=axis.width).flat_map(|power| [1i128 << power, -1 << power]) {
            if solved || bisections == MAX_BISECTIONS {
                break;
            }
            let probe = axis.clamp(start + step);
            if self.side_at(axis, probe) != side {
                bisections += 1;
                solved = self.is_solved() && self.wants_equality()
                    || self.bisect(axis, start, probe, side);
            } else {
                solved = self.is_solved();
            }
        }
        if solved {
            let value = self.model.evaluate(self.terms, axis.input);
            self.model.give(axis.input, value);
        } else {
            self.set(axis, original);
        }
        solved
    }

    fn bisect(&mut self, axis: Axis, mut near: i128, mut far: i128, near_side: bool) -> bool {
        while near.abs_diff(far) > 1 {
            let middle = near.midpoint(far);
            if self.side_at(axis, middle) == near_side {
                near = middle
            } else {
                far = middle
            }
        }
        [far, near].into_iter().any(|end| {
            self.set(axis, axis.bits(end));
            self.is_solved()
        })
    }

    fn wants_equality(&self) -> bool {
        self.wanted
            && matches!(
                self.relation,
                Relation::Int(IntCmp::Eq) | Relation::Float(FloatCmp::Eq)
            )
    }

    /// On which side of the solutions a position is. Equality is sought where the order changes.
    fn side_at(&mut self, axis: Axis, position: i128) -> bool {
        self.set(axis, axis.bits(position));
        self.holds(match self.relation {
            relation if !self.wants_equality() => relation,
            Relation::Int(_) => Relation::Int(IntCmp::SLt),
            Relation::Float(_) => Relation::Float(FloatCmp::Lt),
        })
    }

    fn is_solved(&mut self) -> bool {
        self.holds(self.relation) == self.wanted
    }

    fn holds(&mut self, relation: Relation) -> bool {
        let [a, b] = self
            .operands
            .map(|operand| self.model.value(self.terms, operand));
        relation.eval(a, b, self.operands[0].width())
    }

    fn set(&mut self, axis: Axis, bits: u64) {
        self.model.overwrite(self.terms, axis.input, bits);
        self.update(axis.input);
    }

    /// Recomputes the nodes of the cone that may depend on `changed`.
    fn update(&mut self, changed: NodeId) {
        for &id in self.cone.iter().filter(|&&id| id > changed) {
            self.model.recompute(self.terms, id);
        }
    }
}
