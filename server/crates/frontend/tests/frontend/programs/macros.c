/* The preprocessor. */
#include <inttypes.h>
#include <iso646.h>
#include <limits.h>
#include <stdio.h>
#define NDEBUG
#include <assert.h>

#define TEXT(...) #__VA_ARGS__
#define SHOW(...) puts(TEXT(__VA_ARGS__))
#define GLUE(a, b) a ## b
#define GLUE3(a, b, c) [a ## b ## c]
#define self self + other
#define other self * 2
#define twice(x) x x
#define call(f) f(1)
#define late twice
#define EMPTY
#define LOG(format, ...) log(format, ## __VA_ARGS__)
#define NAMED(first, rest...) <rest|first>
#define MAYBE(a, ...) a __VA_OPT__(: __VA_ARGS__ ;)
#define NONE() none
#define LONG_ONE 1 + \
    2
#define SQUARE(x) x * x

#if defined EMPTY && !defined(MISSING) && (MISSING + 3) * 2 == 6 && -1 < 0 && -1 > 0u && 'a' == 97
#  if 0 && 1 / 0
#    error don't
#  elif INT_MAX >> 30 == 1 ? __has_include(<stdio.h>) : 0
#    define BRANCH "second"
#  else
#    define BRANCH "third"
#  endif
#endif

int main(void) {
    SHOW(self; other; twice(twice(a)); call(twice); late(b) late);
    SHOW(GLUE(1, 2) GLUE(, x) GLUE(EM, PTY) GLUE(+, =) GLUE3(a, , c) GLUE3(, , ) NONE());
    SHOW(LOG("a") LOG("b", 1, (2, 3)) NAMED(1, 2, 3) MAYBE(1, 2));
    SHOW(  "a\n"   '"'  /* gone */ \
        end);
    printf("%s %d %d %s %d %d\n", BRANCH, LONG_ONE * 3, SQUARE(1 + 2), __FILE__, __LINE__, __COUNTER__ + __COUNTER__);
#pragma push_macro("BRANCH")
#undef BRANCH
#ifndef BRANCH
    pu\
ts("undefined");
#endif
#pragma pop_macro("BRANCH")
#line 500
    printf("%s %d %" PRId64 " %d\n", BRANCH, __LINE__, INT64_C(1) << 40, 1 and not 0);
    assert(0);
    return 0;
}
