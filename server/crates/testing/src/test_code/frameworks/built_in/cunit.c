#include "CUnit/CUnit.h"

static CU_Suite __cunit_suites[__SUITE_ROOM];
static CU_Test __cunit_tests[__SUITE_ROOM];
static int __cunit_suite_count, __cunit_test_count;
static CU_RunSummary __cunit_summary;
static CU_ErrorCode __cunit_error;

void CU_cleanup_registry(void) {
    __cunit_suite_count = __cunit_test_count = 0;
    __cunit_summary = (CU_RunSummary){0};
    __cunit_error = CUE_SUCCESS;
}

CU_ErrorCode CU_initialize_registry(void) { return CU_cleanup_registry(), CUE_SUCCESS; }
CU_ErrorCode CU_get_error(void) { return __cunit_error; }
CU_pRunSummary CU_get_run_summary(void) { return &__cunit_summary; }

CU_pSuite CU_add_suite_with_setup_and_teardown(const char *name, CU_InitializeFunc init, CU_CleanupFunc clean, CU_SetUpFunc setup, CU_TearDownFunc teardown) {
    CU_pSuite suite = &__cunit_suites[__suite_next(&__cunit_suite_count)];
    *suite = (CU_Suite){name, init, clean, setup, teardown};
    return suite;
}

CU_pSuite CU_add_suite(const char *name, CU_InitializeFunc init, CU_CleanupFunc clean) {
    return CU_add_suite_with_setup_and_teardown(name, init, clean, NULL, NULL);
}

CU_pTest CU_add_test(CU_pSuite suite, const char *name, CU_TestFunc function) {
    if (!suite || !function) {
        __cunit_error = suite ? CUE_NOTEST : CUE_NOSUITE;
        return NULL;
    }
    CU_pTest test = &__cunit_tests[__suite_next(&__cunit_test_count)];
    *test = (CU_Test){name, function, suite};
    return test;
}

CU_ErrorCode CU_register_suites(CU_SuiteInfo suites[]) {
    for (CU_SuiteInfo *it = suites; it->pName; it++) {
        CU_pSuite suite = CU_add_suite_with_setup_and_teardown(it->pName, it->pInitFunc, it->pCleanupFunc, it->pSetUpFunc, it->pTearDownFunc);
        for (CU_TestInfo *test = it->pTests; test->pName; test++) CU_add_test(suite, test->pName, test->pTestFunc);
    }
    return __cunit_error;
}

static void __cunit_run_case(CU_TestFunc test, CU_pSuite suite) {
    __suite_begin();
    if (suite->pSetUpFunc) __SUITE_STEP(suite->pSetUpFunc());
    __SUITE_STEP(test());
    if (suite->pTearDownFunc) __SUITE_STEP(suite->pTearDownFunc());
    __cunit_summary.nTestsRun++;
    __cunit_summary.nAssertsFailed += __suite_failures;
    __cunit_summary.nFailureRecords += __suite_failures;
    __cunit_summary.nTestsFailed += __suite_end();
}

static void __cunit_fail_suite(CU_ErrorCode error) {
    __suite_fail();
    __cunit_summary.nSuitesFailed++;
    __cunit_summary.nFailureRecords++;
    __cunit_error = error;
}

static void __cunit_run(CU_pSuite suite) {
    if (suite->pInitFunc && suite->pInitFunc()) {
        __cunit_fail_suite(CUE_SINIT_FAILED);
        return;
    }
    for (CU_pTest test = __cunit_tests; test < __cunit_tests + __cunit_test_count; test++)
        if (test->pSuite == suite) __cunit_run_case(test->pTestFunc, suite);
    __cunit_summary.nSuitesRun++;
    if (suite->pCleanupFunc && suite->pCleanupFunc()) __cunit_fail_suite(CUE_SCLEAN_FAILED);
}

CU_ErrorCode CU_run_suite(CU_pSuite suite) {
    __cunit_summary = (CU_RunSummary){0};
    __cunit_run(suite);
    return __cunit_error;
}

CU_ErrorCode CU_run_all_tests(void) {
    __cunit_summary = (CU_RunSummary){0};
    for (int index = 0; index < __cunit_suite_count; index++) __cunit_run(&__cunit_suites[index]);
    return __cunit_error;
}
