#include <stdio.h>
#include <stdlib.h>

static void show(int *n) { printf("%d ", *n); *n = -1; }
static void release(void *pointer) { free(*(void **)pointer); }
#define SHOWN __attribute__((cleanup(show))) int

struct pair { int a, b; };

static int returned(int early) {
    SHOWN a = 1, b = 2;
    if (early) return a + b;
    int c __attribute__((__cleanup__(show))) = 3;
    return c;
}

static struct pair paired(void) {
    SHOWN a = 4;
    return (struct pair){a, a};
}

static void looped(void) {
    for (SHOWN i = 0; i < 4; i++) {
        SHOWN body = 10 + i;
        if (i == 0) continue;
        switch (i) {
        case 1: {
            SHOWN inner = 20;
            break;
        }
        }
        if (i == 2) break;
    }
}

static void jumped(void) {
    SHOWN turns = 0;
again:;
    {
        SHOWN inner = 30 + turns;
        if (turns++ < 2) goto again;
        goto end;
    }
end:
    printf("end ");
}

int main(void) {
    __attribute__((cleanup(release))) char *block = malloc(3);
    printf("= %d\n", returned(1));
    printf("= %d\n", returned(0));
    printf("= %d\n", paired().b);
    looped();
    jumped();
    printf("= %d\n", ({ SHOWN last = 7; last + 1; }));
}
