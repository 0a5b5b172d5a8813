//! The whole input and output of a run, for diffs and for keeping the run as a test.

use faultline_suite::{NewTest, Specification};
use faultline_testing::test_run::TestRun;
use serde::Serialize;

use crate::analysis::{Difference, Location, TestResult};

/// A longer text is cut.
const MAX_BYTES: usize = 1 << 20;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Transcript {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub args: Vec<String>,
    pub stdin: String,
    /// Absent if the test does not check its output.
    pub expected: Option<String>,
    pub actual: String,
    /// The arguments, the input and the expected output are the whole test: they are not cut, they
    /// are UTF-8, and the test has neither files nor a call.
    #[serde(skip)]
    pub is_whole: bool,
}

/// A made-up input on which the program and the reference disagree. It may break a limit of the
/// problem, so it changes no verdict.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// What the diagnoses call it.
    pub name: String,
    #[serde(flatten)]
    pub transcript: Transcript,
    /// How it fails, in one line.
    pub reason: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped_at: Option<Location>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub difference: Option<Difference>,
}

impl Transcript {
    /// `None` if a sidecar's `args`, `stdin` and `stdout` cannot hold the test.
    pub fn as_test(&self, name: &str) -> Option<NewTest> {
        let mut test = NewTest::default();
        test.name = name.to_owned();
        test.args.clone_from(&self.args);
        test.stdin.clone_from(&self.stdin);
        test.stdout.clone_from(&self.expected);
        self.is_whole.then_some(test)
    }

    pub(crate) fn of(test: &TestRun) -> Self {
        Self::new(&test.scenario, &test.run.output)
    }

    pub(crate) fn new(scenario: &Specification, output: &[u8]) -> Self {
        let text = |bytes: &[u8]| {
            String::from_utf8_lossy(&bytes[..bytes.len().min(MAX_BYTES)]).into_owned()
        };
        let is_whole = |bytes: &[u8]| bytes.len() <= MAX_BYTES && str::from_utf8(bytes).is_ok();
        Self {
            args: scenario.args.clone(),
            stdin: text(&scenario.stdin),
            expected: scenario.stdout.as_ref().map(|it| text(it.text())),
            actual: text(output),
            is_whole: is_whole(&scenario.stdin)
                && scenario
                    .stdout
                    .as_ref()
                    .is_none_or(|it| is_whole(it.text()))
                && scenario.files.is_empty()
                && scenario.call.is_none(),
        }
    }
}

impl Counterexample {
    pub(crate) fn of(result: TestResult) -> Self {
        Self {
            name: result.name,
            transcript: result.transcript,
            reason: result.reason,
            stopped_at: result.stopped_at,
            difference: result.difference,
        }
    }
}
