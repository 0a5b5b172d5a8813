/* ---- Input comes from an array ---- */

static int _fl_peek(void) {
    if (_fl_position < _fl_test->input_length) return (unsigned char)_fl_test->input[_fl_position];
    _fl_at_end = 1;
    return EOF;
}

static int _fl_getchar(void) {
    int byte = _fl_peek();
    _fl_position += byte != EOF;
    return byte;
}

static int _fl_fgetc(FILE *stream) { return _fl_getchar(); }
static int _fl_feof(FILE *stream) { return _fl_at_end; }

static int _fl_ungetc(int byte, FILE *stream) {
    if (byte == EOF || !_fl_position) return EOF;
    _fl_at_end = 0;
    return (unsigned char)(_fl_test->input[--_fl_position] = (char)byte);
}

static char *_fl_fgets(char *line, int size, FILE *stream) {
    int length = 0;
    while (length < size - 1 && (!length || line[length - 1] != '\n') && _fl_peek() != EOF)
        line[length++] = (char)_fl_getchar();
    if (!length && size != 1) return NULL;
    line[length] = 0;
    return line;
}

static char *_fl_gets(char *line) {
    if (_fl_peek() == EOF) return NULL;
    char *end = line;
    for (int byte; (byte = _fl_getchar()) != EOF && byte != '\n';) *end++ = (char)byte;
    *end = 0;
    return line;
}

static void _fl_skip_spaces(void) {
    while (_fl_is_space(_fl_peek())) _fl_position++;
}

/* How many more bytes the conversion under way may read. */
static int _fl_room;

static _Bool _fl_take(char one, char other) {
    if (!_fl_room || (_fl_peek() != one && _fl_peek() != other)) return 0;
    return _fl_room--, _fl_position++, 1;
}

static _Bool _fl_take_minus(void) { return _fl_take('-', '-') || (_fl_take('+', '+') && 0); }

/* Adds digits to `number`. Returns how many there were. */
static int _fl_take_digits(unsigned long long *number, int base) {
    int count = 0;
    for (; _fl_room; _fl_room--, _fl_position++, count++) {
        int byte = _fl_peek(), lower = byte | 32;
        int digit = byte >= '0' && byte <= '9' ? byte - '0' : lower >= 'a' ? lower - 'a' + 10 : base;
        if (digit >= base) break;
        *number = *number * base + digit;
    }
    return count;
}

static _Bool _fl_scan_integer(char letter, void *to, int size, int component) {
    int base = letter == 'o' ? 8 : letter == 'x' || letter == 'X' ? 16 : 10;
    _Bool is_negative = _fl_take_minus(), has_zero = (letter == 'i' || base == 16) && _fl_take('0', '0');
    if (has_zero) base = _fl_take('x', 'X') || base == 16 ? 16 : 8;
    unsigned long long number = 0;
    _Bool is_read = _fl_take_digits(&number, base) || has_zero;
    if (!to || !is_read) return is_read;
    long long value = _fl_integer(component, is_negative ? -number : number);
    if (size > 0) *(long long *)to = value;
    else if (size == 0) *(int *)to = (int)value;
    else if (size == -1) *(short *)to = (short)value;
    else *(char *)to = (char)value;
    return 1;
}

/* Exact for up to 15 digits, scaled by up to 10^22. */
static _Bool _fl_scan_real(void *to, int size, int component) {
    _Bool is_negative = _fl_take_minus();
    unsigned long long digits = 0, exponent = 0;
    int whole = _fl_take_digits(&digits, 10), scale = _fl_take('.', '.') ? -_fl_take_digits(&digits, 10) : 0;
    if (!whole && !scale) return 0;
    if (_fl_take('e', 'E')) {
        int sign = _fl_take_minus() ? -1 : 1;
        _fl_take_digits(&exponent, 10);
        scale += sign * (int)(exponent < 400 ? exponent : 400);
    }
    double power = 1;
    for (int left = scale < 0 ? -scale : scale; left; left--) power *= 10;
    double value = scale < 0 ? digits / power : digits * power;
    if (!to) return 1;
    value = _fl_real(component, is_negative ? -value : value);
    if (size > 0) *(double *)to = value;
    else *(float *)to = (float)value;
    return 1;
}

/* `set` is what follows the `[` of a conversion, and `end` its `]`. */
static _Bool _fl_is_in_set(int byte, const char *set, const char *end) {
    _Bool is_inverted = *set == '^';
    for (const char *at = set += is_inverted; at < end; at++) {
        _Bool is_range = *at == '-' && at > set && at + 1 < end;
        if (is_range ? byte >= at[-1] && byte <= at[1] : byte == (unsigned char)*at) return !is_inverted;
    }
    return is_inverted;
}

static _Bool _fl_scan_text(char letter, const char **format, char *to, int component) {
    const char *set = *format;
    int length = 0;
    if (letter == '[') {
        for (*format += 1 + (*set == '^'); **format != ']';) ++*format;
        ++*format;
    }
    for (; _fl_room && _fl_peek() != EOF; _fl_room--, _fl_position++, length++) {
        int byte = _fl_peek();
        if (letter == 's' ? _fl_is_space(byte) : letter == '[' && !_fl_is_in_set(byte, set, *format - 1)) break;
        if (to) to[length] = (char)_fl_integer(letter == 'c' ? component : 0, byte);
    }
    if (to && length && letter != 'c') to[length] = 0;
    return length > 0;
}

static int _fl_fscanf(FILE *stream, const char *format, ...) {
    int stored = 0, component = _fl_reader;
    _Bool goes_on = 1;
    va_list targets;
    va_start(targets, format);
    for (_fl_reader = 0; goes_on && *format;) {
        char letter = *format++;
        if (_fl_is_space(letter)) {
            _fl_skip_spaces();
        } else if (letter != '%' || *format == '%') {
            if (letter == '%') format++, _fl_skip_spaces();
            _fl_position += goes_on = _fl_peek() == (unsigned char)letter;
        } else {
            void *to = *format == '*' ? (format++, NULL) : va_arg(targets, void *);
            int size = 0;
            for (_fl_room = 0; *format >= '0' && *format <= '9';) _fl_room = _fl_room * 10 + *format++ - '0';
            while ((letter = *format++) == 'h' || letter == 'l' || letter == 'z' || letter == 'j' || letter == 't')
                size += letter == 'h' ? -1 : 1;
            if (!_fl_room) _fl_room = letter == 'c' ? 1 : -1;
            if (letter != 'c' && letter != '[') _fl_skip_spaces();
            if (letter == 'c' || letter == 's' || letter == '[') goes_on = _fl_scan_text(letter, &format, to, component);
            else if (letter == 'f' || letter == 'e' || letter == 'g') goes_on = _fl_scan_real(to, size, component);
            else goes_on = _fl_scan_integer(letter, to, size, component);
            stored += goes_on && to;
        }
    }
    va_end(targets);
    return !goes_on && !stored && _fl_peek() == EOF ? EOF : stored;
}

#define _fl_scanf(...) _fl_fscanf(stdin, __VA_ARGS__)
#define _fl_getc _fl_fgetc
