//! What the user sees and can do, a file for each feature of the protocol.

pub mod actions;
pub mod commands;
pub mod diagnostics;
mod fixes;
pub mod hover;
pub mod lenses;
mod markup;
pub mod new_test;
pub mod overlap;
pub mod progress;
pub mod status;
pub mod summary;
#[cfg(test)]
mod tests;
pub mod wording;
