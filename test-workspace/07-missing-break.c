/* Follows the moves N, E, S and W, and prints where they end. */
#include <stdio.h>

int main(void)
{
    int x = 0, y = 0;
    char move;

    while (scanf(" %c", &move) == 1) {
        switch (move) {
        case 'N':
            y++;
            break;
        case 'E':
            x++;
        case 'S':
            y--;
            break;
        case 'W':
            x--;
            break;
        }
    }
    printf("(%d, %d)\n", x, y);
    return 0;
}
