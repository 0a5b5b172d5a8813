/* The commonest macros of headers whose functions are mostly not modelled. With them and with their
   types, a library compiles whose tests never reach those functions. */
#pragma includes netinet/in.h sys/socket.h sys/uio.h stdint.h
#pragma includes arpa/inet.h netinet/in.h sys/socket.h sys/uio.h stdint.h
#pragma includes netdb.h netinet/in.h sys/socket.h sys/uio.h stdint.h
#pragma includes sys/socket.h sys/uio.h

#pragma headers sys/socket.h
#define AF_UNSPEC 0
#define AF_UNIX 1
#define AF_LOCAL 1
#define AF_INET 2
#define AF_INET6 10
#define PF_UNSPEC 0
#define PF_UNIX 1
#define PF_INET 2
#define PF_INET6 10
#define SOCK_STREAM 1
#define SOCK_DGRAM 2
#define SOCK_RAW 3
#define SOCK_NONBLOCK 2048
#define SOCK_CLOEXEC 524288
#define SOL_SOCKET 1
#define SOMAXCONN 4096
#define SO_REUSEADDR 2
#define SO_ERROR 4
#define SO_BROADCAST 6
#define SO_SNDBUF 7
#define SO_RCVBUF 8
#define SO_KEEPALIVE 9
#define SO_REUSEPORT 15
#define SO_RCVTIMEO 20
#define SO_SNDTIMEO 21
#define MSG_PEEK 2
#define MSG_DONTWAIT 64
#define MSG_WAITALL 256
#define MSG_NOSIGNAL 16384
#define SHUT_RD 0
#define SHUT_WR 1
#define SHUT_RDWR 2

#pragma headers netinet/in.h
#define IPPROTO_IP 0
#define IPPROTO_TCP 6
#define IPPROTO_UDP 17
#define IPPROTO_IPV6 41
#define IPV6_V6ONLY 26
#define INET_ADDRSTRLEN 16
#define INET6_ADDRSTRLEN 46
#define INADDR_ANY 0U
#define INADDR_LOOPBACK 0x7f000001U
#define INADDR_BROADCAST 0xffffffffU
#define INADDR_NONE 0xffffffffU

#pragma headers netinet/tcp.h
#define TCP_NODELAY 1

#pragma headers netdb.h
#define AI_PASSIVE 1
#define AI_CANONNAME 2
#define AI_NUMERICHOST 4
#define AI_ADDRCONFIG 32
#define NI_NUMERICHOST 1
#define NI_NUMERICSERV 2
#define NI_MAXHOST 1025
#define NI_MAXSERV 32
#define EAI_NONAME -2
#define EAI_AGAIN -3
#define EAI_SYSTEM -11

#pragma headers poll.h sys/poll.h
#define POLLIN 1
#define POLLPRI 2
#define POLLOUT 4
#define POLLERR 8
#define POLLHUP 16
#define POLLNVAL 32

#pragma headers regex.h
#define REG_EXTENDED 1
#define REG_ICASE 2
#define REG_NEWLINE 4
#define REG_NOSUB 8
#define REG_NOTBOL 1
#define REG_NOTEOL 2
#define REG_NOMATCH 1

#pragma headers syslog.h
#define LOG_EMERG 0
#define LOG_ALERT 1
#define LOG_CRIT 2
#define LOG_ERR 3
#define LOG_WARNING 4
#define LOG_NOTICE 5
#define LOG_INFO 6
#define LOG_DEBUG 7
#define LOG_PID 1
#define LOG_CONS 2
#define LOG_NDELAY 8
#define LOG_USER 8
#define LOG_DAEMON 24
#define LOG_LOCAL0 128

#pragma headers termios.h
#define NCCS 32
#define VTIME 5
#define VMIN 6
#define BRKINT 2
#define INPCK 16
#define ISTRIP 32
#define ICRNL 256
#define IXON 1024
#define OPOST 1
#define CS8 48
#define ISIG 1
#define ICANON 2
#define ECHO 8
#define IEXTEN 32768
#define TCSANOW 0
#define TCSADRAIN 1
#define TCSAFLUSH 2

#pragma headers sys/ioctl.h
#define TIOCGWINSZ 21523
#define FIONREAD 21531
#define FIONBIO 21537

#pragma headers dlfcn.h
#define RTLD_LAZY 1
#define RTLD_NOW 2
#define RTLD_GLOBAL 256
#define RTLD_LOCAL 0

#pragma headers sys/random.h
#define GRND_NONBLOCK 1
#define GRND_RANDOM 2

#pragma headers semaphore.h sys/uio.h sys/un.h
