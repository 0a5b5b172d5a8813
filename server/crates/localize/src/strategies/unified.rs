//! CFaults: all failing tests in one MaxSAT formula, over shared health variables.
//!
//! Most diagnoses have one component, and those are cheapest to find one at a time. They give an
//! upper bound, and each one that is found or refuted becomes a clause. The formula then only has
//! to find the larger ones; see [`super::enumerate`].

use faultline_ir::ComponentId;
use faultline_logic::Effort;
use faultline_testing::budget;
use faultline_testing::finding::GlobalChanges;
use faultline_testing::parallel;
use rustc_hash::{FxHashMap, FxHashSet};

use super::enumerate::Enumeration;
use crate::checker::{Allowance, CandidateChecker, Verdict, run_effort};
use crate::fallback::{minimized, rough_diagnosis};
use crate::output_reachability::OutputReachability;
use crate::unwind::Depth;
use crate::{FIRST_PASS, Found, Goal, Problem, SECOND_PASS};

const MAX_DEPTH: u32 = 4;
const MANY_OPEN: usize = 200;
const MAX_FORMAT_SOLUTIONS: usize = 4;
const MAX_TESTS_FOR_REACHABILITY: usize = 3;

/// What is known so far.
pub(crate) struct Search<'a> {
    pub problem: &'a Problem<'a>,
    pub goal: &'a Goal<'a>,
    /// All components, cheapest first.
    pub all: Vec<ComponentId>,
    pub found: Found,
    pub reachable_outputs: Vec<OutputReachability<'a>>,
    /// Each diagnosis has a component of each of these sets.
    pub conflicts: Vec<Vec<ComponentId>>,
    /// Components that are no diagnosis on their own.
    pub refuted: FxHashSet<ComponentId>,
    /// Those of them that longer runs might rescue.
    cut: Vec<ComponentId>,
    /// Where each component comes among the likely ones.
    ranks: FxHashMap<ComponentId, usize>,
    pub effort: Effort,
}

pub(crate) fn search(problem: &Problem, goal: &Goal, on_progress: &mut dyn FnMut(&Found)) -> Found {
    let failing = &problem.tested.failing;
    let mut search = Search {
        problem,
        goal,
        all: problem.components(),
        found: Found::default(),
        reachable_outputs: failing
            .iter()
            .take(MAX_TESTS_FOR_REACHABILITY)
            .filter_map(|&test| OutputReachability::of(problem, test))
            .collect(),
        conflicts: Vec::new(),
        refuted: FxHashSet::default(),
        ranks: goal.likely.iter().copied().zip(0..).collect(),
        cut: Vec::new(),
        effort: Effort::new(goal.effort),
    };
    search.try_format_solutions();
    search.find_output_conflict(&[]);
    search.try_singles(on_progress);
    search.deepen_singles();
    if search.found.findings.is_empty() {
        search.fall_back();
    }
    on_progress(&search.found);
    if !search.has_many_open() {
        search.settle_singles();
    }
    for depth in (0..=MAX_DEPTH).map(Depth) {
        if search.is_spent() {
            break;
        }
        let was_cut = Enumeration::run(&mut search, depth);
        let may_deepen = was_cut && goal.is_last_resort && problem.tested.unwind.is_none();
        if !may_deepen || !search.found.findings.is_empty() {
            break;
        }
    }
    search.found
}

