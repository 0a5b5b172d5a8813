//! Messages for wrong, stray and missing output.

use faultline_interp::{Crash, Termination};
use faultline_ir::{ComponentId, ComponentKind as Kind};
use faultline_testing::finding::{Finding, PrintChange, Witness};
use faultline_testing::formats::{Template, without_positions};
use faultline_testing::test_run::TestId;
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::one_line;

use super::{
    Explanation, MAX_CHANGES_PER_TEST, SKIPPED, code, in_every_test, moment, quoted, repeats, side,
    visible,
};
use crate::report::Change;

pub(super) const WEAK: &str =
    "this only shows where the output goes wrong, and the cause may lie earlier";

pub(super) fn explain(
    tested: &TestedProgram,
    finding: &Finding,
    component: ComponentId,
) -> Option<Explanation> {
    let kind = tested.program.components[component].kind;
    if kind.is_uniform() {
        return other_format(tested, finding, component);
    }
    let at_component = |witness: &'_ Witness| -> Vec<PrintChange> {
        witness
            .prints
            .iter()
            .filter(|change| change.component == component)
            .cloned()
            .collect()
    };
    let mut witness = Vec::new();
    for each in &finding.witnesses {
        witness.extend(
            at_component(each)
                .iter()
                .take(MAX_CHANGES_PER_TEST)
                .map(|change| Change {
                    test: tested.tests[each.test].name.clone(),
                    execution: Some(change.execution + 1),
                    iteration: change.iteration,
                    actual: Some(visible(&change.actual)),
                    needed: visible(&change.needed),
                }),
        );
    }
    let Some(changes) = finding
        .witnesses
        .iter()
        .map(at_component)
        .find(|changes| !changes.is_empty())
    else {
        return unevaluated(tested, finding, component);
    };
    let first = &witness[0];
    let (test, when, more) = (quoted(&first.test), moment(first), repeats(changes.len()));
    let (actual, needed) = (visible(&changes[0].actual), &first.needed);
    let message = match kind {
        Kind::OutputDropped if is_never_expected(tested, finding, component) => {
            format!("this prints `{actual}`, which no test expects here")
        }
        Kind::OutputArgument if let Some(crash) = crash_in(tested, component, &first.test) => {
            format!(
                "`{}` crashes{when}, where test {test} expects `{needed}` to be printed: {crash}",
                code(tested, component)
            )
        }
        Kind::OutputArgument => format!(
            "`{}` is printed as `{actual}`{when}, but test {test} expects `{needed}`{more}",
            code(tested, component)
        ),
        Kind::MissingOutput => format!(
            "output may be missing {}: test {test} expects `{needed}` there{when}{more}",
            side(tested, component)
        ),
        _ if needed.is_empty() => {
            format!("this prints `{actual}`{when}, which test {test} does not expect{more}")
        }
        _ if actual.is_empty() => {
            format!("test {test} expects `{needed}` to be printed here{when}{more}; {WEAK}")
        }
        _ => format!(
            "this prints `{actual}`{when}, but test {test} expects `{needed}`{more}; {WEAK}"
        ),
    };
    Some(Explanation::new(message, named_test(tested, &witness)).with_witness(witness))
}

/// The test of the first change.
fn named_test(tested: &TestedProgram, witness: &[Change]) -> Option<TestId> {
    let name = &witness.first()?.test;
    tested
        .failing
        .iter()
        .copied()
        .find(|&id| tested.tests[id].name == *name)
}

/// How the test crashes in the call of which the component is a part.
fn crash_in<'t>(
    tested: &'t TestedProgram,
    component: ComponentId,
    test: &str,
) -> Option<&'t Crash> {
    let run = &tested.judged().find(|it| it.name == test)?.run;
    let (component, at) = (&tested.program.components[component], run.stopped_at?);
    match &run.ending {
        Termination::Crashed(crash) if component.span.contains(at) || at == component.statement => {
            Some(crash)
        }
        _ => None,
    }
}

