/* Integer arithmetic, numbers from text, and gcc's bit-counting built-ins. */

int abs(int n) { return n < 0 ? 0U - n : n; }
long labs(long n) { return n < 0 ? 0UL - n : n; }
long long llabs(long long n) { return labs(n); }
long imaxabs(long n) { return labs(n); }
div_t div(int a, int b) { return (div_t){a / b, a % b}; }
ldiv_t ldiv(long a, long b) { return (ldiv_t){a / b, a % b}; }
lldiv_t lldiv(long long a, long long b) { return ldiv(a, b); }
imaxdiv_t imaxdiv(long a, long b) { return ldiv(a, b); }

/* 36 if it is no digit. */
int __digit_value(char c) { return isdigit(c) ? c - '0' : isalpha(c) ? (c | 32) - 'a' + 10 : 36; }

/* Reads a number as `strtol` or `strtoul` does. */
unsigned long __integer(const char *text, char **end, int base, bool is_signed) {
    const char *s = text;
    if (base < 0 || base == 1 || base > 36) return errno = EINVAL, 0;
    while (isspace(*s)) s++;
    bool negative = *s == '-', overflows = 0;
    s += negative | (*s == '+');
    if ((base == 0 || base == 16) && s[0] == '0' && (s[1] | 32) == 'x' && isxdigit(s[2])) s += 2, base = 16;
    if (base == 0) base = *s == '0' ? 8 : 10;
    unsigned long value = 0, limit = is_signed ? LONG_MAX + 0UL + negative : ULONG_MAX;
    const char *first = s;
    for (int digit; (digit = __digit_value(*s)) < base; s++) {
        overflows |= value > (limit - digit) / base;
        value = value * base + digit;
    }
    if (end) *end = (char *)(s == first ? text : s);
    if (overflows) return errno = ERANGE, limit;
    return negative ? -value : value;
}

long strtol(const char *text, char **end, int base) { return __integer(text, end, base, 1); }
long long strtoll(const char *text, char **end, int base) { return __integer(text, end, base, 1); }
long strtoimax(const char *text, char **end, int base) { return __integer(text, end, base, 1); }
unsigned long strtoul(const char *text, char **end, int base) { return __integer(text, end, base, 0); }
unsigned long long strtoull(const char *text, char **end, int base) { return __integer(text, end, base, 0); }
unsigned long strtoumax(const char *text, char **end, int base) { return __integer(text, end, base, 0); }

/* The common case, kept plain; a number that may not fit is left to `strtol`. */
long atol(const char *text) {
    const char *s = text;
    while (isspace(*s)) s++;
    bool negative = *s == '-';
    if (negative || *s == '+') s++;
    long value = 0;
    for (int i = 0; s[i] + 0U - '0' < 10; i++) {
        if (i == 18) return strtol(text, NULL, 10);
        value = value * 10 + (s[i] - '0');
    }
    return negative ? -value : value;
}

int atoi(const char *text) { return atol(text); }
long long atoll(const char *text) { return atol(text); }

/* `sscanf` also swallows an exponent without digits, which `strtod` leaves, and refuses a bare `0x`. */
const char *__floating(const char *text, char **end, const char *format, void *value) {
    int length = 0;
    sscanf(text, format, value, &length);
    if (length > 1 && strchr("+-", text[length - 1])) length--;
    bool is_hex = memchr(text, 'x', length) || memchr(text, 'X', length);
    if (length > 1 && (text[length - 1] | 32) == (is_hex ? 'p' : 'e')) length--;
    size_t sign = strspn(text, " \t\n"), digit = sign + (text[sign] == '+' || text[sign] == '-');
    if (!length && text[digit] == '0') length = digit + 1;
    if (end) *end = (char *)text + length;
    return text + length;
}

/* Sets `errno` if the number was too large, or too small to be held exactly. */
void __note_range(const char *text, const char *end, long double value, long double least) {
    text += strspn(text, " \t\n\v\f\r+-");
    if (text >= end || isalpha(*text)) return;
    long double exact = 0;
    sscanf(text, "%Lf", &exact);
    const char *first = text + strspn(text, "0.xX");
    bool is_zero = first >= end || !(text[0] == '0' && (text[1] | 32) == 'x' ? isxdigit(*first) : isdigit(*first));
    value = fabsl(value);
    if (value > LDBL_MAX || !is_zero && value < least && (value != exact || value == 0)) errno = ERANGE;
}

double strtod(const char *text, char **end) {
    double value = 0;
    const char *last = __floating(text, end, "%lf%n", &value);
    if (__reads_errno && !isnormal(value)) __note_range(text, last, value, DBL_MIN);
    return value;
}

float strtof(const char *text, char **end) {
    float value = 0;
    const char *last = __floating(text, end, "%f%n", &value);
    if (__reads_errno && !__isnormalf(value)) __note_range(text, last, value, FLT_MIN);
    return value;
}

long double strtold(const char *text, char **end) {
    long double value = 0;
    const char *last = __floating(text, end, "%Lf%n", &value);
    if (__reads_errno && !__isnormall(value)) __note_range(text, last, value, LDBL_MIN);
    return value;
}

