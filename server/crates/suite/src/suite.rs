//! The tests of one program, whatever files they came from.

use std::collections::BTreeMap;
use std::path::PathBuf;

use faultline_ir::Span;
use faultline_ir::source::{Problem, Sources};

use crate::{Expected, Tolerance};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Suite {
    pub tests: Vec<Test>,
    /// Further translation units, joined to the sidecar's folder.
    pub sources: Vec<PathBuf>,
    /// Folders for `#include`, joined to the sidecar's folder.
    pub include: Vec<PathBuf>,
    /// Macros, each `NAME` or `NAME=VALUE`.
    pub define: Vec<String>,
    /// Functions that are never blamed.
    pub trust: Vec<String>,
    pub unwind: Option<u32>,
    /// The step limit for each test.
    pub steps: Option<u64>,
    /// Whether fixes may be shown.
    pub fixes: bool,
}

impl Default for Suite {
    fn default() -> Self {
        Self {
            tests: Vec::new(),
            sources: Vec::new(),
            include: Vec::new(),
            define: Vec::new(),
            trust: Vec::new(),
            unwind: None,
            steps: None,
            fixes: true,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Test {
    /// Unique in its suite.
    pub name: String,
    /// In [`Loaded::sources`].
    pub defined_at: Option<Span>,
    pub scenario: Scenario,
}

/// All that decides a test's verdict, apart from the program.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Scenario {
    /// Without the program's name.
    pub args: Vec<String>,
    pub stdin: Vec<u8>,
    /// All that the program can open.
    pub files: BTreeMap<String, Vec<u8>>,
    pub stdout: Option<Expected>,
    pub exit: Option<i32>,
    /// Runs instead of `main`.
    pub call: Option<Call>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Call {
    /// C text, such as `gcd(12, 18)`.
    pub expression: String,
    /// C text of the expected value.
    pub returns: Option<String>,
    pub tolerance: Option<Tolerance>,
}

impl Call {
    /// How far a floating-point result may be off, absolutely or relatively.
    pub fn tolerance(&self) -> Option<f64> {
        self.tolerance.map(Tolerance::value)
    }
}

/// What came of looking for a program's tests.
#[derive(Clone, Debug, Default)]
pub struct Loaded {
    /// Absent exactly if there are errors.
    pub suite: Option<Suite>,
    /// The test files that spans name.
    pub sources: Sources,
    pub errors: Vec<Problem>,
    pub notes: Vec<String>,
    /// Nothing was found at all; `errors` says so too.
    pub untested: bool,
}
