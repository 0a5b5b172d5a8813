//! The sentences of this stage. None quotes a helper's code or names its variables.

use faultline_interp::{Crash, Execution, Termination};
use faultline_ir::source::Sources;
use faultline_suite::PlannedTest;
use faultline_testing::inputs::Oddity;
use faultline_testing::stress::{Generated, GeneratorFailure, Growth, Measurement, Trial};
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::{quoted, visible};

use crate::analysis::{Location, Warning};
use crate::explain::scene;

pub(super) const ONE_ANSWER_OF_MANY: &str = "the checker accepts several outputs, but the search for faults \
    aims at just one of them; trust a place with a fix more than one without";

/// What a run did, if it did not end normally.
fn mishap(run: &Execution) -> Option<String> {
    Some(match &run.ending {
        Termination::Exited(_) | Termination::Returned { .. } => return None,
        Termination::Endless { .. } => "runs past the limit on steps".to_owned(),
        Termination::TooMuchOutput => "prints more than the limit".to_owned(),
        Termination::Unsupported(what) => format!("needs {what}, which is not supported"),
        Termination::Stopped => "is still running at the time limit".to_owned(),
        Termination::Crashed(Crash::OutOfBounds(_)) => "goes outside an array".to_owned(),
        _ => "crashes".to_owned(),
    })
}

pub(super) fn failing_reference(
    name: &str,
    sources: &Sources,
    test: &PlannedTest,
    run: &Execution,
) -> String {
    let expected = test.scenario.stdout.as_ref();
    let difference = expected.and_then(|it| it.first_difference(&run.output));
    let what = mishap(run).unwrap_or_else(|| match difference {
        Some(it) => format!(
            "prints `{}` in line {}, not `{}`",
            visible(it.actual.as_bytes()),
            it.line,
            visible(it.expected.as_bytes())
        ),
        None => "does not give the expected result".to_owned(),
    });
    // Compiled, it may well get away with this, so its author needs to be shown where.
    let crash = run
        .stopped_at
        .filter(|_| matches!(run.ending, Termination::Crashed(_)));
    let place = crash.map_or(String::new(), |span| {
        let Location { file, line, .. } = Location::of(span, sources);
        format!(" in line {line}; `faultline run {file}` on that input shows why")
    });
    format!("{name} fails test {}: it {what}{place}", quoted(&test.name))
}

pub(super) fn failing_generator(name: &str, failure: &GeneratorFailure) -> String {
    let what = mishap(&failure.run).unwrap_or("exits with a status other than 0".to_owned());
    format!("{name} {what} when its argument is {}", failure.seed)
}

pub(super) fn rejection(said: &str) -> String {
    match said {
        "" => "the checker rejects the output".to_owned(),
        _ => format!(
            "the checker rejects the output: {}",
            visible(said.as_bytes())
        ),
    }
}

pub(super) fn agreement(tried: usize) -> String {
    match tried {
        0 => {
            "no made-up input looked legal to the reference; more tests or a `generator` would help"
                .to_owned()
        }
        1 => "the program agrees with the reference on one made-up input".to_owned(),
        _ => format!("the program agrees with the reference on {tried} made-up inputs"),
    }
}

/// `agreed` is the number of inputs on which the program gives the reference's answer.
pub(super) fn unusual_failure(agreed: usize, trial: &Trial, oddity: Oddity) -> String {
    let input = [trial.test.args.join(" ").as_bytes(), &trial.test.stdin].join(&b' ');
    let input = visible(input.trim_ascii());
    let what = mishap(&trial.run).unwrap_or("gives another answer".to_owned());
    let start = match agreed {
        0 => format!("the program {what} on the made-up input `{input}`"),
        _ => format!("{}, but {what} on `{input}`", agreement(agreed)),
    };
    format!(
        "{start}. That may be no fault: {oddity}. If it is one, `--keep` adds the input to your tests"
    )
}

pub(super) fn generated(generated: &Generated, has_reference: bool) -> Vec<String> {
    let Generated { seeds, tried, .. } = generated;
    let summary = match &generated.failure {
        Some((seed, _)) => Some(format!(
            "test \"seed {seed}\" is what the generator prints for the argument {seed}; `--keep` adds it to your tests"
        )),
        None if *tried == 0 => None,
        None if *tried == 1 && *seeds > 1 => Some(format!(
            "the generator printed the same input for {seeds} seeds; start it with `srand(atoi(argv[1]))`"
        )),
        None if has_reference => Some(format!(
            "the program agrees with the reference on {tried} generated inputs"
        )),
        None => Some(format!(
            "the program neither crashes nor hangs on {tried} generated inputs; with a `reference`, its outputs are checked too"
        )),
    };
    let unanswered = generated.unanswered.map(|seed| {
        format!("the reference crashes, hangs or meets undefined behaviour on the input of seed {seed}; such inputs were left out")
    });
    summary.into_iter().chain(unanswered).collect()
}

/// To two digits: `310`, `4,200`, `17 million`.
fn roughly(count: u64) -> String {
    let unit = 10u64.pow(count.max(10).ilog10() - 1);
    match (count + unit / 2) / unit * unit {
        count @ 1_000_000.. => format!("{} million", count as f64 / 1e6),
        count @ 1_000.. => format!("{},{:03}", count / 1_000, count % 1_000),
        count => count.to_string(),
    }
}

pub(super) fn slowness(tested: &TestedProgram, growth: &Growth) -> Warning {
    let steps = |it: Measurement| {
        let over = if it.is_cut_off { "over " } else { "" };
        let (own, others) = (roughly(it.program_steps), roughly(it.reference_steps));
        format!("{over}{own} against {others} at size {}", it.size)
    };
    let message = format!(
        "the program's steps grow much faster than the reference's: {}, but {}; {}",
        steps(growth.small),
        steps(growth.large),
        scene::busiest(tested, &growth.hotspot)
    );
    Warning::new(
        Location::of(growth.hotspot.span, &tested.sources),
        "slow",
        message,
    )
}
