//! Terms, bit-blasting and weighted MaxSAT.
#![allow(dead_code)]

mod budget;
mod intern;
mod model;
mod op;
mod terms;
mod value;

pub use budget::{Effort, Stop};
pub use model::Model;
pub use op::{FloatCmp, FloatOp, IntCmp, IntOp};
pub use terms::{Cases, Terms};
pub use value::{Bool, Word};
