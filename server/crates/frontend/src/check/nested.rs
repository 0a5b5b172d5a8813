//! Lets a nested function of GNU C use the variables of the function around it.
//!
//! Each such variable gets a hidden global that points at it, and is set where the nested function
//! is defined. One pointer cannot serve two calls of the outer function, so a second is refused.

use faultline_ir::Span;

use super::Checker;
use crate::Result;
use crate::syntax::Node;
use crate::tree::{Declared, Expr, ExprKind, LocalId, Start};
use crate::types::{Kind, Length, Type, VOID_POINTER};

impl<'a> Checker<'a> {
    /// Returns the steps that set the pointers.
    pub(super) fn nested_function(&mut self, node: &Node<'a>) -> Result<&'a [Declared<'a>]> {
        self.function_definition(node)?;
        let mut steps = Vec::new();
        for (local, pointer) in std::mem::take(&mut self.function.shared) {
            let pointer = Expr::new(ExprKind::Global(pointer), VOID_POINTER, None);
            let variable = Expr::new(ExprKind::Local(local), self.function.locals[local].ty, None);
            let addresses = vec![
                self.address_of(pointer, None)?,
                self.address_of(variable, None)?,
            ];
            let call = self.call_library("__share", addresses, None)?;
            steps.push(Declared::Hidden(self.keep(call)));
        }
        Ok(self.arena.alloc_slice_copy(&steps))
    }

    /// A variable of the function at that depth, unless its use here is not modelled.
    pub(super) fn outer_variable(
        &mut self,
        local: LocalId,
        depth: u32,
        span: Option<Span>,
    ) -> Result<Option<Expr<'a>>> {
        let Some(outer) = self.enclosing.last().filter(|outer| outer.depth == depth) else {
            return Ok(None);
        };
        let ty = match outer.locals[local].ty {
            ty if !ty.has_variable_size() => ty,
            Type {
                kind: Kind::Array(element, _),
                ..
            } if !element.has_variable_size() => Type::of(Kind::Array(element, Length::Unknown)),
            _ => return Ok(None),
        };
        let known = outer.shared.iter().find(|(shared, _)| *shared == local);
        let pointer = match known {
            Some(&(_, pointer)) => pointer,
            None => {
                let pointer = self.new_global();
                self.initialize_global(pointer, VOID_POINTER, Start::Undefined)?;
                let innermost = self.enclosing.len() - 1;
                self.enclosing[innermost].shared.push((local, pointer));
                pointer
            }
        };
        let pointer = Expr::new(ExprKind::Global(pointer), self.pointer_to(ty), None);
        self.dereference(pointer, span).map(Some)
    }
}
