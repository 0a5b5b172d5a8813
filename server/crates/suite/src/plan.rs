//! The tests of one program, whatever files they came from.

use std::collections::BTreeMap;
use std::ops::{Deref, DerefMut};
use std::path::PathBuf;

use faultline_ir::Span;
use faultline_ir::source::{Problem, Sources};

use crate::{Checker, Comparison, Expected, HelperPaths, Mode, Points, Tolerance};

/// The tests, and how to build and diagnose the program that they run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TestPlan {
    pub tests: Vec<PlannedTest>,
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
    /// Absent unless a sidecar says.
    pub leaks: Option<Leaks>,
    pub helpers: HelperPaths,
    /// `include` and `define` for the helpers: as the tests give them, without what the program's
    /// own build files add.
    pub helper_flags: (Vec<PathBuf>, Vec<String>),
    /// How a sidecar's own tests compare their outputs.
    pub comparison: Comparison,
    /// What was not followed in the test files and could be why a test fails.
    pub notes_on_failure: Vec<String>,
}

/// What comes of memory that a test's run never frees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Leaks {
    #[default]
    Warn,
    Fail,
    Ignore,
}

impl TestPlan {
    /// Advice on the first test that checks nothing. A reference may yet give it something to check,
    /// so this is not among the notes of the loaded plan.
    pub fn note_on_open_test(&self) -> Option<String> {
        let test = self.tests.iter().find(|test| test.checks_nothing)?;
        let key = test.scenario.call.as_ref().map_or("stdout", |_| "returns");
        Some(format!(
            "test \"{}\" checks nothing, so only a crash can fail it; give it the right `{key}`",
            test.name
        ))
    }

    /// How to compare a further output with a whole right one: as the tests do. `None` if they only
    /// look for a part or a pattern.
    pub fn usual_comparison(&self) -> Option<Comparison> {
        let mut expected = self
            .tests
            .iter()
            .filter_map(|it| it.scenario.stdout.as_ref());
        let usual = expected
            .next()
            .map_or(Some(self.comparison), Expected::comparison);
        usual.filter(|it| it.mode != Mode::Contains)
    }
}

impl Default for TestPlan {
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
            leaks: None,
            helpers: HelperPaths::default(),
            helper_flags: Default::default(),
            comparison: Comparison::default(),
            notes_on_failure: Vec::new(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlannedTest {
    /// Unique in its plan.
    pub name: String,
    /// In [`LoadedPlan::sources`].
    pub defined_at: Option<Span>,
    pub scenario: Specification,
    /// With this, the scenario leaves the output unchecked.
    pub unrun_checker: Option<UnrunChecker>,
    /// It is a pair of files, and nothing says whether its exit status counts.
    pub is_of_no_known_tool: bool,
    /// It is a sidecar's test that expects nothing of a program without checks of its own.
    pub checks_nothing: bool,
    /// Its weight in a grade.
    pub points: Points,
    /// No file holds it: its input is from the generator.
    pub is_generated: bool,
}

impl PlannedTest {
    /// A test of one point that is written down nowhere.
    pub fn new(name: String, scenario: Specification) -> Self {
        Self {
            name,
            defined_at: None,
            scenario,
            unrun_checker: None,
            is_of_no_known_tool: false,
            checks_nothing: false,
            points: Points::ONE,
            is_generated: false,
        }
    }
}

/// Another tool's own judge of outputs, which faultline cannot run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnrunChecker {
    /// As it stands in a sentence: "the checker `split.py`".
    pub name: String,
    /// One right output. Any other leaves the test without a verdict.
    pub answer: Option<Expected>,
}

/// All that decides a test's verdict, apart from the program, and nothing else: runs are cached
/// under this value. It dereferences to its [`Scenario`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Specification {
    pub basics: Scenario,
    /// The expected error output.
    pub stderr: Option<Expected>,
    /// With this, `basics` leaves the output unchecked.
    pub merged: Option<MergedOutput>,
    /// With this, outputs other than the expected one may pass too.
    pub checker: Option<Checker>,
}

/// What is expected of the output and the error output together, as after `2>&1`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct MergedOutput {
    pub expected: Expected,
    /// The program never flushes its output, so the error output overtakes it.
    pub is_buffered: bool,
}

impl Specification {
    /// Whether there is a condition that only a run can check, and no formula.
    pub fn checks_error_output(&self) -> bool {
        self.stderr.is_some() || self.merged.is_some()
    }
}

impl From<Scenario> for Specification {
    fn from(basics: Scenario) -> Self {
        Self {
            basics,
            ..Self::default()
        }
    }
}

impl Deref for Specification {
    type Target = Scenario;

    fn deref(&self) -> &Scenario {
        &self.basics
    }
}

impl DerefMut for Specification {
    fn deref_mut(&mut self) -> &mut Scenario {
        &mut self.basics
    }
}

/// What a run is given, and its expected output and status. Callers build this struct, so any
/// further condition goes into [`Specification`].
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
#[non_exhaustive]
pub struct LoadedPlan {
    /// The main file of the program that the tests run.
    pub program: PathBuf,
    /// Absent exactly if there are errors.
    pub plan: Option<TestPlan>,
    /// The settings, if the only error is that there are no tests. A generator needs no more.
    pub plan_without_tests: Option<TestPlan>,
    /// The test files that spans name.
    pub sources: Sources,
    pub errors: Vec<Problem>,
    pub notes: Vec<String>,
    /// How the program is taken to be built, in a sentence, if no sidecar says so.
    pub assumption: Option<String>,
    /// The program has no test files: it was found to be a C suite, and is its own test.
    pub is_found_suite: bool,
    /// Nothing was found at all; `errors` says so too.
    pub untested: bool,
}
