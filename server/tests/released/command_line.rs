//! The released commands, flags, exit statuses, JSON keys and sidecar keys.

use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::{SUM, SUM_FILES, SUM_TESTS, assert_keys, folder_with};

const SPAN: &str = "file:string line:number column:number end_line:number end_column:number";

/// The exit status and the standard output.
fn run(folder: &Path, arguments: &str) -> (i32, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_faultline"))
        .args(arguments.split(' '))
        .current_dir(folder)
        .stdin(Stdio::null())
        .output()
        .unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    (output.status.code().unwrap(), text)
}

fn report(files: &[(&str, &str)], arguments: &str) -> (i32, Value) {
    let arguments = format!("{arguments} --format json --timeout 600");
    let (status, text) = run(folder_with(files).path(), &arguments);
    assert_eq!(text.lines().count(), 1, "{text}");
    (status, serde_json::from_str(&text).unwrap())
}

#[test]
fn commands_and_flags() {
    let folder = folder_with(&[("sum.c", SUM), ("own.tests.toml", SUM_TESTS)]);
    let limits = "--tests own.tests.toml --timeout 600.5 --memory 512";
    let search = "--refine --no-fixes --max-diagnoses 1";
    let mut commands = vec![
        (format!("check . {limits} {search} --jobs 1"), 1, "sum.c"),
        (format!("test sum.c {limits} {search} -j 1"), 1, "three"),
        (format!("test sum.c {limits} --format text"), 1, "three"),
        (format!("test sum.c {limits} --format sarif"), 1, "2.1.0"),
        (format!("wcnf sum.c {limits}"), 1, "\nh "),
        ("--version".into(), 0, "faultline "),
        ("check sum.c".into(), 2, ""),
        ("init sum.c".into(), 0, ""),
    ];
    for name in ["unified", "hsd", "bugassist", "sniper"] {
        let command = format!("check sum.c {limits} --no-fixes --strategy {name}");
        commands.push((command, 1, "sum.c"));
    }
    for when in ["auto", "always", "never"] {
        commands.push((format!("test sum.c {limits} --color {when}"), 1, "three"));
    }
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        commands.push((format!("completions {shell}"), 0, "faultline"));
    }
    for (command, expected_status, piece) in commands {
        let (status, text) = run(folder.path(), &command);
        assert_eq!(status, expected_status, "{command}");
        assert!(text.contains(piece), "{command}: {text}");
    }
    assert!(folder.path().join("sum.tests.toml").exists());
}

#[test]
fn json_of_a_diagnosis() {
    let (status, report) = report(&SUM_FILES, "check sum.tests.toml --refine");
    assert_eq!((status, &report["status"]), (1, &"fail".into()));
    assert_eq!(report["version"], 1);
    assert_keys(&report, "file:string complete:bool optimum:number");
    assert_keys(&report, "warnings:list suspects:list errors:list");
    assert_keys(&report, "notes:list");
    let work = &report["work"];
    assert_keys(work, "tests_run:number replicas_encoded:number");
    assert_keys(work, "solver_calls:number diagnoses_enumerated:number");

    let tests = report["tests"].as_array().unwrap();
    let verdicts: Vec<_> = tests.iter().map(|test| &test["verdict"]).collect();
    assert_eq!(verdicts, ["pass", "fail", "fail"]);
    assert_keys(&tests[0], "name:string reason:string difference:absent");
    assert_keys(&tests[1]["defined_at"], SPAN);
    let difference = &tests[1]["difference"];
    assert_keys(difference, "line:number expected:string actual:string");
    assert_keys(difference, "expected_offset:number actual_offset:number");

    let diagnosis = &report["diagnoses"][0];
    assert_keys(diagnosis, "cost:number minimal:bool");
    let fault = &diagnosis["faults"][0];
    assert_keys(fault, SPAN);
    assert_keys(fault, "text:string kind:string message:string");
    assert_keys(&fault["witness"][0], "test:string execution:number");
    assert_keys(&fault["witness"][0], "iteration:number");
    assert_keys(&fault["witness"][0], "actual:string needed:string");
    assert_keys(&fault["refined"][0], &format!("{SPAN} text:string"));
    assert_keys(&diagnosis["fix"], "title:string");
    let edit = &diagnosis["fix"]["edits"][0];
    assert_keys(edit, &format!("{SPAN} new_text:string"));
}

