#include "unity.h"

static int __unity_failed;

__attribute__((weak)) void setUp(void) {}
__attribute__((weak)) void tearDown(void) {}

void UnityBegin(const char *file) { __unity_failed = 0; }
int UnityEnd(void) { return __unity_failed; }

void UnityDefaultTestRun(void (*test)(void), const char *name, int line) {
    __suite_begin();
    __SUITE_STEP(setUp(); test());
    __SUITE_STEP(tearDown());
    __unity_failed += __suite_end();
}
