//! The modes that compare the whole output. Once the text is rid of the blanks that its mode
//! ignores, an offset into it is all the state that is needed.

use super::numbers::{Numbers, Piece};
use super::{Comparison, Cursor, Mode, is_space};

pub(super) struct Anchored {
    pub text: Vec<u8>,
    pub comparison: Comparison,
    /// From here on the text is optional white space.
    end: usize,
    numbers: Option<Numbers>,
}

fn after_spaces(text: &[u8], offset: usize) -> usize {
    offset + text[offset..].iter().take_while(|&&b| is_space(b)).count()
}

/// The length of `text` without the bytes at its end that are `ignored`.
fn trimmed_length(text: &[u8], ignored: impl Fn(u8) -> bool) -> usize {
    text.iter()
        .rposition(|&b| !ignored(b))
        .map_or(0, |at| at + 1)
}

impl Mode {
    fn ignores_before_newline(self, byte: u8) -> bool {
        byte == b'\r' || matches!(self, Self::Lines | Self::TrimmedLines) && is_space(byte)
    }

    fn ignores_at_end(self, byte: u8) -> bool {
        !matches!(self, Self::Exact | Self::OptionalFinalNewline) && is_space(byte)
    }

    fn ignores_leading_space(self) -> bool {
        matches!(self, Self::Tokens | Self::Trimmed | Self::TrimmedLines)
    }

    fn normalize(self, text: &[u8]) -> Vec<u8> {
        let mut normal = Vec::with_capacity(text.len());
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            let body = line.strip_suffix(b"\n");
            let mut kept = body.map_or(line, |body| {
                &body[..trimmed_length(body, |byte| self.ignores_before_newline(byte))]
            });
            if self == Self::TrimmedLines {
                kept = &kept[after_spaces(kept, 0)..];
            }
            normal.extend_from_slice(kept);
            normal.extend(body.map(|_| b'\n'));
        }
        normal
    }
}

impl Anchored {
    pub(super) fn new(text: &[u8], comparison: Comparison) -> Self {
        let text = comparison.mode.normalize(text);
        Self {
            end: trimmed_length(&text, |b| comparison.mode.ignores_at_end(b)),
            numbers: comparison.tolerance.map(|limit| Numbers::new(&text, limit)),
            text,
            comparison,
        }
    }

    pub(super) fn start(&self) -> Cursor {
        Cursor::at(match self.comparison.mode.ignores_leading_space() {
            true => after_spaces(&self.text[..self.end], 0),
            false => 0,
        })
    }

    pub(super) fn advance(&self, cursor: Cursor, bytes: &[u8]) -> Option<Cursor> {
        let (offset, used) = self.follow(cursor.offset as usize, bytes, Piece::Partial);
        (used == bytes.len()).then_some(Cursor::at(offset))
    }

    pub(super) fn accepts(&self, cursor: Cursor) -> bool {
        let offset = cursor.offset as usize;
        let cut_short = |numbers: &Numbers| numbers.cut_short(&self.text, offset);
        let offset = self.numbers.as_ref().and_then(cut_short).unwrap_or(offset);
        offset == self.end
            || self.comparison.mode == Mode::OptionalFinalNewline && self.text[offset..] == *b"\n"
    }

    pub(super) fn mismatch(&self, output: &[u8]) -> Option<(usize, usize)> {
        let (offset, used) = self.follow(self.start().offset as usize, output, Piece::Last);
        if used < output.len() {
            let extra = offset == self.end && used > 0 && is_space(output[used - 1]);
            return Some((if extra { self.text.len() } else { offset }, used));
        }
        let missing = match self.comparison.mode {
            Mode::Tokens => after_spaces(&self.text, offset),
            _ => offset,
        };
        (!self.accepts(Cursor::at(offset))).then_some((missing, used))
    }

    /// Goes as far as the output fits: the offset in the text, and the number of bytes used.
    fn follow(&self, mut offset: usize, output: &[u8], piece: Piece) -> (usize, usize) {
        let mut used = 0;
        while let Some(&byte) = output.get(used) {
            if let Some(numbers) = &self.numbers
                && let Some((end, length)) =
                    numbers.pass(&self.text, offset, &output[used..], piece)
            {
                (offset, used) = (end, used + length);
            } else if let Some(next) = self.step(offset, byte) {
                (offset, used) = (next, used + 1);
            } else {
                break;
            }
        }
        (offset, used)
    }

    #[inline]
    fn step(&self, offset: usize, byte: u8) -> Option<usize> {
        let mode = self.comparison.mode;
        if offset == self.end {
            return mode.ignores_at_end(byte).then_some(offset);
        }
        let next = self.text[offset];
        if mode == Mode::Tokens && is_space(next) {
            return is_space(byte).then(|| after_spaces(&self.text, offset));
        }
        if self.comparison.same(next, byte) {
            return Some(offset + 1);
        }
        (is_space(byte) && self.ignores_space(offset, byte)).then_some(offset)
    }

    fn ignores_space(&self, offset: usize, byte: u8) -> bool {
        let mode = self.comparison.mode;
        let before = &self.text[..offset];
        let between = match mode {
            Mode::Tokens => before.last().is_some_and(|&last| is_space(last)),
            Mode::TrimmedLines => byte != b'\n' && before.ends_with(b"\n"),
            _ => false,
        };
        between
            || self.text[offset] == b'\n' && mode.ignores_before_newline(byte)
            || mode.ignores_leading_space() && Cursor::at(offset) == self.start()
    }

    pub(super) fn bridge(&self, from: Cursor, to: Cursor) -> Vec<u8> {
        let between = self.text.get(from.offset as usize..to.offset as usize);
        let mut text = between.unwrap_or_default().to_vec();
        if self.comparison.mode == Mode::Tokens {
            text.dedup_by(|later, kept| {
                let same_gap = is_space(*later) && is_space(*kept);
                if same_gap && *later == b'\n' {
                    *kept = b'\n';
                }
                same_gap
            });
        }
        text
    }
}
