/* Prints a number of seconds as hours, minutes and seconds. */
#include <stdio.h>

int main(void)
{
    int total;

    scanf("%d", &total);
    int hours = total / 3600;
    int minutes = total / 60 % 60;
    int seconds = total % 60;
    printf("%02d:%02d:%02d", hours, minutes, seconds);
    return 0;
}
