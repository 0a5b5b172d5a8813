/* The interface of cmocka 1.1. */
#ifndef CMOCKA_H_
#define CMOCKA_H_

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include "suite.h"

typedef uintmax_t LargestIntegralType;
typedef void (*CMUnitTestFunction)(void **state);
typedef int (*CMFixtureFunction)(void **state);

struct CMUnitTest {
    const char *name;
    CMUnitTestFunction test_func;
    CMFixtureFunction setup_func, teardown_func;
    void *initial_state;
};

#define cmocka_unit_test(f) { #f, f, NULL, NULL, NULL }
#define cmocka_unit_test_setup(f, setup) { #f, f, setup, NULL, NULL }
#define cmocka_unit_test_teardown(f, teardown) { #f, f, NULL, teardown, NULL }
#define cmocka_unit_test_setup_teardown(f, setup, teardown) { #f, f, setup, teardown, NULL }
#define cmocka_unit_test_prestate(f, state) { #f, f, NULL, NULL, state }
#define cmocka_unit_test_prestate_setup_teardown(f, setup, teardown, state) { #f, f, setup, teardown, state }

int __cmocka_run(CMFixtureFunction setup, CMFixtureFunction teardown, const struct CMUnitTest *tests, size_t count);
#define cmocka_run_group_tests(tests, setup, teardown) __cmocka_run(setup, teardown, tests, sizeof(tests) / sizeof((tests)[0]))
#define cmocka_run_group_tests_name(name, tests, setup, teardown) cmocka_run_group_tests(tests, setup, teardown)
#define _cmocka_run_group_tests(name, tests, count, setup, teardown) __cmocka_run(setup, teardown, tests, count)

enum cm_message_output { CM_OUTPUT_STDOUT, CM_OUTPUT_SUBUNIT, CM_OUTPUT_TAP, CM_OUTPUT_XML };
#define cmocka_set_message_output(output) ((void)(output))
#define print_message(...) ((void)printf(__VA_ARGS__))
#define print_error(...) ((void)fprintf(stderr, __VA_ARGS__))
#define cast_to_largest_integral_type(value) ((LargestIntegralType)(value))
#define cast_ptr_to_largest_integral_type(value) ((LargestIntegralType)(uintptr_t)(value))

#define __CMOCKA_THAT(condition) __SUITE_CHECK(__suite_leave, condition)
#define __CMOCKA_BOTH(type, a, b, condition) __SUITE_EITHER(__suite_leave, type, a, b, condition)

#define fail() __CMOCKA_THAT(0)
#define fail_msg(...) __CMOCKA_THAT(0)
#define skip() (__suite_skip(), __suite_leave())
#define assert_true(c) __CMOCKA_THAT((intmax_t)(c))
#define assert_false(c) __CMOCKA_THAT(!(intmax_t)(c))
#define assert_null(p) __CMOCKA_THAT((const void *)(p) == NULL)
#define assert_non_null(p) __CMOCKA_THAT((const void *)(p) != NULL)
#define assert_return_code(code, error) __CMOCKA_THAT((code) >= 0)
#define assert_int_equal(a, b) __CMOCKA_BOTH(intmax_t, a, b, __left == __right)
#define assert_int_not_equal(a, b) __CMOCKA_BOTH(intmax_t, a, b, __left != __right)
#define assert_uint_equal(a, b) __CMOCKA_BOTH(uintmax_t, a, b, __left == __right)
#define assert_ptr_equal(a, b) __CMOCKA_BOTH(const void *, a, b, __left == __right)
#define assert_ptr_not_equal(a, b) __CMOCKA_BOTH(const void *, a, b, __left != __right)
#define assert_string_equal(a, b) __CMOCKA_BOTH(const char *, a, b, __left && __right && strcmp(__left, __right) == 0)
#define assert_string_not_equal(a, b) __CMOCKA_BOTH(const char *, a, b, __left && __right && strcmp(__left, __right) != 0)
#define assert_memory_equal(a, b, size) __CMOCKA_THAT(memcmp(a, b, size) == 0)
#define assert_memory_not_equal(a, b, size) __CMOCKA_THAT(memcmp(a, b, size) != 0)
#define assert_in_range(value, low, high) __CMOCKA_THAT(__cmocka_is_between((uintmax_t)(value), low, high))
#define assert_not_in_range(value, low, high) __CMOCKA_THAT(!__cmocka_is_between((uintmax_t)(value), low, high))
#define assert_in_set(value, values, count) __CMOCKA_THAT(__cmocka_is_among((uintmax_t)(value), values, count))
#define assert_not_in_set(value, values, count) __CMOCKA_THAT(!__cmocka_is_among((uintmax_t)(value), values, count))

/* Within `epsilon`, or within the precision of a `float`. */
#define __CMOCKA_IS_CLOSE(epsilon) \
    (fabs(__left - __right) <= (float)(epsilon) || fabs(__left - __right) <= fmax(fabs(__left), fabs(__right)) * FLT_EPSILON)
#define assert_float_equal(a, b, epsilon) __CMOCKA_BOTH(float, a, b, __CMOCKA_IS_CLOSE(epsilon))
#define assert_float_not_equal(a, b, epsilon) __CMOCKA_BOTH(float, a, b, !__CMOCKA_IS_CLOSE(epsilon))
#define assert_double_equal(a, b, epsilon) __CMOCKA_BOTH(double, a, b, __CMOCKA_IS_CLOSE(epsilon))
#define assert_double_not_equal(a, b, epsilon) __CMOCKA_BOTH(double, a, b, !__CMOCKA_IS_CLOSE(epsilon))

