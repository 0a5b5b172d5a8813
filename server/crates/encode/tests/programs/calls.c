#include <stdarg.h>
#include <stdio.h>

typedef struct {
    short low, high;
} Range;

static int triangle(int n) {
    if (n <= 0)
        return 0;
    return n + triangle(n - 1);
}

static int twice(int n) {
    static int calls;
    calls++;
    return 2 * n + calls;
}

static Range widened(Range range, int count, ...) {
    va_list more;
    va_start(more, count);
    range.high += va_arg(more, int);
    va_end(more);
    return range;
}

int main(void) {
    int a, b;
    scanf("%d %d", &a, &b);
    int (*chosen)(int) = a > b ? twice : triangle;
    Range range = widened((Range){1, 2}, 1, b);
    printf("%d %d %d\n", chosen(a), twice(b), range.high);
    return 0;
}
