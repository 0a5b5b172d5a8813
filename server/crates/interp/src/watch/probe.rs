//! A small change to what one instruction does.

use faultline_ir::ops::{BinaryOp, Comparison, compare};
use faultline_ir::{FunctionId, Label, Scalar, VariableId};

/// Of a call that a probe adds.
pub const MAX_ARGUMENTS: usize = 4;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Probe {
    /// One instruction, or each use of a named constant.
    pub at: Vec<(FunctionId, Label)>,
    pub action: Action,
    pub when: When,
}

impl Probe {
    pub fn new(at: Vec<(FunctionId, Label)>, action: Action, when: When) -> Self {
        Self { at, action, when }
    }
}

/// Operands are counted in the order of `Instruction::each_operand`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// The operand, which has this type, reads as another value.
    Operand(usize, Scalar, Value),
    SwapOperands(usize, usize),
    /// The instruction's result, or the place of a `Relax` marker, gets another value.
    Result(Scalar, Value),
    /// For a `Binary`.
    Operator(BinaryOp),
    /// For a `Compare`.
    Comparison(Comparison),
    /// A `Skip` marker jumps.
    Skip,
    /// The variable gets another value, before the instruction runs.
    Assign(VariableId, Value),
    /// Before the instruction runs, a value is stored so many bytes past where the variable points,
    /// unless there is no such place.
    Store(VariableId, u32, Scalar, Value),
    /// The function is called with these variables, before the instruction runs.
    Call(FunctionId, [Option<VariableId>; MAX_ARGUMENTS]),
    /// The function returns these bits, before the instruction runs.
    Return(u64),
}

impl Action {
    /// Whether it stands for code that is missing, rather than for a change to its instruction.
    pub fn adds_code(self) -> bool {
        matches!(
            self,
            Self::Assign(..) | Self::Store(..) | Self::Call(..) | Self::Return(_)
        )
    }
}

/// A value, in terms of the one that it replaces.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    Bits(u64),
    /// For a pointer, in bytes.
    Plus(f64),
    /// `-`.
    Negated,
    /// `!`.
    Toggled,
    Variable(VariableId),
    Operand(usize),
}

/// At which arrivals a probe acts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum When {
    Always,
    /// At the first arrival after the run has taken this many steps.
    Once(u64),
    /// While the variable compares so with zero.
    Compares(VariableId, Comparison),
    /// While the variable points at an empty string.
    PointsAtZero(VariableId),
    /// While the statement decides about this one value.
    Keyed(Key),
    /// While the place of this `Relax` marker holds a value of that sign.
    Marks(Sign),
    /// While the first operand has these bits, such as the address of a `Load`.
    Takes(u64),
}

/// False and null are zero; true and any other pointer are positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    Negative,
    Zero,
    Positive,
}

impl Sign {
    pub fn of(ty: Scalar, bits: u64) -> Self {
        match () {
            () if compare(Comparison::Eq, ty, bits, 0) => Self::Zero,
            () if compare(Comparison::Lt, ty, bits, 0) => Self::Negative,
            () => Self::Positive,
        }
    }
}

/// The value that a condition decides about, such as the character that it classifies: the first
/// operand of an instruction in the probe's function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Key {
    pub at: Label,
    pub ty: Scalar,
    pub bits: u64,
}
