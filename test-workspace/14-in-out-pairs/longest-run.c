/* Prints the length of the longest run of equal numbers. Its tests are the pairs in tests/. */
#include <stdio.h>

int main(void)
{
    int count, previous;
    int run = 1, longest = 1;

    scanf("%d %d", &count, &previous);
    for (int i = 1; i < count; i++) {
        int value;
        scanf("%d", &value);
        if (value == previous)
            run++;
        else
            run = 0;
        if (run > longest)
            longest = run;
        previous = value;
    }
    printf("%d\n", longest);
    return 0;
}
