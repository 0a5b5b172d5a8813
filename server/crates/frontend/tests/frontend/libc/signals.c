#include <assert.h>
#include <setjmp.h>
#include <signal.h>
#include <unistd.h>

static sigjmp_buf recovered;
static void note(int number) { printf("caught %d\n", number); }
static void detailed(int number, siginfo_t *details, void *context) { printf("caught %d in detail\n", details->si_signo); }
static void recover(int number) { siglongjmp(recovered, number); }

int main(void) {
    TRY(signal(SIGINT, note) == SIG_DFL); TRY(raise(SIGINT)); TRY(kill(getpid(), SIGINT)); TRY(signal(SIGINT, SIG_IGN) == note);
    TRY(raise(SIGINT)); TRY(raise(SIGCHLD)); TRY(raise(99)); TRY((long)signal(SIGKILL, note)); TRY((long)signal(0, note));
    signal(SIGSEGV, note), signal(SIGILL, note);
    struct sigaction action = {.sa_sigaction = detailed, .sa_flags = SA_SIGINFO | SA_RESETHAND};
    sigset_t set, old;
    sigemptyset(&set), sigaddset(&set, SIGUSR1), sigaction(SIGUSR1, &action, NULL);
    TRY(sigaddset(&set, 99)); TRY(sigprocmask(9, &set, NULL)); TRY(sigprocmask(SIG_BLOCK, &set, &old)); TRY(raise(SIGUSR1));
    TRY((sigpending(&set), sigismember(&set, SIGUSR1))); TRY(sigprocmask(SIG_SETMASK, &old, NULL));
    TRY((sigaction(SIGUSR1, NULL, &action), action.sa_handler == SIG_DFL));
    signal(SIGABRT, recover);
    if (!sigsetjmp(recovered, 1)) abort();
    if (!sigsetjmp(recovered, 1)) assert(!"true");
    for (int number = 0; number < 66; number++) puts(strsignal(number));
}
