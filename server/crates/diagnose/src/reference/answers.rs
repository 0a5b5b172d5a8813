//! Settles what each of the user's tests expects, with the help of the reference and the checker.

use faultline_interp::{Executable, Execution, Termination};
use faultline_ir::AnnotatedProgram;
use faultline_suite::{Expected, PlannedTest, Scenario};
use faultline_testing::stress::{Habits, Ruling};
use faultline_testing::text::quoted;
use faultline_testing::{budget, parallel};

use super::programs::Helpers;
use super::{Context, wording};
use crate::load::Loaded;

/// Each test's run, whatever it prints, up to its `steps`. `None` where the program has no `main`.
fn run_all(
    program: &AnnotatedProgram,
    tests: &[PlannedTest],
    steps: fn(&PlannedTest) -> u64,
    context: Context,
) -> Vec<Option<Execution>> {
    let (executable, mut calls) = (Executable::checked(program), program.calls.iter().copied());
    let jobs = tests.iter().map(|test| match test.scenario.call {
        Some(_) => (test, calls.next()),
        None => (test, program.main),
    });
    // Two runs with all the memory that they may use fit in the budget.
    let threads = context.options.threads.min(2);
    parallel::map(threads, &Vec::from_iter(jobs), |&(test, entry)| {
        let input = Scenario {
            stdout: None,
            ..test.scenario.basics.clone()
        };
        let stop = || context.clock.is_up();
        Some(executable.execute(entry?, &input, &context.limits.setup(steps(test), &stop)))
    })
}

/// One right output, even where the test leaves the judging to a checker of another tool.
fn answer_of(test: &PlannedTest) -> Option<&Expected> {
    let unrun = test.unrun_checker.as_ref();
    (test.scenario.stdout.as_ref()).or(unrun.and_then(|it| it.answer.as_ref()))
}

/// Gives the reference's output to the tests that expect none, and makes sure that it passes the
/// others.
pub(super) fn from_reference(
    helpers: &Helpers,
    loaded: &mut Loaded,
    context: Context,
) -> Result<Habits, String> {
    let (mut habits, plan) = (Habits::default(), &mut loaded.suite);
    let Some(reference) = &helpers.reference else {
        return Ok(habits);
    };
    let (name, comparison) = (&reference.name, plan.usual_comparison().unwrap_or_default());
    // A reference by brute force may be far too slow for a large test, which has its answer anyway.
    let steps =
        |test: &PlannedTest| answer_of(test).map_or(u64::MAX, |_| budget::LONGEST_ANSWER.steps());
    let runs = run_all(&reference.program, &plan.tests, steps, context);
    for (test, run) in plan.tests.iter_mut().zip(runs) {
        let run = run.ok_or_else(|| format!("{name} has no `main`"))?;
        if run.ending == (Termination::Endless { proved: false }) && answer_of(test).is_some() {
            continue;
        }
        let is_right = match (&helpers.checker, answer_of(test)) {
            (Some((_, checker)), Some(answer)) => {
                let stop = || context.clock.is_up();
                let ruling = checker.rule(&test.scenario.stdin, &run.output, answer.text(), &stop);
                run.ended_as_expected(&test.scenario) && !matches!(ruling, Ruling::Rejected(_))
            }
            _ => run.passes(&test.scenario),
        };
        if !is_right {
            return Err(wording::failing_reference(
                name,
                &reference.sources,
                test,
                &run,
            ));
        }
        habits.learn(&run);
        let is_judged = helpers.checker.is_some() || test.unrun_checker.is_none();
        let expects_output = answer_of(test).is_some() || test.scenario.merged.is_some();
        if is_judged && !expects_output && test.scenario.call.is_none() {
            test.scenario.stdout = Some(Expected::new(&run.output, comparison));
            test.checks_nothing = false;
        }
    }
    Ok(habits)
}

/// Has the checker judge the program's outputs. Returns the tests that it rejects, each with what it
/// says.
pub(super) fn from_checker(
    helpers: &Helpers,
    loaded: &mut Loaded,
    context: Context,
) -> Result<Vec<(String, String)>, String> {
    let Some((name, checker)) = &helpers.checker else {
        return Ok(Vec::new());
    };
    let runs = run_all(
        &loaded.compiled.program,
        &loaded.suite.tests,
        |_| u64::MAX,
        context,
    );
    let mut rejections = Vec::new();
    for (test, run) in loaded.suite.tests.iter_mut().zip(runs) {
        let Some(run) = run.filter(|_| test.scenario.call.is_none()) else {
            continue;
        };
        let test_name = quoted(&test.name);
        let answer = answer_of(test).map(|it| it.text().to_vec()).ok_or_else(|| {
            format!("test {test_name} has no answer for {name}; give it a `stdout`, or name a `reference`")
        })?;
        let rule =
            |output: &[u8]| match checker.rule(&test.scenario.stdin, output, &answer, &|| {
                context.clock.is_up()
            }) {
                Ruling::Undecided if context.clock.is_up() => Err(format!(
                    "the time limit struck before {name} had judged test {test_name}"
                )),
                Ruling::Undecided => {
                    Err(format!("{name} crashes or never ends on test {test_name}"))
                }
                ruling => Ok(ruling),
            };
        if rule(&answer)? != Ruling::Accepted {
            return Err(format!(
                "{name} rejects the expected output of test {test_name}"
            ));
        }
        let ruling = match run.ending {
            Termination::Exited(_) => rule(&run.output)?,
            _ => Ruling::Undecided,
        };
        checker.attach(&mut test.scenario, &answer, &run.output, &ruling);
        (test.unrun_checker, test.checks_nothing) = (None, false);
        if let Ruling::Rejected(said) = ruling {
            rejections.push((test.name.clone(), said));
        }
    }
    Ok(rejections)
}
