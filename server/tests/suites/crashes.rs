//! Which cases still run after one has crashed.

use expect_test::expect;

use crate::{cases, outline_of, project, run};

const HOME_MADE: &str = r#"#include <stdio.h>
    static int failures, state;
    #define CHECK(c) if (!(c)) { puts("FAIL"); failures++; }
    static void test_first(void) { state = 1; CHECK(twice(1) == 2); }
    static void test_crashes(void) { int list[1] = {0}; state = 2; CHECK(first(WHERE) == 0); }
    static void test_is_wrong(void) { CHECK(twice(3) == 6); }
    static void test_crashes_too(void) { int list[2] = {0}; CHECK(first(list + 2) == 0); }
    static void test_last(void) { CHECK(twice(state) == 2); }
    int main(void) {
        test_first(); test_crashes(); test_is_wrong(); test_crashes_too(); test_last();
        return failures;
    }"#;

#[test]
fn after_a_stray_access_the_later_cases_run_as_if_that_one_had_not() {
    let tests = HOME_MADE.replace("WHERE", "list + 1");
    expect![[r#"
        Fail
        test_first: Pass
        test_crashes: Fail
        test_is_wrong: Fail
          `CHECK(twice(3) == 6)` expected 6, got 7
        test_crashes_too: Fail
        test_last: Pass
    "#]]
    .assert_eq(&outline_of(&tests));
    let report = run(&project(&tests));
    let later = &cases(&report)[3];
    assert!(later.reason.contains("`list[2]` is read"), "{later:?}");
    assert_eq!(later.stopped_at.as_ref().unwrap().file, "lib.c");
}

#[test]
fn a_crash_that_would_end_the_process_ends_the_suite() {
    expect![[r#"
        Fail
        test_first: Pass
        test_crashes: Fail
        test_is_wrong: NotRun
        test_crashes_too: NotRun
        test_last: NotRun
    "#]]
    .assert_eq(&outline_of(&HOME_MADE.replace("WHERE", "NULL")));
}

#[test]
fn a_framework_that_forks_survives_whatever_ends_a_case() {
    expect![[r#"
        Fail
        lib/crashes: Fail
        lib/aborts: Fail
          `abort()`
        lib/hangs: Fail
        lib/exits: Fail
          `exit(0)`
        lib/passes: Pass
    "#]]
    .assert_eq(&outline_of(
        "#include <criterion/criterion.h>
        Test(lib, crashes) { count(); first(NULL); }
        Test(lib, aborts) { abort(); }
        Test(lib, hangs) { while (twice(1)); }
        Test(lib, exits) { exit(0); }
        Test(lib, passes) { cr_assert_eq(count(), 1); }",
    ));
}
