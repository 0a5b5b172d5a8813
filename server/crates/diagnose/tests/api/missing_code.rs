//! Faults that no statement holds: code that is missing, and numbers in tables.

use std::time::Duration;

use faultline_diagnose::analysis::{Cancel, Options, Report, Session};
use faultline_diagnose::source::MemoryFiles;

/// Each entry of `cases` is the body of a test function. The first case makes the suite a large one.
fn suite(library: &str, cases: &[&str]) -> Report {
    let slow = "int n = 0; for (int i = 0; i < 2000; i++) n += i % 2; assert(n == 1000);";
    let bodies = std::iter::once(&slow).chain(cases).enumerate();
    let functions: String = bodies
        .map(|(n, body)| format!("void test_{n}(void) {{ {body} }}\n"))
        .collect();
    let calls: String = (0..=cases.len()).map(|n| format!("test_{n}(); ")).collect();
    let tests = format!(
        "#include <assert.h>\n#include <stddef.h>\n#include \"library.c\"\n{functions}int main(void) {{ {calls}return 0; }}"
    );
    let files = MemoryFiles::default()
        .with("library.c", library)
        .with("test_library.c", tests)
        .with("test_library.tests.toml", "[[test]]\nexit = 0");
    let mut options = Options::default();
    (options.timeout, options.fixes, options.evidence) = (Duration::from_secs(60), false, true);
    let report = Session::new("test_library.c").check_quietly(&files, &options, &Cancel::default());
    report.unwrap()
}

/// The lines and reasons of the first five places.
fn first_places(report: &Report) -> Vec<(u32, &str)> {
    let places = report.places.iter().take(5);
    places
        .map(|it| (it.location.line, &it.reason[..]))
        .collect()
}

#[track_caller]
fn assert_listed(report: &Report, lines: std::ops::RangeInclusive<u32>, words: &str) {
    let places = first_places(report);
    let is_it = |(line, reason): &(u32, &str)| lines.contains(line) && reason.contains(words);
    assert!(places.iter().any(is_it), "{places:#?}");
}

#[test]
fn a_missing_call_is_placed_where_adding_it_helps() {
    let library = "static int pending, total;\n\
        void flush(void) {\ntotal += pending;\npending = 0;\n}\n\
        void add(int x) {\nflush();\npending = x * x;\n}\n\
        void report(int *out) {\n*out = 0;\nfor (int i = 0; i < 2; i++)\n*out += total;\n}\n\
        int waiting(void) {\nreturn pending;\n}\n";
    let cases = [
        "int n; report(&n); assert(n == 0); add(0); assert(waiting() == 0);",
        "int n; add(3); add(5); assert(waiting() == 25); report(&n); assert(n == 68); assert(waiting() == 0);",
    ];
    let report = suite(library, &cases);
    let first = &report.places[0];
    assert!((11..=13).contains(&first.location.line), "{first:?}");
    // A probe mends it, and none that changes a statement does.
    assert_eq!(first.evidence.get("probe_passes"), Some(&1.0));
    assert!(first.evidence.get("change_merit") < Some(&1.0));
}

#[test]
fn a_missing_store_is_placed_where_the_pointer_is_at_hand() {
    let library = "struct node { int value; struct node *next, *previous; };\n\
        void link(struct node *a, struct node *b) {\na->next = b;\nb->value = 7;\n}\n\
        int before(struct node *node) {\nreturn node->previous->value;\n}\n";
    let cases = [
        "struct node a = {1}, b = {2, NULL, &a}; assert(before(&b) == 1);",
        "struct node a = {4}, b = {2}; link(&a, &b); assert(a.next == &b); assert(before(&b) == 4); assert(b.previous == &a);",
    ];
    assert_listed(
        &suite(library, &cases),
        3..=4,
        "storing a value through `b`",
    );
}

