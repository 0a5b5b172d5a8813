//! The calls on files beyond `fopen`.
//!
//! Each is an [`Intrinsic::Open`](crate::Intrinsic::Open) with [`FileCall::number`] as a third
//! argument. Its result is an `I64`, which is minus an `errno` if the call fails.

/// The values of `errno` that the calls give, as on Linux.
pub mod errno {
    pub const ENOENT: i64 = 2;
    pub const EBADF: i64 = 9;
    pub const EFAULT: i64 = 14;
    pub const EBUSY: i64 = 16;
    pub const EEXIST: i64 = 17;
    pub const ENOTDIR: i64 = 20;
    pub const EISDIR: i64 = 21;
    pub const EINVAL: i64 = 22;
    pub const ENAMETOOLONG: i64 = 36;
    pub const ENOTEMPTY: i64 = 39;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileCall {
    /// `(path, mode)`: fails as `fopen` does, and otherwise does nothing.
    TryOpen,
    /// `(path) -> `[`status`]
    Status,
    /// `(path)`, as `unlink`.
    RemoveFile,
    /// `(path)`, as `rmdir`.
    RemoveFolder,
    /// `(from, to)`
    Rename,
    /// `(path)`
    MakeFolder,
    /// `(path)`, as `chdir`.
    ChangeFolder,
    /// `(path) -> stream` of the names in a folder, each followed by a zero byte.
    List,
    /// `(path) -> stream` of the absolute path.
    RealPath,
    /// `(stream) -> `[`abilities`]; none for a number that is no open stream.
    Abilities,
    /// `(stream)`: fails as the last failed read or write did since `ClearError`.
    LastError,
    /// `(stream)`
    ClearError,
    /// `(stream) -> `[`status`]
    StreamStatus,
    /// `(stream, length)`, as `ftruncate`.
    Truncate,
}

/// With the names by which the library makes them.
const CALLS: [(FileCall, &str); 14] = [
    (FileCall::TryOpen, "__try_open"),
    (FileCall::Status, "__status"),
    (FileCall::RemoveFile, "__remove_file"),
    (FileCall::RemoveFolder, "__remove_folder"),
    (FileCall::Rename, "__rename"),
    (FileCall::MakeFolder, "__make_folder"),
    (FileCall::ChangeFolder, "__change_folder"),
    (FileCall::List, "__list"),
    (FileCall::RealPath, "__real_path"),
    (FileCall::Abilities, "__abilities"),
    (FileCall::LastError, "__last_error"),
    (FileCall::ClearError, "__clear_error"),
    (FileCall::StreamStatus, "__stream_status"),
    (FileCall::Truncate, "__truncate"),
];

impl FileCall {
    pub fn named(name: &str) -> Option<Self> {
        let found = CALLS.iter().find(|(_, known)| *known == name);
        found.map(|&(call, _)| call)
    }

    /// Never 0, which stands for `fopen`.
    pub fn number(self) -> u64 {
        self as u64 + 1
    }

    pub fn numbered(number: u64) -> Option<Self> {
        let mut calls = CALLS.iter().map(|&(call, _)| call);
        calls.find(|call| call.number() == number)
    }

    /// Whether its first argument is a stream, rather than a path.
    pub fn takes_stream(self) -> bool {
        matches!(
            self,
            Self::Abilities
                | Self::LastError
                | Self::ClearError
                | Self::StreamStatus
                | Self::Truncate
        )
    }
}

/// A file's number above its length in the low 32 bits. A folder has the status 0.
pub fn status(file: usize, length: usize) -> i64 {
    (file as i64 + 1) << 32 | length.min(u32::MAX as usize) as i64
}

pub fn abilities(reads: bool, writes: bool) -> i64 {
    i64::from(reads) | i64::from(writes) << 1
}
