//! Source files, places in them, and the one way in which files are read.

mod decode;
mod files;
mod overlay;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::{FileId, Table};

pub use decode::decode;
pub use files::{Disk, Entry, Files, MemoryFiles, normalize, read_text};
pub use overlay::Overlay;

/// Byte offsets into the decoded text of a file; the end is exclusive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn contains(self, other: Span) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A line and a column, both from 1; columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceFile {
    pub path: PathBuf,
    pub text: Arc<str>,
    line_starts: Arc<[u32]>,
}

impl SourceFile {
    pub fn new(path: impl Into<PathBuf>, text: impl Into<Arc<str>>) -> Self {
        let text: Arc<str> = text.into();
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        Self {
            path: path.into(),
            text,
            line_starts,
        }
    }

    pub fn position(&self, offset: u32) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let end = self.text.floor_char_boundary(offset as usize);
        let before = &self.text[self.line_starts[line - 1] as usize..end];
        Position {
            line: line as u32,
            column: before.chars().count() as u32 + 1,
        }
    }

    /// The inverse of [`Self::position`]; a position past its line or the file is moved to the end.
    pub fn offset(&self, position: Position) -> u32 {
        let Some(&start) = self
            .line_starts
            .get(position.line.saturating_sub(1) as usize)
        else {
            return self.text.len() as u32;
        };
        let line = self.line(position.line);
        let column = line
            .char_indices()
            .nth(position.column.saturating_sub(1) as usize);
        start + column.map_or(line.len(), |(at, _)| at) as u32
    }

    /// The text of a line, counted from 1, without its line break.
    pub fn line(&self, line: u32) -> &str {
        let start = self.line_starts.get(line.saturating_sub(1) as usize);
        start
            .and_then(|&start| self.text[start as usize..].lines().next())
            .unwrap_or("")
    }
}

/// The user's files that one program or one suite was read from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sources {
    pub files: Table<FileId, SourceFile>,
}

impl Sources {
    pub fn find(&self, path: &Path) -> Option<FileId> {
        self.files
            .iter()
            .find(|(_, file)| file.path == path)
            .map(|(id, _)| id)
    }

    pub fn text(&self, span: Span) -> &str {
        self.files[span.file].text.get(span.range()).unwrap_or("")
    }
}

/// Something to tell the user about their input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub span: Option<Span>,
    pub message: String,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_characters_and_round_trip() {
        let file = SourceFile::new("a.c", "é;\r\nx");
        assert_eq!(file.position(2), Position { line: 1, column: 2 });
        assert_eq!(file.position(5), Position { line: 2, column: 1 });
        for offset in [0, 2, 3, 5, 6] {
            assert_eq!(file.offset(file.position(offset)), offset);
        }
        assert_eq!(file.line(1), "é;");
    }
}
