//! Undefined behaviour that a run survives. Each place is warned of once.

use faultline_ir::address::{self, UNINITIALIZED};
use faultline_ir::ops::BinaryOp;
use faultline_ir::{Instruction, Operand, Scalar, Span, Variable, VariableId};
use rustc_hash::FxHashSet;

use super::Machine;
use super::stacks::HeapEvent;
use crate::crash::wording;
use crate::{RunWarning, WarningKind};

const MAX_WARNINGS: usize = 100;

#[derive(Clone, Default)]
pub(super) struct Warnings {
    pub found: Vec<RunWarning>,
    places: FxHashSet<(Span, WarningKind)>,
}

impl Machine<'_> {
    /// Gives the warning if it is new.
    pub(super) fn warn(
        &mut self,
        span: Option<Span>,
        kind: WarningKind,
        variable: Option<VariableId>,
        message: impl FnOnce(&Self) -> String,
    ) -> Option<&mut RunWarning> {
        if let Some(span) = span
            && self.code.is_profiled
            && self.warnings.found.len() < MAX_WARNINGS
            && self.warnings.places.insert((span, kind))
        {
            let warning = RunWarning {
                span,
                kind,
                message: message(self),
                variable,
                related: None,
                allocated: Vec::new(),
            };
            self.warnings.found.push(warning);
            return self.warnings.found.last_mut();
        }
        None
    }

    pub(super) fn warn_of_variable(&mut self, id: VariableId) {
        self.warn_of_part(id, |variable| format!("`{}`", variable.name));
    }

    fn warn_of_part(&mut self, id: VariableId, part: impl FnOnce(&Variable) -> String) {
        let (variable, used_at) = (&self.program.variables[id], self.span());
        let message = |_: &Self| format!("{} is used before it is given a value", part(variable));
        let kind = WarningKind::Uninitialized;
        if let Some(warning) = self.warn(Some(variable.span), kind, Some(id), message) {
            warning.related = used_at.map(|span| (span, "it is used here"));
        }
    }

    fn warn_of_memory(&mut self, pointer: u64) {
        let Some(id) = self.memory.object(pointer).and_then(|it| it.variable) else {
            return self.warn_of_block(pointer);
        };
        self.warn_of_part(id, |variable| {
            let name = &variable.name;
            match variable.element_bytes {
                Some(bytes @ 1..) => format!("`{name}[{}]`", address::offset(pointer) / bytes),
                _ if variable.ty.is_some() => format!("`{name}`"),
                _ => format!("a part of `{name}`"),
            }
        });
    }

    fn warn_of_block(&mut self, pointer: u64) {
        let message = |_: &Self| "this reads memory that was never given a value".into();
        if self
            .warn(self.span(), WarningKind::Uninitialized, None, message)
            .is_some()
        {
            let allocated = self.stack_of(pointer, HeapEvent::Allocated);
            let related = allocated
                .first()
                .map(|it| (it.span, "it was allocated here"));
            let warning = self.warnings.found.last_mut().expect("it was just added");
            (warning.related, warning.allocated) = (related, allocated);
        }
    }

    /// The current function returns `pointer`, which points into its own frame.
    #[cold]
    pub(super) fn warn_of_returned_local(&mut self, pointer: u64) {
        let Some(id) = self.memory.object(pointer).and_then(|it| it.variable) else {
            return;
        };
        let variable = &self.program.variables[id];
        let function = &self.program.functions[self.code.origins[self.last].function];
        let message = |_: &Self| {
            let (function, name) = (&function.name, &variable.name);
            format!(
                "this returns the address of `{name}`, which stops existing when `{function}` returns"
            )
        };
        if let Some(warning) = self.warn(
            self.span_of(self.last),
            WarningKind::Dangling,
            Some(id),
            message,
        ) {
            warning.related = Some((variable.span, "it is declared here, as a local variable"));
        }
    }

    /// The current instruction has loaded bytes that were never written.
    pub(super) fn warn_of_load(&mut self, pointer: u64) {
        let origin = self.code.origins[self.last];
        let function = &self.program.functions[origin.function];
        // Of the built-in functions, only those on strings look at what they load; the rest move it.
        let is_use = match self.span_of(self.last) {
            Some(_) => !sets_bit_field(&function.code.values()[origin.label.index()..]),
            None => function.name.starts_with("str"),
        };
        if is_use {
            self.warn_of_memory(pointer);
        }
    }

    /// The library has read `text` from `pointer`.
    pub(super) fn warn_of_text(&mut self, pointer: u64, text: &[u8]) {
        if self.code.is_profiled && text.contains(&UNINITIALIZED) {
            let patterns = (pointer..)
                .zip(text)
                .filter(|(_, byte)| **byte == UNINITIALIZED);
            let mut patterns = patterns.map(|(pointer, _)| pointer);
            if let Some(pointer) = patterns.find(|&at| self.memory.is_undefined(at, 1)) {
                self.warn_of_memory(pointer);
            }
        }
    }

    pub(super) fn warn_of_arithmetic(&mut self, op: BinaryOp, ty: Scalar, values: [u64; 3]) {
        let show = |index: usize| wording::number(ty, values[index]);
        let (span, name) = (self.span_of(self.last), wording::type_name(ty));
        let sign = match op {
            BinaryOp::Add => '+',
            BinaryOp::Sub => '-',
            BinaryOp::Mul => '*',
            _ => {
                self.warn(span, WarningKind::Shift, None, |_| {
                    format!(
                        "this shifts by {}, but {name} has {} bits",
                        show(1),
                        ty.bits()
                    )
                });
                return;
            }
        };
        self.warn(span, WarningKind::Overflow, None, |_| {
            let [left, right, result] = [0, 1, 2].map(show);
            format!("{left} {sign} {right} does not fit in {name}, and wraps around to {result}")
        });
    }

    pub(super) fn warn_of_format(&mut self, mismatch: &str) {
        self.warn(self.span(), WarningKind::Format, None, |_| mismatch.into());
    }

    #[cold]
    pub(super) fn warn_of_missing_return(&mut self) {
        self.warn(self.span(), WarningKind::MissingReturn, None, |this| {
            let function = &this.program.functions[this.code.origins[this.last].function];
            format!(
                "`{}` ends without returning a value, but its result is used",
                function.name
            )
        });
    }
}

/// Whether the code starts by loading a word only to mask it, add some bits and store it back.
fn sets_bit_field(code: &[Instruction]) -> bool {
    const REACH: usize = 12;
    let Some(&Instruction::Load { address, .. }) = code.first() else {
        return false;
    };
    let (mut masks, mut merges) = (false, false);
    for instruction in code.iter().take(REACH) {
        match *instruction {
            Instruction::Binary {
                op: BinaryOp::And,
                right: Operand::Const(_),
                ..
            } => masks = true,
            Instruction::Binary {
                op: BinaryOp::Or, ..
            } => merges = masks,
            Instruction::Store { address: to, .. } => return merges && to == address,
            _ => {}
        }
    }
    false
}
