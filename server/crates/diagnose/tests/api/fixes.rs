//! Each kind of mistake gets its fix, in the user's layout, and its place comes first.

use faultline_diagnose::Options;
use faultline_diagnose::report::{Location, Report};
use faultline_diagnose::source::{Position, SourceFile};

use crate::fixture::{check_with, options, sidecar};

type Tests<'a> = &'a [(&'a str, &'a str)];

fn report(source: &str, tests: Tests, threads: usize) -> Report {
    check_with(
        source,
        &sidecar(tests),
        &Options {
            threads,
            ..options()
        },
    )
}

/// The source with the fix of the first diagnosis.
fn fixed(source: &str, tests: Tests) -> Option<String> {
    let file = SourceFile::new("a.c", source);
    let offset = |line, column| file.offset(Position { line, column }) as usize;
    let mut text = source.to_owned();
    let first = report(source, tests, 2).diagnoses.into_iter().next()?;
    for edit in first.fix?.edits.iter().rev() {
        let Location {
            line,
            column,
            end_line,
            end_column,
            ..
        } = edit.location;
        text.replace_range(
            offset(line, column)..offset(end_line, end_column),
            &edit.new_text,
        );
    }
    Some(text)
}

/// In `body`, `«wrong¦right»` marks what the fix must change.
#[track_caller]
fn check(body: &str, tests: Tests) {
    let (head, body) = body.split_once("---").unwrap_or(("", body));
    check_file(
        &format!("#include <stdio.h>\n{head}\nint main(void) {{\n{body}\nreturn 0;\n}}\n"),
        tests,
    );
}

#[track_caller]
fn check_file(marked: &str, tests: Tests) {
    let [wrong, right] = [0, 1].map(|side| -> String {
        let pieces = marked.split(['«', '»']);
        pieces
            .map(|piece| piece.split('¦').nth(side).unwrap_or(piece))
            .collect()
    });
    assert_eq!(fixed(&wrong, tests), Some(right));
}

const LARGER: Tests = &[("1 2", "2\n"), ("7 3", "7\n"), ("4 9", "9\n")];
const SUM_TO: Tests = &[("1", "1\n"), ("3", "6\n"), ("10", "55\n"), ("0", "0\n")];

#[test]
fn newlines_are_added_at_every_call() {
    check(
        r#"int a, b; scanf("%d %d", &a, &b);
        if (a > b) printf("%d«¦\n»", a); else printf("%d«¦\n»", b);"#,
        LARGER,
    );
}

#[test]
fn prompts_and_labels_go() {
    check(
        "int a, b;\n«  printf(\"Two numbers: \");\n¦»  scanf(\"%d %d\", &a, &b);\n  \
           printf(\"«Larger: ¦»%d\\n\", a > b ? a : b);",
        LARGER,
    );
}

#[test]
fn a_value_that_is_not_expected_goes_with_its_argument() {
    check(
        r#"int a, b; scanf("%d %d", &a, &b);
        printf("«of %d: ¦»%d\n", «a + 100, ¦»a > b ? a : b);"#,
        LARGER,
    );
}

#[test]
fn conversions_get_their_width_and_precision() {
    check(
        r#"int n; scanf("%d", &n); printf("%«¦02»d %«¦.1»f\n", n, n / 2.0);"#,
        &[("12", "12 6.0\n"), ("3", "03 1.5\n")],
    );
}

