//! What each change to a format costs, on the scale of other changes.

use faultline_ir::{PrintSite, PrintStyle};

pub(super) const CONVERSION: u32 = 4;
pub(super) const DROPPED_CONVERSION: u32 = 3;
/// The dearest change to one piece that is still a slip of the pen.
pub(super) const SLIP: u32 = 7;
/// More new text than this would spell out an expected output.
const MAX_NEW_BYTES: usize = 24;
/// From the first typo to the last; counting them takes the square of this.
const MAX_MISSPELT_BYTES: usize = 200;

pub(super) fn of_site(site: &PrintSite) -> u32 {
    if site.style == PrintStyle::Gap { 7 } else { 3 }
}

pub(super) fn is_word(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii()
}

/// What was taken out and what was put in.
pub(super) fn difference<'a>(old: &'a [u8], new: &'a [u8]) -> (&'a [u8], &'a [u8]) {
    let front = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let (old, new) = (&old[front..], &new[front..]);
    let backwards = old.iter().rev().zip(new.iter().rev());
    let back = backwards.take_while(|(a, b)| a == b).count();
    (&old[..old.len() - back], &new[..new.len() - back])
}

fn only(text: &[u8], keep: impl Fn(&u8) -> bool) -> Vec<u8> {
    text.iter()
        .filter(|&it| keep(it))
        .map(u8::to_ascii_lowercase)
        .collect()
}

/// Of one literal piece for another; absent if the new one must not be proposed.
pub(super) fn of_literal(old: &[u8], new: &[u8]) -> Option<u32> {
    let (removed, added) = difference(old, new);
    if !new.iter().any(is_word) {
        let marks = added.iter().filter(|it| !it.is_ascii_whitespace()).count() as u32;
        let length = (added.len() as u32).saturating_sub(1);
        let sign = if added.contains(&b'-') { 12 } else { 0 };
        let cost = u32::from(!removed.is_empty()) + 2 * u32::from(!added.is_empty());
        return Some(cost.max(2 * u32::from(old != new)) + length + 2 * marks + sign);
    }
    let (old_words, new_words) = (only(old, is_word), only(new, is_word));
    if old_words == new_words {
        return Some(if old == new {
            0
        } else {
            2 + added.len().min(2) as u32
        });
    }
    let (old_digits, new_digits) = (only(old, u8::is_ascii_digit), only(new, u8::is_ascii_digit));
    if old_digits != new_digits && !new_digits.is_empty() {
        let is_plain = matches!(&new_digits[..], b"0" | b"1");
        let is_near = !old_digits.is_empty() && added.len() <= 2;
        return (is_plain || is_near).then(|| 20 + added.len() as u32);
    }
    if old_words
        .windows(new_words.len())
        .any(|part| part == new_words)
    {
        return Some(6);
    }
    let (was, is) = difference(&old_words, &new_words);
    let typos = || strsim::generic_levenshtein(&was.to_vec(), &is.to_vec());
    if was.len().max(is.len()) <= MAX_MISSPELT_BYTES && typos() * 3 <= old_words.len() {
        return Some(5);
    }
    (added.len() <= MAX_NEW_BYTES).then(|| 16 + added.len() as u32 / 2)
}
