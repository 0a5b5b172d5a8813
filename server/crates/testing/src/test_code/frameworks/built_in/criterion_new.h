/* Criterion's criteria, as in `cr_assert(eq(int, a, b))`, for numbers, pointers and strings. */
#ifndef CRITERION_NEW_ASSERT_H_
#define CRITERION_NEW_ASSERT_H_

#include "../criterion.h"

#define __CRITERION_str(a, op, b) (strcmp(a, b) op 0)
#define __CRITERION_AS(type, a, op, b) ((type)(a) op (type)(b))
#define __CRITERION_i8(a, op, b) __CRITERION_AS(int8_t, a, op, b)
#define __CRITERION_i16(a, op, b) __CRITERION_AS(int16_t, a, op, b)
#define __CRITERION_i32(a, op, b) __CRITERION_AS(int32_t, a, op, b)
#define __CRITERION_i64(a, op, b) __CRITERION_AS(int64_t, a, op, b)
#define __CRITERION_u8(a, op, b) __CRITERION_AS(uint8_t, a, op, b)
#define __CRITERION_u16(a, op, b) __CRITERION_AS(uint16_t, a, op, b)
#define __CRITERION_u32(a, op, b) __CRITERION_AS(uint32_t, a, op, b)
#define __CRITERION_u64(a, op, b) __CRITERION_AS(uint64_t, a, op, b)
#define __CRITERION_sz(a, op, b) __CRITERION_AS(size_t, a, op, b)
#define __CRITERION_ptr(a, op, b) __CRITERION_AS(const void *, a, op, b)
#define __CRITERION_chr(a, op, b) __CRITERION_AS(char, a, op, b)
#define __CRITERION_int(a, op, b) __CRITERION_AS(int, a, op, b)
#define __CRITERION_uint(a, op, b) __CRITERION_AS(unsigned, a, op, b)
#define __CRITERION_long(a, op, b) __CRITERION_AS(long, a, op, b)
#define __CRITERION_ulong(a, op, b) __CRITERION_AS(unsigned long, a, op, b)
#define __CRITERION_llong(a, op, b) __CRITERION_AS(long long, a, op, b)
#define __CRITERION_ullong(a, op, b) __CRITERION_AS(unsigned long long, a, op, b)
#define __CRITERION_flt(a, op, b) __CRITERION_AS(float, a, op, b)
#define __CRITERION_dbl(a, op, b) __CRITERION_AS(double, a, op, b)

#define eq(tag, a, b) __CRITERION_##tag(a, ==, b)
#define ne(tag, a, b) __CRITERION_##tag(a, !=, b)
#define lt(tag, a, b) __CRITERION_##tag(a, <, b)
#define le(tag, a, b) __CRITERION_##tag(a, <=, b)
#define gt(tag, a, b) __CRITERION_##tag(a, >, b)
#define ge(tag, a, b) __CRITERION_##tag(a, >=, b)
#define epsilon_eq(tag, a, b, epsilon) (fabs((a) - (b)) <= (epsilon))
#define epsilon_ne(tag, a, b, epsilon) (fabs((a) - (b)) > (epsilon))
#define not(criterion) (!(criterion))

#endif
