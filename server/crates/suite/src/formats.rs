//! The test formats of other tools. Each test means what it means in its own tool, and what cannot
//! be followed is named in a note or an error.

pub mod classroom;
mod classroom50;
mod commands;
pub mod competitest;
mod contest;
pub mod cph;
mod json;
pub mod kattis;
pub mod ostep;
pub mod pairs;
pub mod shell;
pub mod streams;
pub mod workflow;
pub mod yaml;

/// What many tests of one suite would otherwise each look up again.
#[derive(Default)]
pub struct Cache {
    kattis: kattis::Cache,
    pairs: pairs::Cache,
    has_contest_tests: bool,
}
