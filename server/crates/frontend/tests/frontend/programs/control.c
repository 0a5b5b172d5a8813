/* Jumps, calls, and the order in which gcc evaluates. */
#include <stdarg.h>
#include <stdio.h>

int counter;
int next(void) { return ++counter; }
int ackermann(int m, int n) { return !m ? n + 1 : ackermann(m - 1, n ? ackermann(m, n - 1) : 1); }
int add(int a, int b) { return a + b; }
int (*pick(int which))(int, int) { return which ? add : ackermann; }
struct pair { char tag; double value; long extra; };

double total(const char *kinds, ...) {
    va_list list, again;
    double sum = 0;
    va_start(list, kinds);
    va_copy(again, list);
    for (; *kinds; kinds++) switch (*kinds) {
        case 'i': sum += va_arg(list, int); break;
        case 'd': sum += va_arg(list, double); continue;
        case 'L': sum += va_arg(list, long double); break;
        default: sum += va_arg(list, struct pair).value;
    }
    va_end(list);
    return sum + va_arg(again, int);
}

void unrolled(int count) {
    int rounds = (count + 2) / 3;
    switch (count % 3) {
    case 0: do { putchar('a');
    case 2: putchar('b');
    case 1: putchar('c');
            } while (--rounds > 0);
    }
    putchar('\n');
}

int classify(long n) {
    switch (n) case -1: return -1;
    switch (n) {
    case 'a' ... 'z': return 1;
    case 1000 ... 1L << 40: int twice = 2; return twice;
    default:
    }
    return 0;
}

int main(void) {
    int i = 0, a[4] = {0}, *p = a;
again:
    if (++i < 3) goto again;
    goto inside;
    for (i = 0; i < 6; i++) {
        if (i == 4) continue;
    inside:
        printf("%d ", i);
    }
    while (1) if (i-- < 2) break;
    printf("%d %d %d\n", i, pick(0)(2, 2), (**pick(1))(2, 2));
    printf("%g\n", total("idLs", -1, 2.5f, 4.0L, (struct pair){'x', 0.25}));
    unrolled(4), unrolled(5);
    printf("%d %d %d %d\n", classify(-1), classify('q'), classify(1L << 35), classify(999));
    printf("%d %d %d\n", next(), next(), next());
    printf("%d\n", counter + next());
    printf("%d\n", counter - next());
    counter += next();
    printf("%d\n", counter);
    counter = 0, a[counter] = next(), a[counter] = next() + 10;
    counter = 0, a[counter] += next(), i += a[counter] -= next();
    *p++ += 5, *++p = -i++;
    printf("%d %d %d %d %d\n", a[0], a[1], a[2], i, !i--);
    _Bool b = 1;
    b = i || b, b = !b && next(), i ? i++ : (void)next();
    printf("%d %d %d %d\n", b, counter, i ?: 7, ({ int t = 3; while (t < 50) t *= t; t; }));
    int nested(int n) { return n < 2 ? 1 : n * nested(n - 1); }
    printf(" %d %d %d %d %d\n", nested(5), puts("x"), putchar(256 + 'y'), fputs("z", stdout), printf("100%%"));
}
