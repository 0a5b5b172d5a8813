//! Cuts out the two lines in which an output first differs from the expected text.

use serde::Serialize;

/// How many bytes of a long line are kept on either side of the difference.
const CONTEXT: usize = 48;

/// The first place where the output is not as expected.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Difference {
    /// Of the output, from 1.
    pub line: u32,
    /// That line of each text, with its line break; a long line is cut around the difference.
    pub expected: String,
    pub actual: String,
    /// How many characters of `expected` and of `actual` come before the difference.
    pub expected_offset: u32,
    pub actual_offset: u32,
}

impl Difference {
    pub(super) fn at(text: &[u8], text_at: usize, output: &[u8], output_at: usize) -> Self {
        let (expected, expected_offset) = line_around(text, text_at);
        let (actual, actual_offset) = line_around(output, output_at);
        let breaks = output[..output_at].iter().filter(|&&byte| byte == b'\n');
        Self {
            line: breaks.count() as u32 + 1,
            expected,
            actual,
            expected_offset,
            actual_offset,
        }
    }
}

/// Moves back to the first byte of a UTF-8 character.
fn character_start(text: &[u8], at: usize) -> usize {
    let starts = |&at: &usize| text.get(at).is_none_or(|byte| byte & 0xC0 != 0x80);
    let found = (at.saturating_sub(3)..=at).rev().find(starts);
    found
        .filter(|&start| start == at || text[start] >= 0xC0)
        .unwrap_or(at)
}

/// The line that holds `at`, and how many of its characters come before that.
fn line_around(text: &[u8], at: usize) -> (String, u32) {
    let at = character_start(text, at);
    let is_break = |&byte: &u8| byte == b'\n';
    let line_start = text[..at]
        .iter()
        .rposition(is_break)
        .map_or(0, |found| found + 1);
    let line_end = text[at..]
        .iter()
        .position(is_break)
        .map_or(text.len(), |found| at + found + 1);
    let start = character_start(text, at.saturating_sub(CONTEXT)).max(line_start);
    let end = character_start(text, line_end.min(at + CONTEXT)).max(at);
    let ellipsis = |is_cut: bool| if is_cut { "…" } else { "" };
    let mut line = ellipsis(start > line_start).to_owned();
    line += &String::from_utf8_lossy(&text[start..at]);
    let before = line.chars().count() as u32;
    line += &String::from_utf8_lossy(&text[at..end]);
    (line + ellipsis(end < line_end), before)
}
