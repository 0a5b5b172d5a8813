//! What is doubtful must look so. These reports are made up, as a better search would find no doubt.

use std::path::Path;
use std::sync::Arc;

use faultline_diagnose::analysis::*;
use serde_json::{Value, json};
use tower_lsp::lsp_types::{CodeActionContext, Position, Range};

use super::{actions, diagnostics, hover, status};
use crate::lsp::view::View;
use crate::lsp::workspace::Workspace;

fn file() -> String {
    std::env::temp_dir().join("a.c").display().to_string()
}

fn line(line: u32) -> Location {
    Location {
        file: file(),
        line,
        column: 1,
        end_line: line,
        end_column: 2,
    }
}

/// A suspect on line 2 comes before a diagnosis on line 3, which has a guess.
fn workspace(confidence: Confidence) -> Workspace {
    let mut report = Report::new(file(), Status::Fail);
    report.tests = vec![TestResult::new(
        "t".into(),
        Verdict::Fail,
        "it differs".into(),
    )];
    let fault = Fault::new(line(3), "b".into(), "condition", "it is false".into());
    let mut diagnosis = Diagnosis::new(1, vec![fault]);
    let edit = Edit {
        location: line(3),
        new_text: "0".into(),
    };
    diagnosis.suggest(
        Fix::new("use 0".into(), vec![edit]),
        Some("line 4 never runs".into()),
    );
    report.diagnoses = vec![diagnosis];
    report.places = [2, 3]
        .map(|it| RankedPlace::new(line(it), "a".into(), "it ran last".into()))
        .to_vec();
    (report.places[1].proved, report.confidence) = (true, Some(confidence));
    let mut workspace = Workspace::default();
    workspace.client.action_literals = true;
    workspace
        .start_program(file().into())
        .show(Arc::new(report));
    workspace
}

fn status_and_marks(workspace: &Workspace) -> (Value, Value) {
    let view = View::new(workspace, &workspace.programs[Path::new(&file())]);
    let marks = diagnostics::of(&view).into_values().flatten();
    (
        json!(status::of(&view)),
        json!(Vec::from_iter(marks.map(|it| it.diagnostic))),
    )
}

#[test]
fn a_suspect_can_come_first_and_never_looks_proved() {
    let (status, marks) = status_and_marks(&workspace(Confidence::High));
    assert_eq!(status["summary"], "the test fails · suspect 1 of 2");
    assert_eq!(status["tests"][0]["fault"]["certain"], false);
    assert_eq!(
        (&marks[0]["severity"], &marks[1]["severity"]),
        (&json!(4), &json!(3))
    );
    assert_eq!(
        marks[1]["message"],
        "Only a suspect, not proved. It ran last."
    );
}

#[test]
fn low_confidence_is_said_in_plain_words() {
    let (status, marks) = status_and_marks(&workspace(Confidence::Low));
    assert_eq!(
        status["summary"],
        "the test fails · fault not pinned down · suspect 1 of 2"
    );
    assert!(
        marks[1]["message"]
            .to_string()
            .contains("was not pinned down")
    );
}

#[test]
fn a_guess_says_why_and_is_not_preferred() {
    let (mut workspace, file, at) = (workspace(Confidence::High), file(), Position::new(2, 0));
    workspace.start_program(file.clone().into()).pick(0);
    let (file, context) = (Path::new(&file), CodeActionContext::default());
    let guess = &json!(actions::at(&workspace, file, Range::new(at, at), &context))[0];
    assert_eq!(
        guess["title"],
        "A guess: Use 0 (doubtful: line 4 never runs)"
    );
    assert_eq!(guess["isPreferred"], false);
    let hover = json!(hover::at(&workspace, file, at)).to_string();
    assert!(hover.contains("doubtful: line 4 never runs"), "{hover}");
}
