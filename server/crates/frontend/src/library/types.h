/* The built-in type names. They are visible without their headers, until the user reuses a name.
   Those after a `#pragma headers` need one of its headers, as programs often have such names too. */

typedef signed char int8_t;
typedef unsigned char uint8_t;
typedef signed char int_least8_t;
typedef unsigned char uint_least8_t;
typedef signed char int_fast8_t;
typedef unsigned char uint_fast8_t;
typedef short int16_t;
typedef unsigned short uint16_t;
typedef short int_least16_t;
typedef unsigned short uint_least16_t;
typedef long int_fast16_t;
typedef unsigned long uint_fast16_t;
typedef int int32_t;
typedef unsigned int uint32_t;
typedef int int_least32_t;
typedef unsigned int uint_least32_t;
typedef long int_fast32_t;
typedef unsigned long uint_fast32_t;
typedef long int64_t;
typedef unsigned long uint64_t;
typedef long int_least64_t;
typedef unsigned long uint_least64_t;
typedef long int_fast64_t;
typedef unsigned long uint_fast64_t;
typedef long intmax_t;
typedef long intptr_t;
typedef long ptrdiff_t;
typedef long ssize_t;
typedef long off_t;
typedef long fpos_t;
typedef long time_t;
typedef long clock_t;
typedef long __int64_t;
typedef unsigned long uintmax_t;
typedef unsigned long uintptr_t;
typedef unsigned long size_t;
typedef unsigned long ulong;
typedef unsigned long u_int64_t;
typedef unsigned long __uint64_t;
typedef unsigned uint;
typedef unsigned wint_t;
typedef unsigned char32_t;
typedef unsigned char u_int8_t;
typedef unsigned short u_int16_t;
typedef unsigned u_int32_t;
typedef unsigned u_int;
typedef unsigned __u_int;
typedef unsigned __uint32_t;
typedef int __int32_t;
typedef unsigned long u_long;
typedef unsigned long __u_long;
typedef unsigned char u_char;
typedef unsigned char __u_char;
typedef unsigned char __uint8_t;
typedef unsigned short u_short;
typedef unsigned short __u_short;
typedef unsigned short __uint16_t;
typedef unsigned short ushort;
typedef unsigned short char16_t;
typedef int wchar_t;
typedef int pid_t;
typedef int sig_atomic_t;
typedef int clockid_t;
typedef _Bool bool;
typedef float float_t;
typedef double double_t;
typedef struct __most_aligned max_align_t;
typedef __int128 __int128_t;
typedef unsigned __int128 __uint128_t;
typedef char *va_list;
typedef char *__builtin_va_list;
typedef void *nullptr_t;
typedef struct __stream FILE;
typedef struct __quotient div_t;
typedef struct __long_quotient ldiv_t;
typedef struct __long_quotient lldiv_t;
typedef struct __long_quotient imaxdiv_t;
typedef long jmp_buf[25];
typedef long sigjmp_buf[25];
typedef void __signal_function(int);
typedef __signal_function *__signal_handler;
typedef unsigned mode_t;
typedef unsigned uid_t;
typedef unsigned gid_t;
typedef unsigned useconds_t;
typedef long suseconds_t;
typedef long off64_t;
typedef long blksize_t;
typedef long blkcnt_t;
typedef unsigned long dev_t;
typedef unsigned long ino_t;
typedef unsigned long nlink_t;
typedef struct __signal_set sigset_t;

struct __quotient { int quot, rem; };
struct __long_quotient { long quot, rem; };
struct __most_aligned { long long integer; long double floating; };
struct timespec { time_t tv_sec; long tv_nsec; };
struct timeval { time_t tv_sec; long tv_usec; };
struct tm { int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst; long tm_gmtoff; const char *tm_zone; };
struct __signal_set { unsigned long words[16]; };
struct __memory_stream { FILE *stream; char *buffer, **text; size_t room, *length; struct __memory_stream *next; };

#pragma headers cs50.h
typedef char *string;

#pragma headers locale.h
struct lconv {
    char *decimal_point, *thousands_sep, *grouping, *int_curr_symbol, *currency_symbol, *mon_decimal_point,
        *mon_thousands_sep, *mon_grouping, *positive_sign, *negative_sign;
    char int_frac_digits, frac_digits, p_cs_precedes, p_sep_by_space, n_cs_precedes, n_sep_by_space, p_sign_posn, n_sign_posn;
};

#pragma headers wchar.h uchar.h
typedef struct __shift_state mbstate_t;
struct __shift_state { int count, value; };

#pragma headers sys/time.h
struct timezone { int tz_minuteswest, tz_dsttime; };

#pragma headers getopt.h
struct option { const char *name; int has_arg, *flag, val; };

#pragma headers sys/stat.h fcntl.h
struct stat {
    dev_t st_dev; ino_t st_ino; nlink_t st_nlink; mode_t st_mode; uid_t st_uid; gid_t st_gid; dev_t st_rdev;
    off_t st_size; blksize_t st_blksize; blkcnt_t st_blocks; struct timespec st_atim, st_mtim, st_ctim; long spare[3];
};

#pragma headers dirent.h
typedef struct __folder DIR;
struct dirent { ino_t d_ino; off_t d_off; unsigned short d_reclen; unsigned char d_type; char d_name[256]; };
struct __folder { FILE *names; struct dirent entry; char path[4096]; };

#pragma headers signal.h
typedef __signal_handler sighandler_t;
typedef __signal_handler sig_t;
typedef struct __signal_information siginfo_t;
struct __signal_information { int si_signo, si_errno, si_code; pid_t si_pid; uid_t si_uid; int si_status; void *si_addr; };
struct sigaction { union { __signal_handler sa_handler; void (*sa_sigaction)(int, siginfo_t *, void *); }; sigset_t sa_mask; int sa_flags; };

