/* Arrays, structures, unions, bit-fields and their initializers. */
#include <stddef.h>
#include <stdio.h>
#include <string.h>

struct point { int x, y; };
struct shape { char name[6]; struct point corners[2]; union { int whole; unsigned char bytes[4]; }; };
struct flags { unsigned a : 3; int b : 5; unsigned : 0; _Bool c : 1; unsigned long wide : 40; char tail; };
struct __attribute__((packed)) tight { char c; int i; };
struct list { int count; short items[]; } counted = {2, {7, 8}};

struct shape shapes[] = {"tri", 1, 2, 3, 4, 258, [2] = {.corners[1].y = 9, .bytes = {1, 1}}};
int grid[2][3] = {{1}, 2, 3}, ranged[8] = {[1 ... 3] = 5, 6}, *inside = &grid[1][1];
char *words[] = {"one", "two" + 1}, exact[3] = "abc", braced[] = {"hi"};
struct point *anonymous = &(struct point){.y = 4};
struct flags preset = {9, -3, 1, 1UL << 39, 'z'};

struct point swapped(struct point p) {
    int x = p.x;
    p.x = p.y, p.y = x;
    return p;
}

int trace(int n, int m, int table[n][m]) {
    int sum = 0;
    for (int (*row)[m] = table; row < table + n; row++) sum += (*row)[row - table];
    return sum + sizeof *table;
}

void variable_lengths(int n) {
    for (int round = 1; round < 3; round++) {
        typedef int row[n + round];
        row table[n];
        for (int i = 0; i < n * (n + round); i++) table[i / (n + round)][i % (n + round)] = i;
        printf("%zu %d %zu\n", sizeof table, trace(n, n + round, table), sizeof(char[n][2]));
    }
}

int main(void) {
    struct point p = {1, 2}, q = swapped(p), both[] = {p, q, {5}};
    p = swapped(swapped(q));
    printf("%d %d %d %d %d\n", p.x, q.y, both[1].x, both[2].y, (p.x ? p : q).y + swapped(p).x);
    printf("%zu %s %d %d %d %d\n", sizeof shapes, shapes->name, shapes[0].corners[1].x, shapes[0].bytes[1], shapes[2].corners[1].y, shapes[2].whole);
    printf("%d %d %d %d %d %s %c %zu %d %d\n", grid[0][1], *inside, ranged[3], ranged[4], 2[ranged], words[1], exact[2], sizeof braced, anonymous->y, counted.items[1]);
    printf("%zu %zu %zu %zu\n", sizeof(struct flags), sizeof(struct tight), offsetof(struct shape, corners[1].y), _Alignof(struct shape));
    struct flags f = {.b = 15, .c = 2};
    f.a = 7, f.a++, f.b += 1, f.wide = -1;
    printf("%d %d %d %lx %d", f.a, f.b, f.c, f.wide + 0UL, f.a - 1 < 0);
    printf(" %d | %d %d %d %lx %c\n", f.a = 13, preset.a, preset.b, preset.c, preset.wide + 0UL, preset.tail);
    union { float f; unsigned u; } pun = {1.5f};
    char padded[8] = "ab", names[][4] = {"x", "yz"};
    struct shape copy = shapes[0];
    copy.name[0] = 'T';
    printf("%x %d %s %s %s %d\n", pun.u, padded[7], names[1], copy.name, shapes[0].name, ((int[]){1, 2, 3})[p.x, 2]);
    struct point *walker = both;
    walker++->x = 40, (++walker)->y--, (*--walker).x *= 3;
    printf("%d %d %d %td\n", both[0].x, both[1].x, both[2].y, &both[2] - walker);
    (int){0} = printf("%d\n", (char){0} = 300);
    variable_lengths(3);
    return 0;
}
