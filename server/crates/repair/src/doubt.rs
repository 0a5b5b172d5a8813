//! The reasons to doubt a fix that passes every test.

use std::fmt;

/// Why a fix is only a guess. `Display` gives one lower-case clause for the user. The texts in it
/// are quoted already.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// No test runs this code any more.
    Unreached(String),
    /// The fix changes a condition, which now always holds.
    AlwaysTrue(String),
    Leaks,
    /// A test that passed before takes this many times the steps.
    Slower(u64),
    /// This variable is still read before it has a value.
    StillUninitialized(String),
    /// The fix makes a fixed size larger, where the size depends on the input.
    MoreRoom,
    /// On this made-up input the fixed program crashes or hangs, and the user's does not.
    Breaks(String),
    /// On this made-up input the fixed program goes wrong as the user's does in a failing test.
    StillBreaks(String),
    /// On this made-up input, one of so many, the reference gives another answer.
    Contradicted(String, u32),
    /// The fix prints new words, and all tests expect the same output.
    OneAnswer,
    /// Another fix, with this title, is likelier, or as likely and behaves differently.
    Rival(String),
    /// On this made-up input, and on many others, the fixed program has no proper answer either.
    Troubled(String),
    /// The failing tests expect only what passing ones do too, such as `NO`.
    CommonAnswer,
    /// Only one test or case fails, and so many statements could be at fault.
    OneFailure(usize),
    /// Changes of such a high price often pass by chance.
    FarFetched,
}

impl Doubt {
    /// What it adds to the price of a fix.
    pub(crate) fn surcharge(&self) -> u32 {
        match self {
            // A made-up input may be illegal, so the fix that is contradicted least comes first.
            Self::Contradicted(_, count) => 35 + count,
            Self::MoreRoom | Self::OneAnswer => 40,
            Self::Leaks | Self::Slower(_) | Self::StillBreaks(_) => 35,
            Self::Breaks(_) | Self::Unreached(_) | Self::AlwaysTrue(_) => 10,
            Self::StillUninitialized(_) => 10,
            Self::Rival(_)
            | Self::Troubled(_)
            | Self::CommonAnswer
            | Self::OneFailure(_)
            | Self::FarFetched => 0,
        }
    }

    /// Whether it makes a guess of any fix, however likely that is otherwise.
    pub(crate) fn is_grave(&self) -> bool {
        self.surcharge() >= 35
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Unreached(code) => write!(out, "with it, no test runs {code} any more"),
            Self::AlwaysTrue(code) => write!(out, "with it, {code} is true in every test"),
            Self::Leaks => write!(out, "with it, the program leaks memory"),
            Self::Slower(times) => write!(out, "with it, a test takes {times} times as long"),
            Self::StillUninitialized(name) => {
                write!(out, "{name} is still read before it has a value")
            }
            Self::MoreRoom => write!(
                out,
                "it only makes more room, which a larger input may fill"
            ),
            Self::Breaks(input) => {
                write!(
                    out,
                    "with it, the program crashes or hangs on the input {input}"
                )
            }
            Self::StillBreaks(input) => {
                write!(
                    out,
                    "the program still goes wrong in the same way on the input {input}"
                )
            }
            Self::Contradicted(input, _) => {
                write!(
                    out,
                    "the reference gives another answer for the input {input}"
                )
            }
            Self::OneAnswer => write!(
                out,
                "all tests expect the same, so it may only print that answer"
            ),
            Self::Rival(title) => {
                write!(
                    out,
                    "the tests cannot tell it from a different change: {title}"
                )
            }
            Self::Troubled(input) => write!(
                out,
                "the program also crashes, hangs or has undefined behaviour on the input {input}"
            ),
            Self::CommonAnswer => write!(
                out,
                "the answer that it has to give is one of few, so a wrong change often gives it too"
            ),
            Self::OneFailure(statements) => write!(
                out,
                "one failure says too little about which of {statements} statements is wrong"
            ),
            Self::FarFetched => write!(out, "an unusual change like this often passes by chance"),
        }
    }
}
