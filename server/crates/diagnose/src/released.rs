//! The interface of the first release, derived from that of [`crate::analysis`].
//!
//! Callers build and match these types in full, so they can never gain a field or a variant.

use std::io::Write;
use std::path::PathBuf;

use faultline_ir::source::Files;

use crate::report::{Diagnosis, Fault, Fix, TestResult, Warning};
use crate::{Cancel, Options, Progress, Report, analysis};

/// Keeps what earlier runs on one C file found, so that a later run repeats as little as it can.
/// It needs no particular stack size, and a panic inside comes back as a report with an error.
///
/// [`analysis::Session`] does the same, with more options and a fuller report.
pub struct Session(analysis::Session);

impl Session {
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self(analysis::Session::new(path))
    }

    /// Only runs the tests. `None` if cancelled.
    pub fn test(
        &mut self,
        files: &dyn Files,
        options: &Options,
        cancel: &Cancel,
    ) -> Option<Report> {
        self.0.test(files, &widened(options), cancel).map(report)
    }

    /// As [`Self::check`], for a caller that only wants the end.
    pub fn check_quietly(
        &mut self,
        files: &dyn Files,
        options: &Options,
        cancel: &Cancel,
    ) -> Option<Report> {
        let full = self.0.check_quietly(files, &widened(options), cancel);
        full.map(report)
    }

    /// Runs the tests and diagnoses. `None` if cancelled.
    pub fn check(
        &mut self,
        files: &dyn Files,
        options: &Options,
        cancel: &Cancel,
        progress: &mut (dyn FnMut(Progress<'_>) + Send),
    ) -> Option<Report> {
        let mut pass_on = |step: analysis::Progress<'_>| match step {
            analysis::Progress::Tested(full) => progress(Progress::Tested(&report(full.clone()))),
            analysis::Progress::Suspected(_) => {}
            analysis::Progress::Diagnosed(full) => {
                progress(Progress::Diagnosed(&report(full.clone())))
            }
        };
        let full = self.0.check(files, &widened(options), cancel, &mut pass_on);
        full.map(report)
    }

    /// The last report of [`Self::check`], with the diagnosis at this index refined as well.
    /// `None` if cancelled, or if there is no such diagnosis.
    pub fn refine(
        &mut self,
        diagnosis: usize,
        options: &Options,
        cancel: &Cancel,
    ) -> Option<Report> {
        let full = self.0.refine(diagnosis, &widened(options), cancel);
        full.map(report)
    }

    /// Writes the whole MaxSAT formula if a test fails. The report has the verdicts, or the errors.
    pub fn wcnf(
        &mut self,
        files: &dyn Files,
        options: &Options,
        out: &mut (dyn Write + Send),
    ) -> Report {
        report(self.0.wcnf(files, &widened(options), out))
    }
}

impl Default for Options {
    fn default() -> Self {
        let full = analysis::Options::default();
        Self {
            tests: full.tests,
            root: full.root,
            refine: full.refine,
            fixes: full.fixes,
            timeout: full.timeout,
            memory_megabytes: full.memory_megabytes,
            max_diagnoses: full.max_diagnoses,
            strategy: full.strategy,
            threads: full.threads,
        }
    }
}

impl Report {
    /// A run that could not be done, for a reason without a place.
    pub fn failure(file: String, message: String) -> Self {
        report(analysis::Report::failure(file, message))
    }
}

/// Options that came after the first release keep their defaults.
fn widened(options: &Options) -> analysis::Options {
    let mut full = analysis::Options::default();
    Options {
        tests: full.tests,
        root: full.root,
        refine: full.refine,
        fixes: full.fixes,
        timeout: full.timeout,
        memory_megabytes: full.memory_megabytes,
        max_diagnoses: full.max_diagnoses,
        strategy: full.strategy,
        threads: full.threads,
    } = options.clone();
    full
}

fn report(full: analysis::Report) -> Report {
    Report {
        version: full.version,
        file: full.file,
        status: full.status,
        complete: full.complete,
        optimum: full.optimum,
        tests: full.tests.into_iter().map(test_result).collect(),
        diagnoses: full.diagnoses.into_iter().map(diagnosis).collect(),
        warnings: full.warnings.into_iter().map(warning).collect(),
        suspects: full.suspects,
        errors: full.errors,
        notes: full.notes,
        work: full.work,
        untested: full.untested,
        sources: full.sources,
    }
}

fn test_result(full: analysis::TestResult) -> TestResult {
    TestResult {
        name: full.name,
        verdict: full.verdict,
        reason: full.reason,
        defined_at: full.defined_at,
        stopped_at: full.stopped_at,
        difference: full.difference,
    }
}

fn diagnosis(full: analysis::Diagnosis) -> Diagnosis {
    Diagnosis {
        cost: full.cost,
        faults: full.faults.into_iter().map(fault).collect(),
        fix: full.fix.map(|fix| Fix {
            title: fix.title,
            edits: fix.edits,
        }),
        minimal: full.minimal,
    }
}

fn fault(full: analysis::Fault) -> Fault {
    Fault {
        location: full.location,
        text: full.text,
        kind: full.kind,
        message: full.message,
        witness: full.witness,
        refined: full.refined,
    }
}

fn warning(full: analysis::Warning) -> Warning {
    Warning {
        location: full.location,
        code: full.code,
        message: full.message,
    }
}
