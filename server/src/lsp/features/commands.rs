//! The commands. Each takes the URI of any file of a program; some also the index of a diagnosis.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use faultline_diagnose::source::read_text;
use faultline_suite::{sidecar_path, starter_sidecar};
use serde_json::{Value, json};
use tokio::sync::oneshot;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Command, ExecuteCommandParams, MessageType, ShowDocumentParams, Url};

use super::status::Status;
use super::wording;
use crate::lsp::document::path_of;
use crate::lsp::shared::{Disk, Shared};
use crate::lsp::view::View;
use crate::lsp::workspace::{Workspace, c_file_of};

pub const RUN: &str = "faultline.run";
pub const REFINE: &str = "faultline.refine";
pub const NEXT: &str = "faultline.next";
const PREVIOUS: &str = "faultline.previous";
pub const SHOW: &str = "faultline.show";
pub const CANCEL: &str = "faultline.cancel";
const STATUS: &str = "faultline.status";
pub const CREATE_TESTS: &str = "faultline.createTests";
pub const ALL: [&str; 8] = [
    RUN,
    REFINE,
    NEXT,
    PREVIOUS,
    SHOW,
    CANCEL,
    STATUS,
    CREATE_TESTS,
];

/// A command on the program of a view.
pub fn on(view: &View, title: String, name: &str, diagnosis: Option<usize>) -> Option<Command> {
    let mut arguments = vec![json!(view.workspace.uri(&view.program.path)?)];
    arguments.extend(diagnosis.map(Value::from));
    Some(Command::new(title, name.into(), Some(arguments)))
}

/// What is left to do once the workspace has been changed.
enum Sequel {
    Nothing,
    /// Answer with the status when the program is idle.
    Wait(oneshot::Receiver<Status>),
    Reveal(ShowDocumentParams),
}

pub async fn execute(
    shared: &Shared,
    client: &Client,
    params: ExecuteCommandParams,
) -> Result<Option<Value>> {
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
        CREATE_TESTS => create_tests(shared, &file),
        _ => shared.change(|workspace| apply(workspace, &command, &file, index)),
    };
    let sequel = outcome.unwrap_or_else(|remark| {
        shared.change(|workspace| workspace.messages.push((MessageType::INFO, remark)));
        Sequel::Nothing
    });
    match sequel {
        Sequel::Wait(status) => return Ok(status.await.ok().map(|status| json!(status))),
        Sequel::Reveal(place) if shared.read(|workspace| workspace.client.show_document) => {
            let client = client.clone();
            // In a task of its own: tower-lsp panics if a request is dropped before its answer.
            tokio::spawn(async move { client.show_document(place).await });
        }
        _ => {}
    }
    Ok(None)
}

/// The error is a remark for the user.
fn apply(
    workspace: &mut Workspace,
    command: &str,
    file: &Path,
    index: Option<usize>,
) -> std::result::Result<Sequel, String> {
    let c_file = c_file_for(workspace, file)?;
    let program = workspace.add_program(c_file.clone());
    let (count, selected) = (program.diagnoses().len(), program.selected);
    let index = index.unwrap_or(selected);
    match command {
        RUN => program.check_after(Duration::ZERO),
        CANCEL => program.cancel(),
        STATUS => {}
        _ if index >= count => {
            let summary = wording::summary(program);
            return Err(format!("There is no such diagnosis: {summary}."));
        }
        REFINE if wording::is_refined(&program.diagnoses()[index]) => {
            program.select(index);
            return Err(wording::no_narrower(&program.diagnoses()[index]));
        }
        REFINE => program.refine(index),
        _ => {
            program.select(match command {
                NEXT => (selected + 1) % count,
                PREVIOUS => (selected + count - 1) % count,
                _ => index,
            });
            return Ok(first_fault(workspace, &c_file).map_or(Sequel::Nothing, Sequel::Reveal));
        }
    }
    let (sender, receiver) = oneshot::channel();
    program.waiters.push(sender);
    Ok(Sequel::Wait(receiver))
}

/// The C file of the program that a command on this file is about.
fn c_file_for(workspace: &Workspace, file: &Path) -> std::result::Result<PathBuf, String> {
    let owner = workspace.owner_of(file).map(|owner| owner.path.clone());
    owner.or_else(|| c_file_of(file)).ok_or_else(|| {
        let name = wording::name(file);
        format!("{name} is not part of a C program with tests.")
    })
}

fn first_fault(workspace: &Workspace, c_file: &Path) -> Option<ShowDocumentParams> {
    let view = View::new(workspace, workspace.programs.get(c_file)?);
    let marks = view.blames().first()?.marks();
    let mut place = view.location(marks.first()?.0)?;
    place.range.end = place.range.start;
    Some(ShowDocumentParams {
        selection: Some(place.range),
        ..opening(place.uri)
    })
}

fn opening(uri: Url) -> ShowDocumentParams {
    ShowDocumentParams {
        uri,
        external: None,
        take_focus: Some(true),
        selection: None,
    }
}

/// Opens the sidecar, after writing a starter if there is none.
fn create_tests(shared: &Shared, file: &Path) -> std::result::Result<Sequel, String> {
    let c_file = shared.read(|workspace| c_file_for(workspace, file))?;
    let sidecar = sidecar_path(&c_file);
    let text = starter_sidecar(&read_text(&Disk, &c_file).unwrap_or_default());
    match File::create_new(&sidecar).and_then(|mut file| file.write_all(text.as_bytes())) {
        Ok(()) => shared.change(|workspace| workspace.recheck(&sidecar, Duration::ZERO)),
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
        Err(error) => return Err(format!("{} cannot be written: {error}.", sidecar.display())),
    }
    shared.read(|workspace| match workspace.uri(&sidecar) {
        Some(uri) if workspace.client.show_document => Ok(Sequel::Reveal(opening(uri))),
        _ => Err(format!("Write the tests in {}.", sidecar.display())),
    })
}
