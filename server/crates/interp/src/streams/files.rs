//! The contents of a run's files, and the calls that open, name and remove them.

use std::borrow::Cow;

use faultline_ir::stream::errno::{EBADF, EFAULT, EINVAL, EISDIR, ENOENT};
use faultline_ir::stream::{self, FileCall, FileTree};

use super::{Handle, Stream, Streams};
use crate::memory::{Budget, Fault};

/// What the record of one stream or name is taken to cost.
const RECORD_BYTES: usize = 128;
/// How many paths that could not be opened are kept.
const MAX_MISSING: usize = 16;

#[derive(Clone, Default)]
pub(super) struct File<'a> {
    pub bytes: Cow<'a, [u8]>,
    /// Its name and its open streams. With the last of them, its memory is given back.
    pub users: usize,
    /// `/dev/null` forgets what is written to it.
    pub is_null: bool,
}

impl<'a> File<'a> {
    pub(super) fn new(bytes: impl Into<Cow<'a, [u8]>>) -> Self {
        Self {
            bytes: bytes.into(),
            users: 1,
            is_null: false,
        }
    }

    fn empty(&mut self, budget: &mut Budget) {
        if let Cow::Owned(old) = std::mem::take(&mut self.bytes) {
            budget.give(old.len());
        }
    }

    pub(super) fn release(&mut self, budget: &mut Budget) {
        self.users -= 1;
        if self.users == 0 {
            self.empty(budget);
        }
    }

    /// Makes it writable and at least `length` long, and says how many bytes that had to touch.
    pub(super) fn extend(&mut self, length: usize, budget: &mut Budget) -> Result<usize, Fault> {
        let copied = match self.bytes {
            Cow::Borrowed(original) => original.len(),
            Cow::Owned(_) => 0,
        };
        let touched = length
            .saturating_sub(self.bytes.len())
            .saturating_add(copied);
        budget.take(touched)?;
        budget.lengthen(self.bytes.to_mut(), length, 0)?;
        Ok(touched)
    }
}

