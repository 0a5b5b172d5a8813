#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <time.h>

static void say(const char *format, ...) {
    va_list list;
    va_start(list, format);
    vprintf(format, list);
}

int main(void) {
    for (int number = -1; number < 136; number++) puts(strerror(number));
    errno = ENOTDIR;
    printf("%d %m %-20.3m|%s\n", 1, "end"), say("%d %m %s\n", 1, "end");
    char text[64], *end;
    snprintf(text, 9, "%m"), puts(text), puts(strerror_r(EDOM, text, 64));
    volatile double zero = 0, one = 1, big = 1e308, infinity = INFINITY;
    NUMBER(sqrt(-one)); NUMBER(sqrt(one)); NUMBER(log(zero)); NUMBER(log(-one)); NUMBER(log(one)); NUMBER(log10(zero));
    NUMBER(log2(-one)); NUMBER(log1p(-one)); NUMBER(exp(big)); NUMBER(exp(-big)); NUMBER(exp(infinity)); NUMBER(exp(-infinity));
    NUMBER(expf(100 * one)); NUMBER(expf(-200 * one)); NUMBER(pow(zero, -one)); NUMBER(pow(-one, 0.5)); NUMBER(pow(big, 2 * one));
    NUMBER(pow(big, -2 * one)); NUMBER(pow(zero, 2 * one)); NUMBER(acos(2 * one)); NUMBER(asin(2 * one)); NUMBER(acosh(zero));
    NUMBER(atanh(one)); NUMBER(atanh(2 * one)); NUMBER(cosh(big)); NUMBER(sinh(-big)); NUMBER(sin(infinity)); NUMBER(tan(infinity));
    NUMBER(fmod(one, zero)); NUMBER(remainder(one, zero)); NUMBER(hypot(big * 1.7, big * 1.7)); NUMBER(ldexp(big, 9)); NUMBER(ldexp(one, -9999));
    NUMBER(tgamma(zero)); NUMBER(tgamma(-one)); NUMBER(lgamma(zero)); NUMBER(sqrt(infinity - infinity)); NUMBER(floor(infinity));
    const char *numbers[] = {"1e999", "-1e999", "1e-999", "6.9e-310", "0x1p-1074", "0", "0.000e-999", "0x0p0", "inf", "-nan", "1e-99999", "x", "1e39", "1e-46"};
    for (int i = 0; i < 14; i++) {
        NUMBER(strtod(numbers[i], &end)); NUMBER(strtof(numbers[i], &end)); NUMBER(strtold(numbers[i], &end) > 0);
    }
    NUMBER(strtol("9223372036854775808", &end, 10)); NUMBER(strtol("-9223372036854775809", &end, 0)); NUMBER(strtol("1", &end, 1));
    NUMBER(strtol("z", &end, 10)); NUMBER(strtoul("-1", &end, 10)); NUMBER(strtoul("99999999999999999999", &end, 10));
    volatile size_t most = SIZE_MAX;
    void *block;
    OPENS(malloc(most)); OPENS(calloc(most, 2)); OPENS(realloc(malloc(1), most)); OPENS(reallocarray(NULL, most, 2));
    TRY(posix_memalign(&block, 3, 8)); TRY(setenv("a=b", "c", 1)); TRY(unsetenv(""));
    TRY(clock_gettime(99, &(struct timespec){0})); TRY(nanosleep(&(struct timespec){0, -1}, NULL));
    OPENS(gmtime(&(time_t){1L << 62}));
}
