//! What both executors must agree on about streams: `fopen`'s arguments, where a seek starts, the
//! names of files, and the other calls on them.

mod call;
mod tree;

pub use call::{FileCall, abilities, errno, status};
pub use tree::{FileTree, Location};

/// What a mode of `fopen` asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mode {
    pub reads: bool,
    pub writes: bool,
    pub appends: bool,
    pub truncates: bool,
}

impl Mode {
    /// `None` where `fopen` fails.
    pub fn to_open(name: &[u8], mode: &[u8], exists: bool) -> Option<Self> {
        let letter = *mode.first()?;
        let is_possible = match letter {
            b'r' => exists,
            b'w' | b'a' => !(name.is_empty() || (exists && mode.contains(&b'x'))),
            _ => false,
        };
        let does_both = mode.contains(&b'+');
        is_possible.then_some(Self {
            reads: letter == b'r' || does_both,
            writes: letter != b'r' || does_both,
            appends: letter == b'a',
            truncates: letter == b'w',
        })
    }
}

/// A path without a leading `./`. [`FileTree`] tells whether two paths name one file.
pub fn file_name(path: &[u8]) -> &[u8] {
    path.strip_prefix(b"./").unwrap_or(path)
}

/// Where `fseek` goes from `position` in a file of `length` bytes; `None` where it fails.
pub fn seek(position: usize, length: usize, offset: i64, whence: u64) -> Option<usize> {
    let origin = *[0, position, length].get(whence as u32 as usize)?;
    usize::try_from(offset.checked_add(origin as i64)?).ok()
}
