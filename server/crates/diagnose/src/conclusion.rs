//! Puts what the two searches found together: the diagnoses to show, and what is proved about them.

use faultline_ir::Span;
use faultline_localize::{self as localize, Found, Goal, Problem};
use faultline_repair::Fixes;
use faultline_testing::finding::Finding;
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::quoted;

use crate::Strategy;
use crate::rank::{self, Ranked};

const MAX_WITNESSED_FIXES: usize = 2;

pub struct Conclusion {
    pub ranked: Vec<Ranked>,
    /// The least cost of any diagnosis, if that is proved.
    pub optimum: Option<u64>,
    pub suspects: Vec<Span>,
    pub note: Option<String>,
}

/// `found` is the result for `narrow`, the problem without its long tests, if there is one.
pub fn conclude(
    whole: &Problem,
    narrow: Option<&Problem>,
    goal: &Goal,
    mut found: Found,
    fixes: Fixes,
) -> Conclusion {
    let tested = whole.tested;
    // The other strategies are there to be compared, so their results stay their own.
    if goal.strategy == Strategy::Unified {
        add_fixes(narrow.unwrap_or(whole), &mut found, &fixes);
    }
    let (mut suspects, mut note) = (Vec::new(), None);
    if let Some(narrow) = narrow {
        let unproved;
        (found, unproved) = extended(whole, narrow.tested, goal, found, &fixes);
        if fixes.found.is_empty() {
            suspects = rank::places_of(tested, &unproved);
            note = too_long_note(tested, narrow.tested).filter(|_| !suspects.is_empty());
        }
    }
    let is_proved = found.complete && tested.judged().count() == tested.tests.len();
    let optimum = found.least_cost().filter(|_| is_proved);
    let mut ranked = rank::order(tested, found.findings, fixes);
    ranked.truncate(goal.max_diagnoses);
    // With only long failing tests, output may be all that could be proved of a fault in the logic.
    let blames_output = |entry: &Ranked| {
        entry.fix.is_none()
            && entry
                .places
                .iter()
                .filter_map(|place| place.component)
                .any(|id| whole.kind(id).is_output())
    };
    let says_little =
        tested.long_failure().is_some() && optimum.is_none() && ranked.iter().all(blames_output);
    if suspects.is_empty() && (ranked.is_empty() || says_little) {
        suspects = rank::suspects(tested);
    }
    Conclusion {
        ranked,
        optimum,
        suspects,
        note,
    }
}

/// A fix can show that places suffice where the search gave up, or where its bounds were too tight.
fn add_fixes(problem: &Problem, found: &mut Found, fixes: &Fixes) {
    for fix in fixes.found.iter().take(MAX_WITNESSED_FIXES) {
        let components: Option<Vec<_>> = fix.places.iter().map(|place| place.component).collect();
        if let Some(mut components) =
            components.filter(|all| all.iter().all(|&id| !problem.kind(id).is_output()))
        {
            components.sort();
            localize::add_repaired(problem, found, &components);
        }
    }
}

/// The findings that hold for the long tests too, and those that may, the likeliest first.
fn extended(
    whole: &Problem,
    short: &TestedProgram,
    goal: &Goal,
    mut found: Found,
    fixes: &Fixes,
) -> (Found, Vec<Finding>) {
    let tested = whole.tested;
    let order = rank::order(tested, found.findings.clone(), fixes.clone());
    let entry = |finding: &Finding| {
        order.iter().position(|entry| {
            entry
                .finding
                .as_ref()
                .is_some_and(|own| own.components == finding.components)
        })
    };
    found
        .findings
        .sort_by_cached_key(|finding| entry(finding).unwrap_or(usize::MAX));
    let is_fixed =
        |finding: &Finding| entry(finding).is_some_and(|index| order[index].fix.is_some());
    localize::extend(
        whole,
        short,
        goal,
        found,
        (!fixes.found.is_empty()).then_some(&is_fixed),
    )
}

fn too_long_note(tested: &TestedProgram, short: &TestedProgram) -> Option<String> {
    // A passing test needs a proof only for a change that is the same in all tests.
    let long = match &tested.failing[short.failing.len()..] {
        [] => &tested.passing[short.passing.len()..],
        failing => failing,
    };
    let mut long = long.iter().copied();
    let first = quoted(&tested.tests[long.next()?].name);
    let tests = match long.count() {
        0 => format!("test {first} is"),
        more => format!("test {first} and {more} more are"),
    };
    Some(format!(
        "a change at a suspect can make the shorter tests pass, but {tests} too long to prove it for"
    ))
}
