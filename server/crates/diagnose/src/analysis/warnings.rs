//! What the report says about code that is suspect, whether or not a test fails.

use serde::Serialize;

use super::Location;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Warning {
    #[serde(flatten)]
    pub location: Location,
    pub code: &'static str,
    pub message: String,
}

impl Warning {
    pub fn new(location: Location, code: &'static str, message: String) -> Self {
        Self {
            location,
            code,
            message,
        }
    }
}
