//! Puts a crash into words, with the user's names and values.

use faultline_ir::address::{self, ORIGIN};
use faultline_ir::ops::BinaryOp;
use faultline_ir::{Home, Instruction, Intrinsic, Operand, Scalar, Variable};

use super::{Machine, Stop, crash};
use crate::Ending;
use crate::compile::variables_of;
use crate::memory::{self, Fault, State};

type Explanation = (&'static str, String);

pub fn number(ty: Scalar, bits: u64) -> String {
    match ty {
        Scalar::F32 => format!("{:?}", f32::from_bits(bits as u32)),
        Scalar::F64 => format!("{:?}", f64::from_bits(bits)),
        _ if ty.is_signed() => ty.extend(bits).to_string(),
        _ => bits.to_string(),
    }
}

/// For the types that arithmetic is done in.
pub fn type_name(ty: Scalar) -> &'static str {
    match (ty.bytes(), ty.is_signed()) {
        (8, true) => "a 64-bit integer",
        (8, false) => "an unsigned 64-bit integer",
        (_, true) => "an `int`",
        (_, false) => "an `unsigned int`",
    }
}

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn is_uninitialized(pointer: u64) -> bool {
    address::object(pointer) == address::object(Scalar::Pointer.uninitialized())
}

fn state_of(pointer: u64) -> &'static str {
    match pointer {
        0 => "is null",
        _ if is_uninitialized(pointer) => "was never given a value",
        _ => "holds something else",
    }
}

pub fn bad_call(pointer: u64) -> Stop {
    let message = format!("this calls a function pointer that {}", state_of(pointer));
    crash("invalid-call", message)
}

pub fn bad_stream(stream: u64) -> Stop {
    let hint = if stream == 0 {
        "; did `fopen` fail?"
    } else {
        ""
    };
    let message = format!(
        "this needs an open file, but the `FILE *` {}{hint}",
        state_of(stream)
    );
    crash("invalid-stream", message)
}

pub fn closed_twice() -> Stop {
    crash(
        "invalid-stream",
        "this closes a file that was already closed",
    )
}

pub fn missing_target() -> Stop {
    let message = "the format has more conversions than there are places to store them";
    crash("invalid-pointer", message)
}

