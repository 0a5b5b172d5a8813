//! Estimates the chance that an edit which passes the tests is right. `docs/fixes.md` has the model,
//! and `scripts/fit-fixes` fits its weights.

use faultline_testing::test_run::TestId;
use faultline_testing::tested::TestedProgram;
use rustc_hash::FxHashSet;

/// Of two edits that pass, the one whose risk is this much higher is right 1/e times as often.
pub(crate) const RISK_SCALE: f32 = 6.0;

/// What an edit and its tests are like, as named numbers.
pub(crate) type Signs = Vec<(&'static str, f32)>;

/// What each sign adds to the log-odds of being right.
const WEIGHTS: [(&str, f32); 11] = [
    ("base", 1.95),
    ("risk", -0.44),
    ("oddness", -1.28),
    ("share", 1.11),
    ("behaviours", -0.89),
    ("troubled", -0.80),
    ("relieved", 1.30),
    ("answers", 0.14),
    ("common_answer", -0.57),
    ("no_inputs", 1.22),
    ("unchecked_code", -1.42),
];

pub(crate) fn chance(signs: &Signs) -> f32 {
    let weight = |name: &str| {
        WEIGHTS
            .iter()
            .find(|it| it.0 == name)
            .map_or(0.0, |it| it.1)
    };
    let log_odds: f32 = signs
        .iter()
        .map(|&(name, value)| weight(name) * value)
        .sum();
    1.0 / (1.0 + (-log_odds).exp())
}

/// How hard the tests are to pass by luck.
#[derive(Clone, Copy)]
pub(crate) struct TestStrength {
    /// How many different things the failing tests expect. Each failing case of a suite is one.
    pub answers: usize,
    /// Each of those is also what a passing test expects.
    pub is_common_answer: bool,
    /// How many statements the failing tests run.
    pub statements: usize,
}

impl TestStrength {
    pub(crate) fn of(tested: &TestedProgram, statements: usize) -> Self {
        let expected = |ids: &[TestId]| -> FxHashSet<_> {
            let tests = ids.iter().map(|&id| &tested.tests[id]);
            tests
                .map(|it| (it.expected_text().trim_ascii(), &it.scenario.call))
                .collect()
        };
        let failing = expected(&tested.failing);
        let cases = tested.failing.iter();
        let cases = cases.flat_map(|&id| &tested.tests[id].run.cases.runs);
        let failed_cases = cases.filter(|it| !it.failures.is_empty()).count();
        Self {
            answers: failing.len().max(failed_cases),
            is_common_answer: failing.iter().all(|(text, _)| !text.is_empty())
                && failing.is_subset(&expected(&tested.passing)),
            statements,
        }
    }
}
