//! What the report says about each test.

use serde::Serialize;

use super::{Difference, Frame, Location, Step, Verdict};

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
        }
    }
}
