//! Ends the server when the editor's process is gone, even if another process keeps its input open.

use std::thread;
use std::time::Duration;

const INTERVAL: Duration = Duration::from_secs(1);

/// A process that cannot be seen from the start is not watched: the server may be in a container.
pub(super) fn watch(process: u32) {
    if !is_alive(process) {
        return;
    }
    thread::spawn(move || {
        while is_alive(process) {
            thread::sleep(INTERVAL);
        }
        std::process::exit(1);
    });
}

#[cfg(unix)]
fn is_alive(process: u32) -> bool {
    // SAFETY: signal 0 is never delivered; the call only checks that the process exists.
    let exists = |process| process > 0 && unsafe { libc::kill(process, 0) } == 0;
    libc::pid_t::try_from(process).is_ok_and(exists)
}

#[cfg(not(unix))]
fn is_alive(_: u32) -> bool {
    false
}
