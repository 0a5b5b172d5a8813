//! A glance at C text, for the two questions that come before compiling: is this a program, and
//! what might a first test of it look like?

/// The words and signs of the code, without comments, literals and preprocessor lines.
pub fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        loop {
            text = text.trim_start();
            let first = text.chars().next()?;
            let past = |from: usize, end: &str| {
                text[from..]
                    .find(end)
                    .map_or(text.len(), |at| from + at + end.len())
            };
            let (length, is_code) = match first {
                '/' if text.starts_with("/*") => (past(2, "*/"), false),
                '/' if text.starts_with("//") => (past(2, "\n"), false),
                '#' => (past(1, "\n"), false),
                '"' | '\'' => (literal_length(text, first), false),
                _ => {
                    let word = text.find(|c| !is_word_part(c)).unwrap_or(text.len());
                    (word.max(first.len_utf8()), true)
                }
            };
            let token;
            (token, text) = text.split_at(length);
            if is_code {
                return Some(token);
            }
        }
    })
}

fn is_word_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn literal_length(text: &str, quote: char) -> usize {
    let mut is_escaped = true;
    let end = text.find(|c| {
        let ends = !is_escaped && (c == quote || c == '\n');
        is_escaped = !is_escaped && c == '\\';
        ends
    });
    end.map_or(text.len(), |at| at + 1)
}

pub fn defines_main(text: &str) -> bool {
    let mut previous = "";
    tokens(text).any(|token| std::mem::replace(&mut previous, token) == "main" && token == "(")
}

/// The name and the number of parameters of the last function that the text defines.
pub fn last_function(text: &str) -> Option<(&str, usize)> {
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
