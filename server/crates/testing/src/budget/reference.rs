//! Comparing with a reference.

use std::time::Duration;

use super::{Budget, STEPS_PER_EFFORT};

/// What each run on a further input is charged for making that input and starting.
pub const PER_STRESS_RUN: Budget = Budget(8_000);
/// What making an input is charged for each of its bytes.
pub const PER_MADE_UP_BYTE: Budget = Budget(60);
/// The reference may take this much on a small made-up input, or twice what a test takes...
pub const SHORT_ANSWER: Budget = Budget(1_000_000);
/// ...up to this.
pub const LONGEST_ANSWER: Budget = Budget(30_000_000);
/// The program may take this much more than the reference may.
pub const SLOWER_THAN_THE_REFERENCE: Budget = Budget(3_000_000);
/// For finding out which of the user's tests fail, in order to shrink them.
pub const TESTS_AGAIN: Budget = Budget(30_000_000);
/// For shrinking one input.
pub const SHRINKING: Budget = Budget(15_000_000);
/// For trying one fix on the inputs that the reference has answered.
pub const ANSWERED_RUNS: Budget = Budget(4_000_000);
/// The search for fixes pays for those runs at a discount, so that a few wrong fixes do not end it.
pub const ANSWERED_RUNS_DIVISOR: u64 = 8;
/// The effort of a second search for fixes, without the made-up tests, as a share of the first.
pub const GUESSES_FOR_OWN_TESTS: f64 = 0.6;
/// For one run of the user's checker.
pub const CHECKER_RUN: Budget = Budget(200_000_000);
/// For the program's runs on ever larger inputs.
pub const GROWTH_RUN: Budget = Budget(40_000_000);
/// A program whose runs stay under this is not called slow.
pub const NOTICEABLE_RUN: Budget = Budget(5_000_000);

/// For trying made-up inputs: about a twentieth of the time limit.
pub fn made_up_inputs(time_limit: Duration) -> Budget {
    Budget(generated_inputs(time_limit).0 / 4)
}

/// For trying the inputs of a generator: about a fifth of the time limit on one core.
pub fn generated_inputs(time_limit: Duration) -> Budget {
    Budget(time_limit.as_micros().min(1 << 50) as u64 * STEPS_PER_EFFORT / 5)
}
