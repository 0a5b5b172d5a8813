//! Suites without a framework, in the styles that real libraries have.

use expect_test::expect;
use faultline_diagnose::analysis::{Cancel, Report, Session, Status};
use faultline_diagnose::source::MemoryFiles;

use crate::{LIBRARY, SIDECAR, cases, options, outline, outline_of, project, run};

#[test]
fn a_failed_assert_keeps_later_cases_from_running() {
    expect![[r#"
        Fail
        test_two: Pass
        test_three: Fail
          `assert(actual == expected)` from line 5 expected 6, got 7
        test_four: NotRun
    "#]].assert_eq(&outline_of(
        "#include <assert.h>
        static void compare(int n, int expected) { int actual = twice(n); assert(actual == expected); }
        static void test_two(void) { compare(2, 4); }
        static void test_three(void) { compare(3, 6); }
        static void test_four(void) { compare(4, 8); }
        int main(void) { test_two(); test_three(); test_four(); }",
    ));
}

#[test]
fn a_counted_failure_fails_a_suite_that_always_exits_with_0() {
    expect![[r#"
        Fail
        numbers: Fail
          `TEST(twice(3) == 6)` expected 6, got 7
          `TEST(twice(3) < 7)` expected less than 7, got 7
        words: Fail
          `TEST(!strcmp(greeting(), "hi"))` expected "hi", got "hello"
        nothing: Pass
    "#]].assert_eq(&outline_of(
        r#"static int passed, failed;
        #define TEST(c) if (c) { passed++; } else { puts("no: " #c); failed++; }
        static void numbers(void) { TEST(twice(3) == 6); TEST(twice(1) == 2); TEST(twice(3) < 7); }
        static void words(void) { TEST(!strcmp(greeting(), "hi")); }
        static void nothing(void) { TEST(greeting() != 0); }
        int main(void) { numbers(); words(); nothing(); printf("FAILED: %d\n", failed); return 0; }"#,
    ));
}

#[test]
fn a_case_may_return_its_verdict() {
    let runner = "int main(void) { int failed = 0;
        for (int i = 0; i < 2; i++) if (all[i]() FAILS) failed++;
        return failed; }";
    for (good, bad, fails) in [
        ("0", "__LINE__", ""),
        ("1", "0", "== 0"),
        ("0", "1", "== 1"),
    ] {
        let tests = format!(
            "static int small(void) {{ if (twice(1) != 2) return {bad}; return {good}; }}
            static int large(void) {{ if (twice(3) != 6) return {bad}; return {good}; }}
            static int (*all[])(void) = {{small, large}};
            {}",
            runner.replace("FAILS", fails)
        );
        let expected = "Fail\nsmall: Pass\nlarge: Fail\n  `twice(3) != 6` expected 6, got 7\n";
        assert_eq!(outline_of(&tests), expected, "{tests}");
    }
}

#[test]
fn the_original_minunit_returns_a_message() {
    expect![[r#"
        Fail
        test_one: Pass
        test_three: Fail
          `mu_assert("three", twice(3) == 6)` expected 6, got 7
    "#]].assert_eq(&outline_of(
        r#"#define mu_assert(message, test) do { if (!(test)) return message; } while (0)
        #define mu_run_test(test) do { char *message = test(); tests_run++; if (message) return message; } while (0)
        int tests_run;
        static char *test_one(void) { mu_assert("one", twice(1) == 2); return 0; }
        static char *test_three(void) { mu_assert("three", twice(3) == 6); return 0; }
        static char *all_tests(void) { mu_run_test(test_one); mu_run_test(test_three); return 0; }
        int main(void) { char *result = all_tests(); puts(result ? result : "ALL PASSED"); return result != 0; }"#,
    ));
}

