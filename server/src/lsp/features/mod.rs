//! What the user sees and can do, a file for each feature of the protocol.

pub mod actions;
pub mod commands;
pub mod diagnostics;
pub mod hover;
pub mod lenses;
mod markup;
pub mod progress;
pub mod status;
pub mod wording;
