//! What an inspected run notices: things that C allows, but that are seldom what was meant.

use faultline_ir::{FunctionId, Scalar, Span, VariableId};

/// Each place has one clue of a kind, from the first time that it was seen.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clue {
    pub span: Span,
    pub kind: ClueKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClueKind {
    /// `scanf` stops at input that does not fit its format, and its result is not looked at, or it
    /// `is_stuck`: it comes back to the same input.
    InputMismatch { next: Vec<u8>, is_stuck: bool },
    /// A read of a character or a line gets the newline that an earlier `scanf` left.
    LeftoverNewline { left_by: Span },
    /// This `feof` is false, and the read that follows fails unnoticed.
    ReadPastEnd { read: Span },
    /// This read keeps a newline, by which alone two texts then differ.
    KeptNewline { compared: Span, text: Vec<u8> },
    /// `==` or `!=` is given two addresses at which the same text lies.
    EqualTexts { text: Vec<u8> },
    /// This stores the address of a buffer, which was stored before with another text in it.
    SharedBuffer {
        buffer: Option<VariableId>,
        old: Vec<u8>,
        new: Vec<u8>,
    },
    /// Two arguments of this call point at one buffer.
    SameBuffer {
        positions: [usize; 2],
        buffer: Option<VariableId>,
        text: Vec<u8>,
    },
    /// This call copies between bytes that overlap, which only `memmove` may.
    Overlap {
        /// Where the block was allocated, or the variable is declared.
        origin: Option<Span>,
    },
    /// Both operands of `^` are read from one place, through different pointers.
    SameOperand,
    /// This stores the address of a local variable, and it is read after that has ended.
    EscapedLocal {
        variable: VariableId,
        function: FunctionId,
        used: Span,
        /// The call of the function that uses it.
        during: Option<Span>,
    },
    /// A number just short of a whole one is converted to an integer.
    Truncation {
        from: Scalar,
        value: u64,
        result: i64,
    },
    /// `==` or `!=` is given numbers that differ only by rounding.
    NearlyEqual { ty: Scalar, left: u64, right: u64 },
    /// A `char` above 127 is used as the negative number that it is.
    NegativeChar { value: i8 },
    /// An integer is converted to a signed type that cannot hold it.
    Narrowing { value: i64, to: Scalar, result: i64 },
    /// An unsigned subtraction goes below zero.
    BelowZero { left: u64, right: u64, result: u64 },
}

/// What a read from memory or a call gave, on the way to an observation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OperandValue {
    /// An index into the observations.
    pub observation: u32,
    pub span: Span,
    pub ty: Scalar,
    pub bits: u64,
}
