/* The part of stdio.h that reads and writes. A call of `printf`, `scanf`, `getchar` and their kin
   is an instruction, also in here; the functions of those names serve function pointers. */

int putchar(int c) { return putchar(c); }
int putc(int c, FILE *stream) { return putc(c, stream); }
int fputc(int c, FILE *stream) { return fputc(c, stream); }
int puts(const char *s) { return puts(s); }
int fputs(const char *s, FILE *stream) { return fputs(s, stream); }
int getchar(void) { return getchar(); }
int getc(FILE *stream) { return getc(stream); }
int fgetc(FILE *stream) { return fgetc(stream); }
int getchar_unlocked(void) { return getchar(); }
int getc_unlocked(FILE *stream) { return getc(stream); }
int putchar_unlocked(int c) { return putchar(c); }
int putc_unlocked(int c, FILE *stream) { return putc(c, stream); }
int fgetc_unlocked(FILE *stream) { return getc(stream); }
int fputc_unlocked(int c, FILE *stream) { return putc(c, stream); }
int fputs_unlocked(const char *s, FILE *stream) { return fputs(s, stream); }
char *fgets_unlocked(char *to, int room, FILE *stream) { return fgets(to, room, stream); }
size_t fread_unlocked(void *to, size_t size, size_t count, FILE *stream) { return fread(to, size, count, stream); }
size_t fwrite_unlocked(const void *from, size_t size, size_t count, FILE *stream) { return fwrite(from, size, count, stream); }
int printf(const char *format, ...) { return vfprintf(stdout, format, __varargs); }
int fprintf(FILE *stream, const char *format, ...) { return vfprintf(stream, format, __varargs); }
int sprintf(char *to, const char *format, ...) { return vsprintf(to, format, __varargs); }
int snprintf(char *to, size_t room, const char *format, ...) { return vsnprintf(to, room, format, __varargs); }
int scanf(const char *format, ...) { return vfscanf(stdin, format, __varargs); }
int fscanf(FILE *stream, const char *format, ...) { return vfscanf(stream, format, __varargs); }
int sscanf(const char *text, const char *format, ...) { return vsscanf(text, format, __varargs); }

int vprintf(const char *format, va_list list) { return vfprintf(stdout, format, list); }
int vsprintf(char *to, const char *format, va_list list) { return vsnprintf(to, INT_MAX, format, list); }
int vscanf(const char *format, va_list list) { return vfscanf(stdin, format, list); }

/* Formats one conversion, whose stars have been filled in. */
int __convert(char *to, size_t room, const char *piece, va_list *list) {
    char letter = piece[strlen(piece) - 1];
    if (strchr("aAeEfFgG", letter) && strchr(piece, 'L')) return snprintf(to, room, piece, va_arg(*list, long double));
    if (strchr("aAeEfFgG", letter)) return snprintf(to, room, piece, va_arg(*list, double));
    if (strchr("sp", letter)) return snprintf(to, room, piece, va_arg(*list, char *));
    if (!strchr("diouxXbc", letter)) return snprintf(to, room, piece);
    if (strpbrk(piece, "lLqjzt")) return snprintf(to, room, piece, va_arg(*list, long));
    return snprintf(to, room, piece, va_arg(*list, int));
}

int vsnprintf(char *to, size_t room, const char *format, va_list list) {
    size_t length = 0;
    while (*format) {
        if (*format != '%') {
            if (length + 1 < room) to[length] = *format;
            length++, format++;
            continue;
        }
        char piece[64], *end = piece;
        for (*end++ = *format++; *format && end < piece + 48 && strchr("-+ #'.*0123456789hlLqjzt", *format); format++) {
            int amount;
            if (*format != '*') *end++ = *format;
            else if ((amount = va_arg(list, int)) < 0 && end[-1] == '.') end--;
            else end += sprintf(end, "%d", amount);
        }
        if (*format == '$') __unmodelled("a numbered argument in a `va_list`");
        if (*format) *end++ = *format++;
        *end = 0;
        if (end[-1] == 'm') end[-1] = 's', length += snprintf(to + length, length < room ? room - length : 0, piece, strerror(errno));
        else if (end[-1] == 'n') *va_arg(list, int *) = length;
        else length += __convert(to + length, length < room ? room - length : 0, piece, &list);
    }
    if (room) to[length < room ? length : room - 1] = 0;
    return length;
}

