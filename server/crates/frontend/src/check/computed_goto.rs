//! GNU C's `&&label` and `goto *address`, in terms of plain jumps.
//!
//! The address of a label is a small number. `goto *` stores it and goes back to the start of the
//! function, where a hidden `switch` goes on to the label.

use super::Checker;
use crate::syntax::Node;
use crate::tree::{
    Case, Expr, ExprKind, Form, LocalId, Statement, StatementKind, Switch, TargetId,
};
use crate::types::{BOOL, SIZE, VOID, VOID_POINTER};
use crate::{Result, fail};

#[derive(Default)]
pub(super) struct ComputedGotos {
    /// The labels whose addresses are taken. That of the first is 1.
    labels: Vec<TargetId>,
    /// The hidden `switch`, and the variable that it reads.
    dispatch: Option<(TargetId, LocalId)>,
}

impl<'a> Checker<'a> {
    pub(super) fn label_address(&mut self, name: &'a str, node: &Node<'a>) -> Result<Expr<'a>> {
        if self.function.depth == 0 {
            return fail(node.span, "there are no labels outside a function");
        }
        let target = self.label_target(name, node.span);
        let labels = &mut self.function.computed_gotos.labels;
        let index = labels.iter().position(|&known| known == target);
        labels.extend(index.is_none().then_some(target));
        let number = index.map_or(labels.len(), |index| index + 1);
        Ok(Expr::new(
            ExprKind::Const(number as u64),
            VOID_POINTER,
            node.span,
        ))
    }

    pub(super) fn computed_goto(&mut self, node: &Node<'a>) -> Result<StatementKind<'a>> {
        let Some(address) = node.children.first() else {
            return fail(node.span, "`goto *` needs an address");
        };
        let address = self.value(address)?;
        let address = self.convert(self.coerce(address, VOID_POINTER)?, SIZE);
        let (dispatch, local) = match self.function.computed_gotos.dispatch {
            Some(known) => known,
            None => (self.new_target(), self.hidden_local(SIZE)),
        };
        self.function.computed_gotos.dispatch = Some((dispatch, local));
        let variable = Expr::new(ExprKind::Local(local), SIZE, None);
        let store = self.keep(self.assigned(variable, address, Form::Plain, node.span));
        let index = self.function.backward_gotos.len();
        self.function.backward_gotos.push(node.atoms[0].span);
        let steps = [
            StatementKind::Expression(store),
            StatementKind::Goto(dispatch, Some(index)),
        ];
        Ok(StatementKind::Block(
            self.arena.alloc_slice_copy(&steps.map(Statement::hidden)),
        ))
    }

    /// What a function with a `goto *` starts with: `if (0) { dispatch: switch (…) … }`.
    pub(super) fn dispatcher(&mut self) -> Option<Statement<'a>> {
        let (dispatch, local) = self.function.computed_gotos.dispatch?;
        let labels = self.function.computed_gotos.labels.iter().enumerate();
        let cases = labels.map(|(index, &target)| {
            let number = index as u64 + 1;
            Case {
                low: number,
                high: number,
                target,
            }
        });
        let switch = Switch {
            value: Expr::new(ExprKind::Local(local), SIZE, None),
            cases: self.arena.alloc_slice_fill_iter(cases),
            default: None,
            body: Statement::hidden(StatementKind::Empty),
        };
        let reason = "`goto *` is given something that is no label of this function";
        let steps = [
            StatementKind::Label {
                target: dispatch,
                is_case: false,
            },
            StatementKind::Switch(self.arena.alloc(switch)),
            StatementKind::Expression(self.keep(Expr::new(ExprKind::Fail(reason), VOID, None))),
        ];
        let steps = self.arena.alloc_slice_copy(&steps.map(Statement::hidden));
        let body = self
            .arena
            .alloc(Statement::hidden(StatementKind::Block(steps)));
        let never = self.keep(Expr::constant(0, BOOL));
        Some(Statement::hidden(StatementKind::If(never, body, None)))
    }
}