int __cmocka_is_between(uintmax_t value, uintmax_t low, uintmax_t high);
int __cmocka_is_among(uintmax_t value, const uintmax_t *values, size_t count);

/* Mocks. A count of -1 is "at least once", and -2 "any number of times". */
#define WILL_RETURN_ALWAYS -1
#define WILL_RETURN_ONCE -2
enum { __CMOCKA_RESULT, __CMOCKA_CALL, __CMOCKA_ANY, __CMOCKA_VALUE, __CMOCKA_RANGE, __CMOCKA_STRING, __CMOCKA_MEMORY };
void __cmocka_expect(const char *function, const char *parameter, int kind, int is_negated, uintmax_t value, uintmax_t extent, int count);
uintmax_t __cmocka_result(const char *function);
void __cmocka_argument(const char *function, const char *parameter, uintmax_t value);
void __cmocka_called(const char *function);

#define will_return_count(f, value, count) __cmocka_expect(#f, "", __CMOCKA_RESULT, 0, (uintmax_t)(value), 0, count)
#define will_return(f, value) __cmocka_expect(#f, "", __CMOCKA_RESULT, 0, (uintmax_t)(value), 0, 1)
#define will_return_always(f, value) will_return_count(f, value, -1)
#define will_return_maybe(f, value) will_return_count(f, value, -2)
#define mock() __cmocka_result(__func__)
#define mock_type(type) ((type)mock())
#define mock_ptr_type(type) ((type)(uintptr_t)mock())

#define __CMOCKA_EXPECT(f, p, kind, is_negated, value, extent, count) \
    __cmocka_expect(#f, #p, kind, is_negated, (uintmax_t)(value), (uintmax_t)(extent), count)
#define expect_any_count(f, p, count) __CMOCKA_EXPECT(f, p, __CMOCKA_ANY, 0, 0, 0, count)
#define expect_value_count(f, p, value, count) __CMOCKA_EXPECT(f, p, __CMOCKA_VALUE, 0, value, 0, count)
#define expect_not_value_count(f, p, value, count) __CMOCKA_EXPECT(f, p, __CMOCKA_VALUE, 1, value, 0, count)
#define expect_in_range_count(f, p, low, high, count) __CMOCKA_EXPECT(f, p, __CMOCKA_RANGE, 0, low, high, count)
#define expect_not_in_range_count(f, p, low, high, count) __CMOCKA_EXPECT(f, p, __CMOCKA_RANGE, 1, low, high, count)
#define expect_string_count(f, p, text, count) __CMOCKA_EXPECT(f, p, __CMOCKA_STRING, 0, text, 0, count)
#define expect_not_string_count(f, p, text, count) __CMOCKA_EXPECT(f, p, __CMOCKA_STRING, 1, text, 0, count)
#define expect_memory_count(f, p, bytes, size, count) __CMOCKA_EXPECT(f, p, __CMOCKA_MEMORY, 0, bytes, size, count)
#define expect_not_memory_count(f, p, bytes, size, count) __CMOCKA_EXPECT(f, p, __CMOCKA_MEMORY, 1, bytes, size, count)
#define expect_any(f, p) expect_any_count(f, p, 1)
#define expect_any_always(f, p) expect_any_count(f, p, -1)
#define expect_value(f, p, value) expect_value_count(f, p, value, 1)
#define expect_not_value(f, p, value) expect_not_value_count(f, p, value, 1)
#define expect_in_range(f, p, low, high) expect_in_range_count(f, p, low, high, 1)
#define expect_not_in_range(f, p, low, high) expect_not_in_range_count(f, p, low, high, 1)
#define expect_string(f, p, text) expect_string_count(f, p, text, 1)
#define expect_not_string(f, p, text) expect_not_string_count(f, p, text, 1)
#define expect_memory(f, p, bytes, size) expect_memory_count(f, p, bytes, size, 1)
#define expect_not_memory(f, p, bytes, size) expect_not_memory_count(f, p, bytes, size, 1)
#define check_expected(p) __cmocka_argument(__func__, #p, (uintmax_t)(p))
#define check_expected_ptr(p) check_expected(p)

#define expect_function_calls(f, count) __cmocka_expect(#f, "", __CMOCKA_CALL, 0, 0, 0, count)
#define expect_function_call(f) expect_function_calls(f, 1)
#define expect_function_call_any(f) expect_function_calls(f, -1)
#define ignore_function_calls(f) expect_function_calls(f, -2)
#define function_called() __cmocka_called(__func__)

extern int __cmocka_expects_assertion;
extern jmp_buf __cmocka_assertion;
void mock_assert(const int holds, const char *const text, const char *const file, const int line);
#define expect_assert_failure(call) \
    do { \
        __cmocka_expects_assertion = 1; \
        if (!setjmp(__cmocka_assertion)) { call; __cmocka_expects_assertion = 0; fail(); } \
    } while (0)

/* A case fails if it does not free what it got from these. */
void *_test_malloc(const size_t size, const char *file, const int line);
void *_test_calloc(const size_t count, const size_t size, const char *file, const int line);
void *_test_realloc(void *block, const size_t size, const char *file, const int line);
void _test_free(void *const block, const char *file, const int line);
#define test_malloc(size) _test_malloc(size, "", 0)
#define test_calloc(count, size) _test_calloc(count, size, "", 0)
#define test_realloc(block, size) _test_realloc(block, size, "", 0)
#define test_free(block) _test_free(block, "", 0)
#ifdef UNIT_TESTING
#define malloc test_malloc
#define calloc test_calloc
#define realloc test_realloc
#define free test_free
#endif

#endif
