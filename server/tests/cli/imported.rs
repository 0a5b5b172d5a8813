//! Every way of comparing, and of saving a file, holds through to the diagnosis.

use serde_json::Value;

use super::{Outcome, Project, RIGHT, SUM_TESTS, command, wrong};

/// Line 5 is wrong. The output is in a layout that only a forgiving comparison accepts, so an
/// exact one would have to blame line 6 too.
const UNTIDY: &str = "#include <stdio.h>
int main(void) {
    int a, b;
    scanf(\"%d %d\", &a, &b);
    int sum = a - b;
    printf(FORMAT, sum);
}
";

fn assert_blames_only_the_sum(format: &str, files: &[(&str, &str)]) {
    let project = Project::new(files);
    project.write("a.c", UNTIDY.replace("FORMAT", format).as_bytes());
    let report = project.run("check a.c --format json").report();
    let is_the_sum = |diagnosis: &Value| matches!(&diagnosis["faults"].as_array().unwrap()[..], [only] if only["line"] == 5);
    assert!(is_the_sum(&report["diagnoses"][0]), "{files:?}: {report}");
}

#[test]
fn each_sidecar_comparison_holds_in_the_diagnosis() {
    for (setting, format) in [
        ("compare = 'lines'", r#""Sum %d \n\n""#),
        ("compare = 'tokens'", r#"" Sum\n%d""#),
        ("compare = 'contains'", r#""Hello. Sum %d\nBye.""#),
        ("ignore_case = true", r#""SUM %d\n""#),
        (
            "float_tolerance = 1e-3",
            r#""Sum %.4f\n", sum + 0.0002); (void)(0"#,
        ),
    ] {
        let tests = SUM_TESTS.replace("stdout = \"", "stdout = \"Sum ");
        assert_blames_only_the_sum(format, &[("a.tests.toml", &format!("{setting}\n{tests}"))]);
    }
}

#[test]
fn each_imported_format_is_found_and_keeps_its_comparison() {
    assert_blames_only_the_sum(
        r#""%d\n""#,
        &[("test/1.in", "4 1\r\n"), ("test/1.out", "5\r\n")],
    );
    assert_blames_only_the_sum(
        r#""SUM  %d""#,
        &[
            ("data/sample/1.in", "4 1"),
            ("data/sample/1.ans", "sum 5\n"),
        ],
    );
    assert_blames_only_the_sum(
        r#""\n%d ""#,
        &[("a_input0.txt", "4 1"), ("a_output0.txt", "5\n")],
    );
    let cph = r#"{"tests": [{"id": 0, "input": "4 1", "output": "5"}]}"#;
    assert_blames_only_the_sum(r#"" %d \n""#, &[(".cph/.a.c_0f.prob", cph)]);
    let classroom = r#"{"tests": [{"run": "./a", "input": "4 1", "output": "^[Ss]um:? +5$", "comparison": "regex"}]}"#;
    assert_blames_only_the_sum(
        r#""Sum: %d\n""#,
        &[(".github/classroom/autograding.json", classroom)],
    );
}

#[test]
fn files_saved_on_windows_give_the_clean_report() {
    let program = wrong()
        .replace("    int sum", "\t/* é */ int sum")
        .replace("%d\\n", "é%d\\n");
    let tests = SUM_TESTS.replace("stdout = \"", "stdout = \"é");
    let report = |save: fn(&str) -> Vec<u8>| {
        let project = Project::new(&[]);
        project.write("é/a.c", &save(&program));
        project.write("é/a.tests.toml", &save(&tests));
        project.run("check é/a.c").stdout
    };
    let clean = report(|text| text.into());
    assert!(clean.contains("a.c:5:"), "{clean}");
    assert_eq!(
        report(|text| format!("\u{FEFF}{}", text.trim_end().replace('\n', "\r\n")).into()),
        clean
    );
    assert_eq!(
        report(|text| format!("\u{FEFF}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()),
        clean
    );
    assert_eq!(
        report(|text| text.chars().map(|c| c as u8).collect()),
        clean
    );
}

#[test]
fn kattis_flags_are_found_from_inside_the_data_folder() {
    let project = Project::new(&[
        ("a.c", RIGHT),
        ("problem.yaml", "validator_flags: float_tolerance 0.1"),
        ("data/sample/1.in", "1 2"),
        ("data/sample/1.ans", "3.01"),
    ]);
    let mut run = command(&project.0.path().join("data"), "test ../a.c --tests sample");
    assert_eq!(Outcome::of(&mut run).status, 0);
}
