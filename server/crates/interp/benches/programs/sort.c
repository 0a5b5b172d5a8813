/* Sorts with the library, and then by insertion in a local array. */
#include <stdio.h>
#include <stdlib.h>

int ascending(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

int main(void) {
    int a[30000];
    for (int i = 0; i < 30000; i++) a[i] = rand() % 100000;
    qsort(a, 30000, sizeof a[0], ascending);
    for (int i = 1; i < 2000; i++) {
        int moved = a[i], j = i;
        for (; j > 0 && a[j - 1] < moved; j--) a[j] = a[j - 1];
        a[j] = moved;
    }
    printf("%d\n", a[0]);
}
