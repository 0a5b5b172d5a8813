#include <check.h>
#include <math.h>

static int prepared;
static void prepare(void) { prepared += 10; }
static void prepare_once(void) { prepared = 1; }
static void complain(void) { ck_abort_msg("not today"); }

START_TEST(passes_values) {
    ck_assert(twice(1));
    ck_assert_msg(twice(1) == 2, "it is %d", twice(1));
    ck_assert_int_eq(twice(2), 4);
    ck_assert_int_lt(-1, twice(0));
    ck_assert_uint_gt(-1, twice(0));
    ck_assert_str_eq(greeting(), "hello");
    ck_assert_str_lt(greeting(), "help");
    ck_assert_pstr_eq(NULL, NULL);
    ck_assert_mem_eq(greeting(), "help", 3);
    ck_assert_ptr_nonnull(greeting());
    ck_assert_double_eq_tol(0.1 * 3, 0.3, 1e-9);
    ck_assert_double_ge_tol(0.99, 1, 0.1);
    ck_assert_float_nan(NAN);
    fail_if(twice(0), "zero");
}
END_TEST
START_TEST(fails_int) { ck_assert_int_eq(twice(3), 6); } END_TEST
START_TEST(fails_unsigned) { ck_assert_uint_lt(-1, twice(0)); } END_TEST
START_TEST(fails_string) { ck_assert_str_ne(greeting(), "hello"); } END_TEST
START_TEST(fails_null_strings) { ck_assert_str_eq(NULL, NULL); } END_TEST
START_TEST(fails_double) { ck_assert_double_eq(0.1 * 3, 0.3); } END_TEST
START_TEST(fails_tolerance) { ck_assert_double_le_tol(1.2, 1, 0.1); } END_TEST
START_TEST(fails_pointer) { ck_assert_ptr_null(greeting()); } END_TEST
START_TEST(passes_loop) { ck_assert_int_eq(twice(_i), 2 * _i); } END_TEST
START_TEST(fails_loop) { ck_assert_int_eq(twice(_i), 2 * _i); } END_TEST
START_TEST(passes_fresh) { ck_assert_int_eq(count(), 1); } END_TEST
START_TEST(passes_fresh_again) { ck_assert_int_eq(count(), 1); } END_TEST
START_TEST(passes_fixtures) { ck_assert_int_eq(prepared, 11); } END_TEST
START_TEST(passes_fixtures_again) { ck_assert_int_eq(prepared, 11); } END_TEST
START_TEST(fails_tear_down) {} END_TEST

int main(void) {
    Suite *suite = suite_create("lib");
    TCase *plain = tcase_create("plain"), *fixed = tcase_create("fixed"), *broken = tcase_create("broken");
    tcase_add_test(plain, passes_values);
    tcase_add_test(plain, fails_int);
    tcase_add_test(plain, fails_unsigned);
    tcase_add_test(plain, fails_string);
    tcase_add_test(plain, fails_null_strings);
    tcase_add_test(plain, fails_double);
    tcase_add_test(plain, fails_tolerance);
    tcase_add_test(plain, fails_pointer);
    tcase_add_loop_test(plain, passes_loop, 0, 3);
    tcase_add_loop_test(plain, fails_loop, 0, 5);
    tcase_add_test(plain, passes_fresh);
    tcase_add_test(plain, passes_fresh_again);
    tcase_add_unchecked_fixture(fixed, prepare_once, NULL);
    tcase_add_checked_fixture(fixed, prepare, NULL);
    tcase_add_test(fixed, passes_fixtures);
    tcase_add_test(fixed, passes_fixtures_again);
    tcase_add_checked_fixture(broken, NULL, complain);
    tcase_add_test(broken, fails_tear_down);
    suite_add_tcase(suite, plain);
    suite_add_tcase(suite, fixed);
    suite_add_tcase(suite, broken);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_VERBOSE);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed != 0;
}
