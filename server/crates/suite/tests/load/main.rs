//! Small folders of test files, and the suites or errors that come of them.

mod discovery;
mod formats;
mod sidecar;

use std::path::Path;

use faultline_ir::source::MemoryFiles;
use faultline_suite::{Loaded, Suite, load};

const MAIN: &str = "int main(void) { return 0; }";

/// Loads the tests of the first file.
fn load_with(files: &[(&str, &str)], tests: Option<&str>, root: &str) -> Loaded {
    let memory = (files.iter()).fold(MemoryFiles::default(), |all, (path, text)| {
        all.with(path, *text)
    });
    load(
        &memory,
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
