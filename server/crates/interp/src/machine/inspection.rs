//! Looks at single instructions just before they run, for the classic mistakes of beginners.
//!
//! It changes nothing in the run. It is slow, so only a run that is to be explained is inspected.

mod input;
mod numbers;
mod pointers;

use std::mem::discriminant;

use faultline_ir::{Callee, Instruction, Intrinsic, Scalar, Span, address};

use super::Machine;
use crate::code::R;
use crate::{Clue, ClueKind, OperandValue};

const MAX_CLUES: usize = 50;
/// A longer text is not looked at.
const MAX_TEXT: u64 = 256;
/// How many instructions ahead the use of a result is looked for.
const REACH: usize = 10;
const MAX_PENDING_OPERANDS: usize = 1 << 12;
const MAX_OPERANDS: usize = 1 << 19;

#[derive(Clone, Default)]
pub(super) struct Inspector {
    pub clues: Vec<Clue>,
    pub operands: Vec<OperandValue>,
    /// The operands that wait for the next observation in their frame, each with its depth.
    pending: Vec<(usize, Span, Scalar, u64)>,
    input: input::History,
    pointers: pointers::History,
}

impl<'a> Machine<'a> {
    pub(super) fn inspect(&mut self, invocation: u32) {
        let arguments = self.code.invocations[invocation as usize].arguments.clone();
        let mut values = [0; 8];
        let registers = &self.code.arguments[arguments];
        for (value, register) in values.iter_mut().zip(registers) {
            *value = self.registers[self.base + register.0 as usize];
        }
        let [first, second, third, ..] = values;
        let values = &values[..registers.len().min(values.len())];
        match *self.instruction() {
            Instruction::Load { to, address } => self.inspect_load(to, address, first),
            Instruction::Store { .. } => self.inspect_stored_pointer(first, second),
            Instruction::Return(_) => self.end_locals(),
            Instruction::Compare {
                ty: Scalar::Pointer,
                ..
            } => self.inspect_addresses(first, second),
            Instruction::Compare { ty, .. } => self.inspect_equality(ty, first, second),
            Instruction::Convert { to, ty, .. } => self.inspect_conversion(ty, to, first),
            Instruction::Index { .. } => self.note_negative_char(second),
            Instruction::Binary {
                to,
                op,
                left,
                right,
            } => {
                self.inspect_subtraction(op, to, first, second);
                self.inspect_same_operand(op, [left, right]);
            }
            Instruction::Print { format, .. } => {
                self.inspect_shared_arguments(&values[1 + usize::from(format.is_some())..]);
            }
            Instruction::Call {
                callee: Callee::Direct(callee),
                ..
            } => match &*self.program.functions[callee].name {
                "fgets" | "getline" => self.note_line_read(),
                "strcmp" | "strcasecmp" => {
                    self.inspect_compared_lines(first, second);
                    self.inspect_shared_arguments(values);
                }
                "memcpy" => self.inspect_overlap(first, second, third),
                "strcpy" | "strcat" => {
                    let length = self.text_at(second).map_or(0, |it| it.len() as u64 + 1);
                    self.inspect_overlap(first, second, length);
                }
                _ => {}
            },
            Instruction::Intrinsic { intrinsic, .. } => match intrinsic {
                Intrinsic::Scan => {
                    self.inspect_scan(first, second, registers.len().saturating_sub(2), third)
                }
                Intrinsic::ReadByte => self.inspect_read_byte(first),
                Intrinsic::AtEnd => self.note_end_test(first),
                Intrinsic::CopyBytes => self.copy_stored_pointers(first, second, third),
                _ => {}
            },
            _ => {}
        }
    }

    pub(super) fn note_operand(&mut self, register: R, ty: Scalar) {
        let (span, bits) = (
            self.span_of(self.last),
            self.registers[self.base + register.0 as usize],
        );
        if let Some(span) = span.filter(|_| self.inspector.pending.len() < MAX_PENDING_OPERANDS) {
            self.inspector
                .pending
                .push((self.callers.len(), span, ty, bits));
        }
    }

    /// Gives the current frame's operands to the observation with this index.
    pub(super) fn claim_operands(&mut self, observation: usize) {
        let (inspector, depth) = (&mut self.inspector, self.callers.len());
        let first = inspector.pending.partition_point(|&(at, ..)| at < depth);
        for (at, span, ty, bits) in inspector.pending.drain(first..) {
            if at == depth && inspector.operands.len() < MAX_OPERANDS {
                inspector.operands.push(OperandValue {
                    observation: observation as u32,
                    span,
                    ty,
                    bits,
                });
            }
        }
    }

    /// A later clue of the same kind and place is dropped.
    fn note_clue_at(&mut self, span: Option<Span>, kind: ClueKind) {
        let clues = &mut self.inspector.clues;
        let is_known = |clue: &Clue| {
            Some(clue.span) == span && discriminant(&clue.kind) == discriminant(&kind)
        };
        if let Some(span) = span.filter(|_| clues.len() < MAX_CLUES && !clues.iter().any(is_known))
        {
            clues.push(Clue { span, kind });
        }
    }

    fn note_clue(&mut self, kind: ClueKind) {
        self.note_clue_at(self.span(), kind);
    }

    /// The string at `pointer`, if it is short and looks like text.
    fn text_at(&self, pointer: u64) -> Option<Vec<u8>> {
        let mut text = Vec::new();
        for at in 0..MAX_TEXT {
            match self.memory.peek(address::moved(pointer, at), Scalar::U8)? as u8 {
                0 => return std::str::from_utf8(&text).is_ok().then_some(text),
                byte if byte.is_ascii_control() && !byte.is_ascii_whitespace() => return None,
                byte => text.push(byte),
            }
        }
        None
    }

    /// The few instructions after that of `op` in its loop, without the markers.
    fn instructions_after(&self, op: usize) -> impl Iterator<Item = &'a Instruction> + use<'a> {
        let origin = self.code.origins[op];
        let code = self.program.functions[origin.function].code.values();
        let is_marker = |it: &&Instruction| {
            matches!(
                it,
                Instruction::Skip { .. } | Instruction::Relax { .. } | Instruction::Gap(_)
            )
        };
        let later = code[origin.label.index() + 1..]
            .iter()
            .filter(move |it| !is_marker(it));
        (later.take_while(|it| !matches!(it, Instruction::Repeat { .. }))).take(REACH)
    }
}
