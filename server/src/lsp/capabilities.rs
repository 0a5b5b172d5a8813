//! What the server offers, and what it needs to know of the client.

use serde_json::{Value, json};
use tower_lsp::lsp_types::*;

use super::features::commands;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ClientFlags {
    pub markdown: bool,
    pub progress: bool,
    pub show_document: bool,
    pub lens_refresh: bool,
    pub configuration: bool,
    pub versioned_edits: bool,
    pub applies_edits: bool,
    pub renames_files: bool,
    /// It takes code actions, and not only commands.
    pub action_literals: bool,
    pub hover_links: Links,
    /// It has the commands of these names itself.
    pub adds_tests: bool,
    pub previews_fixes: bool,
    /// It wants the `faultline/summary` notification.
    pub summaries: bool,
    /// It lists the results of closed programs, so those must be kept true.
    pub keeps_results: bool,
    /// It wants the `faultline/status` notification.
    pub status: bool,
    /// It shows the diagnostic above each hover, so the hover need not repeat it.
    pub diagnostic_in_hover: bool,
}

/// What a place in a hover links to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Links {
    #[default]
    File,
    /// A `command:` URI, as VS Code has them.
    Command,
    None,
}

impl ClientFlags {
    /// Takes capabilities that went through [`shield`].
    pub(super) fn new(shielded: ClientCapabilities) -> Self {
        let client = shielded.experimental.unwrap_or_default();
        let (workspace, window) = (&client["workspace"], &client["window"]);
        let formats = client["textDocument"]["hover"]["contentFormat"].as_array();
        let extra = &client["experimental"];
        let holds =
            |list: &Value, name: &str| list.as_array().is_some_and(|it| it.contains(&json!(name)));
        let applies_edits = workspace["applyEdit"] == true;
        let documents = &client["textDocument"];
        Self {
            applies_edits,
            renames_files: applies_edits
                && holds(&workspace["workspaceEdit"]["resourceOperations"], "rename"),
            // A client that describes none of its features is a script, and takes what it gets.
            action_literals: documents.is_null()
                || documents["codeAction"]["codeActionLiteralSupport"].is_object(),
            hover_links: match extra["faultlineHoverLinks"].as_str() {
                Some("command") => Links::Command,
                Some("none") => Links::None,
                _ => Links::File,
            },
            adds_tests: holds(&extra["faultlineCommands"], commands::ADD_TEST),
            previews_fixes: holds(&extra["faultlineCommands"], commands::PREVIEW_FIX),
            summaries: extra["faultlineSummary"] == true,
            keeps_results: extra["faultlineKeepResults"] == true,
            markdown: formats.is_none_or(|formats| formats.contains(&json!("markdown"))),
            progress: window["workDoneProgress"] == true,
            show_document: window["showDocument"]["support"] == true,
            lens_refresh: workspace["codeLens"]["refreshSupport"] == true,
            configuration: workspace["configuration"] == true,
            versioned_edits: workspace["workspaceEdit"]["documentChanges"] == true,
            status: extra["faultlineStatus"] == true,
            diagnostic_in_hover: extra["faultlineDiagnosticInHover"] == true,
        }
    }
}

/// Keeps the parameters of `initialize` from lsp-types, which refuses them all over one enum value
/// of a newer protocol. The capabilities move into the one field that it leaves as JSON.
pub(super) fn shield(initialize: &mut Value) {
    if let Some(params) = initialize.as_object_mut() {
        let capabilities = params.remove("capabilities");
        params.insert("capabilities".into(), json!({"experimental": capabilities}));
        params.remove("trace");
    }
}

pub(super) fn of_server() -> ServerCapabilities {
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
    let c_files = FileOperationFilter {
        scheme: Some("file".into()),
        pattern: FileOperationPattern {
            glob: "**/*.c".into(),
            ..Default::default()
        },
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
            file_operations: Some(WorkspaceFileOperationsServerCapabilities {
                did_rename: Some(FileOperationRegistrationOptions {
                    filters: vec![c_files],
                }),
                ..Default::default()
            }),
        }),
        ..Default::default()
    }
}
