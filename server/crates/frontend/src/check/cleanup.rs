//! The attribute `cleanup`, which calls a function wherever a variable goes out of scope.

use super::Checker;
use crate::syntax::Node;
use crate::tree::{Expr, ExprKind, LocalId, Target};
use crate::types::{Type, VOID_POINTER};
use crate::{Result, fail};

impl<'a> Checker<'a> {
    pub(super) fn add_cleanup(&mut self, local: LocalId, name: &Node<'a>) -> Result<()> {
        let Some(operand) = name.attributes().cleanup else {
            return Ok(());
        };
        let function = self.expression(operand)?;
        let (ExprKind::Function(id), Some(signature)) = (function.kind, function.ty.signature())
        else {
            return fail(operand.span, "`cleanup` needs the name of a function");
        };
        let takes_address = |types: &[Type]| matches!(types, [only] if only.pointee().is_some());
        if !signature.parameters.is_none_or(takes_address) {
            return fail(
                operand.span,
                "the function of a `cleanup` must take one pointer",
            );
        }
        let variable = Expr::new(
            ExprKind::Local(local),
            self.function.locals[local].ty,
            name.span,
        );
        let address = Expr::new(
            ExprKind::AddressOf(self.keep(variable)),
            VOID_POINTER,
            name.span,
        );
        let call = self.keep(Expr {
            span: name.span,
            ..self.plain_call(Target::Function(id), &[address], signature.returns)
        });
        let local = &mut self.function.locals[local];
        (local.address_taken, local.cleanup) = (true, Some(call));
        self.function.cleanups.push(self.unit.scopes.len());
        Ok(())
    }
}
