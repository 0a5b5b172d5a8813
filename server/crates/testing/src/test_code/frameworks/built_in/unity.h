/* The interface of Unity 2.5, for a project that leaves Unity to Ceedling. */
#ifndef UNITY_FRAMEWORK_H
#define UNITY_FRAMEWORK_H

#include <limits.h>
#include <stdio.h>
#include "suite.h"

void setUp(void);
void tearDown(void);
void UnityBegin(const char *file);
int UnityEnd(void);
void UnityDefaultTestRun(void (*test)(void), const char *name, int line);

#define UNITY_BEGIN() UnityBegin("")
#define UNITY_END() UnityEnd()
#define RUN_TEST(test, ...) UnityDefaultTestRun(test, #test, 0)
#define TEST_FILE(name)
#define TEST_SOURCE_FILE(name)
#define TEST_INCLUDE_PATH(name)
#define TEST_MESSAGE(message) ((void)0)
#define TEST_PRINTF(...) ((void)0)
#define TEST_PASS() __suite_leave()
#define TEST_PASS_MESSAGE(message) __suite_leave()
#define TEST_IGNORE() (__suite_skip(), __suite_leave())
#define TEST_IGNORE_MESSAGE(message) TEST_IGNORE()
#define TEST_FAIL() __UNITY_THAT(0)
#define TEST_FAIL_MESSAGE(message) __UNITY_THAT(0)

#define __UNITY_THAT(condition) __SUITE_CHECK(__suite_leave, condition)
#define __UNITY_PAIR(type, expected, actual, condition) __SUITE_PAIR(__suite_leave, type, actual, expected, condition)
/* `check` compares `__wanted` and `__got[__index]`. An array of no elements fails. */
#define __UNITY_EACH(type, actual, count, wanted, check) \
    do { \
        type const *__got = (type const *)(actual); \
        size_t __count = (count); \
        __UNITY_THAT(__count && __got); \
        for (size_t __index = 0; __index < __count; __index++) { type __wanted = wanted; check; } \
    } while (0)
#define __UNITY_IS_NEAR(delta) \
    (fabs(__actual - __expected) <= fabs(delta) && isfinite(__actual - __expected) || __actual == __expected || isnan(__actual) && isnan(__expected))

/* The many `TEST_ASSERT` macros are written out by `ceedling.rs`. */
#include "unity_families.h"

#endif
