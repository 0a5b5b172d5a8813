//! Test files to a test suite, and comparing outputs.
//!
//! [`load_plan`] reads a program's sidecar, or finds the tests that other tools left beside it.
//! `project` works out what no file says: that a program is a C suite, and what it is built from.
//! [`Expected`] decides whether an output is right.

mod append;
mod discover;
mod expected;
mod formats;
mod helpers;
mod import;
mod nearby;
mod plan;
mod points;
mod project;
mod reader;
mod released;
mod sidecar;
mod skim;
mod starter;

use std::path::{Path, PathBuf};

use faultline_ir::source::Files;

pub use append::{NewTest, sidecar_with_test, with_test};
pub use expected::{Comparison, Cursor, Difference, Expected, Mode, Tolerance};
pub use helpers::{Checker, HelperPaths};
pub use plan::{
    Call, Leaks, LoadedPlan, MergedOutput, PlannedTest, Scenario, Specification, TestPlan,
    UnrunChecker,
};
pub use points::Points;
use project::Projects;
use reader::Reader;
pub use released::{Loaded, Suite, Test, load};
pub use skim::{c_tokens, defines_main};
pub use starter::{Starter, starter_sidecar, starters};

const SIDECAR_SUFFIX: &str = ".tests.toml";

/// `NAME.tests.toml` beside `NAME.c`.
pub fn sidecar_path(program: &Path) -> PathBuf {
    program.with_extension(&SIDECAR_SUFFIX[1..])
}

/// The inverse of [`sidecar_path`]; `None` if this is no sidecar.
pub fn program_path(sidecar: &Path) -> Option<PathBuf> {
    let stem = Path::new(sidecar.file_stem()?);
    let is_sidecar = reader::name_of(sidecar).ends_with(SIDECAR_SUFFIX);
    is_sidecar.then(|| sidecar.with_file_name(stem.with_extension("c")))
}

/// The tests of `program`: those at `tests` if that is given, else those of its sidecar, else those
/// found around it, up to `root`, else the program itself if it is a C suite. Test files can only
/// name what lies under `root`, the program's folder or `tests`.
pub fn load_plan(
    files: &dyn Files,
    program: &Path,
    tests: Option<&Path>,
    root: Option<&Path>,
) -> LoadedPlan {
    Projects::around(files, program, root).load(program, tests)
}

/// As [`load_plan`], but a source file or a header without tests of its own stands for the tested
/// programs that it is part of. There is at least one plan, be it only one with an error.
pub fn load_plans(
    files: &dyn Files,
    file: &Path,
    tests: Option<&Path>,
    root: Option<&Path>,
) -> Vec<LoadedPlan> {
    let projects = Projects::around(files, file, root);
    let is_header = file.extension().is_some_and(|it| it == "h");
    let is_header_of_source = is_header && files.resolve(&file.with_extension("c")).is_some();
    let own = projects.load(file, tests);
    let users = match tests.is_none() && (own.untested || is_header_of_source) {
        true => projects.users(file),
        false => Vec::new(),
    };
    if users.is_empty() { vec![own] } else { users }
}

/// As [`load_plan`], for a file that was come upon in a search of `folder`. The suites of other
/// people's code in there, such as a framework's own, do not count as tests.
pub fn load_plan_in(
    files: &dyn Files,
    folder: &Path,
    program: &Path,
    tests: Option<&Path>,
    root: Option<&Path>,
) -> LoadedPlan {
    Projects::around(files, program, root).load_in(folder, program, tests)
}

/// How a program is built, whether or not it has tests: the plan may have none.
pub fn load_build(files: &dyn Files, program: &Path, root: Option<&Path>) -> LoadedPlan {
    Projects::around(files, program, root).load_build(program)
}

/// Every C file under `root` that has tests of its own, or is a C suite; the nearest first.
pub fn programs_under(files: &dyn Files, root: &Path) -> Vec<PathBuf> {
    Projects::around(files, root, Some(root)).tested_programs(root)
}

/// Reads the test files of a program, of whatever format.
fn read_tests<'a>(
    files: &'a dyn Files,
    program: &'a Path,
    tests: Option<&Path>,
    root: Option<&'a Path>,
) -> Reader<'a> {
    let mut reader = Reader::new(files, program, root);
    match tests {
        Some(tests) => import::chosen(&mut reader, tests),
        None => read_sidecar(&mut reader),
    }
    if tests.is_none() && reader.is_empty_handed() {
        discover::around_program(&mut reader);
    }
    formats::streams::fit_to_program(&mut reader);
    reader.suite.helper_flags = (reader.suite.include.clone(), reader.suite.define.clone());
    reader
}

fn read_sidecar(reader: &mut Reader) {
    let sidecar = sidecar_path(reader.program);
    if reader.exists(&sidecar) {
        sidecar::read(reader, &sidecar, None);
    }
}
