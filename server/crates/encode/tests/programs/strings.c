#include <ctype.h>
#include <stdio.h>
#include <string.h>

int main(void) {
    char word[24], copy[24];
    scanf("%s", word);
    int c = getchar();
    ungetc(c, stdin);
    int length = 0;
    while ((c = getchar()) != EOF && length < 3)
        if (isdigit(c))
            copy[length++] = c;
    copy[length] = '\0';
    word[0] = 'a' + length;
    printf("%s/%s %d\n", word, copy, (int)strlen(copy));
    return 0;
}
