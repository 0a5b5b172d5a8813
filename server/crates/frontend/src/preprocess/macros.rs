//! Expands macros.
//!
//! An expansion is pushed back onto the input and read again. Its macro stays active until the
//! input moves past it, and a token that names an active macro is painted, never to be expanded.

use faultline_ir::Span;

use super::definition::{DYNAMIC, Macro};
use super::{Preprocessor, spelled_with};
use crate::token::{Class, Token, join, next_token};
use crate::{Result, fail, limits};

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
                output.push(Token {
                    packing: self.state.packing.limit,
                    ..token
                });
                continue;
            }
            match self.find_macro(token.text) {
                None if DYNAMIC.contains(&token.text) => output.push(self.dynamic(&token)?),
                // In an argument it waits, so that it takes effect where the argument lands.
                None if token.text == "_Pragma" && depth == 0 && input.at_parenthesis() => {
                    let (operands, span) = arguments(&token, 1, false, &mut input)?;
                    let mut operand = Vec::new();
                    self.expand(&operands[0], depth + 1, &mut operand)?;
                    self.pragma_operator(&operand, span)?;
                }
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
        let text = spelled_with(tokens, |token| match token.class {
            Class::String | Class::Character => escaped(token.text).into(),
            _ => token.text.into(),
        });
        let text = format!("\"{text}\"");
        if next_token(&text) != (Class::String, text.len()) {
            return fail(span, "`#` does not make a valid string of this argument");
        }
        self.made_from_layout(Class::String, &text, span)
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
                let name = escaped(&file.unwrap_or_default().to_string_lossy());
                (Class::String, format!("\"{name}\""))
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

fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"")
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
