//! Small folders of test files, and the suites or errors that come of them.

mod builds;
mod commands;
mod contests;
mod discovery;
mod pairs;
mod projects;
mod sidecar;
mod starters;

use std::path::Path;

use faultline_ir::source::MemoryFiles;
use faultline_suite::{Loaded, Suite, TestPlan, load, load_plan};

const MAIN: &str = "int main(void) { return 0; }";

fn in_memory(files: &[(&str, &str)]) -> MemoryFiles {
    (files.iter()).fold(MemoryFiles::default(), |all, (path, text)| {
        all.with(path, *text)
    })
}

/// As [`found`], with all that the released types leave out.
fn planned(files: &[(&str, &str)]) -> TestPlan {
    let loaded = load_plan(
        &in_memory(files),
        files[0].0.as_ref(),
        None,
        Some("".as_ref()),
    );
    assert_eq!(loaded.errors, []);
    loaded.plan.unwrap()
}

/// Loads the tests of the first file.
fn load_with(files: &[(&str, &str)], tests: Option<&str>, root: &str) -> Loaded {
    load(
        &in_memory(files),
        files[0].0.as_ref(),
        tests.map(Path::new),
        Some(root.as_ref()),
    )
}

fn usable(loaded: Loaded) -> Suite {
    assert_eq!(errors(&loaded), [""; 0]);
    loaded.suite.unwrap()
}

fn found(files: &[(&str, &str)]) -> Suite {
    usable(load_with(files, None, ""))
}

fn with_sidecar(text: &str) -> Loaded {
    load_with(&[("a.c", MAIN), ("a.tests.toml", text)], None, "")
}

/// Each error after the text that it points at.
fn errors(loaded: &Loaded) -> Vec<String> {
    let described = loaded.errors.iter().map(|error| {
        let text = error.span.map_or("", |span| loaded.sources.text(span));
        format!("<{text}> {}", error.message)
    });
    described.collect()
}

fn names(suite: &Suite) -> Vec<&str> {
    suite.tests.iter().map(|test| &*test.name).collect()
}

fn accepts(suite: &Suite, test: usize, output: &str) -> bool {
    let expected = suite.tests[test].scenario.stdout.as_ref().unwrap();
    expected.matches(output.as_bytes())
}
