//! Makes one report of those on several programs. What they have in common is shown once.

mod ranking;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::member::Context;
use crate::analysis::{Diagnosis, Error, Location, ProgramResult, Report, Status, Work};
use crate::grade;

/// Which diagnosis of which member.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub member: usize,
    pub diagnosis: usize,
}

/// One member's report.
#[derive(Clone)]
pub(super) struct Part {
    pub program: PathBuf,
    pub report: Report,
    is_diagnosed: bool,
    /// The places of its diagnoses that have an edit with which all programs pass.
    mending: Vec<BTreeSet<Location>>,
}

impl Part {
    pub(super) fn new(program: &Path, report: Report) -> Self {
        Self {
            program: program.to_owned(),
            report,
            is_diagnosed: false,
            mending: Vec::new(),
        }
    }

    /// A second run that ran out of time does not undo the verdicts of the first.
    pub(super) fn take_diagnoses(&mut self, report: Report, mending: Vec<BTreeSet<Location>>) {
        if report.status == Status::Fail {
            let work = sum(self.report.work, report.work);
            self.report = Report { work, ..report };
            (self.is_diagnosed, self.mending) = (true, mending);
        }
    }

    fn share(&self) -> ProgramResult {
        ProgramResult {
            path: self.program.clone(),
            tests: self.report.tests.len(),
            undecided: self.report.undecided.len(),
            errors: self.report.errors.clone(),
        }
    }

    fn name(&self) -> String {
        format!("`{}`", self.program.display())
    }
}

pub(super) fn alone(report: Report) -> (Report, Vec<Origin>) {
    let origin = |diagnosis| Origin {
        member: 0,
        diagnosis,
    };
    let origins = (0..report.diagnoses.len()).map(origin).collect();
    (report, origins)
}

pub(super) fn places_of(diagnosis: &Diagnosis) -> BTreeSet<Location> {
    diagnosis
        .faults
        .iter()
        .map(|it| it.location.clone())
        .collect()
}

/// What is not merged here comes from a program that was diagnosed. Of all the `programs`, some may
/// have no part yet.
pub(super) fn all(context: &Context, parts: &[Part], programs: usize) -> (Report, Vec<Origin>) {
    let failing = Vec::from_iter(parts.iter().filter(|it| it.report.status == Status::Fail));
    let leading = (parts.iter().find(|part| part.is_diagnosed))
        .or(failing.first().copied())
        .unwrap_or(&parts[0]);
    let reports = || parts.iter().map(|part| &part.report);
    let mut report = Report {
        tests: reports().flat_map(|it| it.tests.clone()).collect(),
        undecided: reports().flat_map(|it| it.undecided.clone()).collect(),
        missing_files: reports().flat_map(|it| it.missing_files.clone()).collect(),
        grade: grade::sum(reports().map(|it| it.grade)),
        warnings: distinct(reports().flat_map(|it| &it.warnings), |it| {
            (&it.location, it.code)
        }),
        sources: distinct(reports().flat_map(|it| &it.sources), |it| &it.path),
        notes: distinct(reports().flat_map(|it| &it.notes), |it| it),
        errors: errors(parts),
        programs: parts.iter().map(Part::share).collect(),
        work: reports().map(|it| it.work).fold(Work::default(), sum),
        ..leading.report.clone()
    };
    let origins = ranking::rank(&mut report, parts, context.options.max_diagnoses);
    report.notes.push(format!(
        "this file is part of {programs} test programs; `faultline init` writes down how each is built"
    ));
    if failing.len() > 1 {
        report.notes.extend(scope_of_diagnoses(&report, &failing));
    }
    // A program that cannot be run does not hide another's failure, and is never taken to pass.
    if !failing.is_empty() {
        let errors = std::mem::take(&mut report.errors).into_iter();
        report.notes.extend(errors.map(not_run));
    } else if !report.errors.is_empty() {
        report.status = Status::Error;
    }
    (report, origins)
}

/// An error in the library is one of every program. Any other says whose it is.
fn errors(parts: &[Part]) -> Vec<Error> {
    let all = parts.iter().flat_map(|part| {
        part.report.errors.iter().map(|error| match error.location {
            None if !error.message.contains(&part.name()) => Error {
                location: None,
                message: format!("{}: {}", part.name(), error.message),
            },
            _ => error.clone(),
        })
    });
    distinct(Vec::from_iter(all).iter(), |it| (&it.location, &it.message))
}

fn not_run(error: Error) -> String {
    let place = error
        .location
        .map(|it| format!("{}:{}: ", it.file, it.line));
    format!(
        "a test program was not run: {}{}",
        place.unwrap_or_default(),
        error.message
    )
}

fn scope_of_diagnoses(report: &Report, failing: &[&Part]) -> Option<String> {
    let diagnosed = failing.iter().filter(|part| part.is_diagnosed);
    let names = Vec::from_iter(diagnosed.map(|part| part.name()));
    let (count, all) = (failing.len(), names.join(" and "));
    let outcome = match report.diagnoses.is_empty() {
        true => "they are not shown to explain them all",
        false => "an edit at each proved place mends them all",
    };
    let note =
        format!("{count} test programs fail; the places were found with {all}, and {outcome}");
    (!names.is_empty()).then_some(note)
}

/// The first item with each key.
fn distinct<'a, T: Clone + 'a, K: Ord>(
    items: impl Iterator<Item = &'a T>,
    key: impl Fn(&'a T) -> K,
) -> Vec<T> {
    let mut seen = BTreeSet::new();
    items
        .filter(|item| seen.insert(key(item)))
        .cloned()
        .collect()
}

fn sum(one: Work, other: Work) -> Work {
    Work {
        tests_run: one.tests_run + other.tests_run,
        replicas_encoded: one.replicas_encoded + other.replicas_encoded,
        solver_calls: one.solver_calls + other.solver_calls,
        diagnoses_enumerated: one.diagnoses_enumerated + other.diagnoses_enumerated,
    }
}
