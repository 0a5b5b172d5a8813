//! CFaults: all failing tests in one MaxSAT formula, over shared health variables.
//!
//! Most diagnoses have one component, and those are cheapest to find one at a time. They give an
//! upper bound, and each one that is found or refuted becomes a clause. The formula then only has
//! to find the larger ones; see [`super::enumerate`].

use faultline_ir::ComponentId;
use faultline_logic::Effort;

use super::enumerate::Enumeration;
use crate::finding::Shared;
use crate::parallel;
use crate::search::fallback::{any_diagnosis, minimized};
use crate::search::oracle::{Allowance, Oracle, Verdict};
use crate::search::skeleton::Skeleton;
use crate::search::unwind::Depth;
use crate::search::{Found, Goal, Problem, QUICK, THOROUGH};

/// The effort for single components that are dearer than a known diagnosis.
const DEARER_SINGLES_EFFORT: u64 = 120_000;
/// The effort for each round of raising the bounds, when only output is blamed within them.
const DEEPENING_EFFORT: u64 = 40_000;
const MAX_DEPTH: u32 = 4;
const MAX_FORMAT_SOLUTIONS: usize = 4;
const MAX_SKELETONS: usize = 3;

/// What is known so far.
pub struct Search<'a> {
    pub problem: &'a Problem<'a>,
    pub goal: &'a Goal<'a>,
    /// All components, cheapest first.
    pub all: Vec<ComponentId>,
    pub found: Found,
    pub skeletons: Vec<Skeleton<'a>>,
    /// Each diagnosis has a component of each of these sets.
    pub conflicts: Vec<Vec<ComponentId>>,
    /// Components that are no diagnosis on their own.
    pub refuted: Vec<ComponentId>,
    /// Those of them that longer runs might rescue.
    cut: Vec<ComponentId>,
    pub effort: Effort,
}

pub fn search(problem: &Problem, goal: &Goal, on_progress: &mut dyn FnMut(&Found)) -> Found {
    let failing = &problem.subject.failing;
    let mut search = Search {
        problem,
        goal,
        all: problem.components(),
        found: Found::default(),
        skeletons: failing
            .iter()
            .take(MAX_SKELETONS)
            .filter_map(|&case| Skeleton::of(problem, case))
            .collect(),
        conflicts: Vec::new(),
        refuted: Vec::new(),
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
    search.settle_singles();
    for depth in (0..=MAX_DEPTH).map(Depth) {
        let was_cut = Enumeration::run(&mut search, depth);
        if !was_cut || !search.found.findings.is_empty() || problem.subject.unwind.is_some() {
            break;
        }
    }
    search.found
}

impl Search<'_> {
    fn try_format_solutions(&mut self) {
        let (problem, sites) = (self.problem, &self.problem.subject.program.sites);
        for formats in self.goal.format_solutions.iter().take(MAX_FORMAT_SOLUTIONS) {
            let mut components: Vec<ComponentId> = formats
                .keys()
                .filter_map(|&site| sites[site].text)
                .collect();
            components.sort();
            if self.found.covers(&components) {
                continue;
            }
            let mut oracle = Oracle::new(problem, &components, QUICK);
            let verdict = oracle.with(&Shared {
                formats: formats.clone(),
                ..Shared::default()
            });
            self.effort.spend(oracle.spent);
            if let Verdict::Proved(finding) = verdict {
                self.found
                    .add(minimized(problem, finding, QUICK, &mut self.effort));
            }
        }
    }

    /// Records why `blamed` cannot print some test's text, if the skeletons show that.
    pub fn find_output_conflict(&mut self, blamed: &[ComponentId]) -> bool {
        let conflict = self.skeletons.iter_mut().find_map(|skeleton| {
            let conflict = skeleton.conflict(blamed, &self.all);
            self.effort.spend(std::mem::take(&mut skeleton.spent));
            conflict
        });
        conflict
            .map(|conflict| self.conflicts.push(conflict))
            .is_some()
    }

    /// The components of which it is not yet known whether each is a diagnosis on its own.
    pub fn open_singles(&self) -> Vec<ComponentId> {
        self.all
            .iter()
            .copied()
            .filter(|&id| !self.refuted.contains(&id) && !self.found.covers(&[id]))
            .collect()
    }

    fn try_singles(&mut self, on_progress: &mut dyn FnMut(&Found)) {
        let misses_a_conflict =
            |id: &ComponentId| self.conflicts.iter().any(|conflict| !conflict.contains(id));
        self.refuted = self.all.iter().copied().filter(misses_a_conflict).collect();
        let singles = self.open_singles();
        let (statements, others): (Vec<_>, Vec<_>) = singles
            .iter()
            .partition(|&&id| self.problem.weights[id] == 1);
        self.check_each(&statements, QUICK, self.goal.effort / 4);
        on_progress(&self.found);
        // What is cheap to decide comes before what is missing, which rarely is.
        let (missing, present): (Vec<_>, Vec<_>) = others.into_iter().partition(|&id| {
            let kind = self.problem.kind(id);
            kind.is_missing() && !kind.is_output()
        });
        let (printing, computing): (Vec<_>, Vec<_>) = present
            .into_iter()
            .partition(|&id| self.problem.kind(id).is_output());
        self.check_each(&printing, QUICK, self.goal.effort / 8);
        self.check_each(&computing, QUICK, self.goal.effort / 4);
        self.check_each(
            &missing,
            QUICK,
            DEARER_SINGLES_EFFORT / if self.blames_logic() { 8 } else { 1 },
        );
    }

    fn check_each(&mut self, singles: &[ComponentId], allowance: Allowance, budget: u64) {
        let problem = self.problem;
        let verdicts = parallel::map_within(self.goal.threads, singles, budget, |&single| {
            let (verdict, spent) = problem.check(&[single], allowance);
            ((verdict, spent), spent)
        });
        for (&single, (verdict, spent)) in singles.iter().zip(verdicts) {
            self.effort.spend(spent / 2);
            match verdict {
                Verdict::Proved(finding) => {
                    problem.counters.diagnoses_enumerated.add(1);
                    self.refuted.retain(|&id| id != single);
                    self.found.add(finding);
                }
                Verdict::Refuted { cut, .. } => {
                    self.refuted.push(single);
                    self.cut.extend(cut.then_some(single));
                }
                Verdict::Unknown => {}
            }
        }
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
            if self.blames_logic() || self.problem.subject.unwind.is_some() {
                break;
            }
            let cut = std::mem::take(&mut self.cut);
            self.check_each(&cut, Allowance { depth, ..QUICK }, DEEPENING_EFFORT);
        }
    }

    fn fall_back(&mut self) {
        let mut effort = Effort::new(self.goal.effort);
        if let Some(finding) = any_diagnosis(self.problem, &self.all, &mut effort) {
            let mut effort = Effort::new(self.goal.effort / 4);
            self.found
                .add(minimized(self.problem, finding, QUICK, &mut effort));
            self.effort.spend(effort.spent());
        }
        self.effort.spend(effort.spent());
    }

    /// Gives more effort to the single components on which the optimum depends.
    fn settle_singles(&mut self) {
        let least = self.found.least_cost().unwrap_or(u64::MAX);
        let mut open = self.open_singles();
        open.retain(|&id| self.problem.weights[id] <= least);
        self.check_each(
            &open,
            THOROUGH,
            self.goal.effort.saturating_sub(self.effort.spent()) / 2,
        );
    }
}
