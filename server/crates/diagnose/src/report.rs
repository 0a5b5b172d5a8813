//! The report of the first release. [`crate::analysis`] has the full one, which shares the simple
//! parts that are defined here. The JSON form of both is part of the interface.

use faultline_ir::Span;
use faultline_ir::source::{SourceFile, Sources};
pub use faultline_suite::Difference;
use faultline_testing::counters::Counters;
use serde::Serialize;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Report {
    pub version: u32,
    /// The C file, as it was given.
    pub file: String,
    pub status: Status,
    /// The optimum was proved, and its diagnoses were enumerated in time.
    pub complete: bool,
    /// The least cost of any diagnosis, if `complete`. Diagnoses of the same places are shown once,
    /// by their most telling form, which may cost more.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optimum: Option<u64>,
    pub tests: Vec<TestResult>,
    /// Best first.
    pub diagnoses: Vec<Diagnosis>,
    pub warnings: Vec<Warning>,
    /// Unproved; best first. Only given when there is no diagnosis.
    pub suspects: Vec<Location>,
    pub errors: Vec<Error>,
    /// Advice on the run as a whole, such as a setting that would make the tests pass.
    pub notes: Vec<String>,
    pub work: Work,
    /// The file has no tests at all; `errors` says so too.
    #[serde(skip)]
    pub untested: bool,
    /// The text of each file that a location names, as it was when it was read.
    #[serde(skip)]
    pub sources: Vec<SourceFile>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Pass,
    Fail,
    Error,
}

/// Lines and columns count from 1, in characters; the end is exclusive.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct Location {
    /// Reached from the path of the C file as given, so absolute if that was.
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct TestResult {
    pub name: String,
    pub verdict: Verdict,
    /// Why it fails, in one line; empty if it passes.
    pub reason: String,
    /// Where the test is written down.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub defined_at: Option<Location>,
    /// Where the program crashed or was stopped.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped_at: Option<Location>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub difference: Option<Difference>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Pass,
    Fail,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Diagnosis {
    pub cost: u64,
    /// Most telling first.
    pub faults: Vec<Fault>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fix: Option<Fix>,
    /// It was proved that no fault can be left out. Otherwise the faults are only known to suffice.
    pub minimal: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Fault {
    #[serde(flatten)]
    pub location: Location,
    pub text: String,
    /// `condition`, `assignment`, `output`, `missing-output` and so on.
    pub kind: &'static str,
    /// Complete in itself. Code and program output stand in backticks, on one line.
    pub message: String,
    /// What has to happen here instead, for each failing test that needs a change here.
    pub witness: Vec<Change>,
    /// The smallest sub-expressions that suffice, once the diagnosis was refined. A fault that cannot
    /// get narrower lists its own place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refined: Option<Vec<Excerpt>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Change {
    pub test: String,
    /// Which execution of the place, from 1; absent when it is all of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub execution: Option<u32>,
    /// Of the innermost loop, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub iteration: Option<u32>,
    /// What happens now, where that is a value or a text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub actual: Option<String>,
    /// A value, a text, or `skipped`.
    pub needed: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Excerpt {
    #[serde(flatten)]
    pub location: Location,
    pub text: String,
}

/// Edits with which every test passes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Edit {
    #[serde(flatten)]
    pub location: Location,
    pub new_text: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Warning {
    #[serde(flatten)]
    pub location: Location,
    pub code: &'static str,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Error {
    #[serde(flatten)]
    pub location: Option<Location>,
    pub message: String,
}

/// What this run had to compute, as opposed to reuse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Work {
    pub tests_run: u64,
    pub replicas_encoded: u64,
    pub solver_calls: u64,
    /// Sets of places that the strategy produced on its way.
    pub diagnoses_enumerated: u64,
}

impl Report {
    pub fn source(&self, location: &Location) -> Option<&SourceFile> {
        location.file_among(&self.sources)
    }
}

impl Work {
    pub(crate) fn of(counters: &Counters) -> Self {
        Self {
            tests_run: counters.tests_run.get(),
            replicas_encoded: counters.replicas_encoded.get(),
            solver_calls: counters.solver_calls.get(),
            diagnoses_enumerated: counters.diagnoses_enumerated.get(),
        }
    }
}

impl Location {
    pub(crate) fn file_among<'a>(&self, sources: &'a [SourceFile]) -> Option<&'a SourceFile> {
        sources
            .iter()
            .find(|source| source.path.to_string_lossy() == self.file)
    }

    pub fn of(span: Span, sources: &Sources) -> Self {
        let file = &sources.files[span.file];
        let (start, end) = (file.position(span.start), file.position(span.end));
        Self {
            file: file.path.to_string_lossy().into_owned(),
            line: start.line,
            column: start.column,
            end_line: end.line,
            end_column: end.column,
        }
    }
}