#[test]
fn a_misspelt_word_is_mended_in_puts() {
    check(r#"puts("«helo¦hello» world");"#, &[("", "hello world\n")]);
}

#[test]
fn a_missing_line_break_is_printed_in_the_files_layout() {
    check_file(
        "#include <stdio.h>\r\nint main(void) {\r\n\tint n;\r\n\tscanf(\"%d\", &n);\r\n\t\
         while (n--) {\r\n\t\tputchar('*');\r\n\t}«¦\r\n\tprintf(\"\\n\");»\r\n}\r\n",
        &[("2", "**\n"), ("3", "***\n")],
    );
}

#[test]
fn a_trailing_separator_is_guarded() {
    check(
        r#"int n; scanf("%d", &n);
    for (int i = 1; i <= n; i++) {
        printf("%d« ¦»", i);«¦
        if (i < n) printf(" ");»
    }
    printf("\n");"#,
        &[("2", "1 2\n"), ("3", "1 2 3\n")],
    );
}

fn sum_to(declaration: &str, head: &str, step: &str, format: &str) -> String {
    format!(
        "int n;\n{declaration};\nscanf(\"%d\", &n);\nfor (int i = 1; {head}\n  {step};\nprintf(\"{format}\", s);"
    )
}

#[test]
fn slips_in_a_sum_are_mended() {
    for body in [
        sum_to("int s = 0", "i «<¦<=» n; i++)", "s += i", "%d\\n"),
        sum_to("int s«¦ = 0»", "i <= n; i++)", "s += i", "%d\\n"),
        sum_to("int s = «1¦0»", "i <= n; i++)", "s += i", "%d\\n"),
        sum_to("int s = 0", "i <= n; i++)", "s += «n¦i»", "%d\\n"),
        sum_to("int s = 0", "i <= n; i++)", "s «=+¦+=» i", "%d\\n"),
    ] {
        check(&body, SUM_TO);
    }
}

#[test]
fn a_format_and_a_logic_edit_are_combined() {
    check(
        &sum_to("int s = 0", "i «<¦<=» n; i++)", "s += i", "«Sum: ¦»%d\\n"),
        SUM_TO,
    );
}

#[test]
fn slips_in_a_branch_are_mended() {
    let tests = &[("5", "1\n"), ("4", "0\n"), ("6", "0\n")];
    for test in ["if (n «=¦==» 5)", "if (n == 5)«;¦»"] {
        check(
            &format!(
                "int n, is = 0; scanf(\"%d\", &n);\n{test}\n  is = 1;\nprintf(\"%d\\n\", is);"
            ),
            tests,
        );
    }
}

#[test]
fn a_case_gets_its_break() {
    check(
        r#"int n, v = 0; scanf("%d", &n);
    switch (n) {
    case 1:
        v += 10;«¦
        break;»
    case 2:
        v += 7;
    }
    printf("%d\n", v);"#,
        &[("1", "10\n"), ("2", "7\n"), ("3", "0\n")],
    );
}

#[test]
fn a_macro_gets_parentheses() {
    check(
        "#define TWICE(x) «x * 2¦((x) * 2)»\n---int a, b; scanf(\"%d %d\", &a, &b);\nprintf(\"%d\\n\", TWICE(a + b));",
        &[("1 2", "6\n"), ("4 1", "10\n"), ("0 0", "0\n")],
    );
}

#[test]
fn a_constant_is_solved_for() {
    check(
        "#define RATE «3¦47»\n---int n; scanf(\"%d\", &n);\nprintf(\"%d\\n\", n * RATE);",
        &[("2", "94\n"), ("10", "470\n")],
    );
}

#[test]
fn a_division_gets_a_cast() {
    check(
        "int a, b; scanf(\"%d %d\", &a, &b);\ndouble q = «¦(double) »a / b;\nprintf(\"%.2f\\n\", q);",
        &[("1 2", "0.50\n"), ("9 4", "2.25\n")],
    );
}

#[test]
fn a_wider_type_takes_its_conversions_along() {
    check(
        "«int¦long long» n, p = 1; scanf(\"%«¦ll»d\", &n);\nwhile (n > 1) p *= n--;\nprintf(\"%«¦ll»d\\n\", p);",
        &[("3", "6\n"), ("15", "1307674368000\n")],
    );
}

#[test]
fn swapped_arguments_are_swapped_back() {
    check(
        "int less(int x, int y) { return x - y; }\n---int a, b; scanf(\"%d %d\", &a, &b);\nprintf(\"%d %d\\n\", less(«b, a¦a, b»), less(a, 1));",
        &[("5 2", "3 4\n"), ("1 9", "-8 0\n")],
    );
}

#[test]
fn an_endless_read_gets_its_end() {
    check(
        "int c, n = 0;\nwhile ((c = getchar()) != '\\n'«¦ && c != EOF») n++;\nprintf(\"%d\\n\", n);",
        &[("abc", "3\n"), ("ab\ncd", "2\n")],
    );
}

#[test]
fn no_fix_spells_out_the_expected_output() {
    let source = "#include <stdio.h>\nint main(void) { int n; scanf(\"%d\", &n);\nint r = n * n;\nprintf(\"%d\\n\", r); }";
    let report = report(source, &[("3", "8117\n")], 2);
    assert!(!report.diagnoses.is_empty());
    assert!(report.diagnoses.iter().all(|it| it.fix.is_none()));
}

#[test]
fn threads_do_not_change_the_result() {
    let body = sum_to("int s = 2", "i < n; i++)", "s += i", "%d");
    let source = format!("#include <stdio.h>\nint main(void) {{\n{body}\n}}");
    let diagnoses = report(&source, SUM_TO, 1).diagnoses;
    assert!(diagnoses[0].fix.is_some());
    assert_eq!(diagnoses, report(&source, SUM_TO, 3).diagnoses);
}

#[test]
fn three_conditions_are_changed_at_once() {
    check(
        r#"int a, b, c; scanf("%d %d %d", &a, &b, &c);
    if (a «<¦>» b && a >= c) printf("%d\n", a);
    if (b > a && b «<¦>» c) printf("%d\n", b);
    if (c «<¦>» a && c > b) printf("%d\n", c);"#,
        &[
            ("9 4 6", "9\n"),
            ("-3 8 1", "8\n"),
            ("2 5 7", "7\n"),
            ("1 2 0", "2\n"),
            ("5 4 6", "6\n"),
            ("8 7 1", "8\n"),
            ("3 5 4", "5\n"),
        ],
    );
}

#[test]
fn comments_do_not_change_the_fixes() {
    let body = sum_to("int s = 2", "i < n; i++)", "s += i", "%d");
    let source = format!("#include <stdio.h>\nint main(void) {{\n{body}\n}}");
    let titles = |source: &str| -> Vec<Option<String>> {
        let diagnoses = report(source, SUM_TO, 2).diagnoses.into_iter();
        diagnoses.map(|it| Some(it.fix?.title)).collect()
    };
    let commented = source.replace(";\n", &format!("; /* {} */\n", "a - b ".repeat(200)));
    assert_eq!(titles(&source), titles(&commented));
}

#[test]
fn a_fix_does_not_lean_on_an_uninitialized_value() {
    check(
        r#"float x, sum«¦ = 0»; while (scanf("%f", &x) == 1) sum += x;
    printf("%.1f«¦\n»", sum);"#,
        &[("1 2", "3.0\n"), ("4.5", "4.5\n")],
    );
}

#[test]
fn a_word_that_is_printed_as_an_argument_is_mended() {
    check(
        r#"int n; scanf("%d", &n); printf("%s\n", n ? "yes" : "«No!¦no»");"#,
        &[("1", "yes\n"), ("0", "no\n")],
    );
}

#[test]
fn a_struct_variable_does_not_spoil_the_other_trials() {
    check(
        "struct a { int x; }; struct b { int y; };\n---struct a one = {1}; struct b two = {2}; struct a copy = one;\n\
           int n; scanf(\"%d\", &n);\nprintf(\"%d\\n\", n «-¦+» copy.x * two.y);",
        &[("1", "3\n"), ("5", "7\n")],
    );
}

#[test]
fn a_case_gets_the_label_that_the_input_has() {
    let source = r#"int main(void) { char key = getchar();
    switch (key) { case 'd': puts("deposit"); break; case '«V¦w»': puts("withdraw"); break; } }"#;
    check_file(
        source,
        &[("d", "deposit\n"), ("w", "withdraw\n"), ("x", "")],
    );
}

