/* What programs written on Windows take from its C library, which glibc lacks. */

int getch(void) { return getchar(); }
int _getch(void) { return getchar(); }
void Sleep(unsigned milliseconds) {}
int stricmp(const char *a, const char *b) { return strcasecmp(a, b); }
int strcmpi(const char *a, const char *b) { return strcasecmp(a, b); }

char *strlwr(char *text) {
    for (char *at = text; *at; at++) *at = tolower(*at);
    return text;
}

char *strupr(char *text) {
    for (char *at = text; *at; at++) *at = toupper(*at);
    return text;
}

char *strrev(char *text) {
    for (long i = 0, j = strlen(text) - 1; i < j; i++, j--) {
        char first = text[i];
        text[i] = text[j], text[j] = first;
    }
    return text;
}

/* Only base 10 has a sign. */
char *itoa(int number, char *to, int base) {
    bool is_negative = number < 0 && base == 10;
    unsigned rest = is_negative ? -(unsigned)number : number;
    char *end = to;
    do *end++ = "0123456789abcdefghijklmnopqrstuvwxyz"[rest % base];
    while (rest /= base);
    if (is_negative) *end++ = '-';
    *end = 0;
    return strrev(to);
}
