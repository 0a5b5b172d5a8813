//! Defines and expands macros.
//!
//! An expansion is pushed back onto the input and read again. Its macro stays active until the
//! input moves past it, and a token that names an active macro is painted, never to be expanded.

use std::cell::Cell;

use faultline_ir::Span;

use super::{Preprocessor, macro_name, spelled};
use crate::token::{Class, ConstantMacro, Token, join, lex, next_token};
use crate::{Result, fail, library, limits};

pub struct Macro<'a> {
    /// Absent for a macro without parentheses.
    parameters: Option<&'a [&'a str]>,
    /// The last parameter takes all remaining arguments.
    variadic: bool,
    body: &'a [Token<'a>],
    constant: Option<&'a ConstantMacro>,
    active: Cell<bool>,
}

/// Macros whose text depends on where they stand.
const DYNAMIC: [&str; 3] = ["__LINE__", "__FILE__", "__COUNTER__"];

struct Input<'a, 't> {
    /// Tokens to read first, in reverse.
    pushed: Vec<Token<'a>>,
    /// The active macros, each with the length of `pushed` at which its expansion ends.
    expansions: Vec<(usize, &'a Macro<'a>)>,
    rest: std::slice::Iter<'t, Token<'a>>,
}

impl<'a> Input<'a, '_> {
    fn next(&mut self) -> Option<Token<'a>> {
        let remaining = self.pushed.len();
        while let Some((_, ended)) = self.expansions.pop_if(|(end, _)| *end >= remaining) {
            ended.active.set(false);
        }
        self.pushed.pop().or_else(|| self.rest.next().copied())
    }

    fn at_parenthesis(&self) -> bool {
        let next = self.pushed.last().or(self.rest.as_slice().first());
        next.is_some_and(|token| token.text == "(")
    }
}

impl Drop for Input<'_, '_> {
    fn drop(&mut self) {
        for (_, unfinished) in &self.expansions {
            unfinished.active.set(false);
        }
    }
}

/// One use of a macro.
struct Use<'a> {
    definition: &'a Macro<'a>,
    span: Option<Span>,
    arguments: Vec<Vec<Token<'a>>>,
    /// The arguments with their own macros expanded, once needed.
    expanded: Vec<Option<Vec<Token<'a>>>>,
    depth: usize,
}

impl Use<'_> {
    fn parameter(&self, token: &Token) -> Option<usize> {
        self.definition
            .parameters?
            .iter()
            .position(|name| *name == token.text)
    }

    fn variadic(&self) -> Option<usize> {
        self.definition.variadic.then(|| self.arguments.len() - 1)
    }
}

