//! Finds, explains and ranks the faults of a C program.
//!
//! [`Session`] is the way in; `pipeline` has the stages in order.

mod cache;
mod conclusion;
mod explain;
mod load;
mod options;
mod pipeline;
mod present;
mod preview;
mod previous;
mod rank;
pub mod report;
mod session;
mod verdicts;

pub use faultline_ir::source;
pub use faultline_localize::Strategy;
pub use faultline_testing::clock::Cancel;

pub use options::{Options, Progress};
pub use report::Report;
pub use session::Session;
