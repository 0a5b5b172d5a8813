//! Messages for statements, conditions and constants.

use faultline_interp::Termination;
use faultline_ir::{ComponentId, ComponentKind as Kind};
use faultline_testing::clock::Stop;
use faultline_testing::finding::{Finding, Witness};
use faultline_testing::test_run::{TestId, TestRun};
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::value;

use super::divergence::{Difference, Divergence};
use super::watch::{Event, Watcher};
use super::{Explanation, SKIPPED, code, in_every_test, repeats, side, subject};

pub(super) fn explain(
    tested: &TestedProgram,
    finding: &Finding,
    component: ComponentId,
    stop: Stop,
) -> Option<Explanation> {
    let mut watcher = Watcher::new(tested, Some(finding), component, stop);
    if let Some(&needed) = finding.global.constants.get(&component) {
        return other_constant(tested, component, watcher.first_value(), needed);
    }
    let changes_here = |witness: &&Witness| {
        witness
            .deviations
            .iter()
            .filter(|deviation| watcher.is_here(deviation.point))
            .count()
    };
    let mut witnesses: Vec<&Witness> = finding.witnesses.iter().collect();
    witnesses.retain(|witness| changes_here(witness) > 0);
    // A short test that needs few changes here makes the clearest example.
    witnesses.sort_by_cached_key(|witness| {
        (tested.tests[witness.test].is_long(), changes_here(witness))
    });
    let (mut said, mut changes) = (None, Vec::new());
    for witness in witnesses {
        let (events, count) = watcher.events(witness);
        said = said.or_else(|| {
            Some(explanation(
                tested,
                component,
                witness.test,
                events.first()?,
                count,
            ))
        });
        changes.extend(events.into_iter().map(|event| event.change));
    }
    Some(said?.with_witness(changes))
}

/// Words the place where a failing test parts from the fix's run.
pub(super) fn diverging(
    tested: &TestedProgram,
    test: TestId,
    divergence: Divergence,
    stop: Stop,
) -> Option<Explanation> {
    let component = tested.program.points[divergence.point].component;
    let code = code(tested, component);
    if divergence.kind == Difference::Missing {
        let name = subject::first_failure(tested, &tested.tests[test]);
        let message = format!("`{code}` does not run when {name} needs it to");
        return Some(Explanation::new(message, Some(test)));
    }
    let event =
        Watcher::new(tested, None, component, stop).diverging(&tested.tests[test], divergence);
    let mut explanation = explanation(tested, component, test, &event, 1);
    if tested.program.components[component].kind == Kind::Constant {
        let (actual, needed) = (event.change.actual.as_ref()?, &event.change.needed);
        explanation.message = format!(
            "`{}` is {actual}, but {} needs {needed}",
            constant_name(&code),
            event.subject
        );
    }
    Some(explanation.with_witness(vec![event.change]))
}

fn explanation(
    tested: &TestedProgram,
    component: ComponentId,
    test: TestId,
    event: &Event,
    count: usize,
) -> Explanation {
    let execution = event.change.execution.map_or(0, |execution| execution - 1);
    Explanation {
        moment: Some((component, execution)),
        ..Explanation::new(
            message(tested, component, &tested.tests[test], event, count),
            Some(test),
        )
    }
}

fn constant_name(definition: &str) -> &str {
    definition.split([' ', '=']).next().unwrap_or(definition)
}

fn other_constant(
    tested: &TestedProgram,
    component: ComponentId,
    actual: Option<u64>,
    needed: u64,
) -> Option<Explanation> {
    let mut points = tested.program.points.values().iter();
    let ty = points.find(|point| point.component == component)?.ty?;
    let actual = actual.map(|actual| value(ty, actual));
    let (code, needed) = (code(tested, component), value(ty, ty.wrap(needed)));
    let name = constant_name(&code);
    let now = actual
        .as_ref()
        .map_or(String::new(), |actual| format!(" is {actual}, but"));
    let message = format!("`{name}`{now} needs another value, such as {needed}");
    Some(Explanation::new(message, None).with_witness(in_every_test(tested, actual, &needed)))
}

/// Whether a witness's number works only by wrapping around, or is just any of a wide range.
fn is_outlandish(needed: &str, actual: &str) -> bool {
    let size = |text: &str| text.parse::<f64>().ok().map(f64::abs);
    size(needed)
        .zip(size(actual))
        .is_some_and(|(needed, actual)| needed > 1e8 && needed > 1e3 * actual)
}