int vasprintf(char **result, const char *format, va_list list) {
    size_t room = vsnprintf(NULL, 0, format, list) + 1;
    return vsnprintf(*result = __allocate(room, 0), room, format, list);
}

int asprintf(char **result, const char *format, ...) { return vasprintf(result, format, __varargs); }

int vfprintf(FILE *stream, const char *format, va_list list) {
    char *text;
    int length = vasprintf(&text, format, list);
    bool is_written = fwrite(text, 1, length, stream) == length;
    __free(text);
    return is_written ? length : -1;
}

/* Takes one pointer from the list for each conversion that stores. */
void __scan_targets(const char *format, va_list list, void **targets) {
    for (int count = 0; (format = strchr(format, '%')) && format[1]; format += 2) {
        if (format[1] == '%' || format[1] == '*') continue;
        if (count == 12) __unmodelled("a `va_list` with over 12 targets for `scanf`");
        targets[count++] = va_arg(list, void *);
    }
}

int vfscanf(FILE *stream, const char *format, va_list list) {
    void *t[12] = {0};
    __scan_targets(format, list, t);
    return fscanf(stream, format, t[0], t[1], t[2], t[3], t[4], t[5], t[6], t[7], t[8], t[9], t[10], t[11]);
}

int vsscanf(const char *text, const char *format, va_list list) {
    void *t[12] = {0};
    __scan_targets(format, list, t);
    return sscanf(text, format, t[0], t[1], t[2], t[3], t[4], t[5], t[6], t[7], t[8], t[9], t[10], t[11]);
}

char *gets(char *to) {
    size_t length = 0;
    int c;
    while ((c = getchar()) != EOF && c != '\n') to[length++] = c;
    if (c == EOF && !length) return NULL;
    to[length] = 0;
    return to;
}

char *fgets(char *to, int room, FILE *stream) {
    int length = 0, c = 0;
    while (length + 1L < room && c != '\n' && (c = getc(stream)) != EOF) to[length++] = c;
    if (__reads_errno && c == EOF) ferror(stream);
    if (room < 1 || (c == EOF && !length)) return NULL;
    to[length] = 0;
    return to;
}

ssize_t getdelim(char **line, size_t *room, int last, FILE *stream) {
    size_t length = 0;
    if (!*line || !*room) *line = __allocate(*room = 120, 0);
    for (int c; (c = getc(stream)) != EOF;) {
        if (length + 2 > *room) *line = realloc(*line, *room *= 2);
        (*line)[length++] = c;
        if (c == last) break;
    }
    if (__reads_errno && !length) ferror(stream);
    if (!length) return -1;
    (*line)[length] = 0;
    return length;
}

ssize_t getline(char **line, size_t *room, FILE *stream) { return getdelim(line, room, '\n', stream); }

int ungetc(int c, FILE *stream) {
    if (c == EOF) return EOF;
    __unread(stream, c & 255);
    return c & 255;
}

size_t fread(void *to, size_t size, size_t count, FILE *stream) {
    size_t done = 0, bytes = size * count;
    for (int c; done < bytes && (c = getc(stream)) != EOF; done++) ((char *)to)[done] = c;
    if (__reads_errno && done < bytes) ferror(stream);
    return size ? done / size : 0;
}

size_t fwrite(const void *from, size_t size, size_t count, FILE *stream) {
    if (size * count && !(__abilities(stream) & 2)) return putc(0, stream), errno = EBADF, 0;
    for (size_t i = 0; i < size * count; i++) putc(((char *)from)[i], stream);
    return size ? count : 0;
}
