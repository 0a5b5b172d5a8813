//! Warns of a pointer that is used after the block of the local variable that it points at.
//!
//! A run cannot notice this, because a local keeps its memory until its function returns. So the
//! function is read from top to bottom, with a list of the pointers that may point at a local.

use faultline_ir::GlobalId;

use super::{Surveyed, Warnings, array_around, walk};
use crate::tree::{Declared, Expr, ExprKind, LocalId, Statement, StatementKind};

const MAX_POINTERS: usize = 32;

/// A variable that is a pointer, or an array of pointers.
#[derive(Clone, Copy, PartialEq)]
enum Holder {
    Local(LocalId),
    Global(GlobalId),
}

#[derive(Clone, Copy, PartialEq)]
struct Pointing {
    holder: Holder,
    target: LocalId,
    has_ended: bool,
}

struct Reader<'s, 'a> {
    function: Surveyed<'s, 'a>,
    pointers: Vec<Pointing>,
    warnings: &'s mut Warnings,
}

pub(super) fn check(function: Surveyed, warnings: &mut Warnings) {
    let mut reader = Reader {
        function,
        pointers: Vec::new(),
        warnings,
    };
    reader.statement(&function.body.block);
}

impl<'a> Reader<'_, 'a> {
    fn statement(&mut self, statement: &Statement<'a>) {
        match statement.kind {
            StatementKind::Block(statements) => self.block(statements),
            StatementKind::If(condition, then, otherwise) => {
                self.expression(condition);
                let before = self.pointers.clone();
                self.statement(then);
                let after_then = std::mem::replace(&mut self.pointers, before);
                otherwise
                    .into_iter()
                    .for_each(|branch| self.statement(branch));
                after_then.into_iter().for_each(|it| self.note(it));
            }
            StatementKind::Loop(looped) => {
                looped.start.iter().for_each(|start| self.statement(start));
                self.statement(&looped.body);
                looped.step.iter().for_each(|step| self.expression(step));
                looped.start.iter().for_each(|start| self.end(start));
            }
            StatementKind::Switch(switch) => self.statement(&switch.body),
            // What follows is reached some other way, of which nothing is known here.
            StatementKind::Label { .. } | StatementKind::Goto(..) => self.pointers.clear(),
            _ => {
                walk::full_expressions(statement, &mut |expr| self.expression(expr));
                if matches!(
                    statement.kind,
                    StatementKind::Return(_) | StatementKind::Continue
                ) {
                    self.pointers.clear();
                }
            }
        }
    }

    fn block(&mut self, statements: &[Statement<'a>]) {
        statements.iter().for_each(|inner| self.statement(inner));
        statements.iter().for_each(|inner| self.end(inner));
    }

    /// The variables that `statement` declares go out of scope.
    fn end(&mut self, statement: &Statement<'a>) {
        let StatementKind::Declaration(steps) = statement.kind else {
            return;
        };
        for step in steps {
            if let Declared::Variable(local, ..) = *step {
                self.pointers.retain(|it| it.holder != Holder::Local(local));
                let pointers = self.pointers.iter_mut();
                pointers.for_each(|it| it.has_ended |= it.target == local);
            }
        }
    }

    fn note(&mut self, pointing: Pointing) {
        if self.pointers.len() < MAX_POINTERS && !self.pointers.contains(&pointing) {
            self.pointers.push(pointing);
        }
    }

    fn forget(&mut self, object: &Expr<'a>) {
        let holder = holder_of(object).map(|(holder, _)| holder);
        self.pointers.retain(|it| Some(it.holder) != holder);
    }

    fn expression(&mut self, expr: &Expr<'a>) {
        if self.function.watch.step().is_err() {
            return;
        }
        walk::operands(expr, &mut |operand| self.expression(operand));
        match expr.kind {
            ExprKind::Assign(assignment) => {
                self.forget(&assignment.target);
                if let (Some((holder, _)), Some(target)) =
                    (holder_of(&assignment.target), local_at(&assignment.value))
                {
                    self.note(Pointing {
                        holder,
                        target,
                        has_ended: false,
                    });
                }
            }
            ExprKind::AddressOf(object) if expr.written => self.forget(object),
            ExprKind::Deref(pointer) => self.used(pointer),
            ExprKind::Call(call) => call.arguments.iter().for_each(|it| self.used(it)),
            ExprKind::Print(print) => print.arguments.iter().for_each(|it| self.used(it)),
            _ => {}
        }
    }

    fn used(&mut self, pointer: &Expr<'a>) {
        let pointer = match pointer.unconverted().kind {
            ExprKind::Offset(base, ..) => base,
            _ => pointer.unconverted(),
        };
        let Some((holder, variable)) = holder_of(pointer) else {
            return;
        };
        let ended = (self.pointers.iter()).find(|it| it.holder == holder && it.has_ended);
        let target = ended.and_then(|it| self.function.body.locals[it.target].variable);
        if let (Some(target), Some(name), Some(span)) =
            (target, self.function.name_of(variable), pointer.span)
        {
            let target = &self.function.module.variables[target].name;
            let message = format!(
                "`{name}` may still point at `{target}`, which ended with its block; declare `{target}` outside that block"
            );
            self.warnings.push((span, "dangling", message));
            self.forget(pointer);
        }
    }
}

/// The variable that a pointer is, or is an element of.
fn holder_of<'e, 'a>(object: &'e Expr<'a>) -> Option<(Holder, &'e Expr<'a>)> {
    let variable = array_around(object).unwrap_or(object);
    match variable.kind {
        _ if !object.ty.is_pointer() => None,
        ExprKind::Local(local) => Some((Holder::Local(local), variable)),
        ExprKind::Global(global) => Some((Holder::Global(global), variable)),
        _ => None,
    }
}

/// The local variable that a pointer is the address of, or of a part of.
fn local_at(pointer: &Expr) -> Option<LocalId> {
    let mut object = match pointer.kind {
        ExprKind::Convert(inner) | ExprKind::Offset(inner, ..) => return local_at(inner),
        ExprKind::AddressOf(object) => object,
        _ => return None,
    };
    loop {
        object = match object.kind {
            ExprKind::Local(local) => return Some(local),
            ExprKind::Member(record, ..) => record,
            _ => array_around(object)?,
        };
    }
}
