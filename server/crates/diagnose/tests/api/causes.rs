//! Reasons, classic causes, chains, and what a report says about crashes and leaks.

use faultline_diagnose::analysis::{Cancel, Fault, Options, Report, Session, Status, Step};

use crate::fixture::{files, sidecar};

const HEADERS: &str = "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n";

fn options() -> Options {
    let mut options = Options::default();
    options.timeout = std::time::Duration::from_secs(60);
    options
}

/// Lines count from the start of `source`, plus three for the headers.
pub(crate) fn check_with(source: &str, sidecar: &str) -> Report {
    let files = files(&format!("{HEADERS}{source}"), sidecar);
    let report = Session::new("a.c").check_quietly(&files, &options(), &Cancel::default());
    let report = report.unwrap();
    assert_eq!(report.errors, []);
    report
}

pub(crate) fn check(source: &str, tests: &[(&str, &str)]) -> Report {
    check_with(source, &sidecar(tests))
}

pub(crate) fn first_fault(report: &Report) -> &Fault {
    &report.diagnoses[0].faults[0]
}

pub(crate) fn lines(steps: &[Step]) -> Vec<(u32, &str)> {
    steps
        .iter()
        .map(|step| (step.location.line - 3, &*step.message))
        .collect()
}

/// What `faultline run` warns of.
pub(crate) fn warnings(source: &str, stdin: &str) -> Vec<String> {
    let files = files(
        &format!("{HEADERS}{source}"),
        "steps = 200000\n[[test]]\nname = \"t\"\nstdout = \"\"\n",
    );
    let run = Session::new("a.c").run_once(
        &files,
        &[],
        stdin.as_bytes(),
        &options(),
        &Cancel::default(),
    );
    let report = run.unwrap().report;
    assert_eq!(report.errors, [], "{source}");
    report
        .warnings
        .into_iter()
        .map(|warning| warning.message)
        .collect()
}

