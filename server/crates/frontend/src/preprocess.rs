//! The preprocessor: directives here, macros in [`definition`] and [`macros`], `#if` arithmetic in
//! [`condition`], and pragmas in [`pragma`].
//!
//! System headers are never read. Including one only makes its built-in macros visible, and each
//! of those is parsed when it is first used.

mod condition;
mod definition;
mod macros;
mod made;
mod pragma;
mod template;

use std::borrow::Cow;

use bumpalo::Bump;
use faultline_ir::{FileId, Span};
use rustc_hash::FxHashMap;

use crate::library::{self, Included};
use crate::loader::Loader;
use crate::token::{Class, Token, join, lex};
use crate::watch::Watch;
use crate::{Request, Result, fail, limits, unmodelled};
use definition::Macro;
use pragma::Packing;

/// How many of the headers that the library lacks an error names.
const NAMED_ABSENT_HEADERS: usize = 4;

pub(crate) struct Preprocessor<'a, 'l> {
    arena: &'a Bump,
    watch: &'a Watch<'a>,
    /// Absent for built-in code.
    loader: Option<&'l mut Loader<'a>>,
    state: State<'a>,
}

/// What a translation unit has defined so far.
#[derive(Clone, Default)]
pub(crate) struct State<'a> {
    /// `None` hides a built-in macro.
    macros: FxHashMap<&'a str, Option<&'a Macro<'a>>>,
    /// For `#pragma pop_macro`.
    pushed: FxHashMap<&'a str, Vec<Option<&'a Macro<'a>>>>,
    packing: Packing<'a>,
    pub included: Included<'a>,
    included_once: Vec<FileId>,
    /// What `#line` adds to the line numbers of a file.
    line_shifts: FxHashMap<FileId, i64>,
    counter: u32,
    /// The use of the outermost template that is being expanded, which `__LINE__` refers to.
    template_use: Option<Span>,
    spent: Spent,
}

/// What all units so far have taken of the limits.
#[derive(Clone, Copy, Default)]
struct Spent {
    tokens_handled: usize,
    tokens: usize,
    bytes_made: usize,
    bytes_expanded: usize,
    memory: usize,
}

/// An `#if` whose `#endif` is still to come.
struct Conditional {
    span: Option<Span>,
    active: bool,
    /// No later branch can be taken.
    decided: bool,
    has_else: bool,
}

impl<'a> State<'a> {
    /// For built-in code, which sees all headers.
    pub(crate) fn with_all_headers() -> Self {
        Self {
            included: Included::ALL,
            ..Self::default()
        }
    }

    /// For the next unit, which draws on the same limits.
    pub(crate) fn fresh(&self) -> Self {
        Self {
            spent: self.spent,
            ..Self::default()
        }
    }
}

impl<'a, 'l> Preprocessor<'a, 'l> {
    pub(crate) fn new(
        arena: &'a Bump,
        watch: &'a Watch<'a>,
        loader: Option<&'l mut Loader<'a>>,
        state: State<'a>,
    ) -> Self {
        Self {
            arena,
            watch,
            loader,
            state,
        }
    }

