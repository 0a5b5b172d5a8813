//! Searches for small edits with which every test passes. This crate is one of faultline's
//! internals, and offers no stable interface.
//!
//! The search is generate-and-test, in these steps:
//!
//! 1. `rules` proposes the changes that people make to correct code, such as `<` to `<=`, and
//!    `formats` proposes changes to printed text. Each has a *price*, from the table in `rule`: the
//!    rarer the mistake, the higher.
//! 2. `candidates` orders them by their price and by how suspicious their place is.
//! 3. `schema` compiles many changes into one program, with switches that turn on one at a time, and
//!    `mutant` runs the tests with each. `waves` decides how many go into one compile.
//! 4. `explore` adds further changes to one that brings a failing test closer to passing.
//! 5. `verifier` compiles each result afresh, and runs every test on it. What passes is a [`Fix`].
//! 6. Passing the tests is not enough to be right. `evidence` looks for signs that a fix passes by
//!    luck, `chance` weighs them, and `shortlist` decides which fixes are only guesses.

mod blame;
mod candidates;
mod chance;
mod change;
mod doubt;
mod draft;
mod evidence;
mod explore;
mod focus;
mod formats;
mod habits;
mod hints;
mod history;
mod made_up;
mod mutant;
mod outlines;
mod patch;
mod rule;
mod rules;
mod schema;
mod shortlist;
mod step_limits;
mod title;
mod together;
mod verifier;
mod waves;
mod work;

use faultline_ir::Span;
use faultline_testing::budget;
use faultline_testing::clock::Stop;
use faultline_testing::finding::Finding;

use faultline_testing::place::Place;
use faultline_testing::tested::TestedProgram;

pub use doubt::Doubt;
use explore::Search;

pub use mutant::Outcome;
pub use patch::files_with;
pub use rule::Rule;
use step_limits::StepLimits;
use verifier::FixVerifier;

/// What is known about the fault, and how long to search.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// The diagnoses, whose places are tried early and whose values are tried as constants.
    pub findings: &'a [Finding],
    /// The statements that are likely to be at fault, the likeliest first. It may be empty.
    pub likely: &'a [Span],
    /// The budget, as a multiple of the usual one, which grows with the program and its tests.
    pub effort: f64,
    pub stop: Stop<'a>,
    /// The result does not depend on it.
    pub threads: usize,
}

/// Edits with which the source was compiled afresh, and passed every test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    /// In order, and apart from each other.
    pub edits: Vec<(Span, String)>,
    /// What it touches, the most telling first.
    pub places: Vec<Place>,
    /// The rule of each change, in order.
    pub rules: Vec<Rule>,
    /// How unlikely it is that the author meant these edits; 10 for `<` to `<=`. Doubts add to it.
    pub price: u32,
    /// The estimated chance, in percent, that it also passes tests that the search has not seen.
    pub chance: u32,
    /// Absent if the fix is trusted. Otherwise it is a guess, for this reason.
    pub doubt: Option<Doubt>,
}

/// A change that gets some failing test further. It may even pass all tests, and yet be no fix:
/// because it only switches code off, because there is a better one, or because there were too many
/// to verify.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PartialFix {
    pub span: Span,
    pub price: u32,
    pub outcome: Outcome,
}

/// An edit that passed every test, shown or not, with what its chance was estimated from.
#[derive(Clone, Debug, PartialEq)]
pub struct PassingEdit {
    pub edits: Vec<(Span, String)>,
    pub rules: Vec<Rule>,
    /// As [`Fix::price`].
    pub risk: u32,
    pub signs: Vec<(&'static str, f32)>,
}

/// What a search found; the default stands for no search.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fixes {
    /// The trusted ones first, and then the cheapest.
    pub found: Vec<Fix>,
    pub partial_fixes: Vec<PartialFix>,
    /// The least risk first. The prices and the weights are fitted to these.
    pub passing: Vec<PassingEdit>,
}

pub fn find_fixes(tested: &TestedProgram, request: &Request) -> Fixes {
    let mut fixes = search(tested, request);
    // A made-up test may be illegal, have another right answer, or show a second fault. And even an
    // edit that the reference refutes is often on the faulty line, so it is worth a guess.
    if fixes.found.is_empty()
        && let Some(own) = made_up::without_answered_tests(tested)
    {
        let request = Request {
            // Their witnesses are for other tests.
            findings: &[],
            effort: request.effort * budget::GUESSES_FOR_OWN_TESTS,
            ..*request
        };
        fixes.found = search(&own, &request).found;
    }
    fixes
}

fn search(tested: &TestedProgram, request: &Request) -> Fixes {
    let mut fixes = Fixes::default();
    for step_limits in StepLimits::levels(tested) {
        if fixes.found.is_empty() && !(request.stop)() {
            fixes = Search::new(FixVerifier::new(tested, step_limits, request)).run();
        }
    }
    fixes
}
