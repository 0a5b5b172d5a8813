use faultline_diagnose::report::Fault;
use faultline_diagnose::{Cancel, Options, Session};

use crate::fixture::{
    MAX_OF_THREE, MAX_OF_THREE_TESTS, check_with, files, options, sidecar, sole_fault,
};

fn refined(fault: &Fault) -> Vec<&str> {
    fault
        .refined
        .iter()
        .flatten()
        .map(|excerpt| excerpt.text.as_str())
        .collect()
}

#[test]
fn a_condition_is_narrowed_to_the_side_that_has_to_change() {
    let (mut session, cancel) = (Session::new("a.c"), Cancel::default());
    session
        .check_quietly(
            &files(MAX_OF_THREE, &sidecar(MAX_OF_THREE_TESTS)),
            &options(),
            &cancel,
        )
        .unwrap();
    let report = session.refine(0, &options(), &cancel).unwrap();
    let on_line = |line| {
        refined(
            report.diagnoses[0]
                .faults
                .iter()
                .find(|fault| fault.location.line == line)
                .unwrap(),
        )
    };
    assert_eq!(on_line(4), ["f < s"]);
    assert_eq!(
        on_line(6),
        ["f > s && s <= t"],
        "both sides have to change, so it cannot get narrower"
    );
    assert!(
        session
            .refine(report.diagnoses.len(), &options(), &cancel)
            .is_none()
    );
}

#[test]
fn a_value_is_narrowed_to_the_branch_that_is_taken() {
    let source = r#"int main(void) { int n; scanf("%d", &n); int size = n < 0 ? n * n * n : n; printf("%d", size); }"#;
    let report = check_with(
        source,
        &sidecar(&[("-2", "2"), ("-3", "3"), ("1", "1")]),
        &Options {
            refine: true,
            ..options()
        },
    );
    let fault = &sole_fault(&report, "initializer", "size = n < 0 ? n * n * n : n").faults[0];
    assert!(
        "n * n * n".contains(refined(fault)[0]),
        "{:?}",
        refined(fault)
    );
}
