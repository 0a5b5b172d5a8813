//! Code lenses: the summary and its commands on the first line, and a verdict over each test.

use std::path::Path;

use faultline_diagnose::analysis::{TestResult, Verdict};
use tower_lsp::lsp_types::{CodeLens, Position, Range};

use super::commands::{self, CANCEL, NEXT, REFINE, RUN, SHOW};
use super::wording::{self, one_line};
use crate::lsp::view::View;
use crate::lsp::workspace::Workspace;

pub fn of(workspace: &Workspace, file: &Path) -> Vec<CodeLens> {
    let owner = workspace.owner_of(file);
    let Some(program) = owner.filter(|_| workspace.settings.code_lens) else {
        return Vec::new();
    };
    let view = View::new(workspace, program);
    // Before its first result a file may well turn out to have no tests.
    let is_news = program.slow_activity().is_some() || program.cancelled;
    if view.report().is_none() && !is_news {
        return Vec::new();
    }
    let tests = view.report().into_iter().flat_map(|report| &report.tests);
    let verdicts: Vec<_> = tests
        .filter_map(|test| verdict(&view, file, test))
        .collect();
    // On one line with a test's verdict, the summary would seem to be about that test.
    if verdicts.iter().any(|lens| lens.range.start.line == 0) {
        return verdicts;
    }
    // Each has a column of its own, because Neovim shuffles lenses that start at the same place.
    let columns = (0..).map(|column| Position::new(0, column));
    let summary = summary(&view).into_iter().zip(columns);
    summary
        .filter_map(|((title, command), at)| lens(&view, at, title, command))
        .chain(verdicts)
        .collect()
}

fn summary(view: &View) -> Vec<(String, &'static str)> {
    let program = view.program;
    let mut lenses = vec![(wording::summary(program), SHOW)];
    if program.diagnoses().len() > 1 {
        lenses.push(("Next diagnosis".into(), NEXT));
    }
    let selected = program.diagnoses().get(program.selected);
    if selected.is_some_and(|it| !wording::is_refined(it)) {
        lenses.push(("Refine".into(), REFINE));
    }
    lenses.push(match program.slow_activity() {
        Some(_) => ("Cancel".into(), CANCEL),
        None => ("Run again".into(), RUN),
    });
    lenses
}

fn verdict(view: &View, file: &Path, test: &TestResult) -> Option<CodeLens> {
    let place = test
        .defined_at
        .as_ref()
        .filter(|it| view.file_of(it) == file)?;
    let (title, command) = match test.verdict {
        Verdict::Pass => ("✓ passes".into(), RUN),
        Verdict::Fail => (format!("✗ fails: {}", one_line(&test.reason, 100)), SHOW),
    };
    lens(view, view.range(place)?.start, title, command)
}

fn lens(view: &View, at: Position, title: String, command: &str) -> Option<CodeLens> {
    // VS Code would draw `$(name)` in a program's output as an icon.
    let title = title.replace("$(", "$\u{200b}(");
    Some(CodeLens {
        range: Range::new(at, at),
        command: Some(commands::on(view, title, command, None)?),
        data: None,
    })
}
