/* What a program may ask of its surroundings: the clock is made up, and there is no shell. */

int __error_number;

char *getenv(const char *name) { return NULL; }
char *setlocale(int category, const char *locale) { return "C"; }
int getpid(void) { return 1000; }


/* Commands that only dress the console fail, as `system("pause")` does on Linux. */
int system(const char *command) {
    if (!command) return 0;
    static const char known[][6] = {"pause", "cls", "clear", "color", "title", "mode", "chcp"};
    size_t length = strcspn(command, " >");
    for (int i = 0; i < 7 && !strpbrk(command, ";&|"); i++)
        if (length == strlen(known[i]) && !strncasecmp(command, known[i], length)) return 127 << 8;
    __unmodelled("running a command with `system`");
}

/* No signal comes from outside, so only a handler for the program's own crash could run. */
void *signal(int number, void *handler) {
    if (handler && (number == SIGABRT || number == SIGFPE || number == SIGSEGV)) __unmodelled("a handler for a crash");
    return SIG_DFL;
}

/* Points at a variable that a nested function uses. */
void __share(void **pointer, void *variable) {
    if (*pointer && *pointer != variable) __unmodelled("a nested function's use of variables that are made more than once");
    *pointer = variable;
}

long __clock_readings;
long __microseconds_slept;

/* Microseconds. It moves only when it is read, and ever faster: what a program times takes next to
   nothing, and a loop that waits for it ends soon. */
clock_t clock(void) {
    long earlier = __clock_readings++;
    return earlier * earlier;
}

/* Microseconds since 1970, from the start of 2025. */
long __now(void) { return 1735689600000000 + __microseconds_slept + clock(); }

time_t time(time_t *copy) {
    time_t now = __now() / 1000000;
    return copy ? *copy = now : now;
}

int clock_gettime(int clock, struct timespec *to) {
    long now = __now();
    return *to = (struct timespec){now / 1000000, now % 1000000 * 1000}, 0;
}

int gettimeofday(struct timeval *to, void *zone) {
    long now = __now();
    return *to = (struct timeval){now / 1000000, now % 1000000}, 0;
}

unsigned sleep(unsigned seconds) { return __microseconds_slept += seconds * 1000000L, 0; }
int usleep(unsigned microseconds) { return __microseconds_slept += microseconds, 0; }
double difftime(time_t later, time_t earlier) { return later - earlier; }

/* Days from 1970 to the first of a month, counted from 0. */
long __days_before(long year, long month) {
    year += month / 12 - (month % 12 < 0), month = (month % 12 + 12) % 12;
    /* With years that start in March, the leap day comes last. */
    year -= month < 2;
    return year * 365 + year / 4 - year / 100 + year / 400 + (153 * ((month + 10) % 12) + 2) / 5 - 719468;
}

struct tm *gmtime(const time_t *when) {
    static struct tm parts;
    long second = (*when % 86400 + 86400) % 86400, day = (*when - second) / 86400;
    long year = 1968 + day * 400 / 146097, month = 0;
    while (__days_before(year + 1, 0) <= day) year++;
    while (__days_before(year, month + 1) <= day) month++;
    parts = (struct tm){second % 60, second / 60 % 60, second / 3600, day - __days_before(year, month) + 1, month,
                        year - 1900, (day % 7 + 11) % 7, day - __days_before(year, 0), .tm_zone = "GMT"};
    return &parts;
}

struct tm *localtime(const time_t *when) { return gmtime(when); }

time_t mktime(struct tm *parts) {
    long day = __days_before(parts->tm_year + 1900L, parts->tm_mon) + parts->tm_mday - 1;
    time_t when = ((day * 24 + parts->tm_hour) * 60 + parts->tm_min) * 60 + parts->tm_sec;
    *parts = *gmtime(&when);
    return when;
}

const char __weekdays[7][10] = {"Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"};
const char __months[12][10] = {"January", "February", "March", "April", "May", "June", "July", "August",
                               "September", "October", "November", "December"};

/* What one conversion of `strftime` prints. */
void __time_field(char *to, char letter, const struct tm *t) {
    switch (letter) {
    case 'a': case 'A': sprintf(to, letter == 'a' ? "%.3s" : "%s", __weekdays[t->tm_wday]); break;
    case 'b': case 'B': sprintf(to, letter == 'b' ? "%.3s" : "%s", __months[t->tm_mon]); break;
    case 'd': case 'e': sprintf(to, letter == 'd' ? "%02d" : "%2d", t->tm_mday); break;
    case 'H': sprintf(to, "%02d", t->tm_hour); break;
    case 'I': sprintf(to, "%02d", (t->tm_hour + 11) % 12 + 1); break;
    case 'j': sprintf(to, "%03d", t->tm_yday + 1); break;
    case 'm': sprintf(to, "%02d", t->tm_mon + 1); break;
    case 'M': sprintf(to, "%02d", t->tm_min); break;
    case 'p': strcpy(to, t->tm_hour < 12 ? "AM" : "PM"); break;
    case 'S': sprintf(to, "%02d", t->tm_sec); break;
    case 'w': sprintf(to, "%d", t->tm_wday); break;
    case 'y': sprintf(to, "%02d", t->tm_year % 100); break;
    case 'Y': sprintf(to, "%d", t->tm_year + 1900); break;
    case '%': strcpy(to, "%"); break;
    default: __unmodelled("this conversion of `strftime`");
    }
}

const char *__time_shorthand(char letter) {
    switch (letter) {
    case 'c': return "%a %b %e %T %Y";
    case 'D': case 'x': return "%m/%d/%y";
    case 'F': return "%Y-%m-%d";
    case 'R': return "%H:%M";
    case 'T': case 'X': return "%H:%M:%S";
    default: return NULL;
    }
}

size_t strftime(char *to, size_t room, const char *format, const struct tm *parts) {
    size_t length = 0;
    for (; *format; format++) {
        char field[64] = {*format};
        const char *whole = *format == '%' ? __time_shorthand(*++format) : field;
        if (!whole) __time_field(field, *format, parts);
        else if (whole != field) strftime(field, sizeof field, whole, parts);
        if (length + strlen(field) >= room) return 0;
        length = stpcpy(to + length, field) - to;
    }
    if (room) to[length] = 0;
    return length;
}

char *asctime(const struct tm *parts) {
    static char text[64];
    strftime(text, sizeof text, "%c\n", parts);
    return text;
}

char *ctime(const time_t *when) { return asctime(localtime(when)); }
