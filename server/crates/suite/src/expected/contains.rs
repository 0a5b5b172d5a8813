//! Looks for the expected text anywhere in the output, as Knuth, Morris and Pratt do: a cursor's
//! offset is the length of the longest prefix of the text that the output ends with.
//! CR, LF and CRLF are each one line break.

use super::numbers::{LONGEST_NUMBER, Numbers, Piece};
use super::{Comparison, Cursor};

/// The last byte was a CR, so an LF adds nothing.
const AFTER_CR: u32 = 1;
/// The text ends with a number, which is close enough unless the output goes on to extend it.
const AFTER_NUMBER: u32 = 2;
const AFTER_NUMBER_AND_POINT: u32 = 3;

/// Bounds the search from every start, which is quadratic on a long and repetitive output.
const MAX_SEARCH_STEPS: usize = 1 << 20;

pub(super) struct Contains {
    pub text: Vec<u8>,
    pub comparison: Comparison,
    /// For each prefix, the length of the longest shorter prefix that it ends with.
    borders: Vec<u32>,
    numbers: Option<Numbers>,
}

/// The text with one LF for each line break.
fn unified(text: &[u8]) -> Vec<u8> {
    let kept = (0..text.len()).filter(|&at| !text[..=at].ends_with(b"\r\n"));
    kept.map(|at| if text[at] == b'\r' { b'\n' } else { text[at] })
        .collect()
}

impl Contains {
    pub(super) fn new(text: &[u8], comparison: Comparison) -> Self {
        let text = unified(text);
        let mut borders = vec![0; text.len() + 1];
        let mut length = 0;
        for (at, &byte) in text.iter().enumerate().skip(1) {
            while length > 0 && !comparison.same(text[length], byte) {
                length = borders[length] as usize;
            }
            length += usize::from(comparison.same(text[length], byte));
            borders[at + 1] = length as u32;
        }
        Self {
            numbers: comparison.tolerance.map(|limit| Numbers::new(&text, limit)),
            text,
            comparison,
            borders,
        }
    }

    fn found(&self) -> Cursor {
        Cursor::at(self.text.len())
    }

    pub(super) fn advance(&self, mut cursor: Cursor, mut bytes: &[u8]) -> Cursor {
        while !bytes.is_empty() && cursor != self.found() {
            let (next, used) = self.step(cursor, bytes, Piece::Partial);
            (cursor, bytes) = (next, &bytes[used..]);
        }
        cursor
    }

    /// Takes one byte, one number, or nothing: the next cursor and the number of bytes taken.
    fn step(&self, cursor: Cursor, bytes: &[u8], piece: Piece) -> (Cursor, usize) {
        let with_state = |offset, state| Cursor {
            state,
            ..Cursor::at(offset)
        };
        let (mut offset, length) = (cursor.offset as usize, self.text.len());
        match (cursor.state, bytes[0]) {
            (AFTER_CR, b'\n') => return (Cursor::at(offset), 1),
            (AFTER_NUMBER, b'.') => return (with_state(offset, AFTER_NUMBER_AND_POINT), 1),
            (AFTER_NUMBER, b'0'..=b'9' | b'e' | b'E') | (AFTER_NUMBER_AND_POINT, b'0'..=b'9') => {
                return (Cursor::at(0), 0);
            }
            (AFTER_NUMBER | AFTER_NUMBER_AND_POINT, _) => return (self.found(), 1),
            _ => {}
        }
        let is_cr = bytes[0] == b'\r';
        let byte = if is_cr { b'\n' } else { bytes[0] };
        loop {
            if let Some(numbers) = &self.numbers
                && let Some((end, used)) = numbers.pass(&self.text, offset, bytes, piece)
            {
                let state = if end == length { AFTER_NUMBER } else { 0 };
                return (with_state(end, state), used);
            }
            let fits = self.comparison.same(self.text[offset], byte);
            if fits || offset == 0 {
                let next = offset + usize::from(fits);
                let state = if is_cr && next < length { AFTER_CR } else { 0 };
                return (with_state(next, state), 1);
            }
            offset = self.fall_back(offset);
        }
    }

