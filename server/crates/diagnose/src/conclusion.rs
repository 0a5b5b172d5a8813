//! Puts what the two searches found together: the diagnoses to show, and what is proved about them.

use faultline_localize::{self as localize, Found, Goal, Problem};
use faultline_repair::Fixes;
use faultline_testing::finding::Finding;
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::quoted;

use crate::Strategy;
use crate::rank::{Ranked, Ranker, Ranking};
use crate::search::{Localized, Problems};

const MAX_WITNESSED_FIXES: usize = 2;

pub(crate) struct Conclusion {
    pub ranking: Ranking,
    /// The least cost of any diagnosis, if that is proved.
    pub optimum: Option<u64>,
    /// The diagnoses say too little, so the unproved places are also given as `suspects`.
    pub needs_suspects: bool,
    pub note: Option<String>,
}

pub(crate) fn conclude(
    problems: &Problems,
    ranker: &Ranker,
    goal: &Goal,
    localized: Localized,
    fixes: &Fixes,
) -> Conclusion {
    let Localized {
        mut found,
        likeliest,
    } = localized;
    let (whole, tested) = (&problems.whole, problems.whole.tested);
    let add_likeliest = |found: &mut Found| {
        for finding in &likeliest {
            found.complete &= found.least_cost() <= Some(finding.cost);
            found.add(finding.clone());
        }
    };
    if problems.narrow.is_none() {
        add_likeliest(&mut found);
    }
    // The other strategies are there to be compared, so their results stay their own.
    if goal.strategy == Strategy::Unified {
        add_fixes(problems.searched(), &mut found, fixes);
    }
    let (mut partial, mut note) = (Vec::new(), None);
    if let Some(narrow) = &problems.narrow {
        (found, partial) = extended(whole, narrow.tested, ranker, goal, found, fixes);
        add_likeliest(&mut found);
        partial.retain(|finding| !found.covers(&finding.components));
        note = too_long_note(tested, narrow.tested)
            .filter(|_| !partial.is_empty() && fixes.found.is_empty());
    }
    let is_proved = found.complete && tested.judged().count() == tested.tests.len();
    let least_cost = found.least_cost();
    let ranking = ranker.rank(found.findings, &partial, fixes, goal.max_diagnoses);
    let optimum = least_cost.filter(|_| is_proved && !ranking.diagnoses.is_empty());
    // With only long failing tests, output may be all that could be proved of a fault in the logic.
    let blames_output = |entry: &Ranked| {
        let mut components = entry.places.iter().filter_map(|place| place.component);
        entry.fix.is_none() && components.any(|id| whole.kind(id).is_output())
    };
    let says_little = tested.long_failure().is_some()
        && optimum.is_none()
        && ranking.diagnoses.iter().all(blames_output);
    Conclusion {
        needs_suspects: ranking.diagnoses.is_empty() || says_little || note.is_some(),
        ranking,
        optimum,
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
    ranker: &Ranker,
    goal: &Goal,
    mut found: Found,
    fixes: &Fixes,
) -> (Found, Vec<Finding>) {
    let order = ranker
        .rank(found.findings.clone(), &[], fixes, usize::MAX)
        .diagnoses;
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
        "a change at one of these places can make the shorter tests pass, but {tests} too long to prove it for"
    ))
}
