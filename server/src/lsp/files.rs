//! The files as one run sees them, and the record of what it saw.
//!
//! Watching is asking the disk again what the run asked it. That needs no help from the client,
//! covers files that do not exist yet, and cannot miss a change that was made during the run.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use dashmap::{DashMap, DashSet};
use faultline_diagnose::source::{Entry, Files, normalize};

use super::shared::{Disk, Shared};

/// The coarsest clock of a file system: within this a file can change and keep its time.
const CLOCK_TICK: Duration = Duration::from_secs(2);

/// Stands for an answer of the disk.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Digest(u64);

impl Digest {
    fn of(answer: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        answer.hash(&mut hasher);
        Self(hasher.finish())
    }

    pub(super) fn of_file(bytes: &io::Result<Vec<u8>>) -> Self {
        Self::of(bytes.as_ref().ok())
    }

    pub(super) fn of_missing_file() -> Self {
        Self::of_file(&Err(io::ErrorKind::NotFound.into()))
    }

    /// Editors' swap and backup files come and go without changing anything.
    fn of_folder(entries: &[Entry]) -> Self {
        let is_scratch = |path: &&PathBuf| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            name.ends_with(['~', '#']) || name.ends_with(".swp") || name.starts_with(".#")
        };
        let paths = entries.iter().map(|entry| &entry.path);
        Self::of(paths.filter(|path| !is_scratch(path)).collect::<Vec<_>>())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Question {
    Read,
    List,
    Resolve,
}

impl Question {
    fn ask(self, path: &Path) -> Digest {
        match self {
            Self::Read => Digest::of_file(&Disk.read(path)),
            Self::List => Digest::of_folder(&Disk.list(path)),
            Self::Resolve => Digest::of(Disk.resolve(path)),
        }
    }
}

/// While a file keeps its stamp, there is no need to read it again.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp(SystemTime, u64);

impl Stamp {
    /// `None` if the file is missing, or too fresh for its time to tell.
    fn of(path: &Path) -> Option<Self> {
        let metadata = std::fs::metadata(path).ok()?;
        let modified = metadata.modified().ok()?;
        let age = modified.elapsed().unwrap_or_else(|ahead| ahead.duration());
        (age > CLOCK_TICK).then_some(Self(modified, metadata.len()))
    }
}

type Answer = (Option<Stamp>, Digest);

/// Everything that one run asked of the disk so far. The run adds to it while the watcher and
/// the handlers read it.
#[derive(Default)]
pub(super) struct Seen {
    /// By the path as it was asked: without its `..` it might name another file.
    answers: DashMap<(PathBuf, Question), Answer>,
    /// The files that were read, spelt like the paths of documents.
    read: DashSet<PathBuf>,
}

impl Seen {
    fn record(&self, path: &Path, question: Question, answer: Answer) {
        let key = (path.to_owned(), question);
        self.answers.entry(key).or_insert(answer);
    }

    pub(super) fn has_read(&self, path: &Path) -> bool {
        self.read.contains(path)
    }

    pub(super) fn read_files(&self) -> Vec<PathBuf> {
        self.read.iter().map(|path| path.clone()).collect()
    }

    /// Whether the disk now gives another answer to any question.
    pub(super) fn is_outdated(&self) -> bool {
        // A copy, so that nobody waits for the map while the disk is slow.
        let answers = self.answers.clone();
        answers
            .into_iter()
            .any(|((path, question), (old, digest))| {
                let stamp = Stamp::of(&path);
                if stamp.is_some() && stamp == old {
                    return false;
                }
                let changed = question.ask(&path) != digest;
                if !changed {
                    self.answers.insert((path, question), (stamp, digest));
                }
                changed
            })
    }
}

/// The editor's buffers laid over the disk.
pub(super) struct RunFiles<'a> {
    pub shared: &'a Shared,
    pub seen: &'a Seen,
}

impl RunFiles<'_> {
    fn buffer(&self, path: &Path, disk: Digest) -> Option<Vec<u8>> {
        let path = normalize(path);
        // Noted before the buffer is read: any later edit then knows to restart this run.
        self.seen.read.insert(path.clone());
        self.shared.read(|workspace| {
            let document = workspace.documents.get(&path)?;
            let text = document.overlay(disk, workspace.settings.run_while_typing)?;
            Some(text.as_bytes().to_vec())
        })
    }
}

impl Files for RunFiles<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let stamp = Stamp::of(path);
        let bytes = Disk.read(path);
        let digest = Digest::of_file(&bytes);
        self.seen.record(path, Question::Read, (stamp, digest));
        self.buffer(path, digest).map_or(bytes, Ok)
    }

    fn list(&self, folder: &Path) -> Vec<Entry> {
        let stamp = Stamp::of(folder);
        let entries = Disk.list(folder);
        let digest = Digest::of_folder(&entries);
        self.seen.record(folder, Question::List, (stamp, digest));
        entries
    }

    fn resolve(&self, path: &Path) -> Option<PathBuf> {
        let stamp = Stamp::of(path);
        let resolved = Disk.resolve(path);
        let digest = Digest::of(&resolved);
        self.seen.record(path, Question::Resolve, (stamp, digest));
        // A buffer may not be on the disk yet.
        resolved.or_else(|| {
            self.buffer(path, Digest::of_file(&Disk.read(path)))?;
            Some(Disk.resolve(path.parent()?)?.join(path.file_name()?))
        })
    }
}
