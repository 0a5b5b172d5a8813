//! The instructions of one function as they are written, with labels that are placed later.

use faultline_ir::{
    Function, Instruction, Label, Operand, Reg, Scalar, Slot, SlotId, Span, Table, Trap,
};

pub(super) struct Code {
    function: Function,
    labels: Table<Label, Mark>,
    /// Where the latest label was placed.
    last_placed: Option<usize>,
    /// Whether a run in which all components are healthy can get here.
    pub alive: bool,
    taken: Vec<Reg>,
    /// By type.
    free: [Vec<Reg>; Scalar::Pointer as usize + 1],
}

const UNPLACED: Label = Label(u32::MAX);

struct Mark {
    position: Label,
    /// Healthy code jumps to it.
    alive: bool,
}

impl Code {
    pub(super) fn new(name: &str) -> Self {
        Self {
            function: Function {
                name: name.into(),
                ..Function::default()
            },
            labels: Table::default(),
            last_placed: None,
            alive: true,
            taken: Vec::new(),
            free: Default::default(),
        }
    }

    /// To write a finished function again. It returns the old code and spans, and each old position
    /// is a label that is still to be placed.
    pub(super) fn reopened(
        mut function: Function,
    ) -> (Self, Table<Label, Instruction>, Table<Label, Option<Span>>) {
        let old = std::mem::take(&mut function.code);
        let spans = std::mem::take(&mut function.spans);
        let mut code = Self {
            function,
            ..Self::new("")
        };
        for _ in old.ids() {
            code.label();
        }
        (code, old, spans)
    }

    pub(super) fn parameter(&mut self, ty: Scalar) -> Reg {
        self.function.parameters += 1;
        self.register(ty)
    }

    pub(super) fn register(&mut self, ty: Scalar) -> Reg {
        self.function.registers.push(ty)
    }

    pub(super) fn register_like(&mut self, other: Reg) -> Reg {
        self.register(self.function.registers[other])
    }

    pub(super) fn slot(&mut self, slot: Slot) -> SlotId {
        self.function.slots.push(slot)
    }

    pub(super) fn temporary(&mut self, ty: Scalar) -> Reg {
        let register = self.free[ty as usize]
            .pop()
            .unwrap_or_else(|| self.register(ty));
        self.taken.push(register);
        register
    }

    /// The register that was wished for if it has this type, else a temporary one.
    pub(super) fn result(&mut self, wish: Option<Reg>, ty: Scalar) -> Reg {
        wish.filter(|&wish| self.function.registers[wish] == ty)
            .unwrap_or_else(|| self.temporary(ty))
    }

    /// Such a register is no variable, and nothing has been worked out from it.
    pub(super) fn is_latest_temporary(&self, register: Reg) -> bool {
        self.taken.last() == Some(&register)
    }

    pub(super) fn temporaries_taken(&self) -> usize {
        self.taken.len()
    }

    pub(super) fn release_temporaries(&mut self, down_to: usize) {
        for register in self.taken.drain(down_to..).rev() {
            self.free[self.function.registers[register] as usize].push(register);
        }
    }

    pub(super) fn label(&mut self) -> Label {
        self.labels.push(Mark {
            position: UNPLACED,
            alive: false,
        })
    }

    pub(super) fn place(&mut self, label: Label) {
        self.last_placed = Some(self.function.code.len());
        self.labels[label].position = self.function.code.len().into();
        self.alive |= self.labels[label].alive;
    }

    pub(super) fn emit(&mut self, instruction: Instruction, span: Option<Span>) {
        if self.alive && !matches!(instruction, Instruction::Skip { .. }) {
            instruction.each_target(|label| self.labels[label].alive = true);
        }
        self.alive &= instruction.falls_through();
        self.function.code.push(instruction);
        self.function.spans.push(span);
    }

    /// Whether any run can get here, healthy or not.
    fn is_reachable(&self) -> bool {
        let code = self.function.code.values();
        self.last_placed == Some(code.len()) || code.last().is_none_or(Instruction::falls_through)
    }

    pub(super) fn jump(&mut self, target: Label, span: Option<Span>) {
        if self.is_reachable() {
            self.emit(Instruction::Jump(target), span);
        }
    }

    pub(super) fn branch(
        &mut self,
        condition: Operand,
        when: bool,
        target: Label,
        span: Option<Span>,
    ) {
        match condition {
            Operand::Const(bits) if (bits != 0) == when => self.jump(target, span),
            Operand::Const(_) => {}
            _ => self.emit(
                Instruction::Branch {
                    condition,
                    when,
                    target,
                },
                span,
            ),
        }
    }

    pub(super) fn copy(&mut self, to: Reg, from: Operand, span: Option<Span>) {
        if from != Operand::Reg(to) {
            self.emit(Instruction::Copy { to, from }, span);
        }
    }

    /// Ends with a return of `value`, if the end can be reached.
    pub(super) fn finish(mut self, value: Option<Operand>, span: Option<Span>) -> Function {
        if self.is_reachable() {
            self.emit(Instruction::Return(value), span);
        }
        let resolve = |label: &mut Label| *label = self.labels[*label].position;
        for (here, instruction) in self.function.code.values_mut().iter_mut().enumerate() {
            match instruction {
                Instruction::Jump(target)
                | Instruction::Branch { target, .. }
                | Instruction::Skip { target, .. }
                | Instruction::Repeat { head: target, .. } => resolve(target),
                Instruction::Switch { cases, default, .. } => {
                    cases
                        .iter_mut()
                        .map(|(_, target)| target)
                        .chain([default])
                        .for_each(resolve);
                }
                _ => {}
            }
            // A label inside `({ … })` may be evaluated out of order, or not at all.
            let (repeats, mut is_sound) = (matches!(instruction, Instruction::Repeat { .. }), true);
            instruction.each_target(|target| {
                is_sound &= target != UNPLACED && (target.index() <= here) == repeats
            });
            if !is_sound {
                *instruction =
                    Instruction::Trap(Trap::Unsupported("a jump into an expression".into()));
            }
        }
        self.function
    }
}
