//! File access behind one trait, so that the disk, editor buffers and tests look alike.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

/// No larger file is read.
const MAX_FILE_BYTES: u64 = 64 << 20;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub path: PathBuf,
    pub is_folder: bool,
}

pub trait Files: Send + Sync {
    /// The bytes of a regular file.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// What a folder holds, in order; nothing if it cannot be read. Links to folders are left out.
    fn list(&self, folder: &Path) -> Vec<Entry>;

    /// As [`Self::list`]. Files that remember their folders can answer without making a copy.
    fn listing(&self, folder: &Path) -> Arc<[Entry]> {
        self.list(folder).into()
    }

    /// The absolute path with links resolved, if it exists: for deciding what lies under a folder.
    fn resolve(&self, path: &Path) -> Option<PathBuf>;
}

pub fn read_text(files: &dyn Files, path: &Path) -> io::Result<String> {
    files.read(path).map(|bytes| super::decode(&bytes))
}

/// Removes `.` and `..` from a path without asking the file system.
pub fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => drop(normal.pop()),
            _ => normal.push(part),
        }
    }
    normal
}

#[derive(Clone, Copy, Debug)]
pub struct Disk;

/// The folder of a bare file name is empty, which the system does not take for the current one.
fn or_current(path: &Path) -> &Path {
    if path.as_os_str().is_empty() {
        Path::new(".")
    } else {
        path
    }
}

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // Asked before opening, because opening a pipe would wait for ever.
        let metadata = std::fs::metadata(path)?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        if metadata.len() > MAX_FILE_BYTES {
            return Err(io::Error::other(format!(
                "it is over {} MiB",
                MAX_FILE_BYTES >> 20
            )));
        }
        let mut bytes = Vec::with_capacity(metadata.len() as usize);
        std::fs::File::open(path)?
            .take(MAX_FILE_BYTES)
            .read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn list(&self, folder: &Path) -> Vec<Entry> {
        let listing = std::fs::read_dir(or_current(folder))
            .into_iter()
            .flatten()
            .flatten();
        let mut entries: Vec<Entry> = listing
            .filter_map(|entry| {
                let (path, kind) = (folder.join(entry.file_name()), entry.file_type().ok()?);
                let links_to_folder = kind.is_symlink() && path.is_dir();
                (!links_to_folder).then_some(Entry {
                    path,
                    is_folder: kind.is_dir(),
                })
            })
            .collect();
        entries.sort();
        entries
    }

    fn resolve(&self, path: &Path) -> Option<PathBuf> {
        or_current(path).canonicalize().ok()
    }
}

/// Files that exist only in memory.
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles {
    files: BTreeMap<PathBuf, Vec<u8>>,
}

impl MemoryFiles {
    pub fn with(mut self, path: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) -> Self {
        self.files.insert(normalize(path.as_ref()), bytes.into());
        self
    }
}

impl Files for MemoryFiles {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.files
            .get(&normalize(path))
            .cloned()
            .ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn list(&self, folder: &Path) -> Vec<Entry> {
        let normal = normalize(folder);
        let below = self.files.keys().filter_map(|path| {
            let mut parts = path.strip_prefix(&normal).ok()?.components();
            Some(Entry {
                path: folder.join(parts.next()?),
                is_folder: parts.next().is_some(),
            })
        });
        let mut entries: Vec<Entry> = below.collect();
        entries.dedup();
        entries
    }

    fn resolve(&self, path: &Path) -> Option<PathBuf> {
        let normal = normalize(path);
        self.files
            .keys()
            .any(|file| file.starts_with(&normal))
            .then(|| Path::new("/").join(normal))
    }
}
