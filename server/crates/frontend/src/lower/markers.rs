//! Creates components and writes their markers. Where nothing can be blamed there is no
//! component, and then each of these functions writes just the plain code.

use faultline_ir::{
    Component, ComponentId, ComponentKind, Home, Instruction, Label, Operand, Place, Point,
    PointId, Program, Reg, Span, VariableId, address,
};

use super::{Assembly, Context, Lowerer, held_in};
use crate::tree::{Expr, ExprKind, Module, TunableId};
use crate::types::Type;

/// The sub-expressions' components and points, kept apart until all others are numbered.
#[derive(Default)]
pub(super) struct Refinement {
    subjects: Vec<ComponentId>,
    first_component: usize,
    first_point: usize,
    components: Vec<Component>,
    points: Vec<Point>,
}

impl Refinement {
    pub(super) fn after(plain: &Program, subjects: &[ComponentId]) -> Self {
        Self {
            subjects: subjects.to_vec(),
            first_component: plain.components.len(),
            first_point: plain.points.len(),
            ..Self::default()
        }
    }

    pub(super) fn append_to(self, program: &mut Program) {
        for component in self.components {
            program.components.push(component);
        }
        for point in self.points {
            program.points.push(point);
        }
    }

    fn component(&self, id: ComponentId) -> Option<&Component> {
        self.components
            .get(id.index().checked_sub(self.first_component)?)
    }
}

impl Assembly {
    fn constant(&mut self, id: TunableId, module: &Module) -> ComponentId {
        let span = module.tunables[id].span;
        let new = || {
            self.program.components.push(free_standing(
                ComponentKind::Constant,
                span,
                &module.mentions,
            ))
        };
        *self.constants.entry(id).or_insert_with(new)
    }

    /// They are components even while there is no entry to relax them in.
    pub(super) fn add_static_constants(&mut self, module: &Module) {
        for &(_, tunable) in &module.initialized {
            self.constant(tunable, module);
        }
    }

    fn point(&mut self, point: Point) -> PointId {
        if self.refinement.component(point.component).is_none() {
            return self.program.points.push(point);
        }
        self.refinement.points.push(point);
        PointId::from(self.refinement.first_point + self.refinement.points.len() - 1)
    }
}

/// The scalar variables that are named within `span`, in order and with repeats.
pub(super) fn mentions(all: &[(Span, VariableId)], span: Span) -> impl Iterator<Item = VariableId> {
    let first = all.partition_point(|(at, _)| (at.file, at.start) < (span.file, span.start));
    let within = all[first..]
        .iter()
        .take_while(move |(at, _)| at.file == span.file && at.start < span.end);
    within.map(|&(_, variable)| variable)
}

fn free_standing(kind: ComponentKind, span: Span, all: &[(Span, VariableId)]) -> Component {
    /// Keeps the cost of a huge statement linear.
    const MAX_MENTIONS: usize = 256;
    let mut named = Vec::new();
    for variable in mentions(all, span).take(MAX_MENTIONS) {
        if !named.contains(&variable) {
            named.push(variable);
        }
    }
    Component {
        kind,
        span,
        statement: span,
        parent: None,
        in_loop: None,
        mentions: named,
        gap: None,
    }
}

