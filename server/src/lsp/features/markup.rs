//! Writes the user's code, output and names into a hover so that they stay text.

use tower_lsp::lsp_types::MarkupKind;

use super::wording::{one_line, printable};

const LONGEST_CODE: usize = 80;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Markup {
    Markdown,
    Plain,
}

impl Markup {
    pub(super) fn kind(self) -> MarkupKind {
        match self {
            Self::Markdown => MarkupKind::Markdown,
            Self::Plain => MarkupKind::PlainText,
        }
    }

    /// For faultline's own words only.
    pub(super) fn strong(self, words: &str) -> String {
        match self {
            Self::Markdown => format!("**{words}**"),
            Self::Plain => words.into(),
        }
    }

    /// Escapes no more than needed, because Neovim shows the backslashes.
    pub(super) fn text(self, text: &str) -> String {
        let mut escaped = String::new();
        for (at, character) in text.char_indices() {
            let (before, after) = text.split_at(at);
            let is_special = match character {
                '\\' | '`' | '*' | '[' | ']' | '<' | '&' | '~' | '|' | '$' | '@' => true,
                '_' => {
                    let is_letter = |it: char| it.is_ascii_alphanumeric();
                    !(before.ends_with(is_letter) && after[1..].starts_with(is_letter))
                }
                '#' | '>' | '-' | '+' | '=' => before.trim().is_empty(),
                ':' => after.starts_with("://"),
                '.' => before.ends_with("www"),
                _ => false,
            };
            escaped.extend((is_special && self == Self::Markdown).then_some('\\'));
            escaped.push(printable(character));
        }
        escaped
    }

    /// `words` must be written already, and `target` have no blank or unmatched bracket.
    pub(super) fn link(self, words: &str, target: Option<String>) -> String {
        match target {
            Some(target) if self == Self::Markdown => format!("[{words}]({target})"),
            _ => words.into(),
        }
    }

    /// An excerpt, cut to fit on a line.
    pub(super) fn code(self, code: &str) -> String {
        span(&one_line(code, LONGEST_CODE))
    }

    /// A value or a piece of output, in which every blank counts.
    pub(super) fn value(self, value: &str) -> String {
        let mut shown: String = value.chars().take(LONGEST_CODE).collect();
        shown.extend(value.chars().nth(LONGEST_CODE).map(|_| '…'));
        span(&shown.replace('\n', "\\n").replace('\t', "\\t"))
    }

    /// A message of a report, in which code stands between runs of backticks.
    pub(super) fn message(self, mut message: &str) -> String {
        let mut written = String::new();
        while let Some((before, code, after)) = split_at_code(message) {
            written += &self.text(before);
            // Two spans that touch would run into each other.
            written.extend(written.ends_with('`').then_some(' '));
            written += &span(code);
            message = after;
        }
        written + &self.text(message)
    }
}

/// A code span whose fence is longer than any run of backticks in it.
fn span(code: &str) -> String {
    let code: String = code.chars().map(printable).collect();
    let longest = code.split(|it| it != '`').map(str::len).max();
    let fence = "`".repeat(longest.unwrap_or(0) + 1);
    // Markdown takes one space from each end when both have one.
    let loses_spaces = code.starts_with(' ') && code.ends_with(' ') && !code.trim().is_empty();
    let padded = fence.len() > 1 || loses_spaces || code.is_empty();
    let pad = if padded { " " } else { "" };
    format!("{fence}{pad}{code}{pad}{fence}")
}

fn split_at_code(message: &str) -> Option<(&str, &str, &str)> {
    let (before, rest) = message.split_at(message.find('`')?);
    let (fence, rest) = rest.split_at(rest.find(|it| it != '`')?);
    let (code, after) = rest.split_once(fence)?;
    let unpadded = code.strip_prefix(' ').and_then(|it| it.strip_suffix(' '));
    let code = unpadded.filter(|_| fence.len() > 1).unwrap_or(code);
    Some((before, code, after))
}

#[cfg(test)]
mod tests {
    use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

    use super::Markup::Markdown;

    #[test]
    fn code_is_kept_and_the_rest_is_escaped() {
        assert_eq!(
            Markdown.message("`a[i] * 2` fails \"[x](y)\" at http://z"),
            r#"`a[i] * 2` fails "\[x\](y)" at http\://z"#
        );
        assert_eq!(Markdown.text("_test_slot.c"), r"\_test_slot.c");
        assert_eq!(Markdown.code("puts(\"`\");\n\x1b"), "`` puts(\"`\"); � ``");
    }

    #[test]
    fn nothing_becomes_markup() {
        let pieces = [
            "`", "``", "*", "_", "[a](b)", "![", "]", "<b>", "&lt;", "\\", "\n", " ", "# ", "~~",
            "a", "$", "|", "- ", "\r",
        ];
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..5000 {
            let text: String = (0..8).map(|_| random.choice(pieces).unwrap()).collect();
            let hover = format!("a {} b {}", Markdown.message(&text), Markdown.code(&text));
            for event in Parser::new_ext(&hover, Options::all()) {
                let is_text = matches!(
                    event,
                    Event::Text(_)
                        | Event::Code(_)
                        | Event::Start(Tag::Paragraph)
                        | Event::End(TagEnd::Paragraph)
                );
                assert!(is_text, "{text:?} gives {event:?} in {hover:?}");
            }
        }
    }
}
