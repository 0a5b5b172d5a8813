//! Later checks of one file repeat little, and end just where a first check would.

use faultline_diagnose::report::Work;
use faultline_diagnose::{Cancel, Options, Progress, Report, Session};

use crate::fixture::{MAX_OF_THREE, MAX_OF_THREE_TESTS, files, lines, options, sidecar};

/// The final report, and the one with the first diagnoses.
fn check(
    session: &mut Session,
    source: &str,
    tests: &[(&str, &str)],
    options: &Options,
) -> (Report, Option<Report>) {
    let mut first = None;
    let mut note = |progress: Progress| {
        if let Progress::Diagnosed(report) = progress {
            assert!(first.replace(report.clone()).is_none());
        }
    };
    (
        session
            .check(
                &files(source, &sidecar(tests)),
                options,
                &Cancel::default(),
                &mut note,
            )
            .unwrap(),
        first,
    )
}

fn warm() -> (Session, Report) {
    let mut session = Session::new("a.c");
    let (report, _) = check(&mut session, MAX_OF_THREE, MAX_OF_THREE_TESTS, &options());
    (session, report)
}

#[test]
fn comments_and_layout_move_the_faults_without_any_work() {
    let source = format!(
        "// The largest of three.\n{}",
        MAX_OF_THREE.replace("if (", "if ( ")
    );
    let (report, first) = check(&mut warm().0, &source, MAX_OF_THREE_TESTS, &options());
    assert_eq!(report.work, Work::default());
    assert!(first.is_none_or(|first| lines(&first.diagnoses[0]) == [5, 7, 9]));
    assert_eq!(lines(&report.diagnoses[0]), [5, 7, 9]);
}

#[test]
fn a_fix_follows_its_line() {
    let (source, tests) = (
        "int main(void) {\n    printf(\"%d\", getchar());\n}",
        [("a", "97\n")],
    );
    let mut session = Session::new("a.c");
    check(&mut session, source, &tests, &options());
    for edited in [
        format!("// A note.\n{source}"),
        source.replace("    printf(", "\tprintf( "),
    ] {
        let (warm, _) = check(&mut session, &edited, &tests, &options());
        let (cold, _) = check(&mut Session::new("a.c"), &edited, &tests, &options());
        assert!(warm.diagnoses[0].fix.is_some());
        assert_eq!(
            (warm.diagnoses, warm.work),
            (cold.diagnoses, Work::default())
        );
    }
}

#[test]
fn an_added_test_is_the_only_one_that_runs_and_the_others_keep_their_encodings() {
    let tests = [MAX_OF_THREE_TESTS, &[("100 200 300", "300")]].concat();
    let (mut session, _) = warm();
    let (report, _) = check(&mut session, MAX_OF_THREE, &tests, &options());
    let (cold, _) = check(&mut Session::new("a.c"), MAX_OF_THREE, &tests, &options());
    assert_eq!((report.work.tests_run, cold.work.tests_run), (1, 4));
    assert!(report.work.replicas_encoded < cold.work.replicas_encoded);
    let (without_it, _) = check(&mut session, MAX_OF_THREE, MAX_OF_THREE_TESTS, &options());
    assert_eq!(
        (without_it.work.tests_run, without_it.work.replicas_encoded),
        (0, 0)
    );
}

#[test]
fn after_a_change_to_the_code_the_last_diagnosis_is_tried_first() {
    let mended = MAX_OF_THREE.replace("f < s &&", "f >= s &&");
    let (_, first) = check(&mut warm().0, &mended, MAX_OF_THREE_TESTS, &options());
    let (_, cold_first) = check(
        &mut Session::new("a.c"),
        &mended,
        MAX_OF_THREE_TESTS,
        &options(),
    );
    let (first, cold_first) = (first.unwrap(), cold_first.unwrap());
    assert_eq!(lines(&first.diagnoses[0]), [6, 8]);
    assert!(first.work.replicas_encoded < cold_first.work.replicas_encoded);
}

#[test]
fn any_sequence_of_edits_ends_as_a_cold_run_does() {
    let edits = [
        ("f < s", "f > s"),
        ("s <= t", "s  <=  t"),
        ("int f, s, t;", "int f, s, t; /* note */\n"),
        ("printf(\"%d\", t)", "printf(\"%d\\n\", t)"),
        ("f > t && s > t", "t > f && t > s"),
        ("return 0;", "return 0"),
        ("scanf(\"%d%d%d\", &f, &s, &t)", "scanf(\"%d%d\", &f, &s)"),
    ];
    let all_tests = [
        MAX_OF_THREE_TESTS,
        &[("5 5 5", "5"), ("7 8 2", "8"), ("0 0 9", "9")],
    ]
    .concat();
    let mut random = fastrand::Rng::with_seed(3);
    let (mut session, mut source, mut tests) = (
        warm().0,
        MAX_OF_THREE.to_owned(),
        MAX_OF_THREE_TESTS.to_vec(),
    );
    for _ in 0..16 {
        let (before, after) = random.choice(edits).unwrap();
        match random.u8(0..4) {
            0 => tests.push(*random.choice(&all_tests).unwrap()),
            1 if tests.len() > 1 => drop(tests.remove(random.usize(..tests.len()))),
            _ if source.contains(after) && !source.contains(&format!("{after};")) => {
                source = source.replace(after, before)
            }
            _ => source = source.replace(before, after),
        }
        let options = Options {
            max_diagnoses: 5,
            ..options()
        };
        let (warm, _) = check(&mut session, &source, &tests, &options);
        let (cold, _) = check(
            &mut Session::new("a.c"),
            &source,
            &tests,
            &Options {
                threads: 1,
                ..options
            },
        );
        assert_eq!(
            Report {
                work: cold.work,
                ..warm
            },
            cold,
            "{source}"
        );
    }
}

#[test]
fn an_added_call_may_bring_in_more_of_the_library() {
    let source = "int sum(int n) { int s = 0; for (int i = 0; i < n; i++) s += i; return s; }";
    let first = "[[test]]\ncall = 'sum(4)'\nreturns = '10'\n";
    let mut session = Session::new("a.c");
    for tests in [
        first.to_owned(),
        format!("{first}[[test]]\ncall = 'sum(atoi(\"5\"))'\nreturns = '15'"),
    ] {
        let report = session
            .check_quietly(&files(source, &tests), &options(), &Cancel::default())
            .unwrap();
        assert_eq!((report.errors, report.optimum), (vec![], Some(1)));
    }
}
