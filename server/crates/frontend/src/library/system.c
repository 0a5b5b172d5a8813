/* What a program may ask of its surroundings: the clock stands still, and there is no shell. */

int __error_number;

char *getenv(const char *name) { return NULL; }
char *setlocale(int category, const char *locale) { return "C"; }
int getpid(void) { return 1000; }
unsigned sleep(unsigned seconds) { return 0; }
int usleep(unsigned microseconds) { return 0; }

/* As if the shell did not know the command, which is what `system("pause")` comes to on Linux. */
int system(const char *command) {
    if (!command) return 0;
    if (strcasecmp(command, "pause") && strcasecmp(command, "cls")) __unmodelled("running a command with `system`");
    return 127 << 8;
}

/* The start of 2025. */
time_t time(time_t *copy) { return copy ? *copy = 1735689600 : 1735689600; }
clock_t clock(void) { return 0; }
double difftime(time_t later, time_t earlier) { return later - earlier; }
int clock_gettime(int clock, struct timespec *now) { return *now = (struct timespec){time(NULL)}, 0; }
int gettimeofday(struct timeval *now, void *zone) { return *now = (struct timeval){time(NULL)}, 0; }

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
                        year - 1900, (day % 7 + 11) % 7, day - __days_before(year, 0)};
    return &parts;
}

struct tm *localtime(const time_t *when) { return gmtime(when); }

time_t mktime(struct tm *parts) {
    long day = __days_before(parts->tm_year + 1900L, parts->tm_mon) + parts->tm_mday - 1;
    time_t when = ((day * 24 + parts->tm_hour) * 60 + parts->tm_min) * 60 + parts->tm_sec;
    *parts = *gmtime(&when);
    return when;
}
