#include <arpa/inet.h>
#include <dlfcn.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <regex.h>
#include <semaphore.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/uio.h>
#include <sys/un.h>
#include <syslog.h>
#include <termios.h>
#include <stddef.h>
#define SHOW(value) printf("%s: %ld\n", #value, (long)(value))

/* It only has to compile. */
int serve(const char *port) {
    struct addrinfo wanted = {.ai_family = AF_INET6, .ai_flags = AI_PASSIVE}, *found;
    getaddrinfo(NULL, port, &wanted, &found);
    struct pollfd waiting = {socket(found->ai_family, SOCK_STREAM, IPPROTO_TCP), POLLIN};
    return bind(waiting.fd, found->ai_addr, found->ai_addrlen) || poll(&waiting, 1, -1);
}

int main(void) {
    SHOW(sizeof(struct sockaddr)), SHOW(sizeof(struct sockaddr_storage)), SHOW(sizeof(struct sockaddr_un));
    SHOW(sizeof(struct sockaddr_in)), SHOW(offsetof(struct sockaddr_in6, sin6_scope_id));
    SHOW(sizeof(struct addrinfo)), SHOW(sizeof(struct pollfd)), SHOW(sizeof(struct iovec));
    SHOW(sizeof(regex_t)), SHOW(sizeof(regmatch_t)), SHOW(sizeof(sem_t));
    SHOW(sizeof(struct termios)), SHOW(sizeof(struct winsize));
    SHOW(htonl(INADDR_LOOPBACK)), SHOW(LOG_LOCAL0 | LOG_ERR), SHOW(ICANON | ECHO), SHOW(roundup(9, 4));

    sem_t turns;
    sem_init(&turns, 0, 1);
    TRY(sem_wait(&turns));
    TRY(sem_trywait(&turns));
    TRY(sem_post(&turns));
    TRY(sem_trywait(&turns));

    char bytes[300];
    TRY(getrandom(bytes, sizeof bytes, GRND_NONBLOCK));
    TRY(getentropy(bytes, sizeof bytes));

    struct timeval early = {1, 900000}, late = {3, 200000}, result;
    timersub(&late, &early, &result);
    SHOW(result.tv_sec), SHOW(result.tv_usec);
    timeradd(&late, &early, &result);
    SHOW(result.tv_sec), SHOW(result.tv_usec), SHOW(timercmp(&early, &late, <));
}
