//! Finds, explains and ranks the faults of a C program.

mod options;
pub mod report;
mod session;

pub use faultline_ir::source;
pub use options::{Cancel, Options, Progress, Strategy};
pub use report::Report;
pub use session::Session;
