//! `printf` and `scanf` as glibc does them on x86-64.
//!
//! [`parse`] cuts a `printf` format into pieces, [`bind`] gives each conversion its arguments, and
//! [`render`] prints one value. [`directives`] does for a `scanf` format what `parse` does, and
//! [`scan`] reads by one. No other code knows the syntax of formats.

mod bind;
mod directive;
mod float;
mod render;
mod scan;

use std::ops::Range;

use crate::Scalar;

pub use bind::{Binding, bind};
pub use directive::{Directive, directives};
pub use render::{Value, null_text, render};
pub use scan::{Scanned, after_pushed, scan, scan_into};

/// How much more than the expected text a run may print.
pub const SPARE_OUTPUT: usize = 16 << 20;
/// Widths and precisions are cut to this, which is twice as much.
const MAX_AMOUNT: u32 = 1 << 25;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Piece {
    /// Never empty, and never next to another literal. `%%` has become `%`.
    Literal(Vec<u8>),
    Conversion(Conversion),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Conversion {
    /// The argument that `%2$d` names, from 1.
    pub position: Option<u32>,
    pub flags: Flags,
    pub width: Amount,
    pub precision: Amount,
    pub length: Length,
    /// 0 if the format ends before the letter.
    pub letter: u8,
    /// Its bytes in the format, from the `%`.
    pub range: Range<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags {
    /// `-`
    pub left: bool,
    pub plus: bool,
    pub space: bool,
    /// `#`
    pub alternate: bool,
    pub zero: bool,
    /// `'`, which does nothing in the C locale.
    grouped: bool,
    /// `I`, which does nothing in the C locale.
    local_digits: bool,
}

/// A width or a precision.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Amount {
    #[default]
    Absent,
    Number(u32),
    Star,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Length {
    #[default]
    Plain,
    /// `hh`
    Char,
    /// `h`
    Short,
    /// `l`, `j`, `z` and `t`
    Long,
    /// `ll`, `q` and `L`, which glibc does not tell apart.
    LongLong,
}

/// What a conversion takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Signed(Scalar),
    Unsigned(Scalar),
    Float,
    /// A `long double`.
    Extended,
    Char,
    Text,
    Pointer,
    /// `%n`
    Count,
    /// Takes no value, and prints a fixed text.
    Invalid,
}

impl Amount {
    pub fn number(self) -> Option<usize> {
        match self {
            Self::Number(number) => Some(number as usize),
            _ => None,
        }
    }
}

impl Length {
    /// The signed and the unsigned integer type of this length.
    pub fn integers(self) -> (Scalar, Scalar) {
        match self {
            Self::Char => (Scalar::I8, Scalar::U8),
            Self::Short => (Scalar::I16, Scalar::U16),
            Self::Plain => (Scalar::I32, Scalar::U32),
            Self::Long | Self::LongLong => (Scalar::I64, Scalar::U64),
        }
    }
}

impl Conversion {
    #[inline]
    pub fn class(&self) -> Class {
        match self.letter {
            b'd' | b'i' => Class::Signed(self.length.integers().0),
            b'u' | b'o' | b'x' | b'X' | b'b' | b'B' => Class::Unsigned(self.length.integers().1),
            b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'a' | b'A' => match self.length {
                Length::LongLong => Class::Extended,
                _ => Class::Float,
            },
            b'c' | b'C' => Class::Char,
            b's' | b'S' => Class::Text,
            b'p' => Class::Pointer,
            b'n' => Class::Count,
            _ => Class::Invalid,
        }
    }

    /// Whether it takes a wide character or a wide string.
    #[inline]
    pub fn is_wide(&self) -> bool {
        let is_long = matches!(self.length, Length::Long | Length::LongLong);
        matches!(self.letter, b'C' | b'S') || (is_long && matches!(self.letter, b'c' | b's'))
    }

    /// Of wide text only ASCII characters are modelled, which glibc prints as they are. `%m`
    /// needs `errno`, so the front end replaces it where it can.
    #[inline]
    pub fn is_unmodelled(&self, value: u64) -> bool {
        self.letter == b'm'
            || self.is_wide() && (self.class() == Class::Text || value as u32 > 0x7F)
    }

    /// Its width, or its precision if that adds zeros and is larger: known without rendering.
    #[inline]
    pub fn padded_length(&self) -> usize {
        let adds_zeros = || match self.class() {
            Class::Char | Class::Text | Class::Count | Class::Invalid => false,
            _ => self.flags.alternate || !matches!(self.letter, b'g' | b'G'),
        };
        let zeros = self.precision.number().filter(|_| adds_zeros());
        self.width.number().max(zeros).unwrap_or(0)
    }

    /// The same conversion with its width and precision cut to `most`.
    pub fn capped(&self, most: usize) -> Self {
        let cap = |amount: Amount| match amount.number() {
            Some(number) => Amount::Number(number.min(most) as u32),
            None => amount,
        };
        Self {
            width: cap(self.width),
            precision: cap(self.precision),
            ..self.clone()
        }
    }

    /// The same conversion with these values for its stars.
    pub fn with_stars(&self, width: Option<i32>, precision: Option<i32>) -> Self {
        let mut filled = self.clone();
        if let (Amount::Star, Some(width)) = (self.width, width) {
            filled.flags.left |= width < 0;
            filled.width = Amount::Number(width.unsigned_abs().min(MAX_AMOUNT));
        }
        if let (Amount::Star, Some(precision)) = (self.precision, precision) {
            filled.precision = u32::try_from(precision).map_or(Amount::Absent, |number| {
                Amount::Number(number.min(MAX_AMOUNT))
            });
        }
        filled
    }
}

pub fn parse(format: &[u8]) -> Vec<Piece> {
    let mut reader = Reader { format, at: 0 };
    let mut pieces = Vec::new();
    let mut literal = Vec::new();
    while let Some(byte) = reader.next() {
        if byte != b'%' {
            literal.push(byte);
            continue;
        }
        let conversion = reader.conversion();
        if conversion.letter == b'%' {
            literal.push(b'%');
            continue;
        }
        if !literal.is_empty() {
            pieces.push(Piece::Literal(std::mem::take(&mut literal)));
        }
        pieces.push(Piece::Conversion(conversion));
    }
    if !literal.is_empty() {
        pieces.push(Piece::Literal(literal));
    }
    pieces
}

/// The `printf` format that prints `text` as it is.
pub fn escape(text: &[u8]) -> impl Iterator<Item = u8> {
    text.iter()
        .flat_map(|&byte| std::iter::repeat_n(byte, 1 + usize::from(byte == b'%')))
}

/// A position in a format, which ends at its first zero byte.
struct Reader<'a> {
    format: &'a [u8],
    at: usize,
}

