//! Whole checks of small programs, through the crate's public interface.

mod causes;
mod components;
mod features;
mod fixes;
mod fixture;
mod guesses;
mod incremental;
mod large_programs;
mod limits;
mod long_tests;
mod missing_code;
mod ranking;
mod refinement;
mod scenes;
mod strategies;
mod test_code;
mod usual_edits;