#[test]
fn json_of_a_crash_a_warning_and_an_error() {
    let program = "int main(void) { int big = 2147483647, *none = 0; big++; return *none; }";
    let files = [("a.c", program), ("a.tests.toml", "[[test]]")];
    let (_, crashed) = report(&files, "check a.c");
    assert_keys(&crashed["tests"][0]["stopped_at"], SPAN);
    let warning = format!("{SPAN} code:string message:string");
    assert_keys(&crashed["warnings"][0], &warning);

    let (status, refused) = report(&[("a.c", "int main( {"), files[1]], "check a.c");
    assert_eq!((status, &refused["status"]), (2, &"error".into()));
    assert_keys(&refused["errors"][0], &format!("{SPAN} message:string"));
}

#[test]
fn sarif_rules() {
    let arguments = "check sum.c --format sarif --timeout 600";
    let (_, text) = run(folder_with(&SUM_FILES).path(), arguments);
    let log: Value = serde_json::from_str(&text).unwrap();
    let results = log["runs"][0]["results"].as_array().unwrap();
    for (rule, level) in [("failing-test", "error"), ("fault", "warning")] {
        let is_it = |result: &Value| result["ruleId"] == rule && result["level"] == level;
        assert!(results.iter().any(is_it), "{rule}: {text}");
    }
}

#[test]
fn every_sidecar_key() {
    let program = r#"#include <stdio.h>
#include "scale.h"
int main(int argc, char **argv) {
    int a, b;
    scanf("%d", &a);
    fscanf(fopen(argv[1], "r"), "%d", &b);
    printf("SUM  %.3f", scale(a + b) + 0.001);
    return STATUS;
}"#;
    let sidecar = r#"
compare = "tokens"
ignore_case = true
float_tolerance = 0.01
import = ["more/*.tests.toml"]
sources = ["scale.c"]
include = ["headers"]
define = ["STATUS=3"]
trust = ["scale"]
steps = 100000
unwind = 8
fixes = false

[[test]]
name = "main"
args = ["b.txt"]
stdin = "1"
files = { "b.txt" = "2" }
stdout = "sum 6.0\n"
exit = 3
"#;
    let imported = "[[test]]\ncall = 'scale(4)'\nreturns = '8'";
    let files = [
        ("a.c", program),
        ("a.tests.toml", sidecar),
        ("scale.c", "int scale(int x) { return 2 * x; }"),
        ("headers/scale.h", "int scale(int x);"),
        ("more/b.tests.toml", imported),
    ];
    let (status, report) = report(&files, "check a.c");
    assert_eq!((status, &report["status"]), (0, &"pass".into()), "{report}");
    assert_eq!(report["tests"].as_array().unwrap().len(), 2);
}

#[test]
fn every_way_of_comparing() {
    let program = "#include <stdio.h>\nint main(void) { printf(\"a  b \\n\"); }";
    for (compare, passing, failing) in [
        ("exact", "a  b \\n", "a  b\\n"),
        ("lines", "a  b", "a b"),
        ("tokens", "a b", "a"),
        ("contains", "b", "c"),
    ] {
        let tests = format!("test = [{{ stdout = \"{passing}\" }}, {{ stdout = \"{failing}\" }}]");
        let sidecar = format!("compare = '{compare}'\n{tests}");
        let (_, report) = report(&[("a.c", program), ("a.tests.toml", &sidecar)], "test a.c");
        assert_eq!(report["tests"][0]["verdict"], "pass", "{compare}");
        assert_eq!(report["tests"][1]["verdict"], "fail", "{compare}");
    }
}
