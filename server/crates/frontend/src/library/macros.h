/* The built-in macros, one to a line. Each `#pragma headers` names the headers that give the
   macros after it; those before the first are predefined. `#pragma includes` names a header, and
   then those that come with it. */

#define __STDC__ 1
#define __STDC_HOSTED__ 1
#define __STDC_VERSION__ 201710L
#define __GNUC__ 12
#define __GNUC_MINOR__ 2
#define __GNUC_PATCHLEVEL__ 0
#define __VERSION__ "12.2.0"
#define __linux__ 1
#define __unix__ 1
#define __x86_64__ 1
#define __linux 1
#define __gnu_linux__ 1
#define __unix 1
#define __ELF__ 1
#define __x86_64 1
#define __amd64__ 1
#define __amd64 1
#define __GLIBC__ 2
#define __GLIBC_MINOR__ 36
#define __GLIBC_PREREQ(major, minor) ((major) * 1000 + (minor) <= 2036)
#define __GNUC_PREREQ(major, minor) ((major) * 1000 + (minor) <= 12002)
#define __GNUC_STDC_INLINE__ 1
#define __NO_INLINE__ 1
#define __BEGIN_DECLS
#define __END_DECLS
#define __STDC_UTF_16__ 1
#define __STDC_UTF_32__ 1
#define __BIGGEST_ALIGNMENT__ 16
#define __FLOAT_WORD_ORDER__ 1234
#define __ORDER_PDP_ENDIAN__ 3412
#define __SCHAR_MAX__ 0x7f
#define __SHRT_MAX__ 0x7fff
#define __SIZE_MAX__ 0xffffffffffffffffUL
#define __PTRDIFF_MAX__ 0x7fffffffffffffffL
#define __SIZEOF_WCHAR_T__ 4
#define __SIZEOF_PTRDIFF_T__ 8
#define __INTPTR_TYPE__ long
#define __UINTPTR_TYPE__ unsigned long
#define __INTMAX_TYPE__ long
#define __UINTMAX_TYPE__ unsigned long
#define __INT8_TYPE__ signed char
#define __UINT8_TYPE__ unsigned char
#define __INT16_TYPE__ short
#define __UINT16_TYPE__ unsigned short
#define __INT32_TYPE__ int
#define __UINT32_TYPE__ unsigned int
#define __INT64_TYPE__ long
#define __UINT64_TYPE__ unsigned long
#define __WORDSIZE 64
#define __STDC_IEC_559__ 1
#define __LP64__ 1
#define _LP64 1
#define __ORDER_LITTLE_ENDIAN__ 1234
#define __ORDER_BIG_ENDIAN__ 4321
#define __BYTE_ORDER__ 1234
#define __CHAR_BIT__ 8
#define __INT_MAX__ 0x7fffffff
#define __INT32_MAX__ 0x7fffffff
#define __INT64_MAX__ 0x7fffffffffffffffL
#define __FLT_MAX__ 0x1.fffffep127F
#define __DBL_MAX__ 0x1.fffffffffffffp1023
#define __LONG_MAX__ 0x7fffffffffffffffL
#define __LONG_LONG_MAX__ 0x7fffffffffffffffLL
#define __SIZEOF_SHORT__ 2
#define __SIZEOF_INT__ 4
#define __SIZEOF_LONG__ 8
#define __SIZEOF_LONG_LONG__ 8
#define __SIZEOF_INT128__ 16
#define __SIZEOF_FLOAT__ 4
#define __SIZEOF_DOUBLE__ 8
#define __SIZEOF_LONG_DOUBLE__ 16
#define __SIZEOF_SIZE_T__ 8
#define __SIZEOF_POINTER__ 8
#define __SIZE_TYPE__ unsigned long
#define __PTRDIFF_TYPE__ long
#define __WCHAR_TYPE__ int
#define __FILE_NAME__ __FILE__
#define __DATE__ "Jan  1 2025"
#define __TIME__ "00:00:00"
#define __builtin_expect(value, expected) ((long)(value))
#define __builtin_constant_p(value) __is_constant(value)
#define __builtin_prefetch(...) ((void)0)
#define __builtin_return_address(level) ((void *)0)
#define __builtin_alloca(bytes) __allocate(bytes, 0)
#define __builtin_offsetof(type, member) ((unsigned long)&((type *)0)->member)
#define __builtin_types_compatible_p(a, b) _Generic((__typeof__(a) *)0, __typeof__(b) *: 1, default: 0)
#define __builtin_choose_expr(test, yes, no) _Generic((char (*)[1 + !(test)])0, char (*)[1]: yes, default: no)
#define __builtin_inf() (1.0 / 0.0)
#define __builtin_inff() (1.0F / 0.0F)
#define __builtin_huge_val() (1.0 / 0.0)
#define __builtin_huge_valf() (1.0F / 0.0F)
#define __builtin_nan(tag) (-(0.0 / 0.0))
#define __builtin_nanf(tag) (-(0.0F / 0.0F))
#define __builtin_assume_aligned(pointer, ...) ((void *)(pointer))
#define __builtin_object_size(pointer, kind) ((kind) < 2 ? -1UL : 0UL)
#define __builtin_add_overflow(a, b, result) __overflows(a, +, b, result)
#define __builtin_sub_overflow(a, b, result) __overflows(a, -, b, result)
#define __builtin_mul_overflow(a, b, result) __overflows(a, *, b, result)
#define __builtin_add_overflow_p(a, b, like) __builtin_add_overflow(a, b, &(__typeof__(like)){})
#define __builtin_sub_overflow_p(a, b, like) __builtin_sub_overflow(a, b, &(__typeof__(like)){})
#define __builtin_mul_overflow_p(a, b, like) __builtin_mul_overflow(a, b, &(__typeof__(like)){})
#define __overflows(a, op, b, result) ({ __auto_type __a = (a); __auto_type __b = (b); __builtin_choose_expr(sizeof(__a + __b + *(result)) > 8, __unmodelled("checking an `__int128` for overflow"), 0); (long double)(*(result) = (unsigned long)__a op (unsigned long)__b) != (long double)__a op __b; })
/* The clock starts with 2025. */
#define __START_OF_TIME 1735689600L
/* The arguments for `...` lie in one object, each at a multiple of 8 bytes. */
#define __va_room(type) ((sizeof(type) + 7) & ~7UL)
#define __builtin_va_start(list, ...) ((void)((list) = __varargs))
#define __builtin_va_arg(list, type) (*(__typeof__(type) *)(((list) += __va_room(type)) - __va_room(type)))
#define __builtin_va_copy(to, from) ((void)((to) = (from)))
#define __builtin_va_end(list) ((void)0)

