//! Looks for further tests: generated ones, and made-up ones.

use faultline_interp::Executable;
use faultline_suite::{Comparison, PlannedTest, Points, Scenario, TestPlan};
use faultline_testing::budget;
use faultline_testing::limits::RunLimits;
use faultline_testing::stress::{self, Habits, Judge};

use super::programs::Helpers;
use super::{Context, Further, choice, wording};
use crate::load::Loaded;
use crate::transcripts::Transcript;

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
    let Some(maker) = judge.maker(&samples) else {
        return Ok(());
    };
    // The user's generator knows the limits of the problem, so a guess would add only doubt.
    let looks_for_failures = failures.is_empty() && helpers.generator.is_none();
    let mut found = stress::Exploration::default();
    if reference.is_some() && (looks_for_failures || !failures.is_empty()) {
        let budget = budget::made_up_inputs(context.options.timeout);
        found = stress::explore(&judge, &maker, &samples, &failures, budget);
    }
    if !failures.is_empty() || !found.failures.is_empty() {
        choice::choose(&judge, &maker, failures, found, &samples, further);
        return Ok(());
    }
    let unusual = found.unusual_failures.iter();
    match unusual.min_by_key(|(trial, _)| choice::size(trial)) {
        Some((trial, oddity)) => {
            let note = wording::unusual_failure(found.passes.len(), trial, *oddity);
            further.notes.push(note);
            further.unusual_input = Some(Transcript::new(&trial.test, &trial.run.output));
        }
        None if looks_for_failures => further.notes.push(wording::agreement(found.passes.len())),
        None => {}
    }
    further.growth = stress::growth(&judge, &maker);
    Ok(())
}
