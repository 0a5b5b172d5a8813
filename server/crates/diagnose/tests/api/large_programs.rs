//! The search from the failing run: places, their proofs, and how sure the report is.

use std::time::Duration;

use faultline_diagnose::analysis::{
    Baseline, Cancel, Confidence, Options, Progress, Report, Session,
};
use faultline_diagnose::source::MemoryFiles;

use crate::fixture::{files, sidecar};

fn options() -> Options {
    let mut options = Options::default();
    (options.timeout, options.fixes) = (Duration::from_secs(60), false);
    options
}

fn check(session: &mut Session, files: &MemoryFiles, options: &Options) -> Report {
    let report = session
        .check_quietly(files, options, &Cancel::default())
        .unwrap();
    assert_eq!(report.errors, []);
    report
}

/// Forty fees that all go into one total. The one with the number `wrong` has `>` for `>=`.
fn fees(wrong: Option<i32>) -> MemoryFiles {
    let rule = |n: i32| {
        let operator = if Some(n) == wrong { ">" } else { ">=" };
        format!(
            "int rule{n}(int x) {{\nif (x {operator} {n})\nreturn x / 2;\nreturn {};\n}}\n",
            100 + n
        )
    };
    let rules: String = (0..40).map(rule).collect();
    let calls: String = (0..40).map(|n| format!("total += rule{n}(x);\n")).collect();
    let source = format!(
        "{rules}int main(void) {{\nint x, total = 0;\nwhile (scanf(\"%d\", &x) == 1) {{\n{calls}}}\nprintf(\"%d\\n\", total);\n}}"
    );
    let total = |xs: [i32; 2]| {
        let fees = xs
            .iter()
            .flat_map(|&x| (0..40).map(move |n| if x >= n { x / 2 } else { 100 + n }));
        (
            format!("{} {}", xs[0], xs[1]),
            format!("{}\n", fees.sum::<i32>()),
        )
    };
    let tests = [[17, 3], [5, 30], [50, 16], [18, 0]].map(total);
    files(
        &source,
        &sidecar(&Vec::from_iter(tests.iter().map(|(a, b)| (&a[..], &b[..])))),
    )
}

#[test]
fn one_wrong_comparison_among_many_that_all_run_comes_first() {
    let report = check(&mut Session::new("a.c"), &fees(Some(17)), &options());
    let first = &report.places[0];
    assert_eq!(
        (&first.text[..], first.function.as_deref()),
        ("x > 17", Some("rule17"))
    );
    assert!(first.proved && report.confidence == Some(Confidence::High));
    // Printing another total would pass too, and says nothing.
    let faults = report.diagnoses.iter().flat_map(|it| &it.faults);
    assert_eq!(faults.filter(|it| it.kind.contains("output")).count(), 0);
}

#[test]
fn exactly_the_faults_of_the_diagnoses_are_proved_places() {
    let report = check(&mut Session::new("a.c"), &fees(Some(17)), &options());
    assert!(report.places.iter().any(|place| !place.proved));
    for place in &report.places {
        let mut faults = report.diagnoses.iter().flat_map(|it| &it.faults);
        assert_eq!(
            faults.any(|it| it.location == place.location),
            place.proved,
            "{place:?}"
        );
    }
}

#[test]
fn a_fault_that_could_be_anywhere_is_not_pinned_down() {
    let steps: String = (0..120).map(|n| format!("h = h * 31 + {n};\n")).collect();
    let source = format!(
        "int main(void) {{\nunsigned h;\nscanf(\"%u\", &h);\nfor (int i = 0; i < 3; i++) {{\n{steps}}}\nprintf(\"%u\\n\", h);\n}}"
    );
    let tests = sidecar(&[("1", "12345\n"), ("2", "99\n")]);
    let report = check(
        &mut Session::new("a.c"),
        &files(&source, &tests),
        &options(),
    );
    assert_eq!(report.confidence, Some(Confidence::Low));
    assert!(report.places.len() >= 5);
}

const TWO_STEPS: &str = "int main(void) {\nint a, b;\nscanf(\"%d\", &a);\nb = a + 1;\nb = b + 1;\nprintf(\"%d\\n\", b);\n}";

#[test]
fn what_changed_since_the_tests_passed_comes_first() {
    let tests = sidecar(&[("1", "3\n"), ("5", "7\n")]);
    for (line, old, new) in [(4, "a + 1", "a + 2"), (5, "b + 1", "b + 2")] {
        let broken = files(&TWO_STEPS.replace(old, new), &tests);
        let mut session = Session::new("a.c");
        check(&mut session, &files(TWO_STEPS, &tests), &options());
        let saved = check(&mut session, &broken, &options());

        let mut options = options();
        options.since = Some(Baseline::new("v1".into(), |_| Some(TWO_STEPS.into())));
        let revised = check(&mut Session::new("a.c"), &broken, &options);
        for (report, since) in [(saved, "the tests last passed"), (revised, "`v1`")] {
            assert_eq!(report.places[0].location.line, line);
            assert!(
                report.notes.iter().any(|it| it.contains(since)),
                "{:?}",
                report.notes
            );
        }
    }
}

