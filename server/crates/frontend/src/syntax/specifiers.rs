//! Reads the specifiers of a declaration, and shows them all as one type.

use faultline_ir::Scalar;

use super::declaration::Context;
use super::skim::{Skimmer, is_name};
use super::{Attributes, Base, Detail, Specifiers, Storage};
use crate::token::{Class, join};
use crate::types::{Kind, Opaque};
use crate::{Result, fail};

/// As in `_Complex unsigned long long int`.
const MOST_WORDS: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Word {
    Storage(Storage),
    Const,
    Inline,
    /// It changes nothing in a single-threaded run.
    Ignored,
    /// Part of the name of a built-in type.
    Basic,
    Tag,
    TypeOf,
    Inferred,
    Attribute,
}

pub(super) fn classify(text: &str) -> Option<Word> {
    Some(match text {
        "int" | "char" | "void" | "float" | "double" | "long" | "short" | "signed" | "unsigned"
        | "_Bool" | "__signed__" | "__signed" | "__int128" | "_Complex" | "__complex__"
        | "__float128" | "_Float128" => Word::Basic,
        "typedef" => Word::Storage(Storage::Typedef),
        "extern" => Word::Storage(Storage::Extern),
        "static" => Word::Storage(Storage::Static),
        "const" | "__const" | "__const__" => Word::Const,
        "auto" | "register" | "volatile" | "__volatile" | "__volatile__" | "restrict"
        | "__restrict" | "__restrict__" | "_Noreturn" | "_Thread_local" | "__thread"
        | "_Atomic" | "__extension__" => Word::Ignored,
        "inline" | "__inline" | "__inline__" => Word::Inline,
        "struct" | "union" | "enum" => Word::Tag,
        "typeof" | "__typeof" | "__typeof__" => Word::TypeOf,
        "__auto_type" => Word::Inferred,
        "__attribute__" | "__attribute" | "_Alignas" => Word::Attribute,
        _ => return None,
    })
}

pub(super) fn is_keyword(text: &str) -> bool {
    let controls = matches!(
        text,
        "if" | "else"
            | "while"
            | "do"
            | "for"
            | "switch"
            | "case"
            | "default"
            | "return"
            | "break"
            | "continue"
            | "goto"
            | "sizeof"
    );
    controls || classify(text).is_some()
}

impl<'a> Skimmer<'a> {
    pub(super) fn starts_specifiers(&self, ahead: usize) -> bool {
        let token = self.ahead(ahead);
        token.class == Class::Word
            && token.text != "__extension__"
            && (classify(token.text).is_some() || self.is_type_name(token.text))
    }

    pub(super) fn specifiers(&mut self, attributes: Attributes<'a>) -> Result<Specifiers<'a>> {
        let (start, first_atom) = (self.at, self.atoms.len());
        let (mut specifiers, mut basics) = (
            Specifiers {
                attributes,
                ..Specifiers::default()
            },
            Vec::new(),
        );
        while self.specifier(&mut specifiers, &mut basics)? {}
        self.collapse(start, "int", Detail::Plain);
        let whole = self.atoms[self.atoms.len() - 1].span;
        if !basics.is_empty() {
            specifiers.base = match (specifiers.base, basic_type(&basics)) {
                (Base::Implicit, Some(kind)) => Base::Plain(kind),
                (Base::Tagged, _) => {
                    return fail(
                        whole,
                        "this names two types; is a `;` missing after the `}`?",
                    );
                }
                _ => return fail(whole, "these words do not name one type"),
            };
        }
        if matches!(specifiers.base, Base::Tagged) {
            self.atoms.pop();
        }
        let first = &mut self.atoms[first_atom];
        first.span = join(first.span, whole);
        first.detail = Detail::Specifiers(self.arena.alloc(specifiers));
        Ok(specifiers)
    }

    /// Takes one specifier, if there is one.
    fn specifier(
        &mut self,
        specifiers: &mut Specifiers<'a>,
        basics: &mut Vec<&'a str>,
    ) -> Result<bool> {
        let token = self.peek();
        let has_base = !matches!(specifiers.base, Base::Implicit);
        let word = match classify(token.text) {
            _ if token.text == "_Atomic" && self.ahead(1).text == "(" => Word::TypeOf,
            Some(word) => word,
            None if token.text == "[" && self.ahead(1).text == "[" => Word::Attribute,
            None if !has_base && basics.is_empty() && self.is_type_name(token.text) => {
                specifiers.base = Base::Named(token.text);
                Word::Ignored
            }
            None => return Ok(false),
        };
        match word {
            Word::Tag | Word::TypeOf | Word::Inferred if has_base => {
                return self.expect(";").map(|()| false);
            }
            Word::Tag => specifiers.base = self.tagged(&mut specifiers.tag_attributes)?,
            Word::TypeOf => specifiers.base = self.type_of()?,
            Word::Attribute => self.attributes(&mut specifiers.attributes)?,
            Word::Inline => specifiers.is_inline = true,
            Word::Inferred => specifiers.base = Base::Inferred,
            Word::Storage(storage) => specifiers.storage = storage,
            Word::Const => specifiers.is_const = true,
            Word::Basic => basics.push(token.text),
            Word::Ignored => {}
        }
        self.at += usize::from(!matches!(word, Word::Tag | Word::TypeOf | Word::Attribute));
        Ok(true)
    }

    /// The grammar lacks `typeof`, but its `alignas` takes the same operands.
    fn type_of(&mut self) -> Result<Base<'a>> {
        self.show("alignas");
        self.type_or_expression()?;
        Ok(Base::TypeOf)
    }