impl<'a> Preprocessor<'a, '_> {
    pub(super) fn define(&mut self, line: &[Token<'a>], span: Option<Span>) -> Result<()> {
        let name = macro_name(line, span)?;
        let (mut parameters, mut variadic, mut body) = (None, false, &line[1..]);
        if body
            .first()
            .is_some_and(|open| open.text == "(" && !open.after_space)
        {
            let Some(close) = body.iter().position(|token| token.text == ")") else {
                return fail(span, "the parameters of this macro have no closing `)`");
            };
            variadic = body[close - 1].text == "...";
            parameters = Some(
                &*self
                    .arena
                    .alloc_slice_copy(&parameter_names(&body[1..close], span)?),
            );
            body = &body[close + 1..];
        }
        if [body.first(), body.last()]
            .iter()
            .flatten()
            .any(|token| token.text == "##")
        {
            return fail(span, "`##` needs something on both sides");
        }
        let whole = join(line[0].span, line[line.len() - 1].span);
        let constant = whole.filter(|_| parameters.is_none() && is_one_literal(body));
        let constant = constant.map(|span| {
            &*self.arena.alloc(ConstantMacro {
                span,
                tokens: body.len(),
            })
        });
        let body = self.arena.alloc_slice_copy(body);
        let definition = Macro {
            parameters,
            variadic,
            body,
            constant,
            active: Cell::new(false),
        };
        self.state
            .macros
            .insert(name, Some(self.arena.alloc(definition)));
        Ok(())
    }

    pub(super) fn find_macro(&mut self, name: &str) -> Option<&'a Macro<'a>> {
        if let Some(known) = self.state.macros.get(name) {
            return *known;
        }
        let mut line = library::macro_definition(name, self.state.headers)?;
        if name == "assert" && self.find_macro("NDEBUG").is_some() {
            line = "assert(...) ((void)0)";
        }
        self.define(&lex(self.arena, line, None).ok()?, None).ok()?;
        *self.state.macros.get(name)?
    }

    pub(super) fn is_defined(&mut self, name: &str) -> bool {
        self.find_macro(name).is_some() || DYNAMIC.contains(&name) || name == "__has_include"
    }

    pub(super) fn expand(
        &mut self,
        tokens: &[Token<'a>],
        depth: usize,
        output: &mut Vec<Token<'a>>,
    ) -> Result<()> {
        let mut input = Input {
            pushed: Vec::new(),
            expansions: Vec::new(),
            rest: tokens.iter(),
        };
        while let Some(token) = input.next() {
            self.watch.step()?;
            if token.class != Class::Word || token.painted {
                output.push(token);
                continue;
            }
            match self.find_macro(token.text) {
                None if DYNAMIC.contains(&token.text) => output.push(self.dynamic(&token)?),
                Some(found) if found.active.get() => output.push(Token {
                    painted: true,
                    ..token
                }),
                Some(found) if found.parameters.is_none() || input.at_parenthesis() => {
                    self.replace(&token, found, depth, &mut input)?;
                }
                _ => output.push(token),
            }
        }
        Ok(())
    }

    fn replace(
        &mut self,
        name: &Token,
        definition: &'a Macro<'a>,
        depth: usize,
        input: &mut Input<'a, '_>,
    ) -> Result<()> {
        if depth == limits::BRACKET_DEPTH {
            return fail(
                name.span,
                format!("macro calls nest over {depth} deep here"),
            );
        }
        let (arguments, span) = match definition.parameters {
            Some(parameters) => arguments(name, parameters.len(), definition.variadic, input)?,
            None => (Vec::new(), name.span),
        };
        self.spend(arguments.iter().map(Vec::len).sum(), span)?;
        let expanded = vec![None; arguments.len()];
        let mut tokens = Vec::with_capacity(definition.body.len());
        self.substitute(
            definition.body,
            &mut Use {
                definition,
                span,
                arguments,
                expanded,
                depth,
            },
            &mut tokens,
        )?;
        if let Some(first) = tokens.first_mut() {
            first.after_space = name.after_space;
            first.constant = definition.constant.or(first.constant);
        }
        definition.active.set(true);
        input.expansions.push((input.pushed.len(), definition));
        input.pushed.extend(tokens.iter().rev());
        Ok(())
    }

    fn substitute(
        &mut self,
        mut body: &[Token<'a>],
        used: &mut Use<'a>,
        output: &mut Vec<Token<'a>>,
    ) -> Result<()> {
        // Where the operand to the left of a `##` starts in the output.
        let mut left = output.len();
        while let Some(first) = body.first() {
            self.watch.step()?;
            let pastes = first.text == "##" && body.len() > 1;
            body = &body[usize::from(pastes)..];
            let is_variadic =
                used.variadic().is_some() && used.parameter(&body[0]) == used.variadic();
            let start = output.len();
            body = self.operand(body, pastes, used, output)?;
            self.spend(1 + output.len() - start, used.span)?;
            if !pastes {
                left = start;
            } else if left < start && is_variadic && output[start - 1].text == "," {
                // GNU C drops the comma of `, ## __VA_ARGS__` when there are no arguments.
                output.truncate(output.len() - usize::from(output.len() == start));
            } else if left < start && start < output.len() {
                let right = output.remove(start);
                output[start - 1] = self.paste(&output[start - 1], &right, used.span)?;
            }
        }
        Ok(())
    }

    /// Substitutes the first token of `body` with what belongs to it, and returns the rest.
    fn operand<'b>(
        &mut self,
        body: &'b [Token<'a>],
        pasted: bool,
        used: &mut Use<'a>,
        output: &mut Vec<Token<'a>>,
    ) -> Result<&'b [Token<'a>]> {
        let (token, mut rest, start) = (&body[0], &body[1..], output.len());
        let quoted = rest
            .first()
            .filter(|_| token.text == "#")
            .and_then(|next| used.parameter(next));
        if let Some(index) = quoted {
            output.push(self.stringize(&used.arguments[index], used.span)?);
            rest = &rest[1..];
        } else if let Some(index) = used.parameter(token) {
            if pasted || rest.first().is_some_and(|next| next.text == "##") {
                output.extend(&used.arguments[index]);
            } else {
                output.extend(self.expanded_argument(used, index)?);
            }
        } else if let ("__VA_OPT__", Some(index)) = (token.text, used.variadic()) {
            let nests = |close: &usize| rest[..*close].iter().any(|inner| inner.text == token.text);
            let Some(close) = closing_parenthesis(rest).filter(|close| !nests(close)) else {
                return fail(
                    used.span,
                    "`__VA_OPT__` needs parentheses, and cannot be nested",
                );
            };
            if !self.expanded_argument(used, index)?.is_empty() {
                self.substitute(&rest[1..close], used, output)?;
            }
            rest = &rest[close + 1..];
        } else {
            output.push(Token {
                span: used.span,
                expanded: true,
                ..*token
            });
        }
        if let Some(first) = output.get_mut(start) {
            first.after_space = token.after_space;
        }
        Ok(rest)
    }

    fn expanded_argument<'u>(
        &mut self,
        used: &'u mut Use<'a>,
        index: usize,
    ) -> Result<&'u [Token<'a>]> {
        if used.expanded[index].is_none() {
            let mut tokens = Vec::new();
            self.expand(&used.arguments[index], used.depth + 1, &mut tokens)?;
            used.expanded[index] = Some(tokens);
        }
        Ok(used.expanded[index].as_deref().unwrap_or_default())
    }

    fn paste(&mut self, left: &Token, right: &Token, span: Option<Span>) -> Result<Token<'a>> {
        let text = [left.text, right.text].concat();
        let (class, length) = next_token(&text);
        if length != text.len() {
            return fail(
                span,
                format!(
                    "`{}` and `{}` do not paste into one token",
                    left.text, right.text
                ),
            );
        }
        Ok(Token {
            after_space: left.after_space,
            ..self.made(class, &text, span)?
        })
    }

    fn stringize(&mut self, tokens: &[Token], span: Option<Span>) -> Result<Token<'a>> {
        let size = tokens.iter().map(|token| token.text.len()).sum();
        self.reserve_text(size, span)?;
        self.made_from_layout(Class::String, &quoted(&spelled(tokens)), span)
    }

    fn dynamic(&mut self, name: &Token) -> Result<Token<'a>> {
        let (class, text) = match name.text {
            "__LINE__" => (Class::Number, self.line_of(name.span).max(0).to_string()),
            "__COUNTER__" => {
                self.state.counter += 1;
                (Class::Number, (self.state.counter - 1).to_string())
            }
            _ => {
                let place = self.loader.as_ref().zip(name.span);
                let file = place
                    .and_then(|(loader, span)| loader.sources.files[span.file].path.file_name());
                (
                    Class::String,
                    quoted(&file.unwrap_or_default().to_string_lossy()),
                )
            }
        };
        self.made_from_layout(class, &text, name.span)
    }

    fn made_from_layout(
        &mut self,
        class: Class,
        text: &str,
        span: Option<Span>,
    ) -> Result<Token<'a>> {
        if let (Some(loader), Some(_)) = (&mut self.loader, span) {
            loader.depend_on_layout(text);
        }
        self.made(class, text, span)
    }

    fn made(&mut self, class: Class, text: &str, span: Option<Span>) -> Result<Token<'a>> {
        self.reserve_text(text.len(), span)?;
        self.state.spent.bytes_made += text.len();
        Ok(Token {
            expanded: true,
            ..Token::new(class, self.arena.alloc_str(text), span)
        })
    }

    fn reserve_text(&self, bytes: usize, span: Option<Span>) -> Result<()> {
        if self.state.spent.bytes_made + bytes > limits::MADE_TEXT_BYTES {
            let limit = limits::MADE_TEXT_BYTES >> 20;
            return fail(span, format!("macros make over {limit} MiB of text here"));
        }
        Ok(())
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

fn parameter_names<'a>(list: &[Token<'a>], span: Option<Span>) -> Result<Vec<&'a str>> {
    if list.is_empty() {
        return Ok(Vec::new());
    }
    let parameters = list.split(|token| token.text == ",");
    if parameters.clone().count() > limits::MACRO_PARAMETERS {
        let limit = limits::MACRO_PARAMETERS;
        return fail(span, format!("this macro has over {limit} parameters"));
    }
    let name = |parameter: &[Token<'a>]| match parameter {
        [dots] if dots.text == "..." => Ok("__VA_ARGS__"),
        [name] if name.class == Class::Word => Ok(name.text),
        [name, dots] if name.class == Class::Word && dots.text == "..." => Ok(name.text),
        _ => fail(
            span,
            "the parameters of a macro must be names, with commas between them",
        ),
    };
    parameters.map(name).collect()
}

