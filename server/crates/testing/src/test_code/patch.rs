//! Adds instructions to a function.

use std::collections::BTreeMap;

use faultline_ir::{Function, Instruction, Label, Reg, Scalar, Span, Table};

/// The targets of a snippet count from its own start; its length stands for what comes after it.
struct Snippet {
    code: Vec<Instruction>,
    span: Option<Span>,
    /// Its targets are labels of the function instead.
    leaves: bool,
}

/// A jump to an instruction also runs what was put before it, in the order in which it was put.
pub(super) struct Patch {
    before: BTreeMap<Label, Vec<Snippet>>,
    registers: Table<Reg, Scalar>,
    first_added: usize,
}

impl Patch {
    pub(super) fn new(function: &Function) -> Self {
        Self {
            before: BTreeMap::new(),
            registers: function.registers.clone(),
            first_added: function.registers.len(),
        }
    }

    /// A register for a value that does not outlive one snippet.
    pub(super) fn scratch(&mut self, ty: Scalar) -> Reg {
        let mut added = self.registers.iter().skip(self.first_added);
        let known = added.find(|it| *it.1 == ty).map(|it| it.0);
        drop(added);
        known.unwrap_or_else(|| self.registers.push(ty))
    }

    /// Targets in `code` count from its start.
    pub(super) fn insert(&mut self, label: Label, code: Vec<Instruction>, span: Option<Span>) {
        let leaves = false;
        let snippets = self.before.entry(label).or_default();
        snippets.push(Snippet { code, span, leaves });
    }

    /// Makes the code from `label` up to `target` never run.
    pub(super) fn skip(&mut self, label: Label, target: Label) {
        self.before.entry(label).or_default().push(Snippet {
            code: vec![Instruction::Jump(target)],
            span: None,
            leaves: true,
        });
    }

    pub(super) fn apply(mut self, function: &mut Function) {
        let mut moved = Table::<Label, Label>::default();
        let mut added = 0;
        for label in function.code.ids() {
            moved.push(Label::from(label.index() + added));
            let snippets = self.before.get(&label).into_iter().flatten();
            added += snippets.map(|it| it.code.len()).sum::<usize>();
        }
        let (mut code, mut spans) = (Table::default(), Table::default());
        for (label, instruction) in function.code.iter() {
            for snippet in self.before.remove(&label).unwrap_or_default() {
                let start = code.len() as u32;
                for instruction in snippet.code {
                    code.push(retargeted(instruction, |target| match snippet.leaves {
                        true => moved[target],
                        false => Label(start + target.0),
                    }));
                    spans.push(snippet.span);
                }
            }
            code.push(retargeted(instruction.clone(), |target| moved[target]));
            spans.push(function.spans[label]);
        }
        (function.code, function.spans, function.registers) = (code, spans, self.registers);
    }
}

fn retargeted(mut instruction: Instruction, new: impl Fn(Label) -> Label) -> Instruction {
    match &mut instruction {
        Instruction::Jump(target)
        | Instruction::Branch { target, .. }
        | Instruction::Skip { target, .. }
        | Instruction::Repeat { head: target, .. } => *target = new(*target),
        Instruction::Switch { cases, default, .. } => {
            cases.iter_mut().for_each(|case| case.1 = new(case.1));
            *default = new(*default);
        }
        _ => {}
    }
    instruction
}
