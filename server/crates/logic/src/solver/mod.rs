//! The incremental solver for terms. It blasts what is asserted or assumed when it must, leaves
//! costly operators abstract, and refines them until a model is a true one.

mod refine;
mod repair;
mod sat;
mod worker;

use rustc_hash::{FxHashMap, FxHashSet};
use rustsat::types::Lit;
use smallvec::{SmallVec, smallvec};

use self::refine::Refinement;
pub(crate) use self::sat::Answer;
use self::sat::Sat;
use crate::blast::Blaster;
use crate::budget::{Effort, Stop};
use crate::circuit::Bit;
use crate::cnf::Cnf;
use crate::model::Model;
use crate::terms::{Node, Terms};
use crate::value::{Bool, NodeId};

/// How many gates or clauses are made between two looks at the budget.
const BATCH: usize = 4096;
const GATES_PER_UNIT: usize = 10;
const CLAUSES_PER_UNIT: usize = 3;
const EVALUATION_STEPS_PER_UNIT: u64 = 64;

/// Terms of which one must hold.
type Clause = SmallVec<[Bool; 2]>;

/// The effort, the time or the memory ran out.
pub(crate) struct Interrupted;

#[derive(Debug)]
pub enum Outcome {
    /// A model of all that was asserted and assumed.
    Sat(Model),
    /// Assumptions that cannot hold together with what was asserted.
    Unsat(Vec<Bool>),
    /// The effort, the time or the memory ran out. The solver can be asked again.
    Unknown,
}

/// Every call must pass the same arena, which may have grown in between.
pub struct Solver {
    stop: Stop,
    clause_limit: usize,
    /// The terms that are known to hold, because they or a conjunction of them were asserted.
    facts: FxHashSet<Bool>,
    is_contradictory: bool,
    asserted: Vec<Clause>,
    /// How many of the asserted clauses have reached `cnf`.
    encoded: usize,
    preferred: Vec<Bool>,
    /// The preferences that Glucose has not heard of.
    unhinted: Vec<Bool>,
    blaster: Blaster,
    charged_gates: usize,
    cnf: Cnf,
    clauses: usize,
    sat: Sat,
    refinements: FxHashMap<NodeId, Refinement>,
}

impl Solver {
    pub fn new(stop: Stop) -> Solver {
        Solver {
            stop,
            clause_limit: usize::MAX,
            facts: FxHashSet::default(),
            is_contradictory: false,
            asserted: Vec::new(),
            encoded: 0,
            preferred: Vec::new(),
            unhinted: Vec::new(),
            blaster: Blaster::default(),
            charged_gates: 0,
            cnf: Cnf::default(),
            clauses: 0,
            sat: Sat::default(),
            refinements: FxHashMap::default(),
        }
    }

    /// Bounds memory: a formula with more clauses or gates than this gets the outcome `Unknown`.
    pub fn limit_clauses(&mut self, limit: usize) {
        self.clause_limit = limit;
    }

    /// How many clauses the SAT solver has been given.
    pub fn clauses(&self) -> usize {
        self.clauses
    }

    pub fn assert(&mut self, terms: &Terms, term: Bool) {
        let first_new = self.asserted.len();
        let mut conjuncts: SmallVec<[Bool; 16]> = smallvec![term];
        while let Some(term) = conjuncts.pop() {
            if term != Bool::TRUE && self.facts.insert(term) {
                self.is_contradictory |= self.refutes(term);
                match terms.conjuncts(term) {
                    Some((a, b)) => conjuncts.extend([a, b]),
                    None => self.asserted.push(smallvec![term]),
                }
            }
        }
        // A fact simplifies the circuits of the terms that are blasted after it.
        self.asserted[first_new..].sort_unstable();
    }

