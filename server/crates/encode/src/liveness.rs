//! Which registers still matter where paths meet, so that the others need not be merged.

use faultline_ir::{FunctionId, Home, Instruction, Label, Operand, Program, Reg};
use rustc_hash::FxHashMap;

/// Instructions times words of bits, over all passes. In a function that needs more, all is live.
const MAX_WORK: usize = 16_000_000;

#[derive(Default)]
pub(crate) struct Liveness {
    /// For each label that is jumped to, one bit for each register.
    at_targets: FxHashMap<Label, Vec<u64>>,
}

impl Liveness {
    pub(crate) fn of(program: &Program, function: FunctionId) -> Self {
        let function = &program.functions[function];
        let none = vec![0u64; function.registers.len().div_ceil(64)];
        let mut passes_left = MAX_WORK / (function.code.len() * (none.len() + 4));
        if passes_left < 2 {
            return Self::default();
        }
        let mut at_targets = FxHashMap::default();
        for instruction in function.code.values() {
            instruction.each_target(|target| drop(at_targets.insert(target, none.clone())));
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            if passes_left == 0 {
                return Self::default();
            }
            passes_left -= 1;
            let mut live = none.clone();
            for (label, instruction) in function.code.iter().rev() {
                if !instruction.falls_through() {
                    live.fill(0);
                }
                instruction.each_target(|target| {
                    live.iter_mut()
                        .zip(&at_targets[&target])
                        .for_each(|(bits, more)| *bits |= more);
                });
                step_back(program, instruction, &mut live);
                if let Some(known) = at_targets.get_mut(&label).filter(|known| **known != live) {
                    known.copy_from_slice(&live);
                    changed = true;
                }
            }
        }
        Self { at_targets }
    }

    /// Everything counts as live at a label that nothing jumps to.
    pub(crate) fn at(&self, label: Label) -> impl Fn(usize) -> bool {
        let bits = self.at_targets.get(&label);
        move |reg| bits.is_none_or(|bits| bits[reg / 64] >> (reg % 64) & 1 == 1)
    }
}

fn step_back(program: &Program, instruction: &Instruction, live: &mut [u64]) {
    if let Some(reg) = overwritten(program, instruction) {
        live[reg.index() / 64] &= !(1 << (reg.index() % 64));
    }
    instruction.each_operand(|operand| {
        if let Operand::Reg(reg) = operand {
            live[reg.index() / 64] |= 1 << (reg.index() % 64);
        }
    });
}

fn overwritten(program: &Program, instruction: &Instruction) -> Option<Reg> {
    match instruction {
        Instruction::Undefine(variable) => match program.variables[*variable].home {
            Home::Reg(reg) => Some(reg),
            _ => None,
        },
        _ => instruction.result(),
    }
}
