/* math.h. Results for `float`, and those for `long double` that are not exact, go through `double`. */

double cbrt(double x) { return __pure("cbrt", x); }
float cbrtf(float x) { return __pure("cbrt", x); }
long double cbrtl(long double x) { return cbrt(x); }
double exp(double x) { return __pure("exp", x); }
float expf(float x) { return __pure("exp", x); }
long double expl(long double x) { return exp(x); }
double exp2(double x) { return __pure("exp2", x); }
float exp2f(float x) { return __pure("exp2", x); }
long double exp2l(long double x) { return exp2(x); }
double expm1(double x) { return __pure("expm1", x); }
float expm1f(float x) { return __pure("expm1", x); }
long double expm1l(long double x) { return expm1(x); }
double log(double x) { return __pure("log", x); }
float logf(float x) { return __pure("log", x); }
long double logl(long double x) { return log(x); }
double log2(double x) { return __pure("log2", x); }
float log2f(float x) { return __pure("log2", x); }
long double log2l(long double x) { return log2(x); }
double log10(double x) { return __pure("log10", x); }
float log10f(float x) { return __pure("log10", x); }
long double log10l(long double x) { return log10(x); }
double log1p(double x) { return __pure("log1p", x); }
float log1pf(float x) { return __pure("log1p", x); }
long double log1pl(long double x) { return log1p(x); }
double sin(double x) { return __pure("sin", x); }
float sinf(float x) { return __pure("sin", x); }
long double sinl(long double x) { return sin(x); }
double cos(double x) { return __pure("cos", x); }
float cosf(float x) { return __pure("cos", x); }
long double cosl(long double x) { return cos(x); }
double tan(double x) { return __pure("tan", x); }
float tanf(float x) { return __pure("tan", x); }
long double tanl(long double x) { return tan(x); }
double asin(double x) { return __pure("asin", x); }
float asinf(float x) { return __pure("asin", x); }
long double asinl(long double x) { return asin(x); }
double acos(double x) { return __pure("acos", x); }
float acosf(float x) { return __pure("acos", x); }
long double acosl(long double x) { return acos(x); }
double atan(double x) { return __pure("atan", x); }
float atanf(float x) { return __pure("atan", x); }
long double atanl(long double x) { return atan(x); }
double sinh(double x) { return __pure("sinh", x); }
float sinhf(float x) { return __pure("sinh", x); }
long double sinhl(long double x) { return sinh(x); }
double cosh(double x) { return __pure("cosh", x); }
float coshf(float x) { return __pure("cosh", x); }
long double coshl(long double x) { return cosh(x); }
double tanh(double x) { return __pure("tanh", x); }
float tanhf(float x) { return __pure("tanh", x); }
long double tanhl(long double x) { return tanh(x); }
double asinh(double x) { return __pure("asinh", x); }
float asinhf(float x) { return __pure("asinh", x); }
long double asinhl(long double x) { return asinh(x); }
double acosh(double x) { return __pure("acosh", x); }
float acoshf(float x) { return __pure("acosh", x); }
long double acoshl(long double x) { return acosh(x); }
double atanh(double x) { return __pure("atanh", x); }
float atanhf(float x) { return __pure("atanh", x); }
long double atanhl(long double x) { return atanh(x); }
double erf(double x) { return __pure("erf", x); }
float erff(float x) { return __pure("erf", x); }
long double erfl(long double x) { return erf(x); }
double erfc(double x) { return __pure("erfc", x); }
float erfcf(float x) { return __pure("erfc", x); }
long double erfcl(long double x) { return erfc(x); }
double tgamma(double x) { return __pure("tgamma", x); }
float tgammaf(float x) { return __pure("tgamma", x); }
long double tgammal(long double x) { return tgamma(x); }
double lgamma(double x) { return __pure("lgamma", x); }
float lgammaf(float x) { return __pure("lgamma", x); }
long double lgammal(long double x) { return lgamma(x); }
double sqrt(double x) { return __pure("sqrt", x); }
float sqrtf(float x) { return __pure("sqrt", x); }
long double sqrtl(long double x) { return __pure("sqrtl", x); }
double floor(double x) { return __pure("floor", x); }
float floorf(float x) { return __pure("floor", x); }
long double floorl(long double x) { return __pure("floorl", x); }
double ceil(double x) { return __pure("ceil", x); }
float ceilf(float x) { return __pure("ceil", x); }
long double ceill(long double x) { return __pure("ceill", x); }
double round(double x) { return __pure("round", x); }
float roundf(float x) { return __pure("round", x); }
long double roundl(long double x) { return __pure("roundl", x); }
double trunc(double x) { return __pure("trunc", x); }
float truncf(float x) { return __pure("trunc", x); }
long double truncl(long double x) { return __pure("truncl", x); }
double rint(double x) { return __pure("rint", x); }
float rintf(float x) { return __pure("rint", x); }
long double rintl(long double x) { return __pure("rintl", x); }
double pow(double x, double y) { return __pure("pow", x, y); }
float powf(float x, float y) { return __pure("pow", x, y); }
double atan2(double x, double y) { return __pure("atan2", x, y); }
float atan2f(float x, float y) { return __pure("atan2", x, y); }
double hypot(double x, double y) { return __pure("hypot", x, y); }
float hypotf(float x, float y) { return __pure("hypot", x, y); }
double fmod(double x, double y) { return __pure("fmod", x, y); }
float fmodf(float x, float y) { return __pure("fmod", x, y); }
double remainder(double x, double y) { return __pure("remainder", x, y); }
float remainderf(float x, float y) { return __pure("remainder", x, y); }
double nextafter(double x, double y) { return __pure("nextafter", x, y); }
long double atan2l(long double x, long double y) { return atan2(x, y); }
long double hypotl(long double x, long double y) { return sqrtl(x * x + y * y); }
long double fmodl(long double x, long double y) { return __pure("fmodl", x, y); }

