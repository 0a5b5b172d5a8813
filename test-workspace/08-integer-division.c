/* Converts degrees Fahrenheit to degrees Celsius. */
#include <stdio.h>

int main(void)
{
    int fahrenheit;

    scanf("%d", &fahrenheit);
    double celsius = (fahrenheit - 32) * 5 / 9;
    printf("%.2f\n", celsius);
    return 0;
}
