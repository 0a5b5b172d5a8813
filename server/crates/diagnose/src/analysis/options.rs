//! What a caller can choose, and what it is shown while a check runs.

use std::path::PathBuf;
use std::time::Duration;

use faultline_suite::HelperPaths;

use super::{Baseline, Report, Strategy};

/// Start from [`Options::default`], and assign the fields that should differ.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// A test file or folder to use instead of those found beside the program.
    pub tests: Option<PathBuf>,
    /// The project's folder: `#include` may read under it, and tests are looked for up to it.
    pub root: Option<PathBuf>,
    /// The names of the tests or cases to run; all, if it is empty.
    pub only: Vec<String>,
    /// The tests passed with these files, so what has changed since is tried first. Without it, a
    /// session counts from its own last check in which they passed.
    pub since: Option<Baseline>,
    /// A program that is trusted to be right. This and the next overrule the sidecar.
    pub reference: Option<PathBuf>,
    /// A program that prints one input for the seed in `argv[1]`.
    pub generator: Option<PathBuf>,
    /// Further C files of the program, unless some of them are found to be part of it anyway.
    pub sources: Vec<PathBuf>,
    /// Whether to list every place that a failing test runs, each with the evidence for its rank.
    pub evidence: bool,
    pub refine: bool,
    /// Whether to show fixes. The sidecar can also turn them off.
    pub fixes: bool,
    pub timeout: Duration,
    pub memory_megabytes: u64,
    pub max_diagnoses: usize,
    pub strategy: Strategy,
    /// How many threads one check may use. The result does not depend on it.
    pub threads: usize,
}

impl Options {
    /// The reference and the generator.
    pub fn helpers(&self) -> HelperPaths {
        let mut helpers = HelperPaths::default();
        (helpers.reference, helpers.generator) = (self.reference.clone(), self.generator.clone());
        helpers
    }

    pub(crate) fn memory_bytes(&self) -> u64 {
        self.memory_megabytes.saturating_mul(1 << 20)
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tests: None,
            root: None,
            only: Vec::new(),
            since: None,
            reference: None,
            generator: None,
            sources: Vec::new(),
            evidence: false,
            refine: false,
            fixes: true,
            timeout: Duration::from_secs(10),
            memory_megabytes: 1024,
            max_diagnoses: 10,
            strategy: Strategy::Unified,
            threads: std::thread::available_parallelism().map_or(1, usize::from),
        }
    }
}

/// What a check has to show before it ends. Each comes at most once, in this order.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Progress<'a> {
    /// The verdicts are known, and some test fails.
    Tested(&'a Report),
    /// A line that was just changed is the likeliest place, though nothing is proved yet.
    Suspected(&'a Report),
    /// The first diagnoses are proved; the search for more, for fixes and for the best order goes on.
    Diagnosed(&'a Report),
}
