//! Tests that are shell commands: those of GitHub Classroom, Classroom 50 and OSTEP.

use crate::*;

const AUTOGRADING: &str = ".github/classroom/autograding.json";
const WORKFLOW: &str = ".github/workflows/classroom.yml";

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

fn classroom(test: serde_json::Value) -> TestPlan {
    let autograding = serde_json::json!({"tests": [test]}).to_string();
    planned(&[("a.c", MAIN), (AUTOGRADING, &autograding), ("d.txt", "4\n")])
}

#[test]
fn a_classroom_program_reads_what_dash_would_give_it() {
    for (run, stdin) in [
        ("./a # its input", "x\r\ny"),
        (r#"echo "1\n2" | ./a"#, "1\n2\n"),
        (r#"echo -e "1\t2" | ./a"#, "-e 1\t2\n"),
        ("echo -n 1 2 | \\\n./a", "1 2"),
        (r"printf '%s\\n\101' a b | ./a", r"a\nAb\nA"),
        ("cat d.txt d.txt | ./a", "4\n4\n"),
        ("echo 7 > new.txt && ./a < new.txt", "7\n"),
        ("./a < /dev/null", ""),
    ] {
        let plan = classroom(serde_json::json!({"run": run, "input": "x\r\ny"}));
        assert_eq!(plan.tests[0].scenario.stdin, stdin.as_bytes(), "{run}");
    }
}

#[test]
fn classroom_merges_stderr_only_where_the_command_does_and_the_program_has_some() {
    let complaining = "int main(void) { perror(0); }";
    for (program, run, merges) in [
        (complaining, "./a 2>&1", true),
        (complaining, "./a 2 2> log", false),
        (complaining, "./a '2>&1'", false),
        (MAIN, "./a 2>&1", false),
    ] {
        let autograding = serde_json::json!([{"run": run, "output": "x"}]).to_string();
        let scenario = &planned(&[("a.c", program), (AUTOGRADING, &autograding)]).tests[0].scenario;
        assert_eq!(
            (scenario.merged.is_some(), scenario.stdout.is_none()),
            (merges, merges),
            "{run}"
        );
    }
}

#[test]
fn classroom_takes_a_missing_output_for_an_empty_one_and_does_not_trim_a_pattern() {
    let accepts = |test, output: &str| {
        let expected = classroom(test).tests[0].scenario.stdout.clone();
        expected.unwrap().matches(output.as_bytes())
    };
    let silent = serde_json::json!({"run": "./a", "input": "1", "comparison": "exact"});
    assert!(accepts(silent.clone(), "\n") && !accepts(silent, "1"));
    let spaced = serde_json::json!({"run": "./a", "output": " 5", "comparison": "regex"});
    assert!(accepts(spaced.clone(), "is 5") && !accepts(spaced, "15"));
}

#[test]
fn a_command_that_prepares_a_test_in_another_way_is_named() {
    let plan = classroom(serde_json::json!({"setup": "make && cp x y", "run": "./a"}));
    assert!(matches!(&plan.notes_on_failure[..], [note] if note.contains("`cp`")));
}

#[test]
fn classroom_50_has_its_own_rules() {
    let tests = r#"[
        {"name": "exact", "type": "io", "setup": "gcc src/a.c src/b.c -o a", "run": "./a", "input-file": "1.txt", "expected-file": "2.txt", "comparison": "exact"},
        {"name": "included", "type": "io", "run": "./a", "expected": " 5\n", "comparison": "included"},
        {"name": "regex", "type": "io", "run": "./a", "expected": "^5$", "comparison": "regex"},
        {"name": "status", "type": "run", "run": "./a", "exit-code": 3},
        {"name": "pytest", "type": "python", "run": "pytest"}
    ]"#;
    let enveloped = format!(r#"{{"schema": "classroom50/tests/v1", "tests": {tests}}}"#);
    for (text, chosen) in [(tests, "t/tests.json"), (&enveloped, "t")] {
        let files = [
            ("ana/src/a.c", MAIN),
            ("ana/src/b.c", ""),
            ("t/tests.json", text),
            ("t/1.txt", "2 3"),
            ("t/2.txt", "5\n"),
        ];
        let loaded = load_with(&files, Some(chosen), "");
        assert!(loaded.notes[0].contains("\"pytest\" is left out"));
        let suite = usable(loaded);
        assert_eq!(suite.sources, [Path::new("ana/src/b.c")]);
        assert_eq!(suite.tests[0].scenario.stdin, b"2 3");
        assert!(accepts(&suite, 0, " 5") && !accepts(&suite, 0, "-1"));
        assert!(accepts(&suite, 1, "is 5\n") && !accepts(&suite, 1, "is 55\n"));
        assert!(accepts(&suite, 2, "4\n5\n6") && !accepts(&suite, 2, " 5"));
        let statuses = Vec::from_iter(suite.tests.iter().map(|test| test.scenario.exit));
        assert_eq!(statuses, [None, None, None, Some(3)]);
    }
}

const GRADERS: &str = r#"on: push
jobs:
  grade:
    steps:
    - uses: actions/checkout@v4
    - run: gcc a.c b.c -o prog
    - name: Small
      uses: classroom-resources/autograding-io-grader@v1
      with: &usual
        command: ./prog
        input: |
          2
          3
        expected-output: 5
        comparison-method: exact
    - uses: classroom-resources/autograding-io-grader@v1
      with: {<<: *usual, test-name: Within, comparison-method: contains}
    - uses: classroom-resources/autograding-command-grader@v1
      with: {test-name: Ends, command: ./prog -q}
    - uses: classroom-resources/autograding-grading-reporter@v1
"#;

#[test]
fn a_workflow_has_a_test_for_each_grader() {
    let files = [
        ("a.c", MAIN),
        ("b.c", ""),
        (WORKFLOW, GRADERS),
        (".github/workflows/ci.yml", "["),
    ];
    for tests in [None, Some("."), Some(WORKFLOW)] {
        let suite = usable(load_with(&files, tests, ""));
        assert_eq!(names(&suite), ["Small", "Within", "Ends"]);
        assert_eq!(suite.sources, [Path::new("b.c")]);
        assert_eq!(suite.tests[0].scenario.stdin, b"2\n3");
        assert!(accepts(&suite, 0, "5\n") && !accepts(&suite, 0, "55") && accepts(&suite, 1, "55"));
        let ends = &suite.tests[2].scenario;
        assert_eq!((&ends.stdout, ends.exit), (&None, Some(0)));
    }
    let misspelt = GRADERS.replace("method: exact", "method: included");
    let errors = errors(&load_with(
        &[("a.c", MAIN), (WORKFLOW, &misspelt)],
        None,
        "",
    ));
    assert!(errors[0].starts_with("<name: Small") && errors[0].contains("not `included`"));
}

#[test]
fn an_ostep_test_is_its_command() {
    let files = [
        ("show.c", MAIN),
        ("tests/1.run", "./show tests/1.in\n"),
        ("tests/1.in", "plum"),
        ("tests/1.out", "plum"),
        ("tests/2.run", r"echo -e 'a\nb' | ./show"),
        ("tests/2.out", ""),
        ("tests/2.err", "which file?\n"),
        ("tests/2.rc", "1\n"),
    ];
    for tests in [None, Some("tests"), Some(".")] {
        let suite = usable(load_with(&files, tests, ""));
        let [first, second] = [0, 1].map(|index| &suite.tests[index].scenario);
        assert!(first.stdin.is_empty() && first.files["tests/1.in"] == b"plum");
        assert!(accepts(&suite, 0, "plum") && !accepts(&suite, 0, "plum\n"));
        assert_eq!((&second.stdin[..], second.exit), (&b"a\nb\n"[..], Some(1)));
    }
    let stderr = planned(&files).tests[1].scenario.stderr.clone();
    assert!(stderr.unwrap().matches(b"which file?\n"));
}

#[test]
fn a_graders_points_are_kept_and_a_test_that_only_builds_is_left_out() {
    let autograding = r#"{"tests": [
        {"name": "builds", "run": "gcc a.c -o a", "points": 1},
        {"run": "./a", "points": 2.5},
        {"run": "./a", "points": null}
    ]}"#;
    let files = [("a.c", MAIN), (AUTOGRADING, autograding)];
    assert!(load_with(&files, None, "").notes[0].ends_with("it does not run the program"));
    let points = |plan: TestPlan| Vec::from_iter(plan.tests.iter().map(|test| test.points.value()));
    assert_eq!(points(planned(&files)), [2.5, 0.0]);
    let scored = GRADERS.replace("test-name: Ends", "max-score: 4");
    let files = [("a.c", MAIN), ("b.c", ""), (WORKFLOW, &*scored)];
    assert_eq!(points(planned(&files)), [0.0, 0.0, 4.0]);
}

