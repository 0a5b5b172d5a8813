//! The test formats of other tools. Each test means what it means in its own tool, and what cannot
//! be followed is named in a note or an error.

pub(crate) mod classroom;
mod classroom50;
mod commands;
pub(crate) mod competitest;
mod contest;
pub(crate) mod cph;
mod json;
pub(crate) mod kattis;
pub(crate) mod ostep;
pub(crate) mod pairs;
pub(crate) mod shell;
pub(crate) mod streams;
pub(crate) mod workflow;
pub(crate) mod yaml;

use std::collections::HashSet;
use std::path::PathBuf;

/// What many tests of one suite would otherwise each look up again.
#[derive(Default)]
pub(crate) struct Cache {
    kattis: kattis::Cache,
    pairs: pairs::Cache,
    /// The folders of pairs that were searched for files which are not followed.
    searched_folders: HashSet<PathBuf>,
    has_contest_tests: bool,
    has_command_tests: bool,
    /// Only a build file says how the tests' program is compiled.
    runs_make: bool,
}
