//! Holds faultline to the table of programs and faulty lines in `test-workspace/README.md`.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::{Outcome, command};

struct Row {
    program: String,
    failing: String,
}

fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../test-workspace")
}

fn run(arguments: &str) -> Outcome {
    Outcome::of(&mut command(&workspace(), arguments))
}

fn file_name(path: &str) -> String {
    path.rsplit(['/', '\\']).next().unwrap().to_owned()
}

fn table() -> Vec<Row> {
    let readme = fs::read_to_string(workspace().join("README.md")).unwrap();
    let rows = readme
        .lines()
        .filter(|line| line.starts_with("| `"))
        .map(|row| {
            let cells: Vec<&str> = row.split('|').map(str::trim).collect();
            let program = cells[1].trim_matches('`');
            Row {
                program: program.to_owned(),
                failing: cells[3].to_owned(),
            }
        });
    rows.collect()
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().unwrap().iter()
}

#[test]
fn the_table_lists_every_program_with_its_failing_tests() {
    let reports = run("test . --format json").reports();
    let found = reports.iter().map(|report| {
        let failing = items(&report["tests"]).filter(|test| test["verdict"] == "fail");
        let count = format!("{} of {}", failing.count(), items(&report["tests"]).count());
        (file_name(report["file"].as_str().unwrap()), count)
    });
    let listed = table()
        .into_iter()
        .map(|row| (file_name(&row.program), row.failing));
    assert_eq!(Vec::from_iter(found), Vec::from_iter(listed));
}

#[test]
fn three_wrong_conditions_are_one_diagnosis_and_are_narrowed() {
    let report = run("check 01-max-of-three.c --refine --format json").report();
    let faults = items(&report["diagnoses"][0]["faults"]);
    let parts = faults.flat_map(|fault| items(&fault["refined"]));
    let mut parts: Vec<&str> = parts.map(|part| part["text"].as_str().unwrap()).collect();
    parts.sort_unstable();
    assert_eq!(parts, ["first < second", "second < third", "third < first"]);
    assert_eq!(report["complete"], true);
}