long double powl(long double x, long double y) {
    long double result = 1;
    if (y != truncl(y) || fabsl(y) > 20000) return pow(x, y);
    for (int n = fabsl(y); n; n /= 2, x *= x)
        if (n % 2) result *= x;
    return y < 0 ? 1 / result : result;
}

double fma(double x, double y, double z) { return __pure("fma", x, y, z); }
double ldexp(double x, int exponent) { return __pure("ldexp", x, (long)exponent); }
double scalbn(double x, int exponent) { return ldexp(x, exponent); }
float ldexpf(float x, int exponent) { return __pure("ldexp", x, (long)exponent); }
double nearbyint(double x) { return rint(x); }
long lround(double x) { return round(x); }
long lroundf(float x) { return round(x); }
long lroundl(long double x) { return roundl(x); }
long long llround(double x) { return round(x); }
long long llroundl(long double x) { return roundl(x); }
long lrint(double x) { return rint(x); }
long long llrint(double x) { return rint(x); }

double fabs(double x) { return x <= 0 ? 0 - x : x > 0 ? x : NAN; }
float fabsf(float x) { return x <= 0 ? 0 - x : x > 0 ? x : NAN; }
long double fabsl(long double x) { return x <= 0 ? 0 - x : x > 0 ? x : NAN; }
double fmax(double x, double y) { return (x > y) | (y != y) ? x : y; }
double fmin(double x, double y) { return (x < y) | (y != y) ? x : y; }
float fmaxf(float x, float y) { return (x > y) | (y != y) ? x : y; }
float fminf(float x, float y) { return (x < y) | (y != y) ? x : y; }
long double fmaxl(long double x, long double y) { return (x > y) | (y != y) ? x : y; }
long double fminl(long double x, long double y) { return (x < y) | (y != y) ? x : y; }
double fdim(double x, double y) { return x <= y ? 0 : x - y; }
double exp10(double x) { return pow(10, x); }
long double ldexpl(long double x, int exponent) { return x * powl(2, exponent); }
long double modfl(long double x, long double *whole) { return x - (*whole = truncl(x)); }
long long llroundf(float x) { return round(x); }
long lrintf(float x) { return rint(x); }
long long llrintl(long double x) { return rintl(x); }
double nan(const char *tag) { return NAN; }

