/* Undefined operations that gcc works out while compiling, beside the same at run time. */
#include <math.h>
#include <stdio.h>

#define INF 1e18
#define BITS 40

int global = 2e9 + 1e9, shifted = 1 << 32;

int main(void) {
    int best = INF, worst = -INF, power = pow(2, 31), fits = pow(2, 31) - 1, none = NAN;
    long long wide = 1e19;
    unsigned negative = -1.0, fraction = -0.5;
    char small = 300.0;
    printf("%d %d %d %d %d %d %lld\n", global, best, worst, power, fits, none, wide);
    printf("%u %u %d %d %lu\n", negative, fraction, small, (int)INFINITY, (unsigned long)1e30);
    double large = INF;
    int count = BITS;
    printf("%d %d\n", (int)large, 1 << count);
    printf("%d %d %d %lld %d %d\n", shifted, 1 << BITS, -8 >> 32, 1LL << 64, 1 << 31, isdigit(*"1" + count % 2));
}
