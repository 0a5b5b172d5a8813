//! The one ordered list of places to look at, and how far it can be trusted.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Location;

/// A place that may be at fault. The list has at most one for each line.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RankedPlace {
    #[serde(flatten)]
    pub location: Location,
    /// Absent outside any function.
    pub function: Option<String>,
    /// It is a fault of one of the report's diagnoses.
    pub proved: bool,
    pub text: String,
    /// Why to look here, in one sentence. For a proved place, the message of its fault.
    pub reason: String,
    /// The signals that gave it its rank, if [`super::Options::evidence`] asks for them.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub evidence: BTreeMap<&'static str, f32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Confidence {
    /// The fault is very likely among the first three places.
    High,
    /// The fault was not pinned down.
    Low,
}

impl RankedPlace {
    /// An unproved place outside any function.
    pub fn new(location: Location, text: String, reason: String) -> Self {
        Self {
            location,
            function: None,
            proved: false,
            text,
            reason,
            evidence: BTreeMap::new(),
        }
    }
}
