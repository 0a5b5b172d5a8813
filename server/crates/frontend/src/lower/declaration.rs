//! Gives local variables their first contents.

use faultline_ir::{ComponentId, ComponentKind, Home, Instruction, Intrinsic, Operand, Span};

use super::Lowerer;
use super::assignment::Spot;
use crate::tree::{Declared, Expr, LocalId, Part, Start};

/// How many elements of one initializer can be given other values.
const RELAXED_ELEMENTS: usize = 64;

impl<'a> Lowerer<'a, '_> {
    pub(super) fn declare(&mut self, declared: &Declared<'a>) {
        match *declared {
            Declared::Hidden(length) => self.effects(length),
            Declared::Variable(local, span, start) => {
                let kind = match start {
                    Start::Undefined | Start::Sized(_) => Some(ComponentKind::Declaration),
                    Start::Value(_) => Some(ComponentKind::Initializer),
                    Start::Parts(parts) => parts
                        .iter()
                        .any(Part::is_scalar)
                        .then_some(ComponentKind::Initializer),
                };
                let component = kind.and_then(|kind| self.component(kind, span));
                self.initialize(local, start, component, span);
                self.visible.push(local);
                self.cleanups.extend(self.body.locals[local].cleanup);
            }
        }
    }

    /// Ends the scope of all but the first `visible` locals.
    pub(super) fn end_scope(&mut self, visible: usize) {
        let locals = &self.body.locals;
        let ended = self.visible.drain(visible..);
        let kept = self.cleanups.len() - ended.filter(|&it| locals[it].cleanup.is_some()).count();
        self.clean_up(kept);
        self.cleanups.truncate(kept);
    }

    /// Makes all but the first `kept` cleanups, the latest first.
    pub(super) fn clean_up(&mut self, kept: usize) {
        for index in (kept..self.cleanups.len()).rev() {
            self.effects(self.cleanups[index]);
        }
    }

    pub(super) fn initialize(
        &mut self,
        local: LocalId,
        start: Start<'a>,
        component: Option<ComponentId>,
        span: Option<Span>,
    ) {
        let (declared, home) = (self.body.locals[local], self.home(local));
        let name = declared.variable.map(|id| self.module.variables[id].span);
        match (start, home) {
            (Start::Value(value), _) => {
                self.initial_value(home.into(), value, component, name.or(span))
            }
            (Start::Parts(parts), Home::Slot(slot)) => {
                self.bytes_intrinsic(
                    Intrinsic::FillBytes,
                    Operand::Slot(slot),
                    Operand::Const(0),
                    declared.ty,
                    span,
                );
                self.initial_parts(Operand::Slot(slot), parts, component);
            }
            (Start::Sized(bytes), Home::Slot(slot)) => {
                let bytes = self.value(bytes);
                self.code.emit(Instruction::Resize { slot, bytes }, span);
                self.zero_if_at_fault(component, Operand::Slot(slot), bytes, span);
            }
            _ => {
                if let Some(variable) = declared.variable {
                    self.code.emit(Instruction::Undefine(variable), span);
                }
                match home {
                    Home::Slot(slot) if declared.ty.is_in_memory() => {
                        self.zero_if_at_fault(
                            component,
                            Operand::Slot(slot),
                            Operand::Const(self.size_of(declared.ty)),
                            span,
                        );
                    }
                    _ => self.relax(component, Spot::from(home).place(), declared.ty, name),
                }
            }
        }
    }

    fn initial_value(
        &mut self,
        spot: Spot,
        value: &Expr<'a>,
        component: Option<ComponentId>,
        name: Option<Span>,
    ) {
        if let Spot::Reg(register) = spot {
            if component.is_some() && value.risky {
                self.code.copy(register, Operand::Const(0), name);
            }
            self.guarded(component, value, register);
            return self.relax(component, spot.place(), value.ty, name);
        }
        self.skippable(
            component.filter(|_| value.ty.is_in_memory()),
            name,
            |this| {
                let operand = this.relaxed(component, value, name);
                this.write(spot, value.ty, operand, value.span);
            },
        );
    }

    fn initial_parts(
        &mut self,
        object: Operand,
        parts: &[Part<'a>],
        component: Option<ComponentId>,
    ) {
        let mut relaxed = 0;
        for part in parts {
            relaxed += usize::from(part.is_scalar());
            let (component, span) = (
                component.filter(|_| relaxed <= RELAXED_ELEMENTS),
                part.value.span,
            );
            self.transient(|this| {
                let value = this.relaxed(component, part.value, span);
                let address = this.moved(object, part.offset as i64, None, span);
                let spot = part
                    .bits
                    .map_or(Spot::Memory(address), |bits| Spot::Bits(address, bits));
                this.write(spot, part.value.ty, value, span);
            });
        }
    }

    fn zero_if_at_fault(
        &mut self,
        component: Option<ComponentId>,
        object: Operand,
        bytes: Operand,
        span: Option<Span>,
    ) {
        self.detour(component, span, |this| {
            let args = Box::new([object, Operand::Const(0), bytes]);
            this.code.emit(
                Instruction::Intrinsic {
                    to: None,
                    intrinsic: Intrinsic::FillBytes,
                    args,
                },
                span,
            );
        });
    }

    /// Code that runs only if the component is at fault and chooses to.
    pub(super) fn detour(
        &mut self,
        component: Option<ComponentId>,
        span: Option<Span>,
        inside: impl FnOnce(&mut Self),
    ) {
        if component.is_some() {
            let end = self.code.label();
            self.skippable(component, span, |this| this.code.jump(end, span));
            inside(self);
            self.code.place(end);
        }
    }
}
