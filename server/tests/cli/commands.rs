//! Each command on one program: its output and its exit status.

use std::fs;

use serde_json::Value;

use super::{Outcome, Project, RIGHT, SUM_TESTS, command, wrong};

fn sum(program: &str) -> Project {
    Project::new(&[("sum.c", program), ("sum.tests.toml", SUM_TESTS)])
}

#[test]
fn a_right_program_passes() {
    let outcome = sum(RIGHT).run("check sum.c");
    assert_eq!(
        (outcome.status, &*outcome.stdout),
        (0, "sum.c: 2 tests passed\n")
    );
}

#[test]
fn test_shows_the_difference_and_no_fault() {
    let outcome = sum(&RIGHT.replace("\\n", " ")).run("test sum.c");
    assert_eq!(outcome.status, 1);
    for part in [
        "expected: 3↵\n",
        "printed: 3·\n",
        "compare = \"lines\"",
        "2 of 2 tests failed",
    ] {
        assert!(outcome.stdout.contains(part), "{part}: {}", outcome.stdout);
    }
    assert!(!outcome.stdout.contains("fault:"));
}

#[test]
fn check_shows_the_fault_and_a_fix_unless_fixes_are_off() {
    let project = sum(&wrong());
    let with_fix = project.run("check sum.c");
    assert_eq!(with_fix.status, 1);
    for part in [
        "--> sum.c:5:",
        "a suggestion that passes these tests",
        "int sum = a + b;",
    ] {
        assert!(
            with_fix.stdout.contains(part),
            "{part}: {}",
            with_fix.stdout
        );
    }
    let by_option = project.run("check sum.c --no-fixes");
    project.write(
        "sum.tests.toml",
        format!("fixes = false\n{SUM_TESTS}").as_bytes(),
    );
    for outcome in [by_option, project.run("check sum.c")] {
        assert!(
            outcome.stdout.contains("fault:") && !outcome.stdout.contains("suggestion"),
            "{outcome:?}"
        );
    }
}

#[test]
fn every_strategy_gives_no_more_diagnoses_than_asked_for() {
    for strategy in ["unified", "hsd", "bugassist", "sniper"] {
        let arguments =
            format!("check sum.c --format json --max-diagnoses 1 --strategy {strategy}");
        let report = sum(&wrong()).run(&arguments).report();
        assert_eq!(
            report["diagnoses"].as_array().unwrap().len(),
            1,
            "{strategy}"
        );
    }
}

