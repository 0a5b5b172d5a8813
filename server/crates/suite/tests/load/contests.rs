//! Kattis, Competitive Programming Helper and competitest.nvim.

use crate::*;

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

/// A problem with one test, `secret/group/1`.
fn kattis<'f>(answer: &'f str, more: &[(&'f str, &'f str)]) -> Vec<(&'f str, &'f str)> {
    let test = [
        ("data/secret/group/1.in", ""),
        ("data/secret/group/1.ans", answer),
    ];
    [&[("a.c", MAIN)], &test[..], more].concat()
}

#[test]
fn kattis_compares_as_its_default_validator_does() {
    for (flags, answer, right, wrong) in [
        (
            "float_absolute_tolerance 1e-3",
            "1000.0",
            "1000.0009",
            "1000.9",
        ),
        (
            "float_relative_tolerance 1e-3",
            "0.01",
            "0.010009",
            "0.0109",
        ),
        (
            "float_tolerance 0.01",
            "x=1.00 2",
            "X=1.00 2.001",
            "x=1.001 2",
        ),
        ("float_tolerance 0.01", "1.00, 5.", "1.00, 5e0", "1.0, 5."),
        ("float_tolerance 0.01", "5", "5.", "5.x"),
        ("space_change_sensitive", "a b", "A b", "a b\n"),
    ] {
        let problem = format!("validator_flags: {flags}");
        let suite = found(&kattis(answer, &[("problem.yaml", &problem)]));
        assert!(accepts(&suite, 0, right), "{flags}: {right}");
        assert!(!accepts(&suite, 0, wrong), "{flags}: {wrong}");
    }
}

#[test]
fn a_kattis_group_adds_to_the_flags_of_the_problem_and_replaces_those_above_it() {
    let suite = found(&kattis(
        "A 1",
        &[
            (
                "problem.yaml",
                "limits:\n  validator_flags: x\nvalidator_flags: >\n  case_sensitive\n",
            ),
            (
                "data/testdata.yaml",
                "output_validator_flags: space_change_sensitive",
            ),
            (
                "data/secret/testdata.yaml",
                "output_validator_flags: float_tolerance 0.1",
            ),
            ("data/secret/group/testdata.yaml", "on_reject: continue"),
        ],
    ));
    assert!(accepts(&suite, 0, "A   1.05\n") && !accepts(&suite, 0, "a 1"));
}

#[test]
fn a_kattis_test_has_its_own_flags_arguments_and_files() {
    let group = "args: [x]\noutput_validator_args: [float_tolerance, 0.5]";
    let mut files = kattis("1", &[("data/secret/test_group.yaml", group)]);
    let suite = found(&files);
    assert!(accepts(&suite, 0, "1.2") && suite.tests[0].scenario.args == ["x"]);
    files.extend([
        (
            "data/secret/group/1.yaml",
            "args:\n- a b\n- 007\noutput_validator_args: []",
        ),
        ("data/secret/group/1.files/deep/words.in", "plum"),
        ("data/invalid_input/1.in", ""),
    ]);
    for tests in [None, Some("data")] {
        let suite = usable(load_with(&files, tests, ""));
        assert_eq!(names(&suite), ["secret/group/1"]);
        let scenario = &suite.tests[0].scenario;
        assert!(!accepts(&suite, 0, "1.2") && scenario.args == ["a b", "007"]);
        assert_eq!(scenario.files["deep/words.in"], b"plum");
    }
}

#[test]
fn what_cannot_be_judged_is_refused_by_name() {
    for (problem, wanted) in [
        (
            "type: interactive",
            "<interactive> the problem of `problem.yaml` is interactive",
        ),
        ("type: [scoring, multi-pass]", "is multi-pass"),
        ("validation: custom interactive", "is interactive"),
        (
            "validator_flags: float_tolerance",
            "`float_tolerance` needs a number",
        ),
        ("name: é\nlimits: [", "this is not valid YAML"),
        (
            "words",
            "<words> this file should hold lines of `key: value`",
        ),
        ("```yaml\nname: x\n```", "remove the Markdown fence"),
        ("name:\u{A0}x", "no-break space"),
        ("a: &a [*a]", "this is not valid YAML"),
        (&format!("a:\n{}x", "- ".repeat(100)), "nests over 64 deep"),
    ] {
        let errors = errors(&load_with(
            &kattis("", &[("problem.yaml", problem)]),
            None,
            "",
        ));
        assert!(errors[0].contains(wanted), "{errors:?}");
    }
    let prob = r#"{"interactive": true, "tests": [{"input": "1"}]}"#;
    let loaded = load_with(&[("a.c", MAIN), (".cph/.a.c_0.prob", prob)], None, "");
    assert!(errors(&loaded)[0].contains("is interactive"));
}

