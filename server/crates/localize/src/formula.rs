//! Health variables and global changes, and the replicas that have been encoded over them.

use std::collections::BTreeMap;

use faultline_encode::{Relaxation, Replica, Task};
use faultline_ir::{ComponentId, ComponentKind, Deviation, PointId, SiteId};
use faultline_logic::{Bool, Effort, Model, Terms, Word};
use faultline_testing::finding::GlobalChanges;
use faultline_testing::test_run::{ScenarioKey, TestId};

use super::Problem;
use super::unwind::{Depth, bounds};

/// All that decides the terms, apart from the tests.
#[derive(Clone, PartialEq, Eq)]
struct Shape {
    components: Vec<ComponentId>,
    /// Whether the components are unhealthy for certain, rather than each by a variable.
    certain: bool,
    /// The global changes, if they are not left to the solver.
    fixed: Option<GlobalChanges>,
    variants: BTreeMap<SiteId, Vec<Vec<u8>>>,
    depth: Depth,
}

struct Encoded {
    scenario: ScenarioKey,
    test: TestId,
    budget: u64,
    cost: u64,
    replica: Option<Replica>,
}

pub(crate) struct Formula {
    pub terms: Terms,
    shape: Shape,
    relaxation: Relaxation,
    encoded: Vec<Encoded>,
    /// How many of `encoded` this search has asked for; the rest is left from an earlier one.
    used: usize,
}

impl Formula {
    /// Each component has a health variable.
    pub(crate) fn open(problem: &Problem, components: &[ComponentId], depth: Depth) -> Self {
        Self::new(problem, Shape::new(problem, components, depth))
    }

    /// As [`Self::open`], with the replicas of `earlier` if it was opened in the same way.
    pub(crate) fn reopen(
        problem: &Problem,
        components: &[ComponentId],
        depth: Depth,
        earlier: Option<Self>,
    ) -> Self {
        let shape = Shape::new(problem, components, depth);
        match earlier {
            Some(earlier) if earlier.shape == shape => Self { used: 0, ..earlier },
            _ => Self::new(problem, shape),
        }
    }

    /// The components are all unhealthy, and their global changes are `fixed` or open.
    pub(crate) fn certain(
        problem: &Problem,
        components: &[ComponentId],
        fixed: Option<&GlobalChanges>,
        depth: Depth,
    ) -> Self {
        Self::new(
            problem,
            Shape {
                certain: true,
                fixed: fixed.cloned(),
                ..Shape::new(problem, components, depth)
            },
        )
    }

    fn new(problem: &Problem, shape: Shape) -> Self {
        let (mut terms, mut relaxation) = (Terms::new(), Relaxation::default());
        for &component in &shape.components {
            let unhealthy = if shape.certain {
                Bool::TRUE
            } else {
                terms.fresh_bool()
            };
            relaxation.relax(component, unhealthy);
            if let Some((site, formats)) = problem.formats(component) {
                relaxation.set_formats(site, one_at_most(&mut terms, unhealthy, formats));
            } else if problem.kind(component) == ComponentKind::Constant {
                relaxation.set_constant(
                    component,
                    terms.fresh_word(constant_width(problem, component)),
                );
            }
        }
        for (&site, format) in shape.fixed.iter().flat_map(|fixed| &fixed.formats) {
            relaxation.set_formats(site, vec![(Bool::TRUE, format.clone())]);
        }
        for (&component, &value) in shape.fixed.iter().flat_map(|fixed| &fixed.constants) {
            relaxation.relax(component, Bool::TRUE);
            relaxation.set_constant(
                component,
                Word::constant(constant_width(problem, component), value),
            );
        }
        Self {
            terms,
            shape,
            relaxation,
            encoded: Vec::new(),
            used: 0,
        }
    }

    /// Leaves out the runs with skips or large values, so it can only show that a test can pass.
    pub(crate) fn modest(mut self) -> Self {
        self.relaxation.keep_modest();
        self
    }

    /// Encodes only the window after these arrivals, so it too can only show that a test can pass.
    pub(crate) fn after(
        mut self,
        arrivals: impl IntoIterator<Item = PointId>,
        deviations: &[Deviation],
    ) -> Self {
        self.relaxation.open_after(arrivals, deviations);
        self
    }

    pub(crate) fn components(&self) -> &[ComponentId] {
        &self.shape.components
    }

    pub(crate) fn unhealthy(&self, component: ComponentId) -> Bool {
        self.relaxation.unhealthy(component)
    }

    /// "This component is healthy", with the weight of each.
    pub(crate) fn softs(&self, problem: &Problem) -> Vec<(Bool, u64)> {
        self.components()
            .iter()
            .map(|&id| (!self.unhealthy(id), problem.weights[id]))
            .collect()
    }

