//! The tokens that stand in no file: those of `#`, `##`, `__LINE__` and its kin.

use faultline_ir::Span;

use super::{Preprocessor, spelled_with};
use crate::token::{Class, Token, next_token};
use crate::{Result, fail, limits};

impl<'a> Preprocessor<'a, '_> {
    pub(super) fn paste(
        &mut self,
        left: &Token,
        right: &Token,
        span: Option<Span>,
    ) -> Result<Token<'a>> {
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

    pub(super) fn stringize(&mut self, tokens: &[Token], span: Option<Span>) -> Result<Token<'a>> {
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

    pub(super) fn dynamic(&mut self, name: &Token) -> Result<Token<'a>> {
        let span = self.state.template_use.or(name.span);
        let (class, text) = match name.text {
            "__LINE__" => (Class::Number, self.line_of(span).max(0).to_string()),
            "__COUNTER__" => {
                self.state.counter += 1;
                (Class::Number, (self.state.counter - 1).to_string())
            }
            _ => {
                let place = self.loader.as_ref().zip(span);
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
