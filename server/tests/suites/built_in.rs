//! The built-in frameworks. In `programs/`, the name of each case says what its verdict is.
//!
//! The ignored tests ask the installed libraries the same; `make test-frameworks` runs them.

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;

use expect_test::expect;
use faultline_diagnose::analysis::{CaseVerdict, Status};

use crate::{HEADER, LIBRARY, cases, outline, outline_of, project, run};

const CMOCKA: &str = include_str!("programs/cmocka.c");
const CHECK: &str = include_str!("programs/check.c");
const CRITERION: &str = include_str!("programs/criterion.c");
const CUNIT: &str = include_str!("programs/cunit.c");
const CEEDLING: &str = include_str!("programs/ceedling.c");

type Verdicts = BTreeMap<String, CaseVerdict>;

fn verdicts(program: &str) -> Verdicts {
    let report = run(&project(program));
    assert_eq!(report.status, Status::Fail);
    let cases = cases(&report).iter();
    cases
        .map(|case| (case.name.clone(), case.verdict))
        .collect()
}

#[test]
fn each_case_has_the_verdict_that_its_name_says() {
    for (program, count) in [
        (CMOCKA, 22),
        (CHECK, 15),
        (CRITERION, 19),
        (CUNIT, 10),
        (CEEDLING, 14),
    ] {
        let verdicts = verdicts(program);
        for (name, &verdict) in &verdicts {
            let expected = match () {
                () if name.contains("passes_") => CaseVerdict::Pass,
                () if name.contains("skips_") => CaseVerdict::Ignored,
                () => CaseVerdict::Fail,
            };
            assert_eq!(verdict, expected, "{name}");
        }
        assert_eq!(verdicts.len(), count, "{verdicts:?}");
    }
}

#[test]
fn a_failed_check_has_its_place_and_its_values() {
    expect![[r#"
        Fail
        lib/numbers: Fail
          `cr_expect_eq(twice(3), 6, "%d", 3)` expected 6, got 7
          `cr_expect_lt(twice(3), 7)` expected less than 7, got 7
        lib/words: Fail
          `cr_assert_str_eq(greeting(), "hi")` expected "hi", got "hello"
        lib/dies: NotRun
    "#]]
    .assert_eq(&outline_of(
        r#"#include <criterion/criterion.h>
        Test(lib, numbers) { cr_expect_eq(twice(3), 6, "%d", 3); cr_expect_lt(twice(3), 7); }
        Test(lib, words) { cr_assert_str_eq(greeting(), "hi"); cr_assert(0); }
        Test(lib, dies, .signal = 11) { first(NULL); }"#,
    ));
}

#[test]
fn a_case_that_exits_fails() {
    let outline = outline_of(
        "#include <stdlib.h>
        #include <criterion/criterion.h>
        Test(lib, leaves) { exit(twice(0)); }",
    );
    assert!(outline.starts_with("Fail\nlib/leaves: Fail\n"), "{outline}");
}

#[test]
fn wrapped_functions_are_replaced_as_the_linker_would() {
    let files = project(
        "#include <stdlib.h>
        #include <cmocka.h>
        int report(void), __real_twice(int);
        void *__real_malloc(size_t);
        int __wrap_twice(int n) { return mock() + __real_twice(n); }
        int __wrap_sensor(void) { return mock(); }
        void *__wrap_malloc(size_t size) { return mock() ? __real_malloc(size) : NULL; }
        static void mocks(void **state) {
            will_return(__wrap_twice, 100);
            will_return(__wrap_sensor, 2);
            will_return(__wrap_malloc, 0);
            assert_int_equal(report(), 104);
        }
        int main(void) {
            const struct CMUnitTest tests[] = {cmocka_unit_test(mocks)};
            return cmocka_run_group_tests(tests, NULL, NULL);
        }",
    )
    .with(
        "report.c",
        "#include <stdlib.h>\nint twice(int), sensor(void);\nint report(void) { return malloc(1) ? 0 : twice(sensor()); }",
    )
    .with("test_lib.tests.toml", "sources = [\"lib.c\", \"report.c\"]\n[[test]]\nexit = 0");
    assert_eq!(outline(&run(&files)), "Pass\nmocks: Pass\n");
}

/// `read` gives the name and the verdict in a line of the program's output.
fn assert_agrees(program: &str, flags: &str, read: fn(&str) -> Option<(String, CaseVerdict)>) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("test.c"), format!("{HEADER}{program}")).unwrap();
    fs::write(folder.path().join("lib.c"), LIBRARY).unwrap();
    let command = format!("exec 2>&1; gcc -w test.c lib.c -o test {flags}");
    let mut shell = Command::new("sh");
    let output = shell.args(["-c", &command]).current_dir(&folder).output();
    let output = String::from_utf8(output.unwrap().stdout).unwrap();
    let mut installed = Verdicts::new();
    for (name, verdict) in output.lines().filter_map(read) {
        // A case that runs several times fails if one of those runs does.
        let known = installed.entry(name).or_insert(verdict);
        if verdict == CaseVerdict::Fail {
            *known = verdict;
        }
    }
    assert_eq!(verdicts(program), installed, "{output}");
}

#[test]
#[ignore = "needs libcmocka-dev"]
fn cmocka_agrees() {
    assert_agrees(CMOCKA, "-lcmocka && ./test", |line| {
        let (tag, name) = line.strip_prefix('[')?.split_once("] ")?;
        let verdict = match tag.trim() {
            _ if name.contains(' ') => return None,
            "OK" => CaseVerdict::Pass,
            "FAILED" | "ERROR" => CaseVerdict::Fail,
            "SKIPPED" => CaseVerdict::Ignored,
            _ => return None,
        };
        Some((name.to_owned(), verdict))
    });
}

#[test]
#[ignore = "needs check"]
fn check_agrees() {
    assert_agrees(
        CHECK,
        "-lcheck_pic -lsubunit -lm -lpthread && ./test",
        |line| match line.split(':').collect::<Vec<_>>()[..] {
            [_, _, "P", _, name, ..] => Some((name.to_owned(), CaseVerdict::Pass)),
            [_, _, "F" | "E" | "S", _, name, ..] => Some((name.to_owned(), CaseVerdict::Fail)),
            _ => None,
        },
    );
}

#[test]
#[ignore = "needs libcriterion-dev"]
fn criterion_agrees() {
    assert_agrees(
        CRITERION,
        "-lcriterion -lm && ./test --verbose -j1",
        |line| {
            let (tag, rest) = line.split_once(' ')?;
            let verdict = match tag {
                "[PASS]" => CaseVerdict::Pass,
                "[FAIL]" => CaseVerdict::Fail,
                "[SKIP]" => CaseVerdict::Ignored,
                _ => return None,
            };
            let name = rest.replacen("::", "/", 1);
            Some((name.split([':', ' ']).next()?.to_owned(), verdict))
        },
    );
}

#[test]
#[ignore = "needs libcunit1-dev"]
fn cunit_agrees() {
    assert_agrees(CUNIT, "-lcunit -lm && ./test", |line| {
        let (name, result) = line.strip_prefix("  Test: ")?.split_once(" ...")?;
        let verdict = match result {
            "passed" => CaseVerdict::Pass,
            _ => CaseVerdict::Fail,
        };
        Some((name.to_owned(), verdict))
    });
}
