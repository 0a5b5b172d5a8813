#include "unity.h"

static int prepared;
void setUp(void) { prepared = 1; }

void test_passes_values(void) {
    int list[] = {2, 2}, same[] = {2, 2};
    const char *words[] = {"hello"};
    TEST_ASSERT(prepared);
    TEST_ASSERT_FALSE_MESSAGE(twice(0), "zero");
    TEST_ASSERT_EQUAL(4, twice(2));
    TEST_ASSERT_EQUAL_HEX8(0x100, twice(0));
    TEST_ASSERT_GREATER_THAN(3, twice(2));
    TEST_ASSERT_INT_WITHIN(1, 6, twice(3));
    TEST_ASSERT_EQUAL_INT_ARRAY(list, same, 2);
    TEST_ASSERT_EACH_EQUAL_INT(2, list, 2);
    TEST_ASSERT_EQUAL_STRING("hello", greeting());
    TEST_ASSERT_EQUAL_STRING(NULL, NULL);
    TEST_ASSERT_EQUAL_STRING_LEN("help", greeting(), 3);
    TEST_ASSERT_EQUAL_STRING_ARRAY(words, words, 1);
    TEST_ASSERT_EQUAL_MEMORY("help", greeting(), 3);
    TEST_ASSERT_EQUAL_FLOAT(0.3f, 0.1f * 3);
    TEST_ASSERT_FLOAT_WITHIN(0.2f, 1.0f, 1.1f);
    TEST_ASSERT_BITS(0x6, 0x6, twice(3));
    TEST_ASSERT_BIT_HIGH(0, twice(3));
    TEST_ASSERT_NOT_NULL(greeting());
}
void test_passes_early(void) { TEST_PASS(); TEST_FAIL(); }
void should_passes_too(void) { TEST_ASSERT_TRUE(1); }
void test_skips_itself(void) { TEST_IGNORE_MESSAGE("later"); }
void test_fails_int(void) { TEST_ASSERT_EQUAL_INT(6, twice(3)); }
void test_fails_bound(void) { TEST_ASSERT_LESS_THAN(7, twice(3)); }
void test_fails_within(void) { TEST_ASSERT_UINT8_WITHIN(1, 9, twice(3)); }
void test_fails_array(void) { TEST_ASSERT_EQUAL_INT_ARRAY(((int[]){1, 2}), ((int[]){1, 3}), 2); }
void test_fails_empty_array(void) { TEST_ASSERT_EQUAL_INT_ARRAY(&prepared, &prepared, 0); }
void test_fails_string(void) { TEST_ASSERT_EQUAL_STRING("hi", greeting()); }
void test_fails_null_string(void) { TEST_ASSERT_EQUAL_STRING("hi", NULL); }
void test_fails_float(void) { TEST_ASSERT_EQUAL_FLOAT(1.0f, 1.001f); }
void test_fails_bits(void) { TEST_ASSERT_BITS_LOW(0x1, twice(3)); }
void test_fails_outright(void) { TEST_FAIL_MESSAGE("now"); }
void helper(void) { TEST_FAIL(); }
