//! Looks for further tests, and chooses the few that the search for faults gets.

use std::collections::HashSet;

use faultline_interp::Executable;
use faultline_suite::{Comparison, PlannedTest, Points, Scenario, TestPlan};
use faultline_testing::budget;
use faultline_testing::inputs::{InputMaker, Reach};
use faultline_testing::limits::RunLimits;
use faultline_testing::stress::{self, Habits, Judge, Trial};

use super::programs::Helpers;
use super::{Context, Further, wording};
use crate::load::Loaded;

/// So many failures are shrunk, and so many made-up tests of each verdict join the search.
const SHRUNK_FAILURES: usize = 2;
const FAILING_TESTS: usize = 5;
const PASSING_TESTS: usize = 16;

/// How further tests are judged: as the user's own are.
#[derive(Clone, Copy)]
pub(super) struct Manner {
    comparison: Option<Comparison>,
    compares_status: bool,
}

impl Manner {
    pub(super) fn of(plan: &TestPlan, helpers: &Helpers) -> Self {
        let has_unrun_checker = plan.tests.iter().any(|it| it.unrun_checker.is_some());
        let is_comparable = helpers.checker.is_some() || !has_unrun_checker;
        Self {
            comparison: plan.usual_comparison().filter(|_| is_comparable),
            compares_status: plan.tests.iter().any(|test| test.scenario.exit.is_some()),
        }
    }
}

pub(super) fn further_tests(
    helpers: &Helpers,
    loaded: &mut Loaded,
    habits: Habits,
    manner: Manner,
    context: Context,
    further: &mut Further,
) -> Result<(), String> {
    let (program, plan) = (&loaded.compiled.program, &mut loaded.suite);
    let reference = helpers.reference.as_ref();
    let has_inputs = reference.is_some() || helpers.generator.is_some();
    if !has_inputs || !context.options.only.is_empty() {
        return Ok(());
    }
    let (Some(main), false) = (
        program.main,
        reference.is_some_and(|it| it.program.main.is_none()),
    ) else {
        return match &helpers.generator {
            Some((generator, _)) => Err(format!(
                "there is no `main` to read the inputs of {}",
                generator.name
            )),
            None => Ok(()),
        };
    };
    let clock = context.clock.share(budget::STRESS_SHARE);
    let mut judge = Judge {
        program: (Executable::profiled(program), main),
        reference: reference
            .and_then(|it| Some((Executable::checked(&it.program), it.program.main?))),
        checker: helpers.checker.as_ref().map(|(_, checker)| checker),
        comparison: manner.comparison,
        compares_status: manner.compares_status,
        habits,
        limits: RunLimits {
            memory_bytes: context.limits.memory_bytes / 2,
            ..context.limits
        },
        stop: &|| clock.is_up(),
        threads: context.options.threads,
    };
    let tests = plan.tests.iter().map(|test| test.scenario.basics.clone());
    let mut samples = Vec::from_iter(tests.filter(|test| test.call.is_none()));
    let mut failures = judge.failures_among(plan.tests.iter().map(|test| &test.scenario));

    if let Some((generator, main)) = &helpers.generator {
        let model = samples
            .first()
            .map_or_else(Scenario::default, |test| Scenario {
                args: test.args.clone(),
                files: test.files.clone(),
                ..Scenario::default()
            });
        let executable = (Executable::plain(&generator.program), *main);
        let budget = budget::generated_inputs(context.options.timeout);
        let generated = stress::generated(&mut judge, &executable, &model, budget)
            .map_err(|failure| wording::failing_generator(&generator.name, &failure))?;
        further.notes = wording::generated(&generated, reference.is_some());
        if generated.tried == 0 && plan.tests.is_empty() {
            further
                .notes
                .push(format!("no input of {} got a verdict", generator.name));
            return Err(further.notes.join("; "));
        }
        samples.extend(generated.samples);
        if let Some((seed, failure)) = generated.failure {
            let mut test = PlannedTest::new(format!("seed {seed}"), failure.test.clone());
            while plan.tests.iter().any(|it| it.name == test.name) {
                test.name += " (generated)";
            }
            (test.points, test.is_generated) = (Points::default(), true);
            plan.tests.push(test);
            failures.push(failure);
        }
    }
    if let Some(maker) = judge.maker(&samples) {
        // The user's generator knows the limits of the problem, and a failing test needs no guess.
        let is_needed = failures.is_empty() && helpers.generator.is_none();
        let reach = if is_needed { Reach::Far } else { Reach::Near };
        let explores = reference.is_some() && (is_needed || !failures.is_empty());
        let mut found = stress::Exploration::default();
        if explores {
            let budget = budget::made_up_inputs(context.options.timeout);
            found = stress::explore(&judge, &maker, &samples, reach, budget);
        }
        if failures.is_empty() && found.failures.is_empty() {
            further
                .notes
                .extend(is_needed.then(|| wording::agreement(found.tried)));
            further.growth = stress::growth(&judge, &maker);
        } else {
            choose(&judge, &maker, failures, found, &samples, further);
        }
    }
    Ok(())
}

/// `known` are the failures on inputs that are certainly legal.
fn choose(
    judge: &Judge,
    maker: &InputMaker,
    mut known: Vec<Trial>,
    mut found: stress::Exploration,
    samples: &[Scenario],
    further: &mut Further,
) {
    let size = |trial: &Trial| trial.test.stdin.len() + trial.test.args.concat().len();
    known.sort_by_key(size);
    found.failures.sort_by_key(size);
    let to_shrink = known.iter().chain(&found.failures).take(SHRUNK_FAILURES);
    let mut failures = Vec::from_iter(to_shrink.filter_map(|it| judge.shrink(maker, it)));
    failures.extend(found.failures);
    let key = |input: &Scenario| (input.args.clone(), input.stdin.trim_ascii_end().to_vec());
    let mut seen: HashSet<_> = known.iter().map(|it| key(&it.test)).collect();
    seen.extend(samples.iter().map(key));
    failures.retain(|trial| seen.insert(key(&trial.test)));
    let answered = failures.iter().chain(&found.passes);
    further.answered = answered.map(|trial| trial.test.clone()).collect();

    failures.truncate(FAILING_TESTS);
    failures.sort_by_key(size);
    // Passing tests tell the most if they run different code or print different things.
    let mut kinds = HashSet::new();
    let passes = found.passes.into_iter().filter(|trial| {
        let hits = trial.run.profile.hits.values().iter();
        kinds.insert((
            Vec::from_iter(hits.map(|&it| it > 0)),
            trial.run.output.clone(),
        ))
    });
    let chosen = failures.into_iter().chain(passes.take(PASSING_TESTS));
    let test =
        |(trial, number): (Trial, usize)| PlannedTest::new(format!("made-up {number}"), trial.test);
    further.made_up = chosen.zip(1..).map(test).collect();
}
