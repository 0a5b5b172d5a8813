//! The syntax of a `scanf` format.

use std::ops::Range;

use super::{Length, Reader};

/// What a `%` starts in a `scanf` format.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Directive {
    /// False after a `*`, which throws the value away.
    pub assigns: bool,
    pub width: Option<u32>,
    pub length: Length,
    /// 0 if the format ends before the letter.
    pub letter: u8,
    /// Its bytes in the format, from the `%` to the letter or the `]` of its set.
    pub range: Range<usize>,
    /// The bytes that `%[` accepts. Absent if the set is never closed.
    pub(super) set: Option<ByteSet>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct ByteSet([u64; 4]);

impl ByteSet {
    fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte / 64)] |= 1 << (byte % 64);
    }

    pub(super) fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 == 1
    }
}

/// The directives of a `scanf` format in order, `%%` included.
pub fn directives(format: &[u8]) -> impl Iterator<Item = Directive> {
    let mut reader = Reader { format, at: 0 };
    std::iter::from_fn(move || {
        while reader.next()? != b'%' {}
        Some(reader.directive())
    })
}

impl Reader<'_> {
    /// Reads what follows a `%`.
    pub(super) fn directive(&mut self) -> Directive {
        let (start, mut assigns) = (self.at - 1, true);
        while let Some(flag @ (b'*' | b'\'' | b'I')) = self.peek() {
            assigns &= flag != b'*';
            self.at += 1;
        }
        let width = self.number().filter(|&width| width > 0);
        let length = self.length();
        let letter = self.next().unwrap_or(0);
        Directive {
            assigns,
            width,
            length,
            letter,
            set: if letter == b'[' { self.set() } else { None },
            range: start..self.at,
        }
    }

    /// Reads what follows `%[`. The first member may be `]`.
    fn set(&mut self) -> Option<ByteSet> {
        let is_inverted = self.eat(b'^');
        let (mut set, mut previous) = (ByteSet::default(), None);
        loop {
            let byte = self.next()?;
            match (previous, byte, self.peek()) {
                (Some(_), b']', _) if is_inverted => return Some(ByteSet(set.0.map(|it| !it))),
                (Some(_), b']', _) => return Some(set),
                (Some(low), b'-', Some(high)) if high != b']' && low <= high => {
                    (low..=high).for_each(|member| set.insert(member));
                }
                _ => set.insert(byte),
            }
            previous = Some(byte);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn directives_know_their_text() {
        let format = "a%*d %5[^]%x]%%%lf %[ab";
        let found = directives(format.as_bytes()).map(|it| (&format[it.range], it.assigns));
        let expected = [
            ("%*d", false),
            ("%5[^]%x]", true),
            ("%%", true),
            ("%lf", true),
            ("%[ab", true),
        ];
        assert_eq!(found.collect::<Vec<_>>(), expected);
    }
}
