//! Finds, explains and ranks the faults of a C program.
//!
//! [`analysis::Session`] is the way in, and `pipeline` has the stages in order. [`Session`],
//! [`Options`] and [`Report`] are the smaller interface of the first release.

pub mod analysis;
mod cache;
mod cases;
mod changes;
mod conclusion;
mod explain;
mod grade;
mod load;
mod missing_files;
mod mistake;
mod options;
mod pipeline;
mod present;
mod preview;
mod previous;
mod rank;
mod reference;
mod released;
pub mod report;
mod search;
mod selection;
mod session;
mod transcripts;
mod verdicts;

pub use faultline_ir::source;
pub use faultline_localize::Strategy;
pub use faultline_testing::clock::Cancel;

pub use options::{Options, Progress};
pub use released::Session;
pub use report::Report;
