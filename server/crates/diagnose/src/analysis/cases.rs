//! What the report says about the test functions of a C suite.

use serde::Serialize;

use super::Location;

/// One test function of a suite. All cases of a test share one run of the program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CaseResult {
    /// As its framework names it, or else the name of the function.
    pub name: String,
    pub verdict: CaseVerdict,
    /// Why it fails or did not run, in one line; otherwise empty.
    pub reason: String,
    /// The name of the function.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub defined_at: Option<Location>,
    /// Where the program crashed or was stopped within this case.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped_at: Option<Location>,
    /// In the order in which they failed, each place once.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub failed_checks: Vec<FailedCheck>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CaseVerdict {
    Pass,
    Fail,
    /// The case itself asked to be skipped.
    Ignored,
    /// The program ended before it, or its runner left it out.
    NotRun,
}

/// An assertion of the test code that does not hold.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FailedCheck {
    /// The check, or the condition of an `if` that reports the failure.
    #[serde(flatten)]
    pub location: Location,
    pub text: String,
    /// As C would write it, or a bound such as `at least 0`. Present together with `actual`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub actual: Option<String>,
    /// What else is known, such as the framework's own words.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    /// If the check is in a helper, the call in the test function that leads to it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub called_from: Option<Location>,
}

impl CaseResult {
    /// A result without places or checks.
    pub fn new(name: String, verdict: CaseVerdict, reason: String) -> Self {
        Self {
            name,
            verdict,
            reason,
            defined_at: None,
            stopped_at: None,
            failed_checks: Vec::new(),
        }
    }
}

impl FailedCheck {
    /// A check of which only the place is known.
    pub fn new(location: Location, text: String) -> Self {
        Self {
            location,
            text,
            expected: None,
            actual: None,
            message: None,
            called_from: None,
        }
    }

    /// Its values and its message in one line, such as `expected 3, got 4`; empty if it has none.
    pub fn summary(&self) -> String {
        let values = self.expected.as_ref().zip(self.actual.as_ref());
        let values = values.map(|(expected, actual)| format!("expected {expected}, got {actual}"));
        match (values, &self.message) {
            (Some(values), Some(message)) => format!("{values} ({message})"),
            (values, message) => values.or_else(|| message.clone()).unwrap_or_default(),
        }
    }
}
