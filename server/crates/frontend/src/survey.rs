//! Looks over the user's checked functions for what their instructions no longer show: the lengths
//! of arrays inside other objects, and undefined behaviour that can be seen in the text.

mod ended_blocks;
mod inner_arrays;
mod sequencing;
pub(crate) mod walk;

use faultline_ir::{InnerArrays, Origin, Span};

use crate::tree::{Body, Expr, ExprKind, Module};
use crate::watch::Watch;

type Warnings = Vec<(Span, &'static str, String)>;

/// One function of the user's.
#[derive(Clone, Copy)]
struct Surveyed<'s, 'a> {
    module: &'s Module<'a>,
    body: &'s Body<'a>,
    watch: &'s Watch<'s>,
}

pub(crate) fn survey(module: &Module, watch: &Watch, warnings: &mut Warnings) -> InnerArrays {
    let mut arrays = inner_arrays::Collector::default();
    let is_users = |body: &&Body| matches!(body.facts.origin, Origin::User | Origin::Trusted);
    for body in module.bodies.iter().filter(is_users) {
        let function = Surveyed {
            module,
            body,
            watch,
        };
        walk::full_expressions(&body.block, &mut |expr| {
            arrays.collect(function, expr, warnings);
            sequencing::check(function, expr, warnings);
        });
        ended_blocks::check(function, warnings);
    }
    arrays.finish()
}

impl<'s, 'a> Surveyed<'s, 'a> {
    /// The name of a variable or of a member.
    fn name_of(self, object: &Expr<'a>) -> Option<&'s str> {
        let variable = match object.kind {
            ExprKind::Local(local) => self.body.locals[local].variable,
            ExprKind::Global(global) => self.module.globals.table[global].variable,
            ExprKind::Member(record, offset, _) => {
                let mut members = self.module.records.members(record.ty).iter();
                let member =
                    members.find(|it| it.offset == offset && it.ty.is_compatible(object.ty));
                return member?.name;
            }
            _ => None,
        };
        Some(&self.module.variables[variable?].name)
    }
}

/// The array that a pointer is the start of, if the pointer is written as that array.
fn decayed_array<'a>(pointer: &Expr<'a>) -> Option<&'a Expr<'a>> {
    match pointer.unconverted().kind {
        ExprKind::AddressOf(array) if array.ty.element().is_some() => Some(array),
        _ => None,
    }
}

/// The array that `object` is an element of.
fn array_around<'a>(object: &Expr<'a>) -> Option<&'a Expr<'a>> {
    match object.kind {
        ExprKind::Deref(&Expr {
            kind: ExprKind::Offset(base, ..),
            ..
        }) => decayed_array(base),
        _ => None,
    }
}
