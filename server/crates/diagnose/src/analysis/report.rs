//! The result of a check, as users and scripts see it. Its JSON form is part of the interface.

use std::collections::BTreeMap;
use std::path::PathBuf;

use faultline_ir::source::SourceFile;
use serde::Serialize;

use super::{
    Confidence, Diagnosis, Error, Location, PassingEdit, RankedPlace, Status, TestResult, Warning,
    Work,
};
use crate::grade::Grade;
use crate::transcripts::{Counterexample, Transcript};

#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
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
    /// The tests that got no verdict, and so are not among `tests`.
    pub undecided: Vec<Undecided>,
    /// Absent if the tests could not be read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub grade: Option<Grade>,
    /// The smallest first. The diagnoses explain these too.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub counterexamples: Vec<Counterexample>,
    /// Where nothing else fails: a made-up input that does, but is so unlike the tests that it is
    /// not laid to the program. A note says how.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unusual_input: Option<Transcript>,
    /// Where to look, proved or not, best first.
    pub places: Vec<RankedPlace>,
    /// Present if the failures were searched for their cause.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub confidence: Option<Confidence>,
    /// Best first.
    pub diagnoses: Vec<Diagnosis>,
    /// The likeliest first, if [`super::Options::evidence`] asks for them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub passing_edits: Vec<PassingEdit>,
    pub warnings: Vec<Warning>,
    /// Unproved; best first. Only given when there is no diagnosis.
    pub suspects: Vec<Location>,
    pub errors: Vec<Error>,
    /// Advice on the check as a whole, such as a setting that would make the tests pass.
    pub notes: Vec<String>,
    pub work: Work,
    /// The likely kind of mistake, in words that quote no code, such as "Off by one".
    #[serde(skip)]
    pub mistake: Option<&'static str>,
    /// By the name of a failing test, the first file that it could not open.
    #[serde(skip)]
    pub missing_files: BTreeMap<String, String>,
    /// The file has no tests at all; `errors` says so too.
    #[serde(skip)]
    pub untested: bool,
    /// The text of each file that a location names, as it was when it was read.
    #[serde(skip)]
    pub sources: Vec<SourceFile>,
    /// The test programs, if the file is a library's and has several.
    #[serde(skip)]
    pub programs: Vec<ProgramResult>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Undecided {
    pub name: String,
    pub reason: String,
}

/// The share of one test program in the report on a library.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProgramResult {
    pub path: PathBuf,
    /// How many of the report's tests are its own. They follow those of the program before.
    pub tests: usize,
    /// Likewise of its undecided tests.
    pub undecided: usize,
    pub errors: Vec<Error>,
}

impl Report {
    /// A report with nothing in it yet.
    pub fn new(file: String, status: Status) -> Self {
        Self {
            version: 1,
            file,
            status,
            complete: false,
            optimum: None,
            tests: Vec::new(),
            undecided: Vec::new(),
            grade: None,
            counterexamples: Vec::new(),
            unusual_input: None,
            places: Vec::new(),
            confidence: None,
            diagnoses: Vec::new(),
            passing_edits: Vec::new(),
            warnings: Vec::new(),
            suspects: Vec::new(),
            errors: Vec::new(),
            notes: Vec::new(),
            work: Work::default(),
            mistake: None,
            missing_files: BTreeMap::new(),
            untested: false,
            sources: Vec::new(),
            programs: Vec::new(),
        }
    }

    pub(crate) fn leave_undecided(&mut self, name: String, reason: String) {
        self.undecided.push(Undecided { name, reason });
    }

    /// A check that could not be done, for a reason without a place.
    pub fn failure(file: String, message: String) -> Self {
        Self {
            errors: vec![Error {
                location: None,
                message,
            }],
            ..Self::new(file, Status::Error)
        }
    }

    /// The file that a location of this report is in.
    pub fn source(&self, location: &Location) -> Option<&SourceFile> {
        location.file_among(&self.sources)
    }
}
