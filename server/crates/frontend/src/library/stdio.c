/* stdio.h. A call of `printf`, `scanf`, `getchar` and their kin is an instruction, also in here;
   the functions of those names serve function pointers. */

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
        if (end[-1] == 'n') *va_arg(list, int *) = length;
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
    fwrite(text, 1, length, stream);
    __free(text);
    return length;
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
    return size ? done / size : 0;
}

size_t fwrite(const void *from, size_t size, size_t count, FILE *stream) {
    for (size_t i = 0; i < size * count; i++) putc(((char *)from)[i], stream);
    return size ? count : 0;
}

ssize_t read(int descriptor, void *to, size_t bytes) { return descriptor ? -1 : fread(to, 1, bytes, stdin); }

/* Unlike the real one it does not overtake what `printf` has buffered. */
ssize_t write(int descriptor, const void *from, size_t bytes) {
    return descriptor == 1 || descriptor == 2 ? fwrite(from, 1, bytes, descriptor == 1 ? stdout : stderr) : -1;
}

FILE *fopen(const char *name, const char *mode) {
    FILE *stream = __open(name, mode);
    if (!stream) errno = ENOENT;
    return stream;
}

FILE *tmpfile(void) {
    static int count;
    char name[32];
    sprintf(name, "temporary file %d", count++);
    return __open(name, "w+");
}

/* What `freopen` has put in the place of each stream. In a program that names `freopen`, every
   use of a stream goes through `__redirected`. */
FILE *__redirections[64];

FILE *__redirected(FILE *stream) {
    size_t number = (size_t)stream;
    return number < 64 && __redirections[number] ? __redirections[number] : stream;
}

/* If it fails the stream is closed, and so has no input and shows no output. */
FILE *freopen(const char *name, const char *mode, FILE *stream) {
    if (!name) return stream;
    if ((size_t)stream >= 64) __unmodelled("`freopen` after so many files");
    FILE *opened = fopen(name, mode);
    __redirections[(size_t)stream] = opened ? opened : tmpfile();
    return opened ? stream : NULL;
}

int fclose(FILE *stream) { return __close_stream(stream), 0; }
int fflush(FILE *stream) { return 0; }
int feof(FILE *stream) { return __at_end(stream); }
int ferror(FILE *stream) { return 0; }
void clearerr(FILE *stream) { __seek(stream, 0, SEEK_CUR); }
int fileno(FILE *stream) { return (long)stream - 1; }
void setbuf(FILE *stream, char *buffer) {}
void setlinebuf(FILE *stream) {}
int isatty(int descriptor) { return 0; }
int setvbuf(FILE *stream, char *buffer, int mode, size_t bytes) { return 0; }
int fseek(FILE *stream, long offset, int whence) { return __seek(stream, offset, whence) < 0 ? -1 : 0; }
void rewind(FILE *stream) { __seek(stream, 0, SEEK_SET); }
int fgetpos(FILE *stream, fpos_t *position) { return *position = ftell(stream), 0; }
int fsetpos(FILE *stream, const fpos_t *position) { return fseek(stream, *position, SEEK_SET); }

/* Asking for the position clears the end-of-file flag, which reading there sets again. */
long ftell(FILE *stream) {
    int at_end = __at_end(stream);
    long position = __seek(stream, 0, SEEK_CUR);
    if (at_end) getc(stream);
    return position;
}

void perror(const char *prefix) {
    if (prefix && *prefix) fprintf(stderr, "%s: ", prefix);
    fprintf(stderr, "%s\n", strerror(errno));
}

int dprintf(int descriptor, const char *format, ...) {
    return descriptor == 1 || descriptor == 2 ? vfprintf(descriptor == 1 ? stdout : stderr, format, __varargs) : -1;
}
