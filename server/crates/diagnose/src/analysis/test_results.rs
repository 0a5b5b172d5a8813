//! What the report says about each test.

use serde::Serialize;

use super::{CaseResult, Difference, FailedCheck, Frame, Location, Step, Transcript, Verdict};

/// One run of the program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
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
    /// The functions that were running when it crashed or hung, innermost first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stack: Vec<Frame>,
    /// Where the memory of a crash was declared, allocated and freed, or where a hang's steps go.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub related: Vec<Step>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub difference: Option<Difference>,
    /// The test functions, if the program is a C suite: first those that ran, in order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cases: Vec<CaseResult>,
    /// The checks that fail outside any case.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub failed_checks: Vec<FailedCheck>,
    /// The failed checks, here and in the cases, are all that is wrong: no crash, hang or wrong
    /// output has to be shown besides.
    #[serde(skip)]
    pub fails_only_checks: bool,
    /// It expects nothing, so it passes whatever the program prints.
    #[serde(skip)]
    pub checks_nothing: bool,
    /// Its input is from the generator, and is written down nowhere.
    #[serde(skip)]
    pub is_generated: bool,
    #[serde(skip)]
    pub transcript: Transcript,
}

impl TestResult {
    /// A result without places or details.
    pub fn new(name: String, verdict: Verdict, reason: String) -> Self {
        Self {
            name,
            verdict,
            reason,
            defined_at: None,
            stopped_at: None,
            stack: Vec::new(),
            related: Vec::new(),
            difference: None,
            cases: Vec::new(),
            failed_checks: Vec::new(),
            fails_only_checks: false,
            checks_nothing: false,
            is_generated: false,
            transcript: Transcript::default(),
        }
    }
}