fn is_never_expected(tested: &TestedProgram, finding: &Finding, component: ComponentId) -> bool {
    let dropped: usize = finding
        .witnesses
        .iter()
        .map(|witness| {
            witness
                .prints
                .iter()
                .filter(|change| change.component == component)
                .count()
        })
        .sum();
    let executed: u64 = tested
        .tests
        .values()
        .iter()
        .map(|test| test.run.profile.hits[component])
        .sum();
    dropped as u64 == executed
}

/// The call's arguments have to be left alone, because they crash or have side effects.
fn unevaluated(
    tested: &TestedProgram,
    finding: &Finding,
    component: ComponentId,
) -> Option<Explanation> {
    let changes = finding.witnesses.iter().filter_map(|witness| {
        let deviation = witness
            .deviations
            .iter()
            .find(|deviation| tested.program.points[deviation.point].component == component)?;
        let (test, execution) = (
            tested.tests[witness.test].name.clone(),
            deviation.execution.map(|execution| execution + 1),
        );
        Some(Change {
            test,
            execution,
            iteration: None,
            actual: None,
            needed: SKIPPED.to_owned(),
        })
    });
    let witness: Vec<Change> = changes.collect();
    let first = witness.first()?;
    let (code, test) = (code(tested, component), quoted(&first.test));
    let message = match (first.execution, moment(first)) {
        (None, _) => format!("test {test} needs `{code}` never to be evaluated"),
        (_, when) if when.is_empty() => {
            format!("test {test} needs `{code}` not to be evaluated the first time")
        }
        (_, when) => format!("test {test} needs `{code}` not to be evaluated{when}"),
    };
    Some(Explanation::new(message, named_test(tested, &witness)).with_witness(witness))
}

fn other_format(
    tested: &TestedProgram,
    finding: &Finding,
    component: ComponentId,
) -> Option<Explanation> {
    let sites = &tested.program.sites;
    let (&site, new) = finding
        .global
        .formats
        .iter()
        .find(|(site, _)| sites[**site].text == Some(component))?;
    let old = sites[site].format.as_deref().unwrap_or_default();
    let missing = |text: &[u8], place: &str| match text {
        b"\n" => format!("a newline is missing {place}"),
        b" " => format!("a space is missing {place}"),
        _ => format!("the tests expect `{}` to be printed {place}", visible(text)),
    };
    let plain = without_positions(&sites[site], new);
    let message = if plain != *new {
        let kept = Template::of(&sites[site]).origins(&Template::new(new, &sites[site]));
        let spans = kept
            .iter()
            .filter_map(|&it| sites[site].arguments.get(it)?.span);
        let kept: Vec<String> = spans
            .map(|span| format!("`{}`", one_line(tested.sources.text(span))))
            .collect();
        format!(
            "the format is `{}`, but the tests need `{}`, with only {}",
            visible(old),
            visible(&plain),
            kept.join(" and ")
        )
    } else if old.is_empty() {
        missing(new, &side(tested, component))
    } else if new.is_empty() {
        format!("this prints `{}`, which no test expects here", visible(old))
    } else if let Some(added) = new.strip_prefix(old) {
        missing(added, "after this")
    } else if let Some(added) = new.strip_suffix(old) {
        missing(added, "before this")
    } else if let Some(removed) = old.strip_prefix(&new[..]) {
        format!(
            "this ends with {}, which no test expects here",
            named(removed)
        )
    } else if let Some(removed) = old.strip_suffix(&new[..]) {
        format!(
            "this starts with {}, which no test expects here",
            named(removed)
        )
    } else if old.contains(&b'%') {
        format!(
            "the format is `{}`, but the tests need `{}`",
            visible(old),
            visible(new)
        )
    } else {
        format!(
            "this prints `{}`, but the tests expect `{}`",
            visible(old),
            visible(new)
        )
    };
    Some(Explanation::new(message, None).with_witness(in_every_test(
        tested,
        Some(visible(old)),
        &visible(&plain),
    )))
}

fn named(text: &[u8]) -> String {
    match text {
        b"\n" => "a newline".to_owned(),
        b" " => "a space".to_owned(),
        b"\t" => "a tab".to_owned(),
        _ => format!("`{}`", visible(text)),
    }
}
