/* `__int128`: every operator and conversion, on values at the edges. */
#include <stdarg.h>
#include <stdio.h>

typedef __int128 wide;
typedef unsigned __int128 uwide;

const wide big = (wide)1 << 100, bigger = big * 3 / 2, rounded = 1e30;
wide table[] = {0, 1, -1, 10, -7, 18446744073709551615, -9223372036854775808, (wide)1 << 64, ~((uwide)1 << 127),
                (wide)1 << 127, (wide)0x123456789ABCDEF * 0x7EDCBA9876543211 * 77};
wide total;

void show(uwide n) { printf("%lx:%lx ", (unsigned long)(n >> 64), (unsigned long)n); }
wide bump(void) { return total += 100; }

void print(wide n) {
    if (n < 0) putchar('-'), n = -n;
    if (n > 9) print(n / 10);
    putchar('0' + n % 10);
}

wide second(int count, ...) {
    va_list list;
    va_start(list, count);
    va_arg(list, wide);
    return va_arg(list, wide);
}

int main(void) {
    for (int i = 0; i < 11; i++) {
        wide a = table[i];
        uwide u = a;
        for (wide j = 0; j < 11; j++) {
            wide b = table[j];
            show(a + b), show(a - b), show(a * b), show(a & b), show(a | b), show(a ^ b);
            if (b) show(a / b), show(a % b), show(u / b), show(u % b);
            show(a << j * 12), show(a >> j * 12), show(u >> j * 12);
            printf("%d%d%d%d%d\n", a < b, u < b, a >= b, a == b, a && b);
        }
        show(-a), show(~a), show(+a), show(i % 2 ? a : -1), show(a + 4000000000U), show((wide)(a / 4 * 1.0));
        show((uwide)(u / 2 * 1.5L));
        printf("%d %d %d %u %a %a %a %La %La\n", !a, (_Bool)a, (char)a, (unsigned)a, (double)a, (double)u, (float)a,
               (long double)a, (long double)u);
    }
    struct { char c; wide n; } s = {1, 5};
    long narrow = 7;
    s.n++, ++s.n, s.n <<= 70, s.n--, show(s.n), narrow *= big + 3;
    total += bump();
    print(bigger), print(-rounded), print(total), print(second(2, big, bigger));
    printf(" %zu %ld %d %llu\n", sizeof s, narrow, 5L > -9223372036854775808, 18446744073709551615);
    printf("%lld\n", (wide)123456789012345678 * 987654321098765432 % 1000000007);
}
