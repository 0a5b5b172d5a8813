//! Holds faultline to the table of programs and faulty lines in `test-workspace/README.md`.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::{Outcome, command};

/// A file's name and a line in it.
type Line = (String, u64);

struct Row {
    program: String,
    failing: String,
    lines: Vec<Line>,
    within: usize,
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
            let lines = cells[4].split(", ").map(|place| {
                let (file, line) = place.split_once(':').unwrap_or((program, place));
                (file_name(file), line.parse().unwrap())
            });
            Row {
                program: program.to_owned(),
                failing: cells[3].to_owned(),
                lines: lines.collect(),
                within: cells[5].parse().unwrap(),
            }
        });
    rows.collect()
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().unwrap().iter()
}

/// The distinct lines of the diagnoses, in order.
fn blamed_lines(report: &Value) -> Vec<Line> {
    let mut lines = Vec::new();
    for fault in items(&report["diagnoses"]).flat_map(|diagnosis| items(&diagnosis["faults"])) {
        let line = (
            file_name(fault["file"].as_str().unwrap()),
            fault["line"].as_u64().unwrap(),
        );
        if !lines.contains(&line) {
            lines.push(line);
        }
    }
    lines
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
fn each_planted_fault_is_among_the_first_lines() {
    let table = table();
    let programs: Vec<&str> = table.iter().map(|row| &*row.program).collect();
    let reports = run(&format!("check {} --format json", programs.join(" "))).reports();
    assert_eq!(reports.len(), table.len());
    let misses = table.iter().zip(&reports).filter_map(|(row, report)| {
        let blamed = blamed_lines(report);
        let first = &blamed[..row.within.min(blamed.len())];
        let is_found = row.lines.iter().all(|line| first.contains(line));
        (!is_found).then(|| format!("{}: {blamed:?}", row.program))
    });
    assert_eq!(Vec::from_iter(misses), [""; 0]);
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
