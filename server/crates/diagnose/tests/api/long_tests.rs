//! Suites with tests that are too long to search with, as contests have them.

use faultline_diagnose::{Options, Report};

use crate::fixture::{check_with, lines, options, sidecar, sole_fault};

fn check(source: &str, tests: &[(&str, &str)]) -> Report {
    let options = Options {
        timeout: std::time::Duration::from_secs(30),
        refine: true,
        max_diagnoses: 3,
        ..options()
    };
    check_with(source, &sidecar(tests), &options)
}

fn first_fix(report: &Report) -> &str {
    let first = &report.diagnoses[0];
    let fix = first.fix.as_ref();
    &fix.unwrap_or_else(|| panic!("{:?}", report.diagnoses))
        .title
}

/// Counts the numbers below `n` for which `test` holds of their last digit.
fn counting(test: &str) -> String {
    format!(
        "int main(void) {{
int n, count = 0; scanf(\"%d\", &n);
for (int i = 0; i < n; i++)
if (i >= 0 && {test})
count += i % 10;
printf(\"%d\", count);
}}"
    )
}

#[test]
fn a_fix_proves_for_the_long_tests_what_the_short_ones_explain() {
    let report = check(
        &counting("i % 10 > 5"),
        &[("6", "5"), ("17", "46"), ("100000", "350000")],
    );
    let fault = &report.diagnoses[0].faults[0];
    assert_eq!(
        (fault.location.line, fault.witness[0].test.as_str()),
        (4, "t0")
    );
    assert_eq!(first_fix(&report), "Change `i % 10 > 5` to `i % 10 >= 5`");
    assert_eq!(fault.refined.as_ref().unwrap()[0].text, "i % 10 > 5");
    assert!(report.suspects.is_empty());
}

