//! `#pragma` and `_Pragma`. Those that are not named here change nothing that a run can show.

use std::num::NonZeroU8;

use faultline_ir::Span;

use super::{Preprocessor, spelled};
use crate::token::{Class, Token, lex};
use crate::{Result, fail, literal};

/// The state of `#pragma pack`.
#[derive(Clone, Default)]
pub(super) struct Packing<'a> {
    /// The greatest alignment that a member may have.
    pub limit: Option<NonZeroU8>,
    /// Earlier limits, each with the label that it was pushed under.
    pushed: Vec<(Option<&'a str>, Option<NonZeroU8>)>,
}

impl<'a> Packing<'a> {
    /// Like gcc, it expands no macros in `arguments`, and ignores a pragma that is not valid.
    fn change(&mut self, arguments: &[Token<'a>]) -> Option<()> {
        let mut words = arguments
            .iter()
            .filter(|token| token.class == Class::Word)
            .map(|word| word.text);
        let (action, label) = (words.next(), words.next());
        let limit = match arguments.iter().find(|token| token.class == Class::Number) {
            Some(number) => match literal::value(number).ok()?.1 {
                bytes @ (0 | 1 | 2 | 4 | 8 | 16) => Some(NonZeroU8::new(bytes as u8)),
                _ => return None,
            },
            None => None,
        };
        self.limit = match (action, limit) {
            (None, _) => limit.flatten(),
            (Some("push"), _) => {
                self.pushed.push((label, self.limit));
                limit.unwrap_or(self.limit)
            }
            (Some("pop"), None) => {
                let labeled =
                    label.and_then(|_| self.pushed.iter().rposition(|(own, _)| *own == label));
                self.pushed
                    .truncate(labeled.map_or(usize::MAX, |at| at + 1));
                self.pushed.pop()?.1
            }
            _ => return None,
        };
        Some(())
    }
}

impl<'a> Preprocessor<'a, '_> {
    pub(super) fn pragma(&mut self, line: &[Token<'a>], span: Option<Span>) -> Result<()> {
        let word = |index: usize| line.get(index).map_or("", |token| token.text);
        let subject = word(2).trim_matches('"');
        match (word(0), word(1)) {
            ("once", _) => self.state.included_once.extend(span.map(|span| span.file)),
            ("pack", "(") => drop(self.state.packing.change(&line[2..])),
            ("push_macro", "(") => {
                let current = self.find_macro(subject);
                self.state.pushed.entry(subject).or_default().push(current);
            }
            ("pop_macro", "(") => {
                if let Some(saved) = self.state.pushed.get_mut(subject).and_then(Vec::pop) {
                    self.state.macros.insert(subject, saved);
                }
            }
            ("GCC", "error") => return fail(span, format!("#pragma {}", spelled(line))),
            (name @ ("scalar_storage_order" | "redefine_extname"), _) => {
                return fail(span, format!("`#pragma {name}` is not modelled"));
            }
            _ => {}
        }
        Ok(())
    }

    /// `operand` is what stands in the parentheses of `_Pragma`, expanded.
    pub(super) fn pragma_operator(
        &mut self,
        operand: &[Token<'a>],
        span: Option<Span>,
    ) -> Result<()> {
        let [
            string @ Token {
                class: Class::String,
                ..
            },
        ] = operand
        else {
            return fail(span, "`_Pragma` needs one string");
        };
        let text = string
            .text
            .split_once('"')
            .map_or("", |(_, rest)| &rest[..rest.len() - 1]);
        self.spend(text.len(), span)?;
        let text = self
            .arena
            .alloc_str(&text.replace("\\\"", "\"").replace("\\\\", "\\"));
        self.pragma(&lex(self.arena, self.watch, text, None)?, span)
    }
}
