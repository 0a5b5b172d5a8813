//! What the user sees and can do, a file for each feature of the protocol.

pub(super) mod actions;
pub(super) mod commands;
pub(super) mod diagnostics;
mod fixes;
pub(super) mod hover;
pub(super) mod lenses;
mod markup;
pub(super) mod new_test;
pub(super) mod overlap;
pub(super) mod progress;
pub(super) mod status;
pub(super) mod summary;
#[cfg(test)]
mod tests;
pub(super) mod wording;
