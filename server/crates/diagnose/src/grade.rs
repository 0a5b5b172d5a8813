//! Adds up the points of the tests that pass.

use std::collections::HashSet;

use faultline_suite::{PlannedTest, Points};
use serde::Serialize;

use crate::analysis::{TestResult, Verdict};

/// What the tests that pass are worth. Tests without a verdict count in the totals, and a test from
/// the generator does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Grade {
    pub points: Points,
    pub possible: Points,
    pub passed: usize,
    pub tests: usize,
}

/// A test without a result counts as one that does not pass.
pub(crate) fn of(tests: &[PlannedTest], results: &[TestResult]) -> Grade {
    let passing = results.iter().filter(|it| it.verdict == Verdict::Pass);
    let passing: HashSet<&str> = passing.map(|it| it.name.as_str()).collect();
    let graded = || tests.iter().filter(|test| !test.is_generated);
    let passed = || graded().filter(|test| passing.contains(test.name.as_str()));
    Grade {
        points: passed().map(|test| test.points).sum(),
        possible: graded().map(|test| test.points).sum(),
        passed: passed().count(),
        tests: graded().count(),
    }
}

/// `None` if one is missing, as the total would then be too low.
pub(crate) fn sum(grades: impl Iterator<Item = Option<Grade>>) -> Option<Grade> {
    let grades: Vec<Grade> = grades.collect::<Option<_>>()?;
    Some(Grade {
        points: grades.iter().map(|it| it.points).sum(),
        possible: grades.iter().map(|it| it.possible).sum(),
        passed: grades.iter().map(|it| it.passed).sum(),
        tests: grades.iter().map(|it| it.tests).sum(),
    })
}
