//! Places that a message refers to, beside its own.

use serde::Serialize;

use super::Location;

/// A place, and what happens there.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Step {
    #[serde(flatten)]
    pub location: Location,
    /// On one line, with code in backticks.
    pub message: String,
}

/// A function that was running.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Frame {
    /// Where it was: for all frames but the innermost, at a call.
    #[serde(flatten)]
    pub location: Location,
    pub function: String,
    /// How many frames in a row were at this place; more than 1 in a recursion.
    pub count: u32,
}

impl Step {
    pub fn new(location: Location, message: String) -> Self {
        Self { location, message }
    }
}

impl Frame {
    pub fn new(location: Location, function: String, count: u32) -> Self {
        Self {
            location,
            function,
            count,
        }
    }
}
