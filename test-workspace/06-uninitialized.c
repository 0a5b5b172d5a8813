/* Counts the vowels in a line. */
#include <ctype.h>
#include <stdio.h>

static int is_vowel(int letter)
{
    return letter == 'a' || letter == 'e' || letter == 'i' || letter == 'o' || letter == 'u';
}

int main(void)
{
    int vowels;
    int c;

    while ((c = getchar()) != EOF && c != '\n') {
        if (is_vowel(tolower(c)))
            vowels++;
    }
    printf("%d\n", vowels);
    return 0;
}
