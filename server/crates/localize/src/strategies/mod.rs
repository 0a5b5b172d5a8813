//! The ways to get from one replica for each test to diagnoses of all tests: CFaults' own, and the
//! three that its paper compares it with.

pub mod bugassist;
mod enumerate;
pub mod hsd;
mod single_test;
pub mod sniper;
pub mod unified;