    /// The sorted components that are unhealthy in `model`.
    pub(crate) fn blamed(&self, model: &mut Model) -> Vec<ComponentId> {
        let mut blamed = self.components().to_vec();
        blamed.retain(|&id| model.holds(&self.terms, self.unhealthy(id)));
        blamed.sort();
        blamed
    }

    /// The clause that at least one component for which `wanted` holds is unhealthy.
    pub(crate) fn one_of(&self, wanted: impl Fn(ComponentId) -> bool) -> Vec<Bool> {
        self.components()
            .iter()
            .filter(|&&id| wanted(id))
            .map(|&id| self.unhealthy(id))
            .collect()
    }

    /// The clause that these are not all unhealthy.
    pub(crate) fn not_all(&self, components: &[ComponentId]) -> Vec<Bool> {
        components.iter().map(|&id| !self.unhealthy(id)).collect()
    }

    pub(crate) fn global(&self, problem: &Problem, model: &mut Model) -> GlobalChanges {
        let mut global = GlobalChanges::default();
        for component in self.blamed(model) {
            if let Some(value) = self.relaxation.constant(component) {
                global
                    .constants
                    .insert(component, model.value(&self.terms, value));
            } else if let Some((site, _)) = problem.formats(component) {
                let chosen = self
                    .relaxation
                    .formats(site)
                    .iter()
                    .find(|(when, _)| model.holds(&self.terms, *when));
                global
                    .formats
                    .extend(chosen.map(|(_, format)| (site, format.clone())));
            }
        }
        global
    }

    /// Encodes one test, unless that takes more than `budget`. `effort` pays in either case.
    pub(crate) fn replica(
        &mut self,
        problem: &Problem,
        test: TestId,
        budget: u64,
        effort: &mut Effort,
    ) -> Option<&Replica> {
        let scenario = problem.tested.tests[test].key;
        match self.encoded.get_mut(self.used) {
            Some(kept) if (kept.scenario, kept.budget) == (scenario, budget) => kept.test = test,
            kept => {
                if kept.is_some() {
                    self.forget_unused(problem);
                }
                self.encode(problem, test, budget);
            }
        }
        let encoded = &self.encoded[self.used];
        self.used += 1;
        effort.spend(encoded.cost);
        encoded.replica.as_ref()
    }

    /// Terms are numbered in the order of their making, and the solver's path follows the numbers.
    /// So what an earlier search made beyond this point has to go, by making the rest again.
    fn forget_unused(&mut self, problem: &Problem) {
        let earlier = std::mem::replace(self, Self::new(problem, self.shape.clone()));
        for encoded in &earlier.encoded[..earlier.used] {
            self.encode(problem, encoded.test, encoded.budget);
        }
        self.used = earlier.used;
    }

    fn encode(&mut self, problem: &Problem, id: TestId, budget: u64) {
        let (tested, test) = (problem.tested, &problem.tested.tests[id]);
        let mut effort = Effort::new(budget.min(problem.max_encoding_effort()));
        let replica = test
            .entry(&tested.program)
            .filter(|_| !test.expects_a_flood())
            .and_then(|entry| {
                let task = Task {
                    entry,
                    scenario: &test.scenario,
                    relaxation: &self.relaxation,
                    bounds: &bounds(tested, test, self.shape.depth),
                    stop: &|| problem.clock.is_up(),
                };
                problem.encoder.encode(&mut self.terms, task, &mut effort)
            });
        problem.counters.replicas_encoded.add(1);
        self.encoded.push(Encoded {
            scenario: test.key,
            test: id,
            budget,
            cost: effort.spent(),
            replica,
        });
    }
}

impl Shape {
    fn new(problem: &Problem, components: &[ComponentId], depth: Depth) -> Self {
        let formats = components
            .iter()
            .filter_map(|&component| problem.formats(component));
        let variants = formats
            .map(|(site, formats)| (site, formats.to_vec()))
            .collect();
        Self {
            components: components.to_vec(),
            certain: false,
            fixed: None,
            variants,
            depth,
        }
    }
}

/// A condition for each format, of which at most one holds, and none unless `unhealthy`.
fn one_at_most(terms: &mut Terms, unhealthy: Bool, formats: &[Vec<u8>]) -> Vec<(Bool, Vec<u8>)> {
    let mut undecided = unhealthy;
    let choose = |format: &Vec<u8>| {
        let passed_over = terms.fresh_bool();
        let chosen = terms.and(undecided, !passed_over);
        undecided = terms.and(undecided, passed_over);
        (chosen, format.clone())
    };
    formats.iter().map(choose).collect()
}

fn constant_width(problem: &Problem, component: ComponentId) -> u32 {
    let types = problem
        .points(component)
        .iter()
        .filter_map(|&point| problem.tested.program.points[point].ty);
    types.map(|ty| ty.bits()).max().unwrap_or(32)
}
