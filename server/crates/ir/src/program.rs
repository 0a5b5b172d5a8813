//! A whole program: its functions, its objects and its tables of places.

use crate::{
    Component, ComponentId, FunctionId, GlobalId, Instruction, Label, LoopId, Point, PointId,
    PrintSite, Reg, Scalar, SiteId, SlotId, Span, Table, VariableId,
};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    /// All of the user's, and those of the library that are named.
    pub functions: Table<FunctionId, Function>,
    pub globals: Table<GlobalId, Global>,
    pub variables: Table<VariableId, Variable>,
    pub loops: Table<LoopId, Loop>,
    pub components: Table<ComponentId, Component>,
    pub points: Table<PointId, Point>,
    pub sites: Table<SiteId, PrintSite>,
    /// Takes `argc` and `argv`, sets up the globals, calls `main` and exits with its result.
    pub main: Option<FunctionId>,
    /// For each test of one call, in the order asked for: sets up the globals, makes the call and
    /// ends with `Intrinsic::Returned`, or exits with 0 if no result is expected.
    pub calls: Vec<FunctionId>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Function {
    pub name: String,
    /// How many of the first registers are parameters.
    pub parameters: u32,
    /// Registers start with the uninitialized pattern.
    pub registers: Table<Reg, Scalar>,
    /// Slots start with the uninitialized pattern, and live as long as the frame.
    pub slots: Table<SlotId, Slot>,
    /// The last instruction does not fall through.
    pub code: Table<Label, Instruction>,
    /// For each instruction, the expression that it came from. Built-in code has none, and what
    /// goes wrong there is placed at the nearest call that has one.
    pub spans: Table<Label, Option<Span>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Slot {
    /// 0 for a slot of variable length.
    pub bytes: u32,
    pub variable: Option<VariableId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Global {
    pub bytes: u32,
    /// The first bytes; the rest is zero.
    pub initial: Vec<u8>,
    /// String literals are read-only.
    pub read_only: bool,
    pub variable: Option<VariableId>,
}

/// A variable of the user's, for messages.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    pub name: String,
    /// The name in its declaration.
    pub span: Span,
    /// Absent for arrays, structs and unions.
    pub ty: Option<Scalar>,
    /// The size of an element, for an array.
    pub element_bytes: Option<u32>,
    pub home: Home,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    Reg(Reg),
    Slot(SlotId),
    Global(GlobalId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loop {
    /// Its condition, or its keyword if it has none. Absent in built-in code.
    pub span: Option<Span>,
}
