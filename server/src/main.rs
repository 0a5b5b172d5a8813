//! The `faultline` binary: a command-line tool and a language server.

mod cli;
mod lsp;
mod outcomes;
mod ranking;

fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    keep_freed_memory();
    cli::run()
}

/// Each compilation and each run frees all that it took. By default glibc hands that back to the
/// system at once, and the next one pays for every page again.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn keep_freed_memory() {
    for (setting, bytes) in [
        (libc::M_TOP_PAD, 4 << 20),
        (libc::M_MMAP_THRESHOLD, 16 << 20),
        (libc::M_TRIM_THRESHOLD, 32 << 20),
    ] {
        // SAFETY: it takes no pointers, and no other thread runs yet.
        unsafe { libc::mallopt(setting, bytes) };
    }
}