    /// The tokens of a translation unit, and what is defined at its end.
    pub(crate) fn unit(
        mut self,
        file: FileId,
        request: &Request,
    ) -> Result<(&'a [Token<'a>], State<'a>)> {
        for define in &request.define {
            let (name, body) = define.split_once('=').unwrap_or((define, "1"));
            let text = self.arena.alloc_str(&format!("{name} {body}"));
            let defined =
                lex(self.arena, self.watch, text, None).and_then(|line| self.define(&line, None));
            defined.or_else(|_| fail(None, format!("`{define}` does not define a macro")))?;
        }
        let mut output = Vec::new();
        self.file(file, 0, &mut output)?;
        self.weigh(&output, request.memory)?;
        Ok((self.ended(output), self.state))
    }

    /// The tokens of text that stands in no file and has no directives.
    pub(crate) fn text(mut self, text: &'a str) -> Result<&'a [Token<'a>]> {
        let mut output = Vec::new();
        self.expand(&lex(self.arena, self.watch, text, None)?, &mut output)?;
        Ok(self.ended(output))
    }

    fn ended(&self, mut tokens: Vec<Token<'a>>) -> &'a [Token<'a>] {
        let last = tokens.last().and_then(|token| token.span);
        tokens.push(Token::new(Class::End, "", last));
        self.arena.alloc_slice_copy(&tokens)
    }

    fn spend(&mut self, tokens: usize, span: Option<Span>) -> Result<()> {
        self.state.spent.tokens_handled += tokens;
        if self.state.spent.tokens_handled > limits::TOKENS_HANDLED {
            let limit = limits::TOKENS_HANDLED;
            return fail(
                span,
                format!("macros and includes have handled over {limit} tokens here"),
            );
        }
        Ok(())
    }

    /// Refuses a unit that the later stages would need too much memory for.
    fn weigh(&mut self, tokens: &[Token], memory: usize) -> Result<()> {
        let spent = &mut self.state.spent;
        spent.tokens += tokens.len();
        for token in tokens {
            spent.bytes_expanded += token.text.len();
            spent.memory += limits::MEMORY_PER_TOKEN + limits::MEMORY_PER_BYTE * token.text.len();
            if spent.bytes_expanded > limits::EXPANDED_BYTES {
                let limit = limits::EXPANDED_BYTES >> 20;
                return fail(
                    token.span,
                    format!("the program grows past {limit} MiB here"),
                );
            }
            if spent.memory > memory {
                return fail(
                    token.span,
                    "the program grows too large here for the memory limit",
                );
            }
        }
        Ok(())
    }

    fn file(&mut self, file: FileId, depth: usize, output: &mut Vec<Token<'a>>) -> Result<()> {
        self.watch.look()?;
        let tokens = self
            .loader
            .as_ref()
            .map(|loader| loader.tokens(file))
            .unwrap_or_default();
        let mut rest = &tokens[..];
        self.spend(rest.len(), rest.last().and_then(|token| token.span))?;
        output.reserve(rest.len());
        let mut open: Vec<Conditional> = Vec::new();
        // Text is expanded late, so that an `#if` may stand among the arguments of a macro.
        let mut text = Vec::new();
        while let Some(first) = rest.first() {
            self.watch.step()?;
            let is_directive = first.starts_directive();
            let ends =
                |token: &Token| token.starts_directive() || is_directive && token.starts_line;
            let length = rest[1..]
                .iter()
                .position(ends)
                .map_or(rest.len(), |at| at + 1);
            let run = &rest[..length];
            rest = &rest[length..];
            let active = open.last().is_none_or(|conditional| conditional.active);
            match run {
                _ if !is_directive && active => text.extend_from_slice(run),
                [_, name, line @ ..] if is_directive => {
                    let span = join(first.span, run[length - 1].span);
                    if !self.conditional(name.text, line, span, &mut open)? && active {
                        self.expand(&text, output)?;
                        text.clear();
                        self.directive(name, line, span, depth, output)?;
                    }
                }
                _ => {}
            }
        }
        match open.last() {
            Some(conditional) => fail(conditional.span, "this `#if` has no `#endif`"),
            None => self.expand(&text, output),
        }
    }

    /// Handles `#if` and its kin, and says whether `name` is one of them.
    fn conditional(
        &mut self,
        name: &str,
        line: &[Token<'a>],
        span: Option<Span>,
        open: &mut Vec<Conditional>,
    ) -> Result<bool> {
        match name {
            "if" | "ifdef" | "ifndef" => {
                let decided = open.last().is_some_and(|outer| !outer.active);
                open.push(Conditional {
                    span,
                    active: false,
                    decided,
                    has_else: false,
                });
            }
            "elif" | "elifdef" | "elifndef" | "else" | "endif" => {}
            _ => return Ok(false),
        }
        let Some(mut current) = open.pop() else {
            return fail(span, format!("this `#{name}` has no `#if`"));
        };
        if name == "endif" {
            return Ok(true);
        }
        if current.has_else {
            return fail(span, format!("this `#{name}` comes after the `#else`"));
        }
        current.has_else = name == "else";
        current.active = match name.trim_start_matches("el") {
            _ if current.decided => false,
            "if" => self.condition(line, span)?,
            "ifdef" => self.is_defined(macro_name(line, span)?),
            "ifndef" => !self.is_defined(macro_name(line, span)?),
            _ => true,
        };
        current.decided |= current.active;
        open.push(current);
        Ok(true)
    }

    fn directive(
        &mut self,
        name: &Token<'a>,
        line: &[Token<'a>],
        span: Option<Span>,
        depth: usize,
        output: &mut Vec<Token<'a>>,
    ) -> Result<()> {
        match name.text {
            "define" => self.define(line, span)?,
            "undef" => drop(self.state.macros.insert(macro_name(line, span)?, None)),
            "include" | "include_next" | "import" => self.include(line, span, depth, output)?,
            "pragma" => self.pragma(line, span)?,
            "line" => self.set_line(line, span)?,
            "error" => return fail(span, format!("#error {}", spelled(line))),
            "warning" | "ident" | "sccs" => {}
            _ if name.class == Class::Number => self.set_line(&[*name], span)?,
            unknown => return fail(span, format!("`#{unknown}` is not a directive")),
        }
        Ok(())
    }

    fn include(
        &mut self,
        line: &[Token<'a>],
        span: Option<Span>,
        depth: usize,
        output: &mut Vec<Token<'a>>,
    ) -> Result<()> {
        let (name, is_quoted) = self.header_name(line, span)?;
        let beside = span.filter(|_| is_quoted).map(|span| span.file);
        let Some(loader) = &mut self.loader else {
            return Ok(());
        };
        let Some(path) = loader.find_header(&name, beside) else {
            return self.include_system(&name, is_quoted, span);
        };
        if depth == limits::INCLUDE_DEPTH {
            let message =
                format!("includes nest over {depth} deep here; does `{name}` include itself?");
            return fail(span, message);
        }
        let file = loader.load(&path, span)?;
        if self.state.included_once.contains(&file) {
            return Ok(());
        }
        self.file(file, depth + 1, output)
    }

    /// An unknown `<header.h>` is taken to be empty: what it would declare is an error where used.
    fn include_system(&mut self, name: &str, is_quoted: bool, span: Option<Span>) -> Result<()> {
        let is_plain = !is_quoted && !name.starts_with(['/', '\\']) && !name.contains("..");
        match library::header(name) {
            Some(header) => {
                self.add_header(header);
                if unmodelled::is_partial(name) {
                    self.note_absent(name);
                }
            }
            None if is_plain && (!name.contains('.') || name.contains("++")) => {
                return fail(
                    span,
                    format!("`<{name}>` is a C++ header, and faultline reads C"),
                );
            }
            None if is_plain => self.note_absent(name),
            None => {
                let places = "the program's folder, the project or the `include` folders";
                return fail(span, format!("cannot find `{name}` in {places}"));
            }
        }
        Ok(())
    }

    fn note_absent(&mut self, header: &str) {
        let absent = self.state.included.absent;
        if absent.len() < NAMED_ABSENT_HEADERS && !absent.contains(&header) {
            let more = [absent, &[&*self.arena.alloc_str(header)]].concat();
            self.state.included.absent = self.arena.alloc_slice_copy(&more);
        }
    }

    /// The name after `#include`, and whether it is in quotes.
    fn header_name(&mut self, line: &[Token<'a>], span: Option<Span>) -> Result<(String, bool)> {
        let mut tokens = Vec::new();
        match line.first() {
            Some(first) if first.class == Class::Word => self.expand(line, &mut tokens)?,
            _ => tokens.extend(line),
        }
        let close = tokens.iter().position(|token| token.text.starts_with('>'));
        match (tokens.first(), close) {
            (Some(name), _) if name.class == Class::String => {
                Ok((name.text.trim_matches('"').into(), true))
            }
            (Some(open), Some(close)) if open.text == "<" => Ok((
                tokens[1..close].iter().map(|token| token.text).collect(),
                false,
            )),
            _ => fail(span, "`#include` needs a name in `\"…\"` or `<…>`"),
        }
    }

    fn set_line(&mut self, line: &[Token<'a>], span: Option<Span>) -> Result<()> {
        let mut tokens = Vec::new();
        self.expand(line, &mut tokens)?;
        let number = tokens
            .first()
            .and_then(|token| token.text.parse::<u32>().ok());
        let (Some(number), Some(span)) = (number, span) else {
            return fail(span, "`#line` needs a number");
        };
        self.state.line_shifts.remove(&span.file);
        let shift = i64::from(number) - self.line_of(Some(span)) - 1;
        self.state.line_shifts.insert(span.file, shift);
        Ok(())
    }

    fn line_of(&self, span: Option<Span>) -> i64 {
        let (Some(loader), Some(span)) = (&self.loader, span) else {
            return 1;
        };
        let line = loader.sources.files[span.file].position(span.start).line;
        i64::from(line) + self.state.line_shifts.get(&span.file).unwrap_or(&0)
    }
}

fn macro_name<'a>(line: &[Token<'a>], span: Option<Span>) -> Result<&'a str> {
    match line.first() {
        Some(name) if name.class == Class::Word => Ok(name.text),
        _ => fail(span, "this directive needs the name of a macro"),
    }
}

/// Tokens as text, with one space wherever there was any.
fn spelled(tokens: &[Token]) -> String {
    spelled_with(tokens, |token| token.text.into())
}

fn spelled_with<'t>(tokens: &[Token<'t>], spell: impl Fn(&Token<'t>) -> Cow<'t, str>) -> String {
    let mut text = String::new();
    for token in tokens {
        if token.after_space && !text.is_empty() {
            text.push(' ');
        }
        text.push_str(&spell(token));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_leaves_no_tokens_is_bounded_too() {
        let (arena, watch) = (Bump::new(), Watch::new(&|| false));
        let mut state = State::with_all_headers();
        state.spent.tokens_handled = limits::TOKENS_HANDLED - 5;
        let expanded = Preprocessor::new(&arena, &watch, None, state).text("NULL NULL");
        assert!(expanded.unwrap_err().message.contains("have handled over"));
    }
}
