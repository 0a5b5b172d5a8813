//! How far loops and recursion are unwound.

use faultline_ir::{LoopId, Table};

/// A path that goes further is left out of the replica.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bounds {
    /// The most iterations of each loop, once it is open whether the loop goes on.
    pub open_iterations: Table<LoopId, u64>,
    /// The most iterations of a loop that is certain to go on. These cost little, so it is higher.
    pub certain_iterations: u64,
    /// The deepest call stack, for a call that may or may not happen.
    pub open_depth: u32,
    pub certain_depth: u32,
}
