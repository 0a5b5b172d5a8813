//! Enumerates the solutions of the unified formula in order of cost, with replicas added lazily.
//!
//! The formula starts with no replica, only with clauses that are known for free. Its optimum is
//! checked against every test. A test that refutes it excludes that set, and has its replica added
//! once the refutations have cost as much as the replica would. So the optimum is that of the
//! whole formula, while a test that is too long to encode still takes part.

use faultline_ir::ComponentId;
use faultline_logic::{Bool, Effort, MaxSat, Optimum};
use faultline_testing::budget;
use faultline_testing::finding::Finding;
use faultline_testing::test_run::TestId;
use rustc_hash::FxHashMap;

use super::unified::Search;
use crate::checker::{Allowance, Verdict};
use crate::formula::Formula;
use crate::unwind::Depth;
use crate::{SECOND_PASS, weights};

const MAX_CLAUSES_FOR_ALTERNATIVES: usize = 60_000;
/// Beyond this, a single component that was refuted is excluded only when it comes up again.
const MAX_LITERALS_FOR_SINGLES: usize = 1_000_000;
/// Blasting and solving a replica cost about this many times its encoding.
const SOLVING_FACTOR: u64 = 2;

pub(super) struct Enumeration<'s, 'a> {
    search: &'s mut Search<'a>,
    formula: Formula,
    maxsat: MaxSat,
    depth: Depth,
    refuters: FxHashMap<TestId, Refuter>,
    /// Sets that were passed over without a verdict, and with them all that include them.
    undecided: Vec<Vec<ComponentId>>,
    /// The single components that are still open are in the formula too.
    takes_singles: bool,
    was_cut: bool,
}

/// What came of asking for the next optimum.
#[derive(PartialEq, Eq)]
enum Step {
    DealtWith,
    NoneLeft,
    GaveUp,
}

#[derive(Default)]
struct Refuter {
    /// The effort that went into the sets that this test refuted.
    wasted: u64,
    tries: u32,
    /// Its replica is in the formula, or cannot be.
    is_settled: bool,
}

impl<'s, 'a> Enumeration<'s, 'a> {
    /// Returns whether the bounds left out some path.
    pub(super) fn run(search: &'s mut Search<'a>, depth: Depth) -> bool {
        let problem = search.problem;
        if problem.clock.is_up() {
            return false;
        }
        // A component as dear as a known diagnosis is in no cheaper one, and the dearest kinds
        // make poor alternatives.
        let ceiling = search
            .found
            .least_cost()
            .map_or(u64::MAX, |least| (least - 1).max(weights::ARGUMENT));
        let mut relaxed = search.all.clone();
        let takes_singles = search.has_many_open();
        relaxed.retain(|&id| {
            problem.weights[id] <= ceiling && (takes_singles || search.refuted.contains(&id))
        });
        let formula = Formula::reopen(problem, &relaxed, depth, problem.memo.take_formula());
        let maxsat = MaxSat::new(problem.solver(), formula.softs(problem));
        let undecided = search
            .open_singles()
            .into_iter()
            .filter(|&single| !takes_singles || problem.weights[single] > ceiling)
            .map(|single| vec![single])
            .collect();
        let mut enumeration = Self {
            search,
            formula,
            maxsat,
            depth,
            refuters: FxHashMap::default(),
            undecided,
            takes_singles,
            was_cut: false,
        };
        enumeration.add_what_is_known();
        enumeration.search.found.complete = enumeration.find_optimal();
        if enumeration.search.found.complete {
            enumeration.find_alternatives();
        }
        if !problem.clock.is_up() {
            problem.memo.keep_formula(enumeration.formula);
        }
        enumeration.was_cut
    }

    fn add_what_is_known(&mut self) {
        let (formula, tested) = (&self.formula, self.search.problem.tested);
        // A run cannot change before it meets an unhealthy component.
        let executed = tested
            .failing
            .iter()
            .map(|&test| formula.one_of(|id| tested.tests[test].run.profile.hits[id] > 0));
        let mut clauses: Vec<Vec<Bool>> = executed.collect();
        clauses.sort();
        clauses.dedup();
        clauses.extend(
            self.search
                .conflicts
                .iter()
                .map(|conflict| formula.one_of(|id| conflict.contains(&id))),
        );
        let conflicts = clauses.len();
        clauses.extend(
            self.search
                .found
                .findings
                .iter()
                .map(|finding| formula.not_all(&finding.components)),
        );
        // A component that is refuted alone, and that the clauses allow, needs a second.
        let is_in_every_clause = |&&id: &&ComponentId| {
            let unhealthy = formula.unhealthy(id);
            clauses[..conflicts]
                .iter()
                .all(|clause| clause.contains(&unhealthy))
        };
        let singles: Vec<ComponentId> = formula
            .components()
            .iter()
            .filter(|id| self.search.refuted.contains(id))
            .filter(is_in_every_clause)
            .copied()
            .collect();
        let affordable = singles
            .into_iter()
            .take(MAX_LITERALS_FOR_SINGLES / formula.components().len().max(1));
        clauses.extend(affordable.map(|single| formula.one_of(|id| id != single)));
        clauses.iter().for_each(|clause| self.assert(clause));
    }

