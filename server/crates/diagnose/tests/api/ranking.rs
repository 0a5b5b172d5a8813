//! What comes first when no edit passes every test.

use crate::fixture::{check, lines};

#[test]
fn the_branch_that_only_failing_tests_take_comes_first() {
    let source = r#"int main(void) {
    int n, r;
    scanf("%d", &n);
    if (n < 10)
        r = n + 1;
    else
        r = n * 2;
    printf("%d\n", r);
}"#;
    let report = check(
        source,
        &[
            ("1", "2\n"),
            ("4", "5\n"),
            ("11", "7907\n"),
            ("20", "613\n"),
        ],
    );
    assert_eq!(report.diagnoses[0].fix, None);
    assert_eq!(lines(&report.diagnoses[0]), [7]);
}

#[test]
fn no_set_of_places_is_shown_twice() {
    let source = "int main(void) {\nint n; scanf(\"%d\", &n);\nprintf(\"%d\\n\", n);\n}";
    let report = check(source, &[("1", "907\n"), ("4", "53\n")]);
    let at_the_call = report.diagnoses.iter().filter(|it| lines(it) == [3]);
    assert_eq!(at_the_call.count(), 1);
}

#[test]
fn code_that_only_a_crash_kept_from_running_can_be_blamed_with_the_crash() {
    let source = "int main(void) {\nint x, a[2];\nscanf(\"%d\", &x);\na[2] = 1;\nx = x * x;\nprintf(\"%d\\n\", x);\n}";
    let report = check(source, &[("3", "1000\n"), ("4", "77\n")]);
    assert!(report.diagnoses.iter().any(|it| {
        let mut lines = lines(it);
        lines.sort();
        lines == [4, 5]
    }));
}
