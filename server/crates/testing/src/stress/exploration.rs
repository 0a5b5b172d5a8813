//! Tries made-up inputs on the program and the reference.

use std::collections::HashSet;

use faultline_suite::Scenario;

use super::{Judge, Trial};
use crate::budget::Budget;
use crate::inputs::{InputMaker, Reach};
use crate::parallel;

/// After each so many seeds, the search ends if it has found enough.
const BATCH: u64 = 100;
/// So many batches stay near the tests before the others go far from them.
const NEAR_BATCHES: u64 = 3;
const FAR_BATCHES: u64 = 15;
const ENOUGH_FAILURES: usize = 12;
const KEPT_PASSES: usize = 200;

/// The inputs that look legal, in the order of their seeds.
#[derive(Default)]
pub struct Exploration {
    pub failures: Vec<Trial>,
    /// Only the first of them.
    pub passes: Vec<Trial>,
    pub tried: usize,
}

/// Goes far from the tests only if `reach` says so and nothing near them fails.
pub fn explore<'a>(
    judge: &Judge,
    maker: &InputMaker,
    tests: impl IntoIterator<Item = &'a Scenario>,
    reach: Reach,
    budget: Budget,
) -> Exploration {
    let key = |input: &Scenario| (input.args.clone(), input.stdin.trim_ascii_end().to_vec());
    let mut seen: HashSet<_> = tests.into_iter().map(key).collect();
    let mut found = Exploration::default();
    let mut stages = vec![(Reach::Near, NEAR_BATCHES)];
    stages.extend((reach == Reach::Far).then_some((Reach::Far, FAR_BATCHES)));
    for &(reach, batches) in &stages {
        let mut steps_left = budget.steps() / stages.len() as u64;
        for batch in 0..batches {
            let seeds = batch * BATCH..(batch + 1) * BATCH;
            let inputs = seeds.filter_map(|seed| maker.make(seed, reach));
            let inputs = Vec::from_iter(inputs.filter(|input| seen.insert(key(input))));
            let trials = parallel::map_within(judge.threads, &inputs, steps_left, |input| {
                let mut spent = 0;
                ((judge.try_made_up(input, &mut spent), spent), spent)
            });
            for (trial, spent) in trials {
                steps_left = steps_left.saturating_sub(spent);
                found.add(trial);
            }
            if steps_left == 0 || found.failures.len() >= ENOUGH_FAILURES || (judge.stop)() {
                break;
            }
        }
        if !found.failures.is_empty() || (judge.stop)() {
            break;
        }
    }
    found
}

impl Exploration {
    fn add(&mut self, trial: Option<Trial>) {
        let Some(trial) = trial else {
            return;
        };
        self.tried += 1;
        if !trial.passes {
            self.failures.push(trial);
        } else if self.passes.len() < KEPT_PASSES {
            self.passes.push(trial);
        }
    }
}
