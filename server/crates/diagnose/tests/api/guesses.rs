//! An edit that passes the tests is a fix, a guess with its reason, or not shown at all.

use faultline_diagnose::analysis::{Cancel, Options, Report, Session};
use faultline_diagnose::source::MemoryFiles;

use crate::fixture::{files, sidecar};

fn report_of(files: &MemoryFiles) -> Report {
    let mut options = Options::default();
    options.timeout = std::time::Duration::from_secs(60);
    let mut session = Session::new("a.c");
    let report = session
        .check_quietly(files, &options, &Cancel::default())
        .unwrap();
    assert_eq!(report.errors, []);
    report
}

fn report(source: &str, tests: &[(&str, &str)]) -> Report {
    let source = format!("#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n{source}");
    report_of(&files(&source, &sidecar(tests)))
}

fn fixes(report: &Report) -> Vec<&str> {
    let fixes = report.diagnoses.iter().filter_map(|it| it.fix.as_ref());
    fixes.map(|fix| &*fix.title).collect()
}

fn doubts(report: &Report) -> Vec<&str> {
    let guesses = report.diagnoses.iter().filter_map(|it| it.guess.as_ref());
    guesses.map(|guess| &*guess.doubt).collect()
}

#[test]
fn a_list_is_freed_with_its_link_saved_and_not_left_unfreed() {
    let report = report(
        "struct node { struct node *next; };
        int main(void) {
            int n; scanf(\"%d\", &n);
            struct node *head = NULL;
            for (int i = 0; i < n; i++) { struct node *new = malloc(sizeof *new); new->next = head; head = new; }
            while (head != NULL) { free(head); head = head->next; }
            printf(\"%d\", n);
        }",
        &[("0", "0"), ("2", "2"), ("3", "3")],
    );
    assert_eq!(fixes(&report), ["Save `head->next` before `free(head)`"]);
}

#[test]
fn a_larger_block_is_only_a_guess() {
    let report = report(
        "int main(void) {
            int n, sum = 0; scanf(\"%d\", &n);
            char *marks = malloc(4);
            memset(marks, 1, n + n);
            for (int i = 0; i < n + n; i++) sum += marks[i];
            printf(\"%d\", sum);
            free(marks);
        }",
        &[("1", "2"), ("17", "34")],
    );
    assert!(!fixes(&report).iter().any(|it| it.contains("malloc(40)")));
    assert!(
        doubts(&report).iter().any(|it| it.contains("more room")),
        "{:#?}",
        report.diagnoses
    );
}

#[test]
fn the_one_expected_word_is_not_offered_as_a_fix() {
    let report = report(
        "int main(void) { char word[9]; scanf(\"%8s\", word);\nif (word == \"on\")\nputs(\"light\");\nelse\nputs(\"dark\"); }",
        &[("on", "light\n")],
    );
    assert_eq!(
        fixes(&report),
        ["Change `word == \"on\"` to `strcmp(word, \"on\") == 0`"]
    );
}

/// Either `>` could be the wrong one.
const EITHER_LARGE: &str = "#include <stdio.h>
int main(void) {
    int a, b; scanf(\"%d %d\", &a, &b);
    if (a > 2 || b > 2)
        puts(\"large\");
    else
        puts(\"small\");
}";
const EITHER_LARGE_TESTS: &[(&str, &str)] = &[
    ("2 2", "large\n"),
    ("1 1", "small\n"),
    ("3 1", "large\n"),
    ("1 3", "large\n"),
];

#[test]
fn edits_that_the_tests_cannot_tell_apart_are_guesses() {
    let report = report_of(&files(EITHER_LARGE, &sidecar(EITHER_LARGE_TESTS)));
    assert_eq!(fixes(&report), [""; 0]);
    assert!(doubts(&report)[0].starts_with("the tests cannot tell it from"));
}

#[test]
fn a_reference_decides_between_rivals() {
    let sidecar = format!("reference = \"right.c\"\n{}", sidecar(EITHER_LARGE_TESTS));
    let right = EITHER_LARGE.replace("b > 2", "b >= 2");
    let report = report_of(&files(EITHER_LARGE, &sidecar).with("right.c", right));
    assert_eq!(fixes(&report), ["Change `b > 2` to `b >= 2`"]);
}

#[test]
fn the_types_of_a_header_reach_the_rules() {
    let files = files(
        "#include <stdio.h>\n#include \"box.h\"\nint main(void) { box b; scanf(\"%d %d\", &b.width, &b.height);\nprintf(\"%d\", b.width * 7 + b.width); }",
        &sidecar(&[("2 3", "17"), ("5 1", "36"), ("4 9", "37")]),
    );
    let report = report_of(&files.with("box.h", "typedef struct { int width, height; } box;\n"));
    assert_eq!(fixes(&report), ["Change `b.width` to `b.height`"]);
}

#[test]
fn a_late_case_of_a_suite_gets_its_check_for_null() {
    let source = "#include <assert.h>\n#include <stddef.h>
        struct node { int key; struct node *next; };
        int key_of(struct node *node) {
            return node->key;
        }
        void test_many(void) { for (int i = 0; i < 900; i++) { struct node n = {i, NULL}; assert(key_of(&n) == i); } }
        void test_none(void) { assert(key_of(NULL) == -1); }
        int main(void) { test_many(); test_none(); return 0; }";
    let report = report_of(&files(source, "[[test]]\nexit = 0\n"));
    assert_eq!(fixes(&report), ["Add `if (node == NULL) return -1;`"]);
}

#[test]
fn a_dropped_argument_is_not_told_as_a_numbered_conversion() {
    let report = report(
        "int main(void) { char word[9]; scanf(\"%8s\", word); printf(\"%d\\n%s\\n\", (int) strlen(word), word); }",
        &[("cat", "cat\n"), ("horse", "horse\n")],
    );
    assert_eq!(
        report.diagnoses[0].faults[0].message,
        "the format is `%d\\n%s\\n`, but the tests need `%s\\n`, with only `word`"
    );
    assert!(!format!("{:?}", report.diagnoses).contains("$s"));
}

#[test]
fn an_edit_that_gets_round_a_faulty_function_is_no_fix() {
    let source = "int cached, known = -1;
int recall(int x) {
if (known != x) return -1;
int value = cached;
value = value % 50;
return value;
}
int square(int x) {
int value = recall(x);
if (value >= 0) return value;
known = x;
return cached = x * x;
}
int main(void) { int x; scanf(\"%d\", &x); square(x); printf(\"%d\", square(x)); }";
    let report = report(
        source,
        &[
            ("2", "4"),
            ("3", "9"),
            ("5", "25"),
            ("8", "64"),
            ("9", "81"),
        ],
    );
    let fixes = report.diagnoses.iter().filter_map(|it| it.fix.as_ref());
    let lines = Vec::from_iter(fixes.flat_map(|it| &it.edits).map(|it| it.location.line));
    assert!(
        !report.diagnoses.is_empty() && !lines.contains(&11),
        "{lines:?}"
    );
}

#[test]
fn a_place_after_a_crash_is_not_called_its_cause() {
    let source = "int main(void) {
int n, count = 0;
scanf(\"%d\", &n);
char word[n];
scanf(\"%s\", word);
for (int i = 0; i < n; i++)
if (word[i] > 'c') count++;
printf(\"%d\", count);
}";
    let tests = [
        ("3 abd", "1"),
        ("4 ccad", "3"),
        ("2 ba", "0"),
        ("3 cxc", "3"),
    ];
    let report = report(source, &tests);
    let faults = &report.diagnoses[0].faults;
    let later = faults.iter().find(|it| it.text == "word[i] > 'c'").unwrap();
    assert!(
        later
            .message
            .contains("changes along with the other places")
    );
}