#[test]
fn each_classic_cause_is_named() {
    let main = |body: &str| format!("int main(void) {{ {body} return 0; }}");
    let with = |before: &str, body: &str| format!("{before}\n{}", main(body));
    let programs = [
        (
            with(
                "void swap(int a, int b) { int t = a; a = b; b = t; }",
                "int x = 1, y = 2; swap(x, y);",
            ),
            "",
            "`swap` changes only its own copy of `a`, so `x` in `main` stays",
        ),
        (
            with(
                "void init(char *s) { s = malloc(4); strcpy(s, \"a\"); }",
                "char *t = 0; init(t);",
            ),
            "",
            "own copy of `s`",
        ),
        (
            with(
                "int n(long v[]) { return sizeof v / sizeof *v; }",
                "long w[3]; n(w);",
            ),
            "",
            "`v` is only a pointer here",
        ),
        (
            main("int n = 0; for (int i = 0; i < 2; i++) if (scanf(\"%d\", &n) == 1) break;"),
            "x1",
            "cannot read `x1`",
        ),
        (
            main("int n; char s[9]; scanf(\"%d\", &n); fgets(s, 9, stdin); puts(s);"),
            "1\nab\n",
            "reads the newline that `scanf`",
        ),
        (
            main("char s[9]; while (!feof(stdin)) { fgets(s, 9, stdin); puts(s); }"),
            "a\n",
            "`feof` becomes true only after",
        ),
        (
            main("char s[9]; fgets(s, 9, stdin); if (!strcmp(s, \"go\")) puts(s);"),
            "go\n",
            "`fgets` keeps the newline",
        ),
        (
            main("char s[9] = \"go\"; if (s != \"go\") puts(s);"),
            "",
            "compares two addresses",
        ),
        (
            main("char s[9], *all[2]; for (int i = 0; i < 2; i++) { gets(s); all[i] = s; }"),
            "a\nb\n",
            "stores the address of `s`, not a copy",
        ),
        (
            with(
                "char *f(int n) { static char s[9]; sprintf(s, \"%d\", n); return s; }",
                "printf(\"%s %s\", f(1), f(2));",
            ),
            "",
            "two names for `s`",
        ),
        (
            with(
                "void mix(int *a, int *b) { *a ^= *b; }",
                "int x = 3; mix(&x, &x);",
            ),
            "",
            "the same place in memory",
        ),
        (
            with(
                "int *kept; void f(void) { int n = 1; kept = &n; } int g(void) { int m[1] = {2}; return *kept; }",
                "f(); g();",
            ),
            "",
            "keeps the address of `n`",
        ),
        (
            main("int a = 1, b = 3; printf(\"%f\", a / b * 100.0);"),
            "",
            "`a / b` divides two integers",
        ),
        (
            main("double price = 4.35; int cents = price * 100;"),
            "",
            "cuts it to 434",
        ),
        (
            main("double a = 0.1, b = 0.2; if (a + b == 0.3) puts(\"\");"),
            "",
            "differ only by rounding",
        ),
        (
            main("static int seen[256]; char s[9]; gets(s); seen[s[0]]++;"),
            "é",
            "`char` is signed",
        ),
        (
            main("long big = 5000000000; int n = big;"),
            "",
            "does not fit in an `int`",
        ),
        (
            main("size_t last = strlen(\"\"); if (last - 1 > 0) puts(\"\");"),
            "",
            "cannot go below zero",
        ),
        (
            main("int n = 1; if (n = 2) puts(\"\");"),
            "",
            "assigns to `n`",
        ),
        (
            main("int n = 1; if (n > 2); { puts(\"\"); }"),
            "",
            "the `;` is the whole body",
        ),
        (
            main("int n = 9; if (1 < n < 5) puts(\"\");"),
            "",
            "join two comparisons",
        ),
        (
            main("int n = 9; if (n == 1 || 2) puts(\"\");"),
            "",
            "is always true",
        ),
        (
            with("#define TWICE(x) (x * 2)", "int n = 1; n = TWICE(n + 1);"),
            "",
            "becomes `(n + 1 * 2)`",
        ),
        (
            with("#define SIZE 4 + 1", "int n = 2; n = n * SIZE;"),
            "",
            "around its whole body",
        ),
        (
            main("char *s = malloc(strlen(\"ab\")); strcpy(s, \"ab\");"),
            "",
            "one byte too small",
        ),
        (
            main("int n = 5, *a = malloc(n); a[2] = 0;"),
            "",
            "counts bytes, not elements",
        ),
        (
            main("struct { long a, b; } *p = malloc(sizeof p); p->b = 0;"),
            "",
            "the size of a pointer",
        ),
    ];
    for (source, stdin, expected) in programs {
        let warnings = warnings(&source, stdin);
        assert!(
            warnings.iter().any(|it| it.contains(expected)),
            "{source}\n{warnings:#?}"
        );
    }
}

#[test]
fn the_right_way_to_write_each_is_no_cause() {
    let source = r#"
        #define TWICE(x) ((x) * 2)
        struct node { struct node *next; };
        struct node *grown(struct node *head) { head = calloc(1, sizeof *head); return head; }
        int digits(int n) { int count = 0; while (n) { n /= 10; count++; } return count; }
        void release(char *s) { free(s); s = NULL; }
        int main(void) {
            int n, c, counts[3] = {0};
            char mark, line[9], *copies[2];
            if (scanf("%d", &n) != 1 || scanf(" %c", &mark) != 1) return 1;
            while ((c = getchar()) != '\n');
            for (int i = 0; i < 2 && fgets(line, sizeof line, stdin); i++) copies[i] = strdup(line);
            free(grown(NULL)), release(copies[0]), release(copies[1]);
            printf("%d %f %zu", TWICE(digits(n) + 1), (double)n / 2, sizeof counts / sizeof *counts);
        }"#;
    assert_eq!(warnings(source, "7\nx\nab\ncd\n"), [""; 0]);
}

#[test]
fn a_reason_has_the_operands_and_the_value_of_the_fix_at_the_first_wrong_moment() {
    let report = check(
        r#"int main(void) {
            int a[3], best = 0;
            for (int i = 0; i < 3; i++) scanf("%d", &a[i]);
            for (int i = 0; i < 3; i++)
                best = best - a[i];
            int doubled = best * 2;
            printf("%d", doubled);
        }"#,
        &[("1 2 4", "14"), ("5 7 9", "42"), ("0 0 0", "0")],
    );
    let fault = first_fault(&report);
    assert_eq!(
        fault.message,
        "`best = best - a[i]` sets `best` to -1 in iteration 1 (best = 0, a[i] = 1, i = 0), but test \"t0\" needs 1"
    );
    assert_eq!(
        lines(&fault.chain),
        [
            (5, "`best` becomes -1"),
            (6, "`doubled` becomes -14"),
            (
                7,
                "test \"t0\" fails: line 1 of the output is `-14`, not `14`"
            )
        ]
    );
}

