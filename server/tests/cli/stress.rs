//! `--reference`, `--generator`, `checker` and `--keep`.

use serde_json::Value;

use super::Project;

/// Wrong where all numbers are negative.
const LARGEST: &str = r#"#include <stdio.h>
int main(void) {
    int n, x, best = 0;
    scanf("%d", &n);
    for (int i = 0; i < n; i++) {
        scanf("%d", &x);
        if (x > best) best = x;
    }
    printf("%d\n", best);
}
"#;
const REFERENCE: &str = r#"#include <stdio.h>
int main(void) {
    int n, secret[1000];
    scanf("%d", &n);
    for (int i = 0; i < n; i++) scanf("%d", &secret[i]);
    for (int i = 1; i < n; i++) if (secret[i] > secret[0]) secret[0] = secret[i];
    printf("%d\n", secret[0]);
}
"#;
const GENERATOR: &str = r#"#include <stdio.h>
#include <stdlib.h>
int main(int argc, char **argv) {
    srand(atoi(argv[1]));
    int n = 1 + rand() % 3;
    n += rand() % 8 ? 3 : 0;
    printf("%d\n", n);
    while (n--) printf("%d%c", rand() % 2000 - 1000, n ? ' ' : '\n');
}
"#;
const TESTS: &str = r#"
[[test]]
stdin = "3\n4 -7 2\n"
stdout = "4\n"

[[test]]
name = "only input"
stdin = "5\n-1 9 30 -20 8\n"
"#;

fn contest() -> Project {
    Project::new(&[
        ("a.c", LARGEST),
        ("a.tests.toml", TESTS),
        ("brute.c", REFERENCE),
        ("gen.c", GENERATOR),
    ])
}

fn first_error(project: &Project, arguments: &str) -> String {
    let outcome = project.run(&format!("{arguments} --format json"));
    assert!(
        outcome.status == 2 && !outcome.stdout.contains("secret"),
        "{outcome:?}"
    );
    outcome.report()["errors"][0]["message"]
        .as_str()
        .unwrap()
        .to_owned()
}

#[test]
fn a_made_up_input_is_diagnosed_and_changes_no_verdict() {
    let project = contest();
    let run = |jobs| {
        project.run(&format!(
            "check a.c --reference brute.c --format json -j {jobs}"
        ))
    };
    let (outcome, again) = (run(1), run(3).report());
    let report = outcome.report();
    assert_eq!(
        (outcome.status, &report["status"]),
        (0, &Value::from("pass"))
    );
    assert_eq!(report["grade"]["points"], 2.0);
    let example = &report["counterexamples"][0];
    assert_eq!(
        (&example["expected"], &example["actual"]),
        (&"-1\n".into(), &"0\n".into())
    );
    assert!(
        example["stdin"].as_str().unwrap().len() <= "3\n-1 -1 -1\n".len(),
        "{example}"
    );
    assert_eq!(report["places"][0]["line"], 3);
    assert_eq!(report["counterexamples"], again["counterexamples"]);
    assert!(!outcome.stdout.contains("secret"));

    let text = project.run("test a.c --reference brute.c").stdout;
    assert!(
        text.contains("counterexample: ") && text.contains("made this input up"),
        "{text}"
    );
}

#[test]
fn a_difference_on_an_unusual_input_blames_nothing_and_can_be_kept() {
    let project = contest();
    let program = LARGEST.replace("best = 0", "best = -1000");
    project.write("a.c", program.replace("i < n", "i < n && i < 5").as_bytes());
    let report = project
        .run("check a.c --reference brute.c --format json --keep")
        .report();
    assert_eq!(report["counterexamples"], Value::Null);
    assert_eq!(report["places"][0], Value::Null);
    let note = report["notes"][0].as_str().unwrap();
    assert!(note.contains("where the tests have at most 5"), "{note}");
    let kept = project
        .run("test a.c --reference brute.c --format json")
        .report();
    assert_eq!(kept["tests"][2]["verdict"], "fail");
}

#[test]
fn another_order_is_a_fault_only_in_a_task_that_sorts() {
    let program = |swaps: &str| {
        format!(
            r#"int main(void) {{ int a, b; scanf("%d %d", &a, &b); int s = {swaps}; printf("%d %d 9\n", s ? b : a, s ? a : b); }}"#
        )
    };
    for (swaps, is_fault) in [("a > b", true), ("a < b", false)] {
        let project = Project::new(&[
            ("a.c", &program(&format!("{swaps} && a != 3"))),
            ("b.c", &program(swaps)),
            (
                "a.tests.toml",
                "reference = 'b.c'\n[[test]]\nstdin = '7 2'\n[[test]]\nstdin = '1 8'\n[[test]]\nstdin = '7 8'",
            ),
        ]);
        let report = project.run("test a.c --format json").report();
        assert_eq!(report["counterexamples"].is_array(), is_fault, "{report}");
    }
}