int isnan(double x) { return x != x; }
int isinf(double x) { return (x == HUGE_VAL) - (x == -HUGE_VAL); }
int isfinite(double x) { return fabs(x) < HUGE_VAL; }
int isnormal(double x) { return fpclassify(x) == FP_NORMAL; }
int __isinfl(long double x) { return (x == HUGE_VALL) - (x == -HUGE_VALL); }
int __finitel(long double x) { return fabsl(x) < HUGE_VALL; }
int __isnormalf(float x) { return isfinite(x) && fabsf(x) >= FLT_MIN; }
int __isnormall(long double x) { return __finitel(x) && fabsl(x) >= LDBL_MIN; }
int signbit(double x) { return *(long *)&x < 0; }
double copysign(double x, double y) { return signbit(x) == signbit(y) ? x : -x; }
float copysignf(float x, float y) { return copysign(x, y); }

int fpclassify(double x) {
    if (!isfinite(x)) return isnan(x) ? FP_NAN : FP_INFINITE;
    return x == 0 ? FP_ZERO : fabs(x) < DBL_MIN ? FP_SUBNORMAL : FP_NORMAL;
}

double modf(double x, double *whole) {
    *whole = trunc(x);
    return copysign(isinf(x) ? 0 : x - *whole, x);
}

float modff(float x, float *whole) {
    *whole = trunc(x);
    return copysign(isinf(x) ? 0 : x - *whole, x);
}

double frexp(double x, int *exponent) {
    *exponent = 0;
    if (x == 0 || !isfinite(x)) return x;
    if (fabs(x) < DBL_MIN) x *= 0x1p64, *exponent = -64;
    int own = (*(long *)&x >> 52 & 0x7FF) - 1022;
    *exponent += own;
    return ldexp(x, -own);
}

/* Compares the result of a test. The bounds depend on the expected value alone. */
bool __close(double actual, double expected, double absolute, double relative) {
    if (expected != expected) return actual != actual;
    double slack = isfinite(expected) ? fmax(absolute, relative * fabs(expected)) : 0;
    return (actual >= expected - slack) & (actual <= expected + slack);
}

int ilogb(double x) {
    int exponent;
    if (x == 0 || !isfinite(x)) return isinf(x) ? INT_MAX : INT_MIN;
    return frexp(x, &exponent), exponent - 1;
}

double logb(double x) { return x == 0 ? -HUGE_VAL : isfinite(x) ? ilogb(x) : fabs(x); }
float logbf(float x) { return logb(x); }
int ilogbf(float x) { return ilogb(x); }
float frexpf(float x, int *exponent) { return frexp(x, exponent); }
float scalbnf(float x, int exponent) { return ldexpf(x, exponent); }
double scalbln(double x, long exponent) { return ldexp(x, exponent > INT_MAX ? INT_MAX : exponent < INT_MIN ? INT_MIN : exponent); }
float nearbyintf(float x) { return rintf(x); }
long double nearbyintl(long double x) { return rintl(x); }
long long llrintf(float x) { return rint(x); }
long lrintl(long double x) { return rintl(x); }
float fdimf(float x, float y) { return x <= y ? 0 : x - y; }
float exp10f(float x) { return powf(10, x); }
float nanf(const char *tag) { return NAN; }
long double nanl(const char *tag) { return NAN; }
long double copysignl(long double x, long double y) { return signbit(x) == signbit(y) ? x : -x; }
int finite(double x) { return isfinite(x); }
int isnanf(float x) { return x != x; }
int isinff(float x) { return isinf(x); }
void sincos(double x, double *sine, double *cosine) { *sine = sin(x), *cosine = cos(x); }

float nextafterf(float x, float y) {
    if (x != x || y != y || x == y) return x == y ? y : x + y;
    if (x == 0) return copysignf(FLT_TRUE_MIN, y);
    *(int *)&x += (x < y) == (x > 0) ? 1 : -1;
    return x;
}
