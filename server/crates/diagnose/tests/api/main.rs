//! Whole checks of small programs, through the crate's public interface.

mod components;
mod features;
mod fixes;
mod fixture;
mod incremental;
mod limits;
mod refinement;
mod strategies;
