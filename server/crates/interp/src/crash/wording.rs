//! Puts a crash into words, with the user's names and values.

use std::fmt::{self, Display, Formatter};

use faultline_ir::Scalar;
use faultline_ir::ops::BinaryOp;

use super::{Access, BadFree, Crash, Division, ObjectName, Overrun, PointerState, StackOverflow};

pub(crate) fn number(ty: Scalar, bits: u64) -> String {
    match ty {
        Scalar::F32 => format!("{:?}", f32::from_bits(bits as u32)),
        Scalar::F64 => format!("{:?}", f64::from_bits(bits)),
        _ if ty.is_signed() => ty.extend(bits).to_string(),
        _ => bits.to_string(),
    }
}

/// For the types that arithmetic is done in.
pub(crate) fn type_name(ty: Scalar) -> &'static str {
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

impl Display for Crash {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::BadPointer {
                access,
                state,
                through,
            } => {
                let (verb, state) = (access.verb(), state.of_data());
                match through {
                    Some(name) => write!(f, "this {verb} through `{name}`, which {state}"),
                    None => write!(f, "this {verb} through a pointer that {state}"),
                }
            }
            Self::ScanIntoValue => f.write_str(
                "this stores its input through a value that is no address; is an `&` missing?",
            ),
            Self::ScanWithoutTarget => {
                f.write_str("the format has more conversions than there are places to store them")
            }
            Self::WriteToReadOnly(ObjectName::StringLiteral) => {
                f.write_str("this writes to a string literal, which cannot be changed")
            }
            Self::WriteToReadOnly(object) => {
                write!(f, "this writes to {object}, which cannot be changed")
            }
            Self::OutOfBounds(overrun) => overrun.fmt(f),
            Self::Unterminated(object) => {
                write!(
                    f,
                    "{object} is read as a string, but has no `'\\0'` to end it"
                )
            }
            Self::DoubleFree => f.write_str("this frees memory that was already freed"),
            Self::InvalidFree(what) => write!(f, "this frees {what}"),
            Self::InvalidCall(state) => {
                write!(
                    f,
                    "this calls a function pointer that {}",
                    state.of_handle()
                )
            }
            Self::InvalidStream(state) => {
                let hint = match state {
                    PointerState::Null => "; did `fopen` fail?",
                    _ => "",
                };
                let state = state.of_handle();
                write!(f, "this needs an open file, but the `FILE *` {state}{hint}")
            }
            Self::ClosedTwice => f.write_str("this closes a file that was already closed"),
            Self::DivisionByZero { division, divisor } => {
                write!(f, "this divides by zero ({} 0)", division.start())?;
                (divisor.iter()).try_for_each(|name| write!(f, ", as `{name}` is 0"))
            }
            Self::DivisionOverflow(division) => {
                let ty = type_name(division.ty);
                write!(f, "{} -1 overflows {ty}", division.start())
            }
            Self::StackOverflow(overflow) => overflow.fmt(f),
            Self::OutOfMemory { limit_bytes } => {
                let limit = limit_bytes >> 20;
                write!(f, "the program uses more than {limit} MB of memory")
            }
            Self::Aborted(reason) => f.write_str(reason),
        }
    }
}

impl Access {
    fn verb(self) -> &'static str {
        match self {
            Self::Read => "reads",
            Self::Write => "writes",
        }
    }

    fn participle(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Write => "written",
        }
    }
}

impl PointerState {
    fn of_data(self) -> &'static str {
        match self {
            Self::Null => "is null",
            Self::NearNull => "is null, or is a number rather than an address",
            Self::Uninitialized => "was never given a value",
            Self::Function => "points at a function",
            Self::Wild => "points at no object",
            Self::Freed => "points at memory that was freed",
            Self::Returned => "points at a local variable of a function that has returned",
        }
    }

    /// Of a function pointer or a `FILE *`.
    fn of_handle(self) -> &'static str {
        match self {
            Self::Null | Self::Uninitialized => self.of_data(),
            _ => "holds something else",
        }
    }
}

impl Division {
    /// The dividend and the operator.
    fn start(self) -> String {
        let sign = if self.op == BinaryOp::Div { '/' } else { '%' };
        format!("{} {sign}", number(self.ty, self.dividend))
    }
}

impl Display for ObjectName {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Variable(name) => write!(f, "`{name}`"),
            Self::Block => f.write_str("the allocated block"),
            Self::Argument => f.write_str("a part of `argv`"),
            Self::StringLiteral => f.write_str("the string literal"),
            Self::Unnamed => f.write_str("the object"),
        }
    }
}

impl Display for Overrun {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (object, verb) = (&self.object, self.access.verb());
        let has = match self.element_bytes {
            Some(element) => counted(self.object_bytes / u64::from(element), "element"),
            None => counted(self.object_bytes, "byte"),
        };
        let Some(offset) = self.offset else {
            return write!(f, "this {verb} far outside {object}, which has {has}");
        };
        if let (ObjectName::Variable(name), Some(element)) = (object, self.element_bytes)
            && self.bytes <= element.into()
            && !(0..self.object_bytes as i64).contains(&offset)
        {
            let (index, done) = (offset.div_euclid(element.into()), self.access.participle());
            return write!(f, "`{name}[{index}]` is {done}, but {object} has {has}");
        }
        write!(f, "this {verb} {}", counted(self.bytes, "byte"))?;
        if offset != 0 {
            write!(f, " at offset {offset}")?;
        }
        write!(
            f,
            ", but {object} has {}",
            counted(self.object_bytes, "byte")
        )
    }
}

impl Display for BadFree {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::MiddleOfBlock => f.write_str("a pointer into the middle of a block"),
            Self::NotAllocated(object) => write!(f, "{object}, which did not come from `malloc`"),
            Self::Uninitialized => f.write_str("a pointer that was never given a value"),
            Self::Wild => f.write_str("a pointer that did not come from `malloc`"),
        }
    }
}

impl Display for StackOverflow {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::LargeLocals => {
                f.write_str("the stack overflows: the local variables are too large")
            }
            Self::Recursion { function, depth } => write!(
                f,
                "the stack overflows in `{function}`, {depth} calls deep; does the recursion ever end?"
            ),
            Self::ArraySize {
                array,
                bytes,
                element_bytes,
            } => match element_bytes {
                Some(element) => {
                    let count = bytes / i64::from(*element);
                    write!(f, "{array} cannot have {count} elements")
                }
                None => write!(f, "{array} cannot have {bytes} bytes"),
            },
        }
    }
}
