//! Translates the IR to bytecode, in one pass over each function.
//!
//! Markers that are not live leave nothing behind.

mod bounds;
mod fuse;
mod inspection;
mod jumps;
mod registers;
mod select;
mod undefined;
mod watched;

use faultline_ir::{
    Callee, Function, FunctionId, Home, Hook, InnerArrays, Instruction, Label, Operand, Place,
    PointId, Program, Scalar, Table, VariableId,
};

use crate::Executable;
use crate::code::{
    Code, Invocation, MarkedPlace, Marker, Op, Origin, Purpose, QUICK_ARGUMENTS, R, Routine,
};
use registers::Registers;
use undefined::Undefined;

/// A data-flow analysis needs about one pass for each level of loops, but a chain of backward
/// `goto`s needs one for each link. After so many it assumes the worst, which only costs speed.
const MAX_PASSES: usize = 16;

pub(crate) fn compile(executable: &Executable, records_prints: bool) -> Code {
    let (program, purpose) = (executable.program, &executable.purpose);
    let functions = program.functions.values().iter();
    let instructions = functions.map(|function| function.code.len()).sum();
    let mut code = Code {
        ops: Vec::with_capacity(instructions),
        origins: Vec::with_capacity(instructions),
        formats: program.sites.ids().map(|_| Default::default()).collect(),
        is_profiled: *purpose == Purpose::Profiled,
        inspection: executable.inspection,
        records_prints,
        ..Code::default()
    };
    for id in program.functions.ids() {
        let routine = Compiler::new(executable, id, &mut code).routine();
        code.routines.push(routine);
    }
    code.link_quick_calls();
    code
}

/// The variables of a function that its components and declarations name.
pub(crate) fn variables_of(program: &Program, function: &Function) -> Vec<VariableId> {
    let slots = function.slots.values().iter();
    let mut variables: Vec<_> = slots.filter_map(|slot| slot.variable).collect();
    for instruction in function.code.values() {
        match *instruction {
            Instruction::Undefine(variable) => variables.push(variable),
            Instruction::Skip { point, .. } | Instruction::Relax { point, .. } => {
                let component = &program.components[program.points[point].component];
                variables.extend(&component.mentions);
            }
            _ => {}
        }
    }
    variables.sort_unstable();
    variables.dedup();
    variables
}

/// What the compiler knows of one instruction.
#[derive(Clone, Copy, Default)]
struct Facts {
    /// It is not a marker that is left out.
    is_kept: bool,
    is_target: bool,
    is_loop_head: bool,
    /// Where a jump or a branch leads, with its shortcut.
    leads_to: Option<Label>,
    weight: u32,
    first_op: u32,
}

struct Compiler<'a> {
    program: &'a Program,
    inner_arrays: Option<&'a InnerArrays>,
    function: &'a Function,
    id: FunctionId,
    counts_loops: bool,
    is_watched: bool,
    /// Whether instructions may share an op, or have none.
    fuses: bool,
    code: &'a mut Code,
    /// With one more entry, for the end.
    facts: Table<Label, Facts>,
    variables: Vec<VariableId>,
    registers: Registers<'a>,
    undefined: Undefined,
    /// The instruction that is being translated.
    at: Label,
    /// Where the IR has the next op jump, if that can jump.
    jumps_to: Option<Label>,
}

fn survey(function: &Function, purpose: &Purpose, keeps_gaps: bool) -> Table<Label, Facts> {
    let mut facts = Table::from(vec![Facts::default(); function.code.len() + 1]);
    for (label, instruction) in function.code.iter() {
        let (is_step, is_kept) = match instruction {
            Instruction::Skip { point, .. } | Instruction::Relax { point, .. } => {
                (false, purpose.keeps(*point))
            }
            Instruction::Gap(_) => (false, keeps_gaps),
            _ => (true, true),
        };
        facts[label].is_kept = is_kept;
        facts[Label(label.0 + 1)].weight = facts[label].weight + u32::from(is_step);
    }
    facts
}

fn find_targets(function: &Function, facts: &mut Table<Label, Facts>, takes_shortcuts: bool) {
    for (label, instruction) in function.code.iter() {
        if !facts[label].is_kept {
            continue;
        }
        instruction.each_target(|mut target| {
            if takes_shortcuts {
                target = jumps::destination(function, facts, label, target, |_, _| {});
            }
            if !matches!(instruction, Instruction::Switch { .. }) {
                facts[label].leads_to = Some(target);
            }
            facts[target].is_target = true;
            facts[target].is_loop_head |= target <= label;
        });
    }
}

