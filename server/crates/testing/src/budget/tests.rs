//! Running the tests.

use super::Budget;

/// Every test gets this much first, so that a few slow tests cannot starve the rest.
pub const FIRST_RUN: Budget = Budget(2_000_000);
/// A larger test is too long to encode whole, or to run thousands of times.
pub const LONG_TEST: Budget = Budget(50_000);
/// How much of a run is assumed to be still to come when a failed check ends it.
pub const AFTER_A_FAILED_CHECK: Budget = Budget(1_000_000);
/// What a run is charged for each byte that it reads or prints.
pub const PER_MOVED_BYTE: Budget = Budget(4);
/// What each byte of a test's input and expected output adds to the size of its formula.
pub const PER_ENCODED_BYTE: Budget = Budget(16);
/// A run with wrong output that computes less than this for each byte is taken to print for ever.
pub const PER_FLOODED_BYTE: Budget = Budget(1_000);
/// For the cases of a suite that come after one that crashed, all together.
pub const AFTER_A_CRASH: Budget = Budget(100_000_000);