impl Machine<'_> {
    pub(super) fn explain(&self, fault: Fault) -> Ending {
        let (code, message) = match fault {
            Fault::Access {
                pointer,
                bytes,
                is_write,
            } => self.explain_access(pointer, bytes, is_write),
            Fault::Unterminated(pointer) => {
                let name = self.name_of(pointer);
                (
                    "out-of-bounds",
                    format!("{name} is read as a string, but has no `'\\0'` to end it"),
                )
            }
            Fault::NotAllocated(pointer) => self.explain_free(pointer),
            Fault::StackOverflow => ("stack-overflow", self.explain_stack()),
            Fault::Stopped => return Ending::Stopped,
            Fault::OutOfMemory => {
                let limit = self.setup.memory_bytes >> 20;
                (
                    "out-of-memory",
                    format!("the program uses more than {limit} MB of memory"),
                )
            }
        };
        Ending::Crashed { code, message }
    }

    fn variable_at(&self, pointer: u64) -> Option<&Variable> {
        Some(&self.program.variables[self.memory.object(pointer)?.variable?])
    }

    fn name_of(&self, pointer: u64) -> String {
        let state = self.memory.object(pointer).map(|object| object.state);
        match self.variable_at(pointer) {
            Some(variable) => format!("`{}`", variable.name),
            None if self.memory.is_allocated(pointer) => "the allocated block".into(),
            None if memory::is_heap(pointer) => "a part of `argv`".into(),
            None if state == Some(State::ReadOnly) => "the string literal".into(),
            None => "the object".into(),
        }
    }

    /// The variable that an operand of the current instruction is, or is a part or an offset of.
    fn variable_in(&self, mut operand: Operand) -> Option<&Variable> {
        const REACH: usize = 16;
        let origin = self.code.origins[self.last];
        let function = &self.program.functions[origin.function];
        let variables = variables_of(self.program, function);
        let variables = variables.iter().map(|&id| &self.program.variables[id]);
        let earlier = function.code.values()[..origin.label.index()].iter();
        let mut earlier = earlier.rev().take(REACH);
        loop {
            let Operand::Reg(reg) = operand else {
                return None;
            };
            if let Some(variable) = variables.clone().find(|it| it.home == Home::Reg(reg)) {
                return Some(variable);
            }
            operand = match *earlier.find(|instruction| instruction.result() == Some(reg))? {
                Instruction::Copy { from, .. }
                | Instruction::Convert { from, .. }
                | Instruction::Index { base: from, .. } => from,
                Instruction::Load { address, .. } => return self.scalar_at(address),
                _ => return None,
            };
        }
    }

    fn scalar_at(&self, address: Operand) -> Option<&Variable> {
        let function = &self.program.functions[self.code.origins[self.last].function];
        let variable = match address {
            Operand::Slot(slot) => &self.program.variables[function.slots[slot].variable?],
            Operand::Const(pointer) => self.variable_at(pointer)?,
            Operand::Reg(_) => return None,
        };
        variable.ty.map(|_| variable)
    }

    fn explain_access(&self, pointer: u64, bytes: u64, is_write: bool) -> Explanation {
        let verb = if is_write { "writes" } else { "reads" };
        let through = match *self.instruction() {
            Instruction::Load { address, .. } | Instruction::Store { address, .. } => self
                .variable_in(address)
                .filter(|variable| variable.ty == Some(Scalar::Pointer)),
            _ => None,
        };
        let subject = through.map_or("a pointer that".into(), |it| {
            format!("`{}`, which", it.name)
        });
        let with = |code, what: &str| (code, format!("this {verb} through {subject} {what}"));
        match self
            .memory
            .object(pointer)
            .map(|object| (object.state, object.size))
        {
            None if self.is_scanning() => (
                "invalid-pointer",
                "this stores its input through a value that is no address; is an `&` missing?"
                    .into(),
            ),
            None if address::object(pointer) == 0 && (through.is_some() || pointer == 0) => {
                with("null-pointer", "is null")
            }
            None if address::object(pointer) == 0 => with(
                "null-pointer",
                "is null, or is a number rather than an address",
            ),
            None if is_uninitialized(pointer) => with("invalid-pointer", "was never given a value"),
            None if memory::is_function(pointer) => with("invalid-pointer", "points at a function"),
            None => with("invalid-pointer", "points at no object"),
            Some((State::Dead, _)) if memory::is_heap(pointer) => {
                with("use-after-free", "points at memory that was freed")
            }
            Some((State::Dead, _)) => with(
                "use-after-return",
                "points at a local variable of a function that has returned",
            ),
            Some((State::ReadOnly, _)) if is_write => {
                let name = self.name_of(pointer).replace("the ", "a ");
                (
                    "read-only",
                    format!("this writes to {name}, which cannot be changed"),
                )
            }
            Some((_, size)) => (
                "out-of-bounds",
                self.explain_bounds(pointer, bytes, size.into(), is_write),
            ),
        }
    }

    fn is_scanning(&self) -> bool {
        matches!(
            self.instruction(),
            Instruction::Intrinsic {
                intrinsic: Intrinsic::Scan | Intrinsic::ScanText,
                ..
            }
        )
    }

    fn explain_bounds(&self, pointer: u64, bytes: u64, size: u64, is_write: bool) -> String {
        let (verb, done) = if is_write {
            ("writes", "written")
        } else {
            ("reads", "read")
        };
        let name = self.name_of(pointer);
        let offset = i64::from(pointer as u32) - i64::from(ORIGIN);
        let variable = self.variable_at(pointer);
        let element = variable
            .and_then(|it| it.element_bytes)
            .filter(|&bytes| bytes > 0);
        let has = match element {
            Some(element) => counted(size / u64::from(element), "element"),
            None => counted(size, "byte"),
        };
        match variable.zip(element) {
            _ if pointer as u32 == 0 => format!("this {verb} far outside {name}, which has {has}"),
            Some((variable, element))
                if bytes <= element.into() && !(0..size as i64).contains(&offset) =>
            {
                let index = offset.div_euclid(element.into());
                format!(
                    "`{}[{index}]` is {done}, but {name} has {has}",
                    variable.name
                )
            }
            _ => {
                let (bytes, has) = (counted(bytes, "byte"), counted(size, "byte"));
                let place = if offset == 0 {
                    String::new()
                } else {
                    format!(" at offset {offset}")
                };
                format!("this {verb} {bytes}{place}, but {name} has {has}")
            }
        }
    }

    fn explain_free(&self, pointer: u64) -> Explanation {
        let what = match self.memory.object(pointer).map(|object| object.state) {
            Some(State::Dead) if memory::is_heap(pointer) => {
                return (
                    "double-free",
                    "this frees memory that was already freed".into(),
                );
            }
            Some(_) if self.memory.is_allocated(pointer) => {
                "a pointer into the middle of a block".into()
            }
            Some(_) => format!(
                "{}, which did not come from `malloc`",
                self.name_of(pointer)
            ),
            None if is_uninitialized(pointer) => "a pointer that was never given a value".into(),
            None => "a pointer that did not come from `malloc`".into(),
        };
        ("invalid-free", format!("this frees {what}"))
    }

    fn explain_stack(&self) -> String {
        const DEEP: usize = 100;
        let depth = self.callers.len();
        if depth < DEEP {
            return "the stack overflows: the local variables are too large".into();
        }
        let users = self.frames().find(|&(op, _)| self.span_of(op).is_some());
        let origin = self.code.origins[users.map_or(self.last, |(op, _)| op)];
        let name = &self.program.functions[origin.function].name;
        format!("the stack overflows in `{name}`, {depth} calls deep; does the recursion ever end?")
    }

    pub(super) fn explain_array_size(&self, slot: u64, bytes: u64) -> Stop {
        let element = self.variable_at(slot).and_then(|it| it.element_bytes);
        let (name, count) = (self.name_of(slot), bytes as i64);
        let size = match element {
            Some(element @ 1..) => format!("{} elements", count / i64::from(element)),
            _ => format!("{count} bytes"),
        };
        crash("stack-overflow", format!("{name} cannot have {size}"))
    }

    pub(super) fn explain_division(&self, op: BinaryOp, ty: Scalar, left: u64, right: u64) -> Stop {
        let sign = if op == BinaryOp::Div { '/' } else { '%' };
        let left = number(ty, left);
        if right != 0 {
            let message = format!("{left} {sign} -1 overflows {}", type_name(ty));
            return crash("division-overflow", message);
        }
        let divisor = match *self.instruction() {
            Instruction::Binary { right, .. } => self.variable_in(right),
            _ => None,
        };
        let cause = divisor.map_or(String::new(), |it| format!(", as `{}` is 0", it.name));
        crash(
            "division-by-zero",
            format!("this divides by zero ({left} {sign} 0){cause}"),
        )
    }
}
