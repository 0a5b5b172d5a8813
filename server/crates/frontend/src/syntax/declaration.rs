//! Rewrites declarations into atoms, and notes which names they make types.

use super::skim::{Skimmer, is_name};
use super::specifiers::{Word, classify};
use super::{Attributes, Base, Detail, Storage};
use crate::token::Class;
use crate::{Result, fail};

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
    /// Where the name is among the atoms.
    atom: Option<usize>,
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
        self.declaration_with(context, Attributes::default())
    }

    /// `leading` are attributes that were read before it.
    pub(super) fn declaration_with(
        &mut self,
        context: Context,
        leading: Attributes<'a>,
    ) -> Result<()> {
        if !self.starts_specifiers(0) && self.ahead(1).text == "*" {
            return self.unknown_type("a declaration");
        }
        let start = self.at;
        let specifiers = self.specifiers(leading)?;
        if matches!(specifiers.base, Base::Implicit) {
            self.refuse_unknown_type()?;
        }
        if self.accept(";") {
            // gcc ignores them here, unless this is an anonymous member.
            return if context == Context::Member {
                self.attach(specifiers.attributes, None)
            } else {
                Ok(())
            };
        }
        loop {
            let mut attributes = specifiers.attributes;
            let declarator = self.declarator(&mut attributes)?;
            match declarator.name {
                Some(_) if context == Context::Member => {}
                Some(name) => self.declare(name, specifiers.storage == Storage::Typedef),
                None if context == Context::Member && self.is_at(":") => self.make_up("x"),
                None if self.at == start => return self.expected("a declaration"),
                None => return self.expected("a name"),
            }
            if self.accept(if context == Context::Member { ":" } else { "=" }) {
                self.expression(&[","])?;
                self.attributes(&mut attributes)?;
            }
            self.attach(attributes, declarator.atom)?;
            if let (Context::File | Context::Block, Some(parameters)) =
                (context, &declarator.parameters)
                && (self.is_at("{") || parameters.are_untyped && self.starts_specifiers(0))
            {
                return self.scoped(|this| this.function_body(parameters));
            }
            if !self.accept(",") {
                return self.end_declaration(context, &declarator);
            }
        }
    }

    fn end_declaration(&mut self, context: Context, last: &Declarator) -> Result<()> {
        let previous = &self.tokens[self.at - 1];
        match context {
            Context::Member if self.is_at("}") => self.make_up(";"),
            Context::File
                if last.parameters.is_some()
                    && previous.text == ")"
                    && self.peek().class == Class::Word =>
            {
                return fail(previous.span, "expected `;`, or `{` and a body, after `)`");
            }
            _ => self.expect(";")?,
        }
        Ok(())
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
        let mut attributes = self.specifiers(Attributes::default())?.attributes;
        self.declarator(&mut attributes)?;
        self.attach(attributes, None)
    }

    /// Keeps attributes with the atom of the name that they are about.
    fn attach(&mut self, attributes: Attributes<'a>, atom: Option<usize>) -> Result<()> {
        match atom {
            _ if attributes.is_empty() => {}
            Some(atom) => {
                self.atoms[atom].detail = Detail::Attributes(self.arena.alloc(attributes))
            }
            None => {
                let span = self.tokens[self.at - 1].span;
                return fail(
                    span,
                    "`packed` or an alignment on something without a name is not modelled",
                );
            }
        }
        Ok(())
    }

    fn declarator(&mut self, attributes: &mut Attributes<'a>) -> Result<Declarator<'a>> {
        self.watch.step()?;
        self.attributes(attributes)?;
        while self.accept("*") {
            self.qualifiers(attributes)?;
        }
        let mut declarator = Declarator::default();
        if is_name(self.peek()) {
            declarator.atom = Some(self.atoms.len());
            declarator.name = Some(self.name("a name")?);
        } else if self.is_at("(") && self.opens_nested_declarator() {
            declarator = self.bracketed("(", |this| this.declarator(attributes))?;
        }
        loop {
            self.attributes(attributes)?;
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

    fn qualifiers(&mut self, attributes: &mut Attributes<'a>) -> Result<()> {
        loop {
            match classify(self.peek().text) {
                Some(Word::Const) => self.show("const"),
                Some(Word::Ignored | Word::Storage(Storage::Static)) => self.at += 1,
                Some(Word::Attribute) => self.attributes(attributes)?,
                _ => return Ok(()),
            }
        }
    }

    fn array_length(&mut self) -> Result<()> {
        let shown = self.atoms.len();
        self.qualifiers(&mut Attributes::default())?;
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
            self.specifiers(Attributes::default())?;
            if let Some(name) = self.declarator(&mut Attributes::default())?.name {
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
