//! A glance at C text, for the questions that come before compiling, such as whether a file is a
//! program.

#[derive(Clone, Copy)]
pub(crate) struct Lexeme<'t> {
    /// A word, a literal with its quotes, or one sign.
    pub text: &'t str,
    pub starts_line: bool,
    pub follows_space: bool,
}

impl Lexeme<'_> {
    pub(crate) fn starts_directive(self) -> bool {
        self.starts_line && self.text == "#"
    }
}

/// All of the text but its comments. A line that ends in a backslash goes on in the next.
pub(crate) fn lexemes(mut text: &str) -> impl Iterator<Item = Lexeme<'_>> {
    let mut starts_line = true;
    std::iter::from_fn(move || {
        let mut follows_space = false;
        loop {
            let first = text.chars().next()?;
            let (length, is_space) = match first {
                '/' if text.starts_with("/*") => {
                    (text[2..].find("*/").map_or(text.len(), |at| at + 4), true)
                }
                '/' if text.starts_with("//") => (text.find('\n').unwrap_or(text.len()), true),
                '\\' if text.starts_with("\\\n") => (2, true),
                '\\' if text.starts_with("\\\r\n") => (3, true),
                '"' | '\'' => (literal_length(text, first), false),
                _ if is_word_part(first) => {
                    (text.find(|c| !is_word_part(c)).unwrap_or(text.len()), false)
                }
                _ => (first.len_utf8(), first.is_whitespace()),
            };
            let lexeme;
            (lexeme, text) = text.split_at(length);
            if !is_space {
                return Some(Lexeme {
                    text: lexeme,
                    starts_line: std::mem::take(&mut starts_line),
                    follows_space,
                });
            }
            starts_line |= first == '\n';
            follows_space = true;
        }
    })
}

/// The words, signs and literals of C text, with those of its directives, each with its offset.
pub fn c_tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    lexemes(text).map(|it| (it.text.as_ptr().addr() - text.as_ptr().addr(), it.text))
}

/// The words and signs of the code, without comments, literals and preprocessor lines.
pub(crate) fn tokens(text: &str) -> impl Iterator<Item = &str> {
    let mut is_directive = false;
    lexemes(text).filter_map(move |lexeme| {
        if lexeme.starts_line {
            is_directive = lexeme.starts_directive();
        }
        (!is_directive && !lexeme.text.starts_with(['"', '\''])).then_some(lexeme.text)
    })
}

fn is_word_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub(crate) fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// A literal that is not closed ends before the end of its line.
fn literal_length(text: &str, quote: char) -> usize {
    let mut is_escaped = true;
    let end = text.find(|c| {
        let ends = !is_escaped && (c == quote || c == '\n');
        is_escaped = !is_escaped && c == '\\' || is_escaped && c == '\r';
        ends
    });
    end.map_or(text.len(), |at| {
        at + usize::from(text[at..].starts_with(quote))
    })
}

pub fn defines_main(text: &str) -> bool {
    let mut previous = "";
    tokens(text).any(|token| std::mem::replace(&mut previous, token) == "main" && token == "(")
}

/// The name and the number of parameters of the last function that the text defines.
pub(crate) fn last_function(text: &str) -> Option<(&str, usize)> {
    let (mut depth, mut previous) = (0_usize, "");
    let (mut candidate, mut last) = (("", 0), None);
    for token in tokens(text) {
        match (token, depth) {
            ("(", 0) => candidate = (previous, 1),
            (",", 1) => candidate.1 += 1,
            (")", 1) if matches!(previous, "(" | "void") => candidate.1 = 0,
            ("{", 0) if previous == ")" && candidate.0.starts_with(is_word_part) => {
                last = Some(candidate)
            }
            _ => {}
        }
        match token {
            "(" | "{" => depth += 1,
            ")" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        previous = token;
    }
    last
}
