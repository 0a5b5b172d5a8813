//! Weighted MaxSAT by stratified core-guided search (OLL, with weight-aware core extraction).
//!
//! The objective is a lower bound plus weighted literals that should be true. A core moves weight
//! from its literals into the bound, and onto a counter of how many of them fail. Hard terms that
//! are added later keep every core valid, so the search goes on where it was.

use std::collections::BTreeMap;

use rustsat::encodings::card::{BoundUpper, BoundUpperIncremental, Totalizer};
use rustsat::instances::{BasicVarManager, Cnf, ManageVars};
use rustsat::types::{Lit, Var};

use crate::budget::Effort;
use crate::model::Model;
use crate::solver::{Answer, Interrupted, Solver};
use crate::terms::Terms;
use crate::value::Bool;

/// A stratum takes in the weights down to its heaviest divided by this.
const STRATUM_RATIO: u64 = 4;
const TRIMMING_ROUNDS: usize = 3;

#[derive(Debug)]
pub enum Optimum {
    /// A model, and the total weight of the soft terms that are false in it.
    Found { cost: u64, model: Model },
    /// There is no model, or none that is cheap enough.
    None,
    /// The effort, the time or the memory ran out. Asking again resumes the search.
    Unknown,
}

/// "At most `failures` of the literals that a counter counts are false."
#[derive(Clone, Copy)]
struct Allowance {
    counter: usize,
    failures: usize,
}

struct Counter {
    totalizer: Totalizer,
    size: usize,
}

#[derive(Default)]
struct Goal {
    weight: u64,
    allowance: Option<Allowance>,
}

pub struct MaxSat {
    solver: Solver,
    softs: Vec<(Bool, u64)>,
    /// The soft terms with their literals, once they have been encoded.
    encoded: Option<Vec<(Bool, Lit)>>,
    /// No model costs less than this.
    lower_bound: u64,
    goals: BTreeMap<Lit, Goal>,
    /// Goals lighter than this are not assumed yet.
    threshold: u64,
    counters: Vec<Counter>,
    /// Goals that wait until the present ones yield no more cores by propagation.
    postponed: Vec<(Allowance, u64)>,
}

impl MaxSat {
    /// Each soft term should be true, and costs its weight if it is not.
    pub fn new(mut solver: Solver, mut softs: Vec<(Bool, u64)>) -> MaxSat {
        softs.retain(|&(_, weight)| weight > 0);
        for &(term, _) in &softs {
            solver.prefer(term);
        }
        MaxSat {
            solver,
            softs,
            encoded: None,
            lower_bound: 0,
            goals: BTreeMap::new(),
            threshold: u64::MAX,
            counters: Vec::new(),
            postponed: Vec::new(),
        }
    }

    pub fn assert(&mut self, terms: &Terms, hard: Bool) {
        self.solver.assert(terms, hard);
    }

    /// Asserts that one of `clause` holds.
    pub fn assert_clause(&mut self, terms: &Terms, clause: &[Bool]) {
        self.solver.assert_clause(terms, clause);
    }

    /// The solver of the hard terms, for plain queries. The soft terms do not constrain it.
    pub fn solver(&mut self) -> &mut Solver {
        &mut self.solver
    }

    /// A cheapest model, if it costs less than `below`.
    pub fn optimum(&mut self, terms: &Terms, below: Option<u64>, effort: &mut Effort) -> Optimum {
        let below = below.unwrap_or(u64::MAX);
        if self.solver.is_contradictory() || self.lower_bound >= below {
            return Optimum::None;
        }
        self.minimize(terms, below, effort)
            .unwrap_or(Optimum::Unknown)
    }

