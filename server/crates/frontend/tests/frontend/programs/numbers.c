/* Literals, conversions, `long double` and math.h. */
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>

long double third = 1.0L / 3, table[] = {1, -2.5};
int folded = (int)2.9 + (1 ? 2 : 1 / 0) + sizeof(long) + (3.5L > 3);
long double mean(long double a, float b) { return (a + b) / 2; }

int main(void) {
    printf("%zu %zu %zu %zu %d %d %d\n", sizeof 2147483648, sizeof 0x80000000, sizeof 1.f, sizeof 'a', 0b101 + 017, -1 < 1U, -1L < 1U);
    printf("%d %d %d %d %zu %d %g %g\n", '\377', '\x41', 'ab', L'é', sizeof u"é𝄞", "\1234\e"[2], 0x1.8p1, .5e1F);
    char c = 127;
    unsigned char u = 200;
    short s = -5;
    _Bool b = 0.1;
    c++, u += 100, s >>= 1, b--, b--;
    printf("%d %d %d %d %d %u %ld %d\n", c, u, s, b, ~u, -7 / 2 + 0U, 1L << s + 40, -7 % 3);
    int i = 10;
    float f = 16777217;
    i *= 0.35, i /= 2U, f += 1;
    printf("%d %f %.10f %g %lu %d %d\n", i, f, 0.1f + 0.2, -0.0, (uint64_t)1e19, (int)-2.9, folded);
    long double x = LLONG_MAX, y = x--;
    y += third, x = -x;
    printf("%Lf %.20Lf %Lg %lld %d %d %g\n", x, third, table[1], (long long)y, x < y, !third, (float)mean(third, 2));
    printf("%.18Lf %Lg %Lg %Lg %.0Lf %Lg\n", sqrtl(y), floorl(table[1]), fabsl(x), fmodl(y, 10), powl(i + 2, 39), LDBL_EPSILON);
    double d = i + 1.5;
    printf("%.12f %.12f %.12f %.12f %.12f %.12f\n", sqrt(d), pow(d, d), exp(d), log10(d), atan2(d, -1), tgamma(d));
    printf("%g %g %g %g %ld %g %g %g\n", floor(-d), ceil(d), round(d), rint(d), lround(-d), fmod(-7, d), fabs(-0.0 * d), sqrtf(d));
    double whole, part = modf(-d, &whole), fraction = frexp(d * 100, &i);
    printf("%g %g %g %d %g %g %g\n", whole, part, fraction, i, ldexp(d, 3), fmax(NAN, d), copysign(d, -0.0));
    printf("%f %f %f %d %d %g %g %.15f\n", sqrt(-d), NAN, -INFINITY, isnan(d), isinf(-d / 0), DBL_MAX, FLT_MIN, M_PI);
    printf("%d %d %d %d %x\n", __builtin_popcount(i - 9), __builtin_clz(i), __builtin_ctzll(i), __builtin_mul_overflow(i, INT_MAX, &s), __builtin_bswap32(i));
    return 0;
}
