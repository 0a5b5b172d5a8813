//! Control flow. Every jump goes forward, except the one `Repeat` of each loop.

use faultline_ir::ops::{BinaryOp, Comparison};
use faultline_ir::{ComponentId, ComponentKind, Instruction, Label, Operand, Scalar, Span};

use super::assignment::Spot;
use super::gaps::Enclosure;
use super::{Context, Lowerer, held_in};
use crate::tree::{Expr, ExprKind, Loop, Statement, StatementKind, Switch};

/// A `case` range up to this size is spelled out, and a larger one compared.
const SPELLED_OUT_CASES: u64 = 128;

impl<'a> Lowerer<'a, '_> {
    pub(super) fn statement(&mut self, statement: &Statement<'a>) {
        let head = statement.head;
        self.transient(|this| match statement.kind {
            StatementKind::Empty => {}
            StatementKind::Expression(expr) => this.expression_statement(expr),
            StatementKind::Declaration(steps) => steps
                .iter()
                .for_each(|step| this.transient(|this| this.declare(step))),
            StatementKind::Block(_) => this.block(statement, Enclosure::Plain),
            StatementKind::If(condition, then, otherwise) => {
                this.if_statement(condition, then, otherwise)
            }
            StatementKind::Loop(looped) => this.loop_statement(looped, statement.span),
            StatementKind::Switch(switch) => this.switch(switch),
            StatementKind::Label { target, is_case } => {
                this.code.place(this.targets[target]);
                // A `goto` further down may lead here.
                this.code.alive |= !is_case;
            }
            StatementKind::Goto(target, backward) => {
                let jump = match (this.targets[target], backward) {
                    (label, None) => Instruction::Jump(label),
                    (head, Some(index)) => Instruction::Repeat {
                        id: this.goto_loops[index],
                        head,
                    },
                };
                // As with gcc, a computed `goto` makes no cleanups.
                let kept = this.body.cleanups_at.get(&target).copied();
                this.jump_statement(jump, kept.unwrap_or(usize::MAX), head);
            }
            StatementKind::Break => this.leave(this.context.break_to, head),
            StatementKind::Continue => this.leave(this.context.continue_to, head),
            StatementKind::Return(value) => this.return_statement(value, statement),
        });
    }

    fn expression_statement(&mut self, expr: &Expr<'a>) {
        match expr.kind {
            ExprKind::Assign(assignment) => self.assignment_statement(assignment, expr.span),
            ExprKind::Call(call) => self.call_statement(call, expr),
            ExprKind::Convert(inner) if matches!(inner.kind, ExprKind::Call(_)) => {
                self.expression_statement(inner)
            }
            ExprKind::Comma(first, second) => [first, second]
                .iter()
                .for_each(|part| self.expression_statement(part)),
            _ => self.effects(expr),
        }
    }

    fn leave(&mut self, target: Option<(Label, usize)>, span: Option<Span>) {
        if let Some((target, kept)) = target {
            self.jump_statement(Instruction::Jump(target), kept, span);
        }
    }

    /// The first `kept` cleanups are still to come after the jump.
    fn jump_statement(&mut self, jump: Instruction, kept: usize, span: Option<Span>) {
        let component = self.component(ComponentKind::Jump, span);
        self.skippable(component, span, |this| {
            this.clean_up(kept);
            this.code.emit(jump, span);
        });
    }

    fn return_statement(&mut self, value: Option<&Expr<'a>>, statement: &Statement<'a>) {
        let span = statement.head;
        let is_last = matches!(self.body.block.kind, StatementKind::Block([.., last]) if std::ptr::eq(last, statement));
        let Some(value) = value.filter(|value| !value.ty.is_void()) else {
            value
                .into_iter()
                .for_each(|value| self.expression_statement(value));
            return self.jump_statement(Instruction::Return(None), 0, span.filter(|_| !is_last));
        };
        let can_deviate = !is_last || value.ty.scalar().is_some() || value.members().is_some();
        let component = self.component(ComponentKind::ReturnValue, span.filter(|_| can_deviate));
        self.skippable(component.filter(|_| !is_last), span, |this| {
            let result = this.relaxed(component, value, value.span);
            if let Some(address) = this.result_address {
                this.write(Spot::Memory(address), value.ty, result, span);
            }
            this.clean_up(0);
            this.code.emit(
                Instruction::Return(this.result_address.is_none().then_some(result)),
                span,
            );
        });
    }

    /// Jumps to `target` if the condition is false.
    pub(super) fn leave_unless(
        &mut self,
        component: Option<ComponentId>,
        condition: &Expr<'a>,
        target: Label,
    ) {
        self.transient(|this| {
            if component.is_none() {
                return this.branch(condition, false, target);
            }
            let truth = this.relaxed(component, condition, condition.span);
            this.code.branch(truth, false, target, condition.span);
        });
    }

    fn governed_by(&self, component: Option<ComponentId>) -> Context {
        Context {
            parent: component.or(self.context.parent),
            ..self.context
        }
    }

    fn if_statement(
        &mut self,
        condition: &Expr<'a>,
        then: &Statement<'a>,
        otherwise: Option<&Statement<'a>>,
    ) {
        let (second, end) = (self.code.label(), self.code.label());
        let component = self.component(ComponentKind::Condition, condition.span);
        self.leave_unless(component, condition, second);
        self.within(self.governed_by(component), |this| {
            this.block(then, Enclosure::Branch);
            if otherwise.is_some() {
                this.code.jump(end, condition.span);
            }
            this.code.place(second);
            match otherwise {
                // The branches of an `else if` end where this one does.
                Some(
                    chained @ Statement {
                        kind: StatementKind::If(..),
                        ..
                    },
                ) => this.statement(chained),
                Some(otherwise) => this.block(otherwise, Enclosure::Branch),
                None => {}
            }
        });
        self.code.place(end);
    }

    fn loop_statement(&mut self, looped: &Loop<'a>, whole: Option<Span>) {
        let visible = self.visible.len();
        looped.start.iter().for_each(|start| self.statement(start));
        let span = looped
            .condition
            .and_then(|condition| condition.span)
            .or(looped.keyword);
        let id = self
            .assembly
            .program
            .loops
            .push(faultline_ir::Loop { span });
        let [head, next, exit] = [(); 3].map(|()| self.code.label());
        self.code.emit(Instruction::EnterLoop(id), span);
        self.code.place(head);
        self.within(
            Context {
                in_loop: Some((id, whole)),
                ..self.context
            },
            |this| {
                let component = this.component(
                    ComponentKind::LoopCondition,
                    span.filter(|_| looped.condition.is_some()),
                );
                let test = |this: &mut Self, is_due: bool| {
                    looped
                        .condition
                        .iter()
                        .filter(|_| is_due)
                        .for_each(|condition| this.leave_unless(component, condition, exit));
                };
                test(this, looped.tests_first);
                let governed = this.governed_by(component);
                let inside = Context {
                    break_to: Some((exit, this.cleanups.len())),
                    continue_to: Some((next, this.cleanups.len())),
                    ..governed
                };
                this.within(inside, |this| this.block(&looped.body, Enclosure::Loop));
                this.code.place(next);
                if let Some(step) = &looped.step {
                    this.within(governed, |this| {
                        this.transient(|this| this.expression_statement(step))
                    });
                }
                test(this, !looped.tests_first);
            },
        );
        self.code.emit(Instruction::Repeat { id, head }, span);
        self.code.place(exit);
        self.end_scope(visible);
    }

    fn switch(&mut self, switch: &Switch<'a>) {
        let (ty, span, exit) = (
            held_in(switch.value.ty),
            switch.value.span,
            self.code.label(),
        );
        let component = self.component(ComponentKind::SwitchValue, span);
        let value = self.relaxed(component, &switch.value, span);
        let mut cases = Vec::new();
        for case in switch.cases {
            let (extent, target) = (
                ty.wrap(case.high.wrapping_sub(case.low)),
                self.targets[case.target],
            );
            if extent < SPELLED_OUT_CASES {
                cases.extend(
                    (0..=extent).map(|step| (ty.wrap(case.low.wrapping_add(step)), target)),
                );
                continue;
            }
            let unsigned = if ty.bytes() == 8 {
                Scalar::U64
            } else {
                Scalar::U32
            };
            let above = self.binary(
                BinaryOp::Sub,
                unsigned,
                value,
                Operand::Const(case.low),
                None,
                span,
            );
            let inside = self.compare(
                Comparison::Le,
                unsigned,
                above,
                Operand::Const(extent),
                None,
                span,
            );
            self.code.branch(inside, true, target, span);
        }
        let default = switch.default.map_or(exit, |target| self.targets[target]);
        self.code.emit(
            Instruction::Switch {
                ty,
                value,
                cases: cases.into(),
                default,
            },
            span,
        );
        let inside = Context {
            break_to: Some((exit, self.cleanups.len())),
            ..self.governed_by(component)
        };
        self.within(inside, |this| this.block(&switch.body, Enclosure::Plain));
        self.code.place(exit);
    }
}
