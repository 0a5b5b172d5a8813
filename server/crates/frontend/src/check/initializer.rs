//! Initializers: flattens braces and designators into values at offsets.

use faultline_ir::Span;

use super::Checker;
use super::constant::Purpose;
use super::parts::Parts;
use crate::syntax::{Kind, Node};
use crate::tree::{Expr, ExprKind, Part, Start};
use crate::types::{self, Length, Member, Type};
use crate::{Result, fail, limits};

/// An aggregate that is being filled, and the member or element that comes next.
#[derive(Clone, Copy)]
struct Level<'a> {
    ty: Type<'a>,
    offset: u64,
    index: u64,
}

fn whole<'a>(ty: Type<'a>, offset: u64) -> Member<'a> {
    Member {
        name: None,
        ty,
        offset,
        bits: None,
    }
}

fn is_aggregate(ty: Type) -> bool {
    matches!(ty.kind, types::Kind::Array(..) | types::Kind::Record(_))
}

impl<'a> Checker<'a> {
    /// Also returns the type, with the length that the initializer gives an array.
    pub(super) fn initializer(
        &mut self,
        ty: Type<'a>,
        node: &Node<'a>,
    ) -> Result<(Type<'a>, Start<'a>)> {
        if ty.has_variable_size() {
            return fail(
                node.span,
                "an array whose length is not a constant cannot have an initializer",
            );
        }
        if ty.element().is_none() && !self.is_complete(ty) {
            return fail(
                node.span,
                format!(
                    "`{}` has no known size, so it cannot be initialized",
                    self.describe(ty)
                ),
            );
        }
        let mut parts = Parts::default();
        let length = if node.kind == Kind::InitializerList {
            self.braces(whole(ty, 0), node, &mut parts)?
        } else {
            let expr = self.expression(node)?;
            if ty.element().is_none() {
                return Ok((
                    ty,
                    Start::Value(self.keep(self.coerce(self.as_value(expr)?, ty)?)),
                ));
            }
            match self.array_value(whole(ty, 0), &expr, &mut parts) {
                Some(length) => length,
                None => return fail(node.span, "an array needs its initializer in braces"),
            }
        };
        let ty = match ty.kind {
            types::Kind::Array(element, Length::Unknown) => Type {
                aligned: ty.aligned,
                ..self.array_of(*element, Length::Fixed(length))
            },
            _ => ty,
        };
        let parts = parts.finish();
        let start = match parts[..] {
            [only] if !is_aggregate(ty) => Start::Value(only.value),
            [] if ty.scalar().is_some() => Start::Value(self.keep(Expr::constant(0, ty))),
            _ => Start::Parts(self.arena.alloc_slice_copy(&parts)),
        };
        Ok((self.within_size_limit(ty, node.span)?, start))
    }

    /// Takes a string for an array of characters, and returns the string's length.
    fn array_value(
        &self,
        place: Member<'a>,
        expr: &Expr<'a>,
        parts: &mut Parts<'a>,
    ) -> Option<u64> {
        let (types::Kind::Array(element, room), types::Kind::Array(unit, Length::Fixed(length))) =
            (place.ty.kind, expr.ty.kind)
        else {
            return None;
        };
        let same_width =
            element.is_integer() && element.scalar()?.bytes() == unit.scalar()?.bytes();
        if !same_width || !matches!(expr.kind, ExprKind::Literal { .. }) {
            return None;
        }
        let length = if let Length::Fixed(room) = room {
            length.min(room)
        } else {
            length
        };
        let value = self.keep(Expr {
            ty: self.array_of(*unit, Length::Fixed(length)),
            ..*expr
        });
        self.start_over(place, 1, parts);
        parts.values.push(Part {
            offset: place.offset,
            bits: None,
            value,
        });
        Some(length)
    }

