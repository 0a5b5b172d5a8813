//! Adds the checks of members and rows, for a program whose facts are known.

use faultline_ir::{Callee, InnerArray, InnerArrayName, Instruction, Intrinsic, Operand, Span};

use super::Compiler;
use crate::code::{Filled, Filling, Op};

/// The library's functions that store a text at their first argument.
const STORE_TEXT: [&str; 8] = [
    "strcpy",
    "stpcpy",
    "strcat",
    "strncat",
    "gets",
    "fgets",
    "vsprintf",
    "vsnprintf",
];
/// Those that store there as many bytes as their third argument says.
const STORE_BYTES: [&str; 3] = ["strncpy", "memcpy", "memmove"];

impl<'a> Compiler<'a> {
    /// The array that the current `Index` must stay in.
    pub(super) fn indexed_array(&self, index: Operand) -> Option<(Span, &'a InnerArray)> {
        // A constant index stands for bytes, or is that of a member with the same span.
        let span = self.function.spans[self.at].filter(|_| matches!(index, Operand::Reg(_)))?;
        Some((span, self.inner_arrays?.subscripts.get(&span)?))
    }

    /// After a call, checks the arrays that it has filled.
    pub(super) fn check_filled(&mut self) {
        let (args, callee) = match self.current() {
            Instruction::Intrinsic {
                intrinsic: Intrinsic::Scan | Intrinsic::ScanText | Intrinsic::FormatText(_),
                args,
                ..
            } => (args, None),
            Instruction::Call {
                callee: Callee::Direct(callee),
                args,
                ..
            } => (args, Some(&self.program.functions[*callee])),
            _ => return,
        };
        let span = self.function.spans[self.at];
        let arrays = span.and_then(|span| self.inner_arrays?.arguments.get(&span));
        for (position, array) in arrays.into_iter().flatten() {
            let filling = match (callee, &args[..]) {
                (Some(callee), _) if callee.spans.values().iter().any(Option::is_some) => continue,
                (None, _) => Filling::Text,
                (Some(callee), _) if STORE_TEXT.contains(&&*callee.name) => Filling::Text,
                // Copying several rows at once is a common shortcut.
                (Some(callee), &[_, _, count])
                    if STORE_BYTES.contains(&&*callee.name)
                        && matches!(array.name, InnerArrayName::Member(_)) =>
                {
                    Filling::Bytes(self.registers.read(count))
                }
                _ => continue,
            };
            let Some(&start) = args.get(*position).filter(|_| array.bytes() > 0) else {
                continue;
            };
            self.emit(Op::CheckFilled(self.code.filled.len() as u32));
            self.code.filled.push(Filled {
                start: self.registers.read(start),
                array: array.clone(),
                filling,
            });
        }
    }
}