#pragma headers stddef.h stdio.h stdlib.h string.h strings.h time.h locale.h unistd.h malloc.h memory.h wchar.h alloca.h sched.h
#define NULL ((void *)0)

#pragma headers stddef.h
#define offsetof(type, member) __builtin_offsetof(type, member)

#pragma headers stdarg.h
#define va_start __builtin_va_start
#define va_arg __builtin_va_arg
#define va_copy __builtin_va_copy
#define va_end __builtin_va_end

#pragma headers stdbool.h
#define bool _Bool
#define true 1
#define false 0
#define __bool_true_false_are_defined 1

#pragma headers stdalign.h
#define alignas _Alignas
#define alignof _Alignof

#pragma headers stdnoreturn.h
#define noreturn _Noreturn

#pragma headers complex.h
#define complex _Complex

#pragma headers iso646.h
#define and &&
#define and_eq &=
#define bitand &
#define bitor |
#define compl ~
#define not !
#define not_eq !=
#define or ||
#define or_eq |=
#define xor ^
#define xor_eq ^=

#pragma headers assert.h
#define assert(...) __assert_that((__VA_ARGS__), #__VA_ARGS__)
#define static_assert _Static_assert

#pragma headers stdio.h
#define EOF (-1)
#define stdin ((FILE *)1)
#define stdout ((FILE *)2)
#define stderr ((FILE *)3)
#define BUFSIZ 8192
#define FILENAME_MAX 4096
#define FOPEN_MAX 16
#define L_tmpnam 20
#define TMP_MAX 238328
#define P_tmpdir "/tmp"
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2

#pragma headers stdio.h unistd.h fcntl.h
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2

