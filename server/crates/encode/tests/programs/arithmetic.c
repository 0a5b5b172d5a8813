#include <stdio.h>

int main(void) {
    int a, b;
    scanf("%d %d", &a, &b);
    unsigned mixed = (unsigned)a << 3 | b >> 1;
    long long wide = (long long)a * b - 7;
    signed char small = a + 120;
    _Bool differs = a - b;
    int rest = b != 0 ? a % b : -1;
    printf("%u %lld %d %d %d %x\n", mixed, wide, small, differs, rest, a / 2 ^ ~b);
    return a > b;
}
