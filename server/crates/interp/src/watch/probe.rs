//! A small change to what one instruction does.

use faultline_ir::ops::{BinaryOp, Comparison};
use faultline_ir::{FunctionId, Label, Scalar, VariableId};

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
    /// A zero byte is stored where the variable points, before the instruction runs.
    Terminate(VariableId),
    /// The function returns these bits, before the instruction runs.
    Return(u64),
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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
