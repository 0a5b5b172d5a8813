//! What the report says about code that is suspect, whether or not a test fails.

use serde::Serialize;

use super::{Location, Step};

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Warning {
    #[serde(flatten)]
    pub location: Location,
    pub code: &'static str,
    pub message: String,
    /// Other places that belong to it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub related: Vec<Step>,
}

impl Warning {
    pub fn new(location: Location, code: &'static str, message: String) -> Self {
        Self {
            location,
            code,
            message,
            related: Vec::new(),
        }
    }
}