#[test]
fn with_a_checker_the_stored_answer_fails_no_test() {
    let prob = r#"{"customCheckerPath": "C:\\x\\any.py", "tests": [{"input": "", "output": "3"}]}"#;
    let lua = "return { output_compare_method = function(a, b) return true end }";
    for (files, name) in [
        (
            kattis("3", &[("problem.yaml", "validation: custom")]),
            "`problem.yaml`",
        ),
        (
            kattis("3", &[("output_validator/v.cc", "")]),
            "`output_validator`",
        ),
        (vec![("a.c", MAIN), (".cph/.a.c_0.prob", prob)], "`any.py`"),
        (
            vec![
                ("a.c", MAIN),
                (".competitest.lua", lua),
                ("a_output0.txt", "3"),
            ],
            "compare_method",
        ),
    ] {
        let test = &planned(&files).tests[0];
        let checker = test.unrun_checker.as_ref().unwrap();
        assert!(
            test.scenario.stdout.is_none() && checker.name.contains(name),
            "{name}"
        );
        assert!(checker.answer.as_ref().unwrap().matches(b"3\n"));
    }
}

#[test]
fn cph_minds_the_status_and_stderr_but_not_a_blank_answer() {
    let prob = r#"{"tests": [{"input": "1", "output": " \n"}]}"#;
    let mut files = vec![("a.c", MAIN), (".cph/.a.c_0.prob", prob)];
    assert!(load_with(&files, None, "").notes[0].contains("is blank"));
    let scenario = &planned(&files).tests[0].scenario;
    assert_eq!((&scenario.stdout, scenario.exit), (&None, Some(0)));
    assert!(!scenario.stderr.as_ref().unwrap().matches(b"debug"));
    files.push((
        ".vscode/settings.json",
        "{ // mine\n\"cph.general.ignoreSTDERROR\": true }",
    ));
    assert_eq!(planned(&files).tests[0].scenario.stderr, None);
}

#[test]
fn competitest_follows_its_nearest_settings() {
    let settings = r#"-- testcases_directory = "old"
return {
    testcases_directory = '../cases', --[[ output_compare_method = "squish" ]]
    ["output_compare_method"] = "exact",
    testcases_input_file_format = "$(FNOEXT)-$(TCNUM).q",
    testcases_output_file_format = "$(FNOEXT)-$(TCNUM).r",
}"#;
    let suite = found(&[
        ("round/a.c", MAIN),
        (".competitest.lua", settings),
        ("cases/a-10.q", ""),
        ("cases/a-2.q", "7"),
        ("cases/a-2.r", "x y\n"),
        ("cases/b-1.q", ""),
    ]);
    assert_eq!(names(&suite), ["a-2", "a-10"]);
    assert!(accepts(&suite, 0, "x y\n") && !accepts(&suite, 0, "x y"));
}

#[test]
fn a_kattis_group_may_use_the_constants_of_its_problem() {
    let suite = found(&[
        ("a.c", MAIN),
        (
            "problem.yaml",
            "constants: {eps: 0.1, n: {value: 7, tex: seven}}",
        ),
        (
            "data/sample/test_group.yaml",
            "output_validator_args: [float_tolerance, {{eps}}]\nargs: ['{{n}}', '{{n.tex}}']",
        ),
        ("data/sample/1.in", ""),
        ("data/sample/1.ans", "1"),
    ]);
    assert!(accepts(&suite, 0, "1.05") && !accepts(&suite, 0, "1.2"));
    assert_eq!(suite.tests[0].scenario.args, ["7", "seven"]);
}

#[test]
fn cph_compiles_with_the_macros_in_its_settings() {
    let suite = found(&[
        ("a.c", MAIN),
        (
            ".vscode/settings.json",
            r#"{"cph.language.c.Args": "-O2 -DLOCAL -D N=2", "x": "-DY"}"#,
        ),
        (".cph/.a.c_01.prob", r#"{"tests": [{"output": "1"}]}"#),
    ]);
    assert_eq!(suite.define, ["LOCAL", "N=2"]);
}
