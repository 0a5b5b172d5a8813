//! The first sidecar keeps the tests that a program has.

use std::path::Path;

use faultline_ir::source::MemoryFiles;
use faultline_suite::{LoadedPlan, Starter, load_plans, starters};

use crate::projects::{HEADER, SOURCE, SUITE};
use crate::{MAIN, in_memory};

fn written(files: &[(&str, &str)]) -> Result<Vec<Starter>, String> {
    starters(&in_memory(files), files[0].0.as_ref(), Some("".as_ref()))
}

fn load(files: &MemoryFiles, file: &str) -> Vec<LoadedPlan> {
    load_plans(files, file.as_ref(), None, Some(Path::new("")))
}

/// The text of the first sidecar, after a check that they all change nothing.
fn keeping_the_tests(files: &[(&str, &str)]) -> String {
    let (starters, before) = (written(files).unwrap(), in_memory(files));
    let after = (starters.iter()).fold(before.clone(), |all, it| all.with(it.path(), it.text()));
    let essence = |loaded: LoadedPlan| {
        let plan = loaded.plan.unwrap();
        let tests = Vec::from_iter(plan.tests.into_iter().map(|it| it.scenario));
        (
            loaded.program,
            plan.sources,
            plan.include,
            plan.define,
            tests,
        )
    };
    let [before, after] = [before, after].map(|it| load(&it, files[0].0));
    assert!(after.iter().all(|it| !it.is_found_suite));
    let [before, after] = [before, after].map(|it| Vec::from_iter(it.into_iter().map(essence)));
    assert_eq!(before, after);
    starters[0].text()
}

#[test]
fn pairs_are_imported_but_not_those_of_another_program() {
    let pairs = [
        ("tests/1.in", "1"),
        ("tests/1.out", "1"),
        ("tests/2.in", "2"),
        ("tests/2.out", "2"),
    ];
    let text = keeping_the_tests(&[&[("a.c", MAIN)], &pairs[..]].concat());
    assert!(text.contains("import = [\"tests/*.in\"]"), "{text}");
    keeping_the_tests(&[
        ("a.c", MAIN),
        ("b.c", MAIN),
        ("a1.in", "1"),
        ("a1.out", "1"),
        ("a2.in", "2"),
        ("a2.out", "2"),
        ("b.in", "3"),
        ("b.out", "3"),
    ]);
    assert!(written(&[&[("a.c", MAIN), ("b.c", MAIN)], &pairs[..]].concat()).is_err());
}

#[test]
fn the_tests_of_other_tools_are_imported_with_their_comparison() {
    keeping_the_tests(&[
        ("submissions/accepted/a.c", MAIN),
        ("problem.yaml", "validator_flags: float_tolerance 0.1"),
        ("data/sample/1.in", "1"),
        ("data/sample/1.ans", "1.0"),
        ("data/secret/2.in", "2"),
        ("data/secret/2.ans", "2.0"),
    ]);
    keeping_the_tests(&[
        ("a.c", MAIN),
        (
            ".cph/.a.c_1f.prob",
            r#"{"tests": [{"input": "1", "output": "2"}]}"#,
        ),
    ]);
    keeping_the_tests(&[("a.c", MAIN), ("a_input0.txt", "1"), ("a_output0.txt", "2")]);
}

#[test]
fn a_library_gets_a_sidecar_for_each_of_its_test_programs() {
    let reading = SUITE.replace("== 0", "== !fopen(\"tests/in/a\", \"r\")");
    let text = keeping_the_tests(&[
        ("src/ring.c", SOURCE),
        ("src/ring.h", HEADER),
        ("tests/test_a.c", &reading),
        ("tests/test_b.c", SUITE),
        ("tests/in/a", "1"),
        (
            "Makefile",
            "t: ; cc -Isrc '-DNAME=\"x\"' tests/test_a.c src/ring.c",
        ),
    ]);
    let settings = r#"sources = ["../src/ring.c"]
include = ["../src"]
define = ["NAME=\"x\""]
directory = ".."
data = ["in/a"]
"#;
    assert!(text.contains(settings), "{text}");
}

#[test]
fn an_unclear_build_is_left_for_the_user_to_settle() {
    let files = [
        ("test_ring.c", SUITE),
        ("ring.h", HEADER),
        ("a.c", SOURCE),
        ("b.c", SOURCE),
    ];
    let text = written(&files).unwrap()[0].text();
    assert!(
        text.contains("# For `ring_size`, add \"a.c\" or \"b.c\" to `sources`."),
        "{text}"
    );
}

#[test]
fn a_test_that_checks_nothing_says_so() {
    let starter = &written(&[("a.c", MAIN)]).unwrap()[0];
    for (program, sidecar, checks_nothing) in [
        (MAIN, starter.text(), true),
        (MAIN, starter.text().replace("# stdout", "stdout"), false),
        (SUITE, starter.text(), false),
    ] {
        let loaded = load(
            &in_memory(&[("a.c", program), ("a.tests.toml", &sidecar)]),
            "a.c",
        )
        .remove(0);
        let plan = loaded.plan.unwrap();
        assert_eq!(plan.note_on_open_test().is_some(), checks_nothing);
        assert_eq!(plan.tests[0].checks_nothing, checks_nothing);
    }
}
