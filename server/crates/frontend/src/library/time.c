/* time.h and sys/time.h. The clock is made up, and the time zone is UTC. */

long __clock_readings;
long __microseconds_slept;

/* Microseconds. It moves only when it is read, and ever faster: what a program times takes next to
   nothing, and a loop that waits for it ends soon. */
clock_t clock(void) {
    long earlier = __clock_readings++;
    return earlier * earlier;
}

/* Microseconds since 1970, from the start of 2025. */
long __now(void) { return __START_OF_TIME * 1000000 + __microseconds_slept + clock(); }

time_t time(time_t *copy) {
    time_t now = __now() / 1000000;
    return copy ? *copy = now : now;
}

int clock_gettime(int kind, struct timespec *to) {
    if (kind + 0U > 11) return errno = EINVAL, -1;
    long now = kind == CLOCK_PROCESS_CPUTIME_ID || kind == CLOCK_THREAD_CPUTIME_ID ? clock() : __now();
    return *to = (struct timespec){now / 1000000, now % 1000000 * 1000}, 0;
}

int clock_getres(int kind, struct timespec *to) {
    if (to) *to = (struct timespec){0, 1};
    return 0;
}

int timespec_get(struct timespec *to, int base) { return base == TIME_UTC ? (clock_gettime(CLOCK_REALTIME, to), base) : 0; }

int getrusage(int who, struct rusage *to) {
    long used = clock();
    return *to = (struct rusage){{used / 1000000, used % 1000000}}, 0;
}

int gettimeofday(struct timeval *to, void *zone) {
    long now = __now();
    return *to = (struct timeval){now / 1000000, now % 1000000}, 0;
}

unsigned sleep(unsigned seconds) { return __microseconds_slept += seconds * 1000000L, 0; }
int usleep(unsigned microseconds) { return __microseconds_slept += microseconds, 0; }

int nanosleep(const struct timespec *time, struct timespec *left) {
    if (time->tv_sec < 0 || time->tv_nsec + 0UL > 999999999) return errno = EINVAL, -1;
    return __microseconds_slept += time->tv_sec * 1000000 + (time->tv_nsec + 999) / 1000, 0;
}

void tzset(void) {}
double difftime(time_t later, time_t earlier) { return later - earlier; }

/* Days from 1970 to the first of a month, counted from 0. */
long __days_before(long year, long month) {
    year += month / 12 - (month % 12 < 0), month = (month % 12 + 12) % 12;
    /* With years that start in March, the leap day comes last. */
    year -= month < 2;
    return year * 365 + year / 4 - year / 100 + year / 400 + (153 * ((month + 10) % 12) + 2) / 5 - 719468;
}

struct tm *gmtime_r(const time_t *when, struct tm *parts) {
    long second = (*when % 86400 + 86400) % 86400, day = *when / 86400 - (*when % 86400 < 0);
    long year = 1968 + day * 400 / 146097, month = 0;
    while (__days_before(year + 1, 0) <= day) year++;
    while (__days_before(year, month + 1) <= day) month++;
    if (year - 1900 != (int)(year - 1900)) return errno = EOVERFLOW, NULL;
    *parts = (struct tm){second % 60, second / 60 % 60, second / 3600, day - __days_before(year, month) + 1, month,
                         year - 1900, (day % 7 + 11) % 7, day - __days_before(year, 0), .tm_zone = "GMT"};
    return parts;
}

struct tm *localtime_r(const time_t *when, struct tm *parts) {
    if (!gmtime_r(when, parts)) return NULL;
    return parts->tm_zone = "UTC", parts;
}

struct tm __time_parts;

struct tm *gmtime(const time_t *when) { return gmtime_r(when, &__time_parts); }
struct tm *localtime(const time_t *when) { return localtime_r(when, &__time_parts); }

time_t timegm(struct tm *parts) {
    long day = __days_before(parts->tm_year + 1900L, parts->tm_mon) + parts->tm_mday - 1;
    time_t when = ((day * 24 + parts->tm_hour) * 60 + parts->tm_min) * 60 + parts->tm_sec;
    return gmtime_r(&when, parts) ? when : -1;
}

time_t mktime(struct tm *parts) {
    time_t when = timegm(parts);
    return parts->tm_zone = "UTC", when;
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
    case 'C': sprintf(to, "%02d", (t->tm_year + 1900) / 100); break;
    case 'k': case 'l': sprintf(to, "%2d", letter == 'k' ? t->tm_hour : (t->tm_hour + 11) % 12 + 1); break;
    case 'P': strcpy(to, t->tm_hour < 12 ? "am" : "pm"); break;
    case 's': sprintf(to, "%ld", timegm((struct tm[]){*t})); break;
    case 'u': sprintf(to, "%d", (t->tm_wday + 6) % 7 + 1); break;
    case 'U': sprintf(to, "%02d", (t->tm_yday + 7 - t->tm_wday) / 7); break;
    case 'W': sprintf(to, "%02d", (t->tm_yday + 7 - (t->tm_wday + 6) % 7) / 7); break;
    case 'z': strcpy(to, "+0000"); break;
    case 'Z': sprintf(to, "%.9s", t->tm_zone ? t->tm_zone : "UTC"); break;
    case 'n': case 't': strcpy(to, letter == 'n' ? "\n" : "\t"); break;
    case '%': strcpy(to, "%"); break;
    default: __unmodelled("this conversion of `strftime`");
    }
}

const char *__time_shorthand(char letter) {
    switch (letter) {
    case 'c': return "%a %b %e %T %Y";
    case 'D': case 'x': return "%m/%d/%y";
    case 'F': return "%Y-%m-%d";
    case 'h': return "%b";
    case 'r': return "%I:%M:%S %p";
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
char *asctime_r(const struct tm *parts, char *to) { return strcpy(to, asctime(parts)); }
char *ctime_r(const time_t *when, char *to) { return asctime_r(localtime_r(when, &(struct tm){0}), to); }

void timeradd(const struct timeval *a, const struct timeval *b, struct timeval *sum) {
    long micros = a->tv_usec + b->tv_usec, carry = micros >= 1000000;
    *sum = (struct timeval){a->tv_sec + b->tv_sec + carry, micros - carry * 1000000};
}

void timersub(const struct timeval *a, const struct timeval *b, struct timeval *difference) {
    long micros = a->tv_usec - b->tv_usec, borrow = micros < 0;
    *difference = (struct timeval){a->tv_sec - b->tv_sec - borrow, micros + borrow * 1000000};
}

#pragma headers sys/times.h
clock_t times(struct tms *to) {
    clock_t ticks = clock() / 10000;
    return *to = (struct tms){ticks}, ticks;
}
