//! Defines macros and looks them up, the built-in ones too.

use std::cell::{Cell, OnceCell};

use faultline_ir::Span;

use super::{Preprocessor, macro_name};
use crate::library::{self, Headers};
use crate::token::{Class, ConstantMacro, Token, join, lex};
use crate::{Result, fail, limits};

pub(super) struct Macro<'a> {
    /// Absent for a macro without parentheses.
    pub parameters: Option<&'a [&'a str]>,
    /// The last parameter takes all remaining arguments.
    pub variadic: bool,
    pub body: &'a [Token<'a>],
    pub constant: Option<&'a ConstantMacro>,
    pub active: Cell<bool>,
    /// For each token of the body, the parameter that it names. Found at the first use.
    pub places: OnceCell<&'a [Option<u16>]>,
    pub is_template: OnceCell<bool>,
}

/// Macros whose text depends on where they stand.
pub(super) const DYNAMIC: [&str; 3] = ["__LINE__", "__FILE__", "__COUNTER__"];

/// What a condition can ask, besides `defined`.
pub(super) const QUESTIONS: [&str; 3] = ["__has_include", "__has_attribute", "__has_builtin"];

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
            places: OnceCell::new(),
            is_template: OnceCell::new(),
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
        let mut line = library::macro_definition(name, self.state.included.headers)?;
        if name == "assert" && self.find_macro("NDEBUG").is_some() {
            line = "assert(...) ((void)0)";
        } else if name == "strerror_r" && self.find_macro("_GNU_SOURCE").is_none() {
            return None;
        }
        self.define(&lex(self.arena, self.watch, line, None).ok()?, None)
            .ok()?;
        *self.state.macros.get(name)?
    }

    pub(super) fn is_defined(&mut self, name: &str) -> bool {
        self.find_macro(name).is_some() || DYNAMIC.contains(&name) || QUESTIONS.contains(&name)
    }

    /// A header's macros replace whatever the program has made of their names so far.
    pub(super) fn add_header(&mut self, header: Headers) {
        let is_new = !self.state.included.headers.contains(header);
        self.state.included.headers.add(header);
        for name in library::macros_replaced_by(header) {
            // `assert` follows `NDEBUG` as it is at each `#include`.
            if name == "assert" {
                self.state.macros.remove(name);
                self.find_macro(name);
            } else if is_new {
                self.state.macros.remove(name);
            }
        }
    }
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
