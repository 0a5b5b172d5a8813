//! Finds a missing brace by the indentation. The parser notices one only far from its place.

use faultline_ir::Span;
use faultline_ir::source::{Problem, Sources};

use crate::token::{Class, Token};

const TAB_WIDTH: usize = 4;

/// A `{`, with the indentation of the statement that it belongs to.
struct Opening {
    span: Span,
    indentation: usize,
}

/// A better error than the parser's, if braces do not balance and the layout shows where.
pub(crate) fn explain(error: Problem, tokens: &[Token], sources: &Sources) -> Problem {
    let count = |text: &str| tokens.iter().filter(|token| token.text == text).count();
    let (opened, closed) = (count("{"), count("}"));
    let is_garbled = tokens.iter().any(|token| token.class == Class::Stray);
    let Some(noticed) = error.span.filter(|_| opened != closed && !is_garbled) else {
        return error;
    };
    let text = &sources.files[noticed.file].text;
    let written = tokens.iter().filter(|token| {
        !token.expanded && token.span.is_some_and(|span| span.file == noticed.file)
    });
    // An error before the place is another one, unless it is the outer brace left open.
    let is_consequence = |span: &Span| {
        span.start <= noticed.start || opened > closed && sources.text(noticed) == "{"
    };
    let message = match opened > closed {
        true => "going by the indentation, this `{` lacks its `}`",
        false => "going by the indentation, this `}` lacks its `{`",
    };
    match unmatched(written, text, opened > closed).filter(is_consequence) {
        Some(span) => Problem {
            span: Some(span),
            message: message.into(),
        },
        None => error,
    }
}

/// The first `{` whose `}` stands too far left or, if `lacks_closing` is false, the first `}` that
/// stands too far right.
fn unmatched<'t>(
    tokens: impl Iterator<Item = &'t Token<'t>>,
    text: &str,
    lacks_closing: bool,
) -> Option<Span> {
    let (mut open, mut parentheses, mut indentation) = (Vec::new(), 0, 0);
    for token in tokens {
        let span = token.span?;
        // A line within parentheses only continues a statement.
        if token.starts_line && parentheses <= 0 {
            indentation = width_before(span, text);
        }
        match token.text {
            "(" => parentheses += 1,
            ")" => parentheses -= 1,
            "{" => open.push(Opening { span, indentation }),
            "}" => match open.pop()? {
                _ if !token.starts_line => {}
                opening if lacks_closing && indentation < opening.indentation => {
                    return Some(opening.span);
                }
                opening if !lacks_closing && indentation > opening.indentation => {
                    return Some(span);
                }
                _ => {}
            },
            _ => {}
        }
    }
    None
}

fn width_before(span: Span, text: &str) -> usize {
    let blanks = text[..span.start as usize]
        .bytes()
        .rev()
        .take_while(|byte| matches!(byte, b' ' | b'\t'));
    blanks
        .map(|byte| if byte == b'\t' { TAB_WIDTH } else { 1 })
        .sum()
}
