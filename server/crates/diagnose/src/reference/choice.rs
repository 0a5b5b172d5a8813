//! Chooses the few made-up tests that the search for faults gets, and orders the rest for trying
//! fixes on.

use std::collections::{HashMap, HashSet};

use faultline_suite::{PlannedTest, Scenario};
use faultline_testing::inputs::{InputMaker, key};
use faultline_testing::stress::{Exploration, Judge, Trial};

use super::Further;

/// So many failures are shrunk, and so many made-up tests of each verdict join the search.
const SHRUNK_FAILURES: usize = 2;
const FAILING_TESTS: usize = 5;
const PASSING_TESTS: usize = 16;

pub(super) fn size(trial: &Trial) -> usize {
    trial.test.stdin.len() + trial.test.args.concat().len()
}

/// First one trial of each kind, then a second of each, and so on. Trials tell the most if they run
/// different code, and next if they print different things.
fn most_varied_first(trials: Vec<Trial>) -> Vec<Trial> {
    let (mut paths, mut results) = (HashMap::new(), HashMap::new());
    let numbered = trials.into_iter().map(|trial| {
        // Never, once, or several times.
        let path = Vec::from_iter(trial.run.profile.hits.values().iter().map(|&it| it.min(2)));
        let result = (path.clone(), trial.run.output.clone());
        let alike: &mut usize = results.entry(result).or_default();
        let on_path: &mut usize = paths.entry((path, *alike)).or_default();
        let turn = (*alike, *on_path);
        (*alike, *on_path) = (turn.0 + 1, turn.1 + 1);
        (turn, trial)
    });
    let mut numbered = Vec::from_iter(numbered);
    numbered.sort_by_key(|&(turn, _)| turn);
    numbered.into_iter().map(|(_, trial)| trial).collect()
}

/// `known` are the failures on inputs that are certainly legal.
pub(super) fn choose(
    judge: &Judge,
    maker: &InputMaker,
    mut known: Vec<Trial>,
    mut found: Exploration,
    samples: &[Scenario],
    further: &mut Further,
) {
    known.sort_by_key(size);
    found.failures.sort_by_key(size);
    let to_shrink = known.iter().chain(&found.failures).take(SHRUNK_FAILURES);
    let mut failures = Vec::from_iter(to_shrink.filter_map(|it| judge.shrink(maker, it)));
    failures.extend(found.failures);
    failures.sort_by_key(size);
    let mut seen: HashSet<_> = known.iter().map(|it| key(&it.test)).collect();
    seen.extend(samples.iter().map(key));
    failures.retain(|trial| seen.insert(key(&trial.test)));

    let (mut failures, passes) = (most_varied_first(failures), most_varied_first(found.passes));
    let answered = failures.iter().chain(&passes);
    further.answered = answered.map(|trial| trial.test.clone()).collect();

    failures.truncate(FAILING_TESTS);
    failures.sort_by_key(size);
    // Every fix has to pass these, so none may be illegal.
    let passes = (passes.into_iter()).filter(|it| maker.oddity(&it.test).is_none());
    let chosen = failures.into_iter().chain(passes.take(PASSING_TESTS));
    let test =
        |(trial, number): (Trial, usize)| PlannedTest::new(format!("made-up {number}"), trial.test);
    further.made_up = chosen.zip(1..).map(test).collect();
}
