#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>

static int sensor(int channel, const char *unit) {
    check_expected(channel);
    check_expected_ptr(unit);
    return mock_type(int);
}
static int reading(void) { return mock(); }
static void open_it(void) { function_called(); }
static void close_it(void) { function_called(); }
static void needs_positive(int n) { mock_assert(n > 0, "n > 0", __FILE__, __LINE__); }
static int value = 5;
static int set_up(void **state) { *state = &value; return 0; }
static int break_down(void **state) { return -1; }

static void passes_values(void **state) {
    assert_int_equal(twice(2), 4);
    assert_int_not_equal(twice(2), -4);
    assert_true(twice(1));
    assert_false(twice(0));
    assert_null(*state);
    assert_non_null(greeting());
    assert_string_equal(greeting(), "hello");
    assert_string_not_equal(greeting(), "hell");
    assert_memory_equal(greeting(), "help", 3);
    assert_in_range(twice(2), 4, 5);
    assert_not_in_range(twice(2), 5, 6);
    assert_float_equal(0.1f * 3, 0.3f, 0.0001f);
    assert_return_code(twice(0), 0);
}
static void fails_int(void **state) { assert_int_equal(twice(3), 6); }
static void fails_string(void **state) { assert_string_equal(greeting(), "hi"); }
static void fails_memory(void **state) { assert_memory_equal(greeting(), "help", 4); }
static void fails_float(void **state) { assert_float_equal(1.0f, 1.1f, 0.01f); }
static void fails_range(void **state) { assert_in_range(twice(3), 0, 6); }
static void fails_outright(void **state) { fail_msg("at %d", 1); }
static void skips_itself(void **state) { skip(); fail(); }
static void passes_state(void **state) { assert_int_equal(first(*state), 5); }
static void fails_set_up(void **state) {}
static void passes_mocks(void **state) {
    expect_value(sensor, channel, 2);
    expect_in_range(sensor, channel, 1, 9);
    expect_string(sensor, unit, "volt");
    expect_any(sensor, unit);
    will_return_count(sensor, 7, 2);
    will_return_always(reading, -1);
    assert_int_equal(sensor(2, "volt") + sensor(9, "amp") + reading() + reading(), 12);
}
static void passes_maybe(void **state) { will_return_maybe(reading, 1); }
static void fails_argument(void **state) {
    expect_value(sensor, channel, 2);
    expect_any(sensor, unit);
    will_return(sensor, 7);
    sensor(3, "volt");
}
static void fails_leftover(void **state) { will_return(reading, 1); }
static void fails_unused_always(void **state) { will_return_always(reading, 1); }
static void fails_no_value(void **state) { reading(); }
static void passes_order(void **state) {
    expect_function_calls(open_it, 2);
    expect_function_call(close_it);
    open_it(), open_it(), close_it();
}
static void fails_order(void **state) {
    expect_function_call(open_it);
    expect_function_call(close_it);
    close_it(), open_it();
}
static void passes_assertion(void **state) { expect_assert_failure(needs_positive(0)); }
static void fails_assertion(void **state) { expect_assert_failure(needs_positive(1)); }
static void passes_freeing(void **state) { test_free(test_realloc(test_malloc(4), 8)); }
static void fails_leaking(void **state) { test_malloc(4); }

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(passes_values), cmocka_unit_test(fails_int), cmocka_unit_test(fails_string),
        cmocka_unit_test(fails_memory), cmocka_unit_test(fails_float), cmocka_unit_test(fails_range),
        cmocka_unit_test(fails_outright), cmocka_unit_test(skips_itself),
        cmocka_unit_test_setup(passes_state, set_up), cmocka_unit_test_setup(fails_set_up, break_down),
        cmocka_unit_test(passes_mocks), cmocka_unit_test(passes_maybe), cmocka_unit_test(fails_argument),
        cmocka_unit_test(fails_leftover), cmocka_unit_test(fails_unused_always), cmocka_unit_test(fails_no_value),
        cmocka_unit_test(passes_order), cmocka_unit_test(fails_order),
        cmocka_unit_test(passes_assertion), cmocka_unit_test(fails_assertion),
        cmocka_unit_test(passes_freeing), cmocka_unit_test(fails_leaking),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
