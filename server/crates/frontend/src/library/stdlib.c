/* stdlib.h: memory, sorting, random numbers and the ways out. */

void *malloc(size_t bytes) { return __allocate(bytes, 0); }
void *aligned_alloc(size_t alignment, size_t bytes) { return __allocate(bytes, 0); }
void *memalign(size_t alignment, size_t bytes) { return __allocate(bytes, 0); }
size_t malloc_usable_size(void *block) { return block ? __allocated_bytes(block) : 0; }

int posix_memalign(void **block, size_t alignment, size_t bytes) {
    if (alignment < sizeof(void *) || alignment & (alignment - 1)) return EINVAL;
    void *made = __allocate(bytes, 0);
    return made ? (*block = made, 0) : ENOMEM;
}

void free(void *block) { __free(block); }

void *calloc(size_t count, size_t size) {
    bool overflows = ((count | size) >> 32 != 0) & (count != 0) & (size != 0);
    return overflows ? (errno = ENOMEM, NULL) : __allocate(count * size, 1);
}

/* The block always moves, so that a stale pointer is caught. */
void *realloc(void *old, size_t bytes) {
    if (!old) return __allocate(bytes, 0);
    size_t kept = __allocated_bytes(old);
    if (!bytes) return __free(old), NULL;
    void *block = __allocate(bytes, 0);
    if (!block) return NULL;
    __move(block, old, kept < bytes ? kept : bytes);
    return block;
}

void *reallocarray(void *old, size_t count, size_t size) {
    return size && count > SIZE_MAX / size ? (errno = ENOMEM, NULL) : realloc(old, count * size);
}

/* The same halves and comparisons as glibc's merge sort, on which a careless `compare` depends. */
void __merge_sort(char *start, size_t count, size_t size, int (*compare)(const void *, const void *), char *spare) {
    if (count < 2) return;
    size_t left = count / 2, right = count - left, done = 0;
    char *a = start, *b = start + left * size;
    __merge_sort(a, left, size, compare, spare);
    __merge_sort(b, right, size, compare, spare);
    for (; left && right; done += size) {
        char *from;
        if (compare(a, b) <= 0) from = a, a += size, left--;
        else from = b, b += size, right--;
        if (size == 4) *(int *)(spare + done) = *(int *)from;
        else if (size == 8) *(long *)(spare + done) = *(long *)from;
        else __copy(spare + done, from, size);
    }
    __copy(spare + done, a, left * size);
    __copy(start, spare, done + left * size);
}

void qsort(void *start, size_t count, size_t size, int (*compare)(const void *, const void *)) {
    void *spare = __allocate(count * size, 0);
    __merge_sort(start, count, size, compare, spare);
    __free(spare);
}

void *__sort_order;
void *__sort_context;

int __compare_in_context(const void *a, const void *b) {
    return ((int (*)(const void *, const void *, void *))__sort_order)(a, b, __sort_context);
}

void qsort_r(void *start, size_t count, size_t size, int (*compare)(const void *, const void *, void *), void *context) {
    void *outer_order = __sort_order, *outer_context = __sort_context;
    __sort_order = compare, __sort_context = context;
    qsort(start, count, size, __compare_in_context);
    __sort_order = outer_order, __sort_context = outer_context;
}

void *bsearch(const void *key, const void *start, size_t count, size_t size, int (*compare)(const void *, const void *)) {
    for (size_t low = 0, high = count; low < high;) {
        size_t middle = (low + high) / 2;
        char *element = (char *)start + middle * size;
        int order = compare(key, element);
        if (order == 0) return element;
        if (order < 0) high = middle;
        else low = middle + 1;
    }
    return NULL;
}

/* glibc's generator: each number is the sum of the 3rd and the 31st before it. */
unsigned __random_words[31];
int __random_next = -1;

void srand(unsigned seed) {
    int word = __random_words[0] = seed ? seed : 1;
    for (int i = 1; i < 31; i++) {
        word = 16807L * word % 2147483647;
        __random_words[i] = word += word < 0 ? 2147483647 : 0;
    }
    __random_next = 0;
    for (int i = 0; i < 310; i++) rand();
}

int rand(void) {
    if (__random_next < 0) srand(1);
    unsigned sum = __random_words[(__random_next + 3) % 31] += __random_words[__random_next];
    __random_next = (__random_next + 1) % 31;
    return sum >> 1;
}

/* Three turns of a linear generator give 11, 10 and 10 bits. */
int rand_r(unsigned *seed) {
    int bits = 0;
    for (int i = 0; i < 3; i++) bits = bits << 10 | ((*seed = *seed * 1103515245 + 12345) >> 16 & (i ? 1023 : 2047));
    return bits;
}

long random(void) { return rand(); }
void srandom(unsigned seed) { srand(seed); }

unsigned long __random_48;

void srand48(long seed) { __random_48 = (unsigned long)(unsigned)seed << 16 | 0x330E; }
long __next_48(void) { return __random_48 = (__random_48 * 0x5DEECE66D + 11) & 0xFFFFFFFFFFFF; }
long lrand48(void) { return __next_48() >> 17; }
long mrand48(void) { return (int)(__next_48() >> 16); }
double drand48(void) { return __next_48() * 0x1p-48; }

void abort(void) { __fail("`abort` is called"); }
void __assert_fail(const char *text, const char *file, unsigned line, const char *function) { __fail("an assertion fails"); }
void __builtin_trap(void) { __fail("`__builtin_trap` is called"); }
void __builtin_unreachable(void) { __fail("`__builtin_unreachable` is reached"); }
void exit(int status) { exit(status); }
void _Exit(int status) { exit(status); }
void _exit(int status) { _Exit(status); }

void *__exit_handlers[256];
int __exit_handler_count;

void __run_exit_handlers(void) {
    while (__exit_handler_count) ((void (*)(void))__exit_handlers[--__exit_handler_count])();
}

int atexit(void (*handler)(void)) {
    /* Naming it makes every `exit` call it. */
    __run_exit_handlers;
    if (__exit_handler_count == 256) __unmodelled("over 256 functions to call at the exit");
    __exit_handlers[__exit_handler_count++] = handler;
    return 0;
}