impl<'a> Compiler<'a> {
    fn new(executable: &'a Executable, id: FunctionId, code: &'a mut Code) -> Self {
        let (program, purpose) = (executable.program, &executable.purpose);
        let function = &program.functions[id];
        let fuses = *purpose != Purpose::Watched && code.inspection.is_none();
        let mut facts = survey(function, purpose, code.records_prints);
        find_targets(function, &mut facts, fuses);
        let is_live = |(label, instruction): (Label, &Instruction)| {
            matches!(
                instruction,
                Instruction::Skip { .. } | Instruction::Relax { .. }
            ) && facts[label].is_kept
        };
        let mut variables = Vec::new();
        if matches!(purpose, Purpose::Relaxed(_) | Purpose::Watched)
            && function.code.iter().any(is_live)
        {
            variables = variables_of(program, function);
        }
        let mut kept = variables.clone();
        if code.is_profiled {
            // At an `exit`, what these point to is no leak, even if they are never read again.
            kept = variables_of(program, function);
            kept.retain(|&id| program.variables[id].ty == Some(Scalar::Pointer));
        }
        Self {
            registers: Registers::new(program, function, &facts, &kept),
            inner_arrays: executable.inner_arrays,
            undefined: match purpose {
                Purpose::Profiled => Undefined::find(program, function, &facts),
                _ => Undefined::default(),
            },
            counts_loops: !matches!(purpose, Purpose::Plain | Purpose::Watched),
            is_watched: *purpose == Purpose::Watched,
            at: Label(0),
            jumps_to: None,
            fuses,
            program,
            function,
            id,
            code,
            facts,
            variables,
        }
    }

    fn routine(mut self) -> Routine {
        let entry = self.code.ops.len();
        if self.is_watched {
            self.watched_instructions();
        }
        while self.at.index() < self.function.code.len() {
            let facts = &mut self.facts[self.at];
            facts.first_op = self.code.ops.len() as u32;
            if facts.is_target {
                self.registers.start_block(self.at);
            }
            if facts.is_kept {
                self.check_reads();
                self.inspect();
                self.instruction();
                self.note_operand();
                self.check_filled();
                self.note_write();
            }
            self.at.0 += 1;
        }
        for edge in self.code.ops[entry..].iter_mut().filter_map(Op::edge_mut) {
            edge.target = self.facts[Label(edge.target)].first_op;
        }
        let mut variables = Vec::new();
        for &id in &self.variables {
            let variable = &self.program.variables[id];
            let operand = match (variable.ty, variable.home) {
                (Some(_), Home::Reg(reg)) => Operand::Reg(reg),
                (Some(_), Home::Slot(slot)) => Operand::Slot(slot),
                _ => continue,
            };
            variables.push((id, self.registers.read(operand)));
        }
        self.registers.into_routine(entry as u32, variables)
    }

