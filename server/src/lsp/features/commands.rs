//! The commands. Each takes the URI of any file of a program; some also an index.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value, json};
use tokio::sync::oneshot;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{self, Error};
use tower_lsp::lsp_types::{
    Command, ExecuteCommandParams, Location, MessageType, Range, ShowDocumentParams, Url,
    WorkspaceEdit,
};

use super::fixes::Suggestion;
use super::status::Status;
use super::{new_test, summary, wording};
use crate::lsp::document::path_of;
use crate::lsp::membership::code_file_of;
use crate::lsp::shared::Shared;
use crate::lsp::view::View;
use crate::lsp::workspace::Workspace;
use crate::outcomes;

pub(crate) const RUN: &str = "faultline.run";
pub(crate) const REFINE: &str = "faultline.refine";
pub(crate) const NEXT: &str = "faultline.next";
pub(crate) const PREVIOUS: &str = "faultline.previous";
pub(crate) const SHOW: &str = "faultline.show";
pub(crate) const CANCEL: &str = "faultline.cancel";
pub(crate) const STATUS: &str = "faultline.status";
pub(crate) const CREATE_TESTS: &str = "faultline.createTests";
pub(crate) const APPLY_FIX: &str = "faultline.applyFix";
pub(crate) const KEEP: &str = "faultline.keepCounterexample";
pub(crate) const ALL: [&str; 10] = [
    RUN,
    REFINE,
    NEXT,
    PREVIOUS,
    SHOW,
    CANCEL,
    STATUS,
    CREATE_TESTS,
    APPLY_FIX,
    KEEP,
];

/// These two need windows of their own, so it is the editor that carries them out.
pub(crate) const ADD_TEST: &str = "faultline.addTest";
pub(crate) const PREVIEW_FIX: &str = "faultline.previewFix";

/// A command on the program of a view.
pub(crate) fn on(view: &View, title: String, name: &str, index: Option<usize>) -> Option<Command> {
    let mut arguments = vec![json!(view.workspace.uri(&view.program.path)?)];
    arguments.extend(index.map(Value::from));
    Some(Command::new(title, name.into(), Some(arguments)))
}

/// What is left to do once the workspace has been changed.
enum Sequel {
    /// Answer with the status when the file's programs are idle.
    Wait(oneshot::Receiver<Status>),
    Reveal(Url, Option<Range>),
    Apply(WorkspaceEdit),
    Tell(String),
}

pub(crate) async fn execute(
    shared: &Arc<Shared>,
    client: &Client,
    params: ExecuteCommandParams,
) -> jsonrpc::Result<Option<Value>> {
    let ExecuteCommandParams {
        command, arguments, ..
    } = params;
    if !ALL.contains(&command.as_str()) {
        return Err(Error::invalid_params(format!(
            "there is no command {command}"
        )));
    }
    let uri = arguments.first().and_then(Value::as_str);
    let Some(file) = uri.and_then(|uri| path_of(&Url::parse(uri).ok()?)) else {
        return Err(Error::invalid_params(format!(
            "{command} needs the URI of a file"
        )));
    };
    let index = arguments.get(1).and_then(Value::as_u64);
    let index = index.map(|index| index as usize);
    let outcome = match command.as_str() {
        CREATE_TESTS => {
            let opening = shared
                .clone()
                .aside(move |shared| open_tests(shared, &file));
            opening.await.ok_or_else(Error::internal_error)?
        }
        KEEP => new_test::keep_counterexample(shared, &file, index.unwrap_or(0)).map(Sequel::Tell),
        RUN | CANCEL | STATUS => shared.change(|workspace| control(workspace, &command, &file)),
        _ => shared.change(|workspace| explore(workspace, &command, &file, index)),
    };
    // Requests go in tasks of their own: tower-lsp panics if one is dropped before its answer.
    let client = client.clone();
    match outcome.unwrap_or_else(Sequel::Tell) {
        Sequel::Wait(status) => return Ok(status.await.ok().map(|status| json!(status))),
        Sequel::Reveal(uri, selection) if shared.read(|it| it.client.show_document) => {
            let place = ShowDocumentParams {
                uri,
                external: None,
                take_focus: Some(true),
                selection,
            };
            tokio::spawn(async move { client.show_document(place).await });
        }
        Sequel::Reveal(..) => {}
        Sequel::Apply(edit) => drop(tokio::spawn(async move { client.apply_edit(edit).await })),
        Sequel::Tell(remark) => shared.change(|it| it.messages.push((MessageType::INFO, remark))),
    }
    Ok(None)
}

