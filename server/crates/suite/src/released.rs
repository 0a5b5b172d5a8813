//! The first release's view of a test plan. Callers build these structs, so they gain no fields.

use std::path::{Path, PathBuf};

use faultline_ir::Span;
use faultline_ir::source::{Files, Problem, Sources};

use crate::{LoadedPlan, PlannedTest, Scenario, TestPlan, load_plan};

/// As [`load_plan`], without the parts that a [`Suite`] has no field for.
pub fn load(
    files: &dyn Files,
    program: &Path,
    tests: Option<&Path>,
    root: Option<&Path>,
) -> Loaded {
    load_plan(files, program, tests, root).into()
}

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

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Test {
    /// Unique in its suite.
    pub name: String,
    /// In [`Loaded::sources`].
    pub defined_at: Option<Span>,
    pub scenario: Scenario,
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

impl Default for Suite {
    fn default() -> Self {
        TestPlan::default().into()
    }
}

impl From<TestPlan> for Suite {
    fn from(plan: TestPlan) -> Self {
        Self {
            tests: plan.tests.into_iter().map(Test::from).collect(),
            sources: plan.sources,
            include: plan.include,
            define: plan.define,
            trust: plan.trust,
            unwind: plan.unwind,
            steps: plan.steps,
            fixes: plan.fixes,
        }
    }
}

impl From<PlannedTest> for Test {
    fn from(test: PlannedTest) -> Self {
        Self {
            name: test.name,
            defined_at: test.defined_at,
            scenario: test.scenario.basics,
        }
    }
}

impl From<LoadedPlan> for Loaded {
    fn from(mut loaded: LoadedPlan) -> Self {
        (loaded.notes).extend(loaded.plan.as_ref().and_then(TestPlan::note_on_open_test));
        Self {
            suite: loaded.plan.map(Suite::from),
            sources: loaded.sources,
            errors: loaded.errors,
            notes: loaded.notes,
            untested: loaded.untested,
        }
    }
}
