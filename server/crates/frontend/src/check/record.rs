//! Structures, unions and enumerations.

use faultline_ir::{Scalar, Span};
use rustc_hash::FxHashSet;

use super::constant::Purpose;
use super::{Checker, Symbol};
use crate::syntax::{Kind, Node};
use crate::tree::{RecordId, Tunable, TunableId};
use crate::types::{self, BitField, Length, Member, Record, Type};
use crate::{Result, fail};

/// The members of a record so far, placed as the System V ABI says.
struct Layout<'a> {
    is_union: bool,
    packed: bool,
    members: Vec<Member<'a>>,
    names: FxHashSet<&'a str>,
    bits: u64,
    alignment: u64,
}

impl<'a> Checker<'a> {
    fn find_tag(&self, tag: &str) -> Option<Type<'a>> {
        self.unit
            .scopes
            .iter()
            .rev()
            .find_map(|scope| scope.tags.get(tag))
            .copied()
    }

    /// `stands_alone` is for `struct tag;`, which hides any outer one.
    pub(super) fn record(
        &mut self,
        node: &Node<'a>,
        packed: bool,
        stands_alone: bool,
    ) -> Result<Type<'a>> {
        let (tag, body) = (
            node.child(Kind::Name).map(Node::text),
            node.child(Kind::List),
        );
        let is_union = node.text() == "union";
        let known = match tag {
            Some(tag) if body.is_some() || stands_alone => self.scope().tags.get(tag).copied(),
            Some(tag) => match self.find_tag(tag) {
                None => self.library_entry(&format!("struct {tag}"), |scope| {
                    scope.tags.get(tag).copied()
                })?,
                own => own,
            },
            None => None,
        };
        let id = match known.map(|ty| ty.kind) {
            Some(types::Kind::Record(id)) if self.module.records.0[id].is_union == is_union => id,
            Some(_) => {
                return fail(
                    node.children[0].span,
                    "this tag already names another kind of type",
                );
            }
            None => self.module.records.0.push(Record {
                tag,
                is_union,
                members: None,
                bytes: 0,
                alignment: 1,
            }),
        };
        let ty = Type::of(types::Kind::Record(id));
        if let (Some(tag), None) = (tag, known) {
            self.scope().tags.insert(tag, ty);
        }
        if let Some(body) = body {
            self.record_body(id, body, packed, node.children[0].span)?;
        }
        self.within_size_limit(ty, node.atoms[0].span)
    }

    fn record_body(
        &mut self,
        id: RecordId,
        body: &Node<'a>,
        packed: bool,
        tag: Option<Span>,
    ) -> Result<()> {
        let is_union = self.module.records.0[id].is_union;
        let mut layout = Layout {
            is_union,
            packed,
            members: Vec::new(),
            names: FxHashSet::default(),
            bits: 0,
            alignment: 1,
        };
        for declaration in body.children {
            self.members(declaration, &mut layout)?;
        }
        if self.module.records.0[id].members.is_some() {
            let name = self.describe(Type::of(types::Kind::Record(id)));
            return fail(tag, format!("`{name}` is already defined"));
        }
        let record = &mut self.module.records.0[id];
        record.members = Some(self.arena.alloc_slice_copy(&layout.members));
        record.alignment = layout.alignment;
        record.bytes = layout.bits.div_ceil(8).next_multiple_of(layout.alignment);
        Ok(())
    }

    fn members(&mut self, node: &Node<'a>, layout: &mut Layout<'a>) -> Result<()> {
        let base = self.base_type(node)?;
        let is_untagged = node
            .child(Kind::Record)
            .is_some_and(|record| record.child(Kind::Name).is_none());
        if is_untagged && node.declarator().is_none() {
            self.place(layout, None, base);
        }
        for (at, child) in node
            .children
            .iter()
            .enumerate()
            .filter(|(_, child)| child.is_declarator())
        {
            let declarator = self.declarator(base, Some(child))?;
            let (ty, name) = (
                declarator.ty,
                declarator
                    .name
                    .filter(|name| !name.is_made_up())
                    .map(Node::text),
            );
            if name.is_some_and(|name| !layout.names.insert(name)) {
                return fail(child.span, "there is already a member of this name");
            }
            let is_flexible = matches!(ty.kind, types::Kind::Array(_, Length::Unknown));
            if ty.has_variable_size() || !is_flexible && !self.is_complete(ty) {
                return fail(
                    child.span,
                    format!(
                        "this member, of type `{}`, has no fixed size",
                        self.describe(ty)
                    ),
                );
            }
            match node
                .children
                .get(at + 1)
                .filter(|next| next.kind == Kind::BitWidth)
            {
                Some(width) => self.bit_field(layout, name, ty, width.last_child())?,
                None => self.place(layout, name, ty),
            }
        }
        Ok(())
    }

    fn place(&self, layout: &mut Layout<'a>, name: Option<&'a str>, ty: Type<'a>) {
        let records = &self.module.records;
        let alignment = if layout.packed {
            1
        } else {
            records.alignment_of(ty)
        };
        let offset = if layout.is_union {
            0
        } else {
            layout.bits.div_ceil(8).next_multiple_of(alignment)
        };
        layout.members.push(Member {
            name,
            ty,
            offset,
            bits: None,
        });
        layout.bits = layout
            .bits
            .max((offset + records.size_of(ty).unwrap_or(0)) * 8);
        layout.alignment = layout.alignment.max(alignment);
    }

    fn bit_field(
        &mut self,
        layout: &mut Layout<'a>,
        name: Option<&'a str>,
        ty: Type<'a>,
        width: &Node<'a>,
    ) -> Result<()> {
        let unit = ty
            .scalar()
            .filter(|_| ty.is_integer())
            .map_or(0, |scalar| u64::from(scalar.bits()));
        let bits = self.constant(width, "the width of a bit-field", Purpose::Size)?;
        if unit == 0 || !(i128::from(name.is_some())..=unit.into()).contains(&bits) {
            return fail(
                width.span,
                format!(
                    "a bit-field of type `{}` cannot have this width",
                    self.describe(ty)
                ),
            );
        }
        let (width, mut start) = (bits as u64, if layout.is_union { 0 } else { layout.bits });
        if width == 0 || start % unit + width > unit {
            start = start.next_multiple_of(unit);
        }
        layout.bits = layout.bits.max(start + width);
        if name.is_some() {
            let bits = Some(BitField {
                shift: (start % unit) as u32,
                width: width as u32,
            });
            layout.members.push(Member {
                name,
                ty,
                offset: start / unit * unit / 8,
                bits,
            });
            layout.alignment = layout.alignment.max(unit / 8);
        }
        Ok(())
    }

    pub(super) fn enumeration(&mut self, node: &Node<'a>) -> Result<Type<'a>> {
        let tag = node.child(Kind::Name).map(Node::text);
        let Some(body) = node.child(Kind::List) else {
            return Ok(tag
                .and_then(|tag| self.find_tag(tag))
                .unwrap_or(Type::number(Scalar::U32)));
        };
        let (mut next, mut least, mut greatest) = (0, 0, 0);
        for enumerator in body.children {
            self.watch.step()?;
            let (name, value) = match enumerator.children {
                [name, value] => (
                    name,
                    self.constant(value, "the value of an enumerator", Purpose::Pinned)?,
                ),
                _ => (enumerator, next),
            };
            let scalar = narrowest(&[Scalar::I32, Scalar::U32, Scalar::I64], value, value);
            let tunable = enumerator
                .span
                .map(|span| self.tunable(span))
                .filter(|_| !name.atoms[0].token.expanded);
            self.declare(
                name,
                Symbol::Enumerator(scalar.wrap(value as u64), Type::number(scalar), tunable),
            )?;
            (next, least, greatest) = (value + 1, least.min(value), greatest.max(value));
        }
        let ty = Type::number(narrowest(
            &[Scalar::U32, Scalar::I32, Scalar::U64],
            least,
            greatest,
        ));
        if let Some(tag) = tag {
            self.scope().tags.insert(tag, ty);
        }
        Ok(ty)
    }

    /// A header that several units include gives each of its constants only once.
    pub(super) fn tunable(&mut self, span: Span) -> TunableId {
        let new = || {
            self.module.tunables.push(Tunable {
                span,
                pinned: false,
            })
        };
        *self.tunables.entry(span).or_insert_with(new)
    }
}

fn narrowest(choices: &[Scalar], least: i128, greatest: i128) -> Scalar {
    let holds = |scalar: Scalar, value: i128| {
        super::constant::number(scalar, scalar.wrap(value as u64)) == value
    };
    let fitting = choices
        .iter()
        .find(|&&scalar| holds(scalar, least) && holds(scalar, greatest));
    fitting.copied().unwrap_or(Scalar::I64)
}
