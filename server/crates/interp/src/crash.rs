//! The ways in which a run can crash, as data. [`wording`] puts them into words.

pub(crate) mod wording;

use faultline_ir::Scalar;
use faultline_ir::ops::BinaryOp;

/// Why a run could not go on. `Display` gives the message for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Crash {
    /// A read or write through a pointer that leads to no live object.
    BadPointer {
        access: Access,
        state: PointerState,
        /// The variable that holds the pointer, if one does.
        through: Option<String>,
    },
    /// `scanf` was given a value in place of an address.
    ScanIntoValue,
    /// `scanf` was given fewer addresses than its format has conversions.
    ScanWithoutTarget,
    WriteToReadOnly(ObjectName),
    OutOfBounds(Overrun),
    /// A string has no zero before its object ends.
    Unterminated(ObjectName),
    DoubleFree,
    InvalidFree(BadFree),
    /// A call through a pointer that is no function's.
    InvalidCall(PointerState),
    /// Input or output on a `FILE *` that is no stream.
    InvalidStream(PointerState),
    ClosedTwice,
    DivisionByZero {
        division: Division,
        /// The variable that is zero, if the divisor is one.
        divisor: Option<String>,
    },
    /// The least value of a signed type was divided by -1.
    DivisionOverflow(Division),
    StackOverflow(StackOverflow),
    OutOfMemory {
        limit_bytes: u64,
    },
    /// A failed `assert`, a call of `abort` and the like, with the front end's reason.
    Aborted(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    Read,
    Write,
}

/// What is wrong with a pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PointerState {
    Null,
    /// A small number: null with an offset, or an integer that was taken for an address.
    NearNull,
    Uninitialized,
    /// It points at a function, where data is wanted.
    Function,
    /// It points at nothing of the kind that is wanted.
    Wild,
    Freed,
    /// It points at a local variable of a function that has returned.
    Returned,
}

/// What the user would call an object in memory.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ObjectName {
    Variable(String),
    /// A block from `malloc` and its kin.
    Block,
    /// `argv` or one of its strings.
    Argument,
    StringLiteral,
    Unnamed,
}

/// An access that does not lie within its object.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overrun {
    pub access: Access,
    pub object: ObjectName,
    pub object_bytes: u64,
    /// The size of an element, if the object is an array variable.
    pub element_bytes: Option<u32>,
    /// Bytes from the start of the object; absent if too far away to tell.
    pub offset: Option<i64>,
    /// How many bytes were read or written.
    pub bytes: u64,
}

/// What `free` was given in place of a block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BadFree {
    MiddleOfBlock,
    NotAllocated(ObjectName),
    Uninitialized,
    Wild,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Division {
    /// `Div` or `Rem`.
    pub op: BinaryOp,
    pub ty: Scalar,
    pub dividend: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StackOverflow {
    LargeLocals,
    Recursion {
        function: String,
        depth: usize,
    },
    /// An array of variable length was given a negative or huge size.
    ArraySize {
        array: ObjectName,
        bytes: i64,
        element_bytes: Option<u32>,
    },
}

impl Crash {
    /// A stable name for the kind of crash, for people and their scripts.
    pub fn code(&self) -> &'static str {
        match self {
            Self::BadPointer { state, .. } => match state {
                PointerState::Null | PointerState::NearNull => "null-pointer",
                PointerState::Freed => "use-after-free",
                PointerState::Returned => "use-after-return",
                PointerState::Uninitialized | PointerState::Function | PointerState::Wild => {
                    "invalid-pointer"
                }
            },
            Self::ScanIntoValue | Self::ScanWithoutTarget => "invalid-pointer",
            Self::WriteToReadOnly(_) => "read-only",
            Self::OutOfBounds(_) | Self::Unterminated(_) => "out-of-bounds",
            Self::DoubleFree => "double-free",
            Self::InvalidFree(_) => "invalid-free",
            Self::InvalidCall(_) => "invalid-call",
            Self::InvalidStream(_) | Self::ClosedTwice => "invalid-stream",
            Self::DivisionByZero { .. } => "division-by-zero",
            Self::DivisionOverflow(_) => "division-overflow",
            Self::StackOverflow(_) => "stack-overflow",
            Self::OutOfMemory { .. } => "out-of-memory",
            Self::Aborted(_) => "abort",
        }
    }

    /// Whether the run went past the end of an object, or before its start.
    pub fn is_out_of_bounds(&self) -> bool {
        matches!(self, Self::OutOfBounds(_) | Self::Unterminated(_))
    }

    /// Whether the run used up its stack or its memory.
    pub fn is_exhaustion(&self) -> bool {
        matches!(self, Self::StackOverflow(_) | Self::OutOfMemory { .. })
    }
}
