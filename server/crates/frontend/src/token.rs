//! Preprocessing tokens, and the lexer that cuts text into them.

use std::num::NonZeroU8;

use bumpalo::Bump;
use faultline_ir::{FileId, Span};

use crate::watch::Watch;
use crate::{Result, fail, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Word,
    Number,
    Character,
    String,
    Punctuator,
    /// A character that C has no use for, or a quote that its line does not close.
    Stray,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub text: &'a str,
    /// Where it stands or, if it is from a macro's body, where the macro is used. Built-in code
    /// and the calls of tests stand nowhere.
    pub span: Option<Span>,
    pub class: Class,
    pub starts_line: bool,
    pub after_space: bool,
    /// It is from a macro's body.
    pub expanded: bool,
    /// It named a macro during that macro's own expansion, and so is never expanded.
    pub painted: bool,
    /// For a punctuator, the limit on alignment that `#pragma pack` has set where it stands.
    pub packing: Option<NonZeroU8>,
    /// It starts the body of this macro.
    pub constant: Option<&'a ConstantMacro>,
}

/// A macro of the user's whose body is one number or character.
#[derive(Debug)]
pub(crate) struct ConstantMacro {
    /// Its name and body.
    pub span: Span,
    pub tokens: usize,
}

impl<'a> Token<'a> {
    pub(crate) fn new(class: Class, text: &'a str, span: Option<Span>) -> Self {
        Self {
            text,
            span,
            class,
            starts_line: false,
            after_space: false,
            expanded: false,
            painted: false,
            packing: None,
            constant: None,
        }
    }

    pub(crate) fn starts_directive(&self) -> bool {
        self.starts_line && self.text == "#"
    }
}

/// The smallest span that holds both; the first, if they are in different files.
pub(crate) fn join(first: Option<Span>, second: Option<Span>) -> Option<Span> {
    match (first, second) {
        (Some(a), Some(b)) if a.file == b.file => Some(Span {
            start: a.start.min(b.start),
            end: a.end.max(b.end),
            ..a
        }),
        _ => first.or(second),
    }
}

pub(crate) fn lex<'a>(
    arena: &'a Bump,
    watch: &Watch,
    text: &'a str,
    file: Option<FileId>,
) -> Result<Vec<Token<'a>>> {
    let (text, splices) = splice_lines(arena, text);
    let place = |start: usize, end: usize| {
        let original = |at: usize| {
            let before = splices.partition_point(|&(splice, _)| splice <= at);
            (at + before.checked_sub(1).map_or(0, |last| splices[last].1)) as u32
        };
        file.map(|file| Span {
            file,
            start: original(start),
            end: original(end - 1) + 1,
        })
    };
    let bytes = text.as_bytes();
    let mut tokens = Vec::with_capacity((text.len() / 6).min(1 << 15));
    let (mut at, mut starts_line, mut after_space) = (0, true, false);
    while at < bytes.len() {
        match bytes[at..] {
            [b'\n' | b'\r', ..] => (at, starts_line) = (at + 1, true),
            [b' ', ..] => at += bytes[at..].iter().take_while(|&&byte| byte == b' ').count(),
            [b'\t' | 0 | 0x0B | 0x0C, ..] => at += 1,
            [b'/', b'/', ..] => at = line_end(bytes, at),
            [b'/', b'*', ..] => match text[at + 2..].find("*/") {
                Some(length) => at += length + 4,
                None => return fail(place(at, at + 2), "this comment is never closed"),
            },
            _ => {
                watch.step()?;
                let (class, length) = next_token(&text[at..]);
                let span = place(at, at + length);
                if tokens.len() == limits::TOKENS {
                    return too_many_tokens(span);
                }
                tokens.push(Token {
                    starts_line,
                    after_space,
                    ..Token::new(class, without_digraph(&text[at..at + length]), span)
                });
                (at, starts_line, after_space) = (at + length, false, false);
                continue;
            }
        }
        after_space = true;
    }
    Ok(tokens)
}

pub(crate) fn too_many_tokens<T>(span: Option<Span>) -> Result<T> {
    let limit = limits::TOKENS;
    let message = format!("the program grows past the limit of {limit} tokens here");
    fail(span, message)
}

/// Joins lines that end in a backslash. Each splice is its offset in the joined text, and the
/// number of bytes removed up to there.
fn splice_lines<'a>(arena: &'a Bump, text: &'a str) -> (&'a str, Vec<(usize, usize)>) {
    let (mut joined, mut splices, mut copied) = (String::new(), Vec::new(), 0);
    for (at, _) in text.match_indices('\\') {
        let rest = text[at + 1..].trim_start_matches([' ', '\t']);
        if let Some(next) = rest.strip_prefix("\r\n").or(rest.strip_prefix('\n')) {
            joined.push_str(&text[copied..at]);
            copied = text.len() - next.len();
            splices.push((joined.len(), copied - joined.len()));
        }
    }
    if splices.is_empty() {
        return (text, splices);
    }
    joined.push_str(&text[copied..]);
    (arena.alloc_str(&joined), splices)
}