    /// Asserts that one of `clause` holds, without making a term of it.
    pub fn assert_clause(&mut self, terms: &Terms, clause: &[Bool]) {
        let open: Clause = clause
            .iter()
            .copied()
            .filter(|&term| !self.refutes(term))
            .collect();
        match open[..] {
            [] => self.assert(terms, Bool::FALSE),
            [only] => self.assert(terms, only),
            _ => self.asserted.push(open),
        }
    }

    /// Hints that an input or its negation should be true where the solver has a choice.
    pub fn prefer(&mut self, term: Bool) {
        self.preferred.push(term);
        self.unhinted.push(term);
    }

    pub fn solve(&mut self, terms: &Terms, assumptions: &[Bool], effort: &mut Effort) -> Outcome {
        if self.is_contradictory {
            return Outcome::Unsat(Vec::new());
        }
        if let Some(&refuted) = assumptions.iter().find(|&&term| self.refutes(term)) {
            return Outcome::Unsat(vec![refuted]);
        }
        match self.guess(terms, assumptions, effort) {
            Some(model) => Outcome::Sat(model),
            None => self
                .solve_by_search(terms, assumptions, effort)
                .unwrap_or(Outcome::Unknown),
        }
    }

    fn solve_by_search(
        &mut self,
        terms: &Terms,
        assumptions: &[Bool],
        effort: &mut Effort,
    ) -> Result<Outcome, Interrupted> {
        let literals = self.literals(terms, assumptions, effort)?;
        let assumed: Vec<_> = assumptions
            .iter()
            .copied()
            .zip(literals.iter().copied())
            .collect();
        loop {
            if let Answer::Unsat(core) = self.search(terms, &literals, effort)? {
                let mut core = FxHashSet::from_iter(core);
                let blamed = assumed.iter().filter(|(_, literal)| core.remove(literal));
                return Ok(Outcome::Unsat(blamed.map(|&(term, _)| term).collect()));
            }
            if let Some(model) = self.confirm(terms, &assumed, effort)? {
                return Ok(Outcome::Sat(model));
            }
        }
    }

    pub(crate) fn is_contradictory(&self) -> bool {
        self.is_contradictory
    }

    fn refutes(&self, term: Bool) -> bool {
        term == Bool::FALSE || self.facts.contains(&!term)
    }

    /// Tries the obvious assignment, as long as that may save starting the SAT solver.
    pub(crate) fn guess(
        &self,
        terms: &Terms,
        assumptions: &[Bool],
        effort: &mut Effort,
    ) -> Option<Model> {
        if self.sat.is_started() {
            return None;
        }
        let units = self
            .asserted
            .iter()
            .filter(|clause| clause.len() == 1)
            .flatten();
        let mut model = model_of(terms, self.preferred.iter().chain(units).chain(assumptions));
        let holds = assumptions.iter().all(|&term| model.holds(terms, term))
            && self
                .asserted
                .iter()
                .all(|clause| satisfies(&mut model, terms, clause));
        charge_evaluation(&mut model, effort);
        holds.then_some(model)
    }

    /// For each term, a literal that implies it.
    pub(crate) fn literals(
        &mut self,
        terms: &Terms,
        of: &[Bool],
        effort: &mut Effort,
    ) -> Result<Vec<Lit>, Interrupted> {
        self.encode_assertions(terms, effort)?;
        self.blast(terms, of, effort)?;
        Ok(of
            .iter()
            .map(|&term| self.cnf.literal(self.blaster.bit(term)))
            .collect())
    }

    pub(crate) fn cnf(&mut self) -> &mut Cnf {
        &mut self.cnf
    }

    /// Solves the formula as far as it has been refined. `Unsat` is final; `Sat` needs confirming.
    pub(crate) fn search(
        &mut self,
        terms: &Terms,
        assumptions: &[Lit],
        effort: &mut Effort,
    ) -> Result<Answer, Interrupted> {
        self.flush(terms, effort)?;
        self.sat
            .solve(self.cnf.variables(), assumptions, effort, &self.stop)
    }

