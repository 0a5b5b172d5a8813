//! What the tools for programming contests have in common.

use faultline_ir::Span;
use faultline_ir::source::read_text;

use crate::reader::Reader;
use crate::{Expected, Scenario, Specification, UnrunChecker};

/// A run as a judge sees it: any exit status but 0 fails.
pub fn scenario(stdin: Vec<u8>, stdout: Option<Expected>) -> Specification {
    let basics = Scenario {
        stdin,
        stdout,
        exit: Some(0),
        ..Scenario::default()
    };
    Specification {
        has_contest_files: true,
        ..basics.into()
    }
}

/// With a `checker`, an output that differs from the stored answer may be right too.
pub fn add(
    reader: &mut Reader,
    name: String,
    span: Span,
    mut scenario: Specification,
    checker: Option<&str>,
) {
    let unrun_checker = checker.map(|name| UnrunChecker {
        name: name.to_owned(),
        answer: scenario.stdout.take(),
    });
    reader.add(name, Some(span), scenario).unrun_checker = unrun_checker;
}

/// For a kind of problem in which a judge's program makes the input as the run goes on.
pub fn refuse(reader: &mut Reader, span: Option<Span>, problem: &str, kind: &str) {
    let message = format!(
        "the problem of {problem} is {kind}, which faultline cannot judge; write one fixed input and its output in a sidecar instead"
    );
    reader.error(span, message);
}

/// Advice for a program that is written to behave differently on a judge.
pub fn advise_on_online_judge(reader: &mut Reader) {
    const MACRO: &str = "ONLINE_JUDGE";
    let plan = &reader.suite;
    if plan
        .tests
        .iter()
        .any(|test| test.scenario.has_contest_files)
        && !plan.define.iter().any(|name| name.starts_with(MACRO))
        && read_text(reader.files, reader.program).is_ok_and(|text| text.contains(MACRO))
    {
        reader.note_on_failure(format!(
            "`{MACRO}` is not defined here, as only some judges define it; if yours does, put `define = [\"{MACRO}\"]` in the sidecar"
        ));
    }
}
