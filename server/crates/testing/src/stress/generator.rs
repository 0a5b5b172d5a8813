//! Tries the inputs of the user's generator, seed after seed, up to the first that fails.

use std::collections::HashSet;
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU64, Ordering};

use faultline_interp::{Executable, Execution, Termination};
use faultline_ir::FunctionId;
use faultline_suite::Scenario;

use super::{Judge, Trial};
use crate::budget::{self, Budget};
use crate::parallel;

const BATCH: u64 = 64;
/// So many of the inputs are kept, to learn their shape from.
const SAMPLES: usize = 30;

#[derive(Default)]
pub struct Generated {
    /// With its seed.
    pub failure: Option<(u64, Trial)>,
    /// The first few inputs.
    pub samples: Vec<Scenario>,
    pub seeds: u64,
    /// How many different inputs got a verdict.
    pub tried: usize,
    /// The first seed on whose input the reference does not end normally.
    pub unanswered: Option<u64>,
}

/// The generator did not end with status 0.
pub struct GeneratorFailure {
    pub seed: u64,
    pub run: Box<Execution>,
}

enum Outcome {
    Broken(Box<Execution>),
    Unanswered,
    Undecided,
    /// With the reference's run.
    Judged(Box<Trial>, Option<Box<Execution>>),
}

/// The generator's inputs are legal, so the judge learns the reference's habits from them.
pub fn generated(
    judge: &mut Judge,
    generator: &(Executable, FunctionId),
    model: &Scenario,
    budget: Budget,
) -> Result<Generated, GeneratorFailure> {
    let (mut found, mut seen) = (Generated::default(), HashSet::new());
    let mut steps_left = budget.steps();
    while steps_left > 0 && !(judge.stop)() {
        let seeds = Vec::from_iter(found.seeds + 1..=found.seeds + BATCH);
        // Later seeds than one that fails are not needed, and each may be a run that never ends.
        let last_needed = AtomicU64::new(u64::MAX);
        let outcomes = parallel::map_within(judge.threads, &seeds, steps_left, |&seed| {
            if seed > last_needed.load(Ordering::Relaxed) {
                return ((Outcome::Undecided, 0), 0);
            }
            let mut spent = budget::PER_STRESS_RUN.steps();
            let outcome = try_seed(judge, generator, model, seed, &mut spent);
            if matches!(&outcome, Outcome::Judged(trial, _) if !trial.passes) {
                last_needed.fetch_min(seed, Ordering::Relaxed);
            }
            ((outcome, spent), spent)
        });
        let known = seen.len();
        for (seed, (outcome, spent)) in seeds.into_iter().zip(outcomes) {
            (found.seeds, steps_left) = (seed, steps_left.saturating_sub(spent));
            let (trial, answer) = match outcome {
                Outcome::Broken(run) => return Err(GeneratorFailure { seed, run }),
                Outcome::Unanswered => {
                    found.unanswered.get_or_insert(seed);
                    continue;
                }
                Outcome::Undecided => continue,
                Outcome::Judged(trial, answer) => (*trial, answer),
            };
            answer.iter().for_each(|run| judge.habits.learn(run));
            let is_new = seen.insert(rustc_hash::FxBuildHasher.hash_one(&trial.test.stdin));
            found.tried = seen.len();
            if is_new && (found.samples.len() < SAMPLES || !trial.passes) {
                found.samples.push(trial.test.basics.clone());
            }
            if !trial.passes {
                found.failure = Some((seed, trial));
                add_samples(&mut found.samples, judge, generator, model, seed);
                return Ok(found);
            }
        }
        if seen.len() == known {
            break;
        }
    }
    Ok(found)
}

/// An early failure leaves too few inputs to tell their shape from.
fn add_samples(
    samples: &mut Vec<Scenario>,
    judge: &Judge,
    generator: &(Executable, FunctionId),
    model: &Scenario,
    last_seed: u64,
) {
    let mut spent = 0;
    for seed in (last_seed + 1..).take(SAMPLES.saturating_sub(samples.len())) {
        if spent < budget::SHRINKING.steps() {
            samples.extend(input_for(judge, generator, model, seed, &mut spent));
        }
    }
}

fn input_for(
    judge: &Judge,
    (generator, main): &(Executable, FunctionId),
    model: &Scenario,
    seed: u64,
    spent: &mut u64,
) -> Result<Scenario, Box<Execution>> {
    let with_seed = Scenario {
        args: vec![seed.to_string()],
        ..Scenario::default()
    };
    let run = generator.execute(*main, &with_seed, &judge.limits.setup(u64::MAX, judge.stop));
    *spent += run.steps;
    match run.ending {
        Termination::Exited(0) => Ok(Scenario {
            stdin: run.output,
            ..model.clone()
        }),
        _ => Err(run.into()),
    }
}

fn try_seed(
    judge: &Judge,
    generator: &(Executable, FunctionId),
    model: &Scenario,
    seed: u64,
    spent: &mut u64,
) -> Outcome {
    let input = match input_for(judge, generator, model, seed, spent) {
        Ok(input) => input,
        Err(run) if run.ending == Termination::Stopped => return Outcome::Undecided,
        Err(run) => return Outcome::Broken(run),
    };
    let answer = judge.run_reference(&input, u64::MAX, spent);
    match &answer {
        Some(run) if run.ending == Termination::Stopped => return Outcome::Undecided,
        Some(run) if !judge.habits.may_be_right(run) => return Outcome::Unanswered,
        _ => {}
    }
    let run = judge.run_program(&input, u64::MAX, spent);
    let trial = judge.compare(&input, answer.as_ref(), run);
    trial.map_or(Outcome::Undecided, |it| {
        Outcome::Judged(it.into(), answer.map(Box::new))
    })
}