fn is_one_literal(mut body: &[Token]) -> bool {
    loop {
        body = match body {
            [only] => return matches!(only.class, Class::Number | Class::Character),
            [sign, rest @ ..] if matches!(sign.text, "-" | "+") => rest,
            [open, inner @ .., close] if open.text == "(" && close.text == ")" => inner,
            _ => return false,
        };
    }
}

/// The index of the `)` that closes the `(` at the start of `tokens`.
pub(super) fn closing_parenthesis(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0;
    tokens.first().filter(|open| open.text == "(")?;
    tokens.iter().position(|token| {
        depth += i32::from(token.text == "(") - i32::from(token.text == ")");
        depth == 0
    })
}

/// Reads the parenthesized arguments of a macro, and returns them with the span of the whole use.
fn arguments<'a>(
    name: &Token,
    count: usize,
    variadic: bool,
    input: &mut Input<'a, '_>,
) -> Result<(Vec<Vec<Token<'a>>>, Option<Span>)> {
    input.next();
    let (mut arguments, mut current, mut depth) = (Vec::new(), Vec::new(), 0);
    let close = loop {
        let Some(token) = input.next() else {
            return fail(
                name.span,
                format!("the arguments of `{}` have no closing `)`", name.text),
            );
        };
        match token.text {
            ")" if depth == 0 => break token,
            "," if depth == 0 && !(variadic && arguments.len() + 1 == count) => {
                arguments.push(std::mem::take(&mut current));
            }
            text => {
                depth += i32::from(text == "(") - i32::from(text == ")");
                current.push(token);
            }
        }
    };
    if count > 0 || !current.is_empty() || !arguments.is_empty() {
        arguments.push(current);
    }
    if variadic && arguments.len() + 1 == count {
        arguments.push(Vec::new());
    }
    let span = join(name.span, close.span);
    if arguments.len() != count {
        return fail(span, crate::wrong_count(name.text, count, arguments.len()));
    }
    Ok((arguments, span))
}