    fn assert(&mut self, clause: &[Bool]) {
        self.maxsat.assert_clause(&self.formula.terms, clause);
    }

    /// Returns whether all the cheapest diagnoses, or as many as are wanted, are now known.
    fn find_optimal(&mut self) -> bool {
        let (problem, goal) = (self.search.problem, self.search.goal);
        let mut effort = Effort::new(
            goal.effort
                .saturating_sub(self.search.effort.spent())
                .max(budget::ALTERNATIVES.effort()),
        );
        let mut has_no_diagnosis = self.search.found.findings.is_empty();
        if has_no_diagnosis {
            effort = Effort::new(if goal.is_last_resort {
                goal.effort * 4
            } else {
                goal.effort / 4
            });
        }
        loop {
            let has_enough = self.search.found.count_cheapest() >= goal.max_diagnoses;
            let below = self
                .search
                .found
                .least_cost()
                .map(|least| least + u64::from(!has_enough));
            match self.step(below, goal.thorough(), &mut effort) {
                Step::DealtWith => {}
                Step::NoneLeft => {
                    return self
                        .undecided
                        .iter()
                        .all(|set| below.is_some_and(|below| problem.cost(set) >= below));
                }
                Step::GaveUp => return false,
            }
            if has_no_diagnosis && !self.search.found.findings.is_empty() {
                (has_no_diagnosis, effort) = (false, Effort::new(goal.effort / 2));
            }
        }
    }

    fn find_alternatives(&mut self) {
        // On a larger formula, a single call of the solver would overrun the effort many times.
        if self.maxsat.solver().clauses() > MAX_CLAUSES_FOR_ALTERNATIVES {
            return;
        }
        let mut effort = Effort::new(budget::ALTERNATIVES.effort());
        let allowance = Allowance {
            effort: SECOND_PASS.effort / 4,
            ..SECOND_PASS
        };
        while self.search.found.findings.len() < self.search.goal.max_diagnoses
            && self.step(None, allowance, &mut effort) == Step::DealtWith
        {}
    }

    /// Deals with the next optimum.
    fn step(&mut self, below: Option<u64>, allowance: Allowance, effort: &mut Effort) -> Step {
        let problem = self.search.problem;
        // Two components cost at least two.
        if below.is_some_and(|below| below <= 2 - u64::from(self.takes_singles)) {
            return Step::NoneLeft;
        }
        if effort.exhausted() || problem.clock.is_up() {
            return Step::GaveUp;
        }
        let before = effort.spent();
        problem.counters.solver_calls.add(1);
        let candidate = match self.maxsat.optimum(&self.formula.terms, below, effort) {
            Optimum::Found { mut model, .. } => self.formula.blamed(&mut model),
            Optimum::None => return Step::NoneLeft,
            Optimum::Unknown => return Step::GaveUp,
        };
        if let Some(conflict) = self.search.find_output_conflict(&candidate) {
            let clause = self.formula.one_of(|id| conflict.contains(&id));
            self.assert(&clause);
            return Step::DealtWith;
        }
        let (verdict, spent) = problem.check(
            &candidate,
            Allowance {
                depth: self.depth,
                ..allowance
            },
        );
        effort.spend(spent);
        match verdict {
            Verdict::Proved(finding) => self.accept(finding),
            Verdict::Refuted { test, cut } => {
                self.was_cut |= cut;
                self.assert(&self.formula.one_of(|id| !candidate.contains(&id)));
                self.consider_replica(test, effort.spent() - before, effort);
            }
            Verdict::Unknown => {
                self.assert(&self.formula.not_all(&candidate));
                self.undecided.push(candidate);
            }
        }
        Step::DealtWith
    }

    /// Each of its subsets is cheaper and has been excluded, so the finding is minimal.
    fn accept(&mut self, finding: Finding) {
        self.assert(&self.formula.not_all(&finding.components));
        self.search.problem.counters.diagnoses_enumerated.add(1);
        self.search.found.add(finding);
    }

    fn consider_replica(&mut self, test: TestId, wasted: u64, effort: &mut Effort) {
        let refuter = self.refuters.entry(test).or_default();
        refuter.wasted += wasted;
        let budget = budget::FIRST_ENCODING.effort() << (2 * refuter.tries);
        let is_due = refuter.tries == 0 || refuter.wasted >= SOLVING_FACTOR * budget / 4;
        if refuter.is_settled || !is_due {
            return;
        }
        refuter.tries += 1;
        let Some(replica) = self
            .formula
            .replica(self.search.problem, test, budget, effort)
        else {
            return;
        };
        refuter.is_settled = true;
        self.was_cut |= replica.cut;
        if replica.exact {
            replica
                .chances()
                .for_each(|chance| self.maxsat.solver().prefer(!chance));
            let passes = replica.passes;
            self.assert(&[passes]);
        }
    }
}
