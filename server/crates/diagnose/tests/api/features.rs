//! Faults are diagnosed through the features of C and of the sidecar, not only run.

use faultline_diagnose::{Options, Session, Strategy};

use crate::fixture::{check, check_with, files, options, places, sidecar, sole_fault};

#[test]
fn the_cause_of_an_endless_loop_is_blamed() {
    let source =
        r#"int main(void) { int c, n = 0; while ((c = getchar()) != '\n') n++; printf("%d", n); }"#;
    sole_fault(
        &check(source, &[("abc", "3"), ("abcde", "5")]),
        "condition",
        r"(c = getchar()) != '\n'",
    );
}

#[test]
fn the_cause_of_a_stack_overflow_is_blamed() {
    let source = r#"int down(int n) { if (n == 0) return 0; return 1 + down(n - 2); }
        int main(void) { int n; scanf("%d", &n); printf("%d", down(n)); }"#;
    sole_fault(
        &check(source, &[("3", "2"), ("4", "2")]),
        "condition",
        "n == 0",
    );
}

#[test]
fn a_unit_test_needs_no_main() {
    let source = "int area(int w, int h) { int result = w + h; return result; }";
    let tests = "[[test]]\ncall = \"area(3, 4)\"\nreturns = \"12\"\n[[test]]\ncall = \"area(2, 2)\"\nreturns = \"4\"";
    sole_fault(
        &check_with(source, tests, &options()),
        "initializer",
        "result = w + h",
    );
}

#[test]
fn asserts_and_trusted_functions_are_never_blamed() {
    let source = "#include <assert.h>\nint id(int n) { return n; }\nint twice(int n) { return id(n) + 2; }\nint main(void) { assert(twice(5) == 10); }";
    let report = check_with(source, "trust = [\"id\"]\n[[test]]", &options());
    assert_eq!(places(&report), ["return `return id(n) + 2`"]);
}

#[test]
fn a_fault_in_another_unit_is_shown_in_its_file() {
    let main = "#include \"shape.h\"\nint main(void) { printf(\"%d\", area(3, 4)); }";
    let files = files(
        main,
        &format!("sources = [\"shape.c\"]\n{}", sidecar(&[("", "12")])),
    )
    .with("shape.h", "int area(int w, int h);")
    .with("shape.c", "int area(int w, int h) {\n    return w + h;\n}");
    let report = Session::new("a.c")
        .check_quietly(&files, &options(), &Default::default())
        .unwrap();
    let location = &sole_fault(&report, "return", "return w + h").faults[0].location;
    assert_eq!((location.file.as_str(), location.line), ("shape.c", 2));
}

#[test]
fn each_way_of_comparing_holds_in_the_diagnosis() {
    let source = r#"int main(void) { int n; scanf("%d", &n); double third = n / 3; printf("Third:  %.4f \n", third); }"#;
    let ways = [
        ("compare = \"lines\"", "Third:  0.3333\n"),
        ("compare = \"tokens\"", "Third: 0.3333"),
        ("compare = \"contains\"", "0.3333"),
        ("ignore_case = true", "THIRD:  0.3333 \n"),
        ("float_tolerance = 1e-3", "Third:  0.333333333 \n"),
    ];
    for (setting, expected) in ways {
        let report = check_with(
            source,
            &format!("{setting}\n{}", sidecar(&[("1", expected)])),
            &options(),
        );
        sole_fault(&report, "initializer", "third = n / 3");
    }
}

#[test]
fn a_fault_is_found_through_the_library() {
    let source = r#"#include <math.h>
        #include <stdlib.h>
        int order(const void *a, const void *b) { return *(int *)b - *(int *)a; }
        int main(void) {
            int v[3];
            for (int i = 0; i < 3; i++) scanf("%d", v + i);
            qsort(v, 3, sizeof *v, order);
            long double least = v[0];
            printf("%.1f %.1Lf", sqrt(v[2]), least);
        }"#;
    let report = check(source, &[("4 1 9", "3.0 1.0"), ("16 4 2", "4.0 2.0")]);
    sole_fault(&report, "return", "return *(int *)b - *(int *)a");
}

#[test]
fn outputs_that_differ_only_in_white_space_name_the_setting() {
    let report = check(r#"int main(void) { printf("1 \n"); }"#, &[("", "1\n")]);
    assert!(
        report.notes[0].contains("white space") && report.notes[0].contains("compare = \"lines\""),
        "{:?}",
        report.notes
    );
}

#[test]
fn fixes_can_be_turned_off_in_the_sidecar() {
    let (source, tests) = (
        r#"int main(void) { printf("%d", getchar()); }"#,
        sidecar(&[("a", "97\n")]),
    );
    let has_fix = |sidecar: &str| {
        check_with(source, sidecar, &options())
            .diagnoses
            .iter()
            .any(|diagnosis| diagnosis.fix.is_some())
    };
    assert!(has_fix(&tests));
    assert!(!has_fix(&format!("fixes = false\n{tests}")));
}

#[test]
fn a_loop_that_crashed_at_once_is_still_unwound_far_enough() {
    let source = r#"int main(void) {
        int v[5];
        for (int i = 0; i < 5; i++) scanf("%d", &v[i]);
        for (int i = 5; i >= 0; i--) printf("%d", v[i]);
    }"#;
    let options = Options {
        strategy: Strategy::Hsd,
        ..options()
    };
    assert_eq!(
        check_with(source, &sidecar(&[("1 2 3 4 5", "54321")]), &options).optimum,
        Some(1)
    );
}

#[test]
fn a_string_may_be_far_longer_than_the_text_that_it_must_contain() {
    let source = r#"int main(void) {
        char s[] = "xxxxxxxxxxxxxxxxxxxxxxxxxxxxxx answer A!";
        int d = getchar() + 5;
        s[0] = 'a' + d;
        s[38] = 'A' + d;
        puts(s);
    }"#;
    let tests = format!("compare = \"contains\"\n{}", sidecar(&[("7", "answer H!")]));
    sole_fault(
        &check_with(source, &tests, &options()),
        "initializer",
        "d = getchar() + 5",
    );
}

#[test]
fn a_changed_size_may_be_large() {
    let source = r#"#include <stdlib.h>
        int main(void) {
            int size = getchar() - 40;
            char *block = malloc(size);
            block[70000] = 7;
            printf("%d", block[70000]);
        }"#;
    sole_fault(
        &check(source, &[("a", "7")]),
        "initializer",
        "size = getchar() - 40",
    );
}

#[test]
fn messages_use_the_programs_own_notation() {
    let source =
        "int main(void) { char key = getchar(); switch (key) { case 'a': puts(\"add\"); } }";
    let report = check(source, &[("+", "add\n")]);
    assert!(
        sole_fault(&report, "condition", "key").faults[0]
            .message
            .contains("is '+' here, but test \"t0\" needs it to be 'a'")
    );

    let source = "int main(void) { int v[2] = {1, 0}, *p = v; return *p; }";
    let report = check_with(source, "[[test]]\nexit = 0", &options());
    assert!(
        sole_fault(&report, "initializer", "*p = v").faults[0]
            .message
            .starts_with("`p = v`")
    );

    let report = check_with(
        "int mask(void) { return 255; }",
        "[[test]]\ncall = 'mask()'\nreturns = '0xF0'",
        &options(),
    );
    assert_eq!(report.tests[0].reason, "`mask()` returns 0xFF, not 0xF0");
}