#pragma headers stdlib.h
#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 2147483647
#define MB_CUR_MAX 1UL

#pragma headers alloca.h stdlib.h
#define alloca(bytes) __builtin_alloca(bytes)

#pragma headers time.h
#define CLOCKS_PER_SEC 1000000L
#define CLOCK_REALTIME 0
#define CLOCK_MONOTONIC 1
#define CLOCK_PROCESS_CPUTIME_ID 2
#define CLOCK_THREAD_CPUTIME_ID 3
#define CLOCK_MONOTONIC_RAW 4
#define CLOCK_REALTIME_COARSE 5
#define CLOCK_MONOTONIC_COARSE 6
#define CLOCK_BOOTTIME 7
#define TIME_UTC 1

#pragma headers wchar.h wctype.h
#define WEOF 0xFFFFFFFFU

#pragma headers wchar.h stdint.h inttypes.h
#define WCHAR_MIN (-2147483647 - 1)
#define WCHAR_MAX 2147483647

#pragma headers locale.h
#define LC_CTYPE 0
#define LC_NUMERIC 1
#define LC_TIME 2
#define LC_COLLATE 3
#define LC_MONETARY 4
#define LC_MESSAGES 5
#define LC_ALL 6

#pragma headers limits.h values.h
#define CHAR_BIT 8
#define CHAR_MIN (-128)
#define CHAR_MAX 127
#define SCHAR_MIN (-128)
#define SCHAR_MAX 127
#define UCHAR_MAX 255
#define SHRT_MIN (-32768)
#define SHRT_MAX 32767
#define USHRT_MAX 65535
#define INT_MIN (-2147483647 - 1)
#define INT_MAX 2147483647
#define UINT_MAX 4294967295U
#define LONG_MIN (-9223372036854775807L - 1)
#define LONG_MAX 9223372036854775807L
#define ULONG_MAX 18446744073709551615UL
#define LLONG_MIN (-9223372036854775807LL - 1)
#define LLONG_MAX 9223372036854775807LL
#define ULLONG_MAX 18446744073709551615ULL
#define SSIZE_MAX LONG_MAX
#define MB_LEN_MAX 16
#define PATH_MAX 4096
#define NAME_MAX 255
#define LINE_MAX 2048
#define MAX_INPUT 255

#pragma headers values.h
#define MAXSHORT SHRT_MAX
#define MININT INT_MIN
#define MAXINT INT_MAX
#define MINLONG LONG_MIN
#define MAXLONG LONG_MAX
#define MAXFLOAT FLT_MAX
#define MAXDOUBLE DBL_MAX

#pragma headers float.h values.h
#define FLT_RADIX 2
#define FLT_ROUNDS 1
#define FLT_EVAL_METHOD 0
#define DECIMAL_DIG 21
#define FLT_MANT_DIG 24
#define FLT_DIG 6
#define FLT_DECIMAL_DIG 9
#define FLT_MIN_EXP (-125)
#define FLT_MAX_EXP 128
#define FLT_MIN_10_EXP (-37)
#define FLT_MAX_10_EXP 38
#define FLT_MIN 0x1p-126F
#define FLT_MAX 0x1.fffffep127F
#define FLT_EPSILON 0x1p-23F
#define FLT_TRUE_MIN 0x1p-149F
#define DBL_MANT_DIG 53
#define DBL_DIG 15
#define DBL_DECIMAL_DIG 17
#define DBL_MIN_EXP (-1021)
#define DBL_MAX_EXP 1024
#define DBL_MIN_10_EXP (-307)
#define DBL_MAX_10_EXP 308
#define DBL_MIN 0x1p-1022
#define DBL_MAX 0x1.fffffffffffffp1023
#define DBL_EPSILON 0x1p-52
#define DBL_TRUE_MIN 0x1p-1074
#define LDBL_MANT_DIG 64
#define LDBL_DIG 18
#define LDBL_MIN_EXP (-16381)
#define LDBL_MAX_EXP 16384
#define LDBL_MIN_10_EXP (-4931)
#define LDBL_MAX_10_EXP 4932
#define LDBL_MIN 0x1p-16382L
#define LDBL_MAX 0x1.fffffffffffffffep16383L
#define LDBL_EPSILON 0x1p-63L

