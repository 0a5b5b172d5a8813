//! The lock on the workspace, and the rule that goes with it: whoever holds the lock leaves the
//! disk alone, so that a slow disk cannot hold up every request.

use std::cell::Cell;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use faultline_diagnose::source::{self, Entry, Files};
use tokio::sync::{Notify, oneshot};

use super::workspace::Workspace;

thread_local! {
    static HOLDS_LOCK: Cell<bool> = const { Cell::new(false) };
}

/// The workspace, and the means to wake those who wait for it to change.
#[derive(Default)]
pub(super) struct Shared {
    workspace: Mutex<Workspace>,
    wake_workers: Condvar,
    pub wake_publisher: Notify,
}

impl Shared {
    pub(super) fn read<T>(&self, read: impl FnOnce(&Workspace) -> T) -> T {
        self.change_quietly(|workspace| read(workspace))
    }

    pub(super) fn change<T>(&self, change: impl FnOnce(&mut Workspace) -> T) -> T {
        let result = self.change_quietly(change);
        self.wake_workers.notify_all();
        self.wake_publisher.notify_one();
        result
    }

    /// As [`Self::change`], but wakes nobody.
    pub(super) fn change_quietly<T>(&self, change: impl FnOnce(&mut Workspace) -> T) -> T {
        let (mut workspace, _held) = self.lock();
        change(&mut workspace)
    }

    /// Blocks until `attempt` succeeds. It is tried again after each change, or after the time
    /// that it gives as its error.
    pub(super) fn wait_for<T>(
        &self,
        mut attempt: impl FnMut(&mut Workspace) -> Result<T, Option<Duration>>,
    ) -> T {
        let (mut workspace, _held) = self.lock();
        let wake = &self.wake_workers;
        loop {
            workspace = match attempt(&mut workspace) {
                Ok(result) => return result,
                Err(Some(rest)) => {
                    let woken = wake.wait_timeout(workspace, rest);
                    woken.unwrap_or_else(PoisonError::into_inner).0
                }
                Err(None) => wake.wait(workspace).unwrap_or_else(PoisonError::into_inner),
            };
        }
    }

    /// Does slow work on a new thread, which cannot hold up the server's end. `None` if it panics.
    pub(super) async fn aside<T: Send + 'static>(
        self: Arc<Self>,
        work: impl FnOnce(&Self) -> T + Send + 'static,
    ) -> Option<T> {
        let (sender, receiver) = oneshot::channel();
        std::thread::spawn(move || sender.send(work(&self)).is_ok());
        receiver.await.ok()
    }

    /// A panic under the lock costs one request or one run, so a poisoned lock is still used.
    fn lock(&self) -> (MutexGuard<'_, Workspace>, Held) {
        let workspace = self.workspace.lock();
        HOLDS_LOCK.set(true);
        (workspace.unwrap_or_else(PoisonError::into_inner), Held)
    }
}

/// While it lives, this thread counts as holding the lock.
struct Held;

impl Drop for Held {
    fn drop(&mut self) {
        HOLDS_LOCK.set(false);
    }
}

/// The disk as the server uses it. Debug builds panic if it is used under the lock, so every test
/// of the server checks the rule.
pub(super) struct Disk;

impl Disk {
    fn unlocked(&self) -> source::Disk {
        debug_assert!(!HOLDS_LOCK.get(), "the disk is used under the lock");
        source::Disk
    }

    pub(super) fn exists(&self, path: &Path) -> bool {
        self.resolve(path).is_some()
    }
}

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.unlocked().read(path)
    }

    fn list(&self, folder: &Path) -> Vec<Entry> {
        self.unlocked().list(folder)
    }

    fn resolve(&self, path: &Path) -> Option<PathBuf> {
        self.unlocked().resolve(path)
    }
}

#[cfg(all(test, debug_assertions))]
mod tests {
    use super::*;

    #[test]
    #[should_panic = "under the lock"]
    fn the_disk_cannot_be_used_under_the_lock() {
        Shared::default().read(|_| Disk.exists(Path::new("a.c")));
    }
}
