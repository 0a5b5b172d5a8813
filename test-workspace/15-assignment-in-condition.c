/* Prints the price of a ticket for the age and the number of zones in its arguments. */
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    int age = atoi(argv[1]);
    int zones = atoi(argv[2]);
    int cents = 150 * zones;

    if (zones = 3)
        cents -= 50;
    if (age < 16)
        cents /= 2;
    printf("%d cents\n", cents);
    return 0;
}
