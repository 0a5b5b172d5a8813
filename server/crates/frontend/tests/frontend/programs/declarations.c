/* Old-style functions, type names that look like variables, and names that the library has too. */
typedef int T, *Pointer, Row[3], Function(int);
typedef enum { false, true } bool;
typedef struct node { struct node *next; } node;
enum color { RED = -1, GREEN, BLUE = GREEN + 5 } shade = BLUE;
int tentative, tentative, later[];
int later[] = {1, 2, 3};
const int base = 4;
int derived = base * 2, index, y1 = 6;
static count;
Function doubled;
char *malloc();

scale(a, b, c) char *b; float c; { return a * c + *b; }
char *second(words) char **words; { return words[1]; }
untyped(a, b) { return a - b; }
int doubled(int T) { return T * 2; }
int abs(int n) { return n + 1000; }
int getline(char *line, int room) { return room; }
int tick(void) { static int ticks = 10; extern int count; return ticks++ + count++; }

main(argc, argv) char **argv; {
    int a = 7, b = 2, c = 3, *p = &a, (*row)[3] = &later;
    char *words[] = {"no", "yes"};
    a * b;
    printf("%d %d %d %d %d\n", (a) - b * c, (T)*p, (T) - b, (T)(b), (doubled)(b));
    printf("%d %d %d %d\n", (int)sizeof(T) * 2, (int)sizeof(Row) - 1, (int)sizeof a + 1, (*row)[2]);
    {
        T T = 5, node = 2;
        T * node;
        printf("%d %d\n", (T) - node, (int)sizeof(T));
    }
    T *q = p, TRUE = 1, NULL = 0, offsetof = 3, size_t = 4;
    unsigned long const int long static wide = 1;
    __typeof__(*q) copy = *q;
    typeof(int *) other = &copy;
    __auto_type half = 0.5f;
    bool yes = true;
    printf("%d %d %d %d\n", *other + TRUE + NULL + offsetof + size_t, (int)sizeof wide, (int)sizeof half, (int)sizeof yes);
    printf("%d %s %d %d %d\n", scale(2, "a", 1.5), second(words), untyped(5, 3), implicit(4), getline(0, 9));
    printf("%d %d %d %d %d\n", shade, RED < GREEN, derived, index + y1, tentative);
    tick();
    printf("%d %d %d\n", tick(), (int)strlen(strcpy(malloc(4), "abc")), (&abs == abs));
#define KIND(x) _Generic((x), char: 1, signed char: 2, long: 3, long long: 4, const char *: 5, char *: 6, default: 0)
    printf("%d%d%d%d%d%d%d %s\n", KIND(**words), KIND((signed char)1), KIND(1L), KIND(1L + 1LL), KIND((const char *)0), KIND("s"), KIND('c'), __func__);
    _Static_assert(sizeof(node) == 8, "one pointer");
    return 0;
}

int implicit(int n) { return n + 1; }