    /// Fills `place` from a list, and returns how many of its elements that reaches.
    fn braces(&mut self, place: Member<'a>, list: &Node<'a>, parts: &mut Parts<'a>) -> Result<u64> {
        if !is_aggregate(place.ty) {
            match list.children.first() {
                Some(inner) if inner.kind == Kind::InitializerList => {
                    self.braces(place, inner, parts)?;
                }
                Some(first) => {
                    let value = self.value(first)?;
                    self.add_part(place, value, parts)?;
                }
                None => {}
            }
            return Ok(1);
        }
        let mut levels = vec![Level {
            ty: place.ty,
            offset: place.offset,
            index: 0,
        }];
        let mut reached = 0;
        for item in list.children {
            let (value, copies) = match item.children.split_last() {
                Some((value, designators)) if item.kind == Kind::Designated => {
                    (value, self.designate(designators, &mut levels, parts)?)
                }
                _ => (item, 0),
            };
            let first_part = parts.values.len();
            if value.kind == Kind::InitializerList {
                let Some(next) = self.next_place(&mut levels) else {
                    continue;
                };
                self.start_over(next, 1 + copies, parts);
                self.braces(next, value, parts)?;
            } else {
                let expr = self.expression(value)?;
                if reached == 0
                    && let Some(length) = self.array_value(place, &expr, parts)
                {
                    return Ok(length);
                }

                if !self.unbraced(expr, &mut levels, parts)? {
                    continue;
                }
            }
            self.repeat(first_part, copies, &mut levels, parts, item)?;
            reached = reached.max(levels[0].index + 1);
            self.advance(&mut levels);
        }
        Ok(reached)
    }

    /// Puts a value in the next place that can take it; false if there is none, which gcc forgives.
    fn unbraced(
        &mut self,
        expr: Expr<'a>,
        levels: &mut Vec<Level<'a>>,
        parts: &mut Parts<'a>,
    ) -> Result<bool> {
        while let Some(next) = self.next_place(levels) {
            if self.array_value(next, &expr, parts).is_some() {
                return Ok(true);
            }
            if !is_aggregate(next.ty)
                || next.ty.element().is_none() && next.ty.is_compatible(expr.ty)
            {
                self.add_part(next, self.as_value(expr)?, parts)?;
                return Ok(true);
            }
            self.count_elements(1, expr.span)?;
            levels.push(Level {
                ty: next.ty,
                offset: next.offset,
                index: 0,
            });
        }
        Ok(false)
    }

    /// Drops what earlier designators put in `place`, or in so many elements from there.
    fn start_over(&self, place: Member<'a>, elements: u64, parts: &mut Parts<'a>) {
        if is_aggregate(place.ty) {
            let bytes = self.module.records.size_of(place.ty).unwrap_or(0) * elements;
            parts.clear(place.offset..place.offset + bytes);
        }
    }

    fn add_part(
        &mut self,
        place: Member<'a>,
        value: Expr<'a>,
        parts: &mut Parts<'a>,
    ) -> Result<()> {
        parts.values.push(Part {
            offset: place.offset,
            bits: place.bits,
            value: self.keep(self.coerce(value, place.ty)?),
        });
        Ok(())
    }

    fn count_elements(&mut self, more: usize, span: Option<Span>) -> Result<()> {
        self.initialized_elements = self.initialized_elements.saturating_add(more);
        if self.initialized_elements > limits::INITIALIZED_ELEMENTS {
            return fail(
                span,
                format!(
                    "initializers spell out over {} elements",
                    limits::INITIALIZED_ELEMENTS
                ),
            );
        }
        Ok(())
    }

    /// Copies the latest element to the rest of a range, as in `[1 ... 9] = 0`.
    fn repeat(
        &mut self,
        first: usize,
        copies: u64,
        levels: &mut [Level<'a>],
        parts: &mut Parts<'a>,
        item: &Node<'a>,
    ) -> Result<()> {
        let (end, Some(level)) = (parts.values.len(), levels.last_mut().filter(|_| copies > 0))
        else {
            return Ok(());
        };
        if parts.values[first..]
            .iter()
            .any(|part| part.value.has_effects)
            && !self.is_static_context()
        {
            return fail(
                item.span,
                "a range whose value has side effects is not modelled",
            );
        }
        // The value is worked out anew for each copy.
        let is_plain = |part: &Part<'a>| {
            self.is_static_context() || matches!(part.value.unconverted().kind, ExprKind::Const(_))
        };
        let each = if parts.values[first..].iter().all(is_plain) {
            (end - first).max(1)
        } else {
            item.last_child().atoms.len()
        };
        self.count_elements(each.saturating_mul(copies as usize), item.span)?;
        let step = level
            .ty
            .element()
            .and_then(|element| self.module.records.size_of(element))
            .unwrap_or(0);
        for copy in 1..=copies {
            for index in first..end {
                let part = parts.values[index];
                parts.values.push(Part {
                    offset: part.offset + copy * step,
                    ..part
                });
            }
        }
        level.index += copies;
        Ok(())
    }

