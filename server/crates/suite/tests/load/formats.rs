//! The formats of other tools.

use crate::*;

#[test]
fn an_answer_file_without_a_final_newline_leaves_it_open() {
    let suite = found(&[("a.c", MAIN), ("a.in", "1\r2\r"), ("a.out", "3")]);
    assert!(accepts(&suite, 0, "3") && accepts(&suite, 0, "3\n"));
    assert!(!accepts(&suite, 0, "3 ") && !accepts(&suite, 0, "3\n\n"));
    assert_eq!(suite.tests[0].scenario.stdin, b"1\n2\n");
}

#[test]
fn a_compiled_a_out_is_no_answer() {
    let loaded = load_with(
        &[("a.c", MAIN), ("a.in", "1"), ("a.out", "\x7FELF\0")],
        None,
        "",
    );
    assert!(loaded.notes[0].contains("no expected output"));
    assert_eq!(usable(loaded).tests[0].scenario.stdout, None);
}

#[test]
fn kattis_problems_are_compared_as_their_flags_say() {
    let mut files = vec![
        ("p/submissions/accepted/a.c", MAIN),
        ("p/data/sample/1.in", ""),
        ("p/data/sample/1.ans", "Yes 0.5\n"),
        ("p/data/secret/big/1.in", ""),
        ("p/data/secret/big/1.ans", ""),
    ];
    let plain = found(&files);
    assert_eq!(names(&plain), ["sample/1", "secret/big/1"]);
    assert!(accepts(&plain, 0, "YES\n0.5") && !accepts(&plain, 0, "Yes 0.501"));
    files.push((
        "p/problem.yaml",
        "name: x\nvalidator_flags: 'case_sensitive float_tolerance 1e-2' # why\n",
    ));
    for tests in [
        None,
        Some("p"),
        Some("p/data/sample"),
        Some("p/problem.yaml"),
    ] {
        let flagged = usable(load_with(&files, tests, ""));
        assert!(!accepts(&flagged, 0, "YES 0.5") && accepts(&flagged, 0, "Yes 0.501"));
    }
    assert!(load_with(&files, None, "p/submissions").untested);
}

#[test]
fn cph_files_are_found_whatever_their_hash() {
    let prob = |path: &str| {
        format!(
            r#"{{"srcPath": "{path}", "tests": [{{"id": 1, "input": "1\r\n", "output": "a b\nc"}}]}}"#
        )
    };
    let (old, new) = (prob("/gone/a.c"), prob("a.c"));
    let mut files = vec![
        ("a.c", MAIN),
        (".cph/.a.c_01.prob", &*old),
        (".cph/.b.c_02.prob", ""),
    ];
    let suite = found(&files);
    assert_eq!(suite.tests[0].scenario.stdin, b"1\n");
    assert!(accepts(&suite, 0, "\n a b \n c\n") && !accepts(&suite, 0, "a  b\nc"));
    files.push((".cph/.a.c_03.prob", &old));
    assert!(errors(&load_with(&files, None, ""))[0].contains("unclear"));
    files[3].1 = &new;
    assert_eq!(names(&found(&files)), ["case 1"]);
    files[1].1 = "{\"tests\": [3]}";
    assert!(errors(&load_with(&files[..2], None, ""))[0].starts_with("<3> this is not a test"));
}

#[test]
fn either_half_of_a_competitest_pair_may_be_missing() {
    let files = [
        ("a.c", MAIN),
        ("a_input0.txt", "1"),
        ("a_output1.txt", "x y"),
        ("b_input0.txt", ""),
    ];
    for tests in [None, Some(".")] {
        let suite = usable(load_with(&files, tests, ""));
        assert_eq!(names(&suite), ["a_input0", "a_input1"]);
        assert!(suite.tests[0].scenario.stdout.is_none() && accepts(&suite, 1, "x\ny\n"));
    }
}

