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

/// The report on `a.c`, whose `main` has this body.
fn report_on(body: &str, tests: &[(&str, &str)]) -> Value {
    let project = Project::new(tests);
    let program = format!("#include <stdio.h>\nint main(void) {{\n{body}\n}}\n");
    project.write("a.c", program.as_bytes());
    project.run("check a.c --format json").report()
}

#[test]
fn a_test_can_expect_error_output() {
    let body = r#"int n; scanf("%d", &n); if (n > 0) fprintf(stderr, "negative\n");"#;
    let sidecar = r#"test = [{ stdin = "-1", stderr = "negative\n" }, { stdin = "1", stderr = "" }, { stdin = "0", stderr = "" }]"#;
    let report = report_on(body, &[("a.tests.toml", sidecar)]);
    let reasons = [0, 1, 2].map(|test| report["tests"][test]["reason"].as_str().unwrap());
    assert!(
        reasons[0].starts_with("`stderr` ends before line 1"),
        "{reasons:?}"
    );
    assert!(reasons[1].ends_with("which the test does not allow") && reasons[2].is_empty());
    assert_eq!(report["diagnoses"][0]["faults"][0]["text"], "n > 0");
}

#[test]
fn merged_error_output_overtakes_the_output_unless_that_is_flushed() {
    for (flush, output) in [("", "oops 1 2"), ("fflush(stdout);", "1 oops 2")] {
        let body = format!(r#"printf("1 "); {flush} fputs("oops ", stderr); printf("2");"#);
        let tests = ["oops 1 2", "1 oops 2"]
            .map(|text| serde_json::json!({"name": text, "run": "./a 2>&1", "output": text, "comparison": "exact"}));
        let autograding = serde_json::json!({"tests": tests}).to_string();
        let report = report_on(
            &body,
            &[(".github/classroom/autograding.json", &autograding)],
        );
        for test in report["tests"].as_array().unwrap() {
            assert_eq!(test["verdict"] == "pass", test["name"] == output, "{test}");
        }
    }
}

#[test]
fn a_contest_program_may_use_files_for_the_halves_of_a_pair() {
    let pair = [
        ("tests/1.in", "4 1"),
        ("tests/1.out", "5\n"),
        ("add.in", "0 0"),
    ];
    for body in [
        r#"freopen("add.in", "r", stdin); freopen("add.out", "w", stdout);
        int a, b; scanf("%d %d", &a, &b); printf("%d\n", a + b);"#,
        r#"FILE *out = fopen("add.out", "w"), *in = fopen("add.in", "r");
        int a, b; fscanf(in, "%d %d", &a, &b); fprintf(out, "%d\n", a + b); fclose(out);"#,
    ] {
        let right = report_on(body, &pair);
        assert!(
            right["status"] == "pass" && right["warnings"][0].is_null(),
            "{right}"
        );
        let wrong = report_on(&body.replace("a + b", "a - b"), &pair);
        assert_eq!(
            wrong["diagnoses"][0]["fix"]["edits"][0]["line"], 4,
            "{wrong}"
        );
        let on_kattis = report_on(body, &[pair[0], ("tests/1.ans", "5\n")]);
        assert_ne!(on_kattis["status"], "pass");
    }
}

#[test]
fn nothing_is_blamed_on_account_of_a_checker_that_is_not_run() {
    let prob = r#"{"customCheckerPath": "any.py", "tests": [{"input": "", "output": "3 3"}]}"#;
    for (body, status) in [
        (r#"puts("3 3");"#, "pass"),
        (r#"puts("1 5");"#, "error"),
        (r#"puts("3 3"); return 1;"#, "fail"),
    ] {
        let report = report_on(body, &[(".cph/.a.c_0.prob", prob)]);
        assert_eq!(report["status"], status);
        assert_eq!(report["diagnoses"][0].is_null(), status != "fail");
        assert!(report["notes"].to_string().contains("`any.py`"), "{report}");
    }
}

#[test]
fn the_exit_status_of_a_plain_pair_gets_a_note() {
    let report = report_on("return 2;", &[("1.in", ""), ("1.out", "")]);
    assert!(report["status"] == "pass" && report["notes"].to_string().contains("exit status 2"));
}
