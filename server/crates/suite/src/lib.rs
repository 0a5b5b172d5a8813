//! Test files to a test suite, and comparing outputs.
//!
//! [`load_plan`] reads a program's sidecar, or finds the tests that other tools left beside it.
//! [`Expected`] decides whether an output is right.

mod discover;
mod expected;
mod formats;
mod import;
mod nearby;
mod plan;
mod reader;
mod released;
mod sidecar;
mod skim;
mod starter;

use std::path::{Path, PathBuf};

use faultline_ir::source::Files;

pub use expected::{Comparison, Cursor, Difference, Expected, Mode, Tolerance};
pub use plan::{Call, LoadedPlan, PlannedTest, Scenario, Specification, TestPlan, UnrunChecker};
use reader::Reader;
pub use released::{Loaded, Suite, Test, load};
pub use starter::starter_sidecar;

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
/// found around it, up to `root`. Test files can only name what lies under `root`, the program's
/// folder or `tests`.
pub fn load_plan(
    files: &dyn Files,
    program: &Path,
    tests: Option<&Path>,
    root: Option<&Path>,
) -> LoadedPlan {
    let mut reader = Reader::new(files, program, root);
    let sidecar = sidecar_path(program);
    match tests {
        Some(tests) => import::chosen(&mut reader, tests),
        None if reader.exists(&sidecar) => sidecar::read(&mut reader, &sidecar, None),
        None => {}
    }
    if tests.is_none() && reader.is_empty_handed() {
        discover::around_program(&mut reader);
    }
    formats::contest::advise_on_online_judge(&mut reader);
    reader.finish(tests)
}
