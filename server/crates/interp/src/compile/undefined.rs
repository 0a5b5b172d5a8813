//! Finds where a variable in a register may be read before it has a value.
//!
//! This is a forward data-flow analysis over 64 variables at a time. Only the variables that it
//! cannot clear get a flag at run time, and only the reads that it cannot clear test the flag.

use faultline_ir::{Function, Home, Instruction, Label, Operand, Program, Reg, Table, VariableId};
use rustc_hash::FxHashMap;

use super::{Facts, MAX_PASSES};

/// Batches times instructions. In a function that needs more, the later variables are not followed.
const MAX_WORK: usize = 4_000_000;

#[derive(Default)]
pub(super) struct Undefined {
    reads: FxHashMap<Label, Vec<(Reg, VariableId)>>,
    changes: FxHashMap<Label, (Reg, bool)>,
}

/// Some variables of one function, with a bit for each.
struct Batch<'a> {
    program: &'a Program,
    function: &'a Function,
    facts: &'a Table<Label, Facts>,
    variables: &'a [(Reg, VariableId)],
}

fn declared(program: &Program, instruction: &Instruction) -> Option<(Reg, VariableId)> {
    let Instruction::Undefine(variable) = *instruction else {
        return None;
    };
    match program.variables[variable].home {
        Home::Reg(reg) => Some((reg, variable)),
        _ => None,
    }
}

impl Undefined {
    pub(super) fn find(
        program: &Program,
        function: &Function,
        facts: &Table<Label, Facts>,
    ) -> Self {
        let code = function.code.values().iter();
        let mut variables: Vec<_> = code.filter_map(|each| declared(program, each)).collect();
        variables.sort_unstable();
        variables.dedup_by_key(|(reg, _)| *reg);
        let mut found = Self::default();
        for variables in variables
            .chunks(64)
            .take(1 + MAX_WORK / function.code.len())
        {
            let batch = Batch {
                program,
                function,
                facts,
                variables,
            };
            batch.report(&mut found);
        }
        found
    }

    /// The variables that may have no value when the instruction reads them.
    pub(super) fn reads_at(&mut self, label: Label) -> Vec<(Reg, VariableId)> {
        if self.reads.is_empty() {
            return Vec::new();
        }
        self.reads.remove(&label).unwrap_or_default()
    }

    /// The variable whose flag the instruction changes, and whether it has no value afterwards.
    pub(super) fn change_at(&self, label: Label) -> Option<(Reg, bool)> {
        self.changes.get(&label).copied()
    }
}

impl Batch<'_> {
    fn bit(&self, reg: Reg) -> u64 {
        let found = self.variables.binary_search_by_key(&reg, |(reg, _)| *reg);
        found.map_or(0, |index| 1 << index)
    }

    /// The register that the instruction changes, and whether it loses its value.
    fn change(&self, instruction: &Instruction) -> Option<(Reg, bool)> {
        let declared = declared(self.program, instruction).map(|(reg, _)| (reg, true));
        declared.or(instruction.result().map(|reg| (reg, false)))
    }

    /// For each instruction, the variables that may have no value on arrival.
    fn solve(&self) -> Table<Label, u64> {
        let mut states = Table::from(vec![0; self.function.code.len() + 1]);
        for _ in 0..MAX_PASSES {
            let mut is_stable = true;
            for (label, instruction) in self.function.code.iter() {
                let after = match self.change(instruction) {
                    Some((reg, true)) => states[label] | self.bit(reg),
                    Some((reg, false)) => states[label] & !self.bit(reg),
                    None => states[label],
                };
                if instruction.falls_through() {
                    states[Label(label.0 + 1)] |= after;
                }
                if self.facts[label].is_kept {
                    instruction.each_target(|target| {
                        is_stable &= target > label || after & !states[target] == 0;
                        states[target] |= after;
                    });
                }
            }
            if is_stable {
                return states;
            }
        }
        states.values_mut().fill(u64::MAX);
        states
    }

    fn report(&self, found: &mut Undefined) {
        let states = self.solve();
        let kept = || (self.function.code.iter()).filter(|(label, _)| self.facts[*label].is_kept);
        let mut suspects = 0;
        for (label, instruction) in kept() {
            instruction.each_operand(|operand| {
                let Operand::Reg(reg) = operand else { return };
                let bit = self.bit(reg) & states[label];
                if bit != 0 {
                    suspects |= bit;
                    let read = self.variables[bit.trailing_zeros() as usize];
                    found.reads.entry(label).or_default().push(read);
                }
            });
        }
        for (label, instruction) in kept() {
            if let Some((reg, loses_value)) = self.change(instruction)
                && self.bit(reg) & suspects != 0
                && (loses_value || self.bit(reg) & states[label] != 0)
            {
                found.changes.insert(label, (reg, loses_value));
            }
        }
    }
}
