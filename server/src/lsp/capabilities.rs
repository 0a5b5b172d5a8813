//! What the server offers, and what it needs to know of the client.

use tower_lsp::lsp_types::*;

use super::features::commands;

#[derive(Clone, Copy, Debug, Default)]
pub struct ClientFlags {
    pub markdown: bool,
    pub progress: bool,
    pub show_document: bool,
    pub lens_refresh: bool,
    pub configuration: bool,
    pub versioned_edits: bool,
    /// It wants the `faultline/status` notification.
    pub status: bool,
    /// It shows the diagnostic above each hover, so the hover need not repeat it.
    pub diagnostic_in_hover: bool,
}

impl ClientFlags {
    pub fn new(client: ClientCapabilities) -> Self {
        let workspace = client.workspace.unwrap_or_default();
        let window = client.window.unwrap_or_default();
        let formats = client
            .text_document
            .and_then(|document| document.hover?.content_format);
        let edits = workspace.workspace_edit.unwrap_or_default();
        let extra = client.experimental.unwrap_or_default();
        Self {
            markdown: formats.is_none_or(|formats| formats.contains(&MarkupKind::Markdown)),
            progress: window.work_done_progress == Some(true),
            show_document: window.show_document.is_some_and(|show| show.support),
            lens_refresh: workspace.code_lens.and_then(|lens| lens.refresh_support) == Some(true),
            configuration: workspace.configuration == Some(true),
            versioned_edits: edits.document_changes == Some(true),
            status: extra["faultlineStatus"] == true,
            diagnostic_in_hover: extra["faultlineDiagnosticInHover"] == true,
        }
    }
}

pub fn of_server() -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::SaveOptions(SaveOptions {
            include_text: Some(true),
        })),
        ..Default::default()
    };
    let actions = CodeActionOptions {
        code_action_kinds: Some(vec![CodeActionKind::QUICKFIX, CodeActionKind::SOURCE]),
        ..Default::default()
    };
    ServerCapabilities {
        position_encoding: Some(PositionEncodingKind::UTF16),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        code_action_provider: Some(actions.into()),
        code_lens_provider: Some(CodeLensOptions {
            resolve_provider: Some(false),
        }),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: commands::ALL.map(String::from).to_vec(),
            ..Default::default()
        }),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(WorkspaceFoldersServerCapabilities {
                supported: Some(true),
                change_notifications: Some(OneOf::Left(true)),
            }),
            file_operations: None,
        }),
        ..Default::default()
    }
}