/// The one test of a grader, beside a few files.
fn grader(setup: &str, run: &str, program: &str) -> faultline_suite::LoadedPlan {
    let autograding = serde_json::json!({"tests": [{"setup": setup, "run": run}]}).to_string();
    let files = [
        ("a.c", program),
        ("util.c", ""),
        ("t/in.txt", "1\r\n"),
        ("t/want.txt", "2\n"),
        (AUTOGRADING, &autograding),
    ];
    load_plan(&in_memory(&files), "a.c".as_ref(), None, Some("".as_ref()))
}

#[test]
fn commands_give_the_program_what_a_shell_would() {
    for (run, args, stdin) in [
        ("./a 0<t/in.txt", "", "1\r\n"),
        ("./a 2 <t/in.txt 3 ? 4", "2 3 ? 4", "1\r\n"),
        ("printf -- '-1' | ./a", "", "-1"),
        ("echo a >d; echo b >>./d; ./a <d", "", "a\nb\n"),
        ("cp t/want.txt . && ./a <want.txt", "", "2\n"),
    ] {
        let scenario = &grader("", run, MAIN).plan.expect(run).tests[0].scenario;
        assert_eq!(
            (&*scenario.args.join(" "), &*scenario.stdin),
            (args, stdin.as_bytes()),
            "{run}"
        );
    }
    let plan = grader("echo a >d; rm -f d", "./a", MAIN).plan.unwrap();
    assert!(!plan.tests[0].scenario.files.contains_key("d"));
    for run in [
        "./a ~",
        "./a t/i?.txt",
        "./a &",
        "./a >>log",
        "./a 3<t/in.txt",
        "true || ./a",
        "exit 0; ./a",
        "ls; ./a",
        "echo 'a\\cb' | ./a",
        "./a | diff -w - t/want.txt",
        "./a >o; diff t/in.txt t/want.txt",
    ] {
        assert!(grader("", run, MAIN).notes[0].contains("left out"), "{run}");
    }
}