#[test]
fn a_result_that_is_dropped_is_kept() {
    check(
        r#"int twice(int n) { return n + n; }
        ---int n; scanf("%d", &n); «¦n = »twice(n); printf("%d %d", n, n % 5);"#,
        &[("2", "4 4"), ("7", "14 4")],
    );
}

#[test]
fn sizes_in_bytes_are_mended() {
    let head = "#include <stdlib.h>\n#include <string.h>\ntypedef struct { long a, b, c; } Row;---";
    for (body, output) in [
        (
            r#"Row *row = malloc(sizeof(«Row *¦Row»)); row->c = 7; printf("%ld", row->c);"#,
            "7",
        ),
        (
            r#"char word[] = "abc", *copy = malloc(strlen(word)«¦ + 1»); strcpy(copy, word); printf("%s", copy);"#,
            "abc",
        ),
        (
            r#"int v[5] = {1, 2, 3, 4, 5}, n = 3; memset(v, 0, n«¦ * sizeof(v[0])»); for (int i = 0; i < 5; i++) printf("%d", v[i]);"#,
            "00045",
        ),
    ] {
        check(&format!("{head}{body}"), &[("", output)]);
    }
}

#[test]
fn a_mask_gets_its_missing_digit() {
    check(
        r#"int n; scanf("%d", &n); printf("%d", n & 0x«FF¦FFF»u);"#,
        &[("70000", "368"), ("4095", "4095"), ("3", "3")],
    );
}

#[test]
fn a_format_for_a_buffer_gets_its_width() {
    check(
        r#"int n; char text[9]; scanf("%d", &n); snprintf(text, 9, "%«¦02»d", n); puts(text);"#,
        &[("7", "07\n"), ("12", "12\n")],
    );
}

#[test]
fn lines_that_a_loop_reads_lose_their_newline() {
    check(
        r#"#include <string.h>
        ---char line[9]; while (fgets(line, 9, stdin)) { «¦line[strcspn(line, "\n")] = '\0'; »printf("<%s>", line); }"#,
        &[("ab\nc\n", "<ab><c>"), ("xyz", "<xyz>")],
    );
}

#[test]
fn a_swap_is_one_change() {
    let source = "int main(void) { int a = getchar(), b = 0; putchar(b + 1); b = a ^ 2 * a & 6; }";
    let fix = report(source, &[("a", "d"), ("b", "g")], 2)
        .diagnoses
        .into_iter()
        .filter_map(|it| it.fix)
        .find(|fix| fix.title.starts_with("Swap"));
    assert!(fix.unwrap().title.ends_with("with the next statement"));
}
