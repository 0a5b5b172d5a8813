//! Reads the code of one function backwards: where a value comes from, and which branch leads here.

use faultline_ir::{Function, FunctionId, Home, Instruction, Label, Operand, Reg, Span, Table};
use rustc_hash::FxHashMap;

use super::survey::Survey;

/// How many instructions a look back passes at most, which keeps huge functions linear.
const REACH: usize = 400;

pub(super) struct Flow<'a> {
    pub id: FunctionId,
    pub function: &'a Function,
    /// For each instruction, those that jump to it.
    jumps_in: Table<Label, Vec<Label>>,
    names: FxHashMap<Reg, &'a str>,
}

/// Code that only runs if a condition comes out a certain way.
#[derive(Clone, Debug)]
pub(super) struct Arm {
    pub start: Label,
    /// The branches that lead to `start`, in order, each with the value of its condition that does.
    pub guards: Vec<(Label, bool)>,
}

impl<'a> Flow<'a> {
    /// One for each function of the test code.
    pub(super) fn of_test_code(survey: &Survey<'a>) -> Vec<Self> {
        let variables = survey.program.variables.values().iter();
        let mut in_registers: Vec<(Span, Reg, &str)> = variables
            .filter_map(|variable| match variable.home {
                Home::Reg(reg) => Some((variable.span, reg, variable.name.as_str())),
                _ => None,
            })
            .collect();
        in_registers.sort_by_key(|variable| variable.0);
        let new = |id: FunctionId| {
            let function = &survey.program.functions[id];
            let mut jumps_in = Table::from(vec![Vec::new(); function.code.len() + 1]);
            for (label, instruction) in function.code.iter() {
                instruction.each_target(|target| jumps_in[target].push(label));
            }
            let mut names = FxHashMap::default();
            if let Some(whole) = survey.program.facts.functions[id].definition {
                let start = (whole.file, whole.start);
                let first = in_registers.partition_point(|it| (it.0.file, it.0.start) < start);
                let own = in_registers[first..]
                    .iter()
                    .take_while(|it| whole.contains(it.0));
                names.extend(own.map(|&(_, reg, name)| (reg, name)));
            }
            Self {
                id,
                function,
                jumps_in,
                names,
            }
        };
        survey.test_code().map(new).collect()
    }

    pub(super) fn at(&self, label: Label) -> &'a Instruction {
        &self.function.code[label]
    }

    pub(super) fn span(&self, label: Label) -> Option<Span> {
        self.function.spans[label]
    }

    pub(super) fn code(
        &self,
    ) -> impl DoubleEndedIterator<Item = (Label, &'a Instruction)> + use<'a> {
        self.function.code.iter()
    }

    /// The variable that a register holds.
    pub(super) fn name(&self, reg: Reg) -> Option<&'a str> {
        self.names.get(&reg).copied()
    }

    /// The one instruction that gives an operand the value that it has at `label`.
    pub(super) fn writer(&self, label: Label, operand: Operand) -> Option<Label> {
        let Operand::Reg(reg) = operand else {
            return None;
        };
        let mut earliest_jump = label;
        for at in before(label) {
            for &from in &self.jumps_in[Label(at.0 + 1)] {
                earliest_jump = earliest_jump.min(if from > at { Label(0) } else { from });
            }
            if self.at(at).result() == Some(reg) {
                return (earliest_jump > at).then_some(at);
            }
        }
        None
    }

    /// The operand, and those that it was copied or converted from, each with where it is read.
    pub(super) fn copies(
        &self,
        label: Label,
        operand: Operand,
    ) -> impl Iterator<Item = (Label, Operand)> {
        std::iter::successors(Some((label, operand)), |&(label, operand)| {
            let writer = self.writer(label, operand)?;
            match *self.at(writer) {
                Instruction::Copy { from, .. } | Instruction::Convert { from, .. } => {
                    Some((writer, from))
                }
                _ => None,
            }
        })
    }

    /// The instruction that computes a value, before any copies and conversions.
    pub(super) fn source(&self, label: Label, operand: Operand) -> Option<Label> {
        let (label, operand) = self.copies(label, operand).last()?;
        self.writer(label, operand)
    }

    /// Where paths join, the instructions that compute a value on each, as in `a ? b : c`.
    pub(super) fn sources_by_path(&self, label: Label, operand: Operand) -> Vec<Label> {
        let Some((label, Operand::Reg(reg))) = self.copies(label, operand).last() else {
            return Vec::new();
        };
        let mut earlier = std::iter::once(label).chain(before(label));
        let Some(join) = earlier.find(|&it| !self.jumps_in[it].is_empty()) else {
            return Vec::new();
        };
        let ends = self.jumps_in[join].iter().chain([&join]);
        let writers = ends.filter_map(|end| Some(Label(end.0.checked_sub(1)?)));
        writers
            .filter(|&it| self.at(it).result() == Some(reg))
            .filter_map(|writer| match *self.at(writer) {
                Instruction::Copy { from, .. } | Instruction::Convert { from, .. } => {
                    self.source(writer, from)
                }
                _ => Some(writer),
            })
            .collect()
    }

    pub(super) fn constant(&self, label: Label, operand: Operand) -> Option<u64> {
        match self.copies(label, operand).last()? {
            (_, Operand::Const(bits)) => Some(bits),
            _ => None,
        }
    }

    pub(super) fn condition(&self, branch: Label) -> Option<Operand> {
        match *self.at(branch) {
            Instruction::Branch { condition, .. } => Some(condition),
            _ => None,
        }
    }

    /// The arms that `label` lies in, innermost first. What follows an early exit is one too, but
    /// what follows a loop is not.
    pub(super) fn arms(&self, label: Label) -> impl Iterator<Item = Arm> {
        let mut earliest_jump = label;
        std::iter::once(label)
            .chain(before(label))
            .filter_map(move |start| {
                let arm = (earliest_jump >= start)
                    .then(|| self.arm_at(start))
                    .flatten();
                earliest_jump = self.jumps_in[start]
                    .iter()
                    .fold(earliest_jump, |a, &b| a.min(b));
                arm
            })
    }

    fn arm_at(&self, start: Label) -> Option<Arm> {
        let previous = Label(start.0.checked_sub(1)?);
        if matches!(self.at(previous), Instruction::Repeat { .. }) {
            return None;
        }
        let jumps = self.jumps_in[start].iter().map(|&from| (from, true));
        let falls = self
            .at(previous)
            .falls_through()
            .then_some((previous, false));
        let guards = jumps
            .chain(falls)
            .map(|(from, jumps)| match *self.at(from) {
                Instruction::Branch { when, .. } => Some((from, when == jumps)),
                _ => None,
            });
        let guards: Vec<_> = guards.collect::<Option<_>>()?;
        (!guards.is_empty()).then_some(Arm { start, guards })
    }

    /// Each `return` that the user wrote, with its value.
    pub(super) fn returns(
        &self,
    ) -> impl DoubleEndedIterator<Item = (Label, Option<Operand>)> + use<'a> {
        let spans = &self.function.spans;
        self.code()
            .filter_map(move |(label, instruction)| match *instruction {
                Instruction::Return(value) if spans[label].is_some() => Some((label, value)),
                _ => None,
            })
    }
}

fn before(label: Label) -> impl Iterator<Item = Label> {
    (0..label.0).rev().take(REACH).map(Label)
}
