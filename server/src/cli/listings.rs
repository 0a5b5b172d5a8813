//! The disk, with each folder listed only once. Else each of a thousand programs in one folder
//! would list the files of all the others.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dashmap::DashMap;
use faultline_diagnose::source::{Disk, Entry, Files};

#[derive(Default)]
pub(super) struct ListedOnce(DashMap<PathBuf, Arc<[Entry]>>);

impl Files for ListedOnce {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        Disk.read(path)
    }

    fn list(&self, folder: &Path) -> Vec<Entry> {
        self.listing(folder).to_vec()
    }

    fn listing(&self, folder: &Path) -> Arc<[Entry]> {
        let known = self.0.entry(folder.to_owned());
        Arc::clone(&known.or_insert_with(|| Disk.listing(folder)))
    }

    fn resolve(&self, path: &Path) -> Option<PathBuf> {
        Disk.resolve(path)
    }
}
