//! A file that is open in the editor, and LSP's way of counting places in a text.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use faultline_diagnose::source::{decode, normalize};
use tower_lsp::lsp_types::{Position, TextDocumentContentChangeEvent, TextDocumentItem, Url};

use super::files::Digest;

/// `None` for what is not a file, such as an untitled buffer or an old revision.
pub(super) fn path_of(uri: &Url) -> Option<PathBuf> {
    let path = (uri.scheme() == "file").then(|| uri.to_file_path().ok())??;
    Some(normalize(&path))
}

#[derive(Clone)]
pub(super) struct Document {
    /// As the client spells it.
    pub uri: Url,
    pub version: i32,
    pub text: Arc<str>,
    /// The file whose program runs while this one is open.
    pub code_file: Option<PathBuf>,
    origin: Origin,
    /// The text may be other than the saved one.
    pub is_edited: bool,
}

/// How the text related to the disk when it was opened or last saved.
#[derive(Clone)]
enum Origin {
    /// This text, as the editor decodes it, is the file that has this digest.
    Saved(Arc<str>, Digest),
    /// The file did not exist.
    New,
    /// The editor had kept unsaved changes, as it does over a restart.
    Unsaved,
}

impl Document {
    pub(super) fn opened(
        item: TextDocumentItem,
        disk: &io::Result<Vec<u8>>,
        code_file: Option<PathBuf>,
    ) -> Self {
        let text: Arc<str> = item.text.into();
        let origin = match disk {
            Ok(bytes) if is_decoding_of(&text, bytes) => {
                Origin::Saved(text.clone(), Digest::of_file(disk))
            }
            Ok(_) => Origin::Unsaved,
            Err(_) => Origin::New,
        };
        Self {
            uri: item.uri,
            version: item.version,
            text,
            code_file,
            is_edited: !matches!(origin, Origin::Saved(..)),
            origin,
        }
    }

    pub(super) fn save(&mut self, text: Option<String>, disk: Digest) {
        self.text = text.map_or_else(|| self.text.clone(), Into::into);
        (self.origin, self.is_edited) = (Origin::Saved(self.text.clone(), disk), false);
    }

    pub(super) fn edit(&mut self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let mut text = self.text.to_string();
        for change in changes {
            let replaced = change.range.map_or(0..text.len(), |range| {
                let lines = Lines::new(&text);
                let start = lines.offset(range.start);
                start..lines.offset(range.end).max(start)
            });
            text.replace_range(replaced, &change.text);
        }
        (self.version, self.text, self.is_edited) = (version, text.into(), true);
    }

    /// What a run reads instead of the disk. Nothing once another program has changed the file.
    pub(super) fn overlay(&self, disk: Digest, unsaved_too: bool) -> Option<&str> {
        let text = match &self.origin {
            _ if unsaved_too && self.is_edited => return Some(&self.text),
            Origin::Saved(text, then) if disk == *then => text,
            Origin::New if disk == Digest::of_missing_file() => &self.text,
            _ => return None,
        };
        // An empty buffer may be a file that is yet to be created.
        (!text.is_empty()).then_some(text)
    }
}

/// Whether two texts differ at most in what editors change by themselves: a byte-order mark, the
/// kind of line ending, and a newline at the end.
pub(super) fn is_same_text(a: &str, b: &str) -> bool {
    a == b || essence(a).eq(essence(b))
}

fn essence(text: &str) -> impl Iterator<Item = char> {
    let text = text.trim_start_matches('\u{feff}');
    let text = text.strip_suffix('\n').unwrap_or(text);
    text.chars().filter(|&character| character != '\r')
}

/// The editor may have taken a file that is not UTF-8 for another encoding than faultline does.
fn is_decoding_of(text: &str, bytes: &[u8]) -> bool {
    let decoded = decode(bytes);
    let ascii = |text| essence(text).filter(char::is_ascii);
    is_same_text(text, &decoded)
        || (str::from_utf8(bytes).is_err() && ascii(text).eq(ascii(&decoded)))
}

/// Converts between byte offsets and positions in UTF-16 units. A line ends at LF, CRLF or CR.
pub(super) struct Lines<T> {
    text: T,
    starts: Vec<usize>,
}

impl<T: AsRef<str>> Lines<T> {
    pub(super) fn new(text: T) -> Self {
        let bytes = text.as_ref().as_bytes();
        let ends_line = |&at: &usize| match bytes[at] {
            b'\r' => bytes.get(at + 1) != Some(&b'\n'),
            byte => byte == b'\n',
        };
        let later = (0..bytes.len()).filter(ends_line).map(|at| at + 1);
        let starts = std::iter::once(0).chain(later).collect();
        Self { text, starts }
    }

    pub(super) fn position(&self, offset: usize) -> Position {
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let before = &self.text.as_ref()[self.starts[line]..offset];
        Position::new(line as u32, before.encode_utf16().count() as u32)
    }

    /// A position past its line or the text is moved to the end.
    pub(super) fn offset(&self, position: Position) -> usize {
        let text = self.text.as_ref();
        let Some(&start) = self.starts.get(position.line as usize) else {
            return text.len();
        };
        let mut units = 0;
        let stop = text[start..].find(|character: char| {
            units += character.len_utf16();
            units > position.character as usize || matches!(character, '\r' | '\n')
        });
        stop.map_or(text.len(), |length| start + length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units_and_every_line_ending() {
        let lines = Lines::new("é😀x\r\ny\rz");
        for (offset, line, character) in [(0, 0, 0), (6, 0, 3), (7, 0, 4), (9, 1, 0), (11, 2, 0)] {
            assert_eq!(lines.position(offset), Position::new(line, character));
            assert_eq!(lines.offset(Position::new(line, character)), offset);
        }
    }

    #[test]
    fn impossible_positions_land_on_a_character_boundary() {
        let lines = Lines::new("😀\r\ny");
        assert_eq!(lines.offset(Position::new(0, 1)), 0);
        assert_eq!(lines.offset(Position::new(0, 99)), 4);
        assert_eq!(lines.offset(Position::new(9, 0)), 7);
    }
}
