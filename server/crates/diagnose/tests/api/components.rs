//! Each kind of component is blamed where it should be, and explained with real values.

use expect_test::{Expect, expect};

use crate::fixture::{MAX_OF_THREE, MAX_OF_THREE_TESTS, check, lines, sole_fault};

fn blames(body: &str, tests: &[(&str, &str)], (kind, text): (&str, &str), message: Expect) {
    let source = if body.contains("main(") {
        body.to_owned()
    } else {
        format!("#include <stdio.h>\nint main(void) {{\n{body}\n}}")
    };
    message.assert_eq(&sole_fault(&check(&source, tests), kind, text).faults[0].message);
}

#[test]
fn three_wrong_conditions_are_found_together() {
    let report = check(MAX_OF_THREE, MAX_OF_THREE_TESTS);
    assert_eq!(
        (
            lines(&report.diagnoses[0]),
            report.diagnoses[0].cost,
            report.complete
        ),
        (vec![4, 6, 8], 3, true)
    );
}

#[test]
fn loop_condition() {
    let body = r#"int n; scanf("%d", &n); for (int i = 0; i <= n; i++) putchar('*');"#;
    blames(
        body,
        &[("4", "****"), ("6", "******")],
        ("condition", "i <= n"),
        expect![[
            r#"`i <= n` is true in iteration 5 (i = 4, n = 4), but test "t0" needs it to be false"#
        ]],
    );
}

#[test]
fn condition_that_crashes() {
    let body = r#"int a[2] = {1, 2}, i = 0; while (a[i] > 0) i++; printf("%d", i);"#;
    blames(
        body,
        &[("", "2")],
        ("condition", "a[i] > 0"),
        expect![[
            r#"`a[i] > 0` crashes in iteration 3 (i = 2), but test "t0" needs it to give false"#
        ]],
    );
}

