//! Searching for fixes. A *mutant* is the program with one change, and a *schema* holds many.

use super::Budget;

/// What the search is charged for each compile...
pub const PER_COMPILE: Budget = Budget(40_000);
/// ...for each token in it...
pub const PER_COMPILED_TOKEN: Budget = Budget(280);
/// ...for starting a run...
pub const PER_MUTANT_RUN: Budget = Budget(300);
/// ...for each change that it lists...
pub const PER_LISTED_CHANGE: Budget = Budget(400);
/// ...and for solving for the texts that a program should print.
pub const PER_FORMAT_SOLVING: Budget = Budget(150_000);

/// What a mutant may take beyond a multiple of the steps of the unchanged program.
pub const MUTANT_HEADROOM: Budget = Budget(2_000);
/// What a mutant may take for each byte of a test's input and expected output.
pub const MUTANT_PER_TEXT_BYTE: Budget = Budget(80);
/// A fault may cut a run short, so a mutant may take as long as the other tests do, up to this.
pub const BORROWED_BY_A_MUTANT: Budget = Budget(10_000);
/// A longer failing run may be so long only because of the fault...
pub const SUSPICIOUS_RUN: Budget = Budget(5_000_000);
/// ...so a first search gives its mutants only this much.
pub const HASTY_MUTANT: Budget = Budget(50_000);
/// With a larger array, a run may go on for far longer than it did up to its crash.
pub const PAST_AN_OVERRUN: Budget = Budget(100_000_000);
/// What a mutant may take at least, if its change is meant to make a loop run longer.
pub const A_LONGER_LOOP: Budget = Budget(500_000);
/// A mutant that gains nothing in a run of at most this length is still tried on the next test.
pub const CHEAP_RUN: Budget = Budget(2_000);
/// Once the runs of one schema have taken this much, its remaining mutants are left untried.
pub const RUNS_OF_A_SCHEMA: Budget = Budget(12_000_000);
/// Where each mutant needs a long run, as many are tried at a time as take this much.
pub const LONG_WAVE: Budget = Budget(10_000_000);
/// For checking changes against the long tests, until there is a fix.
pub const LONG_TESTS_OF_FIXES: Budget = Budget(600_000_000);
/// Once there is a fix, the search for others gets its budget divided by this...
pub const OTHER_FIXES_DIVISOR: u64 = 4;
/// ...or by this, if the fix is very likely right.
pub const SETTLED_DIVISOR: u64 = 10;

/// For running one program on all the inputs that are made up to test a fix.
pub const MADE_UP_RUNS: Budget = Budget(1_000_000);

/// For one made-up input, where the longest short test takes so many steps.
pub fn made_up_run(longest_test: u64) -> Budget {
    Budget(100_000 + 4 * longest_test)
}

/// For one search for fixes. It grows with the program's syntax nodes, with its tests, with the
/// steps of its shortest run, and with the steps that a failed check has cut off.
pub fn fixes(nodes: usize, tests: usize, shortest_run: u64, cut_off: u64) -> Budget {
    let repeatable_run = if shortest_run < 1_000_000 {
        shortest_run
    } else {
        0
    };
    Budget(
        20_000_000
            + 50 * cut_off
            + 16_000 * nodes.min(2_000) as u64
            + 2_500 * nodes as u64
            + 20_000 * tests.min(1_000) as u64
            + 1_000 * repeatable_run.min(100_000),
    )
}

/// Added where only a long test, of so many steps, tells a change that helps from one that does not.
pub fn fixes_with_long_probe(steps: u64) -> Budget {
    Budget((1_000 * steps).min(300_000_000))
}
