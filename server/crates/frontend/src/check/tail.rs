//! A recursive call that ends a function, with its `return` forgotten.
//!
//! C leaves the result undefined, but gcc leaves the call's value in the register that the caller
//! reads, so such programs pass their tests. They get that meaning here, with a warning.

use faultline_ir::FunctionId;

use super::Checker;
use crate::tree::{Call, ExprKind, Statement, StatementKind, Target};

impl<'a> Checker<'a> {
    /// The last statement of a function, with a `return` before each call of itself that ends it.
    pub(super) fn with_tail_returns(
        &mut self,
        id: FunctionId,
        last: Statement<'a>,
    ) -> Statement<'a> {
        let arena = self.arena;
        let kind = match last.kind {
            StatementKind::Block(statements @ [.., inner]) => {
                let statements = arena.alloc_slice_copy(statements);
                statements[statements.len() - 1] = self.with_tail_returns(id, *inner);
                StatementKind::Block(statements)
            }
            StatementKind::If(condition, yes, no) => {
                let mut branch =
                    |it: &Statement<'a>| &*arena.alloc(self.with_tail_returns(id, *it));
                StatementKind::If(condition, branch(yes), no.map(branch))
            }
            StatementKind::Expression(call) if matches!(call.kind, ExprKind::Call(&Call { target: Target::Function(callee), .. }) if callee == id) =>
            {
                let message = "`return` is missing before this call, so its value is handed on only by chance";
                self.warnings.extend(
                    call.span
                        .map(|span| (span, "missing-return", message.into())),
                );
                StatementKind::Return(Some(call))
            }
            other => other,
        };
        Statement { kind, ..last }
    }
}
