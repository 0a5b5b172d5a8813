/* Neither of these ways to replace the allocator applies here. */
#undef UNIT_TESTING
#undef malloc
#undef calloc
#undef realloc
#undef free
#include "cmocka.h"

static struct __cmocka_entry {
    const char *function, *parameter;
    int kind, is_negated, count, is_used;
    uintmax_t value, extent;
} __cmocka_entries[__SUITE_ROOM];
static int __cmocka_count;
static long __cmocka_blocks;
int __cmocka_expects_assertion;
jmp_buf __cmocka_assertion;

int __cmocka_is_between(uintmax_t value, uintmax_t low, uintmax_t high) { return low <= value && value <= high; }

int __cmocka_is_among(uintmax_t value, const uintmax_t *values, size_t count) {
    while (count--)
        if (values[count] == value) return 1;
    return 0;
}

void __cmocka_expect(const char *function, const char *parameter, int kind, int is_negated, uintmax_t value, uintmax_t extent, int count) {
    if (kind == __CMOCKA_MEMORY) value = (uintmax_t)memcpy(malloc(extent), (void *)value, extent);
    __cmocka_entries[__suite_next(&__cmocka_count)] = (struct __cmocka_entry){function, parameter, kind, is_negated, count, 0, value, extent};
}

static struct __cmocka_entry *__cmocka_use(struct __cmocka_entry *entry) {
    entry->is_used = 1;
    if (entry->count > 0) entry->count--;
    return entry;
}

static struct __cmocka_entry *__cmocka_take(const char *function, const char *parameter) {
    for (struct __cmocka_entry *entry = __cmocka_entries; entry < __cmocka_entries + __cmocka_count; entry++)
        if (entry->count && entry->kind != __CMOCKA_CALL && !strcmp(entry->function, function) && !strcmp(entry->parameter, parameter))
            return __cmocka_use(entry);
    fail();
    return NULL;
}

uintmax_t __cmocka_result(const char *function) { return __cmocka_take(function, "")->value; }

void __cmocka_argument(const char *function, const char *parameter, uintmax_t value) {
    struct __cmocka_entry *entry = __cmocka_take(function, parameter);
    int matches = 1;
    if (entry->kind == __CMOCKA_VALUE) matches = value == entry->value;
    if (entry->kind == __CMOCKA_RANGE) matches = __cmocka_is_between(value, entry->value, entry->extent);
    if (entry->kind == __CMOCKA_STRING) matches = !strcmp((char *)value, (char *)entry->value);
    if (entry->kind == __CMOCKA_MEMORY) matches = !memcmp((void *)value, (void *)entry->value, entry->extent);
    assert_true(matches != entry->is_negated);
}

/* Calls come in the order of their entries; an entry without a fixed count may be passed over. */
void __cmocka_called(const char *function) {
    for (struct __cmocka_entry *entry = __cmocka_entries; entry < __cmocka_entries + __cmocka_count; entry++) {
        if (entry->kind != __CMOCKA_CALL || !entry->count) continue;
        if (!strcmp(entry->function, function)) {
            __cmocka_use(entry);
            return;
        }
        if (entry->count > 0 || (entry->count == -1 && !entry->is_used)) break;
    }
    fail();
}

/* Forgets all entries, and returns whether one of them was still due. */
static int __cmocka_clear(void) {
    int is_due = 0;
    while (__cmocka_count) {
        struct __cmocka_entry *entry = &__cmocka_entries[--__cmocka_count];
        is_due |= entry->count > 0 || (entry->count == -1 && !entry->is_used);
        if (entry->kind == __CMOCKA_MEMORY) free((void *)entry->value);
    }
    return is_due;
}

void mock_assert(const int holds, const char *const text, const char *const file, const int line) {
    if (!holds && __cmocka_expects_assertion) {
        __cmocka_expects_assertion = 0;
        longjmp(__cmocka_assertion, 1);
    }
    assert_true(holds);
}

void *_test_malloc(const size_t size, const char *file, const int line) { return __cmocka_blocks++, malloc(size); }
void *_test_calloc(const size_t count, const size_t size, const char *file, const int line) { return __cmocka_blocks++, calloc(count, size); }
void _test_free(void *const block, const char *file, const int line) { __cmocka_blocks -= block != NULL, free(block); }

void *_test_realloc(void *block, const size_t size, const char *file, const int line) {
    if (!block) return _test_malloc(size, file, line);
    if (size) return realloc(block, size);
    _test_free(block, file, line);
    return NULL;
}

static void __cmocka_fixture(CMFixtureFunction fixture, void **state) {
    if (fixture) __SUITE_STEP(assert_false(fixture(state)));
}

static int __cmocka_run_case(CMUnitTestFunction test, const struct CMUnitTest *entry, void *state) {
    __suite_begin();
    long at_start = __cmocka_blocks;
    __cmocka_fixture(entry->setup_func, &state);
    if (!__suite_failures && !__suite_is_skipped) {
        long after_setup = __cmocka_blocks;
        __SUITE_STEP(test(&state));
        if (!__suite_failures && !__suite_is_skipped && (__cmocka_clear() || __cmocka_blocks > after_setup)) __suite_fail();
        __cmocka_fixture(entry->teardown_func, &state);
        if (!__suite_failures && entry->teardown_func && __cmocka_blocks > at_start) __suite_fail();
    }
    __cmocka_clear();
    return __suite_end();
}

int __cmocka_run(CMFixtureFunction setup, CMFixtureFunction teardown, const struct CMUnitTest *tests, size_t count) {
    void *shared = NULL;
    int failed = 0;
    __suite_failures = 0;
    __cmocka_fixture(setup, &shared);
    if (__suite_failures) return 1;
    for (const struct CMUnitTest *entry = tests; entry < tests + count; entry++)
        if (entry->test_func) failed += __cmocka_run_case(entry->test_func, entry, shared ? shared : entry->initial_state);
    /* cmocka does not count a failure here. */
    if (teardown) __SUITE_STEP(teardown(&shared));
    return failed;
}
