//! Searches for small edits with which every test passes. This crate is one of faultline's
//! internals, and offers no stable interface.
//!
//! The search is generate-and-test, in these steps:
//!
//! 1. `rules` lists the changes that people make to mend a program, and `formats` those to the texts
//!    that it prints. Each has a *price*, from the table in `rule`, for how unlikely it is.
//! 2. `candidates` orders them by their price and by how suspicious their place is.
//! 3. `schema` compiles many of them into one program, and `mutant` runs the tests on each.
//! 4. `explore` builds on the changes that get a failing test further.
//! 5. `verifier` compiles each result afresh, and runs every test on it. What passes is a [`Fix`].

mod blame;
mod candidates;
mod change;
mod draft;
mod explore;
mod formats;
mod hints;
mod history;
mod mutant;
mod patch;
mod rule;
mod rules;
mod schema;
mod step_limits;
mod title;
mod together;
mod verifier;
mod work;

use faultline_ir::Span;
use faultline_testing::clock::Stop;
use faultline_testing::finding::Finding;
use faultline_testing::limits::is_editable;
use faultline_testing::place::Place;
use faultline_testing::tested::TestedProgram;

use explore::Search;
use history::History;
pub use mutant::Outcome;
pub use rule::Rule;
use step_limits::StepLimits;
use verifier::FixVerifier;

#[derive(Clone, Copy)]
pub struct Limits<'a> {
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
    /// How unlikely it is that the author meant these edits; 10 for `<` to `<=`.
    pub price: u32,
}

/// An edit that gets some failing test further, but is no fix.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PartialFix {
    pub span: Span,
    pub price: u32,
    pub outcome: Outcome,
}

/// What a search found; the default stands for no search.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fixes {
    /// The cheapest first.
    pub found: Vec<Fix>,
    pub partial_fixes: Vec<PartialFix>,
}

pub fn search(tested: &TestedProgram, findings: &[Finding], limits: &Limits) -> Fixes {
    if !is_editable(&tested.sources) || (limits.stop)() {
        return Fixes::default();
    }
    let mut fixes = Fixes::default();
    for step_limits in StepLimits::levels(tested) {
        if fixes.found.is_empty() {
            fixes = explore(FixVerifier::new(tested, step_limits, limits), findings);
        }
    }
    fixes
}

fn explore(verifier: FixVerifier, findings: &[Finding]) -> Fixes {
    let tested = verifier.original;
    let mut search = Search::new(verifier);
    search.run(findings);
    let fix = |history: History| Fix {
        places: history.places(tested),
        title: history.title,
        edits: history.patch.0,
        price: history.price,
        rules: history.rules,
    };
    let mut fixes: Vec<Fix> = search.fixes.into_iter().map(fix).collect();
    fixes.sort_by_key(|fix| fix.price);
    Fixes {
        found: fixes,
        partial_fixes: search.partial_fixes,
    }
}
