//! What the report says about the faults, and about the edits that mend them.

use serde::Serialize;

use super::{Change, Edit, Excerpt, Location, Step};

/// Places that together explain every failing test.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diagnosis {
    pub cost: u64,
    /// Most telling first.
    pub faults: Vec<Fault>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fix: Option<Fix>,
    /// It was proved that no fault can be left out. Otherwise the faults are only known to suffice.
    pub minimal: bool,
}

/// One place of a diagnosis.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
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
    /// The few steps from here to the wrong result of one test, in the order of time.
    pub chain: Vec<Step>,
    /// The smallest sub-expressions that suffice, once the diagnosis was refined. A fault that cannot
    /// get narrower lists its own place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refined: Option<Vec<Excerpt>>,
}

/// Edits with which every test passes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
}

impl Diagnosis {
    /// A diagnosis without a fix, and not known to be minimal.
    pub fn new(cost: u64, faults: Vec<Fault>) -> Self {
        Self {
            cost,
            faults,
            fix: None,
            minimal: false,
        }
    }
}

impl Fault {
    /// A fault without a witness or any other detail.
    pub fn new(location: Location, text: String, kind: &'static str, message: String) -> Self {
        Self {
            location,
            text,
            kind,
            message,
            witness: Vec::new(),
            chain: Vec::new(),
            refined: None,
        }
    }
}

impl Fix {
    pub fn new(title: String, edits: Vec<Edit>) -> Self {
        Self { title, edits }
    }
}
