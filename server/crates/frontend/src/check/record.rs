//! Structures, unions and enumerations.

use faultline_ir::Scalar::{self, I8, I16, I32, I64, U8, U16, U32, U64};
use faultline_ir::Span;
use rustc_hash::FxHashMap;

use super::constant::{Purpose, number};
use super::layout::{Demand, Layout};
use super::{Checker, Symbol};
use crate::syntax::{Attributes, Kind, Node};
use crate::tree::{RecordId, Tunable, TunableId};
use crate::types::{self, Length, Member, Record, Type};
use crate::{Result, fail};

/// What `aligned` without a number means.
const BIGGEST_ALIGNMENT: u64 = 16;
/// The most that gcc allows.
const MAX_ALIGNMENT: i128 = 1 << 28;

/// A record whose body is being read.
struct Draft<'a> {
    layout: Layout,
    members: Vec<Member<'a>>,
    indices: FxHashMap<&'a str, usize>,
}

impl<'a> Draft<'a> {
    /// A name by which the next member is found.
    fn add_name(&mut self, name: &'a str, place: &Node) -> Result<()> {
        match self.indices.insert(name, self.members.len()) {
            Some(_) => fail(place.span, "there is already a member of this name"),
            None => Ok(()),
        }
    }

    fn add(&mut self, name: Option<&'a str>, ty: Type<'a>, demand: Demand) {
        let (offset, alignment) = self.layout.place(demand);
        let ty = ty.aligned_to((alignment != demand.natural).then_some(alignment));
        self.members.push(Member {
            name,
            ty,
            offset,
            bits: None,
        });
    }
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
        attributes: Attributes<'a>,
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
                indices: FxHashMap::default(),
                bytes: 0,
                alignment: 1,
            }),
        };
        let ty = Type::of(types::Kind::Record(id));
        if let (Some(tag), None) = (tag, known) {
            self.scope().tags.insert(tag, ty);
        }
        if let Some(body) = body {
            self.record_body(id, body, attributes, node.children[0].span)?;
        }
        self.within_size_limit(ty, node.atoms[0].span)
    }

    fn record_body(
        &mut self,
        id: RecordId,
        body: &Node<'a>,
        attributes: Attributes<'a>,
        tag: Option<Span>,
    ) -> Result<()> {
        let is_union = self.module.records.0[id].is_union;
        // gcc goes by the `#pragma pack` that holds at the closing brace.
        let packing = body.atoms[body.atoms.len() - 1].token.packing;
        let limit = packing.map(|bytes| bytes.get().into());
        let asked = self.asked_alignment(attributes)?;
        let mut draft = Draft {
            layout: Layout::new(is_union, attributes.packed, limit, asked),
            members: Vec::new(),
            indices: FxHashMap::default(),
        };
        for declaration in body.children {
            self.members(declaration, &mut draft)?;
        }
        if self.module.records.0[id].members.is_some() {
            let name = self.describe(Type::of(types::Kind::Record(id)));
            return fail(tag, format!("`{name}` is already defined"));
        }
        let record = &mut self.module.records.0[id];
        record.members = Some(self.arena.alloc_slice_copy(&draft.members));
        record.indices = draft.indices;
        (record.bytes, record.alignment) = (draft.layout.bytes(), draft.layout.alignment());
        Ok(())
    }

    /// The strictest alignment that `aligned` and `_Alignas` ask for.
    pub(super) fn asked_alignment(&mut self, attributes: Attributes<'a>) -> Result<Option<u64>> {
        let mut strictest = None;
        for request in std::iter::successors(attributes.alignment, |request| request.earlier) {
            let bytes = match &request.bytes {
                None => BIGGEST_ALIGNMENT,
                Some(node) => match self.constant(node, "an alignment", Purpose::Size)? {
                    0 => continue,
                    bytes @ 1..=MAX_ALIGNMENT if bytes.count_ones() == 1 => bytes as u64,
                    _ => return fail(node.span, "an alignment must be a power of two, up to 2^28"),
                },
            };
            strictest = strictest.max(Some(bytes));
        }
        Ok(strictest)
    }

    fn members(&mut self, node: &Node<'a>, draft: &mut Draft<'a>) -> Result<()> {
        let base = self.base_type(node)?;
        let is_untagged = node
            .child(Kind::Record)
            .is_some_and(|record| record.child(Kind::Name).is_none());
        if let (true, None, types::Kind::Record(id)) = (is_untagged, node.declarator(), base.kind) {
            for &name in self.module.records.0[id].indices.keys() {
                self.watch.step()?;
                draft.add_name(name, node)?;
            }
            draft.add(None, base, self.demand(base, Attributes::default())?);
        }
        for (at, child) in node.children.iter().enumerate() {
            if child.is_declarator() {
                let width = node
                    .children
                    .get(at + 1)
                    .filter(|next| next.kind == Kind::BitWidth);
                self.member_declarator(base, child, width.map(Node::last_child), draft)?;
            }
        }
        Ok(())
    }

    fn member_declarator(
        &mut self,
        base: Type<'a>,
        node: &'a Node<'a>,
        width: Option<&Node<'a>>,
        draft: &mut Draft<'a>,
    ) -> Result<()> {
        let declarator = self.declarator(base, Some(node))?;
        let (ty, name) = (
            declarator.ty,
            declarator.name.filter(|name| !name.is_made_up()),
        );
        let is_flexible = matches!(ty.kind, types::Kind::Array(_, Length::Unknown));
        if ty.has_variable_size() || !is_flexible && !self.is_complete(ty) {
            let ty = self.describe(ty);
            return fail(
                node.span,
                format!("this member, of type `{ty}`, has no fixed size"),
            );
        }
        let demand = self.demand(ty, name.map(Node::attributes).unwrap_or_default())?;
        let name = name.map(Node::text);
        if let Some(name) = name {
            draft.add_name(name, node)?;
        }
        let Some(width) = width else {
            draft.add(name, ty, demand);
            return Ok(());
        };
        let bits = self.bit_width(ty, width, name.is_some())?;
        let (offset, field) = draft.layout.place_bits(demand, bits, name.is_some());
        if name.is_some() {
            if field.bytes > 8 {
                return fail(
                    node.span,
                    "a packed bit-field that spans nine bytes is not modelled",
                );
            }
            draft.members.push(Member {
                name,
                ty,
                offset,
                bits: Some(field),
            });
        }
        Ok(())
    }

    fn demand(&mut self, ty: Type<'a>, attributes: Attributes<'a>) -> Result<Demand> {
        Ok(Demand {
            size: self.module.records.size_of(ty).unwrap_or(0),
            natural: self.module.records.alignment_of(ty),
            asked: self.asked_alignment(attributes)?,
            packed: attributes.packed,
        })
    }

    fn bit_width(&mut self, ty: Type<'a>, width: &Node<'a>, is_named: bool) -> Result<u8> {
        if ty.aligned.is_some() {
            return fail(
                width.span,
                "a bit-field of an `aligned` type is not modelled",
            );
        }
        let bits = self.constant(width, "the width of a bit-field", Purpose::Size)?;
        match ty.scalar().filter(|_| ty.is_integer()) {
            Some(unit) if (i128::from(is_named)..=unit.bits().into()).contains(&bits) => {
                Ok(bits as u8)
            }
            _ => {
                let ty = self.describe(ty);
                fail(
                    width.span,
                    format!("a bit-field of type `{ty}` cannot have this width"),
                )
            }
        }
    }

    pub(super) fn enumeration(
        &mut self,
        node: &Node<'a>,
        attributes: Attributes<'a>,
    ) -> Result<Type<'a>> {
        if attributes.alignment.is_some() {
            return fail(
                node.atoms[0].span,
                "an `aligned` enumeration is not modelled",
            );
        }
        let tag = node.child(Kind::Name).map(Node::text);
        let Some(body) = node.child(Kind::List) else {
            return Ok(tag
                .and_then(|tag| self.find_tag(tag))
                .unwrap_or(Type::number(U32)));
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
            let scalar = narrowest(&[I32, U32, I64], value, value);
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

        let choices: &[Scalar] = match attributes.packed {
            true => &[U8, I8, U16, I16, U32, I32, U64],
            false => &[U32, I32, U64],
        };
        let ty = Type::number(narrowest(choices, least, greatest));
        if let Some(tag) = tag {
            self.scope().tags.insert(tag, ty);
        }
        Ok(ty)
    }

    /// A header that several units include gives each of its constants only once.
    pub(super) fn tunable(&mut self, span: Span) -> TunableId {
        let new = || self.module.tunables.push(Tunable::new(span));
        *self.tunables.entry(span).or_insert_with(new)
    }
}

fn narrowest(choices: &[Scalar], least: i128, greatest: i128) -> Scalar {
    let holds = |scalar: Scalar, value: i128| number(scalar, scalar.wrap(value as u64)) == value;
    let fitting = choices
        .iter()
        .find(|&&scalar| holds(scalar, least) && holds(scalar, greatest));
    fitting.copied().unwrap_or(I64)
}
