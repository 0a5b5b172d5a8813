//! Expands macros.
//!
//! An expansion is pushed back onto the input and read again. Its macro stays active until the
//! input moves past it, and a token that names an active macro is painted, never to be expanded.

use std::ops::Range;

use faultline_ir::Span;

use super::Preprocessor;
use super::definition::{DYNAMIC, Macro};
use crate::token::{Class, Token, join, too_many_tokens};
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

    fn is_at(&self, text: &str) -> bool {
        let next = self.pushed.last().or(self.rest.as_slice().first());
        next.is_some_and(|token| token.text == text)
    }

    fn at_parenthesis(&self) -> bool {
        self.is_at("(")
    }
}

impl Drop for Input<'_, '_> {
    fn drop(&mut self) {
        for (_, unfinished) in &self.expansions {
            unfinished.active.set(false);
        }
    }
}

/// How deep an expansion lies within the arguments of macros.
#[derive(Clone, Copy)]
struct Nesting {
    depth: usize,
    /// How many tokens the expansions around it hold.
    held: usize,
}

/// The arguments of one use of a macro, one after the other.
#[derive(Default)]
struct Arguments<'a> {
    tokens: Vec<Token<'a>>,
    ranges: Vec<Range<usize>>,
}

impl<'a> Arguments<'a> {
    fn get(&self, index: usize) -> &[Token<'a>] {
        &self.tokens[self.ranges[index].clone()]
    }

    fn end_one(&mut self) {
        let start = self.ranges.last().map_or(0, |last| last.end);
        self.ranges.push(start..self.tokens.len());
    }
}

/// One use of a macro.
struct Use<'a> {
    body: &'a [Token<'a>],
    /// For each token of the body, the parameter that it names.
    places: &'a [Option<u16>],
    variadic: Option<usize>,
    span: Option<Span>,
    is_template: bool,
    arguments: Arguments<'a>,
    /// For each argument that has had its own macros expanded, where that is in `expanded`.
    expansions: Vec<Option<Range<usize>>>,
    expanded: Vec<Token<'a>>,
    nesting: Nesting,
}

impl Use<'_> {
    fn parameter(&self, at: usize) -> Option<usize> {
        self.places.get(at).copied().flatten().map(usize::from)
    }

    /// The place of what that token of the body becomes.
    fn span_of(&self, at: usize) -> Option<Span> {
        match self.is_template {
            true => self.body[at].span,
            false => self.span,
        }
    }

    /// With those of the expansions around it.
    fn tokens_held(&self) -> usize {
        self.nesting.held + self.arguments.tokens.len() + self.expanded.len()
    }
}