#[test]
fn an_edit_that_mends_only_the_tests_is_a_guess() {
    let project = contest();
    let program = LARGEST
        .replace("best = 0", "best = -1000")
        .replace("x > best", "x < best");
    project.write("a.c", program.as_bytes());
    project.write(
        "brute.c",
        REFERENCE
            .replace(
                "printf",
                "if (secret[0] != 4 && secret[0] != 30) puts(\"no edit prints this\"); else printf",
            )
            .as_bytes(),
    );
    let report = project
        .run("check a.c --reference brute.c --format json")
        .report();
    let best = &report["diagnoses"][0];
    assert_eq!(
        (&best["faults"][0]["line"], &best["fix"]),
        (&7.into(), &Value::Null),
        "{best}"
    );
    let doubt = best["guess"]["doubt"].as_str().unwrap();
    assert!(
        doubt.starts_with("the reference gives another answer"),
        "{doubt}"
    );
}

#[test]
fn a_test_needs_only_its_input() {
    let project = contest();
    let text = |arguments| project.run(arguments).stdout;
    assert!(text("test a.c").contains("checks nothing, so"));
    assert!(!text("test a.c --reference brute.c").contains("checks nothing"));
    project.write("a.c", LARGEST.replace("best = x", "best = 4").as_bytes());
    let report = project
        .run("test a.c --reference brute.c --format json")
        .report();
    assert_eq!(
        report["tests"][1]["reason"],
        "line 1 of the output is `4\\n`, not `30\\n`"
    );
}

