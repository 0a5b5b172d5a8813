#define _GNU_SOURCE
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>>

#define SHOW(...) printf(__VA_ARGS__)

const double pi = acos(-1), big = pow(2, 40) + floor(2.5);
float root = sqrtf(2);
int length = strlen("abc");

int main(void) {
    int count = 0, n = 3, order[] = {2, 0, 1}, weights[n];
    struct { int total; } sum = {0};
    void add(int i) { weights[i] = 10 - i * i, sum.total += i, count++; }
    int lighter(const void *a, const void *b) { return weights[*(int *)a] - weights[*(int *)b]; }
    int size(void) { return sizeof order + count; }
    for (int i = 0; i < n; i++) add(i);
    qsort(order, n, sizeof *order, lighter);
    printf("%d %d %d %d\n", count, sum.total, order[1], size());

    SHOW("%.17g %.1f %.9g %d %d\n", pi, big, root, length,
#ifdef SHOW
         1
#else
         2
#endif
    );
# 70 "other.c"
    printf("%d\n", __LINE__);

    char text[80];
    time_t when = 951868799;
    signal(SIGINT, SIG_IGN);
    printf("%zu ", strftime(text, sizeof text, "%F %T %A %B %I%p %j %x %%", gmtime(&when)));
    printf("%s %s", text, asctime(gmtime(&when)));
    srand48(7);
    printf("%.17g ", drand48());
    printf("%ld %s %s\n", lrand48(), strcasestr("aBc", "bC"), (char *)memrchr("abab", 'a', 4));
    printf("%d %g %g\n", ilogb(9), logb(0.3), exp10(2));
    static void *const steps[] = {&&add, &&twice, &&done};
    const char *code = "\0\1\0\1\2";
    int total = 0;
    goto *steps[*code++];
add:
    total += 3;
    __asm__ __volatile__("" : "+r"(total) : : "memory");
    goto *steps[*code++];
twice:
    total *= 2;
    if (total < 9) goto *steps[*code++];
    else goto *&&done;
done:
    printf("%d\n", total);
    fputs_unlocked("end\n", stdout);
}