#[test]
fn switch_value() {
    let body = r#"int n; scanf("%d", &n); switch (n + 1) { case 1: puts("one"); break; case 2: puts("two"); }"#;
    blames(
        body,
        &[("1", "one\n"), ("2", "two\n")],
        ("condition", "n + 1"),
        expect![[r#"`n + 1` is 3 here (n = 2), but test "t1" needs it to be 2"#]],
    );
}

#[test]
fn assignment() {
    let body = r#"int a, b, area; scanf("%d%d", &a, &b); area = a + b; printf("%d", area);"#;
    blames(
        body,
        &[("3 4", "12"), ("2 9", "18")],
        ("assignment", "area = a + b"),
        expect![[r#"`area = a + b` sets `area` to 7 here (a = 3, b = 4), but test "t0" needs 12"#]],
    );
}

#[test]
fn initializer_of_a_float() {
    let body = r#"int n; scanf("%d", &n); double half = n / 2; printf("%.1f", half);"#;
    blames(
        body,
        &[("3", "1.5"), ("5", "2.5")],
        ("initializer", "half = n / 2"),
        expect![
            "`n / 2` divides two integers, which drops the fraction at once; make one of them a `double` first"
        ],
    );
}

#[test]
fn returned_value() {
    let source = r#"int next(int n) { return n - 1; } int main(void) { int n; scanf("%d", &n); printf("%d", next(n)); }"#;
    blames(
        source,
        &[("3", "4"), ("7", "8")],
        ("return", "return n - 1"),
        expect![[r#"`return n - 1` returns 2 here (n = 3), but test "t0" needs 4"#]],
    );
}

#[test]
fn call_statement() {
    let source = "int total = 1; void bump(void) { total++; } int main(void) {\nint n = getchar();\nbump();\nprintf(\"%d\", total + n); }";
    blames(
        source,
        &[("a", "98"), ("b", "99")],
        ("call", "bump()"),
        expect![[r#"`bump()` runs here, but test "t0" needs it not to"#]],
    );
}

#[test]
fn stray_break() {
    let body = r#"int c; while ((c = getchar()) != EOF) { putchar(c); break; }"#;
    blames(
        body,
        &[("ab", "ab"), ("xyz", "xyz")],
        ("jump", "break"),
        expect![[r#"`break` runs in iteration 1, but test "t0" needs it not to"#]],
    );
}

#[test]
fn declaration_without_an_initializer() {
    let body = r#"int n, sum; while (scanf("%d", &n) == 1) sum += n; printf("%d", sum);"#;
    blames(
        body,
        &[("1 2", "3"), ("", "0")],
        ("declaration", "sum"),
        expect![[r#"`sum` is used before it has a value; test "t1" needs it to start as 0"#]],
    );
}

const DOZENS: &str =
    "#define DOZEN 10\nint main(void) { int n; scanf(\"%d\", &n); printf(\"%d\", n * DOZEN); }";

#[test]
fn constant_macro() {
    blames(
        DOZENS,
        &[("1", "12"), ("3", "36"), ("0", "0")],
        ("constant", "DOZEN 10"),
        expect![[r#"`DOZEN` is 10, but test "t0" needs 12"#]],
    );
}

#[test]
fn a_constant_must_be_the_same_in_all_tests_and_keep_the_passing_ones() {
    for tests in [[("1", "12"), ("2", "26")], [("1", "12"), ("2", "20")]] {
        let report = check(DOZENS, &tests);
        assert!(report.diagnoses.iter().all(|diagnosis| {
            diagnosis
                .faults
                .iter()
                .any(|fault| fault.kind != "constant")
        }));
        assert!(report.complete);
    }
}

#[test]
fn input_call() {
    let body = "int n; char c;\nscanf(\"%d\", &n);\nscanf(\"%c\", &c);\nwhile (n--) putchar(c);";
    blames(
        body,
        &[("2 #", "##"), ("3 =", "===")],
        ("input", "scanf(\"%c\", &c)"),
        expect![[r#"`scanf("%c", &c)` sets `c` to ' ' here, but test "t0" needs '#'"#]],
    );
}

#[test]
fn stray_output() {
    let body = "for (int n = getchar() - '0'; n > 0; n--) {\nprintf(\"%d\", n);\nputchar(',');\n}";
    blames(
        body,
        &[("2", "2,1"), ("3", "3,2,1")],
        ("stray-output", "putchar(',')"),
        expect![[r#"this prints `,` in iteration 2, which test "t0" does not expect"#]],
    );
}

#[test]
fn stray_prompt() {
    let report = check(
        "int main(void) {\nprintf(\"Enter a letter: \");\nputchar(getchar());\n}",
        &[("a", "a"), ("b", "b")],
    );
    assert_eq!(
        report.diagnoses[0].faults[0].message,
        "this prints `Enter a letter: `, which no test expects here"
    );
}

#[test]
fn missing_newline() {
    let body = r#"int n; scanf("%d", &n); printf("%d", n);"#;
    blames(
        body,
        &[("1", "1\n"), ("2", "2\n")],
        ("output-text", "\"%d\""),
        expect!["a newline is missing after this"],
    );
}

#[test]
fn wrong_conversion() {
    let body = r#"double x; scanf("%lf", &x); printf("%f\n", x);"#;
    blames(
        body,
        &[("1.5", "1.50\n"), ("2", "2.00\n")],
        ("output-text", "\"%f\\n\""),
        expect![[r#"the format is `%f\n`, but the tests need `%.2f\n`"#]],
    );
}

#[test]
fn printed_argument() {
    let body = r#"int a, b; scanf("%d%d", &a, &b); printf("%d %d", a, a);"#;
    blames(
        body,
        &[("1 2", "1 2"), ("5 3", "5 3")],
        ("output-value", "a"),
        expect![[r#"`a` is printed as `1`, but test "t0" expects `2`"#]],
    );
}

#[test]
fn output_that_is_wrong_altogether_is_worded_as_weak() {
    blames(
        r#"puts("?");"#,
        &[("a", "red\n"), ("b", "green\n")],
        ("output", "puts(\"?\")"),
        expect![[
            r#"this prints `?\n`, but test "t0" expects `red\n`; this only shows where the output goes wrong, and the cause may lie earlier"#
        ]],
    );
}

#[test]
fn missing_output() {
    let body = "int c;\nwhile ((c = getchar()) != EOF)\nprintf(\"%d,\", c - '0');";
    blames(
        body,
        &[("12", "1,2,\n"), ("", "\n")],
        ("missing-output", "while ((c = getchar()) != EOF)"),
        expect!["a newline is missing after this loop"],
    );
}

#[test]
fn missing_break() {
    let body =
        "switch (getchar()) {\ncase 'a':\nputs(\"a\");\ncase 'b':\nputs(\"b\");\nputs(\"c\");\n}";
    blames(
        body,
        &[("a", "a\n"), ("b", "b\nc\n")],
        ("missing-break", "puts(\"a\")"),
        expect![[r#"a `break` may be missing after this: test "t0" needs to stop there"#]],
    );
}

#[test]
fn missing_assignment() {
    let body = "int n, j = 0; scanf(\"%d\", &n);\nfor (int i = 0; i < n; i++) {\nwhile (j < 2)\nprintf(\"%d\", j++);\nputs(\"\");\n}";
    let report = check(
        &format!("#include <stdio.h>\nint main(void) {{\n{body}\n}}"),
        &[("2", "01\n01\n"), ("3", "01\n01\n01\n")],
    );
    let mut faults = report
        .diagnoses
        .iter()
        .flat_map(|diagnosis| &diagnosis.faults);
    expect![[r#"an assignment may be missing before this loop: test "t0" needs `j` to be 0 there in iteration 2, not 2"#]].assert_eq(
        &faults
            .find(|fault| fault.kind == "missing-assignment")
            .unwrap()
            .message,
    );
}

#[test]
fn missing_text_combines_with_a_wrong_value() {
    let source = "int main(void) {\nint n = getchar() - '0';\nint count = n + 1;\nwhile (count--)\nprintf(\"%d,\", 7);\n}";
    let report = check(
        source,
        &[
            ("0", "end"),
            ("20", "7,7,end"),
            ("9", "7,7,7,7,7,7,7,7,7,end"),
        ],
    );
    assert!(report.complete);
}

#[test]
fn another_format_does_not_hide_a_crash_on_a_string() {
    let source = "int main(void) {\nchar s[2];\nint n = scanf(\"%1s\", s);\nprintf(\"%s\", s);\nprintf(\"%d\", n);\n}";
    assert!(check(source, &[("a", "2"), ("", "0")]).complete);
}