#[test]
fn a_kept_input_is_a_test_beside_those_that_were_found() {
    let project = Project::new(&[
        ("a.c", LARGEST),
        ("brute.c", REFERENCE),
        ("tests/1.in", "3\n4 -7 2\n"),
        ("tests/1.out", "4\n"),
    ]);
    let outcome = project.run("test a.c --reference brute.c --keep");
    assert!(outcome.stderr.contains("a.tests.toml"), "{outcome:?}");
    let report = project.run("test a.c --format json").report();
    let tests = report["tests"].as_array().unwrap().iter();
    let mut verdicts = Vec::from_iter(tests.map(|it| format!("{} {}", it["name"], it["verdict"])));
    verdicts.sort();
    assert_eq!(verdicts, [r#""1" "pass""#, r#""kept" "fail""#]);
}

#[test]
fn a_generated_input_is_a_failing_test_and_needs_no_other() {
    let project = contest();
    std::fs::remove_file(project.0.path().join("a.tests.toml")).unwrap();
    let outcome = project.run("test a.c --reference brute.c --generator gen.c --format json");
    let report = outcome.report();
    assert_eq!(outcome.status, 1, "{outcome:?}");
    assert!(
        report["tests"][0]["name"]
            .as_str()
            .unwrap()
            .starts_with("seed ")
    );
    assert_eq!(report["counterexamples"][0]["expected"], "-1\n");

    project.write("a.tests.toml", b"generator = 'gen.c'");
    project.write(
        "a.c",
        LARGEST.replace("\", best)", "\", 9 / best)").as_bytes(),
    );
    let report = project.run("test a.c --format json").report();
    assert_eq!(report["tests"][0]["stopped_at"]["line"], 9);
}

#[test]
fn a_generator_that_ignores_its_seed_is_pointed_out() {
    let project = contest();
    project.write("gen.c", br#"int main(void) { puts("1\n5"); }"#);
    let outcome = project.run("test a.c --reference brute.c --generator gen.c");
    assert!(
        outcome.status == 0 && outcome.stdout.contains("the same input"),
        "{outcome:?}"
    );
    project.write(
        "gen.c",
        b"int main(void) { int *secret = 0; return *secret; }",
    );
    let error = first_error(&project, "test a.c --generator gen.c");
    assert_eq!(
        error,
        "the generator `gen.c` crashes when its argument is 1"
    );
}

#[test]
fn inputs_on_which_the_reference_is_undefined_are_dropped() {
    let quotient = r#"int main(void) { int a, b; scanf("%d %d", &a, &b); printf("%d\n", a / b); }"#;
    let project = Project::new(&[
        ("a.c", &quotient.replace("a / b", "b ? a / b : 0")),
        ("b.c", quotient),
        (
            "a.tests.toml",
            "reference = 'b.c'\n[[test]]\nstdin = '7 2'\n[[test]]\nstdin = '-9 -3'",
        ),
    ]);
    let report = project.run("test a.c --format json").report();
    assert_eq!(report["counterexamples"], Value::Null);
    assert!(
        report["notes"][0]
            .as_str()
            .unwrap()
            .contains("agrees with the reference")
    );
}

#[test]
fn a_bad_reference_is_an_error_that_shows_none_of_its_code() {
    let project = contest();
    for (from, to, said) in [
        (
            "secret[0]);",
            "secret[1]);",
            "fails test \"test 1\": it prints `-7\\n` in line 1, not `4\\n`",
        ),
        (
            "[1000]",
            "[2]",
            "fails test \"test 1\": it goes outside an array in line 5; `faultline run brute.c`",
        ),
        ("n, secret[1000]", "n", "has an error in line 5"),
    ] {
        project.write("brute.c", REFERENCE.replace(from, to).as_bytes());
        let error = first_error(&project, "check a.c --reference brute.c");
        assert!(
            error.starts_with(&format!("the reference `brute.c` {said}")),
            "{error}"
        );
    }
    assert!(first_error(&project, "test a.c --reference none.c").starts_with("cannot read"));
}

#[test]
fn a_program_cannot_include_the_reference() {
    let project = contest();
    project.write("a.c", b"#include \"brute.c\"\n");
    project.write(
        "a.tests.toml",
        format!("reference = 'brute.c'\n{TESTS}").as_bytes(),
    );
    assert!(first_error(&project, "test a.c").contains("brute.c"));
}

#[test]
fn a_checker_accepts_any_right_answer_and_says_why_it_rejects_one() {
    let checker = r#"#include <stdio.h>
int main(int argc, char **argv) {
    int n, a, b;
    fscanf(fopen(argv[1], "r"), "%d", &n);
    if (fscanf(fopen(argv[2], "r"), "%d %d", &a, &b) == 2 && a > 0 && b > 0 && a + b == n) return 0;
    puts("the parts do not add up");
    return 1;
}"#;
    let halves = "int main(void) {\nint n;\nscanf(\"%d\", &n);\nint half = n / 2;\nint rest = n - half;\nprintf(\"%d %d\\n\", half, rest);\n}";
    let tests = "checker = 'check.c'\n[[test]]\nstdin = '9'\nstdout = '1 8'\n[[test]]\nstdin = '20'\nstdout = '1 19'";
    let project = Project::new(&[
        ("a.c", halves),
        ("check.c", checker),
        ("a.tests.toml", tests),
    ]);
    assert_eq!(project.run("test a.c").status, 0);

    project.write("a.c", halves.replace("n - half", "n + half").as_bytes());
    let report = project.run("check a.c --format json").report();
    assert_eq!(
        report["tests"][0]["reason"],
        "the checker rejects the output: the parts do not add up"
    );
    let faults = report["diagnoses"][0]["faults"].as_array().unwrap();
    assert!(faults.iter().any(|fault| fault["line"] == 5), "{report}");

    project.write(
        "a.c",
        halves.replace("n - half", "n * n * 7 / 3 + 40").as_bytes(),
    );
    let report = project.run("check a.c --format json").report();
    let has_fix = report["diagnoses"][0]["fix"].is_object();
    assert!(!has_fix && report["confidence"] == "low", "{report}");

    project.write("a.tests.toml", tests.replace("1 19", "1 1").as_bytes());
    assert!(first_error(&project, "test a.c").contains("rejects the expected output"));
}

#[test]
fn a_program_whose_steps_grow_faster_is_told_where() {
    let slow = "int main(void) {\nint n;\nlong sum = 0;\nscanf(\"%d\", &n);\nfor (int i = 1; i <= n; i++)\nfor (int j = 0; j < i; j++) sum++;\nprintf(\"%ld\\n\", sum);\n}";
    let quick = slow.replace("for (int j = 0; j < i; j++) sum++", "sum += i");
    let project = Project::new(&[
        ("a.c", slow),
        ("b.c", &quick),
        ("t.toml", "[[test]]\nstdin = '4'"),
    ]);
    let warnings = |arguments| {
        let arguments = format!("test {arguments} --tests t.toml --format json");
        project.run(&arguments).report()["warnings"].clone()
    };
    let warning = &warnings("a.c --reference b.c")[0];
    assert_eq!(
        (&warning["code"], &warning["line"]),
        (&"slow".into(), &6.into())
    );
    assert_eq!(warnings("b.c --reference a.c")[0], Value::Null);
}
