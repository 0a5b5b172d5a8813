//! Finds, explains and ranks the faults of a C program.
//!
//! [`Session`] is the way in; `pipeline` has the stages in order.

mod cache;
mod clock;
mod conclusion;
mod counters;
mod explain;
mod finding;
mod fix;
mod layout;
mod load;
mod options;
mod parallel;
mod pipeline;
mod present;
mod preview;
mod previous;
mod rank;
mod refine;
pub mod report;
mod runs;
mod search;
mod session;
mod spans;
mod subject;
mod test_code;
mod verdicts;

pub use faultline_ir::source;
pub use options::{Cancel, Options, Progress, Strategy};
pub use report::Report;
pub use session::Session;
