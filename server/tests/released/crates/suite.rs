//! The released items of `faultline-suite`.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::hash::Hash;
use std::path::{Path, PathBuf};

use faultline_ir::source::{Files, Problem, Sources, Span};
use faultline_suite::{
    Call, Comparison, Cursor, Difference, Expected, Loaded, Mode, Scenario, Suite, Test, Tolerance,
};
use serde::Serialize;

fn comparison() {
    builds!(Comparison { mode: Mode, ignore_case: bool, tolerance: Option<Tolerance> });
    implements!(Comparison: Clone, Copy, Debug, Default, PartialEq, Eq, Hash, From<Mode>, Send);
    implements!(Comparison: Sync);
}

fn cursor() {
    implements!(Cursor: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Send, Sync);
}

fn difference() {
    builds!(Difference {
        line: u32,
        expected: String,
        actual: String,
        expected_offset: u32,
        actual_offset: u32,
    });
    implements!(Difference: Clone, Debug, PartialEq, Eq, Serialize, Send, Sync);
}

fn expected() {
    implements!(Expected: Clone, PartialEq, Eq, Hash, Debug, Send, Sync);
    fn new(text: impl AsRef<[u8]>, comparison: Comparison) -> Expected {
        Expected::new(text, comparison)
    }
    fn exact(text: impl AsRef<[u8]>) -> Expected {
        Expected::exact(text)
    }
    let _: fn(&str) -> Result<Expected, String> = Expected::regex;
    let _: fn(&Expected) -> &[u8] = Expected::text;
    let _: fn(&Expected) -> Option<Comparison> = Expected::comparison;
    let _: fn(&Expected) -> Option<f64> = Expected::tolerance;
    let _: fn(&Expected, &[u8]) -> bool = Expected::matches;
    let _: fn(&Expected, &[u8]) -> Option<Difference> = Expected::first_difference;
    let _: fn(&Expected, &[u8]) -> bool = Expected::is_doomed;
    let _: fn(&Expected, &[u8]) -> Option<&'static str> = Expected::forgiving_setting;
    let _: fn(&Expected) -> Cursor = Expected::start;
    let _: fn(&Expected, Cursor, &[u8]) -> Option<Cursor> = Expected::advance;
    let _: fn(&Expected, Cursor) -> bool = Expected::accepts;
    let _: fn(&Expected, Cursor) -> usize = Expected::offset;
    let _: fn(&Expected, Cursor) -> &[u8] = Expected::upcoming;
    let _: fn(&Expected) -> &[Cursor] = Expected::cursors;
    let _: fn(&Expected, Cursor) -> usize = Expected::first_reachable;
    let _: fn(&Expected, Cursor, Cursor) -> Vec<u8> = Expected::bridge;
}

fn mode() {
    matches_in_full!(Mode {
        Exact,
        OptionalFinalNewline,
        Lines,
        Tokens,
        Contains,
        Trimmed,
        TrimmedLines,
    });
    implements!(Mode: Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Send, Sync);
    implements!(Comparison: From<Mode>);
}

fn tolerance() {
    implements!(Tolerance: Clone, Copy, Debug, PartialEq, Eq, Hash, Send, Sync);
    let _: fn(f64) -> Tolerance = Tolerance::new;
    let _: fn(Tolerance) -> f64 = Tolerance::value;
}

fn call() {
    builds!(Call { expression: String, returns: Option<String>, tolerance: Option<Tolerance> });
    implements!(Call: Clone, Debug, Default, PartialEq, Eq, Hash, Send, Sync);
    let _: fn(&Call) -> Option<f64> = Call::tolerance;
}

fn loaded() {
    builds!(Loaded {
        suite: Option<Suite>,
        sources: Sources,
        errors: Vec<Problem>,
        notes: Vec<String>,
        untested: bool,
    });
    implements!(Loaded: Clone, Debug, Default, Send, Sync);
}

fn scenario() {
    builds!(Scenario {
        args: Vec<String>,
        stdin: Vec<u8>,
        files: BTreeMap<String, Vec<u8>>,
        stdout: Option<Expected>,
        exit: Option<i32>,
        call: Option<Call>,
    });
    implements!(Scenario: Clone, Debug, Default, PartialEq, Eq, Hash, Send, Sync);
}

fn suite() {
    builds!(Suite {
        tests: Vec<Test>,
        sources: Vec<PathBuf>,
        include: Vec<PathBuf>,
        define: Vec<String>,
        trust: Vec<String>,
        unwind: Option<u32>,
        steps: Option<u64>,
        fixes: bool,
    });
    implements!(Suite: Clone, Debug, PartialEq, Eq, Default, Send, Sync);
}

fn test() {
    builds!(Test { name: String, defined_at: Option<Span>, scenario: Scenario });
    implements!(Test: Clone, Debug, PartialEq, Eq, Send, Sync);
}

fn functions() {
    let _: fn(&str) -> String = faultline_suite::starter_sidecar;
    let _: fn(&Path) -> PathBuf = faultline_suite::sidecar_path;
    let _: fn(&Path) -> Option<PathBuf> = faultline_suite::program_path;
    let _: fn(&dyn Files, &Path, Option<&Path>, Option<&Path>) -> Loaded = faultline_suite::load;
}