#[test]
fn a_cause_is_the_reason_only_if_the_fix_removes_it() {
    let source = |factor: &str, divided: &str| {
        format!(
            "int main(void) {{ int n; scanf(\"%d\", &n); double x = {divided} / 2 {factor} 1; printf(\"%.1f\", x); }}"
        )
    };
    let removed = check(
        &source("+", "n"),
        &[("3", "2.5"), ("4", "3.0"), ("7", "4.5")],
    );
    assert!(
        first_fault(&removed)
            .message
            .contains("divides two integers")
    );
    let stays = check(
        &source("-", "n"),
        &[("3", "2.0"), ("4", "3.0"), ("9", "5.0")],
    );
    assert!(
        first_fault(&stays)
            .message
            .contains("but test \"t0\" needs 2.0")
    );
}

#[test]
fn a_crash_has_its_stack_and_the_history_of_its_block() {
    let report = check(
        "int first(int *p) { return *p; }
         int main(void) {
             int *p = calloc(1, sizeof *p);
             free(p);
             printf(\"%d\", first(p));
         }",
        &[("", "0")],
    );
    let test = &report.tests[0];
    let stack = Vec::from_iter(
        test.stack
            .iter()
            .map(|it| (&*it.function, it.location.line - 3)),
    );
    assert_eq!(stack, [("first", 1), ("main", 5)]);
    assert_eq!(
        lines(&test.related),
        [
            (3, "the block was allocated here"),
            (4, "the block was freed here")
        ]
    );
}

#[test]
fn a_hang_says_what_repeats_or_where_its_steps_go() {
    let stuck = check(
        "int main(void) { int low = 3, high = 4; while (low < high) low = (low + high) / 2; }",
        &[("", "")],
    );
    assert_eq!(
        lines(&stuck.tests[0].related),
        [(
            1,
            "every round starts with the same values (low = 3, high = 4)"
        )]
    );
    let slow = check_with(
        "int f(int n) { return n < 2 ? n : f(n - 1) + f(n - 2); } int main(void) { return f(90); }",
        &format!("steps = 1500000\n{}", sidecar(&[("", "")])),
    );
    assert!(
        slow.tests[0]
            .reason
            .ends_with("of them go to the recursion of `f`"),
        "{slow:?}"
    );
}

#[test]
fn a_leak_warns_fails_or_is_ignored() {
    let leaky = "int main(void) { printf(\"%s\", strdup(\"a\")); }";
    let outcomes = ["", "leaks = \"fail\"\n", "leaks = \"ignore\"\n"].map(|key| {
        let report = check_with(leaky, &format!("{key}{}", sidecar(&[("", "a")])));
        (
            report.status,
            Vec::from_iter(report.warnings.iter().map(|warning| warning.code)),
        )
    });
    assert_eq!(
        outcomes,
        [
            (Status::Pass, vec!["leak"]),
            (Status::Fail, vec!["leak"]),
            (Status::Pass, vec![])
        ]
    );
}

#[test]
fn a_cause_on_another_line_is_told_with_that_line() {
    let says = |report: Report, words: &str| {
        let mut faults = report.diagnoses.iter().flat_map(|it| &it.faults);
        assert!(
            faults.any(|fault| fault.message.contains(words)),
            "{:#?}",
            report.diagnoses
        );
    };
    let lost = "void fill(int *to) { to = calloc(1, 4); }
        int main(void) { int *n = NULL; fill(n);
            printf(\"%d\", *n); }";
    says(
        check(lost, &[("", "0")]),
        "on line 4 `fill` changes only its own copy of `to`",
    );
    let small = "struct { char a[2], b[4]; } s;
        int main(void) { scanf(\"%s %s\", s.a, s.b);
            puts(s.a); }";
    says(
        check(small, &[("ab c", "ab\n"), ("x yz", "x\n")]),
        "line 5 stores a text that is too long",
    );
}
