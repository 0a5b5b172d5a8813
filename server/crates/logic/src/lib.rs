//! Terms, bit-blasting and weighted MaxSAT. This crate knows no C, and is the only one that knows rustsat.
//!
//! [`Terms`] builds truth values and bit-vectors, and folds what it can. A [`Solver`] turns what is
//! left into gates, those into clauses, and asks Glucose. [`MaxSat`] finds cheapest models with it.
//! Results never depend on the clock, unless a [`Stop`] strikes.

mod blast;
mod budget;
mod circuit;
mod cnf;
mod intern;
mod maxsat;
mod model;
mod op;
mod solver;
mod terms;
#[cfg(test)]
mod tests;
mod value;
mod wcnf;

pub use budget::{Effort, Stop};
pub use maxsat::{MaxSat, Optimum};
pub use model::Model;
pub use op::{FloatCmp, FloatOp, IntCmp, IntOp};
pub use solver::{Outcome, Solver};
pub use terms::{Cases, Enumerated, Terms};
pub use value::{Bool, Word};
pub use wcnf::write_wcnf;
