//! Calls of functions and intrinsics, and the markers of those that read input.

use faultline_ir::ops::Comparison;
use faultline_ir::{
    Callee, ComponentId, ComponentKind, Instruction, Intrinsic, Loop, Operand, Place, PrintSite,
    Reg, Scalar, Span,
};

use super::assignment::Spot;
use super::expression::NOTHING;
use super::{Lowerer, held_in};
use crate::tree::{Call, Expr, Target};
use crate::types::{CHAR, Type};

impl<'a> Lowerer<'a, '_> {
    pub(super) fn call_statement(&mut self, call: &Call<'a>, expr: &Expr<'a>) {
        let kind = if call.input.is_some() {
            ComponentKind::Input
        } else {
            ComponentKind::Call
        };
        let component = self.component(kind, expr.span);
        self.skippable(component, expr.span, |this| {
            this.call(call, expr, component, None);
        });
    }

    /// A call within an expression is part of that, unless it is a `scanf`.
    pub(super) fn nested_call(
        &mut self,
        call: &Call<'a>,
        expr: &Expr<'a>,
        wants_value: bool,
        wish: Option<Reg>,
    ) -> Operand {
        let scans = matches!(
            call.target,
            Target::Intrinsic(Intrinsic::Scan | Intrinsic::ScanText)
        );
        let component = self.component(ComponentKind::Input, expr.span.filter(|_| scans));
        // The markers after a `scanf` still need its arguments, which the wish might be one of.
        let to = expr
            .ty
            .scalar()
            .filter(|_| wants_value)
            .map(|ty| self.code.result(wish.filter(|_| !scans), ty));
        self.call(call, expr, component, to)
    }

    fn call(
        &mut self,
        call: &Call<'a>,
        expr: &Expr<'a>,
        component: Option<ComponentId>,
        to: Option<Reg>,
    ) -> Operand {
        let span = expr.span;
        let pointer = match call.target {
            Target::Pointer(pointer) => self.part_of(component, |this| this.value(pointer)),
            _ => NOTHING,
        };
        let values = self.arguments(call, component);
        let mut result = to.map_or(NOTHING, Operand::Reg);
        let instruction = match call.target {
            Target::Intrinsic(intrinsic) => {
                self.before_exit(intrinsic, span);
                Instruction::Intrinsic {
                    to,
                    intrinsic,
                    args: values[..].into(),
                }
            }
            Target::Format(format) => self.format_text(format, call, &values, to, span),
            Target::Function(_) | Target::Pointer(_) => {
                let mut args = self.packed(call, &values, span);
                if expr.ty.is_in_memory() {
                    result = self.scratch_object(self.size_of(expr.ty));
                    args.insert(0, result);
                }
                let callee = if let Target::Function(id) = call.target {
                    Callee::Direct(id)
                } else {
                    Callee::Pointer(pointer)
                };
                Instruction::Call {
                    to,
                    callee,
                    args: args.into(),
                }
            }
        };
        self.code.emit(instruction, span);
        self.code.alive &= !matches!(call.target, Target::Intrinsic(Intrinsic::Exit));
        for destination in call.input.unwrap_or_default() {
            let (address, subject) = (
                values[destination.argument],
                call.arguments[destination.argument].span,
            );
            match destination.ty {
                Some(ty) => {
                    self.relax(component, Place::Memory(address), Type::number(ty), subject)
                }
                None => self.detour(component, span, |this| {
                    this.relax_text(component, address, subject)
                }),
            }
        }
        result
    }

    /// From right to left, as gcc does.
    fn arguments(&mut self, call: &Call<'a>, component: Option<ComponentId>) -> Vec<Operand> {
        let each = |argument: &Expr<'a>| {
            if call.input.is_none() && argument.unconverted().written {
                self.relaxed(component, argument, argument.span)
            } else {
                self.part_of(component, |this| this.value(argument))
            }
        };
        let mut values: Vec<Operand> = call.arguments.iter().rev().map(each).collect();
        values.reverse();
        values
    }

    /// The arguments for `...` go into one object, each at a multiple of 8 bytes.
    fn packed(&mut self, call: &Call<'a>, values: &[Operand], span: Option<Span>) -> Vec<Operand> {
        let Some(fixed) = call.fixed else {
            return values.to_vec();
        };
        let room = |this: &Self, argument: &Expr| this.size_of(argument.ty).next_multiple_of(8);
        let object = self.scratch_object(
            call.arguments[fixed..]
                .iter()
                .map(|argument| room(self, argument))
                .sum(),
        );
        let mut offset = 0;
        for (argument, &value) in call.arguments.iter().zip(values).skip(fixed) {
            let (ty, value) = match argument.ty.scalar() {
                Some(narrow @ (Scalar::I32 | Scalar::U32)) => (
                    Type::number(Scalar::I64),
                    self.convert(value, narrow, Scalar::I64, None, span),
                ),
                _ => (argument.ty, value),
            };
            let address = self.moved(object, offset as i64, None, span);
            self.write(Spot::Memory(address), ty, value, span);
            offset += room(self, argument);
        }
        values[..fixed].iter().copied().chain([object]).collect()
    }

    fn format_text(
        &mut self,
        format: Option<&[u8]>,
        call: &Call<'a>,
        values: &[Operand],
        to: Option<Reg>,
        span: Option<Span>,
    ) -> Instruction {
        let (mut args, mut arguments) = (values[..3].to_vec(), Vec::new());
        for (argument, &value) in call.arguments.iter().zip(values).skip(3) {
            args.extend(self.printed_words(argument, value));
            arguments.extend(super::print::described(argument, None));
        }
        let site = PrintSite {
            format: format.map(<[u8]>::to_vec),
            arguments,
            call: span,
            ..PrintSite::default()
        };
        let intrinsic = Intrinsic::FormatText(self.assembly.program.sites.push(site));
        Instruction::Intrinsic {
            to,
            intrinsic,
            args: args.into(),
        }
    }

    fn before_exit(&mut self, intrinsic: Intrinsic, span: Option<Span>) {
        let runs_handlers = intrinsic == Intrinsic::Exit && self.body.name != "_Exit";
        if let Some(handler) = self.module.exit_handler.filter(|_| runs_handlers) {
            self.code.emit(
                Instruction::Call {
                    to: None,
                    callee: Callee::Direct(handler),
                    args: Box::new([]),
                },
                span,
            );
        }
    }

    /// Relaxes each byte of a string before its terminator.
    fn relax_text(
        &mut self,
        component: Option<ComponentId>,
        start: Operand,
        subject: Option<Span>,
    ) {
        let (head, exit) = (self.code.label(), self.code.label());
        let (cursor, id) = (
            self.code.temporary(Scalar::Pointer),
            self.assembly.program.loops.push(Loop { span: None }),
        );
        let address = Operand::Reg(cursor);
        self.code.copy(cursor, start, None);
        self.code.emit(Instruction::EnterLoop(id), None);
        self.code.place(head);
        let byte = self.read(Spot::Memory(address), CHAR, None, None);
        let ends = self.compare(
            Comparison::Eq,
            held_in(CHAR),
            byte,
            Operand::Const(0),
            None,
            None,
        );
        self.code.branch(ends, true, exit, None);
        self.relax(component, Place::Memory(address), CHAR, subject);
        self.moved(address, 1, Some(cursor), None);
        self.code.emit(Instruction::Repeat { id, head }, None);
        self.code.place(exit);
    }
}
