//! Walks the tokens and writes atoms, keeping track of brackets and of which names are types.

use bumpalo::Bump;

use super::declaration::Context;
use super::specifiers::is_keyword;
use super::{Atom, Detail, Names};
use crate::library::Included;
use crate::token::{Class, Token, describe_stray, join};
use crate::watch::Watch;
use crate::{Result, fail, hints, library, limits};

/// Room for more is given back after each declaration.
const KEPT_ATOMS: usize = 4096;

pub(super) struct Skimmer<'a> {
    pub(super) arena: &'a Bump,
    pub(super) watch: &'a Watch<'a>,
    pub(super) tokens: &'a [Token<'a>],
    pub(super) at: usize,
    pub(super) atoms: Vec<Atom<'a>>,
    pub(super) names: Names<'a>,
    included: Included<'a>,
    /// What each declaration in an open scope hides.
    hidden: Vec<(&'a str, Option<bool>)>,
    pub(super) depth: usize,
}

impl<'a> Skimmer<'a> {
    pub(super) fn new(
        arena: &'a Bump,
        watch: &'a Watch<'a>,
        tokens: &'a [Token<'a>],
        names: Names<'a>,
        included: Included<'a>,
    ) -> Self {
        Self {
            arena,
            watch,
            tokens,
            at: 0,
            atoms: Vec::new(),
            names,
            included,
            hidden: Vec::new(),
            depth: 0,
        }
    }

    /// The atoms of the next declaration at file scope.
    pub(super) fn next_item(&mut self) -> Result<Option<&'a [Atom<'a>]>> {
        while self.atoms.is_empty() {
            match self.peek().text {
                "" => return Ok(None),
                ";" => self.at += 1,
                "}" => return fail(self.peek().span, "this `}` closes nothing"),
                "{" => {
                    return fail(
                        self.peek().span,
                        "this `{` is outside any function; is there a stray `;` before it?",
                    );
                }
                "if" | "else" | "while" | "do" | "for" | "switch" | "return" => {
                    return fail(
                        self.peek().span,
                        format!("this `{}` is outside any function", self.peek().text),
                    );
                }
                "_Static_assert" => {
                    self.expression(&[";"])?;
                    self.expect(";")?;
                }
                _ => self.declaration(Context::File)?,
            }
        }
        let atoms = self.arena.alloc_slice_copy(&self.atoms);
        self.atoms.clear();
        self.atoms.shrink_to(KEPT_ATOMS);
        Ok(Some(atoms))
    }

    pub(super) fn peek(&self) -> &'a Token<'a> {
        self.ahead(0)
    }

    pub(super) fn ahead(&self, count: usize) -> &'a Token<'a> {
        &self.tokens[(self.at + count).min(self.tokens.len() - 1)]
    }

    pub(super) fn is_at(&self, text: &str) -> bool {
        self.peek().text == text
    }

    pub(super) fn show(&mut self, shown: &'static str) {
        let token = self.peek();
        self.atoms.push(Atom {
            shown,
            token,
            span: token.span,
            detail: Detail::Plain,
        });
        self.at += 1;
    }

    /// Shows the tokens from `start` up to here as one atom.
    pub(super) fn collapse(&mut self, start: usize, shown: &'static str, detail: Detail<'a>) {
        let token = &self.tokens[start];
        let span = self.tokens[start..self.at]
            .iter()
            .fold(None, |span, token| join(span, token.span));
        self.atoms.push(Atom {
            shown,
            token,
            span,
            detail,
        });
    }

    pub(super) fn make_up(&mut self, shown: &'static str) {
        self.collapse(self.at, shown, Detail::MadeUp);
    }

    pub(super) fn accept(&mut self, text: &'static str) -> bool {
        let found = self.is_at(text);
        if found {
            self.show(text);
        }
        found
    }

    pub(super) fn expect(&mut self, text: &'static str) -> Result<()> {
        if self.accept(text) {
            return Ok(());
        }
        let previous = &self.tokens[self.at.saturating_sub(1)];
        let (found, after) = (self.peek(), previous.text);
        let message = match found.class {
            Class::Stray => return self.expected(text),
            _ if found.text == ";" && found.expanded && previous.expanded && text != ";" => {
                format!(
                    "expected `{text}` before the `;` in this macro; does its `#define` end with a stray `;`?"
                )
            }
            _ if after == "include" => "`include` needs a `#` before it".into(),
            _ if after == text => format!("expected another `{text}` after this one"),
            _ => format!("expected `{text}` after `{after}`"),
        };
        fail(previous.span, message)
    }

    /// The error for a place where only a type can stand.
    pub(super) fn unknown_type<T>(&self, what: &str) -> Result<T> {
        let token = self.peek();
        if !is_name(token) {
            return self.expected(what);
        }
        let declared = self
            .names
            .iter()
            .filter(|(_, is_type)| **is_type)
            .map(|(name, _)| *name);
        let known = declared.chain(hints::KEYWORDS);
        let message = hints::unknown_name(token.text, "is not a known type", known, self.included);
        fail(token.span, message)
    }

    pub(super) fn expected<T>(&self, what: &str) -> Result<T> {
        let token = self.peek();
        let message = match token.class {
            Class::Stray => describe_stray(token.text),
            Class::End => format!("expected {what} after this"),
            _ => format!("expected {what} before `{}`", token.text),
        };
        fail(token.span, message)
    }

    /// Shows a pair of brackets, and what `inside` makes of their contents.
    pub(super) fn bracketed<T>(
        &mut self,
        open: &'static str,
        inside: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let span = self.peek().span;
        self.expect(open)?;
        if self.depth == limits::BRACKET_DEPTH {
            return fail(span, format!("brackets nest over {} deep here", self.depth));
        }
        self.depth += 1;
        let result = inside(self)?;
        self.depth -= 1;
        if self.peek().class == Class::End {
            return fail(span, format!("this `{open}` is never closed"));
        }
        self.expect(match open {
            "(" => ")",
            "[" => "]",
            _ => "}",
        })?;
        Ok(result)
    }

    /// Passes over the bracket that stands here and all up to its match.
    pub(super) fn skip_brackets(&mut self) -> Result<()> {
        let (start, mut depth) = (self.at, 0);
        loop {
            match self.peek().text {
                "(" | "[" | "{" => depth += 1,

                ")" | "]" | "}" => depth -= 1,
                "" => return fail(self.tokens[start].span, "this bracket is never closed"),
                _ => {}
            }
            self.at += 1;
            if depth == 0 {
                return Ok(());
            }
        }
    }

    pub(super) fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope_start();
        let result = inside(self);
        self.end_scope(outer);
        result
    }

    pub(super) fn scope_start(&self) -> usize {
        self.hidden.len()
    }

    pub(super) fn end_scope(&mut self, start: usize) {
        for (name, hidden) in self.hidden.drain(start..).rev() {
            match hidden {
                Some(is_type) => self.names.insert(name, is_type),
                None => self.names.remove(name),
            };
        }
    }

    pub(super) fn declare(&mut self, name: &'a str, is_type: bool) {
        let hidden = self.names.insert(name, is_type);
        self.hidden.push((name, hidden));
    }

    pub(super) fn is_type_name(&self, name: &str) -> bool {
        self.names
            .get(name)
            .copied()
            .unwrap_or_else(|| library::is_type(name, self.included.headers))
    }

    pub(super) fn is_declared(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }
}

pub(super) fn is_name(token: &Token) -> bool {
    token.class == Class::Word && !is_keyword(token.text)
}
