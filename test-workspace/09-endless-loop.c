/* Prints the sum of the digits of a number. */
#include <stdio.h>

int main(void)
{
    int number;
    int sum = 0;

    scanf("%d", &number);
    while (number >= 0) {
        sum += number % 10;
        number /= 10;
    }
    printf("%d\n", sum);
    return 0;
}