#pragma headers math.h tgmath.h
#define M_E 2.718281828459045
#define M_LOG2E 1.4426950408889634
#define M_LOG10E 0.4342944819032518
#define M_LN2 0.6931471805599453
#define M_LN10 2.302585092994046
#define M_PI 3.141592653589793
#define M_PI_2 1.5707963267948966
#define M_PI_4 0.7853981633974483
#define M_1_PI 0.3183098861837907
#define M_2_PI 0.6366197723675814
#define M_2_SQRTPI 1.1283791670955126
#define M_SQRT2 1.4142135623730951
#define M_SQRT1_2 0.7071067811865476
#define HUGE_VAL (1.0 / 0.0)
#define HUGE_VALF (1.0F / 0.0F)
#define HUGE_VALL (1.0L / 0.0L)
#define INFINITY (1.0F / 0.0F)
#define NAN (-(0.0F / 0.0F))
#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4
#define isinf(x) _Generic((x), long double: __isinfl, default: isinf)(x)
#define isfinite(x) _Generic((x), long double: __finitel, default: isfinite)(x)
#define isnormal(x) _Generic((x), float: __isnormalf, long double: __isnormall, default: isnormal)(x)
#define isgreater(a, b) ((a) > (b))
#define isgreaterequal(a, b) ((a) >= (b))
#define isless(a, b) ((a) < (b))
#define islessequal(a, b) ((a) <= (b))
#define isunordered(a, b) (isnan(a) || isnan(b))
#define MATH_ERRNO 1
#define MATH_ERREXCEPT 2
#define math_errhandling 3

#pragma headers tgmath.h
#define __real(x) _Generic((x), float: 0.0F, long double: 0.0L, default: 0.0)
#define __by_type(name, x) _Generic(x, float: name ## f, long double: name ## l, default: name)
#define acos(x) __by_type(acos, (x))(x)
#define acosh(x) __by_type(acosh, (x))(x)
#define asin(x) __by_type(asin, (x))(x)
#define asinh(x) __by_type(asinh, (x))(x)
#define atan(x) __by_type(atan, (x))(x)
#define atanh(x) __by_type(atanh, (x))(x)
#define cbrt(x) __by_type(cbrt, (x))(x)
#define ceil(x) __by_type(ceil, (x))(x)
#define cos(x) __by_type(cos, (x))(x)
#define cosh(x) __by_type(cosh, (x))(x)
#define erf(x) __by_type(erf, (x))(x)
#define erfc(x) __by_type(erfc, (x))(x)
#define exp(x) __by_type(exp, (x))(x)
#define exp2(x) __by_type(exp2, (x))(x)
#define expm1(x) __by_type(expm1, (x))(x)
#define fabs(x) __by_type(fabs, (x))(x)
#define floor(x) __by_type(floor, (x))(x)
#define lgamma(x) __by_type(lgamma, (x))(x)
#define llround(x) __by_type(llround, (x))(x)
#define log(x) __by_type(log, (x))(x)
#define log10(x) __by_type(log10, (x))(x)
#define log1p(x) __by_type(log1p, (x))(x)
#define log2(x) __by_type(log2, (x))(x)
#define lround(x) __by_type(lround, (x))(x)
#define rint(x) __by_type(rint, (x))(x)
#define round(x) __by_type(round, (x))(x)
#define sin(x) __by_type(sin, (x))(x)
#define sinh(x) __by_type(sinh, (x))(x)
#define sqrt(x) __by_type(sqrt, (x))(x)
#define tan(x) __by_type(tan, (x))(x)
#define tanh(x) __by_type(tanh, (x))(x)
#define tgamma(x) __by_type(tgamma, (x))(x)
#define trunc(x) __by_type(trunc, (x))(x)
#define atan2(x, y) __by_type(atan2, __real(x) + __real(y))(x, y)
#define fmax(x, y) __by_type(fmax, __real(x) + __real(y))(x, y)
#define fmin(x, y) __by_type(fmin, __real(x) + __real(y))(x, y)
#define fmod(x, y) __by_type(fmod, __real(x) + __real(y))(x, y)
#define hypot(x, y) __by_type(hypot, __real(x) + __real(y))(x, y)
#define pow(x, y) __by_type(pow, __real(x) + __real(y))(x, y)

