//! The edit that a diagnosis suggests: a fix, or a guess with its reason for doubt.

use std::collections::BTreeMap;

use faultline_diagnose::analysis::{Diagnosis, Edit};
use serde_json::{Value, json};
use tower_lsp::lsp_types::*;

use super::wording::{one_line, sentence};
use crate::lsp::document::Lines;
use crate::lsp::view::View;

#[derive(Clone, Copy)]
pub(super) struct Suggestion<'a> {
    pub title: &'a str,
    pub edits: &'a [Edit],
    /// Why it may be wrong although it passes the tests.
    pub doubt: Option<&'a str>,
}

impl<'a> Suggestion<'a> {
    /// It was tried on one exact text, and promises nothing about any other.
    pub(super) fn of(view: &View, diagnosis: &'a Diagnosis) -> Option<Self> {
        let (title, edits, doubt) = match (&diagnosis.fix, &diagnosis.guess) {
            (Some(fix), _) => (&fix.title, &fix.edits, None),
            (None, Some(guess)) => (&guess.title, &guess.edits, Some(&*guess.doubt)),
            (None, None) => return None,
        };
        (view.workspace.settings.fixes && view.is_current()).then_some(Self {
            title,
            edits,
            doubt,
        })
    }

    /// For a menu, which may cut off the end: so a guess is called that first.
    pub(super) fn label(self) -> String {
        let title = one_line(&sentence(self.title), 120);
        let title = title.strip_suffix('.').unwrap_or(&title);
        match self.doubt {
            Some(doubt) => format!("A guess: {title} (doubtful: {})", one_line(doubt, 120)),
            None => format!("{title} (a suggestion that passes these tests)"),
        }
    }

    fn by_file(self, view: &View) -> Option<BTreeMap<Url, (&'a Edit, Vec<TextEdit>)>> {
        let mut files = BTreeMap::new();
        for edit in self.edits {
            let Location { uri, range } = view.location(&edit.location)?;
            let (_, edits) = files.entry(uri).or_insert((edit, Vec::new()));
            edits.push(TextEdit::new(range, edit.new_text.clone()));
        }
        Some(files)
    }

    pub(super) fn workspace_edit(self, view: &View) -> Option<WorkspaceEdit> {
        let files = self.by_file(view)?.into_iter();
        if !view.workspace.client.versioned_edits {
            let changes = files.map(|(uri, (_, edits))| (uri, edits));
            return Some(WorkspaceEdit::new(changes.collect()));
        }
        let changes = files.map(|(uri, (first, edits))| {
            let open = view.workspace.documents.get(&view.file_of(&first.location));
            let version = open.map(|it| it.version);
            TextDocumentEdit {
                text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
                edits: edits.into_iter().map(OneOf::Left).collect(),
            }
        });
        Some(WorkspaceEdit {
            document_changes: Some(DocumentChanges::Edits(changes.collect())),
            ..WorkspaceEdit::default()
        })
    }

    /// The argument of the editor's preview command: each file as it would be, and the edit.
    pub(super) fn preview(self, view: &View) -> Option<Value> {
        let mut files = Vec::new();
        for (uri, (first, mut edits)) in self.by_file(view)? {
            let old = view.text_around(&first.location)?;
            let (lines, mut text) = (Lines::new(&old), old.to_string());
            edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
            for TextEdit { range, new_text } in edits.iter().rev() {
                text.replace_range(lines.offset(range.start)..lines.offset(range.end), new_text);
            }
            files.push(json!({"uri": uri, "text": text}));
        }
        Some(json!({"files": files, "edit": self.workspace_edit(view)?}))
    }
}
