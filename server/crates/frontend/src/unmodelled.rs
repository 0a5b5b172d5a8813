//! Names what a correct program may use and faultline does not have, so that it is not taken for
//! the user's mistake.

/// Each with the names of its functions; one that ends in `_` starts many.
const FACILITIES: [(&str, &str); 6] = [
    (
        "a use of threads",
        "pthread_ thrd_ tss_ cnd_ mtx_ sem_ omp_ clone",
    ),
    (
        "a use of processes",
        "fork vfork execl execle execlp execv execve execvp wait waitpid wait4 popen pclose \
         posix_spawn posix_spawnp setsid daemon",
    ),
    (
        "a use of sockets",
        "socket socketpair bind listen accept connect send sendto recv recvfrom setsockopt \
         getaddrinfo gethostbyname inet_",
    ),
    (
        "waiting for a signal or an event",
        "pause sigsuspend sigwait setitimer timer_create select poll epoll_",
    ),
    (
        "wide or multibyte text",
        "wprintf fwprintf swprintf wscanf putwchar getwchar fputwc fgetwc fputws fgetws mblen mbtowc \
         wctomb mbrtowc wcrtomb iconv_open",
    ),
    (
        "a function of the system",
        "mprotect sbrk brk ioctl fcntl tcgetattr tcsetattr dlopen dlsym regcomp regexec \
         glob fnmatch strptime link symlink readlink chmod fchmod chown openat scandir \
         uname gethostname sigaltstack getcontext makecontext swapcontext fesetround readv writev \
         strverscmp remquo",
    ),
];

/// Each with the starts of the names of its headers.
const HEADERS: [(&str, &str); 2] = [
    (
        "sockets",
        "sys/socket.h sys/un.h netdb.h netinet/ arpa/ net/ winsock",
    ),
    ("threads", "semaphore.h omp.h"),
];

/// The library has only the commonest names of these headers.
const PARTIAL_HEADERS: &str = "sys/socket.h sys/un.h netinet/in.h netinet/tcp.h arpa/inet.h netdb.h \
    poll.h sys/poll.h regex.h syslog.h termios.h sys/ioctl.h dlfcn.h semaphore.h complex.h";

pub(crate) fn is_partial(header: &str) -> bool {
    PARTIAL_HEADERS.split_whitespace().any(|it| it == header)
}

/// What a run reaches when it calls a function that neither the program nor the library defines.
/// `absent` are the headers that the program includes and faultline lacks.
pub(crate) fn function(name: &str, absent: &[&str]) -> String {
    let matches = |known: &str| name == known || known.ends_with('_') && name.starts_with(known);
    let mut facilities = FACILITIES.iter();
    match facilities.find(|(_, names)| names.split_whitespace().any(matches)) {
        Some((facility, _)) => format!("{facility} (`{name}`)"),
        None if absent.is_empty() => format!("the undefined function `{name}`"),
        None => format!("the function `{name}` (perhaps from {})", listed(absent)),
    }
}

/// The error for an unknown `name`, if a header that faultline lacks may be the reason.
pub(crate) fn declaration(name: &str, absent: &[&str]) -> Option<String> {
    let facility = HEADERS.iter().find(|(_, starts)| {
        let is_of_it = |header: &&str| starts.split(' ').any(|start| header.starts_with(start));
        absent.iter().any(is_of_it)
    });
    let advice = match facility {
        Some((facility, _)) => format!("; faultline does not model {facility}"),
        None if absent.iter().all(|it| is_partial(it)) => String::new(),
        None => "; if it is a library's, name its folder under `include` in the sidecar".into(),
    };
    (!absent.is_empty()).then(|| {
        let headers = listed(absent);
        let has = match absent.iter().all(|it| is_partial(it)) {
            true => "has only in part",
            false => "does not have",
        };
        format!("`{name}` may come from {headers}, which faultline {has}{advice}")
    })
}

fn listed(headers: &[&str]) -> String {
    let quoted: Vec<String> = headers.iter().map(|name| format!("`<{name}>`")).collect();
    quoted.join(" or ")
}