#pragma headers endian.h sys/param.h arpa/inet.h netinet/in.h
#define __LITTLE_ENDIAN 1234
#define __BIG_ENDIAN 4321
#define __BYTE_ORDER 1234
#define LITTLE_ENDIAN 1234
#define BIG_ENDIAN 4321
#define BYTE_ORDER 1234
#define htobe16(n) __builtin_bswap16(n)
#define be16toh(n) __builtin_bswap16(n)
#define htole16(n) ((uint16_t)(n))
#define le16toh(n) ((uint16_t)(n))
#define htobe32(n) __builtin_bswap32(n)
#define be32toh(n) __builtin_bswap32(n)
#define htole32(n) ((uint32_t)(n))
#define le32toh(n) ((uint32_t)(n))
#define htobe64(n) __builtin_bswap64(n)
#define be64toh(n) __builtin_bswap64(n)
#define htole64(n) ((uint64_t)(n))
#define le64toh(n) ((uint64_t)(n))

#pragma headers sys/param.h
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define MAXPATHLEN 4096
#define howmany(n, unit) (((n) + (unit) - 1) / (unit))
#define roundup(n, unit) (howmany(n, unit) * (unit))

#pragma headers sys/time.h
#define timerisset(time) ((time)->tv_sec || (time)->tv_usec)
#define timerclear(time) ((time)->tv_sec = (time)->tv_usec = 0)
#define timercmp(a, b, op) ((a)->tv_sec != (b)->tv_sec ? (a)->tv_sec op (b)->tv_sec : (a)->tv_usec op (b)->tv_usec)

#pragma headers stdint.h inttypes.h
#define INT8_MIN (-127 - 1)
#define INT8_MAX 127
#define UINT8_MAX 255
#define INT8_C(number) number
#define UINT8_C(number) number
#define INT16_MIN (-32767 - 1)
#define INT16_MAX 32767
#define UINT16_MAX 65535
#define INT16_C(number) number
#define UINT16_C(number) number
#define INT32_MIN (-2147483647 - 1)
#define INT32_MAX 2147483647
#define UINT32_MAX 4294967295U
#define INT32_C(number) number
#define UINT32_C(number) number ## U
#define INT64_MIN (-9223372036854775807L - 1)
#define INT64_MAX 9223372036854775807L
#define UINT64_MAX 18446744073709551615UL
#define INT64_C(number) number ## L
#define UINT64_C(number) number ## UL
#define INT_LEAST8_MIN INT8_MIN
#define INT_LEAST8_MAX INT8_MAX
#define UINT_LEAST8_MAX UINT8_MAX
#define INT_LEAST16_MIN INT16_MIN
#define INT_LEAST16_MAX INT16_MAX
#define UINT_LEAST16_MAX UINT16_MAX
#define INT_LEAST32_MIN INT32_MIN
#define INT_LEAST32_MAX INT32_MAX
#define UINT_LEAST32_MAX UINT32_MAX
#define INT_LEAST64_MIN INT64_MIN
#define INT_LEAST64_MAX INT64_MAX
#define UINT_LEAST64_MAX UINT64_MAX
#define INT_FAST8_MIN INT8_MIN
#define INT_FAST8_MAX INT8_MAX
#define UINT_FAST8_MAX UINT8_MAX
#define INT_FAST16_MIN INT64_MIN
#define INT_FAST16_MAX INT64_MAX
#define UINT_FAST16_MAX UINT64_MAX
#define INT_FAST32_MIN INT64_MIN
#define INT_FAST32_MAX INT64_MAX
#define UINT_FAST32_MAX UINT64_MAX
#define INT_FAST64_MIN INT64_MIN
#define INT_FAST64_MAX INT64_MAX
#define UINT_FAST64_MAX UINT64_MAX
#define INTMAX_MIN INT64_MIN
#define INTMAX_MAX INT64_MAX
#define UINTMAX_MAX UINT64_MAX
#define INTPTR_MIN INT64_MIN
#define INTPTR_MAX INT64_MAX
#define UINTPTR_MAX UINT64_MAX
#define PTRDIFF_MIN INT64_MIN
#define PTRDIFF_MAX INT64_MAX
#define SIZE_MAX UINT64_MAX
#define INTMAX_C(number) number ## L
#define UINTMAX_C(number) number ## UL

