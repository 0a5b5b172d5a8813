//! Runs a program's tests, and holds what the later stages share. This crate is one of faultline's
//! internals, and offers no stable interface.
//!
//! [`runs`] runs the tests. The result is a [`tested::TestedProgram`]: the compiled program with one
//! [`test_run::TestRun`] for each test. The searches for diagnoses and for fixes both start from
//! it. They share two more types: a [`place`] is a piece of code that a report can point at, and a
//! [`finding`] is a diagnosis with its proof. This crate neither solves formulas nor edits code.

pub mod budget;
pub mod clock;
pub mod counters;
pub mod coverage;
pub mod finding;
pub mod formats;
pub mod inputs;
pub mod layout;
pub mod limits;
pub mod parallel;
pub mod place;
pub mod runs;
pub mod spans;
pub mod stress;
pub mod test_code;
pub mod test_run;
pub mod tested;
pub mod text;
