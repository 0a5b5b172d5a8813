#include <stdio.h>

static int squares[20] = {0, 1, 4, 9, 16, 25};

int main(void) {
    int count, first, grid[2][3] = {{1, 2, 3}, {4, 5, 6}};
    scanf("%d %d", &count, &first);
    int row[count];
    for (int i = 0; i < count; i++)
        row[i] = squares[i + 1];
    int at = first % 3;
    squares[at] = grid[1][at];
    grid[0][at] += 10;
    printf("%d %d %d %d\n", row[count - 1], squares[1], squares[at], grid[0][2]);
    return 0;
}
