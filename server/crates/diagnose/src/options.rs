//! The options and the progress of the first release. [`crate::analysis`] has the full ones.

use std::path::PathBuf;
use std::time::Duration;

use crate::{Report, Strategy};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    /// A test file or folder to use instead of those found beside the program.
    pub tests: Option<PathBuf>,
    /// The project's folder: `#include` may read under it, and tests are looked for up to it.
    pub root: Option<PathBuf>,
    pub refine: bool,
    /// Whether to show fixes. The sidecar can also turn them off.
    pub fixes: bool,
    pub timeout: Duration,
    pub memory_megabytes: u64,
    pub max_diagnoses: usize,
    pub strategy: Strategy,
    /// How many threads one run may use. The result does not depend on it.
    pub threads: usize,
}

/// What a run has to show before it ends. Each comes at most once, in this order.
#[derive(Clone, Copy, Debug)]
pub enum Progress<'a> {
    /// The verdicts are known, and some test fails.
    Tested(&'a Report),
    /// The first diagnoses are proved; the search for more, for fixes and for the best order goes on.
    Diagnosed(&'a Report),
}
