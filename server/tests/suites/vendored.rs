//! Frameworks of which a project has a copy. Each is stood in for by a few lines that have the
//! names and the manners that faultline goes by.

use expect_test::expect;

use crate::{outline, project, run};

fn outline_with(header: &str, framework: &str, tests: &str) -> String {
    let tests = format!("#include \"{header}\"\n{tests}");
    outline(&run(&project(&tests).with(header, framework)))
}

#[test]
fn unity() {
    let framework = r#"#include <setjmp.h>
        void setUp(void);
        static jmp_buf UnityExit;
        static int UnityFailures;
        static void UnityTestResultsFailBegin(void) { printf("t.c:1:name:FAIL:"); UnityFailures++; }
        void UnityFail(const char *why) { printf("t.c:1:name:FAIL: %s\n", why); UnityFailures++; longjmp(UnityExit, 1); }
        void UnityIgnore(void) { longjmp(UnityExit, 1); }
        void UnityAssertEqualNumber(int a, int b) {
            if (a != b) { UnityTestResultsFailBegin(); printf(" Expected %d Was %d\n", a, b); longjmp(UnityExit, 1); }
        }
        void UnityDefaultTestRun(void (*test)(void), const char *name, int line) { if (!setjmp(UnityExit)) { setUp(); test(); } }"#;
    let tests = r#"void setUp(void) { if (count() == 4) UnityFail("in setUp"); }
        static void adds(void) { UnityAssertEqualNumber(6, twice(3)); }
        static void later(void) { UnityIgnore(); }
        static void works(void) { UnityAssertEqualNumber(2, twice(1)); }
        static void fourth(void) {}
        int main(void) {
            UnityDefaultTestRun(adds, "adds", 1); UnityDefaultTestRun(later, "later", 2);
            UnityDefaultTestRun(works, "works", 3); UnityDefaultTestRun(fourth, "fourth", 4);
            return UnityFailures; }"#;
    expect![[r#"
        Fail
        adds: Fail
          `UnityAssertEqualNumber(6, twice(3))` expected 6, got 7
        later: Ignored
        works: Pass
        fourth: Fail
          `count() == 4` in setUp
    "#]]
    .assert_eq(&outline_with("unity.h", framework, tests));
}

#[test]
fn greatest() {
    let framework = "struct { int failed, aborts; } greatest_info;
        void greatest_test_post(int result) { greatest_info.failed += result == -1; }
        #define RUN_TEST(test) do { int result = test(); greatest_test_post(result); } while (0)
        #define ASSERT(c) do { if (!(c)) { if (greatest_info.aborts) abort(); return -1; } } while (0)";
    let tests = "static int adds(void) { ASSERT(twice(3) == 6); return 0; }
        static int later(void) { return 1; }
        static int works(void) { ASSERT(twice(1) == 2); return 0; }
        int main(void) { RUN_TEST(adds); RUN_TEST(later); RUN_TEST(works); return greatest_info.failed; }";
    expect![[r#"
        Fail
        adds: Fail
          `ASSERT(twice(3) == 6)` expected 6, got 7
        later: Ignored
        works: Pass
    "#]]
    .assert_eq(&outline_with("greatest.h", framework, tests));
}

#[test]
fn utest() {
    let framework = "struct { void (*tests[4])(int *); int count; } utest_state;
        #define UTEST(set, name) static void utest_##set##_##name(int *); \\
            __attribute__((constructor)) static void utest_register_##set##_##name(void) { \\
                utest_state.tests[utest_state.count++] = utest_##set##_##name; } \\
            static void utest_##set##_##name(int *utest_result)
        #define EXPECT_EQ(a, b) if (!((a) == (b))) *utest_result = 1
        int utest_main(void) { int bad = 0;
            for (int i = 0; i < utest_state.count; i++) { int result = 0; utest_state.tests[i](&result); bad |= result == 1; }
            return bad; }";
    let tests = "UTEST(lib, adds) { EXPECT_EQ(6, twice(3)); }
        UTEST(lib, later) { *utest_result = 2; }
        UTEST(lib, works) { EXPECT_EQ(2, twice(1)); }
        int main(void) { return utest_main(); }";
    expect![[r#"
        Fail
        lib.adds: Fail
          `EXPECT_EQ(6, twice(3))` expected 6, got 7
        lib.later: Ignored
        lib.works: Pass
    "#]]
    .assert_eq(&outline_with("utest.h", framework, tests));
}

#[test]
fn minunit() {
    let framework = "static int minunit_status, minunit_fail;
        #define MU_RUN_TEST(test) do { minunit_status = 0; test(); minunit_fail += minunit_status; } while (0)
        #define mu_check(c) if (!(c)) { minunit_status = 1; return; }";
    let tests = "static void adds(void) { mu_check(twice(3) == 6); }
        static void works(void) { mu_check(twice(1) == 2); }
        int main(void) { MU_RUN_TEST(adds); MU_RUN_TEST(works); return minunit_fail; }";
    expect![[r#"
        Fail
        adds: Fail
          `mu_check(twice(3) == 6)` expected 6, got 7
        works: Pass
    "#]]
    .assert_eq(&outline_with("minunit.h", framework, tests));
}

#[test]
fn munit() {
    let framework = "#include <setjmp.h>
        typedef struct { char *name; int (*test)(void); void *setup, *tear_down; int options; void *parameters; } MunitTest;
        typedef struct { char *prefix; MunitTest *tests; void *suites; int iterations, options; } MunitSuite;
        static jmp_buf munit_exit;
        void munit_errorf_ex(void) { longjmp(munit_exit, 1); }
        static int munit_test_runner_exec(void *runner, const MunitTest *test) { return test->test(); }
        int munit_suite_main(const MunitSuite *suite) {
            #ifndef MUNIT_NO_FORK
            fork();
            #endif
            static int bad;
            static MunitTest *munit_test;
            for (munit_test = suite->tests; munit_test->test; munit_test++)
                if (setjmp(munit_exit) || munit_test_runner_exec(0, munit_test) == 1) bad = 1;
            return bad; }";
    let tests = r#"static int adds(void) { if (twice(3) != 6) munit_errorf_ex(); return 0; }
        static int later(void) { return 2; }
        static int counts(void) { return count() == 1 ? 0 : 1; }
        static int counts_again(void) { return count() == 1 ? 0 : 1; }
        static MunitTest tests[] = {{"/adds", adds}, {"/later", later}, {"/counts", counts}, {"/again", counts_again}, {0}};
        static const MunitSuite suite = {"/lib", tests};
        int main(void) { return munit_suite_main(&suite); }"#;
    expect![[r#"
        Fail
        /lib/adds: Fail
          `twice(3) != 6` expected 6, got 7
        /lib/later: Ignored
        /lib/counts: Pass
        /lib/again: Pass
    "#]]
    .assert_eq(&outline_with("munit.h", framework, tests));
}

#[test]
fn acutest() {
    let framework = "struct acutest_test_ { const char *name; void (*function)(void); };
        extern const struct acutest_test_ acutest_list_[];
        static int acutest_no_exec_ = -1, acutest_test_failures_;
        int acutest_check_(int holds) { if (!holds) acutest_test_failures_++; return holds; }
        static void acutest_do_run_(const struct acutest_test_ *test) { test->function(); }
        int main(void) {
            if (acutest_no_exec_ < 0) fork();
            for (int i = 0; acutest_list_[i].name; i++) acutest_do_run_(&acutest_list_[i]);
            return acutest_test_failures_ != 0; }";
    let tests = r#"void adds(void) { acutest_check_(!!(twice(3) == 6)); }
        void counts(void) { acutest_check_(count() == 1); }
        void counts_again(void) { acutest_check_(count() == 1); }
        const struct acutest_test_ acutest_list_[] = {{"adds up", adds}, {"counts", counts}, {"again", counts_again}, {0}};"#;
    expect![[r#"
        Fail
        adds up: Fail
          `acutest_check_(!!(twice(3) == 6))` expected 6, got 7
        counts: Pass
        again: Pass
    "#]]
    .assert_eq(&outline_with("acutest.h", framework, tests));
}
