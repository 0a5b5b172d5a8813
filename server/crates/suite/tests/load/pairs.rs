//! Tests that are an input file and an answer file.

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
fn people_mark_the_two_halves_in_many_ways() {
    for (input, answer) in [
        ("1.in", "1.expected"),
        ("1.IN", "1.OUT"),
        ("1.inp", "1.exp"),
        ("1.in.txt", "1.out.txt"),
        ("1.in", "1.expected.out"),
        ("not_expected.in", "not_expected.out"),
        ("sum.in.1", "sum.out.1"),
        ("in1.txt", "out1.txt"),
        ("1_in.txt", "1_out.txt"),
        ("input1.txt", "expected_output1.txt"),
        ("input_1.txt", "expected_1.txt"),
        ("sampleInput1.txt", "sampleOutput1.txt"),
        ("input_out_of_range.txt", "output_out_of_range.txt"),
        ("input/input00.txt", "output/output00.txt"),
        ("in/1.txt", "out/1.txt"),
        ("inputs/1.in", "expected_outputs/1.out"),
        ("01", "01.a"),
    ] {
        for (folder, chosen) in [("", None), ("tests/", None), ("t/", Some("t"))] {
            let [input, answer] = [input, answer].map(|name| format!("{folder}{name}"));
            let files = [("p.c", MAIN), (&input, "question"), (&answer, "answer")];
            for tests in [chosen, Some(&input), Some(&answer)] {
                let loaded = load_with(&files, tests, "");
                assert!(
                    loaded.errors.is_empty() && loaded.notes.is_empty(),
                    "{input} {tests:?}"
                );
                let suite = usable(loaded);
                assert_eq!(suite.tests.len(), 1, "{input}");
                assert_eq!(suite.tests[0].scenario.stdin, b"question", "{input}");
                assert!(accepts(&suite, 0, "answer"), "{input}");
            }
        }
    }
}

#[test]
fn an_output_beside_an_expected_output_is_left_from_a_run() {
    for [input, answer, leftover] in [
        ["t/1.in", "t/1.expected", "t/1.out"],
        ["t/1.in", "t/1.ans", "t/1.out"],
        ["t/input1.txt", "t/expected_output1.txt", "t/output1.txt"],
        ["t/in/1.txt", "t/expected/1.txt", "t/out/1.txt"],
    ] {
        let files = [("a.c", MAIN), (input, ""), (answer, "5"), (leftover, "-1")];
        let loaded = load_with(&files, Some("t"), "");
        assert!(loaded.notes.is_empty(), "{answer}");
        let suite = usable(loaded);
        assert!(
            suite.tests.len() == 1 && accepts(&suite, 0, "5"),
            "{answer}"
        );
    }
}

#[test]
fn a_word_in_the_name_of_a_test_does_not_mix_up_its_halves() {
    let suite = found(&[
        ("a.c", MAIN),
        ("zoom_in.in", ""),
        ("zoom_in.out", "near"),
        ("zoom_out.in", ""),
        ("zoom_out.out", "far"),
        ("input.c", ""),
        ("output.c", ""),
    ]);
    assert_eq!(names(&suite), ["zoom_in", "zoom_out"]);
    assert!(accepts(&suite, 0, "near") && accepts(&suite, 1, "far"));
}

#[test]
fn the_exit_status_counts_where_the_tool_is_known() {
    for (input, answer, is_known) in [
        ("test/sample-1.in", "test/sample-1.out", true),
        ("1.in", "1.ans", true),
        ("a_input0.txt", "a_output0.txt", true),
        ("tests/1.in", "tests/1.out", false),
    ] {
        let test = &planned(&[("a.c", MAIN), (input, ""), (answer, "")]).tests[0];
        assert_eq!(test.scenario.exit, is_known.then_some(0), "{input}");
        assert_eq!(test.is_of_no_known_tool, !is_known, "{input}");
    }
}

#[test]
fn an_output_of_a_run_never_beats_an_answer_however_that_is_named() {
    for answer in [
        "1.ok",
        "1.sol",
        "1.ref",
        "1.correct",
        "1.golden",
        "1_expected.out",
        "1.expected_output",
        "expected/1.out",
    ] {
        let answer = format!("tests/{answer}");
        let files = [
            ("p.c", MAIN),
            ("tests/1.in", ""),
            (&answer, "right"),
            ("tests/1.out", "left"),
        ];
        for files in [&files[..3], &files] {
            let suite = found(files);
            assert!(
                suite.tests.len() == 1 && accepts(&suite, 0, "right"),
                "{answer}"
            );
        }
    }
}

#[test]
fn further_parts_of_a_pair_are_named_as_not_followed() {
    let files = [
        ("p.c", MAIN),
        ("tests/1.in", ""),
        ("tests/1.out", ""),
        ("tests/1.args", "-v"),
        ("tests/checker.cpp", ""),
    ];
    assert!(load_with(&files, None, "").notes[0].contains("`tests/1.args` are not followed"));
    assert!(planned(&files).notes_on_failure[0].contains("`tests/checker.cpp` is not run"));
}