    pub(super) fn type_or_expression(&mut self) -> Result<()> {
        self.bracketed("(", |this| {
            if this.starts_specifiers(0) {
                this.type_name()
            } else {
                this.expression(&[])
            }
        })
    }

    fn tagged(&mut self, attributes: &mut Attributes<'a>) -> Result<Base<'a>> {
        let is_enum = self.is_at("enum");
        self.show(if is_enum { "enum" } else { "struct" });
        self.attributes(attributes)?;
        if !self.is_at("{") {
            self.name("a name or `{`")?;
        }
        if self.is_at("{") {
            self.bracketed(
                "{",
                if is_enum {
                    Self::enumerators
                } else {
                    Self::members
                },
            )?;
            if matches!(self.peek().text, "__attribute__" | "__attribute") {
                self.attributes(attributes)?;
            }
        }
        Ok(Base::Tagged)
    }

    fn enumerators(&mut self) -> Result<()> {
        while is_name(self.peek()) {
            let name = self.name("a name")?;
            self.skip_attributes()?;
            if self.accept("=") {
                self.expression(&[","])?;
            }
            self.declare(name, false);
            if !self.accept(",") {
                break;
            }
        }
        Ok(())
    }

    fn members(&mut self) -> Result<()> {
        loop {
            match self.peek().text {
                "}" | "" => return Ok(()),
                ";" | "__extension__" => self.at += 1,
                "_Static_assert" => self.skip_statement(),
                text if text == "[" || self.starts_specifiers(0) => {
                    self.declaration(Context::Member)?
                }
                _ => return self.unknown_type("a member"),
            }
        }
    }
}

fn basic_type(words: &[&str]) -> Option<Kind<'static>> {
    if words.len() > MOST_WORDS {
        return None;
    }
    if let Some(at) = words
        .iter()
        .position(|word| matches!(*word, "_Complex" | "__complex__"))
    {
        let bytes = match basic_type(&[&words[..at], &words[at + 1..]].concat())? {
            _ if words.len() == 1 => 8,
            Kind::Number(scalar) | Kind::Twin(scalar) => scalar.bytes() as u8,
            _ => 16,
        };
        return Some(Kind::Unmodelled(Opaque::Complex(bytes)));
    }
    let longs = words.iter().filter(|&&word| word == "long").count();
    let (mut short, mut sign, mut core) = (false, None, None);
    for &word in words {
        let repeated = match word {
            "__float128" | "_Float128" => return Some(Kind::Unmodelled(Opaque::Float128)),
            "long" => false,
            "short" => std::mem::replace(&mut short, true),
            "signed" | "__signed" | "__signed__" | "unsigned" => {
                sign.replace(word != "unsigned").is_some()
            }
            _ => core.replace(word).is_some(),
        };
        if repeated {
            return None;
        }
    }
    let pick = |signed, unsigned| {
        if sign == Some(false) {
            unsigned
        } else {
            signed
        }
    };
    Some(match (core.unwrap_or("int"), longs, short, sign) {
        ("int", 0, false, _) => Kind::Number(pick(Scalar::I32, Scalar::U32)),
        ("int", 0, true, _) => Kind::Number(pick(Scalar::I16, Scalar::U16)),
        ("int", 1, false, _) => Kind::Number(pick(Scalar::I64, Scalar::U64)),
        ("int", 2, false, _) => Kind::Twin(pick(Scalar::I64, Scalar::U64)),
        ("char", 0, false, Some(true)) => Kind::Twin(Scalar::I8),
        ("char", 0, false, _) => Kind::Number(pick(Scalar::I8, Scalar::U8)),
        ("__int128", 0, false, _) => Kind::Wide {
            signed: sign != Some(false),
        },
        ("void", 0, false, None) => Kind::Void,
        ("_Bool", 0, false, None) => Kind::Number(Scalar::Bool),
        ("float", 0, false, None) => Kind::Number(Scalar::F32),
        ("double", 0, false, None) => Kind::Number(Scalar::F64),
        ("double", 1, false, None) => Kind::LongDouble,
        _ => return None,
    })
}
