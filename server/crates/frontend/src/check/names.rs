//! What a name stands for in an expression.

use faultline_ir::{Scalar, Span};

use super::{Checker, Symbol};
use crate::tree::{Expr, ExprKind};
use crate::types::{BOOL, CHAR_POINTER, VOID_POINTER};
use crate::{Result, fail, hints};

impl<'a> Checker<'a> {
    pub(super) fn name(&mut self, name: &'a str, span: Option<Span>) -> Result<Expr<'a>> {
        let symbol = match self.find(name) {
            Some(declared @ Symbol::Function(None, _)) => {
                self.library_function(name)?.unwrap_or(declared)
            }
            Some(symbol) => symbol,
            None => match self.library_symbol(name)? {
                Some(symbol) => symbol,
                None => return self.predefined(name, span),
            },
        };
        self.symbol_value(symbol, name, span)
    }

    pub(super) fn symbol_value(
        &mut self,
        symbol: Symbol<'a>,
        name: &str,
        span: Option<Span>,
    ) -> Result<Expr<'a>> {
        if let Symbol::Local(id, depth, _) = symbol
            && depth != self.function.depth
            && let Some(variable) = self.outer_variable(id, depth, span)?
        {
            return Ok(variable);
        }
        let unmodelled = |what: String| ExprKind::Unmodelled(self.arena.alloc_str(&what));
        let (kind, ty) = match symbol {
            Symbol::Local(id, depth, _) if depth == self.function.depth => {
                self.mention(self.function.locals[id].variable, span);
                (ExprKind::Local(id), self.function.locals[id].ty)
            }
            Symbol::Local(_, _, ty) => (
                unmodelled(format!("a nested function's use of `{name}`")),
                ty,
            ),
            Symbol::Global(id, ty) => {
                self.mention(self.module.globals.table[id].variable, span);
                self.statics
                    .entry(id)
                    .and_modify(|object| object.first_use = object.first_use.or(span));
                (ExprKind::Global(id), ty)
            }
            Symbol::Function(Some(id), ty) => (ExprKind::Function(id), ty),
            Symbol::Function(None, ty) => (
                unmodelled(crate::unmodelled::function(name, self.unit.included.absent)),
                ty,
            ),
            Symbol::Enumerator(bits, ty, tunable) => (
                tunable.map_or(ExprKind::Const(bits), |id| ExprKind::Tunable(id, bits)),
                ty,
            ),
            Symbol::Type(_) => return fail(span, format!("`{name}` is a type, not a value")),
        };
        Ok(Expr::new(kind, ty, span))
    }

    fn predefined(&self, name: &str, span: Option<Span>) -> Result<Expr<'a>> {
        Ok(match (name, self.function.varargs) {
            ("__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__", _) => self.string(
                Scalar::I8,
                &[self.function.name.as_bytes(), b"\0"].concat(),
                true,
            ),
            ("true" | "false", _) => Expr::constant((name == "true").into(), BOOL),
            _ if let Some(holds) = self.usage.flag(name) => Expr::constant(holds.into(), BOOL),
            ("nullptr", _) => Expr::constant(0, VOID_POINTER),
            ("__varargs", Some(local)) => Expr::new(ExprKind::Local(local), CHAR_POINTER, span),
            ("__varargs", None) => return fail(span, "`va_start` needs a function with `...`"),
            _ => {
                let known = self.unit.scopes.iter().flat_map(|scope| scope.names.keys());
                let included = self.unit.included;
                let message =
                    hints::unknown_name(name, "is not declared", known.copied(), included);
                return fail(span, message);
            }
        })
    }
}
