//! Rewrites declarations into atoms, and notes which names they make types.

use super::Storage;
use super::skim::{Skimmer, is_name};
use super::specifiers::{Word, classify};
use crate::Result;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Context {
    File,
    Block,
    Member,
    /// Between the parameter names and the body of an old-style function.
    OldParameters,
}

#[derive(Default)]
struct Declarator<'a> {
    name: Option<&'a str>,
    /// Those of the first list after the name.
    parameters: Option<Parameters<'a>>,
}

#[derive(Default)]
struct Parameters<'a> {
    names: Vec<&'a str>,
    are_untyped: bool,
}

impl<'a> Skimmer<'a> {
    pub(super) fn declaration(&mut self, context: Context) -> Result<()> {
        if !self.starts_specifiers(0) && self.ahead(1).text == "*" {
            return self.unknown_type("a declaration");
        }
        let start = self.at;
        let specifiers = self.specifiers()?;
        if matches!(specifiers.base, super::Base::Implicit) {
            self.refuse_unknown_type()?;
        }
        if self.accept(";") {
            return Ok(());
        }
        loop {
            let declarator = self.declarator()?;
            match declarator.name {
                Some(_) if context == Context::Member => {}
                Some(name) => self.declare(name, specifiers.storage == Storage::Typedef),
                None if context == Context::Member && self.is_at(":") => self.make_up("x"),
                None if self.at == start => return self.expected("a declaration"),
                None => return self.expected("a name"),
            }
            if let (Context::File | Context::Block, Some(parameters)) =
                (context, &declarator.parameters)
                && (self.is_at("{") || parameters.are_untyped && self.starts_specifiers(0))
            {
                return self.scoped(|this| this.function_body(parameters));
            }
            if self.accept(if context == Context::Member { ":" } else { "=" }) {
                self.expression(&[","])?;
            }
            if !self.accept(",") {
                break;
            }
        }
        if context == Context::Member && self.is_at("}") {
            self.make_up(";");
            return Ok(());
        }
        self.expect(";")
    }

    /// Old-style parameter declarations go with the body into a made-up block.
    fn function_body(&mut self, parameters: &Parameters<'a>) -> Result<()> {
        for name in &parameters.names {
            self.declare(name, false);
        }
        if self.is_at("{") {
            return self.block();
        }
        self.make_up("{");
        while self.starts_specifiers(0) {
            self.declaration(Context::OldParameters)?;
        }
        self.block()?;
        self.make_up("}");
        Ok(())
    }

    pub(super) fn type_name(&mut self) -> Result<()> {
        if !self.starts_specifiers(0) {
            return self.unknown_type("a type");
        }
        self.specifiers()?;
        self.declarator().map(drop)
    }

    fn declarator(&mut self) -> Result<Declarator<'a>> {
        self.watch.step()?;
        self.attributes()?;
        while self.accept("*") {
            self.qualifiers()?;
        }
        let mut declarator = Declarator::default();
        if is_name(self.peek()) {
            declarator.name = Some(self.name("a name")?);
        } else if self.is_at("(") && self.opens_nested_declarator() {
            declarator = self.bracketed("(", Self::declarator)?;
        }
        loop {
            self.attributes()?;
            if self.is_at("[") {
                self.bracketed("[", Self::array_length)?;
            } else if self.is_at("(") {
                let parameters = self.scoped(|this| this.bracketed("(", Self::parameters))?;
                declarator.parameters.get_or_insert(parameters);
            } else {
                return Ok(declarator);
            }
        }
    }

    fn opens_nested_declarator(&self) -> bool {
        let next = self.ahead(1);
        classify(next.text) == Some(Word::Attribute)
            || next.text != ")" && !self.starts_specifiers(1)
    }

    fn qualifiers(&mut self) -> Result<()> {
        loop {
            match classify(self.peek().text) {
                Some(Word::Const) => self.show("const"),
                Some(Word::Ignored | Word::Storage(Storage::Static)) => self.at += 1,
                Some(Word::Attribute) => drop(self.attributes()?),
                _ => return Ok(()),
            }
        }
    }

    fn array_length(&mut self) -> Result<()> {
        let shown = self.atoms.len();
        self.qualifiers()?;
        self.atoms.truncate(shown);
        if self.is_at("*") && self.ahead(1).text == "]" {
            self.at += 1;
        }
        self.expression(&[])
    }

    fn parameters(&mut self) -> Result<Parameters<'a>> {
        let mut parameters = Parameters::default();
        if self.is_at(")") {
            return Ok(parameters);
        }
        parameters.are_untyped = !self.starts_specifiers(0);
        while !self.accept("...") {
            let is_bare_name = is_name(self.peek()) && matches!(self.ahead(1).text, "," | ")");
            let is_valid = if parameters.are_untyped {
                is_bare_name
            } else {
                self.starts_specifiers(0)
            };
            if !is_valid {
                return self.unknown_type("a parameter");
            }
            self.specifiers()?;
            if let Some(name) = self.declarator()?.name {
                self.declare(name, false);
                parameters.names.push(name);
            }
            if !self.accept(",") {
                break;
            }
        }
        Ok(parameters)
    }
}
