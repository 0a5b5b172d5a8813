//! Joins findings and fixes into diagnoses, and leaves out those that explain nothing.

use faultline_ir::{ComponentId, ComponentKind, Span};
use faultline_repair::Fix;
use faultline_testing::finding::{Finding, Witness, includes};
use faultline_testing::place::{Place, statements};
use faultline_testing::tested::TestedProgram;

use super::Ranked;
use super::context::Context;

/// Nobody can use a diagnosis with more places than this.
const MAX_PLACES: usize = 8;

/// Gives each finding the best fix of its places, and adds the fixes that have no finding.
pub(super) fn diagnoses(
    context: &Context,
    mut findings: Vec<Finding>,
    fixes: &[Fix],
) -> Vec<Ranked> {
    // Of those that blame the same statements, the cheapest says the most: "another format", rather
    // than "any other output".
    findings.sort_by_key(|it| it.cost);
    let tested = context.tested;
    let touched: Vec<Vec<Span>> = fixes
        .iter()
        .map(|it| statements(tested, &it.places))
        .collect();
    let mut diagnoses = Vec::new();
    let mut covered: Vec<Vec<Span>> = Vec::new();
    for finding in findings {
        let places: Vec<Place> = finding
            .components
            .iter()
            .map(|&id| Place::of(tested, id))
            .collect();
        let own = statements(tested, &places);
        let fix = touched
            .iter()
            .position(|it| *it == own)
            .map(|it| fixes[it].clone());
        let is_dearer = |(other, known): (&Vec<Span>, &Ranked)| {
            *other == own
                && known
                    .finding
                    .as_ref()
                    .is_some_and(|it| it.cost < finding.cost)
        };
        if !covered.iter().zip(&diagnoses).any(is_dearer)
            && (fix.is_some() || !is_vacuous(context, &finding))
        {
            covered.push(own);
            diagnoses.push(Ranked {
                finding: Some(finding),
                places,
                fix,
            });
        }
    }
    for (fix, own) in fixes.iter().zip(&touched) {
        let is_redundant = touched
            .iter()
            .any(|other| other != own && includes(own, other));
        if !is_redundant && !covered.contains(own) {
            diagnoses.push(Ranked {
                finding: None,
                places: fix.places.clone(),
                fix: Some(fix.clone()),
            });
        }
    }
    diagnoses.retain(|it| (1..=MAX_PLACES).contains(&it.places.len()));
    diagnoses
}

/// Whether the finding would hold for almost any fault: it blames code that never ran, or gets
/// round the program and prints the answer.
fn is_vacuous(context: &Context, finding: &Finding) -> bool {
    let tested = context.tested;
    let kind = |id: ComponentId| tested.program.components[id].kind;
    let never_ran = |&id: &ComponentId| tested.judged().all(|test| test.run.profile.hits[id] == 0);
    let prints_freely = |&id: &ComponentId| {
        kind(id).is_output() && !kind(id).is_uniform() && kind(id) != ComponentKind::OutputDropped
    };
    let components = || finding.components.iter();
    let skips_the_rest = components().any(|&id| !kind(id).is_output());
    // What a crash cut off runs as soon as the crash is mended.
    let mends_the_crashes = tested.failing.iter().all(|&test| {
        tested.tests[test].crash_site().is_some_and(|at| {
            components().any(|&id| tested.program.components[id].statement.contains(at))
        })
    });
    components().any(never_ran) && !mends_the_crashes
        || components().any(prints_freely)
            && (skips_the_rest || context.is_large)
            && finding
                .witnesses
                .iter()
                .any(|witness| prints_the_answer(tested, witness))
}

/// Whether most of the expected output comes from the witness, rather than from the program.
fn prints_the_answer(tested: &TestedProgram, witness: &Witness) -> bool {
    let visible = |text: &[u8]| text.iter().filter(|it| !it.is_ascii_whitespace()).count();
    let supplied: usize = witness.prints.iter().map(|it| visible(&it.needed)).sum();
    2 * supplied > visible(tested.tests[witness.test].expected_text())
}
