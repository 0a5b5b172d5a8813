//! Stress testing: finds inputs on which a program differs from a *reference*, a program that is
//! trusted to be right.
//!
//! A [`Judge`] runs both on one input. The inputs come from the user's generator ([`generated`]) or
//! are made up from the tests ([`explore`]). [`growth`] compares how the steps of the two grow.

mod checker;
mod exploration;
mod generator;
mod growth;
mod habits;
mod judge;

pub use checker::{CheckerProgram, Ruling};
pub use exploration::{Exploration, explore};
pub use generator::{Generated, GeneratorFailure, generated};
pub use growth::{Growth, Measurement, growth};
pub use habits::Habits;
pub use judge::{Judge, Trial};
