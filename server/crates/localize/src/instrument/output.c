/* ---- Output goes to an array ---- */

static int _fl_fputc(int byte, FILE *stream) {
    if (stream == stdout) _fl_put(byte);
    return (unsigned char)byte;
}

static int _fl_fputs(const char *text, FILE *stream) {
    while (*text) _fl_fputc(*text++, stream);
    return 1;
}

static int _fl_putchar(int byte) { return _fl_fputc(byte, stdout); }
static int _fl_puts(const char *text) { return _fl_fputs(text, stdout), _fl_putchar('\n'); }
static int _fl_fflush(FILE *stream) { return 0; }

/* Writes digits backwards from `end`, at least `least` of them. Returns the first. */
static char *_fl_digits(char *end, unsigned long long number, int base, int least, char ten) {
    for (; number || least > 0; number /= base, least--)
        *--end = number % base < 10 ? '0' + number % base : ten + number % base - 10;
    return end;
}

/* As `%f`, for a number from 0 to 10^19. The fraction is kept in two words of 60 bits. */
static char *_fl_decimals(char *end, double number, int precision) {
    const unsigned long long one = 1ULL << 60;
    if (!(number < 1e19)) _fl_give_up();
    unsigned long long whole = number, high = (number - whole) * one;
    unsigned long long low = ((number - whole) * one - high) * one;
    char *fraction = end - precision;
    for (int at = 0; at < precision; at++) {
        high = high * 10 + low * 10 / one;
        fraction[at] = '0' + high / one;
        high %= one, low = low * 10 % one;
    }
    _Bool is_odd = precision ? end[-1] % 2 : whole % 2;
    _Bool carry = high > one / 2 || (high == one / 2 && (low || is_odd));
    for (int at = precision - 1; carry && at >= 0; at--)
        if ((carry = ++fraction[at] > '9')) fraction[at] = '0';
    if (precision) *--fraction = '.';
    return _fl_digits(fraction, whole + carry, 10, 1, 'a');
}

static int _fl_amount(const char **format, va_list *values) {
    int amount = 0;
    if (**format == '*') return ++*format, va_arg(*values, int);
    while (**format >= '0' && **format <= '9') amount = amount * 10 + *(*format)++ - '0';
    return amount;
}

/* Prints one conversion, and moves `format` past it. */
static void _fl_convert(FILE *stream, const char **format, va_list *values) {
    char buffer[64], *end = buffer + sizeof buffer, *text = end - 1, sign = 0, pad = ' ', letter;
    _Bool is_left = 0;
    for (; **format == '-' || **format == '+' || **format == ' ' || **format == '0'; ++*format) {
        if (**format == '-') is_left = 1;
        else if (**format == '0') pad = '0';
        else if (sign != '+') sign = **format;
    }
    int width = _fl_amount(format, values), precision = -1, size = 0;
    if (width < 0) is_left = 1, width = -width;
    if (**format == '.') ++*format, precision = _fl_amount(format, values);
    while ((letter = *(*format)++) == 'h' || letter == 'l' || letter == 'z' || letter == 'j' || letter == 't')
        size += letter == 'h' ? -1 : 1;
    if (letter != 's' && precision > 40) _fl_give_up();
    if (letter == 's') {
        for (end = text = va_arg(*values, char *); (precision < 0 || end - text < precision) && *end;) end++;
        sign = 0, pad = ' ';
    } else if (letter == 'c' || letter == '%') {
        *text = letter == 'c' ? va_arg(*values, int) : '%';
        sign = 0, pad = ' ';
    } else if (letter == 'f' || letter == 'F') {
        union { double number; long long bits; } real = {va_arg(*values, double)};
        if (real.bits < 0) sign = '-', real.number = -real.number;
        text = _fl_decimals(end, real.number, precision < 0 ? 6 : precision);
    } else {
        unsigned long long number = size > 0 ? va_arg(*values, long long) : va_arg(*values, int);
        unsigned long long mask = size > 0 ? ~0ULL : size == 0 ? ~0U : size == -1 ? 0xFFFF : 0xFF;
        if (letter != 'd' && letter != 'i') sign = 0;
        else if ((number & mask) > mask / 2) sign = '-', number = -number;
        if (precision >= 0) pad = ' ';
        int base = letter == 'o' ? 8 : letter == 'x' || letter == 'X' ? 16 : 10;
        text = _fl_digits(end, number & mask, base, precision < 0 ? 1 : precision, letter == 'X' ? 'A' : 'a');
    }
    width -= end - text + (sign != 0);
    for (; !is_left && pad == ' ' && width > 0; width--) _fl_fputc(' ', stream);
    if (sign) _fl_fputc(sign, stream);
    for (; !is_left && width > 0; width--) _fl_fputc('0', stream);
    while (text < end) _fl_fputc(*text++, stream);
    for (; width > 0; width--) _fl_fputc(' ', stream);
}

static int _fl_fprintf(FILE *stream, const char *format, ...) {
    int before = _fl_printed;
    va_list values;
    va_start(values, format);
    while (*format) {
        if (*format++ == '%') _fl_convert(stream, &format, &values);
        else _fl_fputc(format[-1], stream);
    }
    va_end(values);
    return _fl_printed - before;
}

#define _fl_printf(...) _fl_fprintf(stdout, __VA_ARGS__)
#define _fl_putc _fl_fputc
