/* Splits a weight in ounces into pounds and ounces. */
#include <stdio.h>

#define OUNCES_PER_POUND 12

int main(void)
{
    int weight;

    scanf("%d", &weight);
    int pounds = weight / OUNCES_PER_POUND;
    int ounces = weight % OUNCES_PER_POUND;
    printf("%d lb %d oz\n", pounds, ounces);
    return 0;
}
