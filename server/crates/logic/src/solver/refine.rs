//! Checks a model of the abstraction against the true operators, and refines those that spoil it.
//!
//! Two evaluations of the same inputs are compared: the *truth*, and the *claim*, in which each
//! abstract operator has the value that the SAT solver gave it. The claim satisfies the formula.
//! If the truth does not, following their disagreement downwards leads to the operators to blame.

use rustc_hash::FxHashSet;
use rustsat::types::Lit;

use super::repair::move_input;
use super::{Interrupted, Solver, charge_evaluation, model_of, satisfies};
use crate::budget::Effort;
use crate::circuit::{Bit, constant};
use crate::model::Model;
use crate::op::{Binary, FloatOp};
use crate::terms::{Node, Terms};
use crate::value::{Bool, NodeId};

const REPAIR_ROUNDS: usize = 6;
const REPAIRS_PER_ROUND: usize = 48;
/// The estimated effort of one more round: a fixed part, and a part for the size of the formula.
const UNITS_PER_ROUND: usize = 150;
const CLAUSES_PER_ROUND_UNIT: usize = 16;
/// After so many lemmas about one opaque function, a query is given up.
const MAX_OPAQUE_VIOLATIONS: u32 = 300;

/// What has been done about one abstract operator.
#[derive(Default)]
pub(super) struct Refinement {
    violations: u32,
    /// Its share of the estimated effort of the rounds in which it was violated.
    spent: usize,
    is_exact: bool,
    /// The premises of its point lemmas.
    points: FxHashSet<Bit>,
}

impl Refinement {
    /// Whether point lemmas have by now cost what the exact circuit is expected to.
    fn is_due(&self, node: Node, width: usize) -> bool {
        let (violations, cost) = match node {
            Node::Apply(_) => (MAX_OPAQUE_VIOLATIONS, 0),
            Node::Binary(Binary::Float(FloatOp::Mul | FloatOp::Div), ..) => (8, 12 * width * width),
            Node::Binary(Binary::Float(_), ..) => (4, 100 * width),
            Node::Binary(_, _, b) if b.known().is_some() => (1, 10 * width),
            Node::Binary(..) => (4, 3 * width * width),
            _ => (4, 20 * width),
        };
        self.violations > violations && self.spent > cost
    }
}

impl Solver {
    /// Makes a true model of the SAT solver's, or else refines the formula so that it is ruled out.
    /// Of `claimed`, those terms must hold whose literals are true.
    pub(crate) fn confirm(
        &mut self,
        terms: &Terms,
        claimed: &[(Bool, Lit)],
        effort: &mut Effort,
    ) -> Result<Option<Model>, Interrupted> {
        let mut truth = model_of(terms, self.preferred.iter());
        self.read_values(terms, &self.blaster.inputs, &mut truth, effort);
        if self.blaster.abstracted.is_empty() {
            return Ok(Some(truth));
        }
        let mut claim = truth.clone();
        // An operator that no clause mentions yet claims zero, so it gets its lemma with its readers.
        for &id in &self.blaster.abstracted {
            claim.give(id, 0);
        }
        self.read_values(terms, &self.blaster.abstracted, &mut claim, effort);
        let goals: Vec<Bool> = claimed
            .iter()
            .filter(|goal| self.sat.is_true(goal.1))
            .map(|goal| goal.0)
            .collect();
        let disputed = self.disputed(terms, &goals, &mut truth, &mut claim);
        charge_evaluation(&mut truth, effort);
        if disputed.is_empty() {
            return Ok(Some(truth));
        }
        let result = match self.repair(
            terms,
            &goals,
            disputed.clone(),
            truth.clone(),
            &mut claim,
            effort,
        ) {
            Some(repaired) => Ok(Some(repaired)),
            None => self
                .refine(terms, &disputed, &mut truth, &mut claim, effort)
                .map(|()| None),
        };
        charge_evaluation(&mut claim, effort);
        result
    }

    /// Copies what the SAT solver says about free nodes. Of a node that no clause mentions it says nothing.
    fn read_values(&self, terms: &Terms, nodes: &[NodeId], model: &mut Model, effort: &mut Effort) {
        for &id in nodes {
            let mut value = None;
            for (at, &bit) in self.blaster.bits_of(id, terms.width(id)).iter().enumerate() {
                let is_set = bit
                    .known()
                    .or_else(|| Some(self.sat.is_true(self.cnf.existing_literal(bit)?)));
                if let Some(is_set) = is_set {
                    *value.get_or_insert(0) |= u64::from(is_set) << at;
                }
            }
            if let Some(value) = value {
                model.give(id, value);
            }
        }
        effort.spend(nodes.len() as u64 / 4);
    }

