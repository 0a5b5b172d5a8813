//! Counts the programs of a batch, and shows the count on a terminal while it grows.

use std::fmt;
use std::io::{IsTerminal, Write, stderr};

use faultline_diagnose::analysis::{Report, Status};

use super::text::counted;

#[derive(Default)]
pub(super) struct Tally {
    passing: usize,
    failing: usize,
    diagnosed: usize,
    unusable: usize,
    untested: usize,
}

impl Tally {
    /// `None` is a file that was skipped for having no tests.
    pub(super) fn count(&mut self, report: Option<&Report>) {
        // A program that passes may have a diagnosis too, for a made-up input.
        let is_diagnosed = |it: &Report| it.status == Status::Fail && !it.diagnoses.is_empty();
        self.diagnosed += usize::from(report.is_some_and(is_diagnosed));
        match report.map(|report| report.status) {
            Some(Status::Pass) => self.passing += 1,
            Some(Status::Fail) => self.failing += 1,
            Some(Status::Error) => self.unusable += 1,
            None => self.untested += 1,
        }
    }

    fn programs(&self) -> usize {
        self.passing + self.failing + self.unusable
    }

    /// The worst of all. To have checked nothing is not to have passed.
    pub(super) fn status(&self) -> Status {
        if self.unusable > 0 || self.programs() == 0 {
            Status::Error
        } else if self.failing > 0 {
            Status::Fail
        } else {
            Status::Pass
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.programs() == 0 {
            return f
                .write_str("error: found no C file that has tests; name the tests with `--tests`");
        }
        let programs = counted(self.programs(), "program");
        write!(
            f,
            "{programs}: {} passed, {} failed",
            self.passing, self.failing
        )?;
        if self.diagnosed > 0 {
            write!(f, " ({} diagnosed)", self.diagnosed)?;
        }
        if self.unusable > 0 {
            write!(f, ", {} could not be checked", self.unusable)?;
        }
        if self.untested > 0 {
            write!(
                f,
                "; skipped {} without tests",
                counted(self.untested, "C file")
            )?;
        }
        Ok(())
    }
}

/// One line of standard error that is written over, if that is a terminal.
pub(super) struct Progress {
    total: usize,
    is_terminal: bool,
    width: usize,
}

impl Progress {
    pub(super) fn new(total: usize) -> Self {
        let mut progress = Self {
            total,
            is_terminal: stderr().is_terminal(),
            width: 0,
        };
        progress.show(&Tally::default());
        progress
    }

    pub(super) fn show(&mut self, tally: &Tally) {
        let done = tally.programs() + tally.untested;
        let line = format!(
            "checked {done} of {}: {} passed, {} failed",
            self.total, tally.passing, tally.failing
        );
        self.width = line.len();
        self.write(&line);
    }

    pub(super) fn hide(&self) {
        self.write(&format!("\r{}\r", " ".repeat(self.width)));
    }

    fn write(&self, text: &str) {
        if self.is_terminal {
            // The reports matter; a terminal that has gone away does not.
            let _ = stderr().write_all(text.as_bytes());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.hide();
    }
}
