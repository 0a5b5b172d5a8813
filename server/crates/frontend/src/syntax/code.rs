//! Rewrites statements and expressions into atoms.

use super::declaration::Context;
use super::skim::{Skimmer, is_name};
use super::specifiers::is_keyword;
use super::{Attributes, Detail};
use crate::token::{Class, describe_stray};
use crate::{Result, fail, limits};

/// How many tokens are looked at to word an error better.
const LOOKAHEAD: usize = 64;

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Statements,
    Expression,
    InitializerList,
}

impl<'a> Skimmer<'a> {
    pub(super) fn block(&mut self) -> Result<()> {
        self.scoped(|this| {
            this.bracketed("{", |this| {
                this.code(Place::Statements, &[])?;
                match this.peek() {
                    extra if matches!(extra.text, ")" | "]") => {
                        fail(extra.span, format!("this `{}` closes nothing", extra.text))
                    }
                    _ => Ok(()),
                }
            })
        })
    }

    /// Goes up to one of `ends`, a semicolon or a closing bracket.
    pub(super) fn expression(&mut self, ends: &[&str]) -> Result<()> {
        self.code(Place::Expression, ends)
    }

    fn code(&mut self, place: Place, ends: &[&str]) -> Result<()> {
        let (mut after_operand, mut open_conditionals) = (false, 0);
        loop {
            self.watch.step()?;
            let token = self.peek();
            after_operand = match (token.class, token.text) {
                (Class::End, _) | (_, ")" | "]" | "}") => return Ok(()),
                (Class::Stray, stray) => return fail(token.span, describe_stray(stray)),
                (Class::Word, "__attribute__" | "__attribute") if after_operand => return Ok(()),
                // The caller knows which bracket or `;` is missing.
                _ if after_operand && self.starts_statement(place) => {
                    return Ok(());
                }
                (Class::Word, _) => {
                    let may_label = place != Place::Expression && open_conditionals == 0;
                    self.word(place, may_label && !after_operand)?
                }
                (Class::Punctuator, ";") if place != Place::Statements => return Ok(()),
                (Class::Punctuator, text) if open_conditionals == 0 && ends.contains(&text) => {
                    return Ok(());
                }
                (Class::Punctuator, ":")
                    if place == Place::Expression && open_conditionals == 0 =>
                {
                    return Ok(());
                }
                (Class::Punctuator, text) => {
                    match text {
                        "?" => open_conditionals += 1,
                        ":" if open_conditionals > 0 => open_conditionals -= 1,
                        _ => {}
                    }
                    self.punctuator(place, after_operand)?
                }
                _ => self.literal(),
            };
        }
    }

    /// Whether a statement is likely to start here, in the middle of something else.
    fn starts_statement(&self, place: Place) -> bool {
        let token = self.peek();
        match place {
            Place::Statements => false,
            _ if token.class == Class::Word && is_keyword(token.text) => true,
            Place::InitializerList => false,
            Place::Expression => {
                token.text == "{" || token.class == Class::Word && token.starts_line
            }
        }
    }

    fn literal(&mut self) -> bool {
        let start = self.at;
        while self.peek().class == Class::String {
            self.at += 1;
        }
        if self.at == start {
            self.show("0");
        } else {
            self.collapse(start, "0", Detail::Strings(&self.tokens[start..self.at]));
        }
        true
    }

    /// Like the functions below, returns whether what it took ends an operand.
    fn punctuator(&mut self, place: Place, after_operand: bool) -> Result<bool> {
        match self.peek().text {
            "(" => return self.parentheses(),
            "[" if self.ahead(1).text == "[" => self.leading_attributes(place)?,
            "[" => return self.bracketed("[", Self::subscript).map(|()| true),
            "{" if place == Place::Statements => self.block()?,
            "{" => return self.initializer_list().map(|()| true),
            "++" | "--" if after_operand => {
                self.show(".");
                self.make_up("x");
                return Ok(true);
            }
            "." | "->" => {
                self.show(".");
                return self.name("the name of a member").map(|_| true);
            }
            "&&" if !after_operand && is_name(self.ahead(1)) => {
                let label = Detail::LabelAddress(self.ahead(1).text);
                self.at += 2;
                self.collapse(self.at - 2, "0", label);
                return Ok(true);
            }
            text => match representative(text) {
                Some(shown) => self.show(shown),
                None => return fail(self.peek().span, describe_stray(text)),
            },
        }
        Ok(false)
    }

