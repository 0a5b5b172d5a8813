//! Programs that check themselves: their tests are the specification, and are never blamed.

use faultline_diagnose::{Report, Session};

use crate::fixture::{check_with, files, lines, options};

const IS_FULL: &str = "#include <assert.h>\nint is_full(int n) { return n > 8; }\n";

fn blamed_lines(report: &Report) -> Vec<u32> {
    let mut all: Vec<u32> = report.diagnoses.iter().flat_map(lines).collect();
    all.sort();
    all.dedup();
    all
}

fn check(tests: &str, sidecar: &str) -> Report {
    check_with(&format!("{IS_FULL}{tests}"), sidecar, &options())
}

#[test]
fn only_the_code_under_test_is_blamed() {
    let ways = [
        "int main(void) { for (int i = 0; i < 12; i++) assert(is_full(i) == (i >= 8)); }",
        "void fills(void) { int full = is_full(8); assert(full); assert(1); assert(2); }
         int main(void) { fills(); }",
        "int failures;
         #define CHECK(c) if (!(c)) failures++
         void test_full(void) { int n = 4; n += 4; CHECK(is_full(n)); }
         int main(void) { test_full(); return failures != 0; }",
        "#define RUN(test) if (test()) return 1
         int full_test(void) { return !is_full(8); }
         int all(void) { RUN(full_test); return 0; }
         int main(void) { int result = all(); return result; }",
        "int main(void) { int bad = 0; if (!is_full(8)) bad++; return bad; }",
    ];
    for tests in ways {
        assert_eq!(
            blamed_lines(&check(tests, "[[test]]\nexit = 0")),
            [2],
            "{tests}"
        );
    }
}

#[test]
fn a_test_file_is_test_code_whatever_its_functions_are_called() {
    let files = files(
        "int is_full(int n) { return n > 8; }",
        "sources = [\"full_test.c\"]\n[[test]]\nexit = 0",
    )
    .with(
        "full_test.c",
        "int twice(int n) { return 2 * n; }\nint main(void) { return !is_full(twice(4)); }",
    );
    let report = Session::new("a.c")
        .check_quietly(&files, &options(), &Default::default())
        .unwrap();
    let faults: Vec<_> = report.diagnoses.iter().flat_map(|it| &it.faults).collect();
    assert!(!faults.is_empty() && faults.iter().all(|fault| fault.location.file == "a.c"));
}

#[test]
fn a_main_that_works_something_out_is_still_blamed() {
    let tests =
        "int main(void) { int n = 0;\nfor (int i = 0; i < 3; i++) n += 2;\nassert(is_full(n)); }";
    assert!(blamed_lines(&check(tests, "[[test]]")).contains(&4));
}

#[test]
fn trust_or_input_turns_the_guessing_off() {
    let tests = "int main(void) {\nint n = 8;\nassert(is_full(n)); }";
    for sidecar in ["trust = [\"other\"]\n[[test]]", "[[test]]\nstdin = \"1\""] {
        assert!(blamed_lines(&check(tests, sidecar)).contains(&4));
    }
}

#[test]
fn what_comes_after_an_early_failure_gets_its_time() {
    let tests = "int main(void) { assert(is_full(8)); for (int i = 0; i < 2000; i++) assert(is_full(i) == (i >= 8)); }";
    let best = &check(tests, "trust = [\"other\"]\n[[test]]").diagnoses[0];
    assert_eq!(
        best.fix.as_ref().unwrap().title,
        "Change `n > 8` to `n >= 8`"
    );
    assert_eq!(best.faults[0].witness[0].needed, "1");
}

#[test]
fn the_reason_quotes_the_programs_own_complaint() {
    let tests = r#"int main(void) { puts("start"); puts(" FAIL: is_full"); return 1; }"#;
    assert_eq!(
        check(tests, "[[test]]\nexit = 0").tests[0].reason,
        "it exits with status 1, not 0, and prints `FAIL: is_full`"
    );
}

#[test]
fn a_name_alone_does_not_make_a_test_of_a_function_with_parameters() {
    let tests = "int test_bit(int flags, int n) { return flags >> n & 2; }\nint main(void) { assert(test_bit(4, 2) == 1); }";
    assert_eq!(blamed_lines(&check(tests, "[[test]]")), [3]);
}

#[test]
fn without_a_fix_the_guess_is_told() {
    let report = check(
        "int main(void) { assert(is_full(1) == 77123); assert(is_full(2) == 5); }",
        "[[test]]",
    );
    assert!(report.notes[0].starts_with("`main` is taken for test code"));
}
