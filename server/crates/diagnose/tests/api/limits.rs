//! What a check gives when it cannot give everything.

use std::time::Duration;

use faultline_diagnose::report::Status;
use faultline_diagnose::source::MemoryFiles;
use faultline_diagnose::{Cancel, Options, Session};

use crate::fixture::{
    MAX_OF_THREE, MAX_OF_THREE_TESTS, check_with, files, lines, options, sidecar, sole_fault,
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

#[test]
fn a_stray_prompt_before_a_long_computation_is_one_fault() {
    let source = r#"int main(void) {
        long n, sum = 0;
        printf("Enter n: ");
        scanf("%ld", &n);
        for (long i = 0; i < n; i++) sum += i % 7;
        printf("%ld", sum);
    }"#;
    let report = check_with(
        source,
        &sidecar(&[("3", "3"), ("1000000", "2999997")]),
        &brief(),
    );
    assert_eq!(lines(&report.diagnoses[0]), [3]);
}

#[test]
fn no_optimum_is_claimed_that_a_fix_undercuts() {
    let source = "int main(void) {\nint n; scanf(\"%d\", &n);\nfor (int i = 0; i > n; i++)\nprintf(\"%d \", i);\n}";
    let expected: String = (0..200).map(|n| format!("{n} ")).collect();
    let report = check_with(source, &sidecar(&[("200", &expected)]), &brief());
    assert_eq!(lines(&report.diagnoses[0]), [3]);
    assert!(report.optimum.is_none_or(|optimum| optimum == 1));
}

#[test]
fn one_call_can_stand_for_much_of_a_long_output() {
    let source = "int main(void) {\nputs(\"table\");\nfor (int i = 0; i < 2000; i++)\nprintf(\"%d\\n\", i);\n}";
    let heading: String = (0..500).map(|n| format!("h{n}\n")).collect();
    let expected: String = (0..2000).map(|n| format!("{n}\n")).collect();
    let report = check_with(source, &sidecar(&[("", &(heading + &expected))]), &brief());
    sole_fault(&report, "output", "puts(\"table\")");
}

#[test]
fn unwind_does_not_limit_calls_that_are_no_recursion() {
    let source = r#"int h(int x) { return x + 1; }
        int g(int x) { if (x > 0) return h(x); return 0; }
        int f(int x) { if (x > 0) return g(x); return 0; }
        int main(void) { int y = getchar() - 1000; printf("%d", f(y) * 3); }"#;
    let report = check_with(
        source,
        &format!("unwind = 2\n{}", sidecar(&[("a", "78")])),
        &options(),
    );
    sole_fault(&report, "initializer", "y = getchar() - 1000");
}

#[test]
fn a_count_that_is_off_by_several_is_explained_in_a_long_loop() {
    let source = r#"int main(void) {
        int count = 0;
        for (int i = 0; i < 600; i++) if (i % 100 > 48) count++;
        printf("%d", count);
    }"#;
    sole_fault(
        &check_with(source, &sidecar(&[("", "312")]), &brief()),
        "condition",
        "i % 100 > 48",
    );
}

/// The usual effort, for programs that would use up any more.
fn brief() -> Options {
    Options {
        timeout: Duration::from_secs(20),
        ..options()
    }
}

#[test]
fn the_memory_that_a_test_may_use_does_not_depend_on_the_threads() {
    let source = "char block[1 << 23];
int main(void) { for (int i = 0, end = getchar() << 16; i < end; i += 16) block[i] = 1; }";
    for threads in [1, 16] {
        let options = Options {
            threads,
            memory_megabytes: 10,
            ..options()
        };
        let files = files(source, &sidecar(&[("0", ""), ("z", "")]));
        let report = Session::new("a.c")
            .test(&files, &options, &Cancel::default())
            .unwrap();
        let reasons: Vec<&str> = report
            .tests
            .iter()
            .map(|test| test.reason.as_str())
            .collect();
        assert_eq!(reasons, ["", "the program uses more than 5 MB of memory"]);
    }
}

#[test]
fn a_missing_main_is_not_the_fault_of_a_test_that_cannot_have_a_call() {
    let files = MemoryFiles::default()
        .with("a.c", "int f(void);")
        .with("a.in", "")
        .with("a.out", "");
    let report = Session::new("a.c")
        .test(&files, &options(), &Cancel::default())
        .unwrap();
    let error = &report.errors[0];
    assert_eq!(
        (&error.location, error.message.as_str()),
        (&None, "a.c has no `main`")
    );
}

#[test]
fn a_program_that_is_too_large_for_the_memory_budget_is_refused_at_its_place() {
    let source = format!("int main(void) {{ int x = 0;\n{}}}", "x++;\n".repeat(2000));
    let options = Options {
        memory_megabytes: 1,
        ..options()
    };
    let report = Session::new("a.c")
        .test(&files(&source, "[[test]]"), &options, &Cancel::default())
        .unwrap();
    assert!(
        report.errors[0].message.contains("memory limit") && report.errors[0].location.is_some()
    );
}

#[test]
fn a_test_that_has_done_nothing_wrong_is_undecided_when_the_time_is_up() {
    use faultline_diagnose::analysis;
    let source = "int main(void) {\n    unsigned long x = 1;\n    while (x != 0) x = x * 6364136223846793005 + 2;\n}";
    let mut options = analysis::Options::default();
    options.timeout = Duration::from_secs(2);
    let check = |sidecar: &str| {
        let mut session = analysis::Session::new("a.c");
        session
            .test(&files(source, sidecar), &options, &Cancel::default())
            .unwrap()
    };
    let report = check("[[test]]\nname = \"long\"");
    assert_eq!((report.status, report.tests.len()), (Status::Error, 0));
    assert_eq!(report.undecided[0].name, "long");
    assert!(report.errors[0].message.contains("--timeout"));
    let limited = check("steps = 100000\n[[test]]");
    assert_eq!((limited.status, limited.undecided.len()), (Status::Fail, 0));
}