    fn initializer_list(&mut self) -> Result<()> {
        self.bracketed("{", |this| this.code(Place::InitializerList, &[]))
    }

    /// The grammar lacks the comma operator in a subscript, so that gets parentheses.
    fn subscript(&mut self) -> Result<()> {
        let start = self.atoms.len();
        self.expression(&[","])?;
        if self.is_at(",") {
            self.expression(&[])?;
            self.make_up("(");
            self.atoms[start..].rotate_right(1);
            self.make_up(")");
        }
        Ok(())
    }

    fn parentheses(&mut self) -> Result<bool> {
        if !self.starts_specifiers(1) {
            self.bracketed("(", |this| {
                if this.is_at("{") {
                    this.block()
                } else {
                    this.expression(&[])
                }
            })?;
            return Ok(true);
        }
        let start = self.atoms.len();
        self.bracketed("(", Self::type_name)?;
        let is_literal = self.is_at("{");
        if is_literal {
            self.initializer_list()?;
        }
        // The grammar cannot assign to a compound literal, unless that is in parentheses.
        if is_literal && representative(self.peek().text) == Some("=") {
            self.atoms.insert(start, self.atoms[start]);
            self.make_up(")");
        }
        Ok(is_literal)
    }

    pub(super) fn name(&mut self, what: &str) -> Result<&'a str> {
        let token = self.peek();
        if !is_name(token) {
            return self.expected(what);
        }
        self.show("x");
        Ok(token.text)
    }

    fn word(&mut self, place: Place, may_label: bool) -> Result<bool> {
        let (token, next) = (self.peek(), self.ahead(1));
        match token.text {
            "if" => self.head("if")?,
            "while" | "switch" => self.head("while")?,
            "for" => self.for_statement()?,
            "else" => self.show("else"),
            "do" => self.show("do"),
            "return" => self.show("return"),
            "break" => self.show("break"),
            "continue" => self.show("continue"),
            "goto" if next.text == "*" => {
                self.show("return");
                self.at += 1;
            }
            "goto" => {
                self.show("goto");
                self.name("a label")?;
            }
            "case" => self.case()?,
            "sizeof" | "_Alignof" | "__alignof__" | "__alignof" => return self.measure(),
            "_Generic" => return self.generic().map(|()| true),
            "asm" | "__asm__" | "__asm" => return Ok(self.assembly()),
            "__label__" => self.skip_statement(),
            "__extension__" => self.at += 1,
            "__attribute__" | "__attribute" => self.leading_attributes(place)?,
            _ if may_label && next.text == ":" => {
                self.show("x");
                self.show(":");
                self.end_label(place);
            }
            _ if place == Place::Statements && self.starts_specifiers(0) => {
                self.declaration(Context::Block)?
            }
            text if is_keyword(text) => return self.expected("an expression"),
            _ => {
                self.refuse_unknown_type()?;
                self.show(if representative(next.text) == Some("=") {
                    "x"
                } else {
                    "0"
                });
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// They belong to a declaration, if one follows.
    fn leading_attributes(&mut self, place: Place) -> Result<()> {
        let mut attributes = Attributes::default();
        self.attributes(&mut attributes)?;
        if place == Place::Statements && self.starts_specifiers(0) {
            return self.declaration_with(Context::Block, attributes);
        }
        Ok(())
    }

    pub(super) fn refuse_unknown_type(&self) -> Result<()> {
        let token = self.peek();
        if is_name(token) && is_name(self.ahead(1)) && !self.is_declared(token.text) {
            return self.unknown_type("a type");
        }
        Ok(())
    }

    fn head(&mut self, keyword: &'static str) -> Result<()> {
        self.show(keyword);
        self.bracketed("(", |this| this.expression(&[]))
    }

    /// The names that it declares end with its body, if that is a block.
    fn for_statement(&mut self) -> Result<()> {
        let outer = self.scope_start();
        self.for_head()?;
        if self.is_at("{") {
            self.block()?;
            self.end_scope(outer);
        }
        Ok(())
    }

    /// A part that is left out is made up, so that every `for` has three.
    fn for_head(&mut self) -> Result<()> {
        let keyword = self.peek();
        self.show("for");
        self.bracketed("(", |this| {
            if this.lacks_semicolons() {
                return fail(
                    keyword.span,
                    "a `for` needs three parts, with `;` between them",
                );
            }
            for part in 0..3 {
                if part == 0 && this.starts_specifiers(0) {
                    this.declaration(Context::Block)?;
                    continue;
                }
                if this.is_at(";") || this.is_at(")") {
                    this.make_up("0");
                }
                this.expression(&[])?;
                if part < 2 {
                    this.expect(";")?;
                }
            }
            Ok(())
        })
    }

    /// Whether the parenthesis that has just opened closes on its line, before any second `;`.
    fn lacks_semicolons(&self) -> bool {
        let (mut depth, mut semicolons) = (1, 0);
        for token in self.tokens[self.at..]
            .iter()
            .take(LOOKAHEAD)
            .take_while(|token| !token.starts_line)
        {
            depth += i32::from(token.text == "(") - i32::from(token.text == ")");
            semicolons += i32::from(token.text == ";");
            if depth == 0 {
                return semicolons < 2;
            }
        }
        false
    }

    /// `case A ... B:` is shown as `while (A, B)`.
    fn case(&mut self) -> Result<()> {
        self.show("while");
        self.make_up("(");
        self.case_value()?;
        if self.is_at("...") {
            self.show(",");
            self.case_value()?;
        }
        if !self.is_at(":") {
            return self.expect(":");
        }
        self.show(")");
        self.end_label(Place::Statements);
        Ok(())
    }

    fn case_value(&mut self) -> Result<()> {
        if self.depth == limits::BRACKET_DEPTH {
            return self.expected("a value");
        }
        self.depth += 1;
        self.expression(&[":", "...", ","])?;
        self.depth -= 1;
        Ok(())
    }

    /// gcc lets a label stand before a declaration or the end of a block.
    fn end_label(&mut self, place: Place) {
        if place == Place::Statements && (self.is_at("}") || self.starts_specifiers(0)) {
            self.make_up(";");
        }
    }

    /// With a type, it is shown as `alignof`, which cannot be taken for the start of a cast.
    fn measure(&mut self) -> Result<bool> {
        let keyword = self.atoms.len();
        self.show("sizeof");
        if self.is_at("(") && self.starts_specifiers(1) {
            if !self.parentheses()? {
                self.atoms[keyword].shown = "alignof";
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn generic(&mut self) -> Result<()> {
        self.show("_Generic");
        self.bracketed("(", |this| {
            this.expression(&[","])?;
            while this.accept(",") {
                if this.is_at("default") {
                    this.show("int");
                } else {
                    this.type_name()?;
                }
                this.expect(":")?;
                this.expression(&[","])?;
            }
            Ok(())
        })
    }

    pub(super) fn skip_statement(&mut self) {
        while !self.is_at(";") && self.peek().class != Class::End {
            self.at += 1;
        }
    }

    /// Assembly with no instructions and no results only holds back the optimizer, and is left out.
    fn assembly(&mut self) -> bool {
        let start = self.at;
        self.skip_statement();
        let tokens = self.tokens[start..self.at].iter();
        let mut strings = tokens.skip_while(|token| token.class != Class::String);
        let is_empty = strings.next().is_some_and(|code| code.text == "\"\"")
            && strings
                .next()
                .is_some_and(|next| next.class != Class::String)
            && !strings.any(|token| token.text.starts_with("\"="));
        if !is_empty {
            self.collapse(start, "0", Detail::Unmodelled("inline assembly"));
        }
        !is_empty
    }
}

/// One operator stands for all that parse alike, so that more code shares a cached tree.
fn representative(punctuator: &str) -> Option<&'static str> {
    Some(match punctuator {
        ";" => ";",
        "," => ",",
        "=" | "+=" | "-=" | "*=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<=" | ">>=" => "=",
        "<" | "<=" | ">" | ">=" => "<",
        "==" | "!=" => "==",
        "+" | "-" => "-",
        "*" => "*",
        "/" | "%" => "/",
        "<<" | ">>" => "<<",
        "!" | "~" => "!",
        "++" | "--" => "++",
        "&" => "&",
        "|" => "|",
        "^" => "^",
        "&&" => "&&",
        "||" => "||",
        "?" => "?",
        ":" => ":",
        "..." => "...",
        _ => return None,
    })
}
