//! What the tools for programming contests have in common.

use faultline_ir::Span;

use crate::reader::Reader;
use crate::{Expected, Scenario, Specification, UnrunChecker};

/// A run as a judge sees it: any exit status but 0 fails.
pub(super) fn scenario(stdin: Vec<u8>, stdout: Option<Expected>) -> Specification {
    Specification::from(Scenario {
        stdin,
        stdout,
        exit: Some(0),
        ..Scenario::default()
    })
}

/// With a `checker`, an output that differs from the stored answer may be right too.
pub(super) fn add(
    reader: &mut Reader,
    name: String,
    span: Span,
    mut scenario: Specification,
    checker: Option<&str>,
) {
    reader.cache.has_contest_tests = true;
    let unrun_checker = checker.map(|name| UnrunChecker {
        name: name.to_owned(),
        answer: scenario.stdout.take(),
    });
    reader.add(name, Some(span), scenario).unrun_checker = unrun_checker;
}

/// For a kind of problem in which a judge's program makes the input as the run goes on.
pub(super) fn refuse(reader: &mut Reader, span: Option<Span>, problem: &str, kind: &str) {
    let message = format!(
        "the problem of {problem} is {kind}, which faultline cannot judge; write one fixed input and its output in a sidecar instead"
    );
    reader.error(span, message);
}
