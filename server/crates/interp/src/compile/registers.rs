//! Lays out a frame. Registers whose values never leave a block share a few temporaries, which a
//! call need not fill, so that frames stay small.

use faultline_ir::{
    Function, Home, Instruction, Label, LoopId, Operand, Program, Reg, Table, VariableId,
};
use rustc_hash::FxHashMap;

use super::{Facts, MAX_PASSES};
use crate::code::{R, Routine};

#[derive(Clone, Copy, Default)]
struct Usage {
    /// It may be read in a block that did not write it.
    is_lasting: bool,
    /// Its bit among the live registers; 0 for one that counts as live throughout.
    bit: u64,
    /// It holds a variable of which every write matters.
    is_kept: bool,
    last_write: Option<Label>,
    home: Option<R>,
    /// The block in which `home` is its temporary.
    block: Option<Label>,
    /// What it is a copy of, if that copy was left out.
    original: Option<Operand>,
}

/// What a register of the template holds, other than a register of the IR.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Extra {
    Constant(u64),
    Flag(Reg),
    Counter(LoopId),
    Spare,
}

pub(super) struct Registers<'a> {
    function: &'a Function,
    usage: Table<Reg, Usage>,
    /// How often each instruction's result is read in its block.
    reads: Table<Label, u32>,
    /// The lasting registers that may be read after each instruction.
    live_after: Table<Label, u64>,
    /// The start of the block that is being translated.
    block: Label,
    /// The registers that have been given an original in that block.
    copies: Vec<Reg>,
    next_temporary: u32,
    first_slot: u32,
    template: Vec<u64>,
    extras: FxHashMap<Extra, R>,
}

impl<'a> Registers<'a> {
    /// The `observed` variables keep their registers throughout.
    pub(super) fn new(
        program: &Program,
        function: &'a Function,
        facts: &Table<Label, Facts>,
        observed: &[VariableId],
    ) -> Self {
        let mut this = Self {
            function,
            usage: vec![Usage::default(); function.registers.len()].into(),
            reads: vec![0; function.code.len()].into(),
            live_after: vec![0; function.code.len()].into(),
            block: Label(0),
            copies: Vec::new(),
            next_temporary: function.parameters,
            first_slot: 0,
            template: Vec::new(),
            extras: FxHashMap::default(),
        };
        for parameter in 0..function.parameters {
            this.usage[Reg(parameter)].is_lasting = true;
            this.usage[Reg(parameter)].home = Some(R(parameter));
        }
        for &variable in observed {
            this.keep(program, variable);
        }
        this.follow_values(program, facts);
        this.find_live(facts);
        this.first_slot = function.parameters + this.most_temporaries(facts);
        this
    }

    fn keep(&mut self, program: &Program, variable: VariableId) {
        if let Home::Reg(reg) = program.variables[variable].home {
            self.usage[reg].is_lasting = true;
            self.usage[reg].is_kept = true;
        }
    }

    fn follow_values(&mut self, program: &Program, facts: &Table<Label, Facts>) {
        let mut block = Label(0);
        for (label, instruction) in self.function.code.iter() {
            if facts[label].is_target {
                block = label;
            }
            if !facts[label].is_kept {
                continue;
            }
            instruction.each_operand(|operand| {
                let Operand::Reg(reg) = operand else { return };
                let usage = &mut self.usage[reg];
                match usage.last_write {
                    Some(write) if write >= block => self.reads[write] += 1,
                    _ => usage.is_lasting = true,
                }
            });
            if let Some(to) = instruction.result() {
                self.usage[to].last_write = Some(label);
            } else if let Instruction::Undefine(variable) = *instruction {
                self.keep(program, variable);
            }
        }
    }

    /// A backward data-flow analysis of the first 64 lasting registers. The front end uses its
    /// temporaries again and again, so one that lasts in one place mostly does not in another.
    fn find_live(&mut self, facts: &Table<Label, Facts>) {
        let usages = self.usage.values_mut().iter_mut();
        let followed = usages.filter(|it| it.is_lasting && !it.is_kept && it.last_write.is_some());
        for (index, usage) in followed.take(64).enumerate() {
            usage.bit = 1 << index;
        }
        let mut before = Table::<Label, u64>::from(vec![0; self.function.code.len() + 1]);
        for _ in 0..MAX_PASSES {
            let mut is_stable = true;
            for (label, instruction) in self.function.code.iter().rev() {
                let mut live = before[Label(label.0 + 1)];
                if facts[label].is_kept {
                    if !instruction.falls_through() {
                        live = 0;
                    }
                    match facts[label].leads_to {
                        Some(target) => live |= before[target],
                        None => instruction.each_target(|target| live |= before[target]),
                    }
                    self.live_after[label] = live;
                    live &= !instruction.result().map_or(0, |to| self.usage[to].bit);
                    instruction.each_operand(|operand| {
                        if let Operand::Reg(reg) = operand {
                            live |= self.usage[reg].bit;
                        }
                    });
                }
                is_stable &= !facts[label].is_loop_head || before[label] == live;
                before[label] = live;
            }
            if is_stable {
                return;
            }
        }
        self.live_after.values_mut().fill(u64::MAX);
    }

