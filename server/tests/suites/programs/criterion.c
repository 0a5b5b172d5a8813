#include <criterion/criterion.h>
#include <criterion/new/assert.h>

static int prepared;
static void for_suite(void) { prepared += 1; }
static void for_test(void) { prepared *= 10; }

Test(lib, passes_values) {
    cr_assert(twice(1) == 2, "it is %d", twice(1));
    cr_assert_not(twice(0));
    cr_assert_eq(twice(2), 4);
    cr_expect_neq(twice(2), 5);
    cr_assert_leq(twice(2), 4);
    cr_assert_not_null(greeting());
    cr_assert_str_eq(greeting(), "hello");
    cr_assert_str_lt(greeting(), "help");
    cr_assert_str_not_empty(greeting());
    cr_assert_arr_eq(greeting(), "help", 3);
    cr_assert_float_eq(0.1 * 3, 0.3, 1e-9);
}
Test(lib, passes_criteria) {
    cr_assert(eq(int, twice(2), 4));
    cr_assert(not(eq(str, (char *)greeting(), "hi")));
    cr_expect(epsilon_eq(dbl, 0.1 * 3, 0.3, 1e-9));
}
Test(lib, fails_criterion) { cr_assert(lt(int, twice(3), 7)); }
Test(lib, fails_assert) { cr_assert_eq(twice(3), 6, "three"); }
Test(lib, fails_expect) { cr_expect_eq(twice(3), 6); cr_expect(1); }
Test(lib, fails_string) { cr_assert_str_eq(greeting(), "hi"); }
Test(lib, fails_float) { cr_assert_float_eq(1.0, 1.1, 0.01); }
Test(lib, fails_outright) { cr_fatal("now"); }
Test(lib, skips_itself) { cr_skip_test("later"); }
Test(lib, skips_disabled, .disabled = true) { cr_assert(0); }
Test(lib, passes_fresh) { cr_assert_eq(count(), 1); }
Test(lib, passes_fresh_again, .description = "a process of its own") { cr_assert_eq(count(), 1); }

TestSuite(fixed, .init = for_suite);
Test(fixed, passes_suite) { cr_assert_eq(prepared, 1); }
Test(fixed, passes_both, .init = for_test) { cr_assert_eq(prepared, 10); }

TestSuite(off, .disabled = true);
Test(off, skips_with_its_suite) { cr_assert(0); }

Test(crash, fails_with_a_null_pointer) { first(NULL); }
Test(crash, passes_after_it) { cr_assert_eq(twice(1), 2); }

#include <criterion/parameterized.h>

ParameterizedTestParameters(each, passes_with_all) {
    static int numbers[] = {1, 2, 4};
    return cr_make_param_array(int, numbers, 3);
}
ParameterizedTest(int *number, each, passes_with_all) { cr_assert_eq(twice(*number), 2 * *number); }

ParameterizedTestParameters(each, fails_with_one) {
    static int numbers[] = {2, 3, 4};
    return cr_make_param_array(int, numbers, 3);
}
ParameterizedTest(int *number, each, fails_with_one) { cr_assert_eq(twice(*number), 2 * *number); }