#[test]
fn a_check_function_is_placed_where_it_is_called() {
    expect![[r#"
        Fail
        test_require: Fail
          `require(twice(3) == 6, "six")` expected 6, got 7
        test_same: Fail
          `same(twice(n), n + n)` expected 6, got 7
        test_complain: Fail
          `twice(3) % 2` expected 0, got 1
    "#]]
    .assert_eq(&outline_of(
        r#"static int status;
        static void complain(const char *why) { printf("FAIL %s\n", why); status = 1; }
        static void require(int holds, const char *why) { if (!holds) complain(why); }
        static void same(int got, int want) { if (got == want) return; complain("same"); }
        void test_require(void) { require(twice(3) == 6, "six"); }
        void test_same(void) { int n = 3; same(twice(n), n + n); }
        void test_complain(void) { if (twice(3) % 2) complain("odd"); }
        int main(void) { test_require(); test_same(); test_complain(); return status; }"#,
    ));
}

#[test]
fn values_are_shown_only_where_one_comparison_is_to_blame() {
    expect![[r#"
        Fail
        test_both: Fail
          `check(twice(1) == 2 && twice(3) == 6)` expected 6, got 7
        test_text: Fail
          `check(SAME(greeting(), "\"hi\""))` expected "\"hi\"", got "hello"
        test_either: Fail
          `twice(3) != 6 && twice(3) != 8`
        test_near: Fail
          `check(fabs(twice(3) / 2.0 - 3) < 0.1)` expected 3.0, got 3.5
    "#]]
    .assert_eq(&outline_of(
        r#"static int failed;
        static void check(int holds) { if (!holds) failed++; }
        #define SAME(a, b) ((a) && (b) ? strcmp(a, b) == 0 : 0)
        static void test_both(void) { check(twice(1) == 2 && twice(3) == 6); }
        static void test_text(void) { check(SAME(greeting(), "\"hi\"")); }
        static void test_either(void) { if (twice(3) != 6 && twice(3) != 8) failed++; }
        static void test_near(void) { check(fabs(twice(3) / 2.0 - 3) < 0.1); }
        int main(void) { test_both(); test_text(); test_either(); test_near(); return failed; }"#,
    ));
}

#[test]
fn a_long_case_after_a_failure_gets_no_verdict() {
    let files = project(
        "static int failed;
        static void test_three(void) { if (twice(3) != 6) failed++; }
        static void test_speed(void) { for (long i = 0; i < 1000000; i++) count(); }
        int main(void) { test_three(); test_speed(); return failed; }",
    );
    let sidecar = format!("steps = 10000\n{SIDECAR}");
    let report = run(&files.with("test_lib.tests.toml", sidecar));
    assert!(outline(&report).ends_with("test_speed: NotRun\n"));
    assert!(report.tests[0].reason.starts_with("in case \"test_three\""));
}

#[test]
fn results_may_be_added_up() {
    expect![[r#"
        Fail
        test0: Pass
        test1: Fail
          `ret += differs(3)`
    "#]].assert_eq(&outline_of(
        r#"static int differs(int n) { return twice(n) != n + n; }
        static int test0(void) { int ret = 0; ret += differs(1); ret += differs(2); return ret; }
        static int test1(void) { int ret = 0; ret += differs(3); ret += differs(4); return ret; }
        int main(void) { int ret = 0; ret += test0(); ret += test1(); printf("test failures: %d\n", ret); return 0; }"#,
    ));
}

#[test]
fn a_main_that_walks_a_table_has_checks_but_no_cases() {
    expect![[r#"
        Fail
          `twice(rows[i].n) != rows[i].twice` expected 6, got 7
    "#]]
    .assert_eq(&outline_of(
        r#"static const struct { int n, twice; } rows[] = {{1, 2}, {3, 6}};
        int main(void) { int errors = 0;
            for (int i = 0; i < 2; i++) if (twice(rows[i].n) != rows[i].twice) errors++;
            if (errors) { puts("FAILED"); return 1; }
            return 0; }"#,
    ));
}

#[test]
fn fixtures_belong_to_the_case_that_a_wrapper_runs() {
    expect![[r#"
        Fail
        test_tidy: Pass
        test_untidy: Fail
          `assert(open_things == 0)` expected 0, got 2
    "#]]
    .assert_eq(&outline_of(
        "#include <assert.h>
        static int open_things;
        static void run_test(void (*test)(void)) { test(); assert(open_things == 0); }
        static void test_tidy(void) { assert(twice(1) == 2); }
        static void test_untidy(void) { open_things = twice(1); }
        int main(void) { run_test(test_tidy); run_test(test_untidy); }",
    ));
}

#[test]
fn a_crash_fails_its_case() {
    let report = run(&project(
        "#include <assert.h>
        static void test_null(void) { assert(first(0) == 0); }
        static void test_later(void) { assert(twice(1) == 2); }
        int main(void) { test_null(); test_later(); }",
    ));
    assert_eq!(
        outline(&report),
        "Fail\ntest_null: Fail\ntest_later: NotRun\n"
    );
    let [crashed, later] = cases(&report) else {
        panic!()
    };
    assert_eq!(crashed.stopped_at.as_ref().unwrap().file, "lib.c");
    assert_eq!(later.reason, "the program ends in case \"test_null\"");
}

#[test]
fn what_only_looks_like_a_failure_is_none() {
    let suites = [
        // Only a test reads this count, so it is what the test is about.
        "#include <assert.h>
        static int failures;
        static void on_error(int code) { if (code) failures++; }
        static void test_errors(void) { on_error(twice(1)); assert(failures == 1); }
        int main(void) { test_errors(); return 0; }",
        "#include <assert.h>
        static int failures;
        static void test_errors(void) { if (twice(1)) failures++; }
        int main(void) { test_errors(); assert(failures == 1); return 0; }",
        // The suite takes the failure back, and its status says so.
        r#"static int failed;
        #define CHECK(c) if (!(c)) failed++
        static void test_known_bug(void) { CHECK(twice(3) == 6); failed--; }
        int main(void) { test_known_bug(); return failed; }"#,
        r#"static int test_one(void) { return twice(1) == 2; }
        static int test_two(void) { return twice(2) == 4; }
        int main(void) { int result = 0; result += test_one(); result += test_two(); printf("%d passed\n", result); return 0; }"#,
        r#"static void test_print(void) { if (twice(1) == 2) puts("PASS: twice(1) != FAIL"); else puts("FAIL"); }
        int main(void) { test_print(); return 0; }"#,
    ];
    for tests in suites {
        let outline = outline_of(tests);
        assert!(!outline.contains("Fail"), "{tests}\n{outline}");
    }
}

#[test]
fn a_test_may_expect_a_suite_to_print_its_failures() {
    let files = project(
        r#"static void test_three(void) { if (twice(3) != 6) puts("FAIL"); }
        int main(void) { test_three(); return 0; }"#,
    )
    .with(
        "test_lib.tests.toml",
        "sources = [\"lib.c\"]\n[[test]]\nstdout = \"FAIL\\n\"",
    );
    assert_eq!(run(&files).status, Status::Pass);
}

#[test]
fn no_case_is_said_to_pass_if_the_failure_was_not_seen() {
    let outline = outline_of(
        "#include <assert.h>
        static int score;
        static void test_three(void) { assert(greeting()); score = twice(3); }
        int main(void) { test_three(); return score % 2; }",
    );
    assert_eq!(outline, "Fail\n");
}

fn check(files: &MemoryFiles, program: &str) -> Report {
    let report = Session::new(program).check_quietly(files, &options(), &Cancel::default());
    let report = report.unwrap();
    assert_eq!(report.errors, []);
    report
}

fn blamed_files(report: &Report) -> Vec<&str> {
    let faults = report.diagnoses.iter().flat_map(|it| &it.faults);
    let mut files: Vec<&str> = faults.map(|it| it.location.file.as_str()).collect();
    files.sort();
    files.dedup();
    files
}

#[test]
fn only_the_library_is_blamed_however_the_project_is_laid_out() {
    let tests = r#"int limit = 6, failed = 0;
        #define THREE 3
        static int helper(int n) { int sum = 0; sum += twice(n); return sum; }
        static void doubles(void) { if (helper(THREE) != limit) failed++; }
        int main(void) { doubles(); return failed; }"#;
    for (program, library, sidecar) in [
        ("tests/main.c", "lib.c", "sources = [\"../lib.c\"]"),
        ("libtest.c", "lib.c", "sources = [\"lib.c\"]"),
        ("unit_test.c", "lib.h", ""),
        (
            "tests/project/test.c",
            "tests/project/lib.c",
            "sources = [\"lib.c\"]",
        ),
    ] {
        let include = if sidecar.is_empty() {
            "#include \"lib.h\""
        } else {
            "int twice(int);"
        };
        let files = MemoryFiles::default()
            .with(library, LIBRARY)
            .with(program, format!("{include}\n{tests}"))
            .with(
                program.replace(".c", ".tests.toml"),
                format!("{sidecar}\n[[test]]\nexit = 0"),
            );
        assert_eq!(
            blamed_files(&check(&files, program)),
            [library],
            "{program}"
        );
    }
}

#[test]
fn no_fix_makes_the_library_print_the_summary() {
    let files = project(
        r#"void shout(char *s);
        static int failed;
        static void test_shout(void) { char s[] = "hello"; shout(s); if (strcmp(s, "HELLO")) failed++; }
        int main(void) { test_shout(); printf("Tests failed: %d\n", failed); return 0; }"#,
    )
    .with("lib.c", "void shout(char *s) { for (; *s; s++) ; }")
    .with(
        "test_lib.tests.toml",
        "sources = [\"lib.c\"]\ncompare = \"contains\"\n[[test]]\nstdout = \"Tests failed: 0\\n\"",
    );
    let report = check(&files, "test_lib.c");
    assert_eq!(report.status, Status::Fail);
    let json = serde_json::to_string(&report.diagnoses).unwrap();
    assert!(
        !json.contains("missing-output") && !json.contains("printf"),
        "{json}"
    );
}

#[test]
fn a_guard_on_the_set_up_does_not_make_the_status_tell_of_the_checks() {
    let outline = outline_of(
        r#"#include <stdio.h>
        static int failures;
        #define CHECK(c) if (!(c)) { puts("FAIL"); failures++; }
        static void test_twice(void) { CHECK(twice(3) == 6); }
        int main(void) { if (count() != 1) return 1; test_twice(); printf("%d failed", failures); }"#,
    );
    assert!(outline.starts_with("Fail\ntest_twice: Fail"), "{outline}");
}