impl<'a> Preprocessor<'a, '_> {
    pub(super) fn expand(
        &mut self,
        tokens: &[Token<'a>],
        output: &mut Vec<Token<'a>>,
    ) -> Result<()> {
        let held = self.state.spent.tokens;
        self.expand_within(tokens, Nesting { depth: 0, held }, output)?;
        self.state.template_use = None;
        Ok(())
    }

    fn expand_within(
        &mut self,
        tokens: &[Token<'a>],
        nesting: Nesting,
        output: &mut Vec<Token<'a>>,
    ) -> Result<()> {
        let mut input = Input {
            pushed: Vec::new(),
            expansions: Vec::new(),
            rest: tokens.iter(),
        };
        while let Some(token) = input.next() {
            self.watch.step()?;
            let held = nesting.held + output.len() + input.pushed.len();
            if held > limits::TOKENS {
                return too_many_tokens(token.span);
            }
            if token.class != Class::Word || token.painted {
                output.push(Token {
                    packing: self.state.packing.limit,
                    ..token
                });
                continue;
            }
            if nesting.depth == 0 && input.expansions.is_empty() {
                self.state.template_use = None;
            }
            match self.find_macro(token.text) {
                None if DYNAMIC.contains(&token.text) => output.push(self.dynamic(&token)?),
                // In an argument it waits, so that it takes effect where the argument lands.
                None if token.text == "_Pragma" && nesting.depth == 0 && input.at_parenthesis() => {
                    let (operands, span) = arguments(&token, 1, false, &mut input)?;
                    let mut operand = Vec::new();
                    self.expand_within(operands.get(0), Nesting { depth: 1, held }, &mut operand)?;
                    self.pragma_operator(&operand, span)?;
                }
                Some(found) if found.active.get() => output.push(Token {
                    painted: true,
                    ..token
                }),
                Some(found) if found.parameters.is_none() || input.at_parenthesis() => {
                    self.replace(&token, found, Nesting { held, ..nesting }, &mut input)?;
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
        nesting: Nesting,
        input: &mut Input<'a, '_>,
    ) -> Result<()> {
        if nesting.depth == limits::BRACKET_DEPTH {
            let message = format!("macro calls nest over {} deep here", nesting.depth);
            return fail(name.span, message);
        }
        let (arguments, span) = match definition.parameters {
            Some(parameters) => arguments(name, parameters.len(), definition.variadic, input)?,
            None => (Arguments::default(), name.span),
        };
        self.spend(1 + arguments.tokens.len(), span)?;
        // A macro that is followed by a block ends in the head of a function, as that of a test does.
        let is_template = self.is_template(definition) && !input.is_at("{");
        if is_template {
            self.state.template_use = self.state.template_use.or(span);
        }
        let mut used = Use {
            is_template,
            body: definition.body,
            places: self.places_of(definition),
            variadic: definition.variadic.then(|| arguments.ranges.len() - 1),
            expansions: vec![None; arguments.ranges.len()],
            expanded: Vec::new(),
            span,
            arguments,
            nesting,
        };
        // It is written on top of the input, and then turned round.
        let start = input.pushed.len();
        used.nesting.held -= start;
        self.substitute(0..used.body.len(), &mut used, &mut input.pushed)?;
        let tokens = &mut input.pushed[start..];
        if let Some(first) = tokens.first_mut() {
            first.after_space = name.after_space;
            first.constant = definition.constant.or(first.constant);
        }
        tokens.reverse();
        definition.active.set(true);
        input.expansions.push((start, definition));
        Ok(())
    }

    fn places_of(&self, definition: &Macro<'a>) -> &'a [Option<u16>] {
        let Some(parameters) = definition.parameters else {
            return &[];
        };
        let place = |token: &Token| {
            let found = parameters.iter().position(|name| *name == token.text);
            found.map(|index| index as u16)
        };
        let places = || {
            &*self
                .arena
                .alloc_slice_fill_iter(definition.body.iter().map(place))
        };
        definition.places.get_or_init(places)
    }

    /// Substitutes that part of the body.
    fn substitute(
        &mut self,
        mut part: Range<usize>,
        used: &mut Use<'a>,
        output: &mut Vec<Token<'a>>,
    ) -> Result<()> {
        // Where the operand to the left of a `##` starts in the output.
        let mut left = output.len();
        while !part.is_empty() {
            self.watch.step()?;
            let pastes = used.body[part.start].text == "##" && part.len() > 1;
            part.start += usize::from(pastes);
            let is_variadic =
                used.variadic.is_some() && used.parameter(part.start) == used.variadic;
            let start = output.len();
            part.start = self.operand(part.clone(), pastes, used, output)?;
            self.spend(1 + output.len() - start, used.span)?;
            if used.tokens_held() + output.len() > limits::TOKENS {
                return too_many_tokens(used.span);
            }
            if !pastes {
                left = start;
            } else if left < start && is_variadic && output[start - 1].text == "," {
                // GNU C drops the comma of `, ## __VA_ARGS__` when there are no arguments.
                output.truncate(output.len() - usize::from(output.len() == start));
            } else if left < start && start < output.len() {
                let right = output.remove(start);
                let span = match used.is_template {
                    true => join(output[start - 1].span, right.span),
                    false => used.span,
                };
                output[start - 1] = self.paste(&output[start - 1], &right, span)?;
            }
        }
        Ok(())
    }

    /// Substitutes the first token of `part` with what belongs to it, and says where the rest starts.
    fn operand(
        &mut self,
        part: Range<usize>,
        pasted: bool,
        used: &mut Use<'a>,
        output: &mut Vec<Token<'a>>,
    ) -> Result<usize> {
        let (token, mut next, start) = (&used.body[part.start], part.start + 1, output.len());
        let rest = &used.body[next..part.end];
        if let Some(index) = used.parameter(part.start) {
            if pasted || rest.first().is_some_and(|next| next.text == "##") {
                output.extend(used.arguments.get(index));
            } else {
                output.extend(self.expanded_argument(used, index, start)?);
            }
            for argument in output[start..].iter_mut().filter(|_| used.is_template) {
                (argument.span, argument.expanded) = (token.span, true);
            }
        } else if let ("#", Some(index)) = (token.text, used.parameter(next)) {
            let span = join(used.span_of(part.start), used.span_of(next));
            output.push(self.stringize(used.arguments.get(index), span)?);
            next += 1;
        } else if let ("__VA_OPT__", Some(index)) = (token.text, used.variadic) {
            let nests = |close: &usize| rest[..*close].iter().any(|inner| inner.text == token.text);
            let Some(close) = closing_parenthesis(rest).filter(|close| !nests(close)) else {
                return fail(
                    used.span,
                    "`__VA_OPT__` needs parentheses, and cannot be nested",
                );
            };
            if !self.expanded_argument(used, index, start)?.is_empty() {
                self.substitute(next + 1..next + close, used, output)?;
            }
            next += close + 1;
        } else {
            output.push(Token {
                span: used.span_of(part.start),
                expanded: !used.is_template,
                ..*token
            });
        }
        if let Some(first) = output.get_mut(start) {
            first.after_space = token.after_space;
        }
        Ok(next)
    }

    /// `written` is how many tokens the substitution holds so far.
    fn expanded_argument<'u>(
        &mut self,
        used: &'u mut Use<'a>,
        index: usize,
        written: usize,
    ) -> Result<&'u [Token<'a>]> {
        if used.expansions[index].is_none() {
            let nesting = Nesting {
                depth: used.nesting.depth + 1,
                held: used.nesting.held + used.arguments.tokens.len() + written,
            };
            let start = used.expanded.len();
            self.expand_within(used.arguments.get(index), nesting, &mut used.expanded)?;
            used.expansions[index] = Some(start..used.expanded.len());
        }
        Ok(&used.expanded[used.expansions[index].clone().unwrap_or_default()])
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
) -> Result<(Arguments<'a>, Option<Span>)> {
    input.next();
    let mut arguments = Arguments {
        tokens: Vec::with_capacity(2 * count),
        ranges: Vec::with_capacity(count),
    };
    let mut depth = 0;
    let close = loop {
        let Some(token) = input.next() else {
            return fail(
                name.span,
                format!("the arguments of `{}` have no closing `)`", name.text),
            );
        };
        match token.text {
            ")" if depth == 0 => break token,
            "," if depth == 0 && !(variadic && arguments.ranges.len() + 1 == count) => {
                arguments.end_one()
            }
            text => {
                depth += i32::from(text == "(") - i32::from(text == ")");
                arguments.tokens.push(token);
            }
        }
    };
    if count > 0 || !arguments.tokens.is_empty() || !arguments.ranges.is_empty() {
        arguments.end_one();
    }
    if variadic && arguments.ranges.len() + 1 == count {
        arguments.end_one();
    }
    let (span, given) = (join(name.span, close.span), arguments.ranges.len());
    if given != count {
        return fail(span, crate::wrong_count(name.text, count, given));
    }
    Ok((arguments, span))
}
