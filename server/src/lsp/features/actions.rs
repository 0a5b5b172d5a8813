//! Code actions: apply or preview a fix, refine a fault, switch to a candidate, or add a test.

use std::collections::HashSet;
use std::path::Path;

use faultline_suite::sidecar_path;
use tower_lsp::lsp_types::*;

use super::commands::{self, APPLY_FIX, CREATE_TESTS, KEEP, PREVIEW_FIX, REFINE, SHOW};
use super::diagnostics::SOURCE;
use super::fixes::Suggestion;
use super::{new_test, wording};
use crate::lsp::membership::is_header;
use crate::lsp::view::{Blame, View};
use crate::lsp::workspace::Workspace;

pub(crate) fn at(
    workspace: &Workspace,
    file: &Path,
    range: Range,
    context: &CodeActionContext,
) -> CodeActionResponse {
    let mut actions = add_tests(workspace, file).unwrap_or_default();
    let mut is_explored = false;
    for view in View::all_of(workspace, file) {
        let blames = view.blames_at(file, range);
        actions.extend(blames.iter().flat_map(|(blame, _)| suggest(&view, *blame)));
        let suspect = view.suspect_at(file, range).map(|(index, ..)| index);
        let index = blames.first().map(|(blame, _)| blame.index).or(suspect);
        if let Some(index) = index.filter(|_| !is_explored) {
            actions.extend(explore(&view, index));
            is_explored = true;
        }
        if index.is_some() || (view.program.path == file && range.start.line == 0) {
            actions.extend(keep_counterexamples(&view));
        }
    }
    let mut titles = HashSet::new();
    actions.retain(|action| titles.insert(action.title.clone()));
    let is_wanted = |action: &CodeAction| match (&context.only, &action.kind) {
        (Some(kinds), Some(kind)) => kinds.contains(kind) || kinds.contains(&CodeActionKind::EMPTY),
        _ => true,
    };
    let wanted = actions.into_iter().filter(is_wanted);
    if !workspace.client.action_literals {
        return wanted.filter_map(|it| it.command).map(Into::into).collect();
    }
    let is_ours = |it: &&Diagnostic| it.source.as_deref() == Some(SOURCE);
    let ours = Vec::from_iter(context.diagnostics.iter().filter(is_ours).cloned());
    let resolving = |action| CodeAction {
        diagnostics: Some(ours.clone()).filter(|list| !list.is_empty()),
        ..action
    };
    wanted.map(resolving).map(Into::into).collect()
}

fn suggest(view: &View, blame: Blame) -> Vec<CodeAction> {
    let Some(suggestion) = Suggestion::of(view, blame.diagnosis) else {
        return Vec::new();
    };
    let (client, title) = (view.workspace.client, suggestion.label());
    let apply = match client.action_literals {
        true => suggestion.workspace_edit(view).map(|edit| CodeAction {
            title,
            kind: Some(CodeActionKind::QUICKFIX),
            edit: Some(edit),
            is_preferred: Some(suggestion.doubt.is_none() && blame.index == view.program.selected),
            ..CodeAction::default()
        }),
        false => quick_fix(view, title, APPLY_FIX, blame.index).filter(|_| client.applies_edits),
    };
    let count = suggestion.edits.len();
    let preview = (client.previews_fixes && count > 1).then(|| suggestion.preview(view));
    let preview = preview.flatten().map(|argument| {
        let rank = wording::rank(view.program, blame.index);
        let title = format!("Preview the {count} edits for {rank}");
        let command = Command::new(title, PREVIEW_FIX.into(), Some(vec![argument]));
        running(command, CodeActionKind::QUICKFIX)
    });
    apply.into_iter().chain(preview).collect()
}

fn explore(view: &View, index: usize) -> Vec<CodeAction> {
    let is_proved = index < view.program.diagnoses().len();
    let rank = wording::rank(view.program, index);
    let choices = [
        is_proved.then(|| ("Refine this fault".to_owned(), REFINE)),
        (index != view.program.selected).then(|| (format!("Show {rank}"), SHOW)),
    ];
    let choices = choices.into_iter().flatten();
    choices
        .filter_map(|(title, name)| quick_fix(view, title, name, index))
        .collect()
}

fn keep_counterexamples(view: &View) -> Vec<CodeAction> {
    let made_up = view.report().into_iter().flat_map(|it| &it.counterexamples);
    made_up
        .enumerate()
        .filter_map(|(index, it)| quick_fix(view, wording::keep_label(it), KEEP, index))
        .collect()
}

/// Source actions, because a quick fix would light a bulb on every line of every C file.
fn add_tests(workspace: &Workspace, file: &Path) -> Option<Vec<CodeAction>> {
    let program = workspace.owner_of(file)?;
    if program.path != file || !program.is_untested() || is_header(file) {
        return None;
    }
    let view = View::new(workspace, program);
    let title = format!("Create tests in {}", wording::name(&sidecar_path(file)));
    let add = new_test::offer(&view).filter(|_| workspace.client.adds_tests);
    let commands = add
        .into_iter()
        .chain(commands::on(&view, title, CREATE_TESTS, None));
    Some(
        commands
            .map(|it| running(it, CodeActionKind::SOURCE))
            .collect(),
    )
}

fn quick_fix(view: &View, title: String, name: &str, index: usize) -> Option<CodeAction> {
    let command = commands::on(view, title, name, Some(index))?;
    Some(running(command, CodeActionKind::QUICKFIX))
}

fn running(command: Command, kind: CodeActionKind) -> CodeAction {
    CodeAction {
        title: command.title.clone(),
        kind: Some(kind),
        command: Some(command),
        ..CodeAction::default()
    }
}