#pragma headers sys/times.h
struct tms { clock_t tms_utime, tms_stime, tms_cutime, tms_cstime; };

#pragma headers sys/resource.h
typedef unsigned long rlim_t;
struct rlimit { rlim_t rlim_cur, rlim_max; };
struct rusage {
    struct timeval ru_utime, ru_stime;
    long ru_maxrss, ru_ixrss, ru_idrss, ru_isrss, ru_minflt, ru_majflt, ru_nswap, ru_inblock, ru_oublock, ru_msgsnd,
        ru_msgrcv, ru_nsignals, ru_nvcsw, ru_nivcsw;
};

#pragma headers pthread.h threads.h sys/types.h stdlib.h signal.h
typedef unsigned long pthread_t;
typedef unsigned pthread_key_t;
typedef int pthread_once_t;
typedef struct __mutex pthread_mutex_t;
typedef struct __mutex_kind pthread_mutexattr_t;
typedef struct __lock pthread_rwlock_t;
typedef struct __lock pthread_attr_t;
typedef struct __condition pthread_cond_t;
struct __mutex { int locks, kind; long spare[4]; };
struct __mutex_kind { int kind; };
struct __lock { long locks, spare[6]; };
struct __condition { long spare[6]; };

#pragma headers threads.h
typedef unsigned long thrd_t;
typedef int once_flag;
typedef struct __mutex mtx_t;
typedef struct __condition cnd_t;

#pragma headers semaphore.h
typedef struct __semaphore sem_t;
struct __semaphore { long value, spare[3]; };

#pragma headers sys/uio.h
struct iovec { void *iov_base; size_t iov_len; };

#pragma headers sys/socket.h sys/un.h
typedef unsigned socklen_t;
typedef unsigned short sa_family_t;
struct sockaddr { sa_family_t sa_family; char sa_data[14]; };
struct sockaddr_storage { sa_family_t ss_family; long spare[15]; };

#pragma headers sys/un.h
struct sockaddr_un { sa_family_t sun_family; char sun_path[108]; };

#pragma headers netinet/in.h
typedef unsigned in_addr_t;
typedef unsigned short in_port_t;
struct in_addr { in_addr_t s_addr; };
struct in6_addr { union { unsigned char s6_addr[16]; unsigned short s6_addr16[8]; unsigned s6_addr32[4]; }; };
struct sockaddr_in { sa_family_t sin_family; in_port_t sin_port; struct in_addr sin_addr; unsigned char sin_zero[8]; };
struct sockaddr_in6 { sa_family_t sin6_family; in_port_t sin6_port; unsigned sin6_flowinfo; struct in6_addr sin6_addr; unsigned sin6_scope_id; };

#pragma headers netdb.h
struct addrinfo {
    int ai_flags, ai_family, ai_socktype, ai_protocol;
    socklen_t ai_addrlen; struct sockaddr *ai_addr; char *ai_canonname; struct addrinfo *ai_next;
};

#pragma headers poll.h sys/poll.h
typedef unsigned long nfds_t;
struct pollfd { int fd; short events, revents; };

#pragma headers regex.h
typedef int regoff_t;
typedef struct __pattern regex_t;
typedef struct __match regmatch_t;
struct __pattern { long spare[6]; size_t re_nsub; long flags; };
struct __match { regoff_t rm_so, rm_eo; };

#pragma headers termios.h
typedef unsigned tcflag_t;
typedef unsigned speed_t;
typedef unsigned char cc_t;
struct termios { tcflag_t c_iflag, c_oflag, c_cflag, c_lflag; cc_t c_line, c_cc[32]; speed_t c_ispeed, c_ospeed; };

#pragma headers sys/ioctl.h
struct winsize { unsigned short ws_row, ws_col, ws_xpixel, ws_ypixel; };

#pragma headers stdatomic.h
typedef int memory_order;
typedef struct __flag atomic_flag;
struct __flag { _Bool is_set; };
typedef _Bool atomic_bool;
typedef char atomic_char;
typedef signed char atomic_schar;
typedef unsigned char atomic_uchar;
typedef short atomic_short;
typedef unsigned short atomic_ushort;
typedef int atomic_int;
typedef unsigned atomic_uint;
typedef long atomic_long;
typedef unsigned long atomic_ulong;
typedef long long atomic_llong;
typedef unsigned long long atomic_ullong;
typedef size_t atomic_size_t;
typedef ptrdiff_t atomic_ptrdiff_t;
typedef intptr_t atomic_intptr_t;
typedef uintptr_t atomic_uintptr_t;
typedef intmax_t atomic_intmax_t;
typedef uintmax_t atomic_uintmax_t;
typedef int_least8_t atomic_int_least8_t;
typedef uint_least8_t atomic_uint_least8_t;
typedef int_least16_t atomic_int_least16_t;
typedef uint_least16_t atomic_uint_least16_t;
typedef int_least32_t atomic_int_least32_t;
typedef uint_least32_t atomic_uint_least32_t;
typedef int_least64_t atomic_int_least64_t;
typedef uint_least64_t atomic_uint_least64_t;
typedef int_fast8_t atomic_int_fast8_t;
typedef uint_fast8_t atomic_uint_fast8_t;
typedef int_fast16_t atomic_int_fast16_t;
typedef uint_fast16_t atomic_uint_fast16_t;
typedef int_fast32_t atomic_int_fast32_t;
typedef uint_fast32_t atomic_uint_fast32_t;
typedef int_fast64_t atomic_int_fast64_t;
typedef uint_fast64_t atomic_uint_fast64_t;