#[test]
fn classroom_commands_are_read_for_arguments_and_never_run() {
    let autograding = r#"{"tests": [
        {"name": "included", "setup": "gcc -DN=2 src/a.c src/util.c -o run", "run": "./run 'x y' d.txt", "input": "1", "output": " sum \n"},
        {"name": "exact", "setup": "", "run": "./run <d.txt", "output": "3\n", "comparison": "exact"},
        {"name": "regex", "run": "echo 1 2|timeout 5 ./run", "output": "^\\d+$", "comparison": "regex"},
        {"name": "other", "run": "gcc src/b.c && ./a.out", "output": "1"},
        {"name": "script", "run": "./run | sort", "output": "1"}
    ]}"#;
    let files = [
        ("src/a.c", MAIN),
        ("src/b.c", MAIN),
        ("src/util.c", ""),
        ("d.txt", "4\n"),
        (".github/classroom/autograding.json", autograding),
    ];
    let loaded = load_with(&files, None, "");
    assert!(loaded.notes[0].contains("\"script\" is left out"));
    let suite = usable(loaded);
    assert_eq!(names(&suite), ["included", "exact", "regex"]);
    assert_eq!(
        (&*suite.sources[0], &*suite.define[0]),
        (Path::new("src/util.c"), "N=2")
    );
    let inputs: Vec<&[u8]> = suite
        .tests
        .iter()
        .map(|test| &test.scenario.stdin[..])
        .collect();
    assert_eq!(inputs, [&b"1"[..], b"4\n", b"1 2\n"]);
    assert_eq!(suite.tests[0].scenario.args, ["x y", "d.txt"]);
    assert_eq!(suite.tests[0].scenario.files["d.txt"], b"4\n");
    assert!(accepts(&suite, 0, "a sum!") && accepts(&suite, 1, " 3") && !accepts(&suite, 1, "33"));
    assert!(accepts(&suite, 2, "12\n") && !accepts(&suite, 2, "x12"));
}

#[test]
fn classroom_tests_that_name_no_program_need_there_to_be_one() {
    let autograding = r#"{"tests": [{"setup": "make", "run": "./prog", "output": "1"}]}"#;
    let mut files = vec![
        ("a.c", MAIN),
        (".github/classroom/autograding.json", autograding),
    ];
    assert_eq!(names(&found(&files)), ["test 1"]);
    files.push(("b.c", MAIN));
    assert!(errors(&load_with(&files, None, ""))[0].contains("unclear"));
}

const AUTOGRADING: &str = ".github/classroom/autograding.json";

#[test]
fn classroom_commands_may_change_folder_and_compile_every_file() {
    let autograding = r#"{"tests": [
        {"name": "one", "run": "cd one && gcc *.c && ./a.out < 1.txt"},
        {"name": "two", "setup": "make -C two", "run": "cd two; ./prog"},
        {"name": "three", "setup": "make -C three", "run": "cd three; ./prog"}
    ]}"#;
    let mut files = [
        ("one/main.c", MAIN),
        ("two/main.c", MAIN),
        ("three/main.c", MAIN),
        ("one/util.c", ""),
        ("one/1.txt", "4"),
        (AUTOGRADING, autograding),
    ];
    let one = found(&files);
    assert_eq!(names(&one), ["one"]);
    assert_eq!(one.sources, [Path::new("one/util.c")]);
    assert_eq!(one.tests[0].scenario.stdin, b"4");
    files.swap(0, 1);
    assert_eq!(names(&found(&files)), ["two"]);
}

#[test]
fn a_classroom_test_of_several_runs_or_a_pattern_is_left_out() {
    for run in ["./a 1 && ./a 2", "echo 1 | ./a; echo 2 | ./a", "./a *.txt"] {
        let autograding = format!(r#"{{"tests": [{{"run": "{run}"}}, {{"run": "./a '*'"}}]}}"#);
        let loaded = load_with(&[("a.c", MAIN), (AUTOGRADING, &autograding)], None, "");
        assert!(loaded.notes[0].contains("\"test 1\" is left out"), "{run}");
        assert_eq!(names(&usable(loaded)), ["test 2"]);
    }
}

#[test]
fn broken_json_is_named_at_its_place() {
    for (json, rest, wanted) in [
        ("", "", "this file is empty"),
        ("```json\n{}", "```json\n{}", "remove the Markdown fence"),
        ("{\"ééé\": // x\n1}", "// x\n1}", "has no comments"),
        ("{\"tests\": NaN}", "NaN}", "not valid JSON: expected value"),
        ("{}", "}", "not a list of tests: missing field `tests`"),
    ] {
        let error = &load_with(&[("a.c", MAIN), (AUTOGRADING, json)], None, "").errors[0];
        assert!(error.message.contains(wanted), "{error:?}");
        assert_eq!(&json[error.span.unwrap().start as usize..], rest);
    }
}

#[test]
fn kattis_flags_are_found_beside_the_answers_and_the_wider_tolerance_holds() {
    let flags = "validator_flags: float_absolute_tolerance 1e-2 float_relative_tolerance 1e-9";
    let suite = found(&[
        ("data/p/a.c", MAIN),
        ("data/p/1.in", ""),
        ("data/p/1.ans", "0.5"),
        ("data/p/problem.yaml", flags),
    ]);
    assert!(accepts(&suite, 0, "0.501") && !accepts(&suite, 0, "0.6"));
}
