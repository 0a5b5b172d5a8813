//! What a run of a test suite tells about its cases, through the calls of [`faultline_ir::Hook`].

use std::ops::Range;

use faultline_ir::{FunctionId, Label, Span};

use crate::Termination;

/// Empty for a program that calls no hooks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CaseLog {
    /// In order. Once there are thousands, a function's further runs are kept only if they are its
    /// first to fail, or the last of all.
    pub runs: Vec<CaseRun>,
    /// The first checks that failed outside any case.
    pub stray_failures: Vec<CheckFailure>,
}

/// The part of a run that one call of a test function takes, with its set-up and tear-down.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CaseRun {
    pub function: FunctionId,
    /// How many cases began before this one.
    pub ordinal: u32,
    /// In steps since the start of the run.
    pub steps: Range<u64>,
    /// How many observations the run had made when it began.
    pub first_observation: usize,
    /// The test function itself was called.
    pub entered: bool,
    /// The run did not stop within the case.
    pub ended: bool,
    pub ignored: bool,
    /// The first checks that failed.
    pub failures: Vec<CheckFailure>,
    /// In a [sequel](crate::Execution::sequel): what ended it before its time, and where.
    pub cut_short: Option<(Termination, Option<Span>)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CheckFailure {
    /// The number that the hook was given.
    pub site: u32,
    /// In steps since the start of the run.
    pub steps: u64,
    /// How many bytes of output came before.
    pub output_len: usize,
    /// The innermost frames, innermost first.
    pub stack: Vec<(FunctionId, Label)>,
    /// The latest comparison of any check, which need not be this one's.
    pub compared: Option<Compared>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Compared {
    /// The number that the hook was given.
    pub comparison: u32,
    pub bits: [u64; 2],
    /// The start of each string, if strings were compared and it can be read.
    pub texts: [Option<Vec<u8>>; 2],
}

impl CaseLog {
    /// Every failed check that was kept: those of the cases in order, then the stray ones.
    pub fn failures(&self) -> impl Iterator<Item = &CheckFailure> {
        let in_cases = self.runs.iter().flat_map(|run| &run.failures);
        in_cases.chain(&self.stray_failures)
    }
}
