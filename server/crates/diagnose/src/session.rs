//! One C file, checked again and again.

use std::io::Write;
use std::path::PathBuf;

use faultline_ir::source::Files;

use crate::{Cancel, Options, Progress, Report};

/// Keeps what earlier runs on one C file found, so that a later run repeats as little as it can.
/// It needs no particular stack size, and a panic inside comes back as a report with an error.
pub struct Session {
    path: PathBuf,
}

impl Session {
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into() }
    }

    /// Only runs the tests. `None` if cancelled.
    pub fn test(
        &mut self,
        _files: &dyn Files,
        _options: &Options,
        _cancel: &Cancel,
    ) -> Option<Report> {
        Some(Report::failure(
            self.path.display().to_string(),
            "not built yet".into(),
        ))
    }

    /// Runs the tests and diagnoses. `None` if cancelled.
    pub fn check(
        &mut self,
        files: &dyn Files,
        options: &Options,
        cancel: &Cancel,
        _progress: &mut (dyn FnMut(Progress<'_>) + Send),
    ) -> Option<Report> {
        self.test(files, options, cancel)
    }

    /// The last report of [`Self::check`], with the diagnosis at this index refined as well.
    /// `None` if cancelled, or if there is no such diagnosis.
    pub fn refine(
        &mut self,
        _diagnosis: usize,
        _options: &Options,
        _cancel: &Cancel,
    ) -> Option<Report> {
        None
    }

    /// Writes the whole MaxSAT formula if a test fails. The report has the verdicts, or the errors.
    pub fn wcnf(
        &mut self,
        _files: &dyn Files,
        _options: &Options,
        _out: &mut (dyn Write + Send),
    ) -> Report {
        Report::failure(self.path.display().to_string(), "not built yet".into())
    }
}
