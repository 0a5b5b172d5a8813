//! Arrays that lie inside larger objects: members of structures, and rows. A pointer knows only its
//! whole object, so their lengths are kept here.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use crate::Span;

/// The places that use such an array.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct InnerArrays {
    /// By the span of the `Index` that picks an element to read or write.
    pub subscripts: BTreeMap<Span, InnerArray>,
    /// By the span of a call: the arguments that it may fill, each with its position.
    pub arguments: BTreeMap<Span, Vec<(usize, InnerArray)>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InnerArray {
    pub name: InnerArrayName,
    /// From 2 to `i32::MAX`.
    pub length: u32,
    pub element_bytes: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InnerArrayName {
    Member(String),
    /// With the name of the array of rows, if it has one.
    Row(Option<String>),
}

impl InnerArray {
    /// The code of the warning about an access outside it.
    pub const OVERRUN: &str = "overrun";

    pub fn new(name: InnerArrayName, length: u32, element_bytes: u32) -> Self {
        Self {
            name,
            length,
            element_bytes,
        }
    }

    pub fn bytes(&self) -> u64 {
        u64::from(self.length) * u64::from(self.element_bytes)
    }

    /// The message for an index that lies outside it.
    pub fn bad_index(&self, index: i64) -> String {
        let (name, length) = (&self.name, self.length);
        format!("the index is {index}, but {name} has {length} elements")
    }
}

impl Display for InnerArrayName {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Member(name) => write!(f, "the member `{name}`"),
            Self::Row(Some(name)) => write!(f, "a row of `{name}`"),
            Self::Row(None) => f.write_str("a row"),
        }
    }
}