#[test]
fn what_only_the_short_tests_show_is_a_suspect_and_no_diagnosis() {
    let source = "int main(void) {
int n; scanf(\"%d\", &n);
for (int i = 0; i < n; i++) {
int value = i;
printf(\"%d\\n\", value);
}
}";
    let long: String = (0..9000)
        .map(|i| format!("{}\n", (i * i + 3) % 1009))
        .collect();
    let report = check(source, &[("2", "3\n4\n"), ("9000", &long)]);
    assert!(
        report
            .diagnoses
            .iter()
            .all(|diagnosis| lines(diagnosis) != [4])
    );
    assert!(report.suspects.iter().any(|suspect| suspect.line == 4));
    assert!(!report.complete && report.notes[0].contains("test \"t1\" is too long"));
}

#[test]
fn a_diagnosis_that_holds_for_the_long_tests_too_is_optimal() {
    let source = "int main(void) {
int n, sum = 0; scanf(\"%d\", &n);
while (n--) sum += 2;
int result = sum + 1;
printf(\"%d\", result);
}";
    let report = check(source, &[("0", "0"), ("50000", "100000")]);
    assert_eq!(
        sole_fault(&report, "initializer", "result = sum + 1").faults[0]
            .witness
            .len(),
        2
    );
}

#[test]
fn a_place_that_a_long_failing_test_never_reaches_is_no_diagnosis() {
    let source = "int main(void) {
int n, sum = 0; scanf(\"%d\", &n);
if (n < 5)
sum = 1;
else while (n--) sum += 3;
printf(\"%d\", sum);
}";
    let report = check(source, &[("1", "7"), ("50000", "12345")]);
    assert!(
        report
            .diagnoses
            .iter()
            .all(|diagnosis| lines(diagnosis) != [4])
    );
    assert!(report.suspects.iter().all(|suspect| suspect.line != 4));
}

#[test]
fn a_fix_of_the_short_tests_is_built_on_for_a_long_one() {
    let source = "int main(void) {
int n; scanf(\"%d\", &n);
int sum = 0;
for (int i = 1; i < n; i++) sum += i;
printf(\"%d\", sum);
}";
    let report = check(source, &[("3", "6"), ("4", "10"), ("100000", "5000050000")]);
    assert_eq!(lines(&report.diagnoses[0]), [3, 4]);
    assert!(first_fix(&report).contains("`i <= n`") && first_fix(&report).contains("`long long`"));
}

#[test]
fn a_larger_array_may_lead_to_a_far_longer_run() {
    let source = "int seen[100000];
int main(void) {
int n; scanf(\"%d\", &n);
long sum = 0;
for (int i = n; i > 0; i--) sum += seen[i] = i % 3;
printf(\"%ld\", sum);
}";
    let report = check(source, &[("5", "6"), ("150000", "150000")]);
    assert!(first_fix(&report).contains("seen[1000000]"));
}

#[test]
fn a_mistyped_modulus_is_mended() {
    let source = "#define MOD 100000007
int main(void) {
long n, power = 1; scanf(\"%ld\", &n);
while (n--) power = power * 2 % MOD;
printf(\"%ld\", power);
}";
    let report = check(source, &[("10", "1024"), ("100000", "607723520")]);
    assert!(first_fix(&report).contains("1000000007"));
}

#[test]
fn a_format_is_solved_from_the_start_of_a_long_output() {
    let source = "int main(void) { for (int i = 0; i < 20000; i++) printf(\"%d \", i); }";
    let expected: String = (0..20000).map(|i| format!("{i}\n")).collect();
    assert_eq!(
        first_fix(&check(source, &[("", &expected)])),
        r#"Change `"%d "` to `"%d\n"`"#
    );
}

#[test]
fn a_long_literal_is_mended_where_it_has_a_typo_and_left_alone_otherwise() {
    let text = "some words ".repeat(3000);
    let source = format!("int main(void) {{ printf(\"{text}teh end\"); }}");
    assert!(first_fix(&check(&source, &[("", &format!("{text}the end"))])).contains("the end"));
    let report = check(&source, &[("", &"other text ".repeat(3000))]);
    assert!(report.diagnoses[0].fix.is_none());
}

#[test]
fn a_run_that_only_the_fault_makes_long_is_mended_without_waiting_for_it() {
    let source = "int main(void) {
int w, h, cells = 0; scanf(\"%d%d\", &w, &h);
for (int x = 0; x < w; x++)
for (int y = 0; y < w; y++)
cells += x - y + 2;
printf(\"%d\", cells);
}";
    let report = check(source, &[("0 0", "0"), ("2 2", "8"), ("2500 1", "3128750")]);
    assert_eq!(first_fix(&report), "Change `y < w` to `y < h`");
}

/// An input that is long only by its text.
fn padded(input: &str) -> String {
    format!("{input}{}", " ".repeat(4000))
}

#[test]
fn a_constant_gets_a_value_that_the_long_tests_allow_too() {
    let source = "#define LIMIT 10\nint main(void) { int a; scanf(\"%d\", &a); puts(a > LIMIT ? \"hi\" : \"lo\"); }";
    let (low, high) = (padded("37"), padded("38"));
    let report = check_with(
        source,
        &sidecar(&[
            ("11", "lo\n"),
            ("90", "hi\n"),
            (&low, "lo\n"),
            (&high, "hi\n"),
        ]),
        &options(),
    );
    assert_eq!(
        sole_fault(&report, "constant", "LIMIT 10").faults[0].witness[0].needed,
        "37"
    );
}

#[test]
fn a_fix_that_changes_a_type_does_not_vouch_for_a_number() {
    let source = "int main(void) { int a; scanf(\"%d\", &a); double half = a / 2; printf(\"%.0f\", half + (a > 9) * half); }";
    let report = check(source, &[("3", "2"), ("4", "2"), (&padded("701"), "701")]);
    assert!(first_fix(&report).contains("(double) a"));
    assert_ne!(
        report.diagnoses[0].faults[0].refined.as_ref().unwrap()[0].text,
        "a"
    );
}
