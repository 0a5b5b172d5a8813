/* Attributes and pragmas that change sizes, offsets or what runs. */
#include <stdalign.h>
#include <stddef.h>
#include <stdio.h>

#define SHOW(type) printf("%s: %zu %zu\n", #type, sizeof(type), alignof(type))
#define PRAGMA(text) _Pragma(#text)
#define TIGHT(declaration) PRAGMA(pack(push, 1)) declaration; PRAGMA(pack(pop))
#define SAME(text) text

#pragma pack(push, outer, 2)
struct two { char c; long l; };
#pragma pack(push)
#pragma pack(4)
struct four { char c; long l; };
#pragma pack(3)
struct still_four { char c; long l; };
#pragma pack(pop, outer)
struct plain { char c; long l; };
SAME(struct before { char c; int i; }; TIGHT(struct one { char c; int i; }) struct after { char c; int i; };)

enum { mode = 8 };
typedef int wide_int __attribute__((aligned(2 * mode))), ordinary;
typedef long loose_long __attribute__((aligned(1)));
typedef struct { char c; int i; } too_late __attribute__((packed));
__attribute__((packed)) struct too_early { char c; int i; };
struct in_brackets { char c; [[gnu::packed]] int i; [[packed]] short s; };
struct members { char c; wide_int w; alignas(double) char d, e; loose_long l; char tail[3] __attribute__((aligned)); };
enum __attribute__((packed)) small { A, B = 255 };
typedef enum { C = -1, D = 200 } __attribute__((__packed__)) medium;
alignas(64) const char line[] = "abc";

int started;
static void start(void) __attribute__((constructor));
static void start(void) { started = 1; }
__attribute__((constructor, unused)) static void again(void) { started *= 10; }

int main(void) {
    SHOW(struct two), SHOW(struct four), SHOW(struct still_four), SHOW(struct plain);
    SHOW(struct before), SHOW(struct one), SHOW(struct after);
    SHOW(wide_int), SHOW(ordinary), SHOW(too_late), SHOW(struct too_early), SHOW(struct in_brackets);
    SHOW(struct members), SHOW(enum small), SHOW(medium), SHOW(float _Complex), SHOW(long double _Complex);
    __attribute__((aligned(32))) int local;
    struct one one;
    printf("%zu %zu %zu %zu ", __alignof__(line), __alignof__(local), __alignof__(one.i), alignof(typeof(one.i)));
    printf("%zu %zu %d\n", offsetof(struct members, e), offsetof(struct members, l), started);
    struct { unsigned long all : 32; long half : 32; } bits = {-1, 1};
    printf("%lu %zu\n", (unsigned long)(bits.all + 1), sizeof(bits.half + 0));
}