double atof(const char *text) {
    double value = 0;
    sscanf(text, "%lf", &value);
    return value;
}

int __builtin_popcountll(unsigned long long n) {
    n -= n >> 1 & 0x5555555555555555;
    n = (n & 0x3333333333333333) + (n >> 2 & 0x3333333333333333);
    n = (n + (n >> 4)) & 0x0F0F0F0F0F0F0F0F;
    n += n >> 8, n += n >> 16, n += n >> 32;
    return n & 127;
}

int __builtin_clzll(unsigned long long n) {
    n |= n >> 1, n |= n >> 2, n |= n >> 4, n |= n >> 8, n |= n >> 16, n |= n >> 32;
    return __builtin_popcountll(~n);
}

int __builtin_ctzll(unsigned long long n) { return __builtin_popcountll((n & -n) - 1); }
int __builtin_popcount(unsigned n) { return __builtin_popcountll(n); }
int __builtin_popcountl(unsigned long n) { return __builtin_popcountll(n); }
int __builtin_parity(unsigned n) { return __builtin_popcountll(n) & 1; }
int __builtin_parityl(unsigned long n) { return __builtin_popcountll(n) & 1; }
int __builtin_parityll(unsigned long long n) { return __builtin_popcountll(n) & 1; }
int __builtin_clz(unsigned n) { return __builtin_clzll(n) - 32; }
int __builtin_clzl(unsigned long n) { return __builtin_clzll(n); }
int __builtin_ctz(unsigned n) { return __builtin_ctzll(n | 1UL << 32); }
int __builtin_ctzl(unsigned long n) { return __builtin_ctzll(n); }
int ffsll(long long n) { return n ? __builtin_ctzll(n) + 1 : 0; }
int ffsl(long n) { return ffsll(n); }
int ffs(int n) { return ffsll(n); }
uint16_t __builtin_bswap16(uint16_t n) { return n << 8 | n >> 8; }
uint32_t __builtin_bswap32(uint32_t n) { return (uint32_t)__builtin_bswap16(n) << 16 | __builtin_bswap16(n >> 16); }
uint64_t __builtin_bswap64(uint64_t n) { return (uint64_t)__builtin_bswap32(n) << 32 | __builtin_bswap32(n >> 32); }
uint16_t htons(uint16_t n) { return __builtin_bswap16(n); }
uint16_t ntohs(uint16_t n) { return __builtin_bswap16(n); }
uint32_t htonl(uint32_t n) { return __builtin_bswap32(n); }
uint32_t ntohl(uint32_t n) { return __builtin_bswap32(n); }
int __builtin_clrsbll(long long n) { return __builtin_clzll(n < 0 ? ~n : n) - 1; }
int __builtin_clrsb(int n) { return __builtin_clrsbll(n) - 32; }
bool __builtin_sadd_overflow(int a, int b, int *result) { return __builtin_add_overflow(a, b, result); }
bool __builtin_ssub_overflow(int a, int b, int *result) { return __builtin_sub_overflow(a, b, result); }
bool __builtin_smul_overflow(int a, int b, int *result) { return __builtin_mul_overflow(a, b, result); }
bool __builtin_saddl_overflow(long a, long b, long *result) { return __builtin_add_overflow(a, b, result); }
bool __builtin_ssubl_overflow(long a, long b, long *result) { return __builtin_sub_overflow(a, b, result); }
bool __builtin_smull_overflow(long a, long b, long *result) { return __builtin_mul_overflow(a, b, result); }
bool __builtin_saddll_overflow(long long a, long long b, long long *result) { return __builtin_add_overflow(a, b, result); }
bool __builtin_ssubll_overflow(long long a, long long b, long long *result) { return __builtin_sub_overflow(a, b, result); }
bool __builtin_smulll_overflow(long long a, long long b, long long *result) { return __builtin_mul_overflow(a, b, result); }
bool __builtin_uadd_overflow(unsigned int a, unsigned int b, unsigned int *result) { return __builtin_add_overflow(a, b, result); }
bool __builtin_usub_overflow(unsigned int a, unsigned int b, unsigned int *result) { return __builtin_sub_overflow(a, b, result); }
bool __builtin_umul_overflow(unsigned int a, unsigned int b, unsigned int *result) { return __builtin_mul_overflow(a, b, result); }
bool __builtin_uaddl_overflow(unsigned long a, unsigned long b, unsigned long *result) { return __builtin_add_overflow(a, b, result); }
bool __builtin_usubl_overflow(unsigned long a, unsigned long b, unsigned long *result) { return __builtin_sub_overflow(a, b, result); }
bool __builtin_umull_overflow(unsigned long a, unsigned long b, unsigned long *result) { return __builtin_mul_overflow(a, b, result); }
bool __builtin_uaddll_overflow(unsigned long long a, unsigned long long b, unsigned long long *result) { return __builtin_add_overflow(a, b, result); }
bool __builtin_usubll_overflow(unsigned long long a, unsigned long long b, unsigned long long *result) { return __builtin_sub_overflow(a, b, result); }
bool __builtin_umulll_overflow(unsigned long long a, unsigned long long b, unsigned long long *result) { return __builtin_mul_overflow(a, b, result); }
