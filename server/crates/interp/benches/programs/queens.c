/* Counts the ways to place nine queens, with many small calls. */
#include <stdio.h>
#include <stdlib.h>

int column[9];

int is_free(int row, int place) {
    for (int other = 0; other < row; other++)
        if (column[other] == place || abs(column[other] - place) == row - other) return 0;
    return 1;
}

int count(int row) {
    if (row == 9) return 1;
    int ways = 0;
    for (int place = 0; place < 9; place++)
        if (is_free(row, place)) {
            column[row] = place;
            ways += count(row + 1);
        }
    return ways;
}

int main(void) { printf("%d\n", count(0)); }
