#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <time.h>
#include <wchar.h>
#include <wctype.h>

/* These names are the program's own, as it does not include the headers that have them. */
typedef struct option option;
struct option { int string; };

__attribute__((constructor)) static void third(void) { puts("third"); }
__attribute__((constructor(200))) static void second(void) { puts("second"); }
__attribute__((constructor(101))) static void first(void) { puts("first"); }
__attribute__((destructor(101))) static void very_last(void) { puts("very last"); }
__attribute__((destructor)) static void last(void) { puts("last"); }
__attribute__((destructor)) static void late(void) { puts("late"); }
static void at_exit(void) { puts("at exit"); }
static int order(const void *a, const void *b, void *sign) { return (*(int *)a - *(int *)b) * *(int *)sign; }

static void atomics(void) {
    atomic_int count = ATOMIC_VAR_INIT(5);
    _Atomic(unsigned char) small = 250;
    atomic_flag flag = ATOMIC_FLAG_INIT;
    int expected = 1;
    TRY(atomic_fetch_add(&count, 2)); TRY(atomic_fetch_sub_explicit(&count, 10, memory_order_relaxed)); TRY(atomic_load(&count));
    TRY(atomic_compare_exchange_strong(&count, &expected, 9)); TRY(atomic_compare_exchange_weak(&count, &expected, 9));
    TRY(atomic_exchange(&count, expected)); TRY(__atomic_add_fetch(&small, 10, __ATOMIC_SEQ_CST)); TRY(count++);
    TRY(__sync_val_compare_and_swap(&expected, -3, 4)); TRY(__sync_bool_compare_and_swap(&expected, 3, 4)); TRY(__sync_or_and_fetch(&expected, 3));
    TRY(atomic_flag_test_and_set(&flag)); TRY(atomic_flag_test_and_set(&flag)); atomic_flag_clear(&flag); TRY(atomic_flag_test_and_set(&flag));
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    TRY(pthread_mutex_lock(&mutex)); TRY(pthread_mutex_trylock(&mutex)); TRY(pthread_mutex_destroy(&mutex)); TRY(pthread_mutex_unlock(&mutex));
    pthread_once(&once, first), pthread_once(&once, first);
}

int main(void) {
    atexit(at_exit), atomics();
    char text[200];
    for (time_t when = -90000000; when < 2000000000; when += 399999999) {
        struct tm parts;
        strftime(text, sizeof text, "%C %F %r %k %l %P %u %U %W %z %Z %h%t%j", gmtime_r(&when, &parts));
        parts.tm_mday += 45;
        printf("%s %ld %s", text, timegm(&parts) - when, asctime_r(&parts, text + 100));
    }
    TRY(timespec_get(&(struct timespec){0}, TIME_UTC));
    setenv("ONE", "1", 0), setenv("ONE", "2", 0), setenv("TWO", "2", 1), putenv("TWO=3"), setenv("ON", "", 1), unsetenv("ON");
    printf("%s %s %d %s\n", getenv("ONE"), getenv("TWO"), !getenv("ON"), localeconv()->decimal_point);
    int numbers[] = {2, 3, 1}, sign = -1;
    unsigned seed = sizeof(option);
    qsort_r(numbers, 3, sizeof(int), order, &sign), srand48(1);
    TRY(numbers[0]); TRY(rand_r(&seed)); TRY(rand_r(&seed)); TRY(mrand48());
    wchar_t wide[9] = L"ab";
    TRY(wcscmp(wcscat(wide, L"c"), L"abc")); TRY(wcsstr(wide, L"bc") - wide); TRY(towupper(L'a')); TRY(!!iswalpha(233));
    TRY((char *)memccpy(text, "a:b", ':', 3) - text); TRY(stpncpy(text, "ab", 5) - text); TRY(strxfrm(text, "abc", 9));
    TRY(mbstowcs(wide, "xyz", 9)); TRY(wcstombs(text, wide, 2)); TRY(wcstombs(NULL, wide, 0)); TRY(wcstombs(text, L"\351", 9));
    FILE *file = tmpfile();
    fputs("mapped", file), fflush(file);
    char *page = mmap(NULL, 6, PROT_READ, MAP_PRIVATE, fileno(file), 0);
    TRY(strlen(page) + page[4095]); TRY(munmap(page, 6)); TRY((long)mmap(NULL, 0, PROT_READ, MAP_PRIVATE | MAP_ANON, -1, 0));
    TRY((long)mmap(NULL, 1, PROT_READ, MAP_PRIVATE, 99, 0)); TRY(*(char *)mmap(NULL, 9, PROT_READ, MAP_PRIVATE | MAP_ANON, -1, 0));
    printf("%a %a %a\n", nextafterf(1, 2), nextafterf(-1, 2), nextafterf(0, -1));
}
