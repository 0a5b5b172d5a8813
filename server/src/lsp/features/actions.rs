//! Code actions: apply a fix, refine a fault, switch to its diagnosis, or create the tests.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use faultline_diagnose::analysis::{Diagnosis, Fix};
use faultline_suite::sidecar_path;
use tower_lsp::lsp_types::*;

use super::commands::{self, CREATE_TESTS, REFINE, SHOW};
use super::diagnostics::SOURCE;
use super::wording::{self, one_line};
use crate::lsp::view::{Blame, View};
use crate::lsp::workspace::Workspace;

pub fn at(
    workspace: &Workspace,
    file: &Path,
    range: Range,
    context: &CodeActionContext,
) -> CodeActionResponse {
    let mut actions = Vec::from_iter(create_tests(workspace, file));
    for view in View::all_of(workspace, file) {
        let blames = view.blames_at(file, range);
        let mut offered = HashSet::new();
        let fixes = blames.iter().filter_map(|(blame, _)| fix(&view, *blame));
        actions.extend(fixes.filter(|fix| offered.insert(fix.title.clone())));
        if let Some(&(blame, _)) = blames.first() {
            actions.extend(explore(&view, blame));
        }
    }
    let is_ours = |it: &&Diagnostic| it.source.as_deref() == Some(SOURCE);
    let ours: Vec<_> = context
        .diagnostics
        .iter()
        .filter(is_ours)
        .cloned()
        .collect();
    let is_wanted = |action: &CodeAction| match (&context.only, &action.kind) {
        (Some(kinds), Some(kind)) => kinds.contains(kind) || kinds.contains(&CodeActionKind::EMPTY),
        _ => true,
    };
    let resolving = |action| CodeAction {
        diagnostics: Some(ours.clone()).filter(|list| !list.is_empty()),
        ..action
    };
    let wanted = actions.into_iter().filter(is_wanted);
    wanted.map(resolving).map(Into::into).collect()
}

/// A fix was tried on one exact text, and promises nothing about any other.
pub fn offered_fix<'a>(view: &View, diagnosis: &'a Diagnosis) -> Option<&'a Fix> {
    let fix = diagnosis.fix.as_ref()?;
    (view.workspace.settings.fixes && view.is_current()).then_some(fix)
}

fn fix(view: &View, blame: Blame) -> Option<CodeAction> {
    let fix = offered_fix(view, blame.diagnosis)?;
    let title = one_line(&wording::sentence(&fix.title), 120);
    let title = title.strip_suffix('.').unwrap_or(&title);
    Some(CodeAction {
        title: format!("{title} (a suggestion that passes these tests)"),
        kind: Some(CodeActionKind::QUICKFIX),
        edit: Some(workspace_edit(view, fix)?),
        ..CodeAction::default()
    })
}

fn workspace_edit(view: &View, fix: &Fix) -> Option<WorkspaceEdit> {
    let mut files = BTreeMap::<_, Vec<TextEdit>>::new();
    for edit in &fix.edits {
        let Location { uri, range } = view.location(&edit.location)?;
        let open = view.workspace.documents.get(&view.file_of(&edit.location));
        let edits = files.entry((uri, open.map(|it| it.version))).or_default();
        edits.push(TextEdit::new(range, edit.new_text.clone()));
    }
    let files = files.into_iter();
    if !view.workspace.client.versioned_edits {
        let changes = files.map(|((uri, _), edits)| (uri, edits));
        return Some(WorkspaceEdit::new(changes.collect()));
    }
    let changes = files.map(|((uri, version), edits)| TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
        edits: edits.into_iter().map(OneOf::Left).collect(),
    });
    Some(WorkspaceEdit {
        document_changes: Some(DocumentChanges::Edits(changes.collect())),
        ..WorkspaceEdit::default()
    })
}

fn explore(view: &View, blame: Blame) -> Vec<CodeAction> {
    let mut choices = vec![("Refine this fault".to_owned(), REFINE)];
    if blame.index != view.program.selected {
        let rank = wording::rank(view.program, blame.index);
        choices.push((format!("Show {rank}"), SHOW));
    }
    let choices = choices.into_iter();
    choices
        .filter_map(|(title, name)| commands::on(view, title, name, Some(blame.index)))
        .map(|command| running(command, CodeActionKind::QUICKFIX))
        .collect()
}

/// A source action, because a quick fix would light a bulb on every line of every C file.
fn create_tests(workspace: &Workspace, file: &Path) -> Option<CodeAction> {
    let program = workspace.owner_of(file)?;
    if program.path != file || !program.is_untested() {
        return None;
    }
    let title = format!("Create tests in {}", wording::name(&sidecar_path(file)));
    let command = commands::on(&View::new(workspace, program), title, CREATE_TESTS, None)?;
    Some(running(command, CodeActionKind::SOURCE))
}

fn running(command: Command, kind: CodeActionKind) -> CodeAction {
    CodeAction {
        title: command.title.clone(),
        kind: Some(kind),
        command: Some(command),
        ..CodeAction::default()
    }
}
