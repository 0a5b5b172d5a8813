//! Recognizes a *template*: a macro that defines whole functions, as generic containers are written.
//!
//! The tokens of other macros stand where the macro is used. Those of a template keep their own
//! places, so that each of its statements can be blamed.

use faultline_ir::FileId;

use super::Preprocessor;
use super::definition::Macro;
use crate::token::{Class, Token};

const STATEMENTS: [&str; 7] = ["if", "else", "for", "while", "do", "switch", "return"];

impl Preprocessor<'_, '_> {
    pub(super) fn is_template(&self, definition: &Macro) -> bool {
        *definition.is_template.get_or_init(|| {
            let place = definition.body.first().and_then(|token| token.span);
            let Some((loader, place)) = self.loader.as_ref().zip(place) else {
                return false;
            };
            // In the main file, a macro for one function mostly makes a test.
            let least = if place.file == FileId(0) { 2 } else { 1 };
            defined_functions(definition.body) >= least && !loader.shows_macros_at_use(place.file)
        })
    }
}

/// How many pairs of braces follow something like `static int name(…)`.
fn defined_functions(body: &[Token]) -> usize {
    let (mut depth, mut head_start, mut is_function, mut count) = (0usize, 0, false, 0);
    for (at, token) in body.iter().enumerate() {
        match (token.text, depth) {
            ("{", _) => {
                is_function = if depth == 0 {
                    is_head(&body[head_start..at])
                } else {
                    is_function
                };
                depth += 1;
            }
            ("}", 1) => (depth, head_start, count) = (0, at + 1, count + usize::from(is_function)),
            ("}", _) => depth = depth.saturating_sub(1),
            (";", 0) => head_start = at + 1,
            _ => {}
        }
    }
    count
}

/// A type and a name, either of which may be the call of a macro, and then the parameters.
fn is_head(tokens: &[Token]) -> bool {
    if tokens.last().is_none_or(|last| last.text != ")") {
        return false;
    }
    let (mut depth, mut words) = (0usize, 0);
    for (at, token) in tokens.iter().enumerate().rev() {
        match token.text {
            ")" => depth += 1,
            // The function is an argument of another macro.
            "(" | "," if depth == 0 => break,
            "(" => depth -= 1,
            _ if depth > 0 => {}
            text if text == "=" || STATEMENTS.contains(&text) => return false,
            _ => {
                let is_pasted = at > 0 && tokens[at - 1].text == "##";
                words += usize::from(token.class == Class::Word && !is_pasted);
            }
        }
    }
    words >= 2
}
