//! Offers to take a sidecar along when its C file is renamed, since it is found by its name.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use faultline_diagnose::source::{Files, read_text};
use faultline_suite::sidecar_path;
use tower_lsp::Client;
use tower_lsp::lsp_types::*;

use super::document::is_same_text;
use super::features::wording::name;
use super::shared::{Disk, Shared};

/// The old and the new path of a sidecar.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Rename {
    from: PathBuf,
    to: PathBuf,
}

impl Rename {
    /// What is called for after a C file has moved, if it left a sidecar behind.
    pub(super) fn after(old: &Path, new: &Path) -> Option<Self> {
        let is_c = |path: &Path| path.extension().is_some_and(|it| it == "c");
        let (from, to) = (sidecar_path(old), sidecar_path(new));
        let has_moved = is_c(old) && is_c(new) && !Disk.exists(old);
        (has_moved && Disk.exists(&from) && !Disk.exists(&to)).then_some(Self { from, to })
    }

    /// The same for a rename that no editor announced: a file beside the old one has its text.
    pub(super) fn guess(old: &Path, text: &str) -> Option<Self> {
        let has_text = |path: &Path| read_text(&Disk, path).is_ok_and(|it| is_same_text(&it, text));
        let beside = Disk.list(old.parent()?).into_iter();
        let mut renames =
            beside.filter_map(|it| Self::after(old, &it.path).filter(|_| has_text(&it.path)));
        renames.next().filter(|_| renames.next().is_none())
    }

    pub(super) async fn offer(self, shared: Arc<Shared>, client: Client) {
        let to = match self.from.parent() == self.to.parent() {
            true => name(&self.to),
            false => self.to.display().to_string(),
        };
        let question = format!(
            "The tests in {} no longer belong to a C file. Rename them to {to}?",
            name(&self.from)
        );
        let choices = ["Rename", "Leave"].map(|title| MessageActionItem {
            title: title.into(),
            properties: Default::default(),
        });
        let asking =
            client.show_message_request(MessageType::INFO, question, Some(choices.to_vec()));
        if !matches!(asking.await, Ok(Some(choice)) if choice.title == choices[0].title) {
            return;
        }
        let outcome = match shared.read(|workspace| workspace.client.renames_files) {
            true => self.ask_editor(&client).await,
            false if Disk.exists(&self.to) => Err("the new name is taken".into()),
            false => std::fs::rename(&self.from, &self.to).map_err(|error| error.to_string()),
        };
        shared.change(|workspace| {
            workspace.offered_renames.remove(&self);
            if let Err(reason) = outcome {
                let message = format!("{} was not renamed: {reason}.", name(&self.from));
                workspace.messages.push((MessageType::WARNING, message));
            }
        });
    }

    /// An editor that does it itself keeps the sidecar's tab and unsaved text.
    async fn ask_editor(&self, client: &Client) -> Result<(), String> {
        let uri = |path| Url::from_file_path(path).map_err(|()| "its path has no URI");
        let rename = ResourceOp::Rename(RenameFile {
            old_uri: uri(&self.from)?,
            new_uri: uri(&self.to)?,
            options: None,
            annotation_id: None,
        });
        let operations = vec![DocumentChangeOperation::Op(rename)];
        let edit = WorkspaceEdit {
            document_changes: Some(DocumentChanges::Operations(operations)),
            ..WorkspaceEdit::default()
        };
        match client.apply_edit(edit).await {
            Ok(answer) if answer.applied => Ok(()),
            _ => Err("the editor refused".into()),
        }
    }
}
