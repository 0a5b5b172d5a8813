//! The weight of a test in a grade.

use std::fmt;
use std::iter::Sum;

const PARTS: f64 = 1_000.0;

/// Counted in thousandths, so that ten times 0.1 is 1. The default is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Points(u64);

impl Points {
    pub const ONE: Self = Self(PARTS as u64);
    /// For one test.
    pub const MAX: f64 = 1e9;

    /// `None` unless it is from 0 to [`Self::MAX`].
    pub fn new(value: f64) -> Option<Self> {
        (0.0..=Self::MAX)
            .contains(&value)
            .then(|| Self((value * PARTS).round() as u64))
    }

    pub fn value(self) -> f64 {
        self.0 as f64 / PARTS
    }
}

impl Sum for Points {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        Self(all.fold(0, |sum, it| sum.saturating_add(it.0)))
    }
}

impl fmt::Display for Points {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.value().fmt(f)
    }
}

impl serde::Serialize for Points {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_f64(self.value())
    }
}