impl<'a> Lowerer<'a, '_> {
    fn describe(&self, kind: ComponentKind, span: Span) -> Component {
        Component {
            parent: self.context.parent,
            in_loop: self.context.in_loop.map(|(id, _)| id),
            ..free_standing(kind, span, &self.body.mentions)
        }
    }

    pub(super) fn component(
        &mut self,
        kind: ComponentKind,
        span: Option<Span>,
    ) -> Option<ComponentId> {
        self.component_of(kind, span, span)
    }

    /// A component that is one of several at the place `statement`.
    pub(super) fn component_of(
        &mut self,
        kind: ComponentKind,
        span: Option<Span>,
        statement: Option<Span>,
    ) -> Option<ComponentId> {
        let span = span.filter(|_| self.context.blames)?;
        let component = Component {
            statement: statement.unwrap_or(span),
            ..self.describe(kind, span)
        };
        Some(self.assembly.program.components.push(component))
    }

    pub(super) fn skip(
        &mut self,
        component: Option<ComponentId>,
        target: Label,
        implied: bool,
        span: Option<Span>,
    ) {
        if let Some(component) = component {
            let point = self.assembly.point(Point {
                component,
                ty: None,
                stride: 1,
                subject: None,
            });
            self.code.emit(
                Instruction::Skip {
                    point,
                    target,
                    implied,
                },
                span,
            );
        }
    }

    /// Code that the component may jump over.
    pub(super) fn skippable(
        &mut self,
        component: Option<ComponentId>,
        span: Option<Span>,
        inside: impl FnOnce(&mut Self),
    ) {
        if component.is_none() {
            return inside(self);
        }
        let end = self.code.label();
        self.skip(component, end, false, span);
        inside(self);
        self.code.place(end);
    }

    pub(super) fn relax(
        &mut self,
        component: Option<ComponentId>,
        place: Place,
        ty: Type,
        subject: Option<Span>,
    ) {
        if let Some(component) = component {
            let stride = ty
                .pointee()
                .map_or(1, |pointee| self.size_of(pointee).max(1) as u32);
            let point = self.assembly.point(Point {
                component,
                ty: ty.scalar(),
                stride,
                subject,
            });
            self.code.emit(Instruction::Relax { point, place }, subject);
        }
    }

    /// Lowers what belongs to a component, with its sub-expressions if it is being refined.
    pub(super) fn part_of<T>(
        &mut self,
        component: Option<ComponentId>,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let refined = component.filter(|id| self.assembly.refinement.subjects.contains(id));
        self.within(
            Context {
                refines: refined.or(self.context.refines),
                ..self.context
            },
            inside,
        )
    }

    /// Evaluates into `to`, unless the component spares itself a crash or a side effect.
    pub(super) fn guarded(&mut self, component: Option<ComponentId>, expr: &Expr<'a>, to: Reg) {
        self.skippable(component.filter(|_| expr.risky), expr.span, |this| {
            this.part_of(component, |this| this.value_into(expr, to));
        });
    }

    /// A temporary register for an expression, which holds 0 if that may be skipped.
    pub(super) fn register_for(&mut self, expr: &Expr<'a>) -> Reg {
        let register = self.code.temporary(held_in(expr.ty));
        if expr.risky {
            self.code.copy(register, Operand::Const(0), expr.span);
        }
        register
    }

    /// The value of an expression, or any value if the component is at fault.
    pub(super) fn relaxed(
        &mut self,
        component: Option<ComponentId>,
        expr: &Expr<'a>,
        subject: Option<Span>,
    ) -> Operand {
        if component.is_some()
            && let Some((local, start)) = expr.members()
        {
            self.part_of(component, |this| {
                this.initialize(local, start, component, expr.span)
            });
            return self.value(&Expr::new(ExprKind::Local(local), expr.ty, expr.span));
        }
        if component.is_none() || expr.ty.scalar().is_none() {
            return self.part_of(component, |this| this.value(expr));
        }
        let register = self.register_for(expr);
        self.guarded(component, expr, register);
        self.relax(component, Place::Reg(register), expr.ty, subject);
        Operand::Reg(register)
    }

    pub(super) fn sub_expression(
        &mut self,
        expr: &Expr<'a>,
        span: Span,
        parent: ComponentId,
    ) -> Operand {
        let Assembly {
            program,
            refinement,
            ..
        } = &*self.assembly;
        let statement = refinement
            .component(parent)
            .unwrap_or_else(|| &program.components[parent])
            .statement;
        let id = ComponentId::from(refinement.first_component + refinement.components.len());
        let component = Component {
            statement,
            parent: Some(parent),
            ..self.describe(ComponentKind::SubExpression, span)
        };
        self.assembly.refinement.components.push(component);
        let context = Context {
            refines: Some(id),
            ..self.context
        };
        self.within(context, |this| {
            this.relaxed(
                Some(id),
                &Expr {
                    written: false,
                    ..*expr
                },
                expr.span,
            )
        })
    }

    /// One use of a named constant.
    pub(super) fn tunable(
        &mut self,
        id: TunableId,
        bits: u64,
        expr: &Expr<'a>,
        wish: Option<Reg>,
    ) -> Operand {
        if !self.context.blames || self.module.tunables[id].pinned.get() {
            return Operand::Const(bits);
        }
        let component = self.assembly.constant(id, self.module);
        let register = self.code.result(wish, held_in(expr.ty));
        self.code.copy(register, Operand::Const(bits), expr.span);
        self.relax(Some(component), Place::Reg(register), expr.ty, expr.span);
        Operand::Reg(register)
    }

    pub(super) fn relax_static_constants(&mut self) {
        for index in 0..self.module.initialized.len() {
            let (variable, tunable) = self.module.initialized[index];
            let component = self.assembly.constant(tunable, self.module);
            let variable = &self.module.variables[variable];
            if let (Home::Global(global), Some(scalar)) = (variable.home, variable.ty) {
                let place = Place::Memory(Operand::Const(address::of_global(global)));
                self.relax(
                    Some(component),
                    place,
                    Type::number(scalar),
                    Some(variable.span),
                );
            }
        }
    }
}
