/* Prints the largest of three numbers. */
#include <stdio.h>

int main(void)
{
    int first, second, third;

    scanf("%d %d %d", &first, &second, &third);
    if (first < second && first >= third)
        printf("%d\n", first);
    if (second > first && second < third)
        printf("%d\n", second);
    if (third < first && third > second)
        printf("%d\n", third);
    return 0;
}
