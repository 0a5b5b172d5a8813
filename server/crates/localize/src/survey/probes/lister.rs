//! The probes for each kind of instruction.

use faultline_interp::watch::{Action, Probe, Value, When};
use faultline_ir::ops::{BinaryOp, Comparison};
use faultline_ir::{
    AnnotatedProgram, Callee, ComponentId, ComponentKind, Instruction, Label, Operand, Place,
    PointId, Scalar,
};

use super::scope::Scope;
use super::{Catalogue, Change, Leads, Site};

pub(super) struct Lister<'a> {
    pub program: &'a AnnotatedProgram,
    pub scope: &'a Scope<'a>,
    pub leads: &'a Leads,
    pub site: Site,
    pub component: ComponentId,
    pub catalogue: &'a mut Catalogue,
}

impl Lister<'_> {
    pub(super) fn add(&mut self, change: Change, action: Action) {
        self.add_when(change, action, When::Always);
    }

    pub(super) fn add_when(&mut self, change: Change, action: Action, when: When) {
        let probe = Probe::new(vec![self.site], action, when);
        self.catalogue.probes.push((change, probe));
    }

    pub(super) fn instruction(&mut self) {
        let function = self.scope.function;
        match function.code[self.site.1] {
            Instruction::Skip { point, .. } => self.skip(point),
            Instruction::Relax { point, .. } => self.relax(point),
            Instruction::Compare {
                op,
                ty,
                left,
                right,
                ..
            } => {
                self.comparison(op, ty, right);
                self.truth();
                self.operand(0, left, ty);
                self.operand(1, right, ty);
            }
            Instruction::Binary {
                to,
                op,
                left,
                right,
            } => {
                let ty = function.registers[to];
                self.operator(op, ty, right);
                self.operand(0, left, ty);
                self.operand(1, right, ty);
            }
            Instruction::Convert { to, ty, from } => {
                if function.registers[to] == Scalar::Bool {
                    self.truth();
                }
                self.variables(0, from, ty);
            }
            Instruction::Copy { to, from } if !self.scope.is_placeholder(self.site.1) => {
                self.operand(0, from, function.registers[to]);
            }
            Instruction::Index {
                base, index, ty, ..
            } => {
                self.variables(0, base, Scalar::Pointer);
                self.variables(1, index, ty);
            }
            Instruction::Load { to, address } => self.load(address, function.registers[to]),
            Instruction::Store { address, ty, value } => {
                self.address(address, ty);
                self.operand(1, value, ty);
            }
            Instruction::Call {
                callee, ref args, ..
            } => self.call(callee, args),
            Instruction::Intrinsic { ref args, .. } => {
                for (index, &argument) in args.iter().enumerate() {
                    self.operand(index, argument, self.scope.type_of(argument));
                }
            }
            _ => {}
        }
    }

    fn skip(&mut self, point: PointId) {
        let is_first = self.catalogue.markers.is_empty();
        self.catalogue.markers.push((point, self.site));
        let component = &self.program.components[self.component];
        if component.kind == ComponentKind::MissingBreak {
            return self.add(Change::Addition, Action::Skip);
        }
        if !is_first {
            return;
        }
        if !component.kind.is_condition() {
            self.add(Change::Removal, Action::Skip);
        }
        self.guards();
    }

    fn relax(&mut self, point: PointId) {
        self.catalogue.markers.push((point, self.site));
        let kind = self.program.components[self.component].kind;
        let (Some(ty), stride) = (
            self.program.points[point].ty,
            self.program.points[point].stride,
        ) else {
            return;
        };
        let step = if ty == Scalar::Pointer {
            stride.into()
        } else {
            1.0
        };
        let result = |value| Action::Result(ty, value);
        if kind != ComponentKind::ReturnValue {
            self.exits(point, ty);
        }
        match kind {
            ComponentKind::Constant => {}
            ComponentKind::MissingAssignment | ComponentKind::Declaration => {
                self.add(Change::Addition, result(Value::Bits(0)));
                if kind == ComponentKind::MissingAssignment {
                    self.add(Change::Addition, result(Value::Plus(step)));
                    self.add(Change::Addition, result(Value::Plus(-step)));
                }
            }
            _ if ty == Scalar::Bool => self.truth_values(),
            _ => {
                self.add(Change::OffByOne, result(Value::Plus(step)));
                self.add(Change::OffByOne, result(Value::Plus(-step)));
                self.add(Change::Simplification, result(Value::Bits(0)));
                if ty.is_signed() || ty.is_float() {
                    self.add(Change::Operator, result(Value::Negated));
                }
                if kind == ComponentKind::ReturnValue && ty != Scalar::Pointer {
                    for &bits in self.scope.returned.iter().filter(|&&it| it != 0).take(4) {
                        self.add(Change::Constant, result(Value::Bits(bits)));
                    }
                }
            }
        }
    }

    /// For a part of a condition. The whole condition has its marker.
    fn truth(&mut self) {
        let next = self.scope.function.code.get(Label(self.site.1.0 + 1));
        let is_whole = matches!(
            next,
            Some(Instruction::Relax {
                place: Place::Reg(_),
                ..
            })
        ) && !self
            .catalogue
            .probes
            .iter()
            .any(|it| it.0 == Change::Negation);
        if !is_whole {
            self.truth_values();
        }
    }

    fn truth_values(&mut self) {
        self.add(
            Change::Negation,
            Action::Result(Scalar::Bool, Value::Toggled),
        );
        for bits in [0, 1] {
            self.add(
                Change::Simplification,
                Action::Result(Scalar::Bool, Value::Bits(bits)),
            );
        }
    }

    fn comparison(&mut self, op: Comparison, ty: Scalar, right: Operand) {
        use Comparison::{Eq, Ge, Gt, Le, Lt, Ne};
        let (boundary, others) = match op {
            Lt => (Some(Le), [Gt, Ne]),
            Le => (Some(Lt), [Ge, Eq]),
            Gt => (Some(Ge), [Lt, Ne]),
            Ge => (Some(Gt), [Le, Eq]),
            Eq => (None, [Le, Ge]),
            Ne => (None, [Lt, Gt]),
        };
        boundary
            .into_iter()
            .for_each(|op| self.add(Change::Boundary, Action::Comparison(op)));
        if ty != Scalar::Pointer || right != Operand::Const(0) {
            others
                .into_iter()
                .for_each(|op| self.add(Change::Comparison, Action::Comparison(op)));
        }
    }

    fn operator(&mut self, op: BinaryOp, ty: Scalar, right: Operand) {
        use BinaryOp::{Add, And, Div, Mul, Or, Rem, Shl, Shr, Sub, Xor};
        let others: &[BinaryOp] = match op {
            Add => &[Sub, Mul],
            Sub => &[Add],
            Mul => &[Add, Div],
            Div if ty.is_float() => &[Mul],
            Div => &[Mul, Rem],
            Rem => &[Div],
            Shl => &[Shr],
            Shr => &[Shl],
            And => &[Or, Xor],
            Or => &[And, Xor],
            Xor => &[And, Or],
        };
        others
            .iter()
            .for_each(|&op| self.add(Change::Operator, Action::Operator(op)));
        self.add(
            Change::Simplification,
            Action::Result(ty, Value::Operand(0)),
        );
        if !matches!(right, Operand::Const(_)) {
            self.add(
                Change::Simplification,
                Action::Result(ty, Value::Operand(1)),
            );
            if matches!(op, Sub | Div | Rem) {
                self.add(Change::Order, Action::SwapOperands(0, 1));
            }
        }
        if matches!(op, And | Or | Xor) {
            self.add(Change::Negation, Action::Result(ty, Value::Toggled));
        }
    }

    fn operand(&mut self, index: usize, operand: Operand, ty: Scalar) {
        let change = match operand {
            Operand::Slot(_) => return,
            Operand::Const(bits) if ty == Scalar::Pointer || is_address(bits, ty) => return,
            Operand::Const(_) => Change::Constant,
            Operand::Reg(_) => Change::OffByOne,
        };
        let is_compared = matches!(
            self.scope.function.code[self.site.1],
            Instruction::Compare { .. }
        );
        // A step in any other value mostly equals one in the statement's result.
        if ty != Scalar::Pointer && (change == Change::Constant || is_compared && index == 1) {
            self.add(change, Action::Operand(index, ty, Value::Plus(1.0)));
            self.add(change, Action::Operand(index, ty, Value::Plus(-1.0)));
        }
        self.variables(index, operand, ty);
    }

    /// Other variables in place of this one, or of a number.
    fn variables(&mut self, index: usize, operand: Operand, ty: Scalar) {
        let own = self.scope.variable_in(operand);
        let count = match operand {
            Operand::Const(_) if ty != Scalar::Pointer => 1,
            _ if own.is_some() => 5,
            _ => 0,
        };
        for other in self.scope.others(self.component, own, ty).take(count) {
            self.add(
                Change::Variable,
                Action::Operand(index, ty, Value::Variable(other)),
            );
        }
    }

    fn load(&mut self, address: Operand, ty: Scalar) {
        let own = self.scope.variable_at(address);
        let count = if own.is_some() { 5 } else { 2 };
        for other in self.scope.others(self.component, own, ty).take(count) {
            self.add(Change::Variable, Action::Result(ty, Value::Variable(other)));
        }
        self.address(address, ty);
    }

    fn address(&mut self, address: Operand, ty: Scalar) {
        if self.scope.variable_at(address).is_none() {
            for step in [ty.bytes().into(), -f64::from(ty.bytes())] {
                self.add(
                    Change::Neighbour,
                    Action::Operand(0, Scalar::Pointer, Value::Plus(step)),
                );
            }
            self.variables(0, address, Scalar::Pointer);
        }
    }

    fn call(&mut self, callee: Callee, arguments: &[Operand]) {
        let first = usize::from(matches!(callee, Callee::Pointer(_)));
        let type_of = |index: usize| match callee {
            Callee::Direct(id) if index < self.program.functions[id].parameters as usize => {
                self.program.functions[id].registers.values()[index]
            }
            _ => self.scope.type_of(arguments[index]),
        };
        let types: Vec<Scalar> = (0..arguments.len()).map(type_of).collect();
        let is_statement = self.program.components[self.component].kind == ComponentKind::Call;
        for (index, (&argument, &ty)) in arguments.iter().zip(&types).enumerate() {
            self.operand(first + index, argument, ty);
            // The arguments of a call that is a statement have markers.
            if !is_statement && ty != Scalar::Pointer && matches!(argument, Operand::Reg(_)) {
                for step in [1.0, -1.0] {
                    self.add(
                        Change::OffByOne,
                        Action::Operand(first + index, ty, Value::Plus(step)),
                    );
                }
            }
            if types.get(index + 1) == Some(&ty) {
                self.add(
                    Change::Order,
                    Action::SwapOperands(first + index, first + index + 1),
                );
            }
        }
    }
}

/// An intrinsic's operands have no types, so a large constant is taken for an address.
fn is_address(bits: u64, ty: Scalar) -> bool {
    ty == Scalar::U64 && faultline_ir::address::object(bits) != 0 && (bits as i64) > 0
}
