//! Searching for diagnoses, and proving them.

use std::time::Duration;

use super::{Budget, STEPS_PER_EFFORT};

// Checking whether one set of components is a diagnosis.

/// For each test, the first time that a candidate is checked. This decides most candidates.
pub const FIRST_PASS: Budget = Budget(450_000);
/// For each test, for a candidate that the first pass has left open.
pub const SECOND_PASS: Budget = Budget(3_750_000);
/// Added to a candidate's budget for each test that the suite has.
pub const PER_TEST_OF_A_CANDIDATE: Budget = Budget(30_000);
/// The most that is added to a candidate's budget for running one long test.
pub const RUNS_OF_ONE_TEST: Budget = Budget(15_000_000);
/// A run with deviations may take this many times the steps of the run without...
pub const TRIAL_GROWTH: u64 = 3;
/// ...and this many more.
pub const TRIAL_HEADROOM: Budget = Budget(20_000);

// Searching for diagnoses.

/// For missing assignments and `break`s, when no existing statement explains the failures.
pub const MISSING_STATEMENTS: Budget = Budget(6_000_000);
/// For each round of unrolling loops further, when only output has been blamed so far.
pub const DEEPER_UNROLLING: Budget = Budget(3_000_000);
/// For the first try at encoding a test. Each later try may cost four times as much.
pub const FIRST_ENCODING: Budget = Budget(450_000);
/// For diagnoses that cost more than the optimum, once the optimal ones are known.
pub const ALTERNATIVES: Budget = Budget(1_800_000);
/// Once a fix is known, proving other diagnoses on the long tests gets its budget divided by this.
pub const ALTERNATIVES_DIVISOR: u64 = 8;

/// What [`optimum`] is under the usual time limit.
pub const USUAL_OPTIMUM: Budget = Budget(150_000_000);

/// For proving that the diagnoses in hand are the cheapest. Few proofs that take over a second end
/// in time at all, so a second is the rule, unless the time limit is very short or very long.
pub fn optimum(time_limit: Duration) -> Budget {
    let microseconds = time_limit.as_micros().min(1 << 50) as u64;
    Budget(
        USUAL_OPTIMUM
            .effort()
            .clamp(microseconds / 10, microseconds / 3)
            * STEPS_PER_EFFORT,
    )
}