    /// The next shorter prefix that the output ends with. The output may have spelt the numbers in
    /// another way, so a border that cuts one proves nothing.
    fn fall_back(&self, offset: usize) -> usize {
        let mut border = self.borders[offset] as usize;
        let Some(numbers) = &self.numbers else {
            return border;
        };
        let cut = |at: usize| {
            let number = numbers.touching(at).filter(|n| n.place.start < at)?;
            Some((at - number.place.start, number.place.end - at))
        };
        while border > 0
            && (cut(border) != cut(offset)
                || cut(offset - border).is_some_and(|(_, rest)| rest > 0))
        {
            border = self.borders[border] as usize;
        }
        border
    }

    pub(super) fn accepts(&self, cursor: Cursor) -> bool {
        let offset = cursor.offset as usize;
        let cut_short = |numbers: &Numbers| numbers.cut_short(&self.text, offset);
        self.numbers.as_ref().and_then(cut_short).unwrap_or(offset) == self.text.len()
    }

    /// Without a match, where the longest partial match ends.
    pub(super) fn mismatch(&self, output: &[u8]) -> Option<(usize, usize)> {
        let (mut cursor, mut used, mut furthest) = (Cursor::at(0), 0, (0, 0));
        while used < output.len() && cursor != self.found() {
            let (next, length) = self.step(cursor, &output[used..], Piece::Last);
            (cursor, used) = (next, used + length);
            if cursor.offset as usize > furthest.0 {
                furthest = (cursor.offset as usize, used);
            }
        }
        (!self.accepts(cursor) && !self.occurs_within_tolerance(output)).then_some(furthest)
    }

    /// Tries every start, which also finds the matches that overlap a failed one inside a number.
    fn occurs_within_tolerance(&self, output: &[u8]) -> bool {
        let Some(numbers) = &self.numbers else {
            return false;
        };
        let output = unified(output);
        let mut steps = MAX_SEARCH_STEPS;
        (0..output.len()).any(|start| self.starts(numbers, &output[start..], &mut steps))
    }

    fn starts(&self, numbers: &Numbers, mut output: &[u8], steps: &mut usize) -> bool {
        let mut offset = 0;
        while let (Some(&next), Some(&byte)) = (self.text.get(offset), output.first()) {
            if *steps == 0 {
                return false;
            }
            *steps -= 1;
            let starts_number = numbers
                .touching(offset)
                .is_some_and(|n| n.place.start == offset);
            let pass = |bytes| {
                numbers
                    .pass(&self.text, offset, bytes, Piece::Last)
                    .filter(|_| starts_number)
            };
            // A text that ends in `10.` is found in `10.5`, with a tolerance as without.
            let sign = usize::from(matches!(byte, b'+' | b'-'));
            let point = sign
                + output[sign..]
                    .iter()
                    .take(LONGEST_NUMBER)
                    .take_while(|b| b.is_ascii_digit())
                    .count();
            if output.get(point) == Some(&b'.')
                && pass(&output[..point]).is_some_and(|(end, _)| self.text[end..] == *b".")
            {
                return true;
            }
            (offset, output) = match pass(output) {
                Some((end, used)) => (end, &output[used..]),
                None if self.comparison.same(next, byte) => (offset + 1, &output[1..]),
                None => return false,
            };
        }
        offset == self.text.len()
    }

    pub(super) fn bridge(&self, from: Cursor, to: Cursor) -> Vec<u8> {
        let between = self.text.get(from.offset as usize..to.offset as usize);
        let between = between.unwrap_or_default();
        match self.advance(from, between) == to {
            true => between.to_vec(),
            // A line break ends whatever the last byte left open.
            false => [b"\n", between].concat(),
        }
    }
}
