/* The interface of Criterion 2.4, without its theories and redirection. */
#ifndef CRITERION_H_
#define CRITERION_H_

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include "../suite.h"

struct criterion_test_params {
    size_t size;
    void *params;
    size_t length;
    void (*cleanup)(struct criterion_test_params *);
};

struct __criterion_options {
    int unnamed;
    struct criterion_test_params (*parameters)(void);
    void (*init)(void), (*fini)(void);
    int signal, exit_code;
    bool disabled;
    const char *description;
    double timeout;
    void *data;
};

/* `test` is null for the options of a whole suite. */
void __criterion_add(const char *suite, void (*test)(), struct __criterion_options options);

#define Test(suite, name, ...) \
    static void suite##_##name##_impl(void); \
    __attribute__((constructor)) static void __criterion_add_##suite##_##name(void) { \
        __criterion_add(#suite, suite##_##name##_impl, (struct __criterion_options){.unnamed = 0, __VA_ARGS__}); \
    } \
    static void suite##_##name##_impl(void)

#define ParameterizedTestParameters(suite, name) static struct criterion_test_params suite##_##name##_params(void)
#define cr_make_param_array(type, array, ...) ((struct criterion_test_params){sizeof(type), (void *)(array), __VA_ARGS__})

#define ParameterizedTest(parameter, suite, name, ...) \
    static void suite##_##name##_impl(parameter); \
    ParameterizedTestParameters(suite, name); \
    __attribute__((constructor)) static void __criterion_add_##suite##_##name(void) { \
        __criterion_add(#suite, suite##_##name##_impl, (struct __criterion_options){.parameters = suite##_##name##_params, __VA_ARGS__}); \
    } \
    static void suite##_##name##_impl(parameter)

#define TestSuite(suite, ...) \
    __attribute__((constructor)) static void __criterion_add_##suite(void) { \
        __criterion_add(#suite, NULL, (struct __criterion_options){.unnamed = 0, __VA_ARGS__}); \
    } \
    extern int __criterion_semicolon

#define cr_log_info(...) ((void)0)
#define cr_log_warn(...) ((void)0)
#define cr_log_error(...) ((void)0)
#define cr_skip_test(...) (__suite_skip(), __suite_leave())
#define cr_skip(...) cr_skip_test()
#define cr_fatal(...) cr_assert(0)
#define cr_fail(...) cr_expect(0)
#define cr_malloc malloc
#define cr_calloc calloc
#define cr_realloc realloc
#define cr_free free

#define __CRITERION_TEXTS(then, actual, op, expected) \
    __SUITE_PAIR(then, const char *, actual, expected, __actual && __expected && strcmp(__actual, __expected) op 0)

/* `cr_assert_eq`, `cr_expect_eq` and their kin are written out by `criterion.rs`. */
#include "families.h"

#endif
