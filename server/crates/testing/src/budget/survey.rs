//! Experimenting on the failing runs.

use super::Budget;

/// For running tests again to see what each case and call covers, past the first failure.
pub const WATCHING: Budget = Budget(20_000_000);
/// Of a run that never ends, this much is looked at.
pub const RUNAWAY_RUN: Budget = Budget(30_000);
/// How much of a run is recorded before its failure.
pub const RECORDING: Budget = Budget(300_000);
/// A probe may always start this far before the failure.
pub const SHORTEST_PROBE: Budget = Budget(8_000);
/// A run with a probe may take twice the steps of the run without, and this many more.
pub const PROBE_HEADROOM: Budget = Budget(3_000);
/// Added to that once the probe has got the run past its error.
pub const PROBE_PAST_THE_ERROR: Budget = Budget(200_000);
/// What a probe is charged for setting up, and for each time that its run stops to apply it.
pub const PER_PROBE: Budget = Budget(400);
pub const PER_STOP: Budget = Budget(10);
/// Copying a checkpoint is charged one step for so many bytes.
pub const CLONED_BYTES_PER_STEP: u64 = 24;
/// For the probes of the lines that were just changed, while an editor waits for a first answer.
pub const FIRST_LOOK: Budget = Budget(20_000_000);
/// A suite that takes longer is not put into one formula.
pub const SHORT_SUITE: Budget = Budget(3_000);
/// For proving the likeliest components of a large program.
pub const PROOFS: Budget = Budget(60_000_000);
/// The search for fixes gets this share of its budget in a large program, where the probes have
/// already tried the small edits.
pub const FIXES_IN_A_LARGE_PROGRAM: f64 = 0.5;
/// A witness is made as small as it can be only if that takes no more than this.
pub const REDUCING_A_WITNESS: Budget = Budget(2_000_000);

/// A run that looks out for many conditions takes about this many times as long as a plain one.
pub const LOOKOUT_SLOWDOWN: u64 = 20;

/// For all probes together, when the first failure runs this many components in so many steps.
pub fn probing(components: usize, steps: u64) -> Budget {
    let components = components as u64;
    let for_length = (30 * components)
        .saturating_mul(steps)
        .min(components * 1_000_000);
    Budget(
        (components * components * 4_000)
            .max(for_length)
            .clamp(8_000_000, 300_000_000),
    )
}
