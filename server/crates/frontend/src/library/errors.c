/* errno.h, err.h, and the texts of errors, which are glibc's because programs print them. */

int __error_number;

const char __error_texts[134][50] = {
    "Success", "Operation not permitted", "No such file or directory", "No such process", "Interrupted system call",
    "Input/output error", "No such device or address", "Argument list too long", "Exec format error",
    "Bad file descriptor", "No child processes", "Resource temporarily unavailable", "Cannot allocate memory",
    "Permission denied", "Bad address", "Block device required", "Device or resource busy", "File exists",
    "Invalid cross-device link", "No such device", "Not a directory", "Is a directory", "Invalid argument",
    "Too many open files in system", "Too many open files", "Inappropriate ioctl for device", "Text file busy",
    "File too large", "No space left on device", "Illegal seek", "Read-only file system", "Too many links",
    "Broken pipe", "Numerical argument out of domain", "Numerical result out of range", "Resource deadlock avoided",
    "File name too long", "No locks available", "Function not implemented", "Directory not empty",
    "Too many levels of symbolic links", "", "No message of desired type", "Identifier removed",
    "Channel number out of range", "Level 2 not synchronized", "Level 3 halted", "Level 3 reset",
    "Link number out of range", "Protocol driver not attached", "No CSI structure available", "Level 2 halted",
    "Invalid exchange", "Invalid request descriptor", "Exchange full", "No anode", "Invalid request code",
    "Invalid slot", "", "Bad font file format", "Device not a stream", "No data available", "Timer expired",
    "Out of streams resources", "Machine is not on the network", "Package not installed", "Object is remote",
    "Link has been severed", "Advertise error", "Srmount error", "Communication error on send", "Protocol error",
    "Multihop attempted", "RFS specific error", "Bad message", "Value too large for defined data type",
    "Name not unique on network", "File descriptor in bad state", "Remote address changed",
    "Can not access a needed shared library", "Accessing a corrupted shared library", ".lib section in a.out corrupted",
    "Attempting to link in too many shared libraries", "Cannot exec a shared library directly",
    "Invalid or incomplete multibyte or wide character", "Interrupted system call should be restarted",
    "Streams pipe error", "Too many users", "Socket operation on non-socket", "Destination address required",
    "Message too long", "Protocol wrong type for socket", "Protocol not available", "Protocol not supported",
    "Socket type not supported", "Operation not supported", "Protocol family not supported",
    "Address family not supported by protocol", "Address already in use", "Cannot assign requested address",
    "Network is down", "Network is unreachable", "Network dropped connection on reset",
    "Software caused connection abort", "Connection reset by peer", "No buffer space available",
    "Transport endpoint is already connected", "Transport endpoint is not connected",
    "Cannot send after transport endpoint shutdown", "Too many references: cannot splice", "Connection timed out",
    "Connection refused", "Host is down", "No route to host", "Operation already in progress",
    "Operation now in progress", "Stale file handle", "Structure needs cleaning", "Not a XENIX named type file",
    "No XENIX semaphores available", "Is a named type file", "Remote I/O error", "Disk quota exceeded",
    "No medium found", "Wrong medium type", "Operation canceled", "Required key not available", "Key has expired",
    "Key has been revoked", "Key was rejected by service", "Owner died", "State not recoverable",
    "Operation not possible due to RF-kill", "Memory page has hardware error",
};

char *strerror(int number) {
    static char unknown[32];
    if (number + 0U < 134 && *__error_texts[number]) return (char *)__error_texts[number];
    sprintf(unknown, "Unknown error %d", number);
    return unknown;
}

int strerror_r(int number, char *to, size_t room) {
    size_t length = snprintf(to, room, "%s", strerror(number));
    return number + 0U >= 134 || !*__error_texts[number] ? EINVAL : length < room ? 0 : ERANGE;
}

/* The kind that `_GNU_SOURCE` asks for. */
char *__gnu_strerror_r(int number, char *to, size_t room) { return strerror_r(number, to, room) == EINVAL ? to : strerror(number); }

void perror(const char *prefix) {
    if (prefix && *prefix) fprintf(stderr, "%s: ", prefix);
    fprintf(stderr, "%s\n", strerror(errno));
}

/* What `%m` prints. */
char *__last_error_text(void) { return strerror(errno); }

/* Turns the result of a call on files into -1 and `errno`. */
long __or_errno(long result) { return result < 0 ? errno = -result, -1 : result; }

/* Every allocation goes through this in a program that reads `errno`. */
void *__note_allocation(void *block) {
    if (!block) errno = ENOMEM;
    return block;
}

/* So does maths. `can_vanish` says that a result of 0 is too small a number, unless `x` is 0. */
double __note_maths(double result, double x, double y, bool is_float, bool can_vanish) {
    double rounded = is_float ? (float)result : result;
    if (x != x || y != y) return result;
    if (rounded != rounded) errno = EDOM;
    else if (isfinite(x) && isfinite(y) && (isinf(rounded) || can_vanish && rounded == 0 && x != 0)) errno = ERANGE;
    return result;
}

void vwarnx(const char *format, va_list list) {
    fputs("program: ", stderr);
    if (format) vfprintf(stderr, format, list);
    fputs("\n", stderr);
}

void vwarn(const char *format, va_list list) {
    fputs("program: ", stderr);
    if (format) vfprintf(stderr, format, list), fputs(": ", stderr);
    perror(NULL);
}

void warnx(const char *format, ...) { vwarnx(format, __varargs); }
void warn(const char *format, ...) { vwarn(format, __varargs); }
void verrx(int status, const char *format, va_list list) { vwarnx(format, list), exit(status); }
void verr(int status, const char *format, va_list list) { vwarn(format, list), exit(status); }
void errx(int status, const char *format, ...) { verrx(status, format, __varargs); }
void err(int status, const char *format, ...) { verr(status, format, __varargs); }
