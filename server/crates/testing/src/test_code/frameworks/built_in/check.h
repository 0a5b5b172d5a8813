/* The interface of Check 0.15. */
#ifndef CHECK_H
#define CHECK_H

#include <float.h>
#include <sys/types.h>
#include "suite.h"

#define CHECK_MAJOR_VERSION 0
#define CHECK_MINOR_VERSION 15
#define CHECK_MICRO_VERSION 2
#define CK_ATTRIBUTE_UNUSED

typedef struct TCase TCase;
typedef struct Suite Suite;
typedef struct SRunner SRunner;
typedef void TTest(int);
typedef void (*TFun)(int);
typedef void (*SFun)(void);
enum print_output { CK_SILENT, CK_MINIMAL, CK_NORMAL, CK_VERBOSE, CK_ENV, CK_LAST };
enum fork_status { CK_FORK_GETENV, CK_FORK, CK_NOFORK };

#define START_TEST(name) static void name(int _i)
#define END_TEST

Suite *suite_create(const char *name);
void suite_add_tcase(Suite *suite, TCase *group);
TCase *tcase_create(const char *name);
void tcase_add_checked_fixture(TCase *group, SFun setup, SFun teardown);
void tcase_add_unchecked_fixture(TCase *group, SFun setup, SFun teardown);
void __check_add_test(TCase *group, TFun test, int first, int end);
#define tcase_add_test(group, test) __check_add_test(group, test, 0, 1)
#define tcase_add_loop_test(group, test, first, end) __check_add_test(group, test, first, end)
/* A test that has to end its process is not run. */
#define tcase_add_test_raise_signal(group, test, signal) __check_add_test(group, test, 0, 0)
#define tcase_add_exit_test(group, test, status) __check_add_test(group, test, 0, 0)
#define tcase_add_loop_test_raise_signal(group, test, signal, first, end) __check_add_test(group, test, 0, 0)
#define tcase_add_loop_exit_test(group, test, status, first, end) __check_add_test(group, test, 0, 0)
#define tcase_set_timeout(group, seconds) ((void)(group))
#define tcase_set_tags(group, tags) ((void)(group))

SRunner *srunner_create(Suite *suite);
void srunner_add_suite(SRunner *runner, Suite *suite);
void srunner_set_fork_status(SRunner *runner, enum fork_status status);
enum fork_status srunner_fork_status(SRunner *runner);
void srunner_run(SRunner *runner, const char *suite, const char *group, enum print_output output);
void srunner_run_all(SRunner *runner, enum print_output output);
int srunner_ntests_failed(SRunner *runner);
int srunner_ntests_run(SRunner *runner);
void srunner_free(SRunner *runner);
#define srunner_print(runner, output) ((void)(runner))
#define srunner_set_log(runner, file) ((void)(runner))
#define srunner_set_xml(runner, file) ((void)(runner))
#define srunner_set_tap(runner, file) ((void)(runner))
#define check_set_max_msg_size(size) ((void)(size))
#define mark_point() ((void)0)

#define ck_assert(condition) __SUITE_CHECK(__suite_leave, condition)
#define ck_assert_msg(condition, ...) ck_assert(condition)
#define ck_abort() ck_assert(0)
#define ck_abort_msg(...) ck_assert(0)
#define fail(...) ck_assert(0)
#define fail_unless(condition, ...) ck_assert(condition)
#define fail_if(condition, ...) ck_assert(!(condition))

#define __CHECK_BOTH(type, a, b, condition) __SUITE_EITHER(__suite_leave, type, a, b, condition)
#define __CHECK_int(a, op, b) __CHECK_BOTH(intmax_t, a, b, __left op __right)
#define __CHECK_uint(a, op, b) __CHECK_BOTH(uintmax_t, a, b, __left op __right)
#define __CHECK_float(a, op, b) __CHECK_BOTH(float, a, b, __left op __right)
#define __CHECK_double(a, op, b) __CHECK_BOTH(double, a, b, __left op __right)
#define __CHECK_ldouble(a, op, b) __CHECK_BOTH(long double, a, b, __left op __right)
#define __CHECK_str(a, op, b) __CHECK_BOTH(const char *, a, b, __left && __right && strcmp(__left, __right) op 0)
#define __CHECK_mem(a, op, b, size) ck_assert(memcmp(a, b, size) op 0)

#define ck_assert_ptr_eq(a, b) __CHECK_BOTH(const void *, a, b, __left == __right)
#define ck_assert_ptr_ne(a, b) __CHECK_BOTH(const void *, a, b, __left != __right)
#define ck_assert_ptr_null(p) ck_assert((const void *)(p) == NULL)
#define ck_assert_ptr_nonnull(p) ck_assert((const void *)(p) != NULL)
#define __CHECK_SAME_TEXT (__left == __right || (__left && __right && strcmp(__left, __right) == 0))
#define ck_assert_pstr_eq(a, b) __CHECK_BOTH(const char *, a, b, __CHECK_SAME_TEXT)
#define ck_assert_pstr_ne(a, b) __CHECK_BOTH(const char *, a, b, !__CHECK_SAME_TEXT)

/* `ck_assert_int_eq` and its many kin are written out by `check.rs`. */
#include "check_families.h"

#endif
