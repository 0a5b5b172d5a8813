/* Prints the five numbers that it reads, last first. */
#include <stdio.h>

int main(void)
{
    int numbers[5];

    for (int i = 0; i < 5; i++)
        scanf("%d", &numbers[i]);
    for (int i = 5; i >= 0; i--)
        printf("%d\n", numbers[i]);
    return 0;
}
