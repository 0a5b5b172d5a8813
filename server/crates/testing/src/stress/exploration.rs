//! Tries made-up inputs on the program and the reference.
//!
//! Only a failure on a usual input is laid to the program: on an [unusual](Oddity) one, right
//! programs disagree too. Where the two agree, an input of an unusual size is worth keeping too, as
//! a fix should not spoil that answer.

use std::collections::HashSet;

use faultline_suite::Scenario;

use super::{Judge, Trial};
use crate::budget::{self, Budget};
use crate::inputs::{InputMaker, Oddity, Reach, key};
use crate::parallel;

/// After each so many seeds, the search ends if it has found enough.
const BATCH: u64 = 100;
/// Batches near the tests and far from them take turns.
const BATCHES: u64 = 20;
/// It has found enough with so many failures, among at least so many inputs.
const ENOUGH_FAILURES: usize = 30;
const ENOUGH_INPUTS: usize = 300;
const MAX_UNUSUAL_INPUTS: usize = 400;
/// The unusual inputs get at least the budget divided by this.
const UNUSUAL_DIVISOR: u64 = 4;

/// The inputs that the reference answers, in the order of their seeds, and the unusual ones last.
#[derive(Default)]
pub struct Exploration {
    pub failures: Vec<Trial>,
    pub passes: Vec<Trial>,
    pub unusual_failures: Vec<(Trial, Oddity)>,
}

/// `known` are the failures on inputs that are certainly legal.
pub fn explore<'a>(
    judge: &Judge,
    maker: &InputMaker,
    tests: impl IntoIterator<Item = &'a Scenario>,
    known: &[Trial],
    budget: Budget,
) -> Exploration {
    let mut seen: HashSet<_> = tests.into_iter().map(key).collect();
    let order_matters =
        judge.checker.is_some() || judge.habits.sorts() || known.iter().any(Trial::is_reordered);
    let mut found = Exploration::default();
    let try_all = |inputs: &[(Scenario, Option<Oddity>)], steps: u64, found: &mut Exploration| {
        let trials = parallel::map_within(judge.threads, inputs, steps, |(input, oddity)| {
            let mut spent = 0;
            (
                (judge.try_made_up(input, &mut spent), *oddity, spent),
                spent,
            )
        });
        let mut all_spent = 0;
        for (trial, oddity, spent) in trials {
            all_spent += spent;
            let Some(trial) = trial else { continue };
            let reordered =
                || (!order_matters && trial.is_reordered()).then_some(Oddity::Reordered);
            let new_answer = || {
                judge
                    .habits
                    .is_new(trial.answer())
                    .then_some(Oddity::NewAnswer)
            };
            match oddity.or_else(reordered).or_else(new_answer) {
                _ if trial.passes && oddity.is_some_and(|it| !it.is_of_size()) => {}
                _ if trial.passes => found.passes.push(trial),
                Some(oddity) => found.unusual_failures.push((trial, oddity)),
                None => found.failures.push(trial),
            }
        }
        all_spent
    };

    let reserve = budget.steps() / UNUSUAL_DIVISOR;
    let (mut steps_left, mut put_off) = (budget.steps() - reserve, Vec::new());
    // Each input has its own copy of the tests' files, and is copied a few times more.
    let mut bytes_left = judge.limits.memory_bytes / 4;
    for batch in 0..BATCHES {
        let reach = [Reach::Near, Reach::Far][batch as usize % 2];
        let mut usual = Vec::new();
        for input in (batch * BATCH..(batch + 1) * BATCH).filter_map(|it| maker.make(it, reach)) {
            let making = budget::PER_MADE_UP_BYTE.steps() * input.stdin.len() as u64;
            steps_left = steps_left.saturating_sub(making);
            let bytes = input.stdin.len() + input.files.values().map(Vec::len).sum::<usize>();
            bytes_left = bytes_left.saturating_sub(bytes as u64);
            if bytes_left == 0 {
                break;
            }
            match seen.insert(key(&input)).then(|| maker.oddity(&input)) {
                Some(None) => usual.push((input, None)),
                Some(oddity) if put_off.len() < MAX_UNUSUAL_INPUTS => put_off.push((input, oddity)),
                _ => {}
            }
        }
        steps_left = steps_left.saturating_sub(try_all(&usual, steps_left, &mut found));
        let has_enough = found.failures.len() >= ENOUGH_FAILURES
            && found.failures.len() + found.passes.len() >= ENOUGH_INPUTS;
        if steps_left == 0 || bytes_left == 0 || has_enough || (judge.stop)() {
            break;
        }
    }
    try_all(&put_off, steps_left + reserve, &mut found);
    found
}