    fn minimize(
        &mut self,
        terms: &Terms,
        below: u64,
        effort: &mut Effort,
    ) -> Result<Optimum, Interrupted> {
        if self.encoded.is_none() {
            let softs: Vec<Bool> = self.softs.iter().map(|soft| soft.0).collect();
            if let Some(model) = self.solver.guess(terms, &softs, effort) {
                return Ok(Optimum::Found { cost: 0, model });
            }
            let literals = self.solver.literals(terms, &softs, effort)?;
            for (&literal, &(_, weight)) in literals.iter().zip(&self.softs) {
                self.goals.entry(literal).or_default().weight += weight;
            }
            self.encoded = Some(softs.into_iter().zip(literals).collect());
            self.lower_threshold();
        }
        while self.lower_bound < below {
            let assumptions = self.assumptions();
            let is_partial = !self.postponed.is_empty() || assumptions.len() < self.goals.len();
            // A model of only some goals is dear to find and of no use, so take just the free cores.
            if is_partial && !self.solver.is_plainly_unsat(terms, &assumptions, effort)? {
                if self.postponed.is_empty() {
                    self.lower_threshold();
                }
                self.add_postponed()?;
            } else if let Answer::Unsat(core) = self.solver.search(terms, &assumptions, effort)? {
                let core = self.trim(terms, core, effort);
                if core.is_empty() {
                    break;
                }
                self.relax(&core);
            } else if !is_partial
                && let Some(model) =
                    self.solver
                        .confirm(terms, self.encoded.as_deref().unwrap_or(&[]), effort)?
            {
                return Ok(Optimum::Found {
                    cost: self.lower_bound,
                    model,
                });
            }
        }
        Ok(Optimum::None)
    }

    /// The goals of the strata so far. Heavy ones come first, which makes for heavy cores.
    fn assumptions(&self) -> Vec<Lit> {
        let mut active: Vec<_> = self
            .goals
            .iter()
            .filter(|(_, goal)| goal.weight >= self.threshold)
            .collect();
        active.sort_by_key(|(_, goal)| std::cmp::Reverse(goal.weight));
        active.into_iter().map(|(&literal, _)| literal).collect()
    }

    /// Takes in the next stratum.
    fn lower_threshold(&mut self) {
        let waiting = self
            .goals
            .values()
            .map(|goal| goal.weight)
            .filter(|&weight| weight < self.threshold);
        let heaviest = waiting.max();
        self.threshold = heaviest.map_or(1, |weight| weight.div_ceil(STRATUM_RATIO));
    }

    /// Solves again under the core alone, for as long as that shrinks it.
    fn trim(&mut self, terms: &Terms, mut core: Vec<Lit>, effort: &mut Effort) -> Vec<Lit> {
        for _ in 0..TRIMMING_ROUNDS {
            if core.len() < 2 {
                break;
            }
            match self.solver.search(terms, &core, effort) {
                Ok(Answer::Unsat(smaller)) if smaller.len() < core.len() => core = smaller,
                _ => break,
            }
        }
        core
    }

    fn relax(&mut self, core: &[Lit]) {
        let weight = core
            .iter()
            .map(|literal| self.goals[literal].weight)
            .min()
            .unwrap_or(0);
        self.lower_bound += weight;
        for &literal in core {
            let goal = self.goals.entry(literal).or_default();
            goal.weight -= weight;
            if let Some(Allowance { counter, failures }) = goal.allowance
                && failures + 1 < self.counters[counter].size
            {
                self.postponed.push((
                    Allowance {
                        counter,
                        failures: failures + 1,
                    },
                    weight,
                ));
            }
        }
        self.goals.retain(|_, goal| goal.weight > 0);
        if core.len() > 1 {
            self.postponed.push((
                Allowance {
                    counter: self.counters.len(),
                    failures: 1,
                },
                weight,
            ));
            let totalizer = core.iter().map(|&literal| !literal).collect();
            self.counters.push(Counter {
                totalizer,
                size: core.len(),
            });
        }
    }

    fn add_postponed(&mut self) -> Result<(), Interrupted> {
        while let Some(&(allowance, weight)) = self.postponed.last() {
            let literal = self.encode(allowance).ok_or(Interrupted)?;
            let goal = self.goals.entry(literal).or_default();
            goal.weight += weight;
            goal.allowance = Some(allowance);
            self.postponed.pop();
        }
        Ok(())
    }

    /// The literal that enforces an allowance, unless memory runs out.
    fn encode(&mut self, Allowance { counter, failures }: Allowance) -> Option<Lit> {
        let (totalizer, cnf) = (&mut self.counters[counter].totalizer, self.solver.cnf());
        let mut variables = BasicVarManager::from_next_free(Var::new(cnf.variables()));
        let mut clauses = Cnf::new();
        let encoded = totalizer.encode_ub_change(failures..=failures, &mut clauses, &mut variables);
        cnf.skip_variables(variables.n_used());
        for clause in &clauses {
            cnf.add_clause(clause.as_ref());
        }
        encoded.ok()?;
        totalizer.enforce_ub(failures).ok()?.pop()
    }
}
