#include <CUnit/Basic.h>
#include <stdlib.h>

static int prepared;
static int begin(void) { prepared = 1; return 0; }
static void prepare(void) { prepared += 10; }

static void values(void) {
    CU_ASSERT(twice(1))
    CU_ASSERT_FALSE(twice(0));
    CU_ASSERT_EQUAL(twice(2), 4);
    CU_ASSERT_NOT_EQUAL_FATAL(twice(2), 5);
    CU_ASSERT_PTR_NOT_NULL(greeting());
    CU_ASSERT_STRING_EQUAL(greeting(), "hello");
    CU_ASSERT_NSTRING_EQUAL(greeting(), "help", 3);
    CU_ASSERT_DOUBLE_EQUAL(0.1 * 3, 0.3, -1e-9);
    CU_PASS("fine");
}
static void fails_equal(void) { CU_ASSERT_EQUAL(twice(3), 6); CU_ASSERT(1); }
static void fails_fatal(void) { CU_ASSERT_PTR_NULL_FATAL(greeting()); abort(); }
static void fails_string(void) { CU_ASSERT_STRING_NOT_EQUAL(greeting(), "hello"); }
static void fails_double(void) { CU_ASSERT_DOUBLE_EQUAL(1.0, 1.1, 0.01); }
static void fails_outright(void) { CU_FAIL("now"); }
static void passes_first(void) { CU_ASSERT_EQUAL(prepared, 11); }
static void passes_second(void) { CU_ASSERT_EQUAL(prepared, 21); }
static void listed(void) { CU_ASSERT_EQUAL(prepared, 1); }
static void listed_too(void) { CU_ASSERT_EQUAL(prepared, 2); }

static CU_TestInfo table[] = {{"passes_listed", listed}, {"fails_listed", listed_too}, CU_TEST_INFO_NULL};
static CU_SuiteInfo suites[] = {{"table", begin, NULL, NULL, NULL, table}, CU_SUITE_INFO_NULL};

int main(void) {
    if (CU_initialize_registry() != CUE_SUCCESS) return CU_get_error();
    CU_pSuite plain = CU_add_suite("plain", NULL, NULL);
    CU_add_test(plain, "passes_ all values", values);
    CU_ADD_TEST(plain, fails_equal);
    CU_ADD_TEST(plain, fails_fatal);
    CU_ADD_TEST(plain, fails_string);
    CU_ADD_TEST(plain, fails_double);
    CU_ADD_TEST(plain, fails_outright);
    CU_pSuite fixed = CU_add_suite_with_setup_and_teardown("fixed", begin, NULL, prepare, NULL);
    CU_ADD_TEST(fixed, passes_first);
    CU_ADD_TEST(fixed, passes_second);
    CU_register_suites(suites);
    CU_basic_set_mode(CU_BRM_VERBOSE);
    CU_basic_run_tests();
    CU_cleanup_registry();
    return CU_get_error();
}
