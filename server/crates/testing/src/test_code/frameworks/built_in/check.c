#include "check.h"

/* Each kind of thing has one list, in which an entry names what it belongs to. */
struct SRunner { int run, failed; enum fork_status forks; };
struct Suite { const char *name; SRunner *runner; };
struct TCase { const char *name; Suite *suite; };
static SRunner __check_runners[__SUITE_ROOM];
static Suite __check_suites[__SUITE_ROOM];
static TCase __check_groups[__SUITE_ROOM];
static struct __check_test { TCase *group; TFun function; int first, end; } __check_tests[__SUITE_ROOM];
static struct __check_fixture { TCase *group; SFun setup, teardown; int is_checked; } __check_fixtures[__SUITE_ROOM];
static Suite *__check_suite_order[__SUITE_ROOM];
static TCase *__check_group_order[__SUITE_ROOM];
static int __check_runner_count, __check_suite_count, __check_group_count, __check_test_count, __check_fixture_count;
static int __check_added_suites, __check_added_groups;

Suite *suite_create(const char *name) {
    Suite *suite = &__check_suites[__suite_next(&__check_suite_count)];
    suite->name = name;
    return suite;
}

TCase *tcase_create(const char *name) {
    TCase *group = &__check_groups[__suite_next(&__check_group_count)];
    group->name = name;
    return group;
}

void suite_add_tcase(Suite *suite, TCase *group) {
    if (!suite || !group || group->suite == suite) return;
    group->suite = suite;
    __check_group_order[__suite_next(&__check_added_groups)] = group;
}

void __check_add_test(TCase *group, TFun test, int first, int end) {
    __check_tests[__suite_next(&__check_test_count)] = (struct __check_test){group, test, first, end};
}

void tcase_add_checked_fixture(TCase *group, SFun setup, SFun teardown) {
    __check_fixtures[__suite_next(&__check_fixture_count)] = (struct __check_fixture){group, setup, teardown, 1};
}

void tcase_add_unchecked_fixture(TCase *group, SFun setup, SFun teardown) {
    __check_fixtures[__suite_next(&__check_fixture_count)] = (struct __check_fixture){group, setup, teardown, 0};
}

void srunner_add_suite(SRunner *runner, Suite *suite) {
    if (!suite) return;
    suite->runner = runner;
    __check_suite_order[__suite_next(&__check_added_suites)] = suite;
}

SRunner *srunner_create(Suite *suite) {
    SRunner *runner = &__check_runners[__suite_next(&__check_runner_count)];
    runner->forks = CK_FORK;
    srunner_add_suite(runner, suite);
    return runner;
}

void srunner_set_fork_status(SRunner *runner, enum fork_status status) { runner->forks = status; }
enum fork_status srunner_fork_status(SRunner *runner) { return runner->forks; }
int srunner_ntests_failed(SRunner *runner) { return runner->failed; }
int srunner_ntests_run(SRunner *runner) { return runner->run; }
void srunner_free(SRunner *runner) {}

static void __check_set_up(TCase *group, int is_checked) {
    for (struct __check_fixture *it = __check_fixtures; it < __check_fixtures + __check_fixture_count; it++)
        if (it->group == group && it->is_checked == is_checked && it->setup) it->setup();
}

static void __check_tear_down(TCase *group, int is_checked) {
    for (int index = __check_fixture_count; index--;) {
        struct __check_fixture *it = &__check_fixtures[index];
        if (it->group == group && it->is_checked == is_checked && it->teardown) it->teardown();
    }
}

static int __check_run_case(TFun test, TCase *group, int index) {
    __suite_begin();
    __SUITE_STEP(__check_set_up(group, 1); test(index); __check_tear_down(group, 1));
    return __suite_end();
}

/* The globals get their old values back when this returns. */
static int __check_run_forked(TFun test, TCase *group, int index) { return __check_run_case(test, group, index); }

static void __check_run_group(SRunner *runner, TCase *group) {
    __suite_failures = 0;
    __SUITE_STEP(__check_set_up(group, 0));
    if (__suite_failures) {
        runner->failed++;
        return;
    }
    for (struct __check_test *test = __check_tests; test < __check_tests + __check_test_count; test++)
        for (int index = test->first; test->group == group && index < test->end; index++) {
            runner->run++;
            if (runner->forks == CK_NOFORK) runner->failed += __check_run_case(test->function, group, index);
            else runner->failed += __check_run_forked(test->function, group, index);
        }
    __suite_failures = 0;
    __SUITE_STEP(__check_tear_down(group, 0));
    runner->failed += __suite_failures != 0;
}

void srunner_run(SRunner *runner, const char *suite_name, const char *group_name, enum print_output output) {
    for (Suite **suite = __check_suite_order; suite < __check_suite_order + __check_added_suites; suite++) {
        if ((*suite)->runner != runner || (suite_name && strcmp(suite_name, (*suite)->name))) continue;
        for (TCase **group = __check_group_order; group < __check_group_order + __check_added_groups; group++)
            if ((*group)->suite == *suite && (!group_name || !strcmp(group_name, (*group)->name))) __check_run_group(runner, *group);
    }
}

void srunner_run_all(SRunner *runner, enum print_output output) { srunner_run(runner, NULL, NULL, output); }
