#include "criterion/criterion.h"

static struct __criterion_entry {
    const char *suite;
    void (*test)();
    struct __criterion_options options;
} __criterion_entries[__SUITE_ROOM];
static int __criterion_count;

void __criterion_add(const char *suite, void (*test)(), struct __criterion_options options) {
    __criterion_entries[__suite_next(&__criterion_count)] = (struct __criterion_entry){suite, test, options};
}

static void __criterion_fixture(void (**fixture)(void)) {
    if (*fixture) __SUITE_STEP((*fixture)());
}

/* The globals get their old values back when this returns. */
static int __criterion_run_forked(void (*test)(), void *parameter, struct __criterion_options *suite, struct __criterion_options *own) {
    __suite_begin();
    if (suite->disabled || own->disabled) {
        __suite_skip();
    } else if (!own->signal && !own->exit_code) {
        /* A test that has to end its process is not run. */
        __criterion_fixture(&suite->init);
        __criterion_fixture(&own->init);
        if (!__suite_failures && !__suite_is_skipped) __SUITE_STEP(test(parameter));
        __criterion_fixture(&own->fini);
        __criterion_fixture(&suite->fini);
    }
    return __suite_end();
}

int main(void) {
    struct __criterion_entry *end = __criterion_entries + __criterion_count;
    int failed = 0;
    for (struct __criterion_entry *entry = __criterion_entries; entry < end; entry++) {
        struct __criterion_options suite = {0};
        for (struct __criterion_entry *other = __criterion_entries; other < end; other++)
            if (!other->test && !strcmp(other->suite, entry->suite)) suite = other->options;
        struct criterion_test_params list = {.length = entry->test != NULL};
        if (entry->options.parameters) list = entry->options.parameters();
        for (size_t index = 0; index < list.length; index++)
            failed |= __criterion_run_forked(entry->test, (char *)list.params + index * list.size, &suite, &entry->options);
        if (list.cleanup) list.cleanup(&list);
    }
    return failed;
}
