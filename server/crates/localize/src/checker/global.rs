//! Finds the changes that have to be the same in all tests: other constants and other formats.

use faultline_ir::ComponentId;
use faultline_logic::{Bool, Effort, Outcome};
use faultline_testing::finding::GlobalChanges;
use faultline_testing::test_run::{ScenarioKey, TestId};

use super::{Allowance, CandidateChecker, Verdict};
use crate::formula::Formula;

/// Up to this many combinations of formats are tried one by one, rather than solved for.
const MAX_TRIED_FORMATS: usize = 16;

/// Which global changes let these tests pass?
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct GlobalQuestion {
    components: Vec<ComponentId>,
    formats: Vec<Vec<Vec<u8>>>,
    scenarios: Vec<ScenarioKey>,
    allowance: Allowance,
}

#[derive(Clone)]
pub(crate) enum GlobalAnswer {
    These(GlobalChanges),
    None { cut: bool },
    Unknown,
}

/// The replicas of the first few of the tests that have refuted global changes.
struct Replicas {
    formula: Formula,
    passes: Vec<Bool>,
    /// What encoding each of them cost.
    costs: Vec<u64>,
    exact: bool,
    cut: bool,
}

impl CandidateChecker<'_> {
    pub(super) fn with_some_global_changes(&mut self) -> Verdict {
        match self.few_shared_changes() {
            Some(choices) => self.with_any(&choices),
            None => self.solve_for_shared(),
        }
    }

    /// Every choice of global changes, if there are so few that trying each is quickest.
    fn few_shared_changes(&self) -> Option<Vec<GlobalChanges>> {
        let only_prints = self
            .free
            .iter()
            .all(|&id| self.problem.kind(id).is_output());
        let mut choices = vec![GlobalChanges::default()];
        for &component in self.components.iter().filter(|id| !self.free.contains(id)) {
            let (site, formats) = self.problem.formats(component).filter(|_| only_prints)?;
            let unchanged = std::mem::take(&mut choices);
            for format in formats {
                choices.extend(unchanged.iter().cloned().map(|mut global| {
                    global.formats.insert(site, format.clone());
                    global
                }));
            }
            choices.extend(unchanged);
            if choices.len() > MAX_TRIED_FORMATS {
                return None;
            }
        }
        Some(choices)
    }

    fn with_any(&mut self, choices: &[GlobalChanges]) -> Verdict {
        let mut worst = None;
        for global in choices {
            match self.with(global) {
                proved @ Verdict::Proved(_) => return proved,
                Verdict::Unknown => worst = Some(Verdict::Unknown),
                refuted => worst = worst.or(Some(refuted)),
            }
        }
        worst.unwrap_or(Verdict::Unknown)
    }

    /// Solves for global changes on the tests that have refuted earlier ones.
    fn solve_for_shared(&mut self) -> Verdict {
        let (problem, limit) = (self.problem, self.limit());
        let (mut tests, mut replicas) = (vec![self.failing[0]], None);
        while self.spent <= limit {
            let formats = self.components.iter().filter_map(|&id| problem.formats(id));
            let question = GlobalQuestion {
                components: self.components.to_vec(),
                formats: formats.map(|(_, formats)| formats.to_vec()).collect(),
                scenarios: tests
                    .iter()
                    .map(|&test| problem.tested.tests[test].key)
                    .collect(),
                allowance: self.allowance,
            };
            let solve = |effort: &mut Effort| self.solve_on(&tests, &mut replicas, effort);
            let (answer, cost) =
                problem
                    .memo
                    .global
                    .answer(question, self.allowance.effort, problem.clock, solve);
            self.spent += cost;
            let global = match answer {
                GlobalAnswer::These(global) => global,
                GlobalAnswer::None { cut } => {
                    return Verdict::Refuted {
                        test: tests[tests.len() - 1],
                        cut,
                    };
                }
                GlobalAnswer::Unknown => break,
            };
            match self.with(&global) {
                Verdict::Refuted { test, .. } if !tests.contains(&test) => tests.push(test),
                Verdict::Refuted { .. } => {
                    debug_assert!(false, "{global:?} from the solver do not replay");
                    break;
                }
                verdict => return verdict,
            }
        }
        Verdict::Unknown
    }

    /// Only the last replica is paid for: the earlier ones were, by the questions before this one.
    fn solve_on(
        &self,
        tests: &[TestId],
        replicas: &mut Option<Replicas>,
        effort: &mut Effort,
    ) -> GlobalAnswer {
        let problem = self.problem;
        let replicas = replicas.get_or_insert_with(|| Replicas {
            formula: Formula::certain(problem, self.components, None, self.allowance.depth),
            passes: Vec::new(),
            costs: Vec::new(),
            exact: true,
            cut: false,
        });
        for &test in &tests[replicas.passes.len()..] {
            let mut encoding = Effort::new(u64::MAX);
            let Some(replica) =
                replicas
                    .formula
                    .replica(problem, test, self.allowance.effort, &mut encoding)
            else {
                effort.spend(encoding.spent());
                return GlobalAnswer::Unknown;
            };
            replicas.passes.push(replica.passes);
            replicas.costs.push(encoding.spent());
            replicas.exact &= replica.exact;
            replicas.cut |= replica.cut;
        }
        effort.spend(replicas.costs[tests.len() - 1]);
        let (mut solver, terms) = (problem.solver(), &replicas.formula.terms);
        replicas
            .passes
            .iter()
            .for_each(|&passes| solver.assert(terms, passes));
        problem.counters.solver_calls.add(1);
        match solver.solve(terms, &[], effort) {
            Outcome::Sat(mut model) => {
                GlobalAnswer::These(replicas.formula.global(problem, &mut model))
            }
            Outcome::Unsat(_) if replicas.exact => GlobalAnswer::None { cut: replicas.cut },
            _ => GlobalAnswer::Unknown,
        }
    }
}
