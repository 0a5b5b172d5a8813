//! Test files to a test suite, and comparing outputs.

mod expected;
mod suite;

pub use expected::{Comparison, Cursor, Difference, Expected, Mode, Tolerance};
pub use suite::{Call, Loaded, Scenario, Suite, Test};
