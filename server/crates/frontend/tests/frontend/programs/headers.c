/* What including a header does to the program's own macros, and what conditions can ask. */
#define _GNU_SOURCE
#define RAND_MAX 100
#define LINE_MAX 100
#undef EOF
#include <assert.h>
#include <arpa/inet.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <string.h>
#include <tgmath.h>
#include <time.h>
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

    long double two = 2, huge = 1e400L;
    float tiny = 1e-40F, zero = 0;
    printf("%.19Lf %zu %zu %zu ", sqrt(two), sizeof fabs(tiny), sizeof pow(tiny, 2), sizeof fmax(tiny, tiny));
    printf("%d %d %d %f\n", isinf(huge), isfinite(huge), isnormal(tiny), fabs(zero / zero));
    printf("%d %x %x %" PRIuFAST16 " %s\n", BYTE_ORDER, htonl(1), be16toh(1), UINT_FAST16_MAX, strerror(EAGAIN));
    printf("%d %d %d ", __builtin_constant_p(3 + 4), __builtin_constant_p(checks), __builtin_clrsb(-5));
    printf("%d %d ", __builtin_smulll_overflow(1LL << 40, 1LL << 40, &after), __builtin_add_overflow_p(100, 100, (char)0));
    printf("%s %s %zu\n", (char *)memmem("abcd", 4, "cd", 2), strchrnul("ab", 'b'), sizeof(struct tm));
    for (clock_t start = clock(); clock() < start + CLOCKS_PER_SEC / 1000;) {}
}
