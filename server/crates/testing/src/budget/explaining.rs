//! Explaining.

use super::Budget;

/// Once the replays for one message have taken this much, further tests get no actual values.
pub const REPLAYS_FOR_A_MESSAGE: Budget = Budget(300_000);
/// A longer run is not replayed for the values in a message.
pub const LONGEST_REPLAY: Budget = Budget(50_000_000);
/// For running the starts of the failing tests again, in search of classic causes.
pub const INSPECTION: Budget = Budget(1_000_000);
/// How far a failing test and the same test with a fix are run, to find where they part.
pub const COMPARED_RUN: Budget = Budget(20_000_000);
/// Once compiling and running fixes has taken this much, further faults are explained without.
pub const RUNS_OF_FIXES: Budget = Budget(1_500_000);
/// What compiling a fix is charged for each byte of the program.
pub const PER_EXPLAINED_BYTE: Budget = Budget(400);
/// How much of the end of a failing run is recorded, for the steps from a fault to the failure.
pub const RECORDED_FOR_A_CHAIN: Budget = Budget(30_000);
/// A run that takes this much is told where its steps go.
pub const SLOW_RUN: Budget = Budget(100_000_000);