/// A suite of three cases, of which the first only takes long.
fn suite(library: &str, last_case: &str) -> Report {
    let tests = format!(
        "#include <assert.h>\n#include <stddef.h>\n#include \"library.c\"\n\
        void test_slow(void) {{ int n = 0; for (int i = 0; i < 20000; i++) n += i % 2; assert(n == 10000); }}\n\
        void test_plain(void) {{ assert(size(\"ab\") == 2); assert(scaled(0) == 0); }}\n\
        void test_last(void) {{ {last_case} }}\n\
        int main(void) {{ test_slow(); test_plain(); test_last(); return 0; }}"
    );
    let files = MemoryFiles::default()
        .with("library.c", library)
        .with("test_library.c", tests)
        .with("test_library.tests.toml", "[[test]]\nexit = 0");
    check(&mut Session::new("test_library.c"), &files, &options())
}

const LIBRARY: &str = "int size(const char *text) {\nint n = 0;\nwhile (text[n])\nn++;\nreturn n;\n}\n\
    int scaled(int x) {\nint y = x * x;\nreturn y * 7 + x;\n}\n";

#[test]
fn a_missing_guard_is_placed_in_the_function_that_needs_it() {
    let report = suite(LIBRARY, "assert(size(NULL) == 0);");
    assert_eq!(report.places[0].function.as_deref(), Some("size"));
    assert_eq!(report.confidence, Some(Confidence::High));
}

#[test]
fn the_solver_proves_a_value_in_a_window_of_a_long_run() {
    let report = suite(LIBRARY, "assert(scaled(3) == 86404);");
    let mut faults = report.diagnoses.iter().flat_map(|it| &it.faults);
    let fault = faults
        .find(|it| it.text == "y = x * x")
        .expect("it is proved");
    assert_eq!(fault.witness[0].needed, "12343");
    assert!(!report.complete);
}

#[test]
fn a_failed_check_counts_although_the_run_goes_on_to_something_unmodelled() {
    let tests = "#include <stdio.h>\n#include <unistd.h>\n#include \"library.c\"\nint failures;\n\
        #define CHECK(it) if (!(it)) { failures++; printf(\"FAIL %s\\n\", #it); }\n\
        void test_size(void) { CHECK(size(\"ab\") == 3); }\n\
        void test_process(void) { CHECK(fork() >= 0); }\n\
        int main(void) { test_size(); test_process(); return failures; }";
    let files = MemoryFiles::default()
        .with("library.c", LIBRARY)
        .with("test_library.c", tests)
        .with("test_library.tests.toml", "[[test]]\nexit = 0");
    let report = check(&mut Session::new("test_library.c"), &files, &options());
    assert_eq!((report.tests.len(), report.undecided.len()), (1, 0));
    assert_eq!(report.places[0].function.as_deref(), Some("size"));
}

#[test]
fn white_space_in_a_literal_is_a_change() {
    let source = "int main(void) {\nputs(\"a b\");\n}";
    let (tests, mut session) = (sidecar(&[("", "a b\n")]), Session::new("a.c"));
    check(&mut session, &files(source, &tests), &options());
    let report = check(
        &mut session,
        &files(&source.replace("a b", "ab"), &tests),
        &options(),
    );
    assert!(
        report.notes.iter().any(|it| it.contains("tried first")),
        "{:?}",
        report.notes
    );
}

#[test]
fn a_line_that_was_just_changed_is_shown_before_the_others_are_tried() {
    let mut session = Session::new("a.c");
    check(&mut session, &fees(None), &options());
    let mut early = Vec::new();
    let mut note = |progress: Progress| {
        if let Progress::Suspected(report) | Progress::Diagnosed(report) = progress {
            let probed = report
                .places
                .iter()
                .filter(|it| it.reason.contains("failing test pass"));
            early.push((
                report.places[0].text.clone(),
                report.places[0].proved,
                probed.count(),
            ));
        }
    };
    session
        .check(&fees(Some(17)), &options(), &Cancel::default(), &mut note)
        .unwrap();
    assert_eq!(early, [("x > 17".into(), true, 0)]);
}

#[test]
fn an_entry_of_a_table_moves_with_a_new_comment() {
    let source = "int days[] = {\n31,\n27,\n};\nint main(void) {\nint n;\nscanf(\"%d\", &n);\nprintf(\"%d\", days[n]);\n}";
    let (tests, mut session) = (sidecar(&[("0", "31"), ("1", "28")]), Session::new("a.c"));
    check(&mut session, &files(source, &tests), &options());
    let commented = files(&format!("// By month.\n{source}"), &tests);
    let fresh = check(&mut Session::new("a.c"), &commented, &options());
    assert!(fresh.places.iter().any(|it| it.location.line == 4));
    assert_eq!(
        check(&mut session, &commented, &options()).places,
        fresh.places
    );
}
