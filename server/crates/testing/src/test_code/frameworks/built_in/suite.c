#include <stdlib.h>
#include "suite.h"

jmp_buf __suite_landing;
int __suite_failures, __suite_is_skipped;
static int __suite_is_in_case, __suite_watches_exit;

void __suite_fail(void) { __suite_failures++; }
void __suite_skip(void) { __suite_is_skipped = 1; }
void __suite_leave(void) { longjmp(__suite_landing, 1); }
void __suite_go_on(void) {}

/* A case that calls `exit` has not got to its end, whatever the status. */
static void __suite_exits(void) {
    if (__suite_is_in_case) {
        __suite_fail();
        _Exit(1);
    }
}

void __suite_begin(void) {
    if (!__suite_watches_exit++) atexit(__suite_exits);
    __suite_failures = __suite_is_skipped = 0;
    __suite_is_in_case = 1;
}

int __suite_end(void) {
    __suite_is_in_case = 0;
    return __suite_failures != 0;
}

int __suite_next(int *count) {
    if (*count == __SUITE_ROOM) __unmodelled("a suite with over 8192 tests or mock values");
    return (*count)++;
}
