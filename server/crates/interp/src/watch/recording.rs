//! What a recorded stretch of a run did, statement by statement.

use std::ops::Range;

use faultline_ir::{ComponentId, FunctionId, Label, PointId, Scalar, Span, VariableId};

use super::Key;

/// The events are in the order of time, so the last one is where the run failed or was stopped.
/// What was written before the recording began has no event, and nothing depends on it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Recording {
    pub events: Vec<Event>,
    pub(crate) dependences: Vec<Dependence>,
    /// In the order of time.
    pub loads: Vec<Load>,
    /// In the order of their first events.
    pub holders: Vec<Holder>,
}

/// One execution of a statement. A call of a built-in function is part of it. A call of the user's
/// own function splits it in two: the event that passes the arguments, and the one that goes on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Event {
    /// Absent in test code.
    pub component: Option<ComponentId>,
    /// The component's statement, or else the expression.
    pub span: Span,
    pub function: FunctionId,
    /// How many calls deep it is.
    pub depth: u32,
    /// How many steps the run had taken before it.
    pub steps: u64,
    /// What it assigned, returned or decided. The point has the type and the name of the place.
    pub value: Option<(PointId, u64)>,
    /// The first character that it read or, if there is none, the first number that it compared.
    pub key: Option<Key>,
    /// The event whose decision, or whose call, made this one run.
    pub control: Option<u32>,
    pub(crate) reads: Range<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dependence {
    /// An index into the events.
    pub event: u32,
    pub kind: DependenceKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DependenceKind {
    /// It wrote a value that is read here.
    Value,
    /// It allocated or declared memory that is read here, and that nothing has filled since.
    Unfilled,
    /// It allocated the block on which the run crashes here.
    Allocation,
    /// It freed the block on which the run crashes here.
    Release,
    /// It wrote the last bytes of the block on which the run crashes here.
    LastWrite,
}

/// One read of a scalar from memory.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Load {
    pub event: u32,
    pub at: (FunctionId, Label),
    pub address: u64,
    pub ty: Scalar,
    pub bits: u64,
    /// The last event that wrote there, if any did.
    pub writer: Option<u32>,
}

/// A local pointer had this value when a statement of the code under test began.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Holder {
    pub component: ComponentId,
    pub variable: VariableId,
    pub pointer: u64,
    /// The first and the last such event.
    pub events: (u32, u32),
}

impl Recording {
    /// The earlier events whose data an event uses.
    pub fn reads(&self, event: &Event) -> &[Dependence] {
        &self.dependences[event.reads.start as usize..event.reads.end as usize]
    }
}
