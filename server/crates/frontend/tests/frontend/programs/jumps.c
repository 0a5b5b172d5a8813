#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

static jmp_buf outer, inner;
struct pair { long a, b; };

static int fall(int depth, int value) {
    if (!depth) longjmp(outer, value);
    return fall(depth - 1, value) + printf("never");
}

static struct pair make(void) { return (struct pair){fall(1, 9), 2}; }
static int give_up(const void *a, const void *b) { longjmp(inner, *(int *)a + *(int *)b); }

/* Each frame has its own buffer, and the jump passes the inner ones. */
static int nest(int depth, jmp_buf *chosen) {
    jmp_buf own;
    if (setjmp(own)) return depth;
    if (!depth) longjmp(*chosen, 1);
    return 10 * nest(depth - 1, depth == 2 ? &own : chosen);
}

static void passed(void) {
    if (!setjmp(inner)) fall(0, 4);
    puts("never");
}

int main(void) {
    volatile int turns = 0, kept = 7;
    int (*through)(int, int) = fall;
    switch (setjmp(outer)) {
    case 0: kept = fall(3, 0);
    case 1: printf("zero is one, %d\n", kept), through(2, 2);
    case 2: puts("through a pointer"), passed();
    case 4: puts("past another setjmp"), make();
    case 9: puts("out of a struct");
    }
    setjmp(outer);
    if (++turns < 5) fall(1, 1);
    int numbers[] = {3, 4}, sum = setjmp(inner);
    if (!sum) qsort(numbers, 2, sizeof(int), give_up);
    printf("%d %d %d\n", turns, sum, nest(4, NULL));
    for (volatile int i = 0; i < 3; i++) {
        sigjmp_buf again;
        if (sigsetjmp(again, 1) == 0) siglongjmp(again, 5);
        else printf("turn %d\n", i);
    }
    return sizeof(jmp_buf) != 200;
}
