#include <stdio.h>

int main(int argc, char **argv) {
    FILE *file = fopen(argv[1], "r");
    int sum = 0, value;
    while (fscanf(file, "%d", &value) == 1)
        sum += value;
    rewind(file);
    printf("%*d %c %d\n", argc + 2, sum, fgetc(file), feof(file));
    fclose(file);
    return 0;
}
