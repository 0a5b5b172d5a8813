/* What the built-in test frameworks share. They print nothing: a call of `__suite_fail` is a failed
   check, and the condition in front of it gives the compared values. */
#ifndef __SUITE_H
#define __SUITE_H

#include <math.h>
#include <setjmp.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* The most tests, groups of tests, or pending mock values. */
#define __SUITE_ROOM 8192

extern jmp_buf __suite_landing;
/* Of the case in hand. */
extern int __suite_failures, __suite_is_skipped;

void __suite_fail(void);
void __suite_skip(void);
/* Leaves the test function or the fixture in hand. */
void __suite_leave(void);
void __suite_go_on(void);
void __suite_begin(void);
/* Returns whether the case failed. */
int __suite_end(void);
/* Returns `*count`, and counts it up. */
int __suite_next(int *count);

/* Runs a statement from which a failed check may leave. */
#define __SUITE_STEP(statement) do { if (!setjmp(__suite_landing)) { statement; } } while (0)

/* `then` is `__suite_leave` or `__suite_go_on`. */
#define __SUITE_CHECK(then, condition) ((condition) ? (void)0 : (__suite_fail(), then()))

/* For operands of which either may be the expected one. */
#define __SUITE_EITHER(then, type, a, b, condition) \
    do { type __left = (type)(a); type __right = (type)(b); __SUITE_CHECK(then, condition); } while (0)

#define __SUITE_PAIR(then, type, actual, expected, condition) \
    do { type __actual = (type)(actual); type __expected = (type)(expected); __SUITE_CHECK(then, condition); } while (0)

#endif
