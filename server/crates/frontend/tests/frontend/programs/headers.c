/* What including a header does to the program's own macros, and what conditions can ask. */
#define RAND_MAX 100
#define LINE_MAX 100
#undef EOF
#include <assert.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#define NDEBUG
#define TEXT(x) #x

typedef long long ll;

int main(void) {
    int checks = 0;
    assert(++checks);
#include <assert.h>
    assert(++checks);
    printf("%d %d %d %d\n", RAND_MAX, LINE_MAX, EOF, checks);
    printf(TEXT(a "b\n" '\\'\n));
#if defined __has_attribute && __has_attribute(packed) && !__has_attribute(nothing)
    puts("attributes");
#endif
#if defined __has_builtin && __has_builtin(__builtin_popcount) && !__has_builtin(__builtin_nothing)
    puts("built-ins");
#endif
    for (int ll = 0; ll < 2; ll++) { checks += ll; }
    ll after = checks;
    printf("%lld\n", after);
}
