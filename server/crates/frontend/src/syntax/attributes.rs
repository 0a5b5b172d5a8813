//! Reads attributes and `_Alignas`. They show no atoms: what they ask for is kept beside the
//! specifiers or the name that it is about. Those not named here change nothing that a run can show.

use super::Node;
use super::nodes::parse_item;
use super::skim::Skimmer;
use crate::token::Class;
use crate::{Result, fail};

#[derive(Clone, Copy, Default)]
pub(crate) struct Attributes<'a> {
    pub packed: bool,
    pub weak: bool,
    /// Each with its priority.
    pub constructor: Option<u16>,
    pub destructor: Option<u16>,
    pub alignment: Option<&'a Alignment<'a>>,
    /// The function that is given the variable's address when its scope ends.
    pub cleanup: Option<&'a Node<'a>>,
}

/// One request for an alignment, of which the strictest counts.
pub(crate) struct Alignment<'a> {
    /// An expression, or none for the greatest alignment of any type.
    pub bytes: Option<Node<'a>>,
    pub earlier: Option<&'a Alignment<'a>>,
}

const MODELLED: [&str; 6] = [
    "aligned",
    "cleanup",
    "constructor",
    "destructor",
    "packed",
    "weak",
];
const REFUSED: [&str; 8] = [
    "alias",
    "copy",
    "ifunc",
    "mode",
    "ms_struct",
    "scalar_storage_order",
    "vector_size",
    "weakref",
];
/// The common ones among those that only steer warnings and optimization.
const HARMLESS: [&str; 19] = [
    "always_inline",
    "cold",
    "const",
    "deprecated",
    "fallthrough",
    "format",
    "hot",
    "malloc",
    "may_alias",
    "noinline",
    "nonnull",
    "noreturn",
    "nothrow",
    "pure",
    "returns_nonnull",
    "unused",
    "used",
    "visibility",
    "warn_unused_result",
];

/// For `__has_attribute`.
pub(crate) fn is_attribute(name: &str) -> bool {
    [&MODELLED[..], &REFUSED, &HARMLESS]
        .iter()
        .any(|names| names.contains(&name.trim_matches('_')))
}

impl Attributes<'_> {
    pub(crate) fn is_empty(&self) -> bool {
        !self.packed
            && !self.weak
            && self.constructor.or(self.destructor).is_none()
            && self.alignment.is_none()
            && self.cleanup.is_none()
    }
}

impl<'a> Skimmer<'a> {
    /// Adds any attributes that stand here to `found`.
    pub(super) fn attributes(&mut self, found: &mut Attributes<'a>) -> Result<()> {
        loop {
            match self.peek().text {
                "__attribute__" | "__attribute" => {
                    self.at += 1;
                    self.attribute_list("(", found)?;
                }
                "[" if self.ahead(1).text == "[" => self.attribute_list("[", found)?,
                "_Alignas" => {
                    self.at += 1;
                    self.alignment(found)?;
                }
                "asm" | "__asm" | "__asm__" => {
                    return fail(self.peek().span, "an assembler name is not modelled");
                }
                _ => return Ok(()),
            }
        }
    }

    /// For a place where attributes are about nothing that is modelled, such as a statement.
    pub(super) fn skip_attributes(&mut self) -> Result<()> {
        self.attributes(&mut Attributes::default())
    }

    fn attribute_list(&mut self, open: &'static str, found: &mut Attributes<'a>) -> Result<()> {
        let shown = self.atoms.len();
        self.bracketed(open, |this| {
            this.bracketed(open, |this| {
                while this.peek().class == Class::Word || this.is_at(",") {
                    this.attribute(open == "(", found)?;
                }
                Ok(())
            })
        })?;
        self.atoms.truncate(shown);
        Ok(())
    }

    /// In square brackets, gcc's own attributes need the prefix `gnu::`.
    fn attribute(&mut self, mut is_gnu: bool, found: &mut Attributes<'a>) -> Result<()> {
        if self.ahead(1).text == ":" && self.ahead(2).text == ":" {
            is_gnu = self.peek().text.trim_matches('_') == "gnu";
            self.at += 3;
        }
        let token = self.peek();
        self.at += usize::from(token.class != Class::End);
        match if is_gnu {
            token.text.trim_matches('_')
        } else {
            ""
        } {
            "aligned" => return self.alignment(found),
            "cleanup" => found.cleanup = self.attribute_operand()?.map(|it| &*self.arena.alloc(it)),
            "packed" => found.packed = true,
            "weak" => found.weak = true,
            "constructor" => found.constructor = Some(self.priority()?),
            "destructor" => found.destructor = Some(self.priority()?),
            name if REFUSED.contains(&name) => {
                return fail(
                    token.span,
                    format!("the attribute `{name}` is not modelled"),
                );
            }
            _ => {}
        }
        if self.is_at("(") {
            self.skip_brackets()?;
        }
        Ok(())
    }

    /// The operand that stands here, without passing over it. With none, the priority is the lowest.
    fn priority(&self) -> Result<u16> {
        if !self.is_at("(") || self.ahead(1).text == ")" {
            return Ok(u16::MAX);
        }
        match self.ahead(1).text.parse() {
            Ok(priority) if self.ahead(2).text == ")" => Ok(priority),
            _ => fail(
                self.ahead(1).span,
                "a priority that is no plain number is not modelled",
            ),
        }
    }

    /// Parses the operand apart from the declaration. A type is shown as the operand of `alignof`.
    fn attribute_operand(&mut self) -> Result<Option<Node<'a>>> {
        if !self.is_at("(") {
            return Ok(None);
        }
        let outer = std::mem::take(&mut self.atoms);
        if self.starts_specifiers(1) {
            self.make_up("alignof");
        }
        self.type_or_expression()?;
        self.make_up(";");
        let atoms = self
            .arena
            .alloc_slice_copy(&std::mem::replace(&mut self.atoms, outer));
        Ok(Some(
            *parse_item(self.arena, self.watch, atoms)?.last_child(),
        ))
    }

    fn alignment(&mut self, found: &mut Attributes<'a>) -> Result<()> {
        let bytes = self.attribute_operand()?;
        let earlier = found.alignment;
        found.alignment = Some(self.arena.alloc(Alignment { bytes, earlier }));
        Ok(())
    }
}