    fn current(&self) -> &'a Instruction {
        &self.function.code[self.at]
    }

    fn weight_after(&self) -> u32 {
        self.facts[Label(self.at.0 + 1)].weight
    }

    fn emit(&mut self, op: Op) {
        self.code.ops.push(op);
        self.code.origins.push(Origin {
            function: self.id,
            label: self.at,
            target: self.jumps_to.take().unwrap_or(self.at),
            weight: self.weight_after(),
        });
    }

    fn set(&mut self, register: R, value: u64) {
        let constant = self.registers.read(Operand::Const(value));
        self.emit(Op::Copy(register, constant));
    }

    fn check_reads(&mut self) {
        for (reg, variable) in self.undefined.reads_at(self.at) {
            let flag = self.registers.flag(reg);
            self.emit(Op::Check(flag, variable));
        }
    }

    fn note_write(&mut self) {
        if let Some((reg, is_undefined)) = self.undefined.change_at(self.at) {
            let flag = self.registers.flag(reg);
            self.set(flag, is_undefined.into());
        }
    }

    fn instruction(&mut self) {
        match *self.current() {
            Instruction::Copy { to, .. } if !self.registers.is_read(self.at, to) => {}
            Instruction::Copy { to, from } => self.copy(to, from),
            Instruction::Convert { to, ty, from }
                if self.fuses && select::keeps_bits(ty, self.function.registers[to]) =>
            {
                self.copy(to, from)
            }
            Instruction::Binary {
                to,
                op,
                left,
                right,
            } => self.emit_fallible(|this| {
                select::binary(op, this.function.registers[to], this.three(to, left, right))
            }),
            Instruction::Compare {
                to,
                op,
                ty,
                left,
                right,
            } => self.compare(to, op, ty, [left, right]),
            Instruction::Convert { to, ty, from } => {
                let from = self.registers.read(from);
                let op =
                    select::convert(ty, self.function.registers[to], self.destination(to), from);
                self.emit(op);
            }
            Instruction::Index {
                to,
                base,
                index,
                ty,
                scale,
            } => self.index(to, base, (index, ty), scale),
            Instruction::Load { to, address } => {
                let address = self.pointee(address);
                self.load(to, address);
            }
            Instruction::Store { address, ty, value } => {
                let (value, address) = (self.registers.read(value), self.pointee(address));
                self.emit(select::store(ty.bytes(), value, address));
            }
            Instruction::Undefine(variable) => self.undefine(variable),
            _ => self.control(),
        }
    }

    fn control(&mut self) {
        let op = match *self.current() {
            Instruction::Jump(target) => Op::Jump(self.edge_to(target)),
            Instruction::Branch {
                condition,
                when,
                target,
            } => {
                let jump = if when { Op::JumpIf } else { Op::JumpUnless };
                jump(self.registers.read(condition), self.edge_to(target))
            }
            Instruction::Switch {
                value,
                ref cases,
                default,
                ..
            } => return self.switch(value, cases, default),
            Instruction::EnterLoop(id) if self.counts_loops => {
                let counter = self.registers.counter(id);
                return self.set(counter, 0);
            }
            Instruction::EnterLoop(_) => return,
            Instruction::Repeat { id, head } if self.counts_loops => {
                Op::CountedRepeat(id, self.edge_to(head), self.registers.counter(id))
            }
            Instruction::Repeat { id, head } => Op::Repeat(id, self.edge_to(head)),
            Instruction::Call {
                callee: Callee::Direct(function),
                ref args,
                ..
            } => match Hook::of(&self.program.functions[function]) {
                Some(hook) => Op::Hook(hook, self.invocation()),
                None if self.is_quick(&self.program.functions[function], args) => {
                    let invocation = self.invocation();
                    self.code.quick_call(function, invocation)
                }
                None => Op::Call(function, self.invocation()),
            },
            Instruction::Return(value) => {
                let value = value.map(|value| self.registers.read(value));
                Op::Return(value, self.weight_after())
            }
            Instruction::Skip { point, target, .. } => {
                self.marker(point, None);
                Op::Jump(self.edge_to(target))
            }
            Instruction::Relax { point, place } => return self.marker(point, Some(place)),
            Instruction::Gap(site) => Op::Gap(site),
            _ => Op::Instruction(self.invocation()),
        };
        self.emit(op);
    }

    fn undefine(&mut self, variable: VariableId) {
        let address = match self.program.variables[variable].home {
            Home::Reg(reg) => {
                let register = self.registers.write(reg);
                return self.set(register, self.function.registers[reg].uninitialized());
            }
            Home::Slot(slot) => Operand::Slot(slot),
            Home::Global(_) => return,
        };
        let invocation = self.invocation();
        self.code.arguments.push(self.registers.read(address));
        self.code.invocations[invocation as usize].arguments.end += 1;
        self.emit(Op::Instruction(invocation));
    }

    /// Whether a call of the function needs no more than a copy of each argument.
    fn is_quick(&self, callee: &Function, args: &[Operand]) -> bool {
        let fits = |(argument, ty): (&Operand, &Scalar)| match *argument {
            Operand::Reg(reg) => self.function.registers[reg].bits() <= ty.bits(),
            Operand::Const(bits) => ty.wrap(bits) == bits,
            Operand::Slot(_) => ty.bits() == 64,
        };
        !self.is_watched
            && callee.slots.is_empty()
            && args.len() <= QUICK_ARGUMENTS
            && args.len() == callee.parameters as usize
            && args.iter().zip(callee.registers.values()).all(fits)
    }

    fn marker(&mut self, point: PointId, place: Option<Place>) {
        let place = place.map(|place| match place {
            Place::Reg(reg) => MarkedPlace::Register(self.registers.read(Operand::Reg(reg))),
            Place::Memory(address) => MarkedPlace::Memory(self.registers.read(address)),
        });
        self.emit(Op::Marker(self.code.markers.len() as u32));
        self.code.markers.push(Marker { point, place });
    }

    /// The operands and the result of the current instruction.
    fn invocation(&mut self) -> u32 {
        let instruction = self.current();
        let start = self.code.arguments.len();
        instruction.each_operand(|operand| self.code.arguments.push(self.registers.read(operand)));
        let result = instruction.result();
        let result = result.filter(|&to| self.registers.is_read(self.at, to));
        let invocation = Invocation {
            arguments: start..self.code.arguments.len(),
            result: result.map(|to| (self.registers.write(to), self.function.registers[to])),
            weight: self.weight_after(),
        };
        self.code.invocations.push(invocation);
        self.code.invocations.len() as u32 - 1
    }
}
