/* The interface of CUnit 2.1: its basic and its automated runner. */
#ifndef CUNIT_CUNIT_H_SEEN
#define CUNIT_CUNIT_H_SEEN

#include <errno.h>
#include <stdio.h>
#include "../suite.h"

#define CU_TRUE 1
#define CU_FALSE 0
#define CU_BOOL int
#define CU_UNREFERENCED_PARAMETER(parameter) (void)(parameter)

typedef enum { CUE_SUCCESS = 0, CUE_NOMEMORY = 1, CUE_NOREGISTRY = 10, CUE_NOSUITE = 20, CUE_SINIT_FAILED = 22, CUE_SCLEAN_FAILED = 23, CUE_NOTEST = 30 } CU_ErrorCode;
typedef enum { CUEA_IGNORE, CUEA_FAIL, CUEA_ABORT } CU_ErrorAction;
typedef enum { CU_BRM_NORMAL, CU_BRM_SILENT, CU_BRM_VERBOSE } CU_BasicRunMode;
typedef int (*CU_InitializeFunc)(void);
typedef int (*CU_CleanupFunc)(void);
typedef void (*CU_TestFunc)(void);
typedef void (*CU_SetUpFunc)(void);
typedef void (*CU_TearDownFunc)(void);

typedef struct CU_TestInfo { const char *pName; CU_TestFunc pTestFunc; } CU_TestInfo;
typedef struct CU_SuiteInfo {
    const char *pName;
    CU_InitializeFunc pInitFunc;
    CU_CleanupFunc pCleanupFunc;
    CU_SetUpFunc pSetUpFunc;
    CU_TearDownFunc pTearDownFunc;
    CU_TestInfo *pTests;
} CU_SuiteInfo, CU_Suite, *CU_pSuite;
typedef struct CU_Test { const char *pName; CU_TestFunc pTestFunc; CU_pSuite pSuite; } CU_Test, *CU_pTest;
typedef struct CU_RunSummary { unsigned nSuitesRun, nSuitesFailed, nTestsRun, nTestsFailed, nAssertsFailed, nFailureRecords; } CU_RunSummary, *CU_pRunSummary;
typedef struct CU_FailureRecord *CU_pFailureRecord;
#define CU_TEST_INFO_NULL { NULL, NULL }
#define CU_SUITE_INFO_NULL { NULL, NULL, NULL, NULL, NULL, NULL }

CU_ErrorCode CU_initialize_registry(void);
void CU_cleanup_registry(void);
CU_pSuite CU_add_suite(const char *name, CU_InitializeFunc init, CU_CleanupFunc clean);
CU_pSuite CU_add_suite_with_setup_and_teardown(const char *name, CU_InitializeFunc init, CU_CleanupFunc clean, CU_SetUpFunc setup, CU_TearDownFunc teardown);
CU_pTest CU_add_test(CU_pSuite suite, const char *name, CU_TestFunc test);
#define CU_ADD_TEST(suite, test) CU_add_test(suite, #test, (CU_TestFunc)test)
CU_ErrorCode CU_register_suites(CU_SuiteInfo suites[]);
CU_ErrorCode CU_run_suite(CU_pSuite suite);
CU_ErrorCode CU_run_all_tests(void);
CU_ErrorCode CU_get_error(void);
CU_pRunSummary CU_get_run_summary(void);

#define CU_basic_run_tests() CU_run_all_tests()
#define CU_basic_run_suite(suite) CU_run_suite(suite)
#define CU_automated_run_tests() ((void)CU_run_all_tests())
#define CU_get_number_of_suites_run() (CU_get_run_summary()->nSuitesRun)
#define CU_get_number_of_suites_failed() (CU_get_run_summary()->nSuitesFailed)
#define CU_get_number_of_tests_run() (CU_get_run_summary()->nTestsRun)
#define CU_get_number_of_tests_failed() (CU_get_run_summary()->nTestsFailed)
#define CU_get_number_of_failures() (CU_get_run_summary()->nAssertsFailed)
#define CU_get_number_of_failure_records() (CU_get_run_summary()->nFailureRecords)
#define CU_get_failure_list() (CU_get_number_of_failure_records() ? (CU_pFailureRecord)CU_get_run_summary() : NULL)
#define CU_get_error_msg() (CU_get_error() ? "An error." : "No Error.")
#define CU_basic_set_mode(mode) ((void)(mode))
#define CU_basic_show_failures(list) ((void)(list))
#define CU_set_error_action(action) ((void)(action))
#define CU_set_output_filename(name) ((void)(name))
#define CU_list_tests_to_file() CUE_SUCCESS

#define CU_PASS(message) {}

/* `CU_ASSERT_EQUAL`, `CU_ASSERT_EQUAL_FATAL` and their kin are written out by `cunit.rs`. */
#include "families.h"

#endif
