//! Puts what the two searches found together: the diagnoses to show, and what is proved about them.

use faultline_ir::Span;
use faultline_localize::{self as localize, Found, Goal, Problem};
use faultline_repair::Repairs;
use faultline_testing::finding::Finding;
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::quoted;

use crate::Strategy;
use crate::rank::{self, Ranked};

const MAX_WITNESSED_REPAIRS: usize = 2;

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
    repairs: Repairs,
) -> Conclusion {
    let tested = whole.tested;
    // The other strategies are there to be compared, so their results stay their own.
    if goal.strategy == Strategy::Unified {
        add_repairs(narrow.unwrap_or(whole), &mut found, &repairs);
    }
    let (mut suspects, mut note) = (Vec::new(), None);
    if let Some(narrow) = narrow {
        let unproved;
        (found, unproved) = extended(whole, narrow.tested, goal, found, &repairs);
        if repairs.repairs.is_empty() {
            suspects = rank::places_of(tested, &unproved);
            note = too_long_note(tested, narrow.tested).filter(|_| !suspects.is_empty());
        }
    }
    let is_proved = found.complete && tested.judged().count() == tested.tests.len();
    let optimum = found.least_cost().filter(|_| is_proved);
    let mut ranked = rank::order(tested, found.findings, repairs);
    ranked.truncate(goal.max_diagnoses);
    // With only long failing tests, output may be all that could be proved of a fault in the logic.
    let blames_output = |entry: &Ranked| {
        entry.repair.is_none()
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
fn add_repairs(problem: &Problem, found: &mut Found, repairs: &Repairs) {
    for repair in repairs.repairs.iter().take(MAX_WITNESSED_REPAIRS) {
        let components: Option<Vec<_>> =
            repair.places.iter().map(|place| place.component).collect();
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
    repairs: &Repairs,
) -> (Found, Vec<Finding>) {
    let tested = whole.tested;
    let order = rank::order(tested, found.findings.clone(), repairs.clone());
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
    let is_repaired =
        |finding: &Finding| entry(finding).is_some_and(|index| order[index].repair.is_some());
    localize::extend(
        whole,
        short,
        goal,
        found,
        (!repairs.repairs.is_empty()).then_some(&is_repaired),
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
