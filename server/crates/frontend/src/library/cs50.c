/* The library of Harvard's CS50. Each function asks again until a line suits it, and returns the
   largest value of its type at the end of the input. */

/* Prints the prompt and reads a line, which a lone CR ends too. Null at the end of the input. */
char *__ask(const char *prompt, va_list list) {
    if (prompt && strchr(prompt, '%')) vprintf(prompt, list);
    else if (prompt) fputs(prompt, stdout);
    char *line = __allocate(1, 0);
    size_t length = 0;
    int c;
    while ((c = getchar()) != EOF && c != '\n' && c != '\r') {
        /* A block of just the right size, so that reading past the text is caught. */
        line = realloc(line, length + 2);
        line[length++] = c;
    }
    if (c == EOF && !length) return __free(line), NULL;
    if (c == '\r' && (c = getchar()) != '\n') ungetc(c, stdin);
    line[length] = 0;
    return line;
}

/* A number from `-most - 1` up to `most - 1`. */
long __ask_integer(const char *prompt, va_list list, long most) {
    for (char *line, *end; (line = __ask(prompt, list));) {
        errno = 0;
        long number = strtol(line, &end, 10);
        bool suits = *line && !isspace(*line) && !*end && !errno && number >= -most - 1 && number < most;
        __free(line);
        if (suits) return number;
    }
    return most;
}

/* Only plain decimals will do. */
double __ask_floating(const char *prompt, va_list list, bool is_float) {
    double most = is_float ? FLT_MAX : DBL_MAX;
    for (char *line, *end; (line = __ask(prompt, list));) {
        double number = is_float ? strtof(line, &end) : strtod(line, &end);
        bool suits = *line && !isspace(*line) && !*end && isfinite(number) && number < most && !strpbrk(line, "XxEePp");
        __free(line);
        if (suits) return number;
    }
    return most;
}

#pragma headers cs50.h
char *get_string(const char *prompt, ...) { return __ask(prompt, __varargs); }
int get_int(const char *prompt, ...) { return __ask_integer(prompt, __varargs, INT_MAX); }
long get_long(const char *prompt, ...) { return __ask_integer(prompt, __varargs, LONG_MAX); }
long long get_long_long(const char *prompt, ...) { return __ask_integer(prompt, __varargs, LONG_MAX); }
float get_float(const char *prompt, ...) { return __ask_floating(prompt, __varargs, 1); }
double get_double(const char *prompt, ...) { return __ask_floating(prompt, __varargs, 0); }

char get_char(const char *prompt, ...) {
    for (char *line; (line = __ask(prompt, __varargs));) {
        char only = *line && !line[1] ? *line : 0;
        __free(line);
        if (only) return only;
    }
    return CHAR_MAX;
}
