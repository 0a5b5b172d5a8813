/* Prints, scans and compares many short strings. */
#include <stdio.h>
#include <string.h>

int main(void) {
    char text[32], largest[32] = "";
    for (int i = 0; i < 50000; i++) {
        int back;
        sprintf(text, "%d", i * 7919 % 1000003);
        sscanf(text, "%d", &back);
        if (strcmp(text, largest) > 0) strcpy(largest, text);
        printf("%d %s %.2f\n", back, largest, back / 7.0);
    }
}