/// The C file of the program that a command on this file is about. Errors here are remarks for
/// the user.
pub(crate) fn c_file_for(workspace: &Workspace, file: &Path) -> Result<PathBuf, String> {
    let owner = workspace.owner_of(file).map(|owner| owner.path.clone());
    owner.or_else(|| code_file_of(file)).ok_or_else(|| {
        let name = wording::name(file);
        format!("{name} is not part of a C program with tests.")
    })
}

/// Starts or stops a run, and waits for its end.
fn control(workspace: &mut Workspace, command: &str, file: &Path) -> Result<Sequel, String> {
    let c_file = c_file_for(workspace, file)?;
    // A guest looks for its host again.
    let guest = workspace
        .programs
        .contains_key(file)
        .then(|| file.to_owned());
    for path in guest.into_iter().chain([c_file]) {
        let program = workspace.start_program(path);
        match command {
            RUN => program.check_after(Duration::ZERO),
            CANCEL => program.cancel(),
            _ => {}
        }
    }
    Ok(wait(workspace, file))
}

fn wait(workspace: &mut Workspace, file: &Path) -> Sequel {
    let (sender, receiver) = oneshot::channel();
    workspace.waiters.push((file.to_owned(), sender));
    Sequel::Wait(receiver)
}

/// The commands on one candidate.
fn explore(
    workspace: &mut Workspace,
    command: &str,
    file: &Path,
    index: Option<usize>,
) -> Result<Sequel, String> {
    let c_file = c_file_for(workspace, file)?;
    let program = workspace.start_program(c_file.clone());
    let order = Vec::from_iter(program.candidates().into_iter().map(|(index, _)| index));
    let (count, is_chosen) = (order.len(), index.is_some());
    let index = index.unwrap_or(program.selected);
    let Some(rank) = program.rank_of(index) else {
        let view = View::new(workspace, &workspace.programs[&c_file]);
        let trouble = first_trouble(&view).filter(|_| command == SHOW && !is_chosen);
        let remark = || {
            format!(
                "There is no such diagnosis: {}.",
                summary::of_program(&view)
            )
        };
        return trouble.map(reveal).ok_or_else(remark);
    };
    let rank = match (command, program.diagnoses().get(index)) {
        (REFINE, None) => return Err("A suspect is not proved, so it cannot be refined.".into()),
        (REFINE, Some(diagnosis)) if wording::is_refined(diagnosis) => {
            let remark = wording::no_narrower(diagnosis);
            program.pick(index);
            return Err(remark);
        }
        (REFINE, Some(_)) => {
            program.refine(index);
            return Ok(wait(workspace, &c_file));
        }
        (APPLY_FIX, _) => {
            let view = View::new(workspace, &workspace.programs[&c_file]);
            let diagnosis = view.program.diagnoses().get(index);
            let edit = diagnosis.and_then(|it| Suggestion::of(&view, it)?.workspace_edit(&view));
            return Ok(Sequel::Apply(
                edit.ok_or("There is no suggestion for this text.")?,
            ));
        }
        (NEXT, _) => (rank + 1) % count,
        (PREVIOUS, _) => (rank + count - 1) % count,
        _ => rank,
    };
    program.pick(order[rank]);
    let view = View::new(workspace, &workspace.programs[&c_file]);
    let place = view.start_of(view.program.candidates()[rank].1);
    Ok(reveal(place.ok_or(
        "That code has changed since the run. Save to run again.",
    )?))
}

/// Where to go without any candidate: to what keeps the tests from running, or to a failure.
fn first_trouble(view: &View) -> Option<Location> {
    let report = view.report()?;
    let errors = report.errors.iter().filter_map(|it| it.location.as_ref());
    let failures = outcomes::failing(report).filter_map(|it| it.stop().or(it.defined_at));
    errors
        .chain(failures)
        .find_map(|place| view.location(place))
}

fn reveal(Location { uri, range }: Location) -> Sequel {
    Sequel::Reveal(uri, Some(Range::new(range.start, range.start)))
}

fn open_tests(shared: &Shared, file: &Path) -> Result<Sequel, String> {
    let tests = new_test::ensure_tests(shared, file)?;
    shared.read(|workspace| match workspace.uri(&tests) {
        Some(uri) if workspace.client.show_document => Ok(Sequel::Reveal(uri, None)),
        _ => Err(format!("Write the tests in {}.", tests.display())),
    })
}
