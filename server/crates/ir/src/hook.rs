//! Calls that tell an executor how a test suite is getting on.
//!
//! A hook is a function with an empty body and a name that no C function can have. An executor
//! that does not care about suites just calls it.

use crate::{Function, Instruction, Table};

/// A *case* is one test function of a suite, together with its set-up and tear-down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Hook {
    /// `(function: Pointer, is_its_entry: Bool)`. Within a case that has begun, it begins no other.
    /// At the function's entry, a third argument is the result with which the function passes.
    CaseBegins,
    /// Ends the case that this same frame began, if there is one.
    CaseEnds,
    /// The case in hand does not count.
    CaseIgnored,
    /// `(site: U32, may_repeat: Bool)`. A site that may only repeat an earlier failure, as when a
    /// runner counts a failed case, counts only if there was none.
    CheckFails,
    /// `(comparison: U32, left, right)`, just before a check compares them.
    Compares,
    /// `(comparison: U32, left: Pointer, right: Pointer, limit: U64)`, likewise for two strings.
    ComparesTexts,
}

impl Hook {
    pub const ALL: [Self; 6] = [
        Self::CaseBegins,
        Self::CaseEnds,
        Self::CaseIgnored,
        Self::CheckFails,
        Self::Compares,
        Self::ComparesTexts,
    ];

    /// The hook that this function is, if any.
    pub fn of(function: &Function) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|hook| hook.name() == function.name)
    }

    /// The function to add to a program that calls this hook.
    pub fn function(self) -> Function {
        Function {
            name: self.name().to_owned(),
            code: Table::from(vec![Instruction::Return(None)]),
            spans: Table::from(vec![None]),
            ..Function::default()
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::CaseBegins => "<case begins>",
            Self::CaseEnds => "<case ends>",
            Self::CaseIgnored => "<case ignored>",
            Self::CheckFails => "<check fails>",
            Self::Compares => "<compares>",
            Self::ComparesTexts => "<compares texts>",
        }
    }
}
