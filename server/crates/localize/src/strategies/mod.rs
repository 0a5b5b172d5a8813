//! The ways to get from one replica for each test to diagnoses of all tests: CFaults' own, and the
//! three that its paper compares it with.

pub(crate) mod bugassist;
mod enumerate;
pub(crate) mod hsd;
mod single_test;
pub(crate) mod sniper;
pub(crate) mod unified;
