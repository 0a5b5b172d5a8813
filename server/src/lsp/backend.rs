//! The protocol's methods. Each hands its message to the workspace or to a feature.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use faultline_diagnose::source::{Files, decode};
use faultline_suite::programs_under;
use serde::Deserialize;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use super::capabilities::{self, ClientFlags};
use super::document::{Document, path_of};
use super::features::{actions, commands, hover, lenses, new_test, progress};
use super::files::Digest;
use super::membership::code_file_of;
use super::rename::Rename;
use super::settings::SECTION;
use super::shared::{Disk, Shared};
use super::workspace::Workspace;

pub(super) struct Backend {
    pub client: Client,
    shared: Arc<Shared>,
}

#[derive(Deserialize)]
pub(super) struct Tabs {
    uris: Vec<Url>,
}

impl Backend {
    pub(super) fn new(client: Client, shared: Arc<Shared>) -> Self {
        Self { client, shared }
    }

    pub(super) async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        self.shared
            .change(|workspace| progress::cancel(workspace, &params.token));
    }

    pub(super) async fn set_tabs(&self, params: Tabs) {
        let tabs = params.uris.iter().filter_map(path_of).collect();
        self.shared.change(|workspace| workspace.set_tabs(tabs));
    }

    /// Every C file in the workspace that has tests.
    pub(super) async fn programs(&self) -> Result<Vec<Url>> {
        self.aside(|shared| {
            let folders = shared.read(|workspace| workspace.folders.clone());
            let programs = folders.iter().flat_map(|it| programs_under(&Disk, it));
            Ok(programs
                .filter_map(|it| Url::from_file_path(it).ok())
                .collect())
        })
        .await
    }

    pub(super) async fn try_input(&self, params: new_test::Draft) -> Result<new_test::Trial> {
        self.aside(move |shared| new_test::try_input(shared, &params))
            .await
    }

    pub(super) async fn save_test(&self, params: new_test::Draft) -> Result<Url> {
        self.aside(move |shared| new_test::save(shared, params))
            .await
    }

    /// Does slow work on a thread of its own. Its error is a message for the user.
    async fn aside<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Shared) -> std::result::Result<T, String> + Send + 'static,
    ) -> Result<T> {
        const REQUEST_FAILED: i64 = -32803;
        let shared = self.shared.clone();
        let outcome = shared.aside(work).await.ok_or_else(Error::internal_error)?;
        outcome.map_err(|message| Error {
            code: REQUEST_FAILED.into(),
            message: message.into(),
            data: None,
        })
    }

    fn change(&self, uri: &Url, change: impl FnOnce(&mut Workspace, PathBuf)) {
        if let Some(path) = path_of(uri) {
            self.shared.change(|workspace| change(workspace, path));
        }
    }

    fn ask<T>(&self, uri: &Url, ask: impl FnOnce(&Workspace, PathBuf) -> Option<T>) -> Option<T> {
        let path = path_of(uri)?;
        self.shared.read(|workspace| ask(workspace, path))
    }

    fn pull_settings(&self) {
        if !self.shared.read(|workspace| workspace.client.configuration) {
            return;
        }
        let (client, shared) = (self.client.clone(), self.shared.clone());
        let item = ConfigurationItem {
            scope_uri: None,
            section: Some(SECTION.into()),
        };
        tokio::spawn(async move {
            if let Ok([settings]) = client.configuration(vec![item]).await.as_deref() {
                shared.change(|workspace| workspace.configure(settings));
            }
        });
    }
}

fn paths(folders: &[WorkspaceFolder]) -> Vec<PathBuf> {
    let uris = folders.iter().map(|folder| &folder.uri);
    uris.filter_map(path_of).collect()
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        if let Some(process) = params.process_id {
            super::parent::watch(process);
        }
        let mut folders = paths(&params.workspace_folders.unwrap_or_default());
        if folders.is_empty() {
            folders.extend(params.root_uri.as_ref().and_then(path_of));
        }
        self.shared.change(|workspace| {
            workspace.client = ClientFlags::new(params.capabilities);
            workspace.change_folders(folders, &[]);
            workspace.configure(&params.initialization_options.unwrap_or_default());
        });
        Ok(InitializeResult {
            capabilities: capabilities::of_server(),
            server_info: Some(ServerInfo {
                name: "faultline".into(),
                version: Some(env!("CARGO_PKG_VERSION").into()),
            }),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.pull_settings();
    }

    async fn shutdown(&self) -> Result<()> {
        self.shared.change(|workspace| {
            workspace.is_shut_down = true;
            workspace.programs.clear();
            workspace.waiters.clear();
        });
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let item = params.text_document;
        let Some(path) = path_of(&item.uri) else {
            return;
        };
        let bytes = Disk.read(&path);
        // An editor can open a new file, or one with unsaved changes that it kept from last time.
        let is_on_disk = bytes.as_ref().is_ok_and(|bytes| decode(bytes) == item.text);
        // A sidecar that others import, or that a class shares, has no C file of its own.
        let is_open = |file: &PathBuf| self.shared.read(|it| it.documents.contains_key(file));
        let code_file =
            code_file_of(&path).filter(|it| *it == path || is_open(it) || Disk.exists(it));
        let document = Document::opened(item, &bytes, code_file);
        self.shared
            .change(|workspace| workspace.open(path, document, is_on_disk));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        self.change(&uri, |workspace, path| {
            workspace.edit(&path, version, params.content_changes);
        });
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        if let Some(path) = path_of(&params.text_document.uri) {
            let disk = Digest::of_file(&Disk.read(&path));
            self.shared
                .change(|workspace| workspace.save(&path, params.text, disk));
        }
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        let uri = params.text_document.uri;
        self.change(&uri, |workspace, path| workspace.close(&path));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        for event in params.changes {
            self.change(&event.uri, |workspace, path| {
                workspace.recheck(&path, Duration::ZERO);
            });
        }
    }

    async fn did_rename_files(&self, params: RenameFilesParams) {
        let path = |uri: &str| path_of(&Url::parse(uri).ok()?);
        let after = |file: &FileRename| Rename::after(&path(&file.old_uri)?, &path(&file.new_uri)?);
        for rename in params.files.iter().filter_map(after) {
            self.shared
                .change(|workspace| workspace.offer_rename(rename));
        }
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        match params.settings.get(SECTION) {
            Some(settings) => self.shared.change(|it| it.configure(settings)),
            None => self.pull_settings(),
        }
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let (added, removed) = (paths(&params.event.added), paths(&params.event.removed));
        self.shared
            .change(|workspace| workspace.change_folders(added, &removed));
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let at = params.text_document_position_params;
        Ok(self.ask(&at.text_document.uri, |workspace, path| {
            hover::at(workspace, &path, at.position)
        }))
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        Ok(self.ask(&params.text_document.uri, |workspace, path| {
            Some(lenses::of(workspace, &path))
        }))
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        Ok(self.ask(&params.text_document.uri, |workspace, path| {
            Some(actions::at(workspace, &path, params.range, &params.context))
        }))
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(&self.shared, &self.client, params).await
    }
}
