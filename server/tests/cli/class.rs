//! Many programs in one run.

use std::process::Stdio;

use super::{Outcome, Project, RIGHT, SUM_TESTS, command, wrong};

fn class() -> Project {
    Project::new(&[
        ("tests/sum.tests.toml", SUM_TESTS),
        ("class/ana/sum.c", &wrong()),
        ("class/ana/sum.tests.toml", "[[test]]\nstdin = '1 1'"),
        ("class/bo/sum.c", "int main( {"),
        ("class/cy/sum.c", "int main(void) { return main(); }"),
        ("class/dé/sum.c", RIGHT),
        ("class/dé/notes.txt", ""),
        ("class/.backup/sum.c", RIGHT),
    ])
}

#[test]
fn reports_come_in_order_whatever_the_jobs_and_a_bad_one_stops_nothing() {
    let project = class();
    let run = |jobs| {
        project.run(&format!(
            "test class class/bo/sum.c --tests tests --format json --jobs {jobs}"
        ))
    };
    let outcome = run(3);
    let statuses: Vec<_> = outcome
        .reports()
        .iter()
        .map(|report| report["status"].clone())
        .collect();
    assert_eq!(statuses, ["fail", "error", "fail", "pass"]);
    assert_eq!(
        outcome.stderr,
        "4 programs: 1 passed, 2 failed, 1 could not be checked\n"
    );
    assert_eq!(outcome.status, 2);
    assert_eq!(outcome.stdout, run(1).stdout);
}

#[test]
fn a_folder_is_searched_for_the_files_that_have_tests() {
    let project = class();
    let outcome = project.run("test class");
    let verdicts = outcome.stdout.lines().filter(|it| it.starts_with("class"));
    assert_eq!(
        (outcome.status, Vec::from_iter(verdicts)),
        (0, vec!["class/ana/sum.c: 1 test passed"])
    );
    assert!(outcome.stderr.contains("skipped 3 C files without tests"));
    for arguments in ["test class/bo", "test tests", "test class --tests nowhere"] {
        let outcome = project.run(arguments);
        assert_eq!((outcome.status, &*outcome.stdout), (2, ""));
        assert!(outcome.stderr.starts_with("error:"), "{outcome:?}");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let project = class();
    for (arguments, status) in [
        ("test class --tests tests", 2),
        ("test class/ana/sum.c --tests tests", 1),
        ("completions zsh", 2),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let outcome = Outcome::of(command(project.0.path(), arguments).stdout(Stdio::from(writer)));
        assert_eq!((outcome.status, &*outcome.stderr), (status, ""));
    }
}

#[cfg(unix)]
#[test]
fn a_link_does_not_lead_a_submission_out_of_the_project() {
    let elsewhere = Project::new(&[("1.out", "private")]);
    let project = Project::new(&[("a.c", RIGHT), ("tests/1.in", "1 2")]);
    std::os::unix::fs::symlink(
        elsewhere.0.path().join("1.out"),
        project.0.path().join("tests/1.out"),
    )
    .unwrap();
    let outcome = project.run("test a.c");
    assert!(
        outcome.status == 2 && outcome.stdout.contains("outside the project"),
        "{outcome:?}"
    );
    assert!(!outcome.stdout.contains("private"));
}

#[test]
fn no_submission_is_passed_over_in_silence() {
    let project = Project::new(&[
        ("tests/sum.tests.toml", SUM_TESTS),
        ("class/ana/SUM.C", RIGHT),
        ("class/bo/sum.cpp", ""),
    ]);
    let outcome = project.run("test class --tests tests --format json");
    assert_eq!(outcome.report()["status"], "pass");
    assert!(
        outcome.stderr.contains("sum.cpp`: it is C++"),
        "{outcome:?}"
    );
}

#[cfg(unix)]
#[test]
fn a_submission_that_is_a_link_shows_no_file_of_the_host() {
    let elsewhere = Project::new(&[("notes", "private")]);
    let project = class();
    project.write("right.c", RIGHT.as_bytes());
    for (link, target) in [
        ("class/copy.c", project.0.path().join("class/dé/sum.c")),
        ("class/secret.c", project.0.path().join("right.c")),
        ("class/file.c", elsewhere.0.path().join("notes")),
        ("class/folder", elsewhere.0.path().to_owned()),
    ] {
        std::os::unix::fs::symlink(target, project.0.path().join(link)).unwrap();
    }
    let Outcome { stdout, stderr, .. } =
        project.run("test class --tests tests --reference right.c");
    assert!(!stdout.contains("private"));
    assert!(stderr.contains("`class/copy.c`: it links to another's file"));
    assert!(stderr.contains("`class/secret.c`: it links to another's file"));
    assert!(stderr.contains("`class/file.c`: it links to a file outside"));
    assert!(stderr.contains("`class/folder`: links to folders"));
}

#[test]
fn sarif_names_the_program_of_an_error_in_shared_tests() {
    let project = Project::new(&[("a.c", RIGHT), ("t.toml", "stdot = 1")]);
    let outcome = project.run("test a.c --tests t.toml --format sarif");
    assert!(
        outcome
            .stdout
            .contains("a.c cannot be checked: unknown key")
    );
}
