//! The test formats of other tools. Each keeps its own way of comparing.

pub mod classroom;
pub mod cph;
mod json;
pub mod kattis;
pub mod pairs;
mod shell;