impl Search<'_> {
    fn try_format_solutions(&mut self) {
        let (problem, sites) = (self.problem, &self.problem.tested.program.sites);
        for formats in self.goal.format_solutions.iter().take(MAX_FORMAT_SOLUTIONS) {
            let mut components: Vec<ComponentId> = formats
                .keys()
                .filter_map(|&site| sites[site].text)
                .collect();
            components.sort();
            if self.found.covers(&components) {
                continue;
            }
            let mut checker = CandidateChecker::new(problem, &components, SECOND_PASS);
            let verdict = checker.with(&GlobalChanges {
                formats: formats.clone(),
                ..GlobalChanges::default()
            });
            self.effort.spend(checker.spent);
            if let Verdict::Proved(finding) = verdict {
                self.found
                    .add(minimized(problem, finding, SECOND_PASS, &mut self.effort));
            }
        }
    }

    /// Records why `blamed` cannot print some test's text, if the reachable outputs show that.
    pub(crate) fn find_output_conflict(
        &mut self,
        blamed: &[ComponentId],
    ) -> Option<&[ComponentId]> {
        let conflict = self
            .reachable_outputs
            .iter_mut()
            .find_map(|output_reachability| {
                let conflict = output_reachability.conflict(blamed, &self.all);
                self.effort
                    .spend(std::mem::take(&mut output_reachability.spent));
                conflict
            });
        Some(self.conflicts.push_mut(conflict?))
    }

    /// The components of which it is not yet known whether each is a diagnosis on its own, the most
    /// suspicious first.
    pub(crate) fn open_singles(&self) -> Vec<ComponentId> {
        let is_open = |&id: &ComponentId| !self.refuted.contains(&id) && !self.found.covers(&[id]);
        let mut open: Vec<ComponentId> = self.all.iter().copied().filter(is_open).collect();
        open.sort_by_key(|id| self.ranks.get(id).copied().unwrap_or(usize::MAX));
        open
    }

    fn try_singles(&mut self, on_progress: &mut dyn FnMut(&Found)) {
        let misses_a_conflict =
            |id: &ComponentId| self.conflicts.iter().any(|conflict| !conflict.contains(id));
        self.refuted = self.all.iter().copied().filter(misses_a_conflict).collect();
        // A cheap pass over all comes first, so that a few hard ones cannot starve the rest.
        self.check_each(&self.open_present(), FIRST_PASS, self.goal.effort / 3);
        on_progress(&self.found);
        if self.has_many_open() {
            return;
        }
        let share = if self.blames_logic() { 10 } else { 4 };
        self.check_each(&self.open_present(), SECOND_PASS, self.goal.effort / share);
        let missing = self
            .open_singles()
            .into_iter()
            .filter(|&id| self.is_missing_logic(id));
        let budget = if self.blames_logic() {
            budget::MISSING_STATEMENTS.effort() / 6
        } else {
            budget::MISSING_STATEMENTS.effort()
        };
        self.check_each(&Vec::from_iter(missing), FIRST_PASS, budget);
    }

    /// Whether too many single components could still be optimal to check them one by one, as in a
    /// circuit. The formula then deals with them all at once.
    pub(crate) fn has_many_open(&self) -> bool {
        let open = self.open_singles().into_iter();
        let is_cheap =
            |&id: &ComponentId| Some(self.problem.weights[id]) <= self.found.least_cost();
        open.filter(is_cheap).count() >= MANY_OPEN
    }

    fn open_present(&self) -> Vec<ComponentId> {
        let mut open = self.open_singles();
        open.retain(|&id| !self.is_missing_logic(id));
        open
    }

    /// Whether the component stands for a missing statement. There is one at every gap and each needs
    /// the solver, so they are checked last.
    fn is_missing_logic(&self, component: ComponentId) -> bool {
        let kind = self.problem.kind(component);
        kind.is_missing() && !kind.is_output()
    }

    fn check_each(&mut self, singles: &[ComponentId], allowance: Allowance, budget: u64) {
        self.check_until(singles, allowance, budget, |_| false);
    }

    /// Stops after the first verdict that `is_final`.
    fn check_until(
        &mut self,
        singles: &[ComponentId],
        allowance: Allowance,
        budget: u64,
        is_final: impl Fn(&Verdict) -> bool + Sync,
    ) {
        let problem = self.problem;
        let budget = if self.is_spent() { 0 } else { budget };
        let verdicts = parallel::map_within(self.goal.threads, singles, budget, |&single| {
            let (verdict, spent) = problem.check(&[single], allowance);
            let is_over = problem.clock.is_up() || is_final(&verdict);
            ((verdict, spent), if is_over { budget } else { spent })
        });
        for (&single, (verdict, spent)) in singles.iter().zip(verdicts) {
            self.effort.spend(spent / 2);
            match verdict {
                Verdict::Proved(finding) => {
                    problem.counters.diagnoses_enumerated.add(1);
                    self.refuted.remove(&single);
                    self.found.add(finding);
                }
                Verdict::Refuted { cut, .. } => {
                    self.refuted.insert(single);
                    self.cut.extend(cut.then_some(single));
                }
                Verdict::Unknown => {}
            }
        }
    }

    /// With a long test, each stage overruns its share by whole runs, so the later ones are left out.
    fn is_spent(&self) -> bool {
        self.problem
            .tested
            .long_failure()
            .is_some_and(|test| self.effort.spent() + run_effort(test) > self.goal.effort / 4)
    }

    fn blames_logic(&self) -> bool {
        let is_logic = |&id: &ComponentId| !self.problem.kind(id).is_output();
        self.found
            .findings
            .iter()
            .any(|finding| finding.components.iter().all(is_logic))
    }

    fn deepen_singles(&mut self) {
        for depth in (1..=MAX_DEPTH / 2).map(|round| Depth(2 * round - 1)) {
            if self.blames_logic() || self.problem.tested.unwind.is_some() {
                break;
            }
            let cut = std::mem::take(&mut self.cut);
            self.check_each(
                &cut,
                Allowance {
                    depth,
                    ..SECOND_PASS
                },
                budget::DEEPER_UNROLLING.effort(),
            );
        }
    }

    fn fall_back(&mut self) {
        let (finding, spent) = rough_diagnosis(self.problem, self.goal);
        finding
            .into_iter()
            .for_each(|finding| self.found.add(finding));
        self.effort.spend(spent);
    }

    /// Gives more effort to the single components on which the optimum depends.
    fn settle_singles(&mut self) {
        let least = self.found.least_cost().unwrap_or(u64::MAX);
        let mut open = self.open_singles();
        open.retain(|&id| self.problem.weights[id] <= least);
        open.sort_by_key(|&id| self.problem.weights[id]);
        // One that stays undecided leaves the optimum unproved, whatever the others turn out to be.
        let has_something = self.blames_logic();
        self.check_until(
            &open,
            self.goal.thorough(),
            self.goal.effort.saturating_sub(self.effort.spent()) * 2 / 3,
            |verdict| has_something && matches!(verdict, Verdict::Unknown),
        );
    }
}
