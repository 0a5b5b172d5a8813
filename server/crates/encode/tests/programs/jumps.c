#include <stdio.h>

union bits {
    unsigned word;
    unsigned char bytes[4];
    struct {
        unsigned low : 3, high : 5;
    } fields;
};

int main(void) {
    int n, total = 0;
    scanf("%d", &n);
again:
    switch (n % 3) {
    case 0:
        total += 1;
    case 1:
        total += 10;
        break;
    default:
        total += 100;
    }
    if (--n > 0)
        goto again;
    union bits bits;
    bits.word = total;
    bits.fields.low = 5;
    do
        putchar('0' + bits.bytes[n] % 8);
    while (++n < 2);
    puts("");
    return 0;
}
