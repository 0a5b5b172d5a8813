/* wchar.h and wctype.h in the C locale, which knows only ASCII. */

size_t wcslen(const wchar_t *s) {
    size_t n = 0;
    while (s[n]) n++;
    return n;
}

int wcsncmp(const wchar_t *a, const wchar_t *b, size_t most) {
    for (size_t i = 0; i < most; i++)
        if (a[i] != b[i] || !a[i]) return (a[i] > b[i]) - (a[i] < b[i]);
    return 0;
}

int wmemcmp(const wchar_t *a, const wchar_t *b, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (a[i] != b[i]) return a[i] > b[i] ? 1 : -1;
    return 0;
}

wchar_t *wcsncpy(wchar_t *to, const wchar_t *from, size_t room) {
    for (size_t i = 0; i < room; i++) to[i] = *from ? *from++ : 0;
    return to;
}

wchar_t *wmemset(wchar_t *to, wchar_t c, size_t count) {
    while (count) to[--count] = c;
    return to;
}

wchar_t *wcschr(const wchar_t *s, wchar_t c) {
    for (; *s != c; s++)
        if (!*s) return NULL;
    return (wchar_t *)s;
}

wchar_t *wcsstr(const wchar_t *text, const wchar_t *part) {
    for (size_t length = wcslen(part); wcsncmp(text, part, length); text++)
        if (!*text) return NULL;
    return (wchar_t *)text;
}

int wcscmp(const wchar_t *a, const wchar_t *b) { return wcsncmp(a, b, SIZE_MAX); }
wchar_t *wmemcpy(wchar_t *to, const wchar_t *from, size_t count) { return memmove(to, from, count * sizeof *to); }
wchar_t *wmemmove(wchar_t *to, const wchar_t *from, size_t count) { return wmemcpy(to, from, count); }
wchar_t *wcscpy(wchar_t *to, const wchar_t *from) { return wmemcpy(to, from, wcslen(from) + 1); }
wchar_t *wcscat(wchar_t *to, const wchar_t *from) { return wcscpy(to + wcslen(to), from), to; }
wchar_t *wcsdup(const wchar_t *s) { return wcscpy(malloc((wcslen(s) + 1) * sizeof *s), s); }

/* In another locale the answer for other characters depends on the machine. */
int __ascii(wint_t c) {
    if (c > 127 && c != WEOF && __has_other_locale) __unmodelled("a wide character beyond ASCII in a locale other than C");
    return c > 127 ? EOF : c;
}

int iswalnum(wint_t c) { return isalnum(__ascii(c)); }
int iswalpha(wint_t c) { return isalpha(__ascii(c)); }
int iswblank(wint_t c) { return isblank(__ascii(c)); }
int iswcntrl(wint_t c) { return iscntrl(__ascii(c)); }
int iswdigit(wint_t c) { return c - '0' < 10; }
int iswgraph(wint_t c) { return isgraph(__ascii(c)); }
int iswlower(wint_t c) { return islower(__ascii(c)); }
int iswprint(wint_t c) { return isprint(__ascii(c)); }
int iswpunct(wint_t c) { return ispunct(__ascii(c)); }
int iswspace(wint_t c) { return isspace(__ascii(c)); }
int iswupper(wint_t c) { return isupper(__ascii(c)); }
int iswxdigit(wint_t c) { return isxdigit(__ascii(c)); }
wint_t towlower(wint_t c) { return iswupper(c) ? c + 32 : c; }
wint_t towupper(wint_t c) { return iswlower(c) ? c - 32 : c; }

size_t mbstowcs(wchar_t *to, const char *from, size_t room) {
    for (size_t i = 0;; i++) {
        if (to && i == room) return i;
        if (from[i] < 0) __unmodelled("converting text beyond ASCII");
        if (to) to[i] = from[i];
        if (!from[i]) return i;
    }
}

size_t wcstombs(char *to, const wchar_t *from, size_t room) {
    for (size_t i = 0;; i++) {
        if (to && i == room) return i;
        if (__ascii(from[i]) == EOF) return errno = EILSEQ, -1;
        if (to) to[i] = from[i];
        if (!from[i]) return i;
    }
}