#[test]
fn a_missing_branch_is_placed_at_the_condition_that_is_false_only_in_the_failure() {
    let library = "int apply(int kind, int *value) {\nint old = *value;\n\
        if (kind == 0)\n*value = old + 1;\nelse if (kind == 1)\n*value = old * 2;\n\
        *value += 10;\nreturn 0;\n}\n";
    let cases = [
        "int v = 1; assert(apply(0, &v) == 0 && v == 12);",
        "int v = 2; assert(apply(1, &v) == 0 && v == 14);",
        "int v = 3; assert(apply(1, &v) == 0 && v == 16);",
        "int v = 1; assert(apply(5, &v) == -1 && v == 1);",
    ];
    assert_listed(
        &suite(library, &cases),
        5..=5,
        "returning when this is false",
    );
}

const DAYS: &str = "static const int DAYS[] = {\n31,\n28,\n30,\n30,\n};\n\
    int days(int month) {\nif (month < 1 || month > 4)\nreturn -1;\nreturn DAYS[month - 1];\n}\n";

#[test]
fn a_wrong_entry_of_a_table_is_a_place() {
    let cases = [
        "assert(days(1) == 31 && days(2) == 28);",
        "assert(days(4) == 30 && days(0) == -1);",
        "assert(days(3) == 31);",
    ];
    let report = suite(DAYS, &cases);
    assert_listed(&report, 4..=4, "another number");
    assert!(
        report
            .places
            .iter()
            .all(|it| ![2, 3, 5].contains(&it.location.line))
    );
}

#[test]
fn a_table_of_the_tests_is_never_blamed() {
    let library = "int first(const int *numbers) {\nreturn numbers[1];\n}\n";
    let report = suite(
        library,
        &["static const int DATA[] = {4, 5}; assert(first(DATA) == 4);"],
    );
    assert!(!report.places.is_empty());
    assert!(
        report
            .places
            .iter()
            .all(|it| it.location.file.ends_with("library.c") && it.location.line == 2)
    );
}

#[test]
fn a_static_constant_gets_the_evidence_of_the_case_that_reads_it() {
    let library = "static const int INNER = 10;\nstatic const int OUTER = 6;\n\
        int score(int distance) {\nint points = 0;\nif (distance <= 1)\npoints = INNER;\n\
        else if (distance <= 5)\npoints = OUTER;\nreturn points;\n}\n";
    let report = suite(
        library,
        &[
            "assert(score(1) == 10);",
            "assert(score(9) == 0);",
            "assert(score(4) == 5);",
        ],
    );
    assert!(
        first_places(&report)[..2].iter().any(|it| it.0 == 2),
        "{:#?}",
        first_places(&report)
    );
}

#[test]
fn a_failure_is_traced_back_although_memory_is_too_large_for_checkpoints() {
    let library = "int *find(int *all, int key) {\nif (key > 3)\nreturn NULL;\nreturn all + key;\n}\n\
        int next(int x) {\nreturn x + 1;\n}\n";
    let case = "static int all[20000000]; for (int i = 0; i < 20000000; i += 100) all[i] = next(i); assert(*find(all, 4) == 0);";
    let report = suite(library, &[case]);
    let place = report
        .places
        .iter()
        .find(|it| it.location.line == 3)
        .unwrap();
    assert!(place.evidence.contains_key("in_slice"), "{place:?}");
}

#[test]
fn an_entry_that_the_program_overwrites_is_no_place() {
    let library = "static int last[] = {\n7,\n};\nvoid note(int x) {\nlast[0] = x + 1;\n}\nint latest(void) {\nreturn last[0];\n}\n";
    let report = suite(library, &["note(3);", "assert(latest() == 3);"]);
    assert!(!report.places.is_empty());
    assert!(report.places.iter().all(|it| it.location.line != 2));
}

#[test]
fn a_change_that_helps_only_late_in_a_run_is_not_said_to_pass_it() {
    let library = "int next(int x) {\nreturn x + 1;\n}\n";
    let case = "assert(next(5) == 6); volatile int n = 0; for (int i = 0; i < 3000000; i++) n ^= i; assert(next(6) == 8);";
    let report = suite(library, &[case]);
    assert!(report.places[0].evidence.get("number_merit") < Some(&1.0));
}
