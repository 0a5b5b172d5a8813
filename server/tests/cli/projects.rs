//! Projects with C suites and no sidecar.

use std::fs;

use serde_json::Value;

use super::Project;

const LIBRARY: &str = "#include \"fee.h\"
int fee(int days) {
    if (days <= 3)
        return 0;
    return days * 2;
}
";

/// A test program of one function, which checks that `fee` gives these results.
fn suite(results: &[(i32, i32)]) -> String {
    let checks = results
        .iter()
        .map(|(days, fee)| format!("    assert(fee({days}) == {fee});\n"));
    format!(
        "#include <assert.h>\n#include \"fee.h\"\nstatic void test_fee(void) {{\n{}}}\nint main(void) {{ test_fee(); }}\n",
        String::from_iter(checks)
    )
}

fn library(source: &str, suites: &[&[(i32, i32)]]) -> Project {
    let project = Project::new(&[("src/fee.c", source), ("src/fee.h", "int fee(int days);\n")]);
    for (index, results) in suites.iter().enumerate() {
        project.write(&format!("tests/test_{index}.c"), suite(results).as_bytes());
    }
    project
}

fn values<'r>(list: &'r Value, key: &str) -> Vec<&'r Value> {
    list.as_array().unwrap().iter().map(|it| &it[key]).collect()
}

const RESULTS: [&[(i32, i32)]; 3] = [
    &[(2, 0), (4, 8), (3, 0)],
    &[(9, 18), (3, 0)],
    &[(1, 0), (5, 10)],
];

#[test]
fn a_fault_that_fails_several_programs_is_shown_once() {
    let project = library(&LIBRARY.replace("<=", "<"), &RESULTS);
    for file in ["src/fee.c", "src/fee.h"] {
        let report = project.run(&format!("check {file} --format json")).report();
        assert_eq!(report["file"], file);
        assert_eq!(
            values(&report["tests"], "name"),
            ["test_0.c", "test_1.c", "test_2.c"]
        );
        assert_eq!(
            values(&report["tests"], "verdict"),
            ["fail", "fail", "pass"]
        );
        let lines = values(&report["places"], "line");
        assert_eq!(lines.iter().position(|&it| it == 3), Some(0));
        assert_eq!(lines.iter().rposition(|&it| it == 3), Some(0));
        assert_eq!(report["places"][0]["proved"], true);
    }
    let text = project.run("check .").stdout;
    assert_eq!(text.matches("One place explains").count(), 1, "{text}");
    assert!(
        text.contains("the likeliest fault is again at src/fee.c:3"),
        "{text}"
    );
}

#[test]
fn no_edit_is_shown_that_breaks_another_program() {
    let contradicting: [&[(i32, i32)]; 2] = [&[(3, 6), (2, 0), (4, 8)], &[(3, 0)]];
    let report = library(LIBRARY, &contradicting)
        .run("check src/fee.c --format json")
        .report();
    assert_eq!(report["places"][0]["line"], 3);
    for key in ["fix", "guess"] {
        assert!(
            values(&report["diagnoses"], key)
                .iter()
                .all(|it| it.is_null())
        );
    }
}

#[test]
fn what_explains_only_one_of_two_failing_programs_is_not_proved() {
    let two_faults = LIBRARY.replace("<=", "<").replace("* 2", "+ 2");
    let results: [&[(i32, i32)]; 2] = [&[(2, 0), (3, 0)], &[(9, 18), (5, 10)]];
    let report = library(&two_faults, &results)
        .run("check src/fee.c --format json")
        .report();
    assert_eq!(report["diagnoses"], Value::Array(Vec::new()));
    let lines = values(&report["places"], "line");
    assert!(
        [3, 5].iter().all(|line| lines.iter().any(|it| *it == line)),
        "{lines:?}"
    );
    assert!(
        values(&report["places"], "proved")
            .iter()
            .all(|it| **it == false)
    );
}

#[test]
fn a_program_that_cannot_be_run_is_never_taken_to_pass() {
    let project = library(LIBRARY, &RESULTS);
    assert_eq!(project.run("test src/fee.c").status, 0);
    project.write(
        "tests/test_1.c",
        suite(RESULTS[1]).replace("18", "18 +").as_bytes(),
    );
    assert_eq!(project.run("test src/fee.c").status, 2);
    project.write("src/fee.c", LIBRARY.replace("<=", "<").as_bytes());
    let outcome = project.run("test src/fee.c");
    assert!(
        outcome.status == 1 && outcome.stdout.contains("was not run: tests/test_1.c:4"),
        "{outcome:?}"
    );
}

#[test]
fn init_writes_down_what_was_assumed_and_keeps_the_verdicts() {
    let project = library(&LIBRARY.replace("<=", "<"), &RESULTS);
    let before = project.run("test src/fee.c --format json").report();
    assert_eq!(project.run("init src/fee.c").status, 0);
    let sidecar = fs::read_to_string(project.0.path().join("tests/test_0.tests.toml")).unwrap();
    assert!(
        sidecar.contains("sources = [\"../src/fee.c\"]"),
        "{sidecar}"
    );
    let after = project.run("test src/fee.c --format json").report();
    assert_eq!(
        values(&before["tests"], "verdict"),
        values(&after["tests"], "verdict")
    );
    assert_eq!(project.run("init src/fee.c").status, 2);
}

#[test]
fn a_suite_reads_its_data_writes_only_in_memory_and_says_what_it_cannot_open() {
    let suite = "#include <assert.h>\n#include <stdio.h>\nint main(void) {
        FILE *in = fopen(\"tests/data/n.txt\", \"r\");
        assert(in && fgetc(in) == '7');
        assert(fputs(\"8\", fopen(\"tests/data/n.txt\", \"w\")) >= 0);\n}\n";
    let project = Project::new(&[("tests/test_io.c", suite), ("tests/data/n.txt", "7")]);
    let data = project.0.path().join("tests/data/n.txt");
    assert_eq!(project.run("test tests/test_io.c").status, 0);
    assert_eq!(fs::read_to_string(&data).unwrap(), "7");
    fs::remove_file(data).unwrap();
    let text = project.run("check tests/test_io.c").stdout;
    assert!(
        text.lines()
            .next()
            .unwrap()
            .contains("cannot open `tests/data/n.txt`"),
        "{text}"
    );
}

#[test]
fn hiding_the_fixes_leaves_the_places_proved() {
    let project = library(&LIBRARY.replace("<=", "<"), &RESULTS);
    let report = project
        .run("check src/fee.c --no-fixes --format json")
        .report();
    assert_eq!(report["places"][0]["line"], 3);
    assert_eq!(report["places"][0]["proved"], true);
    assert!(
        values(&report["diagnoses"], "fix")
            .iter()
            .all(|it| it.is_null())
    );
}

#[test]
fn the_report_on_a_library_does_not_depend_on_the_number_of_threads() {
    let project = library(&LIBRARY.replace("<=", "<"), &RESULTS.repeat(2));
    let [one, two, many] = [1, 2, 8].map(|jobs| {
        let command = format!("check src/fee.c --format json --jobs {jobs}");
        let mut report = project.run(&command).report();
        report["work"].take();
        report
    });
    assert_eq!(values(&one["tests"], "verdict").len(), 6);
    assert_eq!((&one, &one), (&two, &many));
}