    /// The nodes, operands first, whose true and claimed values differ and make a requirement fail.
    fn disputed(
        &self,
        terms: &Terms,
        goals: &[Bool],
        truth: &mut Model,
        claim: &mut Model,
    ) -> Vec<NodeId> {
        let required = self
            .asserted
            .iter()
            .map(|clause| &clause[..])
            .chain(goals.chunks(1));
        let mut stack: Vec<NodeId> = required
            .filter(|clause| !satisfies(truth, terms, clause))
            .flatten()
            .map(|term| term.id())
            .collect();
        let mut seen = FxHashSet::default();
        let mut disputed = Vec::new();
        while let Some(id) = stack.pop() {
            if truth.evaluate(terms, id) == claim.evaluate(terms, id) || !seen.insert(id) {
                continue;
            }
            disputed.push(id);
            match terms.node(id) {
                Node::ChooseBool(c, a, b) => {
                    stack.extend([c.id(), if claim.holds(terms, c) { a } else { b }.id()])
                }
                Node::Choose(c, a, b) => {
                    stack.push(c.id());
                    stack.extend(if claim.holds(terms, c) { a } else { b }.id());
                }
                _ => terms.for_each_operand(id, |operand| stack.push(operand)),
            }
        }
        disputed.sort_unstable();
        disputed
    }

    /// Moves free words until the comparisons come out as claimed, which needs no circuit.
    fn repair(
        &self,
        terms: &Terms,
        goals: &[Bool],
        mut disputed: Vec<NodeId>,
        mut model: Model,
        claim: &mut Model,
        effort: &mut Effort,
    ) -> Option<Model> {
        for _ in 0..REPAIR_ROUNDS {
            disputed.retain(|&id| matches!(terms.node(id), Node::Compare(..)));
            let moved = disputed.iter().take(REPAIRS_PER_ROUND).all(|&id| {
                let wanted = claim.evaluate(terms, id) == 1;
                !self.stop.requested() && move_input(terms, &mut model, id, wanted)
            });
            if moved {
                model.forget();
                disputed = self.disputed(terms, goals, &mut model, claim);
            }
            charge_evaluation(&mut model, effort);
            if !moved {
                return None;
            }
            if disputed.is_empty() {
                return Some(model);
            }
        }
        None
    }

    fn refine(
        &mut self,
        terms: &Terms,
        disputed: &[NodeId],
        truth: &mut Model,
        claim: &mut Model,
        effort: &mut Effort,
    ) -> Result<(), Interrupted> {
        let abstracted = FxHashSet::from_iter(self.blaster.abstracted.iter().copied());
        let operators: Vec<_> = disputed
            .iter()
            .filter(|id| abstracted.contains(id))
            .collect();
        let share = (UNITS_PER_ROUND + self.clauses / CLAUSES_PER_ROUND_UNIT)
            .div_ceil(operators.len().max(1));
        let mut outcome = Ok(());
        for &id in operators {
            let refinement = self.refinements.entry(id).or_default();
            if claim.evaluate(terms, id) != claim.operate(terms, id) {
                refinement.violations += 1;
                refinement.spent += share;
            }
            if refinement.is_due(terms.node(id), terms.width(id) as usize) {
                refinement.violations = 0;
                outcome = self.make_exact(terms, id);
            } else {
                // The lemma at the true operands settles a whole chain of operators in one round.
                self.add_point_lemma(terms, id, truth);
                self.add_point_lemma(terms, id, claim);
            }
            outcome = outcome.and_then(|()| self.check_budget(effort));
            if outcome.is_err() {
                break;
            }
        }
        let is_exact = |id: &NodeId| {
            self.refinements
                .get(id)
                .is_some_and(|refinement| refinement.is_exact)
        };
        self.blaster.abstracted.retain(|id| !is_exact(id));
        outcome
    }

    /// Fails for an opaque function, which has no circuit.
    fn make_exact(&mut self, terms: &Terms, id: NodeId) -> Result<(), Interrupted> {
        let exact = self.blaster.exact(terms, id).ok_or(Interrupted)?;
        self.cnf
            .require_equal(self.blaster.bits_of(id, terms.width(id)), &exact);
        self.refinements.entry(id).or_default().is_exact = true;
        Ok(())
    }

    /// States what the operator yields for the values that its operands have in `model`.
    fn add_point_lemma(&mut self, terms: &Terms, id: NodeId, model: &mut Model) {
        let mut premise = Bit::ONE;
        terms.for_each_operand(id, |operand| {
            let bits = self.blaster.bits_of(operand, terms.width(operand)).to_vec();
            let value = constant(model.evaluate(terms, operand) as i64, bits.len());
            let has_value = self.blaster.circuit.equal(&bits, &value);
            premise = self.blaster.circuit.and(premise, has_value);
        });
        if self
            .refinements
            .entry(id)
            .or_default()
            .points
            .insert(premise)
        {
            let result = model.operate(terms, id);
            for (at, bit) in self.blaster.bits_of(id, terms.width(id)).iter().enumerate() {
                self.cnf
                    .require_any(&[!premise, bit.invert_if(result >> at & 1 == 0)]);
            }
        }
    }
}