#[test]
fn diff_names_the_answer() {
    for (run, exit) in [
        ("./a | diff -u - t/want.txt", None),
        ("./a >o; cmp t/want.txt o", None),
        ("./a >o && diff o t/want.txt", Some(0)),
    ] {
        let scenario = &grader("", run, MAIN).plan.expect(run).tests[0].scenario;
        let expected = scenario.stdout.as_ref().unwrap();
        assert!(expected.matches(b"2\n") && !expected.matches(b"2"), "{run}");
        assert_eq!(scenario.exit, exit, "{run}");
    }
}

#[test]
fn a_compiler_flag_is_followed_or_named() {
    let setup = "gcc -c -DX=1 -DY -UY a.c && gcc -c util.c -o u.o && gcc -m32 -Werror a.o u.o -o p";
    let loaded = grader(setup, "./p", MAIN);
    assert!(loaded.notes[0].contains("`-Werror`"));
    let plan = loaded.plan.unwrap();
    assert_eq!(plan.define, ["X=1"]);
    assert_eq!(plan.sources, [Path::new("util.c")]);
    assert!(plan.notes_on_failure[0].contains("`-m32`"));

    let notes = |program: &str| {
        grader("make", "./a", program)
            .plan
            .unwrap()
            .notes_on_failure
    };
    assert!(notes(&format!("#ifdef FAST\n#endif\n{MAIN}"))[0].contains("`make`"));
    assert!(notes(&format!("#ifndef A_H\n#define A_H\n#endif\n{MAIN}")).is_empty());
}

#[test]
fn files_that_one_test_leaves_for_the_next_are_named() {
    let plan = planned(&[
        (
            "kv.c",
            r#"int main(void) { fopen("db", "r"); fopen("db", "w"); }"#,
        ),
        ("tests/1.run", "./kv put"),
        ("tests/1.out", ""),
        ("tests/2.run", "./kv get"),
        ("tests/2.out", "1"),
    ]);
    assert!(plan.notes_on_failure[0].contains("starts afresh"));
}

#[test]
fn a_workflow_reads_a_number_without_quotes_as_a_number() {
    for (written, given) in [
        ("3.50", "3.5"),
        ("'3.50'", "3.50"),
        ("007", "7"),
        ("True", "true"),
        ("1 2.0", "1 2.0"),
    ] {
        let workflow = format!(
            "jobs: {{a: {{steps: [{{uses: x/autograding-io-grader@v1, with: {{command: ./a, comparison-method: exact, expected-output: {written}}}}}]}}}}"
        );
        let loaded = load_with(&[("a.c", MAIN), (WORKFLOW, &workflow)], None, "");
        assert_eq!(
            loaded.notes.is_empty(),
            written.trim_matches('\'') == given,
            "{written}"
        );
        assert!(accepts(&usable(loaded), 0, given), "{written}");
    }
}

#[test]
fn aliases_cannot_blow_up_a_workflow() {
    let (script, aliases) = ("echo ".repeat(10_000), "*s, ".repeat(30));
    let workflow = format!(
        "jobs: {{a: {{steps: [&s {{run: {script}}}, {aliases}{{uses: x/autograding-io-grader@v1}}]}}}}"
    );
    let loaded = load_with(&[("a.c", MAIN), (WORKFLOW, &workflow)], None, "");
    assert!(loaded.errors[0].message.contains("over 1 MiB"));
}
