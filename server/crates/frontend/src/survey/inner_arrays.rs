//! Finds the uses of arrays that lie inside larger objects: members of structures, and rows.
//!
//! The interpreter checks each access against the whole object, so it needs to be told of these.

use faultline_ir::{InnerArray, InnerArrayName, InnerArrays, Span};
use rustc_hash::FxHashSet;

use super::{Surveyed, Warnings, array_around, decayed_array, walk};
use crate::tree::{Call, Expr, ExprKind};
use crate::types::{Kind, Length};

#[derive(Default)]
pub(super) struct Collector {
    arrays: InnerArrays,
    /// Of all subscripts and calls. Those that one use of a macro gives have the same span.
    seen: FxHashSet<Span>,
    ambiguous: FxHashSet<Span>,
}

impl Collector {
    pub(super) fn collect<'a>(
        &mut self,
        function: Surveyed<'_, 'a>,
        expr: &Expr<'a>,
        warnings: &mut Warnings,
    ) {
        self.visit(function, expr, true, warnings);
    }

    pub(super) fn finish(mut self) -> InnerArrays {
        for span in &self.ambiguous {
            self.arrays.subscripts.remove(span);
            self.arrays.arguments.remove(span);
        }
        self.arrays
    }

    /// An element is not `is_accessed` if only its address is taken, which may lie at the end.
    fn visit<'a>(
        &mut self,
        function: Surveyed<'_, 'a>,
        expr: &Expr<'a>,
        is_accessed: bool,
        warnings: &mut Warnings,
    ) {
        if function.watch.step().is_err() {
            return;
        }
        match expr.kind {
            ExprKind::Deref(pointer) if is_accessed => self.subscript(function, pointer, warnings),
            ExprKind::Call(call) => self.call(function, call, expr.span),
            _ => {}
        }
        if let (ExprKind::Offset(..) | ExprKind::Call(_), Some(span)) = (expr.kind, expr.span)
            && !self.seen.insert(span)
        {
            self.ambiguous.insert(span);
        }
        let inner_is_accessed = match expr.kind {
            // An array that decays is there to be indexed or passed on.
            ExprKind::AddressOf(_) => !expr.written,
            _ => true,
        };
        walk::operands(expr, &mut |inner| {
            self.visit(function, inner, inner_is_accessed, warnings);
        });
    }

    fn subscript<'a>(
        &mut self,
        function: Surveyed<'_, 'a>,
        pointer: &Expr<'a>,
        warnings: &mut Warnings,
    ) {
        let (ExprKind::Offset(base, index, 1..), Some(span)) = (pointer.kind, pointer.span) else {
            return;
        };
        let Some(array) = inner_array(function, base) else {
            return;
        };
        // A constant index leaves no instruction behind that could be checked.
        if let (ExprKind::Const(bits), Some(ty)) = (index.kind, index.ty.scalar()) {
            if !(0..array.length.into()).contains(&ty.extend(bits)) {
                warnings.push((span, InnerArray::OVERRUN, array.bad_index(ty.extend(bits))));
            }
            return;
        }
        self.arrays.subscripts.insert(span, array);
    }

    fn call<'a>(&mut self, function: Surveyed<'_, 'a>, call: &Call<'a>, span: Option<Span>) {
        let may_be_filled = |index: usize| match call.input {
            Some(targets) => (targets.iter()).any(|it| it.argument == index && it.ty.is_none()),
            None => index == 0,
        };
        let arguments = call.arguments.iter().enumerate();
        let arrays: Vec<_> = arguments
            .filter(|&(index, _)| may_be_filled(index))
            .filter_map(|(index, argument)| Some((index, inner_array(function, argument)?)))
            .collect();
        if let Some(span) = span.filter(|_| !arrays.is_empty()) {
            self.arrays.arguments.insert(span, arrays);
        }
    }
}

fn inner_array<'a>(function: Surveyed<'_, 'a>, pointer: &Expr<'a>) -> Option<InnerArray> {
    let array = decayed_array(pointer)?;
    let records = &function.module.records;
    // A member of one element is the old way to write one of any length.
    let Kind::Array(element, Length::Fixed(length @ 2..)) = array.ty.kind else {
        return None;
    };
    let name = match array.kind {
        ExprKind::Member(record, ..) if !records.is_union(record.ty) => {
            InnerArrayName::Member(function.name_of(array)?.into())
        }
        ExprKind::Deref(_) => {
            let whole = std::iter::successors(array_around(array), |row| array_around(row)).last();
            InnerArrayName::Row(whole.and_then(|it| function.name_of(it)).map(String::from))
        }
        _ => return None,
    };
    let element_bytes = records.size_of(*element)?.try_into().ok()?;
    let length = i32::try_from(length).ok()?.unsigned_abs();
    Some(InnerArray::new(name, length, element_bytes))
}
