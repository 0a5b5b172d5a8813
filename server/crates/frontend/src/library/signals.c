/* signal.h. No signal comes from outside, and a crash fails the test whatever handles it. So a
   handler runs only for `raise`, `abort` and a failed `assert`. */

struct sigaction __signal_actions[NSIG];
unsigned long __blocked_signals;
unsigned long __pending_signals;

/* 0 for a number that is no signal. */
unsigned long __signal_bit(int number) { return number > 0 && number < NSIG ? 1UL << (number - 1) : (errno = EINVAL, 0); }

/* Says whether a handler took the signal, or it is ignored. */
bool __handle_signal(int number) {
    struct sigaction action = __signal_actions[number];
    if (action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN) return action.sa_handler == SIG_IGN;
    if (action.sa_flags & SA_RESETHAND) __signal_actions[number].sa_handler = SIG_DFL;
    if (action.sa_flags & SA_SIGINFO) action.sa_sigaction(number, &(siginfo_t){.si_signo = number, .si_pid = getpid()}, NULL);
    else action.sa_handler(number);
    return 1;
}

void __run_abort_handler(void) { __handle_signal(SIGABRT); }

int sigaction(int number, const struct sigaction *action, struct sigaction *old) {
    /* Naming it makes `abort` and `assert` call it. */
    __run_abort_handler;
    if (!__signal_bit(number) || action && (number == SIGKILL || number == SIGSTOP)) return errno = EINVAL, -1;
    struct sigaction previous = __signal_actions[number];
    if (action) __signal_actions[number] = *action;
    if (old) *old = previous;
    return 0;
}

__signal_handler signal(int number, __signal_handler handler) {
    struct sigaction action = {.sa_handler = handler};
    return sigaction(number, &action, &action) ? SIG_ERR : action.sa_handler;
}

int raise(int number) {
    unsigned long bit = number ? __signal_bit(number) : 0;
    if (!bit) return number ? -1 : 0;
    if (bit & __blocked_signals) return __pending_signals |= bit, 0;
    if (__handle_signal(number) || number == SIGCHLD || number == SIGCONT || number == SIGURG || number == SIGWINCH) return 0;
    if (number >= SIGSTOP && number <= SIGTTOU) __unmodelled("stopping the process with a signal");
    __fail("the program raises a signal that ends it");
}

int kill(pid_t process, int number) {
    if (process != getpid()) __unmodelled("a signal to another process");
    return raise(number);
}

int sigemptyset(sigset_t *set) { return *set = (sigset_t){0}, 0; }
int sigfillset(sigset_t *set) { return *set = (sigset_t){-1}, 0; }
int sigaddset(sigset_t *set, int number) { return *set->words |= __signal_bit(number), __signal_bit(number) ? 0 : -1; }
int sigdelset(sigset_t *set, int number) { return *set->words &= ~__signal_bit(number), __signal_bit(number) ? 0 : -1; }
int sigismember(const sigset_t *set, int number) { return __signal_bit(number) ? !!(*set->words & __signal_bit(number)) : -1; }
int sigpending(sigset_t *set) { return *set = (sigset_t){__pending_signals}, 0; }

int sigprocmask(int how, const sigset_t *set, sigset_t *old) {
    unsigned long before = __blocked_signals;
    if (set && how + 0U > SIG_SETMASK) return errno = EINVAL, -1;
    if (set) __blocked_signals = how == SIG_UNBLOCK ? before & ~*set->words : *set->words | (how == SIG_BLOCK ? before : 0);
    if (old) *old = (sigset_t){before};
    for (unsigned long due; (due = __pending_signals & ~__blocked_signals);) __pending_signals ^= due & -due, raise(ffsl(due));
    return 0;
}

/* It never goes off, which suits its usual job of ending a test that hangs. */
unsigned alarm(unsigned seconds) { return 0; }

const char __signal_texts[32][26] = {
    "", "Hangup", "Interrupt", "Quit", "Illegal instruction", "Trace/breakpoint trap", "Aborted", "Bus error",
    "Floating point exception", "Killed", "User defined signal 1", "Segmentation fault", "User defined signal 2",
    "Broken pipe", "Alarm clock", "Terminated", "Stack fault", "Child exited", "Continued", "Stopped (signal)", "Stopped",
    "Stopped (tty input)", "Stopped (tty output)", "Urgent I/O condition", "CPU time limit exceeded",
    "File size limit exceeded", "Virtual timer expired", "Profiling timer expired", "Window changed", "I/O possible",
    "Power failure", "Bad system call",
};

char *strsignal(int number) {
    static char other[32];
    if (number > 0 && number < 32) return (char *)__signal_texts[number];
    if (number >= SIGRTMIN && number < NSIG) sprintf(other, "Real-time signal %d", number - SIGRTMIN);
    else sprintf(other, "Unknown signal %d", number);
    return other;
}