    /// Whether [`Solver::search`] would answer `Unsat` without searching.
    pub(crate) fn is_plainly_unsat(
        &mut self,
        terms: &Terms,
        assumptions: &[Lit],
        effort: &mut Effort,
    ) -> Result<bool, Interrupted> {
        self.flush(terms, effort)?;
        self.sat
            .propagates_to_conflict(self.cnf.variables(), assumptions, effort)
    }

    /// Hands the SAT solver all that it has not seen.
    fn flush(&mut self, terms: &Terms, effort: &mut Effort) -> Result<(), Interrupted> {
        self.encode_assertions(terms, effort)?;
        while !self.cnf.is_complete() {
            self.check_budget(effort)?;
            let before = self.clauses;
            self.cnf.advance(&self.blaster.circuit, BATCH, |clause| {
                self.sat.add_clause(clause);
                self.clauses += 1;
            });
            effort.spend((self.clauses - before).div_ceil(CLAUSES_PER_UNIT) as u64);
        }
        self.check_budget(effort)?;
        self.unhinted.retain(|&term| {
            let bit = self.blaster.has(term.id()).then(|| self.blaster.bit(term));
            let literal = bit.and_then(|bit| self.cnf.existing_literal(bit));
            literal
                .inspect(|&literal| self.sat.prefer(literal))
                .is_none()
        });
        Ok(())
    }

    fn encode_assertions(&mut self, terms: &Terms, effort: &mut Effort) -> Result<(), Interrupted> {
        // All gates first: the clauses of a gate depend on how many others read it.
        let mut roots: Vec<SmallVec<[Bit; 2]>> = Vec::new();
        let mut outcome = Ok(());
        while let Some(clause) = self.asserted.get(self.encoded).cloned() {
            outcome = self.blast(terms, &clause, effort);
            if outcome.is_err() {
                break;
            }
            roots.push(clause.iter().map(|&term| self.blaster.bit(term)).collect());
            if let [fact] = clause[..] {
                self.blaster.take_for_granted(fact);
            }
            self.encoded += 1;
        }
        for root in roots {
            match root[..] {
                [bit] => self.cnf.require(&self.blaster.circuit, bit),
                _ => self.cnf.require_any(&root),
            }
        }
        outcome
    }

    fn blast(
        &mut self,
        terms: &Terms,
        roots: &[Bool],
        effort: &mut Effort,
    ) -> Result<(), Interrupted> {
        let mut stack: Vec<_> = roots.iter().map(|root| root.id()).collect();
        while !stack.is_empty() {
            self.check_budget(effort)?;
            self.blaster
                .advance(terms, &mut stack, self.blaster.circuit.size() + BATCH);
        }
        Ok(())
    }

    fn check_budget(&mut self, effort: &mut Effort) -> Result<(), Interrupted> {
        let gates = self.blaster.circuit.size();
        effort.spend((gates / GATES_PER_UNIT - self.charged_gates / GATES_PER_UNIT) as u64);
        self.charged_gates = gates;
        let too_large = gates.max(self.clauses) > self.clause_limit;
        if too_large || effort.exhausted() || self.stop.requested() {
            Err(Interrupted)
        } else {
            Ok(())
        }
    }
}

/// The model that makes those of `literals` true that are inputs or their negations. The last one wins.
fn model_of<'a>(terms: &Terms, literals: impl Iterator<Item = &'a Bool>) -> Model {
    let mut model = Model::default();
    for literal in literals.filter(|literal| terms.node(literal.id()) == Node::Input) {
        model.give(literal.id(), u64::from(!literal.is_negated()));
    }
    model
}

fn satisfies(model: &mut Model, terms: &Terms, clause: &[Bool]) -> bool {
    clause.iter().any(|&term| model.holds(terms, term))
}

fn charge_evaluation(model: &mut Model, effort: &mut Effort) {
    effort.spend(model.take_steps() / EVALUATION_STEPS_PER_UNIT);
}