impl Streams<'_> {
    /// Made at its first use, as most programs open no file. Its file `n` is `files[n + 1]`.
    fn tree(&mut self) -> &mut FileTree {
        self.tree.get_or_insert_with(|| {
            let given = &self.scenario.files;
            self.files.extend(given.values().map(File::new));
            self.files.push(File {
                is_null: true,
                ..File::new(&[])
            });
            FileTree::new(given.keys().map(String::as_str))
        })
    }

    /// As `fopen`; 0 is failure.
    pub(crate) fn open(
        &mut self,
        path: &[u8],
        mode: &[u8],
        budget: &mut Budget,
    ) -> Result<u64, Fault> {
        let (location, mode) = match self.tree().to_open(path, mode) {
            Ok(found) => found,
            Err(error) => {
                self.note_failure(path, error);
                return Ok(0);
            }
        };
        budget.take(RECORD_BYTES + location.path().len())?;
        let (is_folder, new) = (location.is_folder(), self.files.len());
        let file = location.file().map_or(new, |file| file + 1);
        if file == new {
            self.files.push(File::new(&[]));
            if !is_folder {
                self.tree().create(location, new - 1);
            }
        }
        if mode.truncates {
            self.files[file].empty(budget);
        }
        let length = self.files[file].bytes.len();
        Ok(self.add(Stream {
            file,
            position: if mode.appends && !mode.reads {
                length
            } else {
                0
            },
            reads: mode.reads,
            writes: mode.writes,
            appends: mode.appends,
            is_folder,
            ..Stream::default()
        }))
    }

    fn note_failure(&mut self, path: &[u8], error: i64) {
        let path = String::from_utf8_lossy(path);
        let is_new = !path.is_empty() && !self.missing.iter().any(|known| *known == path);
        if error == ENOENT && is_new && self.missing.len() < MAX_MISSING {
            self.missing.push(path.into_owned());
        }
    }

    fn add(&mut self, stream: Stream) -> u64 {
        self.files[stream.file].users += 1;
        self.streams.push(stream);
        self.changes += 1;
        self.streams.len() as u64
    }

    /// A stream from which `text` is read.
    fn stream_of(&mut self, text: Vec<u8>, budget: &mut Budget) -> Result<i64, Fault> {
        budget.take(RECORD_BYTES + text.len())?;
        self.files.push(File {
            users: 0,
            ..File::new(text)
        });
        Ok(self.add(Stream {
            file: self.files.len() - 1,
            reads: true,
            ..Stream::default()
        }) as i64)
    }

    /// How many names a call on paths may have to look at.
    pub(crate) fn name_count(&mut self) -> usize {
        self.tree().count()
    }

    /// The result of a call that takes one or two paths; `None` stands for a null pointer.
    pub(crate) fn call_on_path(
        &mut self,
        call: FileCall,
        path: Option<&[u8]>,
        second: &[u8],
        budget: &mut Budget,
    ) -> Result<i64, Fault> {
        let Some(path) = path else {
            return Ok(-EFAULT);
        };
        let tree = self.tree();
        let unnamed = match call {
            FileCall::TryOpen => {
                return Ok(tree.to_open(path, second).map_or_else(|it| -it, |_| 0));
            }
            FileCall::Status => {
                return Ok(match tree.find(path).map(|it| it.file()) {
                    Ok(Some(file)) => stream::status(file, self.files[file + 1].bytes.len()),
                    Ok(None) => 0,
                    Err(error) => -error,
                });
            }
            FileCall::List | FileCall::RealPath => {
                let text = match call {
                    FileCall::List => tree.list(path),
                    _ => tree.find(path).map(|it| it.path().to_vec()),
                };
                return text.map_or_else(|it| Ok(-it), |text| self.stream_of(text, budget));
            }
            FileCall::RemoveFile => tree.remove_file(path).map(Some),
            FileCall::Rename => tree.rename(path, second),
            FileCall::RemoveFolder => tree.remove_folder(path).map(|()| None),
            FileCall::ChangeFolder => tree.change_folder(path).map(|()| None),
            FileCall::MakeFolder => {
                budget.take(RECORD_BYTES + tree.locate(path).map_or(0, |it| it.path().len()))?;
                tree.make_folder(path).map(|()| None)
            }
            _ => Err(EINVAL),
        };
        if let Ok(Some(file)) = unnamed {
            self.files[file + 1].release(budget);
        }
        self.changes += u64::from(unnamed.is_ok());
        Ok(unnamed.map_or_else(|error| -error, |_| 0))
    }

    /// The result of a call that takes a stream.
    pub(crate) fn call_on_stream(
        &mut self,
        call: FileCall,
        handle: Handle,
        length: u64,
        budget: &mut Budget,
    ) -> Result<i64, Fault> {
        let stream = &mut self.streams[handle.0];
        let file = &mut self.files[stream.file];
        Ok(match call {
            FileCall::Abilities => stream::abilities(stream.reads, stream.writes),
            FileCall::LastError => -stream.error,
            FileCall::ClearError => {
                stream.error = 0;
                0
            }
            _ if stream.is_closed() => -EBADF,
            FileCall::StreamStatus if stream.is_folder => 0,
            // The standard streams are no files of the tree, so they get a number that none has.
            FileCall::StreamStatus if handle.is_standard() => {
                let length = if handle.has_file() {
                    file.bytes.len()
                } else {
                    0
                };
                stream::status(i32::MAX as usize - 1 - handle.0, length)
            }
            FileCall::StreamStatus => stream::status(stream.file - 1, file.bytes.len()),
            FileCall::Truncate if stream.writes && handle.has_file() && length as i64 >= 0 => {
                let length = usize::try_from(length).unwrap_or(usize::MAX);
                file.extend(length, budget)?;
                budget.give(file.bytes.len() - length);
                file.bytes.to_mut().truncate(length);
                self.changes += 1;
                0
            }
            _ => -EINVAL,
        })
    }

    /// Notes that a read or a write has failed, as `ferror` tells.
    pub(crate) fn fail(&mut self, handle: Handle, was_read: bool) {
        let stream = &mut self.streams[handle.0];
        stream.error = if was_read && stream.is_folder {
            EISDIR
        } else {
            EBADF
        };
    }
}