impl Reader<'_> {
    fn peek(&self) -> Option<u8> {
        self.format.get(self.at).copied().filter(|&byte| byte != 0)
    }

    fn next(&mut self) -> Option<u8> {
        self.peek().inspect(|_| self.at += 1)
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    fn number(&mut self) -> Option<u32> {
        let mut number = None;
        while let Some(digit @ b'0'..=b'9') = self.peek() {
            self.at += 1;
            number = Some((number.unwrap_or(0) * 10 + u32::from(digit - b'0')).min(MAX_AMOUNT));
        }
        number
    }

    fn amount(&mut self) -> Option<Amount> {
        if self.eat(b'*') {
            return Some(Amount::Star);
        }
        self.number().map(Amount::Number)
    }

    fn length(&mut self) -> Length {
        let length = match self.peek() {
            Some(b'h') => Length::Short,
            Some(b'l' | b'j' | b'z' | b'Z' | b't') => Length::Long,
            Some(b'L' | b'q') => Length::LongLong,
            _ => return Length::Plain,
        };
        match self.next() {
            Some(b'h') if self.eat(b'h') => Length::Char,
            Some(b'l') if self.eat(b'l') => Length::LongLong,
            _ => length,
        }
    }

    fn flags(&mut self) -> Flags {
        let mut flags = Flags::default();
        loop {
            match self.peek() {
                Some(b'-') => flags.left = true,
                Some(b'+') => flags.plus = true,
                Some(b' ') => flags.space = true,
                Some(b'#') => flags.alternate = true,
                Some(b'0') => flags.zero = true,
                Some(b'\'') => flags.grouped = true,
                Some(b'I') => flags.local_digits = true,
                _ => return flags,
            }
            self.at += 1;
        }
    }

    /// Reads what follows a `%`.
    fn conversion(&mut self) -> Conversion {
        let start = self.at;
        let position = self.number().filter(|&number| number > 0 && self.eat(b'$'));
        if position.is_none() {
            self.at = start;
        }
        Conversion {
            position,
            flags: self.flags(),
            width: self.amount().unwrap_or_default(),
            precision: if self.eat(b'.') {
                self.amount().unwrap_or(Amount::Number(0))
            } else {
                Amount::Absent
            },
            length: self.length(),
            letter: self.next().unwrap_or(0),
            range: start - 1..self.at,
        }
    }
}
