//! What every part of the search shares: the program's components, and the means to test them.

use std::collections::BTreeMap;

use faultline_encode::Encoder;
use faultline_ir::{ComponentId, ComponentKind, PointId, SiteId, Table};
use faultline_logic::{Solver, Stop};
use faultline_testing::clock::Clock;
use faultline_testing::counters::Counters;
use faultline_testing::tested::TestedProgram;

use super::memo::Memo;
use super::weights::weights;

/// Glucose takes about this much for a clause, with its watches and its share of the variables.
const BYTES_PER_CLAUSE: u64 = 200;
/// Terms and states take about this much for each unit of effort that encoding spends.
const BYTES_PER_ENCODING_UNIT: u64 = 600;
const COMPONENTS_PER_UNIT: u64 = 4;

pub struct Problem<'a> {
    pub tested: &'a TestedProgram,
    pub encoder: Encoder<'a>,
    pub weights: Table<ComponentId, u64>,
    /// The other formats that each site may have.
    pub variants: &'a BTreeMap<SiteId, Vec<Vec<u8>>>,
    pub memo: &'a Memo,
    pub clock: &'a Clock,
    pub counters: &'a Counters,
    /// What it costs to ready the interpreter for one more set of components.
    pub translation_effort: u64,
    points: Table<ComponentId, Vec<PointId>>,
    sites: Table<ComponentId, Option<SiteId>>,
}

impl<'a> Problem<'a> {
    pub fn new(
        tested: &'a TestedProgram,
        variants: &'a BTreeMap<SiteId, Vec<Vec<u8>>>,
        memo: &'a Memo,
        clock: &'a Clock,
        counters: &'a Counters,
    ) -> Self {
        let program = &tested.program;
        let mut points: Table<ComponentId, Vec<PointId>> =
            program.components.ids().map(|_| Vec::new()).collect();
        program
            .points
            .iter()
            .for_each(|(id, point)| points[point.component].push(id));
        let mut sites: Table<ComponentId, Option<SiteId>> =
            program.components.ids().map(|_| None).collect();
        for (id, site) in program.sites.iter() {
            let arguments = site.arguments.iter().map(|argument| argument.component);
            for component in [site.dropped, site.text, site.anything]
                .into_iter()
                .chain(arguments)
                .flatten()
            {
                sites[component] = Some(id);
            }
        }
        let (encoder, weights) = (Encoder::new(program), weights(program));
        Self {
            tested,
            encoder,
            weights,
            variants,
            memo,
            clock,
            counters,
            translation_effort: program.components.len() as u64 / COMPONENTS_PER_UNIT,
            points,
            sites,
        }
    }

    pub fn kind(&self, component: ComponentId) -> ComponentKind {
        self.tested.program.components[component].kind
    }

    pub fn cost(&self, components: &[ComponentId]) -> u64 {
        components
            .iter()
            .map(|&component| self.weights[component])
            .sum()
    }

    /// Those of the components that may behave anew at each execution.
    pub fn free(&self, components: &[ComponentId]) -> Vec<ComponentId> {
        components
            .iter()
            .copied()
            .filter(|&id| !self.kind(id).is_uniform())
            .collect()
    }

    pub fn points(&self, component: ComponentId) -> &[PointId] {
        &self.points[component]
    }

    /// The site of an output component.
    pub fn site(&self, component: ComponentId) -> Option<SiteId> {
        self.sites[component]
    }

    /// The site and the other formats of an `OutputText` or a `MissingText`.
    pub fn formats(&self, component: ComponentId) -> Option<(SiteId, &'a [Vec<u8>])> {
        let site = self
            .site(component)
            .filter(|_| self.kind(component).is_uniform())?;
        Some((site, self.variants.get(&site).map_or(&[], Vec::as_slice)))
    }

    /// The components that can do anything at all, cheapest first.
    pub fn components(&self) -> Vec<ComponentId> {
        let can_act = |&component: &ComponentId| match self.formats(component) {
            Some((_, formats)) => !formats.is_empty(),
            None => self.site(component).is_some() || !self.points(component).is_empty(),
        };
        let mut components: Vec<_> = self
            .tested
            .program
            .components
            .ids()
            .filter(can_act)
            .collect();
        components.sort_by_key(|&component| self.weights[component]);
        components
    }

    pub fn solver(&self) -> Solver {
        let clock = self.clock.clone();
        let mut solver = Solver::new(Stop::new(move || clock.is_up()));
        solver.limit_clauses((self.tested.limits.memory_bytes / BYTES_PER_CLAUSE) as usize);
        solver
    }

    /// The most effort that one encoding may take, so that it fits in memory.
    pub fn max_encoding_effort(&self) -> u64 {
        self.tested.limits.memory_bytes / BYTES_PER_ENCODING_UNIT
    }
}
