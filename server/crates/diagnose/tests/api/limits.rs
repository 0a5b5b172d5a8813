//! What a check gives when it cannot give everything.

use std::time::Duration;

use faultline_diagnose::report::Status;
use faultline_diagnose::{Cancel, Options, Session};

use crate::fixture::{
    MAX_OF_THREE, MAX_OF_THREE_TESTS, check_with, files, options, sidecar, sole_fault,
};

#[test]
fn a_cancelled_check_has_no_report_and_spoils_nothing() {
    let (mut session, cancel) = (Session::new("a.c"), Cancel::default());
    let files = files(MAX_OF_THREE, &sidecar(MAX_OF_THREE_TESTS));
    assert_eq!(
        session.check(&files, &options(), &cancel, &mut |_| cancel.cancel()),
        None
    );
    assert!(
        session
            .check_quietly(&files, &options(), &Cancel::default())
            .unwrap()
            .complete
    );
}

#[test]
fn a_test_that_ran_out_of_time_has_no_verdict() {
    let source = "int main(void) { for (unsigned long i = 1; i != 0; i++); }";
    let options = Options {
        timeout: Duration::ZERO,
        ..options()
    };
    let report = Session::new("a.c")
        .test(&files(source, "[[test]]"), &options, &Cancel::default())
        .unwrap();
    assert_eq!((report.status, report.tests.len()), (Status::Error, 0));
    assert!(report.errors[0].message.contains("time limit"));
}

#[test]
fn what_is_not_modelled_is_an_error_at_its_place() {
    let source = "int fork(void);\nint main(void) {\n    fork();\n}";
    let report = Session::new("a.c")
        .test(&files(source, "[[test]]"), &options(), &Cancel::default())
        .unwrap();
    assert_eq!(
        (
            report.status,
            report.errors[0].location.as_ref().unwrap().line
        ),
        (Status::Error, 3)
    );
}

#[test]
fn a_run_too_long_to_encode_in_the_memory_budget_is_diagnosed_by_running() {
    let source = r#"int main(void) {
        long sum = 0;
        for (int i = 1; i <= 20000; i++) sum += i % 7;
        long result = sum + 1;
        printf("%ld", result);
    }"#;
    let report = check_with(
        source,
        &sidecar(&[("", "59998")]),
        &Options {
            memory_megabytes: 1,
            ..options()
        },
    );
    sole_fault(&report, "initializer", "result = sum + 1");
}

#[test]
fn with_nothing_proved_there_are_only_suspects() {
    let source =
        "#include <assert.h>\nint main(void) {\n    int n = 1;\n    n++;\n    assert(0);\n}";
    let report = check_with(source, "[[test]]", &options());
    assert!(report.diagnoses.is_empty() && !report.complete && !report.suspects.is_empty());
}