fn line_end(bytes: &[u8], from: usize) -> usize {
    let length = bytes[from..]
        .iter()
        .position(|b| matches!(b, b'\n' | b'\r'));
    length.map_or(bytes.len(), |length| from + length)
}

/// The class and length of the token at the start of `text`, which is not empty.
pub(crate) fn next_token(text: &str) -> (Class, usize) {
    let bytes = text.as_bytes();
    match *bytes {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Class::Number, number_length(bytes)),
        [b'"' | b'\'', ..] => quoted(bytes, 0),
        [b'L' | b'u' | b'U', b'"' | b'\'', ..] => quoted(bytes, 1),
        [b'u', b'8', b'"', ..] => quoted(bytes, 2),
        [b'.', b'.', b'.', ..] | [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => {
            (Class::Punctuator, 3)
        }
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => (Class::Word, word_length(text)),
        [b'(' | b')' | b',' | b';' | b'{' | b'}', ..] => (Class::Punctuator, 1),
        [first, second, ..] if is_pair(first, second) => (Class::Punctuator, 2),
        [first, ..] if b"(){}[];,=<>+-*/%&|^!~?:.#".contains(&first) => (Class::Punctuator, 1),
        _ => match word_length(text) {
            0 => (Class::Stray, text.ceil_char_boundary(1)),
            length => (Class::Word, length),
        },
    }
}

fn word_length(text: &str) -> usize {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$');
    let plain = text.bytes().take_while(is_plain).count();
    // Only the rare word with other letters is decoded.
    if text.as_bytes().get(plain).is_none_or(u8::is_ascii) {
        return plain;
    }
    let end = text.find(|c: char| !(c.is_alphanumeric() || c == '_' || c == '$'));
    end.unwrap_or(text.len())
}

fn is_pair(first: u8, second: u8) -> bool {
    match (first, second) {
        (b'-' | b':' | b'%', b'>') | (b'<', b':' | b'%') | (b'%', b':') => true,
        (_, b'=') => b"=!<>+-*/%&|^".contains(&first),
        _ => first == second && b"+-&|<>#".contains(&first),
    }
}

fn without_digraph(text: &str) -> &str {
    match text {
        "<:" => "[",
        ":>" => "]",
        "<%" => "{",
        "%>" => "}",
        "%:" => "#",
        _ => text,
    }
}

fn number_length(bytes: &[u8]) -> usize {
    let continues = |pair: &[u8]| match pair[1] {
        b'+' | b'-' => b"eEpP".contains(&pair[0]),
        next => next.is_ascii_alphanumeric() || next == b'.' || next == b'_',
    };
    1 + bytes.windows(2).take_while(|pair| continues(pair)).count()
}

fn quoted(bytes: &[u8], prefix: usize) -> (Class, usize) {
    let quote = bytes[prefix];
    let mut at = prefix + 1;
    loop {
        match bytes.get(at) {
            None | Some(b'\n' | b'\r') => return (Class::Stray, at.min(bytes.len())),
            Some(b'\\') => at += 2,
            Some(b'"') if quote == b'"' => return (Class::String, at + 1),
            Some(b'\'') if quote == b'\'' => return (Class::Character, at + 1),
            Some(_) => at += 1,
        }
    }
}

/// What to tell the user about a token of [`Class::Stray`].
pub(crate) fn describe_stray(text: &str) -> String {
    let first = text.trim_start_matches(['L', 'u', 'U', '8']).chars().next();
    match first.unwrap_or_default() {
        '"' => "this string has no closing `\"`".into(),
        '\'' => "this character has no closing `'`".into(),
        c @ ('“' | '”' | '„') => format!("`{c}` is a curly quote; C needs the straight `\"`"),
        c @ ('‘' | '’') => format!("`{c}` is a curly quote; C needs the straight `'`"),
        c @ ('–' | '—' | '−') => format!("`{c}` is a dash; C needs the plain `-`"),
        '\u{A0}' => "this is a no-break space; C needs a plain one".into(),
        '\\' => "`\\` has no meaning outside a string; is a `\"` missing?".into(),
        c if c.is_ascii_graphic() => format!("`{c}` has no meaning here"),
        c => format!("the character U+{:04X} has no meaning in C", u32::from(c)),
    }
}
