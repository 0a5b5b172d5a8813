//! The full interface: a [`Session`], its [`Options`] and its [`Report`].
//!
//! The types here are `#[non_exhaustive]`, so they can grow. The types of the same names at the
//! crate's root and in [`crate::report`] cannot, and hold a subset of what these do.

mod baseline;
mod cases;
mod diagnoses;
mod options;
mod places;
mod report;
mod steps;
mod test_results;
mod warnings;

pub use baseline::Baseline;
pub use cases::{CaseResult, CaseVerdict, FailedCheck};
pub use diagnoses::{Diagnosis, Fault, Fix, Guess, PassingEdit};
pub use options::{Options, Progress};
pub use places::{Confidence, RankedPlace};
pub use report::{ProgramResult, Report, Undecided};
pub use steps::{Frame, Step};
pub use test_results::TestResult;
pub use warnings::Warning;

pub use crate::grade::Grade;
pub use crate::report::{
    Change, Difference, Edit, Error, Excerpt, Location, Status, Verdict, Work,
};
pub use crate::session::{Session, SingleRun};
pub use crate::transcripts::{Counterexample, Transcript};
pub use crate::{Cancel, Strategy};
