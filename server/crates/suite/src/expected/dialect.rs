//! Rewrites the regular expressions of JavaScript and Python in the syntax of the `regex` crate.
//!
//! The three agree on most things. They differ in what `\d` and `\w` match, in escapes that one
//! of them does not know, and in signs such as `{` and `[` that only `regex` always takes as syntax.

use std::str::Chars;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Dialect {
    /// The `regex` crate's own syntax on bytes, searched for in the trimmed output.
    Bytes,
    /// Without flags, searched for in the trimmed output.
    JavaScript,
    /// With `re.MULTILINE`, searched for in the output as it is.
    Python,
}

const ANY_CHARACTER: &str = r"[\s\S]";
const NO_CHARACTER: &str = r"[^\s\S]";

pub(super) fn translate(source: &str, dialect: Dialect) -> String {
    if dialect == Dialect::Bytes {
        return source.to_owned();
    }
    let mut translator = Translator {
        rest: source.chars(),
        is_python: dialect == Dialect::Python,
    };
    std::iter::from_fn(|| translator.next_piece()).collect()
}

struct Translator<'s> {
    rest: Chars<'s>,
    is_python: bool,
}

/// What an escape, or an item in brackets, stands for.
enum Item {
    Character(char),
    Syntax(String),
}

impl Item {
    fn written(self) -> String {
        match self {
            Self::Character(c) => format!(r"\x{{{:X}}}", u32::from(c)),
            Self::Syntax(text) => text,
        }
    }
}

impl Translator<'_> {
    fn take(&mut self, prefix: &str) -> bool {
        let after = self.rest.as_str().strip_prefix(prefix);
        after.inspect(|after| self.rest = after.chars()).is_some()
    }

    fn next_piece(&mut self) -> Option<String> {
        Some(match self.rest.next()? {
            '\\' => self.escape(false).written(),
            '[' => self.class(),
            '{' => self.repetition().unwrap_or_else(|| r"\{".into()),
            other => other.into(),
        })
    }

    /// After a `{`, which stands for itself unless counts follow.
    fn repetition(&mut self) -> Option<String> {
        let rest = self.rest.as_str();
        let counts = &rest[..rest.find(|c: char| !c.is_ascii_digit() && c != ',')?];
        let after = rest[counts.len()..].strip_prefix('}')?;
        let has_no_minimum = counts.starts_with(',');
        if counts.is_empty() || counts.matches(',').count() > 1 || has_no_minimum && !self.is_python
        {
            return None;
        }
        self.rest = after.chars();
        let minimum = if has_no_minimum { "0" } else { "" };
        Some(format!("{{{minimum}{counts}}}"))
    }

    /// After a `[`.
    fn class(&mut self) -> String {
        let is_negated = self.take("^");
        if !self.is_python && self.take("]") {
            return if is_negated {
                ANY_CHARACTER
            } else {
                NO_CHARACTER
            }
            .into();
        }
        let mut class = String::from(if is_negated { "[^" } else { "[" });
        while let Some(item) = self.class_item() {
            let starts_range = matches!(item, Item::Character(_))
                && !self.rest.as_str().starts_with("-]")
                && self.take("-");
            class += &item.written();
            match starts_range.then(|| self.class_item()).flatten() {
                Some(last @ Item::Character(_)) => class += &format!("-{}", last.written()),
                Some(set) => class += &format!(r"\-{}", set.written()),
                None => {}
            }
            if self.take("]") {
                return class + "]";
            }
        }
        class
    }

    fn class_item(&mut self) -> Option<Item> {
        Some(match self.rest.next()? {
            '\\' => self.escape(true),
            other => Item::Character(other),
        })
    }

    /// After a backslash. What cannot be translated stays, for the parser to name.
    fn escape(&mut self, is_in_class: bool) -> Item {
        let Some(letter) = self.rest.next() else {
            return Item::Syntax("\\".into());
        };
        let syntax = |text: &str| Item::Syntax(text.into());
        let unchanged = || Item::Syntax(format!("\\{letter}"));
        Item::Character(match (letter, self.is_python) {
            ('d', false) => return syntax("[0-9]"),
            ('D', false) => return syntax("[^0-9]"),
            ('w', false) => return syntax("[0-9A-Za-z_]"),
            ('W', false) => return syntax("[^0-9A-Za-z_]"),
            ('b', _) if is_in_class => '\x08',
            ('b' | 'B', _) => return syntax(&format!(r"(?-u:\{letter})")),
            ('Z', true) => return syntax(r"\z"),
            ('n', _) => '\n',
            ('r', _) => '\r',
            ('t', _) => '\t',
            ('f', _) => '\x0C',
            ('v', _) => '\x0B',
            ('a', true) => '\x07',
            ('0', _) => (1..=2)
                .rev()
                .find_map(|digits| self.code(digits, 8))
                .unwrap_or('\0'),
            ('x', _) => self.code(2, 16).unwrap_or(letter),
            ('u', _) => self.code(4, 16).unwrap_or(letter),
            ('s' | 'S' | '1'..='9' | 'c' | 'k', _) => return unchanged(),
            (_, true) if letter.is_ascii_alphabetic() => return unchanged(),
            _ => letter,
        })
    }

    /// The character whose code follows in just so many digits.
    fn code(&mut self, digits: usize, radix: u32) -> Option<char> {
        let (number, after) = self.rest.as_str().split_at_checked(digits)?;
        let code = (number.chars()).try_fold(0, |code, c| Some(code * radix + c.to_digit(radix)?));
        char::from_u32(code?).inspect(|_| self.rest = after.chars())
    }
}

#[cfg(test)]
mod tests {
    use super::Dialect::{JavaScript, Python};
    use crate::Expected;

    #[test]
    fn each_dialect_means_what_it_means_in_its_language() {
        for (dialect, pattern, matching, other) in [
            (JavaScript, "^caf[eé]$", "café\n", "cafè"),
            (JavaScript, "^a.b$", "aéb", "a\nb"),
            (JavaScript, r"^\w+$", "a_1", "é"),
            (JavaScript, "^{a}x{2}y{,1}$", "{a}xxy{,1}", "{a}xxy"),
            (JavaScript, r"\<b\>\/\A", "<b>/A", "b/"),
            (JavaScript, "^[[&&~~]+$", "[&~", "]"),
            (JavaScript, r"^[\d-x+-]+$", "1-x+", ","),
            (JavaScript, "a[^]b", "a\nb", "ab"),
            (JavaScript, r"\u00e9\x41\b", "éA.", "éAB"),
            (JavaScript, "^b$", " b\n", "a\nb"),
            (Python, "^b$", "a\nb\nc", " b"),
            (Python, r"5\n\Z", "5\n", "5"),
            (Python, "^x{,2}[]]$", "]", "xxx]"),
            (Python, r"(?i)^(?P<word>\w)A$", "éa", "-a"),
        ] {
            let expected = Expected::pattern(pattern, dialect, false).expect(pattern);
            assert!(expected.matches(matching.as_bytes()), "{pattern}");
            assert!(!expected.matches(other.as_bytes()), "{pattern}");
        }
    }

    #[test]
    fn what_needs_backtracking_is_refused() {
        for pattern in [r"(a)\1", "a(?=b)", "[a", "a\\"] {
            assert!(Expected::pattern(pattern, JavaScript, false).is_err());
        }
    }
}
