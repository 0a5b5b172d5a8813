//! What a C file names and declares, read off its raw text.

use std::collections::BTreeSet;
use std::ops::Range;

/// A word, a sign or a literal, by its place in the text.
#[derive(Clone, Copy)]
pub(super) struct Token<'t> {
    pub text: &'t str,
    pub start: usize,
}

impl Token<'_> {
    pub(super) fn end(&self) -> usize {
        self.start + self.text.len()
    }

    fn is_name(&self) -> bool {
        self.text
            .starts_with(|c: char| c.is_alphabetic() || c == '_')
    }
}

/// Without comments. Directives are tokens like any others.
pub(super) fn tokens(source: &str) -> Vec<Token<'_>> {
    let tokens = faultline_suite::c_tokens(source);
    tokens.map(|(start, text)| Token { text, start }).collect()
}

/// The names after `#define`.
pub(super) fn macros<'t>(tokens: &[Token<'t>]) -> impl Iterator<Item = &'t str> {
    let definitions = tokens.windows(3);
    definitions.filter_map(|it| (it[0].text == "#" && it[1].text == "define").then_some(it[2].text))
}

/// Each `#include`, with the name of its file.
pub(super) fn includes<'t>(source: &'t str, tokens: &[Token<'t>]) -> Vec<(Range<usize>, &'t str)> {
    let directives = tokens
        .windows(3)
        .filter(|it| it[0].text == "#" && it[1].text == "include");
    let includes = directives.filter_map(|it| {
        let start = it[2].start + 1;
        let rest = source
            .get(start..)
            .filter(|_| it[2].text.starts_with(['<', '"']))?;
        let end = start + rest.find(['>', '"'])?;
        Some((it[0].start..end + 1, &source[start..end]))
    });
    includes.collect()
}

/// The tags, enumerators and `typedef` names that the text defines.
pub(super) fn type_names<'t>(tokens: &[Token<'t>]) -> BTreeSet<&'t str> {
    let mut names = BTreeSet::new();
    for (at, token) in tokens.iter().enumerate() {
        let rest = &tokens[at + 1..];
        let tag = rest.first().filter(|it| it.is_name());
        let body = &rest[usize::from(tag.is_some())..];
        match token.text {
            "typedef" => names.extend(typedef_names(rest)),
            "struct" | "union" | "enum" if body.first().is_some_and(|it| it.text == "{") => {
                names.extend(tag.map(|tag| tag.text));
                if token.text == "enum" {
                    names.extend(enumerators(body));
                }
            }
            _ => {}
        }
    }
    names
}

/// Each two neighbours, with how many brackets of any kind are open between them.
fn with_depth<'s, 't>(tokens: &'s [Token<'t>]) -> impl Iterator<Item = (i32, &'s [Token<'t>])> {
    tokens.windows(2).scan(0, |depth, pair| {
        *depth += i32::from(matches!(pair[0].text, "(" | "[" | "{"));
        *depth -= i32::from(matches!(pair[0].text, ")" | "]" | "}"));
        Some((*depth, pair))
    })
}

/// `body` starts with the opening brace.
fn enumerators<'t>(body: &[Token<'t>]) -> Vec<&'t str> {
    let inside = with_depth(body).take_while(|(depth, _)| *depth > 0);
    let firsts = inside.filter(|(depth, pair)| *depth == 1 && matches!(pair[0].text, "{" | ","));
    (firsts
        .map(|(_, pair)| pair[1])
        .filter(Token::is_name)
        .map(|it| it.text))
    .collect()
}

/// Of each declarator, the name after its first `(*`, or else its last name outside of brackets.
fn typedef_names<'t>(rest: &[Token<'t>]) -> Vec<&'t str> {
    let (mut names, mut name, mut is_settled) = (Vec::new(), None, false);
    for (at, (depth, pair)) in with_depth(rest).enumerate() {
        match (depth, pair[1].text) {
            (0, end @ ("," | ";")) => {
                names.extend(name.take());
                is_settled = false;
                if end == ";" {
                    break;
                }
            }
            _ if is_settled || !pair[1].is_name() => {}
            (0, word) => {
                name = Some(word)
                    .filter(|it| !it.starts_with("__attribute"))
                    .or(name);
            }
            (1, word) if pair[0].text == "*" && at > 0 && rest[at - 1].text == "(" => {
                (name, is_settled) = (Some(word), true);
            }
            _ => {}
        }
    }
    names
}
