/* Counts the primes below three million. */
#include <stdio.h>

static char composite[3000000];

int main(void) {
    int count = 0;
    for (int i = 2; i < 3000000; i++) {
        if (composite[i]) continue;
        count++;
        for (int j = 2 * i; j < 3000000; j += i) composite[j] = 1;
    }
    printf("%d\n", count);
}
