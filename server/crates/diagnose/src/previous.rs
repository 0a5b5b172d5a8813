//! What is left of the last result after the code has changed, to be tried first.

use faultline_ir::{ComponentId, ComponentKind};
use faultline_testing::tested::TestedProgram;

use crate::rank::Ranked;

/// How many diagnoses, and how many tests, are kept.
const MAX_KEPT: usize = 3;

/// The last diagnoses and the tests that they leaned on, in terms that outlive a change to the code.
#[derive(Default)]
pub(crate) struct Previous {
    diagnoses: Vec<Vec<(ComponentKind, String)>>,
    pub tests: Vec<String>,
}

impl Previous {
    pub(crate) fn of(tested: &TestedProgram, ranked: &[Ranked]) -> Self {
        let findings: Vec<_> = ranked
            .iter()
            .filter_map(|ranked| ranked.finding.as_ref())
            .take(MAX_KEPT)
            .collect();
        let described = |components: &[ComponentId]| {
            components.iter().map(|&id| describe(tested, id)).collect()
        };
        let mut witnesses: Vec<_> = findings
            .iter()
            .flat_map(|finding| &finding.witnesses)
            .collect();
        witnesses.sort_by_key(|witness| {
            std::cmp::Reverse(witness.deviations.len() + witness.prints.len())
        });
        Self {
            diagnoses: findings
                .iter()
                .map(|finding| described(&finding.components))
                .collect(),
            tests: witnesses
                .iter()
                .take(MAX_KEPT)
                .map(|witness| tested.tests[witness.test].name.clone())
                .collect(),
        }
    }

    /// What is left of each diagnosis in the program as it is now: the places that were not edited.
    pub(crate) fn candidates(&self, tested: &TestedProgram) -> Vec<Vec<ComponentId>> {
        let surviving = |diagnosis: &Vec<(ComponentKind, String)>| {
            let find = |wanted: &(ComponentKind, String)| {
                tested
                    .program
                    .components
                    .ids()
                    .find(|&id| describe(tested, id) == *wanted)
            };
            let mut components: Vec<ComponentId> = diagnosis.iter().filter_map(find).collect();
            components.sort();
            components.dedup();
            components
        };
        self.diagnoses
            .iter()
            .map(surviving)
            .filter(|components| !components.is_empty())
            .collect()
    }
}

fn describe(tested: &TestedProgram, id: ComponentId) -> (ComponentKind, String) {
    let component = &tested.program.components[id];
    (
        component.kind,
        tested
            .sources
            .text(component.span)
            .split_whitespace()
            .collect(),
    )
}
