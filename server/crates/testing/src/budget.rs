//! How much work each part of a check may do.
//!
//! Work is counted rather than timed, so that a program gets the same report on any machine and on
//! any number of threads. The unit is one step of the interpreter; 150 million take about a second.

use std::time::Duration;

/// An amount of work, in steps of the interpreter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Budget(u64);

/// The encoder and the solver count in `Effort`, one unit of which takes as long as this many steps.
pub const STEPS_PER_EFFORT: u64 = 150;

impl Budget {
    pub const fn steps(self) -> u64 {
        self.0
    }

    /// The same work, as the encoder and the solver count it.
    pub const fn effort(self) -> u64 {
        self.0 / STEPS_PER_EFFORT
    }
}

// The time limit. Each stage ends by its share of the limit, so that later stages have some left.

pub const STRESS_SHARE: f64 = 0.5;
pub const TESTS_SHARE: f64 = 0.8;
pub const SEARCH_SHARE: f64 = 0.88;
pub const FIXES_SHARE: f64 = 0.95;
/// Of a library's failing test programs, at most this many are diagnosed, each in its share of the
/// time that is left. The rest is for trying the fixes on the other programs.
pub const LIBRARY_SHARES: [f64; 3] = [0.75, 0.6, 0.6];
/// How many test programs of a library run side by side. The tests of each may use half of the
/// memory limit, so a verdict never depends on the number of cores.
pub const PROGRAMS_AT_ONCE: usize = 2;

// Running the tests.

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

// Experimenting on the failing runs.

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
/// A suite that takes longer is not put into one formula.
pub const SHORT_SUITE: Budget = Budget(3_000);
/// For proving the likeliest components of a large program.
pub const PROOFS: Budget = Budget(60_000_000);
/// The search for fixes gets this share of its budget in a large program, where the probes have
/// already tried the small edits.
pub const FIXES_IN_A_LARGE_PROGRAM: f64 = 0.5;
/// A witness is made as small as it can be only if that takes no more than this.
pub const REDUCING_A_WITNESS: Budget = Budget(2_000_000);

/// For all probes together, when the first failure runs this many components.
pub fn probing(components: usize) -> Budget {
    let components = components as u64;
    Budget((components * components * 4_000).clamp(8_000_000, 300_000_000))
}

// Comparing with a reference.

/// What each run on a further input is charged for making that input and starting.
pub const PER_STRESS_RUN: Budget = Budget(8_000);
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

// Searching for fixes. A *mutant* is the program with one change, and a *schema* holds many.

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
/// A mutant that gains nothing in a run of at most this length is still tried on the next test.
pub const CHEAP_RUN: Budget = Budget(2_000);
/// Once the runs of one schema have taken this much, its remaining mutants are left untried.
pub const RUNS_OF_A_SCHEMA: Budget = Budget(12_000_000);
/// Where each mutant needs a long run, as many are tried at a time as take this much.
pub const LONG_WAVE: Budget = Budget(10_000_000);
/// For checking changes against the long tests, until there is a fix.
pub const LONG_TESTS_OF_FIXES: Budget = Budget(600_000_000);
/// Once there is a fix, the search for others gets its budget divided by this.
pub const OTHER_FIXES_DIVISOR: u64 = 3;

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
        7_000_000
            + 50 * cut_off
            + 16_000 * nodes.min(2_000) as u64
            + 2_500 * nodes as u64
            + 20_000 * tests.min(1_000) as u64
            + 1_000 * repeatable_run.min(20_000),
    )
}

/// Added where only a long test, of so many steps, tells a change that helps from one that does not.
pub fn fixes_with_long_probe(steps: u64) -> Budget {
    Budget((1_000 * steps).min(300_000_000))
}

// Explaining.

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
