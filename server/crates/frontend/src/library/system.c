/* What a program may ask of its surroundings: an empty environment, the C locale, and no shell. */

char *__no_variables[1];
char **environ = __no_variables;

/* The entry for a name that ends at `length`, or else the final null. */
char **__variable(const char *name, size_t length) {
    char **entry = environ;
    while (*entry && (strncmp(*entry, name, length) || (*entry)[length] != '=')) entry++;
    return entry;
}

char *getenv(const char *name) {
    char *entry = environ && *environ ? *__variable(name, strlen(name)) : NULL;
    return entry ? entry + strlen(name) + 1 : NULL;
}

char *secure_getenv(const char *name) { return getenv(name); }
bool __is_variable_name(const char *name) { return name && *name && !strchr(name, '=') || (errno = EINVAL, 0); }

int unsetenv(const char *name) {
    if (!__is_variable_name(name)) return -1;
    for (char **entry = __variable(name, strlen(name)); *entry; entry++) entry[0] = entry[1];
    return 0;
}

int putenv(char *text) {
    if (!strchr(text, '=')) return unsetenv(text);
    if (!strncmp(text, "TZ=", 3) && text[3] && strcmp(text, "TZ=UTC") && strcmp(text, "TZ=UTC0")) __unmodelled("a time zone other than UTC");
    char **entry = __variable(text, strcspn(text, "="));
    size_t count = entry - environ;
    if (!*entry) environ = memcpy(__allocate((count + 2) * sizeof *entry, 1), environ, count * sizeof *entry);
    return environ[count] = text, 0;
}

int setenv(const char *name, const char *value, int replaces) {
    if (!__is_variable_name(name)) return -1;
    if (!replaces && getenv(name)) return 0;
    char *text = __allocate(strlen(name) + strlen(value) + 2, 0);
    return sprintf(text, "%s=%s", name, value), putenv(text);
}

/* The program has asked for a locale by name. It is told that there is one, and gets C's. */
bool __has_other_locale;

char *setlocale(int category, const char *locale) {
    if (locale) __has_other_locale = *locale && strcmp(locale, "C") && strcmp(locale, "POSIX");
    return "C";
}

struct lconv *localeconv(void) {
    static struct lconv plain = {".", "", "", "", "", "", "", "", "", "", 127, 127, 127, 127, 127, 127, 127, 127};
    return &plain;
}

int getpid(void) { return 1000; }
int getppid(void) { return 999; }
uid_t getuid(void) { return 1000; }
uid_t geteuid(void) { return 1000; }
gid_t getgid(void) { return 1000; }
gid_t getegid(void) { return 1000; }
int getpagesize(void) { return 4096; }

mode_t umask(mode_t mask) {
    static mode_t current = 022;
    mode_t old = current;
    return current = mask & 0777, old;
}

long sysconf(int name) {
    switch (name) {
    case _SC_CLK_TCK: return 100;
    case _SC_OPEN_MAX: return 1024;
    case _SC_PAGESIZE: return getpagesize();
    case _SC_NPROCESSORS_CONF: case _SC_NPROCESSORS_ONLN: return 1;
    }
    __unmodelled("this question to `sysconf`");
}

/* Programs raise the limit on their stack, which is deep enough here. */
int getrlimit(int resource, struct rlimit *limit) { return *limit = (struct rlimit){RLIM_INFINITY, RLIM_INFINITY}, 0; }
int setrlimit(int resource, const struct rlimit *limit) { return 0; }

/* Code that reports a crash asks for the stack, and copes with getting none. */
int backtrace(void **frames, int room) { return 0; }
void backtrace_symbols_fd(void *const *frames, int count, int descriptor) {}
char **backtrace_symbols(void *const *frames, int count) { return calloc(1, sizeof(char *)); }

/* There is no system log. */
void openlog(const char *name, int options, int facility) {}
void syslog(int priority, const char *format, ...) {}
void vsyslog(int priority, const char *format, va_list arguments) {}
void closelog(void) {}

/* The same bytes in every run, so that a verdict can be repeated. */
ssize_t getrandom(void *to, size_t bytes, unsigned flags) {
    static unsigned long state;
    for (size_t i = 0; i < bytes; i++) ((char *)to)[i] = (state = state * 6364136223846793005 + 1) >> 56;
    return bytes;
}

int getentropy(void *to, size_t bytes) { return bytes > 256 ? (errno = EIO, -1) : (getrandom(to, bytes, 0), 0); }

/* The only system call that programs commonly make themselves is `clock_gettime`. */
long syscall(long number, ...) {
    if (number != SYS_clock_gettime) __unmodelled("a system call by its number");
    int clock = va_arg(__varargs, int);
    return clock_gettime(clock, va_arg(__varargs, struct timespec *));
}

/* Commands that only dress the console fail, as `system("pause")` does on Linux. */
int system(const char *command) {
    if (!command) return 0;
    static const char known[][6] = {"pause", "cls", "clear", "color", "title", "mode", "chcp"};
    size_t length = strcspn(command, " >");
    for (int i = 0; i < 7 && !strpbrk(command, ";&|"); i++)
        if (length == strlen(known[i]) && !strncasecmp(command, known[i], length)) return 127 << 8;
    __unmodelled("running a command with `system`");
}

/* Points at a variable that a nested function uses. */
void __share(void **pointer, void *variable) {
    if (*pointer && *pointer != variable) __unmodelled("a nested function's use of variables that are made more than once");
    *pointer = variable;
}
