/* Designators that go back to what has a value already. */
#include <stdio.h>

struct point { int x, y; };
struct options { struct point at; char name[6]; int flag : 3; union { int whole; char byte; struct point pair; }; };

#define OPTIONS(...) {.at = {1, 2}, .name = "hello", .flag = 1, .whole = -1, __VA_ARGS__}

void show(struct options o) { printf("%d %d %d %d %d %d\n", o.at.x, o.at.y, o.name[3], o.flag, o.whole, o.pair.y); }

int main(void) {
    static struct options fixed = OPTIONS(.at = {7}, .name = "a", .byte = 1);
    show(fixed);
    show((struct options)OPTIONS(.at = {.x = 5}, .name = {'b'}, .pair.y = 3));
    show((struct options)OPTIONS(.at.x = 9, .name[0] = 0, .pair.x = 4, .pair.y = 3));
    int n = 4;
    struct point row[4] = {{1, 1}, {2, 2}, {3, 3}, [1 ... 2] = {n + 1}};
    printf("%d %d %d %d\n", row[0].y, row[1].y, row[2].x, row[2].y);
}
