//! Writes tests into a sidecar: a starter, one that the user tried out, or a counterexample.
//! Errors here are messages for the user.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use faultline_diagnose::analysis::{Cancel, Session, SingleRun, Verdict};
use faultline_diagnose::source::{normalize, read_text};
use faultline_suite::{NewTest, Starter, sidecar_with_test, starters};
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::{Command, Url};

use super::commands::{self, ADD_TEST, CREATE_TESTS, c_file_for};
use super::wording::{name, one_line, sentence};
use crate::lsp::document::{is_same_text, path_of};
use crate::lsp::files::{RunFiles, Seen};
use crate::lsp::membership::{is_code, is_header};
use crate::lsp::shared::{Disk, Shared};
use crate::lsp::view::View;
use crate::outcomes;

/// A test that the user is writing.
#[derive(Deserialize)]
pub(crate) struct Draft {
    uri: Url,
    stdin: String,
    #[serde(default)]
    stdout: String,
}

/// What the program does with a draft's input.
#[derive(Serialize)]
pub(crate) struct Trial {
    stdout: String,
    /// How the run went wrong, if it did.
    #[serde(skip_serializing_if = "Option::is_none")]
    problem: Option<String>,
}

/// "Add a test", for a program that has a `main` and no tests.
pub(crate) fn offer(view: &View) -> Option<Command> {
    let name = match view.workspace.client.adds_tests {
        true => ADD_TEST,
        false => CREATE_TESTS,
    };
    commands::on(view, "Add a test".into(), name, None).filter(|_| view.program.lacks_tests)
}

/// Where the tests of a file are written. If that is nowhere, it writes a sidecar which keeps
/// whatever tests were found without one.
pub(crate) fn ensure_tests(shared: &Shared, file: &Path) -> Result<PathBuf, String> {
    if let Some(suite) = shared.read(|it| c_suite_of(&View::new(it, it.owner_of(file)?))) {
        return Ok(suite);
    }
    let starter = starter(shared, file)?;
    let sidecar = starter.path();
    match File::create_new(&sidecar).and_then(|mut it| it.write_all(starter.text().as_bytes())) {
        Ok(()) => shared.change(|workspace| workspace.recheck(&sidecar, Duration::ZERO)),
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
        Err(error) => return Err(cannot_write(&sidecar, error)),
    }
    Ok(normalize(&sidecar))
}

/// The file of the first failing case, or else of any, if the tests are written in C.
fn c_suite_of(view: &View) -> Option<PathBuf> {
    let report = view.report()?;
    let tests = outcomes::failing(report).chain(outcomes::leaves(report));
    let mut files = tests.filter_map(|test| Some(view.file_of(test.defined_at?)));
    files.next().filter(|file| is_code(file))
}

pub(crate) fn try_input(shared: &Shared, draft: &Draft) -> Result<Trial, String> {
    let starter = starter(shared, &draft.file()?)?;
    let options = shared.read(|workspace| workspace.options(&starter.program));
    let files = RunFiles {
        shared,
        seen: &Seen::default(),
    };
    let (mut session, stdin) = (Session::new(&starter.program), draft.stdin.as_bytes());
    let run = session.run_once(&files, &[], stdin, &options, &Cancel::default());
    let SingleRun { report, stdout, .. } = run.ok_or("The run was cancelled.")?;
    if let Some(error) = report.errors.first() {
        let place = error
            .location
            .as_ref()
            .map(|it| format!("{} line {}: ", name(Path::new(&it.file)), it.line));
        return Err(sentence(&format!(
            "The program cannot run: {}{}",
            place.unwrap_or_default(),
            error.message
        )));
    }
    let failure = report.tests.iter().find(|it| it.verdict == Verdict::Fail);
    Ok(Trial {
        stdout: String::from_utf8_lossy(&stdout).into_owned(),
        problem: failure.map(|it| sentence(&format!("The run went wrong: {}", it.reason))),
    })
}

/// Gives the URI of the sidecar.
pub(crate) fn save(shared: &Shared, draft: Draft) -> Result<Url, String> {
    let file = draft.file()?;
    let mut test = NewTest::default();
    test.name = test_name(&draft.stdin);
    (test.stdin, test.stdout) = (draft.stdin, Some(draft.stdout));
    let sidecar = append(shared, &file, &test)?;
    shared
        .read(|it| it.uri(&sidecar))
        .ok_or_else(|| "The sidecar has no URI.".into())
}

/// Gives a remark that says where it is kept.
pub(crate) fn keep_counterexample(
    shared: &Shared,
    file: &Path,
    index: usize,
) -> Result<String, String> {
    let test = shared.read(|workspace| {
        let made_up = workspace
            .owner_of(file)?
            .report
            .as_ref()?
            .counterexamples
            .get(index)?;
        made_up
            .transcript
            .as_test(&test_name(&made_up.transcript.stdin))
    });
    let sidecar = append(
        shared,
        file,
        &test.ok_or("There is no counterexample that a sidecar can hold.")?,
    )?;
    Ok(format!("The test is saved in {}.", name(&sidecar)))
}

fn test_name(stdin: &str) -> String {
    match one_line(stdin.trim(), 30) {
        input if input.is_empty() => "no input".into(),
        input => format!("input {input}"),
    }
}

fn append(shared: &Shared, file: &Path, test: &NewTest) -> Result<PathBuf, String> {
    let program = starter(shared, file)?.program;
    let root = shared.read(|workspace| workspace.options(&program).root);
    let (sidecar, text) = sidecar_with_test(&Disk, &program, None, root.as_deref(), test)
        .map_err(|it| sentence(&it))?;
    let (sidecar, saved) = (
        normalize(&sidecar),
        read_text(&Disk, &sidecar).unwrap_or_default(),
    );
    let open = shared.read(|workspace| workspace.documents.get(&sidecar).cloned());
    if open.is_some_and(|it| it.is_edited && !is_same_text(&it.text, &saved)) {
        return Err(format!(
            "{} has unsaved changes. Save it, and try again.",
            name(&sidecar)
        ));
    }
    fs::write(&sidecar, text).map_err(|error| cannot_write(&sidecar, error))?;
    shared.change(|workspace| workspace.recheck(&sidecar, Duration::ZERO));
    Ok(sidecar)
}

/// Of the program that the file belongs to; for a library, of its first test program.
fn starter(shared: &Shared, file: &Path) -> Result<Starter, String> {
    let c_file = shared.read(|workspace| c_file_for(workspace, file))?;
    let root = shared.read(|workspace| workspace.options(&c_file).root);
    let starters = starters(&Disk, &c_file, root.as_deref()).map_err(|it| sentence(&it))?;
    let starter = starters.into_iter().find(|it| !is_header(&it.program));
    starter.ok_or_else(|| format!("No C program with tests includes {}.", name(file)))
}

fn cannot_write(sidecar: &Path, error: io::Error) -> String {
    format!("{} cannot be written: {error}.", name(sidecar))
}

impl Draft {
    fn file(&self) -> Result<PathBuf, String> {
        path_of(&self.uri).ok_or_else(|| "Save the C file first.".into())
    }
}
