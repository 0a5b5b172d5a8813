//! Files with some of them replaced or added, to try out a change that is not saved.

use std::io;
use std::path::{Path, PathBuf};

use super::{Entry, Files, MemoryFiles};

/// An added file can be read, but is not listed in its folder.
pub struct Overlay<'a> {
    below: &'a dyn Files,
    changed: MemoryFiles,
}

impl<'a> Overlay<'a> {
    pub fn new(below: &'a dyn Files, changed: MemoryFiles) -> Self {
        Self { below, changed }
    }
}

impl Files for Overlay<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.changed.read(path).or_else(|_| self.below.read(path))
    }

    fn list(&self, folder: &Path) -> Vec<Entry> {
        self.below.list(folder)
    }

    fn resolve(&self, path: &Path) -> Option<PathBuf> {
        self.below.resolve(path).or_else(|| {
            self.changed.read(path).ok()?;
            Some(self.below.resolve(path.parent()?)?.join(path.file_name()?))
        })
    }
}
