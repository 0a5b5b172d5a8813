//! The program form that faultline runs and encodes.
//!
//! A [`Program`] is a list of functions over typed registers and byte-addressed objects. Markers
//! in the code say what each [`Component`] may do when it is at fault. Whatever both executors
//! must agree on bit for bit is defined here once: [`ops`], [`address`], [`format`], [`pure`]
//! and [`stream`]. An [`AnnotatedProgram`] adds the [`Facts`] that instructions do not show.

pub mod address;
mod component;
mod facts;
pub mod format;
mod hook;
mod id;
mod inner_array;
mod instruction;
pub mod ops;
mod program;
pub mod pure;
mod scalar;
pub mod source;
pub mod stream;

pub use component::{
    Component, ComponentKind, Deviation, Gap, Point, PrintArgument, PrintSite, PrintStyle,
};
pub use facts::{AnnotatedProgram, Facts, FunctionFacts, Origin};
pub use hook::Hook;
pub use id::{
    ComponentId, FileId, FunctionId, GlobalId, Label, LoopId, PointId, Reg, SiteId, SlotId, Table,
    VariableId,
};
pub use inner_array::{InnerArray, InnerArrayName, InnerArrays};
pub use instruction::{Callee, Instruction, Intrinsic, Operand, Place, Trap};
pub use program::{Function, Global, Home, Loop, Program, Slot, Variable};
pub use scalar::Scalar;
pub use source::Span;
