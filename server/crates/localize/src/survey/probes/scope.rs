//! What a probe may put in within one function: its variables, and the numbers that it returns.

use faultline_ir::{
    AnnotatedProgram, ComponentId, Function, Home, Instruction, Label, Operand, Place, Scalar,
    Span, VariableId, address,
};
use rustc_hash::FxHashMap;

pub(super) struct Scope<'a> {
    program: &'a AnnotatedProgram,
    pub function: &'a Function,
    /// Each mention of a scalar variable, with the statement that it is in.
    mentions: Vec<(VariableId, Span)>,
    /// Never empty; zero stands in for none.
    pub returned: Vec<u64>,
    /// The type of what it returns, if that is known.
    result: Option<Scalar>,
    /// The variable that lives in each register, or at each address, that is mentioned.
    registers: FxHashMap<Operand, VariableId>,
    addresses: FxHashMap<Operand, VariableId>,
}

impl<'a> Scope<'a> {
    pub(super) fn new(program: &'a AnnotatedProgram, function: &'a Function) -> Self {
        let mut components: Vec<ComponentId> = Vec::new();
        let mut returned = Vec::new();
        for (label, instruction) in function.code.iter() {
            if let Instruction::Skip { point, .. } | Instruction::Relax { point, .. } = *instruction
            {
                components.push(program.points[point].component);
            }
            returned.extend(returned_constant(function, label).filter(|it| !returned.contains(it)));
        }
        if !returned.contains(&0) {
            returned.push(0);
        }
        components.sort_unstable();
        components.dedup();
        let mentions = components.into_iter().flat_map(|id| {
            let component = &program.components[id];
            component
                .mentions
                .iter()
                .map(|&it| (it, component.statement))
        });
        let mentions = Vec::from_iter(mentions);
        let (mut registers, mut addresses) = (FxHashMap::default(), FxHashMap::default());
        for &(id, _) in mentions.iter().rev() {
            match program.variables[id].home {
                Home::Reg(register) => registers.insert(Operand::Reg(register), id),
                Home::Slot(slot) => addresses.insert(Operand::Slot(slot), id),
                Home::Global(global) => {
                    addresses.insert(Operand::Const(address::of_global(global)), id)
                }
            };
        }
        let result = function.code.values().iter().find_map(|it| match *it {
            Instruction::Return(Some(Operand::Reg(register))) => Some(function.registers[register]),
            _ => None,
        });
        Self {
            program,
            function,
            mentions,
            result,
            registers,
            addresses,
            returned,
        }
    }

    /// What an added `return` may give: the function's own numbers, and the usual ones for an error.
    pub(super) fn ways_out(&self) -> Vec<u64> {
        let mut all: Vec<u64> = self.returned.iter().copied().take(4).collect();
        if let Some(ty) = self
            .result
            .filter(|&it| it != Scalar::Pointer && !it.is_float())
        {
            let usual = [0, 1, ty.wrap(u64::MAX)].into_iter();
            all.extend(Vec::from_iter(usual.filter(|it| !all.contains(it))));
        }
        all
    }

    pub(super) fn type_of(&self, operand: Operand) -> Scalar {
        match operand {
            Operand::Reg(register) => self.function.registers[register],
            Operand::Const(_) => Scalar::U64,
            Operand::Slot(_) => Scalar::Pointer,
        }
    }

    /// Whether this copy only gives a register a value in case the next marker skips its expression.
    pub(super) fn is_placeholder(&self, copy: Label) -> bool {
        let is_zero = matches!(
            self.function.code[copy],
            Instruction::Copy {
                from: Operand::Const(0),
                ..
            }
        );
        is_zero
            && matches!(
                self.function.code.get(Label(copy.0 + 1)),
                Some(Instruction::Skip { .. })
            )
    }

    /// The variable that lives in this register.
    pub(super) fn variable_in(&self, operand: Operand) -> Option<VariableId> {
        self.registers.get(&operand).copied()
    }

    /// The variable that lives at this address.
    pub(super) fn variable_at(&self, address: Operand) -> Option<VariableId> {
        self.addresses.get(&address).copied()
    }

    pub(super) fn parameters(&self) -> impl Iterator<Item = (VariableId, Scalar)> + use<'_> {
        let registers = self
            .function
            .registers
            .iter()
            .take(self.function.parameters as usize);
        registers
            .filter_map(|(register, &ty)| Some((self.variable_in(Operand::Reg(register))?, ty)))
    }

    /// The other variables that could stand for `own` in a component, those named nearest first.
    pub(super) fn others(
        &self,
        component: ComponentId,
        own: Option<VariableId>,
        ty: Scalar,
    ) -> impl Iterator<Item = VariableId> + use<> {
        let fits = |id, other| Some(id) != own && shape(other) == shape(ty);
        self.nearest(component, fits).into_iter()
    }

    /// The variables that are declared before a component and fit, those named nearest first.
    pub(super) fn nearest(
        &self,
        component: ComponentId,
        fits: impl Fn(VariableId, Scalar) -> bool,
    ) -> Vec<VariableId> {
        /// Keeps the cost linear in a huge function.
        const CONSIDERED_MENTIONS: usize = 48;
        let here = self.program.components[component].statement;
        let fits = |&&(id, _): &&(VariableId, Span)| {
            let variable = &self.program.variables[id];
            let is_declared = variable.span.file != here.file || variable.span.start < here.start;
            is_declared && variable.ty.is_some_and(|ty| fits(id, ty))
        };
        let middle = self
            .mentions
            .partition_point(|(_, at)| at.start < here.start);
        let around = self
            .mentions
            .iter()
            .skip(middle.saturating_sub(CONSIDERED_MENTIONS));
        let mut near: Vec<_> = around.take(2 * CONSIDERED_MENTIONS).filter(fits).collect();
        near.sort_by_key(|(_, at)| at.start.abs_diff(here.start));
        let mut others = Vec::new();
        for &(id, _) in near {
            if !others.contains(&id) {
                others.push(id);
            }
        }
        others
    }
}

/// Types of one shape can stand in for each other.
pub(super) fn shape(ty: Scalar) -> (u32, bool, bool) {
    (ty.bytes(), ty.is_float(), ty == Scalar::Pointer)
}

/// The number in `return 0;` and the like, if its `Return` is at `label`.
fn returned_constant(function: &Function, label: Label) -> Option<u64> {
    let register = match function.code[label] {
        Instruction::Return(Some(Operand::Const(bits))) => return Some(bits),
        Instruction::Return(Some(Operand::Reg(register))) => register,
        _ => return None,
    };
    let before = function.code.values()[..label.index()].iter().rev();
    let mut written = before.skip_while(|it| {
        matches!(
            it,
            Instruction::Relax {
                place: Place::Reg(_),
                ..
            }
        )
    });
    match *written.next()? {
        Instruction::Copy {
            to,
            from: Operand::Const(bits),
        } if to == register => Some(bits),
        _ => None,
    }
}
