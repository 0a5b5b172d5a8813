/* The built-in library. */
#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

int by_tens(const void *a, const void *b) { return *(int *)a / 10 - *(int *)b / 10; }
int careless(const void *a, const void *b) { return *(int *)a < *(int *)b; }
void goodbye(void) { puts("goodbye"); }

void report(const char *format, ...) {
    char cut[8];
    va_list list, again;
    va_start(list, format);
    va_copy(again, list);
    vprintf(format, list);
    printf(" %d %s\n", vsnprintf(cut, sizeof cut, format, again), cut);
}

void characters(void) {
    unsigned long hash = 0;
    for (int c = -128; c < 256; c++) {
        hash = hash * 31 + isalpha(c) + isdigit(c) + isspace(c) + isupper(c) + islower(c) + isalnum(c) + ispunct(c);
        hash = hash * 31 + isxdigit(c) + isprint(c) + isgraph(c) + iscntrl(c) + isblank(c) + toupper(c) + 7 * tolower(c);
    }
    printf("%lu\n", hash);
}

void strings(void) {
    char a[32] = "apple", b[32], line[] = ",one,,two;three", *rest;
    strncat(strcat(strcpy(b, a), " pie"), "sxx", 1);
    printf("%s %zu %d %d %d %d\n", b, strlen(b), strcmp(a, b), strncmp(a, b, 5), strcasecmp(a, "APPLY"), memcmp(a, b, 7) < 0);
    printf("%s %s %s %s %zu %zu %p\n", strchr(b, 'p'), strrchr(b, 'p'), strstr(b, "le"), strpbrk(b, "el"), strspn(b, "pa"), strcspn(b, " "), strstr(a, b));
    printf("%d %d\n", strcmp("a", "c"), strcmp("b", ""));
    for (char *word = strtok(line, ",;"); word; word = strtok(NULL, ",;")) printf("[%s]", word);
    memmove(b + 1, b, 6), memset(b, '-', 2), strncpy(a, "hi", 4);
    printf("%s %d %s %s\n", b, a[3] + a[4], strdup(a), strndup(b, 3));
    const char *numbers[] = {" -12x", "0x1fz", "0x", "077", "+", "99999999999999999999", "-9223372036854775808", "1.5e", "2e+3.", ".e", "-inf"};
    for (int i = 0; i < 11; i++) {
        errno = 0;
        long whole = strtol(numbers[i], &rest, 0);
        printf("%ld [%s] %d %d %lu ", whole, rest, errno, atoi(numbers[i]), strtoul(numbers[i], NULL, 16));
        double real = strtod(numbers[i], &rest);
        printf("%g [%s] %g\n", real, rest, atof(numbers[i]));
    }
}

void files(void) {
    char line[8], *grown = NULL;
    size_t room = 0;
    int number;
    FILE *file = fopen("notes.txt", "w");
    fprintf(file, "%d first line\n", 42), fputs("second\n", file), fwrite("end", 1, 3, file), fclose(file);
    file = fopen("notes.txt", "r");
    fscanf(file, "%d", &number), ungetc('#', file);
    printf("%d [%s]", number, fgets(line, sizeof line, file));
    printf(" %zd", getline(&grown, &room, file));
    printf(" %ld %s", ftell(file), grown);
    printf("%zu", fread(line, 2, 4, file));
    while (fgets(line, sizeof line, file)) printf(" [%s]", line);
    printf(" %d", feof(file));
    fseek(file, -2, SEEK_END);
    printf(" %c %d", fgetc(file), fopen("absent", "r") == NULL);
    printf(" %s\n", strerror(errno));
    freopen("notes.txt", "r", stdin), scanf("%d", &number);
    printf("%d %d\n", number, getchar());
}

int main(void) {
    atexit(goodbye);
    characters(), strings(), files();
    int *values = calloc(4, sizeof *values), key = 55;
    values = realloc(values, 12 * sizeof *values);
    for (int i = 1; i < 12; i++) values[i] = rand() % 100;
    qsort(values, 12, sizeof *values, careless);
    qsort(values, 12, sizeof *values, by_tens);
    for (int i = 0; i < 12; i++) printf("%d ", values[i]);
    srand(4000000000U);
    printf("%d %d %d %ld\n", bsearch(&key, values, 12, sizeof key, by_tens) != NULL, rand(), div(-7, 2).rem, labs(-5L));
    free(values);
    report("%5d|%-*s|%.*f|%c%%|%lld|%Lg", -3, 4, "ab", 2, 2.345, 'x', 1LL << 40, 0.5L);
    int (*print)(const char *, ...) = printf, (*read)(const char *, const char *, ...) = sscanf;
    read("7 8", "%*d %d", &key), print("%d\n", key);
    time_t when = 951868799;
    struct tm *parts = gmtime(&when);
    printf("%d %d %d %d %d %d\n", parts->tm_year, parts->tm_mon, parts->tm_mday, parts->tm_hour, parts->tm_wday, parts->tm_yday);
    exit(0);
}