    /// Whether a later block may read what a register holds after an instruction.
    fn lasts(&self, reg: Reg, label: Label) -> bool {
        let usage = self.usage[reg];
        usage.is_lasting && (usage.bit == 0 || self.live_after[label] & usage.bit != 0)
    }

    fn most_temporaries(&self, facts: &Table<Label, Facts>) -> u32 {
        let mut counted_in = Table::<Reg, _>::from(vec![None; self.usage.len()]);
        let (mut most, mut count, mut block) = (0, 0, Label(0));
        for (label, instruction) in self.function.code.iter() {
            if facts[label].is_target {
                (count, block) = (0, label);
            }
            if let Some(to) = instruction
                .result()
                .filter(|&to| !self.usage[to].is_lasting)
            {
                count += u32::from(counted_in[to].replace(block) != Some(block));
            }
            most = most.max(count);
        }
        most
    }

    pub(super) fn start_block(&mut self, start: Label) {
        self.block = start;
        self.next_temporary = self.function.parameters;
        for reg in self.copies.drain(..) {
            self.usage[reg].original = None;
        }
    }

    /// How often the instruction's result is read in its block.
    pub(super) fn reads_of(&self, writer: Label) -> u32 {
        self.reads[writer]
    }

    /// Whether no later block may read what the register held before this instruction.
    pub(super) fn dies_at(&self, reg: Reg, label: Label) -> bool {
        let is_overwritten = self.function.code[label].result() == Some(reg);
        !self.lasts(reg, label) || is_overwritten && !self.usage[reg].is_kept
    }

    /// Given that `reader` reads the result of `writer`, whether nothing else does.
    pub(super) fn is_read_once(&self, writer: Label, reader: Label) -> bool {
        let written = self.function.code[writer].result();
        self.reads[writer] == 1 && written.is_some_and(|to| self.dies_at(to, reader))
    }

    /// Whether anything may read what the instruction writes to `to`.
    pub(super) fn is_read(&self, label: Label, to: Reg) -> bool {
        self.reads[label] > 0 || self.lasts(to, label)
    }

    /// What holds the operand's value.
    pub(super) fn original(&self, operand: Operand) -> Operand {
        match operand {
            Operand::Reg(reg) => self.usage[reg].original.unwrap_or(operand),
            _ => operand,
        }
    }

    /// Until `copy` is written again, its readers get `original`.
    pub(super) fn stand_in(&mut self, copy: Reg, original: Operand) {
        self.usage[copy].original = Some(original).filter(|&it| it != Operand::Reg(copy));
        self.copies.push(copy);
    }

    pub(super) fn read(&mut self, operand: Operand) -> R {
        match self.original(operand) {
            Operand::Const(value) => self.extra(Extra::Constant(value), value),
            Operand::Slot(slot) => R(self.first_slot + slot.0),
            Operand::Reg(reg) => self.usage[reg].home.unwrap_or_else(|| {
                let home = self.fresh(self.function.registers[reg].uninitialized());
                *self.usage[reg].home.insert(home)
            }),
        }
    }

    pub(super) fn write(&mut self, reg: Reg) -> R {
        let usage = &mut self.usage[reg];
        usage.original = None;
        if !usage.is_lasting && usage.block.replace(self.block) != Some(self.block) {
            usage.home = Some(R(self.next_temporary));
            self.next_temporary += 1;
        }
        self.read(Operand::Reg(reg))
    }

    /// Holds 1 while the variable in `reg` has no value.
    pub(super) fn flag(&mut self, reg: Reg) -> R {
        self.extra(Extra::Flag(reg), 0)
    }

    /// For a value that the ops of one instruction pass on.
    pub(super) fn spare(&mut self) -> R {
        self.extra(Extra::Spare, 0)
    }

    pub(super) fn counter(&mut self, id: LoopId) -> R {
        self.extra(Extra::Counter(id), 0)
    }

    fn extra(&mut self, extra: Extra, initial: u64) -> R {
        if let Some(&register) = self.extras.get(&extra) {
            return register;
        }
        let register = self.fresh(initial);
        self.extras.insert(extra, register);
        register
    }

    fn size(&self) -> u32 {
        self.first_slot + (self.function.slots.len() + self.template.len()) as u32
    }

    fn fresh(&mut self, initial: u64) -> R {
        self.template.push(initial);
        R(self.size() - 1)
    }

    pub(super) fn into_routine(self, entry: u32, variables: Vec<(VariableId, R)>) -> Routine {
        let function = self.function;
        let counters = self
            .extras
            .iter()
            .filter_map(|(extra, &register)| match *extra {
                Extra::Counter(id) => Some((id, register)),
                _ => None,
            });
        let mut counters: Vec<_> = counters.collect();
        counters.sort_unstable_by_key(|&(id, _)| id);
        Routine {
            entry,
            parameters: function.registers.values()[..function.parameters as usize].into(),
            first_slot: self.first_slot,
            size: self.size().max(1),
            steps: (function.code.len() / 128 + function.slots.len() * 4) as u32,
            template: self.template,
            counters,
            variables,
        }
    }
}