#pragma headers inttypes.h
#define PRId8 "d"
#define PRIi8 "i"
#define PRIo8 "o"
#define PRIu8 "u"
#define PRIx8 "x"
#define PRIX8 "X"
#define SCNd8 "hhd"
#define SCNi8 "hhi"
#define SCNu8 "hhu"
#define SCNx8 "hhx"
#define PRId16 "d"
#define PRIi16 "i"
#define PRIo16 "o"
#define PRIu16 "u"
#define PRIx16 "x"
#define PRIX16 "X"
#define SCNd16 "hd"
#define SCNi16 "hi"
#define SCNu16 "hu"
#define SCNx16 "hx"
#define PRId32 "d"
#define PRIi32 "i"
#define PRIo32 "o"
#define PRIu32 "u"
#define PRIx32 "x"
#define PRIX32 "X"
#define SCNd32 "d"
#define SCNi32 "i"
#define SCNu32 "u"
#define SCNx32 "x"
#define PRId64 "ld"
#define PRIi64 "li"
#define PRIo64 "lo"
#define PRIu64 "lu"
#define PRIx64 "lx"
#define PRIX64 "lX"
#define SCNd64 "ld"
#define SCNi64 "li"
#define SCNu64 "lu"
#define SCNx64 "lx"
#define PRIdMAX "ld"
#define PRIiMAX "li"
#define PRIoMAX "lo"
#define PRIuMAX "lu"
#define PRIxMAX "lx"
#define PRIXMAX "lX"
#define SCNdMAX "ld"
#define SCNiMAX "li"
#define SCNuMAX "lu"
#define SCNxMAX "lx"
#define PRIdPTR "ld"
#define PRIiPTR "li"
#define PRIoPTR "lo"
#define PRIuPTR "lu"
#define PRIxPTR "lx"
#define PRIXPTR "lX"
#define SCNdPTR "ld"
#define SCNiPTR "li"
#define SCNuPTR "lu"
#define SCNxPTR "lx"
#define PRIdLEAST8 PRId8
#define PRIuLEAST8 PRIu8
#define PRIxLEAST8 PRIx8
#define SCNdLEAST8 SCNd8
#define SCNuLEAST8 SCNu8
#define PRIdLEAST16 PRId16
#define PRIuLEAST16 PRIu16
#define PRIxLEAST16 PRIx16
#define SCNdLEAST16 SCNd16
#define SCNuLEAST16 SCNu16
#define PRIdLEAST32 PRId32
#define PRIuLEAST32 PRIu32
#define PRIxLEAST32 PRIx32
#define SCNdLEAST32 SCNd32
#define SCNuLEAST32 SCNu32
#define PRIdLEAST64 PRId64
#define PRIuLEAST64 PRIu64
#define PRIxLEAST64 PRIx64
#define SCNdLEAST64 SCNd64
#define SCNuLEAST64 SCNu64
#define PRIdFAST8 PRId8
#define PRIuFAST8 PRIu8
#define PRIxFAST8 PRIx8
#define SCNdFAST8 SCNd8
#define SCNuFAST8 SCNu8
#define PRIdFAST16 PRId64
#define PRIuFAST16 PRIu64
#define PRIxFAST16 PRIx64
#define SCNdFAST16 SCNd64
#define SCNuFAST16 SCNu64
#define PRIdFAST32 PRId64
#define PRIuFAST32 PRIu64
#define PRIxFAST32 PRIx64
#define SCNdFAST32 SCNd64
#define SCNuFAST32 SCNu64
#define PRIdFAST64 PRId64
#define PRIuFAST64 PRIu64
#define PRIxFAST64 PRIx64
#define SCNdFAST64 SCNd64
#define SCNuFAST64 SCNu64

#pragma headers setjmp.h
#define _setjmp(buffer) setjmp(buffer)
#define sigsetjmp(buffer, saves_mask) setjmp(buffer)

#pragma headers ctype.h uchar.h conio.h sys/types.h sys/time.h sys/times.h