/// `event` is the first of `count` that the test needs.
fn message(
    tested: &TestedProgram,
    id: ComponentId,
    failing: &TestRun,
    event: &Event,
    count: usize,
) -> String {
    let component = &tested.program.components[id];
    let (code, test) = (code(tested, id), &event.subject);
    let (change, values, needed, more) = (
        &event.change,
        &event.values,
        &event.change.needed,
        repeats(count),
    );
    let when = format!("{}{values}", event.moment);
    let here = if event.moment.is_empty() {
        format!(" here{values}")
    } else {
        when.clone()
    };
    let place = event.place.clone().unwrap_or_else(|| code.clone());
    let side = side(tested, id);
    let crashes_here = matches!(failing.run.ending, Termination::Crashed(_))
        && failing
            .run
            .stopped_at
            .is_some_and(|at| component.statement.contains(at));
    // The value was computed, but the run crashes before it is stored.
    let is_cut_short = event.is_meant
        && !event.is_bypassed
        && component.kind == Kind::Assignment
        && change.execution.map(u64::from) == Some(failing.run.profile.hits[id]);
    let always = if change.execution.is_none() {
        "always "
    } else {
        ""
    };
    let gives = match component.kind {
        Kind::ReturnValue => "returns".to_owned(),
        Kind::Call => format!("passes `{place}` as"),
        Kind::Assignment | Kind::Initializer | Kind::Input if place != code => {
            format!("sets `{place}` to")
        }
        _ => "is".to_owned(),
    };
    match (component.kind, &change.actual) {
        (Kind::Declaration, _) if needed == SKIPPED => {
            format!("`{code}` is used before it is filled; {test} needs it to start with zeros")
        }
        (Kind::Declaration, _) => {
            format!("`{place}` is used before it has a value; {test} needs it to start as {needed}")
        }
        (Kind::MissingBreak, _) => {
            format!("a `break` may be missing {side}: {test} needs to stop there{when}{more}")
        }
        (Kind::MissingAssignment, actual) => {
            let now = actual
                .as_ref()
                .map_or(String::new(), |actual| format!(", not {actual}"));
            format!(
                "an assignment may be missing {side}: {test} needs `{place}` to be {needed} there{}{now}{more}",
                event.moment
            )
        }
        (Kind::Input, _) if needed == SKIPPED => {
            format!("`{code}` reads input{here}, but {test} needs it not to{more}")
        }
        _ if needed == SKIPPED && change.execution.is_none() => {
            format!("{test} needs `{code}` never to run")
        }
        _ if needed == SKIPPED => {
            format!("`{code}` runs{here}, but {test} needs it not to{more}")
        }
        _ if crashes_here
            && (event.is_bypassed && event.needs_a_pointer || is_cut_short)
            && let Termination::Crashed(crash) = &failing.run.ending =>
        {
            format!("`{code}` crashes{here} in {test}: {crash}")
        }
        (Kind::Call, _) if event.is_bypassed && crashes_here => format!(
            "`{code}` crashes{here}, but {test} needs it to pass {needed} as `{place}`{more}"
        ),
        _ if event.is_bypassed && crashes_here => {
            format!("`{code}` crashes{here}, but {test} needs it to give {needed}{more}")
        }
        (kind, Some(actual)) if kind.is_condition() => {
            format!("`{code}` is {actual}{here}, but {test} needs it to be {needed}{more}")
        }
        (_, Some(actual)) if actual == needed => {
            format!("`{code}` {gives} a pointer to the wrong place{here} for {test}{more}")
        }
        (_, Some(actual)) if event.needs_a_pointer => {
            format!(
                "`{code}` {gives} {actual}{here}, but {test} needs it to point at something{more}"
            )
        }
        (_, Some(actual)) if !event.is_meant && is_outlandish(needed, actual) => {
            format!("`{code}` {gives} {actual}{here}, but {test} needs another value{more}")
        }
        (_, Some(actual)) => {
            format!("`{code}` {gives} {actual}{here}, but {test} needs {needed}{more}")
        }
        (_, None) => {
            format!("{test} needs a change so that `{code}` {always}{gives} {needed}{when}{more}")
        }
    }
}
