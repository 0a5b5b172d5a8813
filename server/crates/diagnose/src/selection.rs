//! Applies [`Options::only`], which names tests, cases or both.

use faultline_ir::source::Files;
use faultline_suite::{LoadedPlan, TestPlan};
use faultline_testing::clock::Clock;
use faultline_testing::test_code::{self, Harness};
use faultline_testing::text::quoted;

use crate::analysis::{Error, Options, Report, Status};
use crate::load;

const UNKNOWN: &str = "there is no test or case";

/// Of the test programs of a library, keeps those that have one of the names, or all if none does.
pub(crate) fn keep_programs(
    files: &dyn Files,
    plans: &mut Vec<LoadedPlan>,
    options: &Options,
    clock: &Clock,
) {
    if options.only.is_empty() || plans.len() < 2 {
        return;
    }
    let may_have_one = |plan: &&LoadedPlan| {
        let mut report = Report::new(String::new(), Status::Error);
        load::load(files, (*plan).clone(), options, clock, &mut report);
        !report
            .errors
            .iter()
            .any(|it| it.message.starts_with(UNKNOWN))
    };
    let kept = Vec::from_iter(plans.iter().filter(may_have_one).cloned());
    if !kept.is_empty() {
        *plans = kept;
    }
}

/// Keeps the tests that are named, or all if none is. Returns the names of all.
pub(crate) fn keep_tests(plan: &mut TestPlan, options: &Options) -> Vec<String> {
    let names = Vec::from_iter(plan.tests.iter().map(|test| test.name.clone()));
    if options.only.iter().any(|name| names.contains(name)) {
        plan.tests.retain(|test| options.only.contains(&test.name));
    }
    names
}

/// Tells of each name that the program lacks. If it has none of them, that is an error, as a run of
/// nothing would pass.
pub(crate) fn check_names(
    tests: &[String],
    harness: &Harness,
    options: &Options,
    report: &mut Report,
) {
    let known = || tests.iter().map(String::as_str).chain(harness.case_names());
    let unknown = options
        .only
        .iter()
        .filter(|name| known().all(|it| it != *name));
    let messages = Vec::from_iter(unknown.map(|name| {
        let hint = test_code::nearest_name(name, known());
        let hint = hint.map_or(String::new(), |it| {
            format!("; did you mean {}?", quoted(it))
        });
        format!("{UNKNOWN} {}{hint}", quoted(name))
    }));
    if messages.len() < options.only.len() {
        report.notes.extend(messages);
    } else {
        report
            .errors
            .extend(messages.into_iter().map(|message| Error {
                location: None,
                message,
            }));
    }
}