    fn place_at(&self, level: Level<'a>) -> Option<Member<'a>> {
        match level.ty.kind {
            types::Kind::Array(_, Length::Fixed(length)) if level.index >= length => None,
            types::Kind::Array(element, _) => Some(whole(
                *element,
                level.offset + level.index * self.module.records.size_of(*element)?,
            )),
            _ => {
                let member = self
                    .module
                    .records
                    .members(level.ty)
                    .get(level.index as usize)?;
                Some(Member {
                    offset: level.offset + member.offset,
                    ..*member
                })
            }
        }
    }

    /// Leaves the aggregates that are full, other than the one that the braces belong to.
    fn next_place(&self, levels: &mut Vec<Level<'a>>) -> Option<Member<'a>> {
        loop {
            match self.place_at(*levels.last()?) {
                None if levels.len() > 1 => levels.pop(),
                place => return place,
            };
            self.advance(levels);
        }
    }

    fn advance(&self, levels: &mut [Level<'a>]) {
        if let Some(level) = levels.last_mut() {
            let records = &self.module.records;
            level.index = if records.is_union(level.ty) {
                records.members(level.ty).len() as u64
            } else {
                level.index + 1
            };
        }
    }

    /// Moves to the place that designators name, and returns how many more a range adds.
    fn designate(
        &mut self,
        designators: &[Node<'a>],
        levels: &mut Vec<Level<'a>>,
        parts: &mut Parts<'a>,
    ) -> Result<u64> {
        parts.may_go_back();
        let (mut inside, mut copies) = (whole(levels[0].ty, levels[0].offset), 0);
        levels.clear();
        for designator in designators {
            if copies > 0 {
                return fail(
                    designator.span,
                    "a designator after a range is not modelled",
                );
            }
            let path = match designator.kind {
                Kind::IndexDesignator => {
                    let (first, last) = self.designated_range(inside.ty, designator)?;
                    copies = last - first;
                    vec![first as usize]
                }
                _ => {
                    self.member_path(inside.ty, designator.children.last().unwrap_or(designator))?
                }
            };
            for index in path {
                if let types::Kind::Record(id) = inside.ty.kind
                    && self.module.records.is_union(inside.ty)
                    && parts.changes_member(id, inside.offset, index)
                {
                    self.start_over(inside, 1, parts);
                }
                let level = Level {
                    ty: inside.ty,
                    offset: inside.offset,
                    index: index as u64,
                };
                levels.push(level);
                inside = self.place_at(level).unwrap_or(inside);
            }
        }
        Ok(copies)
    }

    fn designated_range(&mut self, ty: Type<'a>, designator: &Node<'a>) -> Result<(u64, u64)> {
        let room = match ty.kind {
            types::Kind::Array(_, Length::Fixed(length)) => length.min(1 << 31),
            types::Kind::Array(..) => 1 << 31,
            _ => {
                return fail(
                    designator.span,
                    format!("`{}` is not an array", self.describe(ty)),
                );
            }
        };
        let first = self.constant(
            &designator.children[0],
            "an index in an initializer",
            Purpose::Pinned,
        )?;
        let last = match designator.children.get(1) {
            Some(last) => self.constant(last, "an index in an initializer", Purpose::Pinned)?,
            None => first,
        };
        if first < 0 || last < first || last >= room.into() {
            return fail(designator.span, "this index is outside the array");
        }
        Ok((first as u64, last as u64))
    }
}
