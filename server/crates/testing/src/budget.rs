//! How much work each part of a check may do.
//!
//! Work is counted rather than timed, so that a program gets the same report on any machine and on
//! any number of threads. The unit is one step of the interpreter; 150 million take about a second.

mod diagnoses;
mod explaining;
mod fixes;
mod reference;
mod survey;
mod tests;

pub use diagnoses::*;
pub use explaining::*;
pub use fixes::*;
pub use reference::*;
pub use survey::*;
pub use tests::*;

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
/// A verdict without a diagnosis is worth more than neither. Once a test fails, the others get less.
pub const TESTS_SHARE: f64 = 0.97;
pub const SEARCH_SHARE: f64 = 0.88;
pub const FIXES_SHARE: f64 = 0.95;
/// Of a library's failing test programs, at most this many are diagnosed, each in its share of the
/// time that is left. The rest is for trying the fixes on the other programs.
pub const LIBRARY_SHARES: [f64; 3] = [0.75, 0.6, 0.6];
/// How many test programs of a library run side by side. The tests of each may use half of the
/// memory limit, so a verdict never depends on the number of cores.
pub const PROGRAMS_AT_ONCE: usize = 2;