#[test]
fn sarif_is_one_log_with_the_fault_and_its_fix() {
    let outcome = sum(&wrong()).run("check . --format sarif");
    let log: Value = serde_json::from_str(&outcome.stdout).unwrap();
    let results = log["runs"][0]["results"].as_array().unwrap();
    let fault = results
        .iter()
        .find(|result| result["ruleId"] == "fault")
        .unwrap();
    let place = &fault["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "sum.c");
    assert_eq!(place["region"]["startLine"], 5);
    assert!(fault["fixes"][0]["artifactChanges"][0]["replacements"][0].is_object());
}

#[test]
fn unusable_input_is_status_two_with_its_place() {
    let project = Project::new(&[
        ("a.c", RIGHT),
        ("b.c", RIGHT),
        ("b.tests.toml", "[[test]]\nstdot = ''"),
    ]);
    for (arguments, part) in [
        ("check a.c", "faultline init"),
        ("check b.c", "--> b.tests.toml:2:1"),
        ("check c.c", "cannot read"),
        ("check a.c --tests nowhere", "`nowhere` does not exist"),
    ] {
        let outcome = project.run(arguments);
        assert!(
            outcome.status == 2 && outcome.stdout.contains(part),
            "{outcome:?}"
        );
        assert_eq!(
            project.run(&format!("{arguments} --format json")).report()["status"],
            "error"
        );
    }
    for arguments in [
        "wcnf a.c --timeout 0",
        "wcnf a.c --timeout nan",
        "check a.c --jobs 0",
        "chekc",
    ] {
        let outcome = project.run(arguments);
        assert!(
            outcome.status == 2 && outcome.stderr.starts_with("error:"),
            "{outcome:?}"
        );
    }
}

#[test]
fn init_writes_a_working_sidecar_and_never_overwrites_one() {
    let project = Project::new(&[("sum.c", RIGHT)]);
    assert_eq!(project.run("init sum.c").status, 0);
    assert_eq!(project.run("test sum.c").status, 0);
    project.write("sum.tests.toml", b"mine");
    assert_eq!(project.run("init sum.c").status, 2);
    assert_eq!(
        fs::read(project.0.path().join("sum.tests.toml")).unwrap(),
        b"mine"
    );
    assert_eq!(project.run("init other.c").status, 2);
    assert_eq!(project.run("init sum.tests.toml").status, 2);
}

#[test]
fn a_sidecar_stands_for_its_program() {
    assert_eq!(
        sum(RIGHT).run("test sum.tests.toml").stdout,
        "sum.c: 2 tests passed\n"
    );
}

#[test]
fn wcnf_prints_hard_and_soft_clauses_only_if_a_test_fails() {
    let formula = sum(&wrong()).run("wcnf sum.c");
    assert_eq!(formula.status, 1);
    let clauses: Vec<&str> = formula
        .stdout
        .lines()
        .filter(|line| !line.starts_with('c'))
        .collect();
    assert!(clauses.iter().all(|clause| clause.ends_with(" 0")));
    assert!(clauses.iter().any(|clause| clause.starts_with("h ")));
    assert!(
        clauses
            .iter()
            .any(|clause| clause.starts_with(char::is_numeric))
    );
    let nothing = sum(RIGHT).run("wcnf sum.c");
    assert_eq!((nothing.status, &*nothing.stdout), (0, ""));
}

#[test]
fn help_version_and_completions_are_there() {
    let project = Project::new(&[]);
    assert!(
        project
            .run("--help")
            .stdout
            .contains("faultline check sum.c --refine")
    );
    assert_eq!(
        project.run("--version").stdout.trim(),
        concat!("faultline ", env!("CARGO_PKG_VERSION"))
    );
    assert!(
        project
            .run("completions bash")
            .stdout
            .contains("--max-diagnoses")
    );
}

#[test]
fn colour_is_only_used_where_it_is_wanted() {
    let project = sum(RIGHT);
    let is_coloured = |arguments, variables: &[&str]| {
        let mut command = command(project.0.path(), arguments);
        command
            .env_remove("NO_COLOR")
            .envs(variables.iter().map(|name| (name, "1")));
        Outcome::of(&mut command).stdout.contains('\x1b')
    };
    assert!(!is_coloured("test sum.c", &[]));
    assert!(is_coloured("test sum.c --color always", &[]));
    assert!(is_coloured("test sum.c", &["CLICOLOR_FORCE"]));
    assert!(!is_coloured("test sum.c", &["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn a_program_cannot_write_to_the_terminal() {
    let project = sum(&RIGHT.replace("%d\\n", "\\033]0;\x07\u{9b}%d\\n"));
    for format in ["text --color always", "json", "sarif"] {
        let stdout = project
            .run(&format!("check sum.c --format {format}"))
            .stdout;
        assert!(
            !stdout.contains("\x1b]") && !stdout.contains(['\x07', '\u{9b}']),
            "{stdout:?}"
        );
    }
}

#[test]
fn since_counts_the_changes_from_a_git_revision() {
    let project = sum(RIGHT);
    let identity = "-c user.name=test -c user.email=test@example.org -c commit.gpgsign=false";
    for arguments in ["init -q", "add .", &format!("{identity} commit -qm right")] {
        let mut git = std::process::Command::new("git");
        let status = git
            .current_dir(&project.0)
            .args(arguments.split(' '))
            .status();
        assert!(status.unwrap().success());
    }
    project.write("sum.c", wrong().as_bytes());
    let report = project
        .run("check sum.c --since HEAD --evidence --format json")
        .report();
    let places = report["places"].as_array().unwrap().iter();
    let changed = places.filter(|place| place["evidence"]["changed"] == 1.0);
    assert_eq!(Vec::from_iter(changed.map(|place| &place["line"])), [5]);

    let outcome = project.run("check sum.c --since nowhere");
    assert_eq!(outcome.status, 2);
    assert!(
        outcome.stderr.contains("the revision `nowhere`"),
        "{outcome:?}"
    );
}
