/* string.h and strings.h. Comparisons yield the difference of the bytes, as glibc's do. */

void *memcpy(void *to, const void *from, size_t bytes) { __copy(to, from, bytes); return to; }
void *memmove(void *to, const void *from, size_t bytes) { __copy(to, from, bytes); return to; }
void *memset(void *to, int byte, size_t bytes) { __fill(to, byte, bytes); return to; }
void *mempcpy(void *to, const void *from, size_t bytes) { __copy(to, from, bytes); return to + bytes; }
void bzero(void *to, size_t bytes) { __fill(to, 0, bytes); }
void bcopy(const void *from, void *to, size_t bytes) { __copy(to, from, bytes); }

int memcmp(const void *left, const void *right, size_t bytes) {
    const unsigned char *a = left, *b = right;
    for (size_t i = 0; i < bytes; i++)
        if (a[i] != b[i]) return a[i] - b[i];
    return 0;
}

void *memchr(const void *start, int byte, size_t bytes) {
    unsigned char *s = (unsigned char *)start;
    for (size_t i = 0; i < bytes; i++)
        if (s[i] == (unsigned char)byte) return s + i;
    return NULL;
}

size_t strlen(const char *s) {
    size_t n = 0;
    while (s[n]) n++;
    return n;
}

size_t strnlen(const char *s, size_t most) {
    size_t n = 0;
    while (n < most && s[n]) n++;
    return n;
}

char *strcpy(char *to, const char *from) {
    for (size_t i = 0; (to[i] = from[i]); i++) {}
    return to;
}

char *stpcpy(char *to, const char *from) { return to + strlen(strcpy(to, from)); }

char *strncpy(char *to, const char *from, size_t room) {
    size_t i = 0;
    for (; i < room && from[i]; i++) to[i] = from[i];
    for (; i < room; i++) to[i] = 0;
    return to;
}

char *strcat(char *to, const char *from) {
    strcpy(to + strlen(to), from);
    return to;
}

char *strncat(char *to, const char *from, size_t most) {
    char *end = to + strlen(to);
    for (size_t i = 0; i < most && from[i]; i++) *end++ = from[i];
    *end = 0;
    return to;
}

int strcmp(const char *left, const char *right) {
    for (size_t i = 0;; i++) {
        unsigned char a = left[i], b = right[i];
        if (a != b || !a) return a - b;
    }
}

int strncmp(const char *left, const char *right, size_t most) {
    for (size_t i = 0; i < most; i++) {
        unsigned char a = left[i], b = right[i];
        if (a != b || !a) return a - b;
    }
    return 0;
}

int strncasecmp(const char *left, const char *right, size_t most) {
    for (size_t i = 0; i < most; i++) {
        int a = tolower((unsigned char)left[i]), b = tolower((unsigned char)right[i]);
        if (a != b || !a) return a - b;
    }
    return 0;
}

int strcasecmp(const char *left, const char *right) { return strncasecmp(left, right, SIZE_MAX); }
int strcoll(const char *left, const char *right) { return strcmp(left, right); }

char *strchr(const char *s, int c) {
    for (; *s != (char)c; s++)
        if (!*s) return NULL;
    return (char *)s;
}

char *strrchr(const char *s, int c) {
    const char *last = NULL;
    do {
        if (*s == (char)c) last = s;
    } while (*s++);
    return (char *)last;
}

char *index(const char *s, int c) { return strchr(s, c); }
char *rindex(const char *s, int c) { return strrchr(s, c); }

char *strstr(const char *text, const char *part) {
    for (;; text++) {
        size_t i = 0;
        while (part[i] && text[i] == part[i]) i++;
        if (!part[i]) return (char *)text;
        if (!text[i]) return NULL;
    }
}

size_t strspn(const char *s, const char *set) {
    size_t n = 0;
    while (s[n] && strchr(set, s[n])) n++;
    return n;
}

size_t strcspn(const char *s, const char *set) {
    size_t n = 0;
    while (!strchr(set, s[n])) n++;
    return n;
}

char *strpbrk(const char *s, const char *set) {
    s += strcspn(s, set);
    return *s ? (char *)s : NULL;
}

char *strtok_r(char *s, const char *separators, char **rest) {
    if (!s) s = *rest;
    s += strspn(s, separators);
    char *end = s + strcspn(s, separators);
    *rest = *end ? end + 1 : end;
    if (!*s) return NULL;
    if (*end) *end = 0;
    return s;
}

char *strtok(char *s, const char *separators) {
    static char *rest;
    return strtok_r(s, separators, &rest);
}

char *strsep(char **rest, const char *separators) {
    char *s = *rest;
    if (s && (*rest = strpbrk(s, separators))) *(*rest)++ = 0;
    return s;
}

char *strndup(const char *s, size_t most) {
    size_t length = strnlen(s, most);
    char *copy = __allocate(length + 1, 0);
    __copy(copy, s, length);
    copy[length] = 0;
    return copy;
}

char *strdup(const char *s) { return strcpy(__allocate(strlen(s) + 1, 0), s); }

/* Compares the result of a test. */
bool __same_text(const char *actual, const char *expected, size_t room) {
    return actual && expected ? !strncmp(actual, expected, room) : actual == expected;
}

char *strcasestr(const char *text, const char *part) {
    for (size_t length = strlen(part); strncasecmp(text, part, length); text++)
        if (!*text) return NULL;
    return (char *)text;
}

void *memrchr(const void *start, int c, size_t bytes) {
    while (bytes--)
        if (((char *)start)[bytes] == (char)c) return (char *)start + bytes;
    return NULL;
}

void *memmem(const void *text, size_t bytes, const void *part, size_t length) {
    for (size_t i = 0; i + length <= bytes; i++)
        if (!memcmp(text + i, part, length)) return (void *)text + i;
    return NULL;
}

char *strchrnul(const char *s, int c) {
    while (*s && *s != (char)c) s++;
    return (char *)s;
}

void *memccpy(void *to, const void *from, int last, size_t bytes) {
    char *end = memchr(from, last, bytes);
    __copy(to, from, end ? end - (char *)from + 1 : bytes);
    return end ? to + (end - (char *)from) + 1 : NULL;
}

size_t strxfrm(char *to, const char *from, size_t room) {
    size_t length = strlen(from);
    __copy(to, from, length < room ? length + 1 : room);
    return length;
}

char *stpncpy(char *to, const char *from, size_t room) { return strncpy(to, from, room) + strnlen(from, room); }
void *rawmemchr(const void *start, int byte) { return memchr(start, byte, SIZE_MAX); }
int bcmp(const void *left, const void *right, size_t bytes) { return memcmp(left, right, bytes); }
void explicit_bzero(void *to, size_t bytes) { __fill(to, 0, bytes); }
