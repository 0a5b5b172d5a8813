//! Code lenses: the summary and its commands on the first line, and a verdict over each test.

use std::path::Path;

use faultline_diagnose::analysis::Status;
use tower_lsp::lsp_types::{CodeLens, Command, Position, Range};

use super::commands::{
    self, CANCEL, CREATE_TESTS, KEEP, NEXT, PREVIOUS, REFINE, RUN, SHOW, STATUS,
};
use super::new_test;
use super::summary::of_program;
use super::wording::{self, one_line};
use crate::lsp::view::View;
use crate::lsp::workspace::Workspace;
use crate::outcomes::{self, Outcome, Test};

pub(crate) fn of(workspace: &Workspace, file: &Path) -> Vec<CodeLens> {
    let owner = workspace.owner_of(file);
    let Some(program) = owner.filter(|_| workspace.settings.code_lens) else {
        return Vec::new();
    };
    let view = View::new(workspace, program);
    if program.is_untested() {
        let offer = new_test::offer(&view).filter(|_| workspace.settings.offer_tests);
        return on_first_line(offer).collect();
    }
    // Before its first result a file may well turn out to have no tests.
    let is_news = program.slow_activity().is_some() || program.cancelled;
    if view.report().is_none() && !is_news {
        return Vec::new();
    }
    let tests = view.report().into_iter().flat_map(outcomes::leaves);
    let mut verdicts = Vec::from_iter(tests.filter_map(|test| verdict(&view, file, test)));
    // A function that runs several times gets one lens, and a failure is not hidden by a pass.
    verdicts.sort_by_key(|(outcome, lens)| (lens.range.start, *outcome != Outcome::Fail));
    verdicts.dedup_by_key(|(_, lens)| lens.range.start);
    let verdicts: Vec<_> = verdicts.into_iter().map(|(_, lens)| lens).collect();
    // On one line with a test's verdict, the summary would seem to be about that test.
    if verdicts.iter().any(|lens| lens.range.start.line == 0) {
        return verdicts;
    }
    let summary = summary(&view).into_iter();
    let summary = summary.filter_map(|(title, name)| commands::on(&view, title, name, None));
    on_first_line(summary).chain(verdicts).collect()
}

/// Each has a column of its own, because Neovim shuffles lenses that start at the same place.
fn on_first_line(commands: impl IntoIterator<Item = Command>) -> impl Iterator<Item = CodeLens> {
    let commands = commands.into_iter().zip(0..);
    commands.map(|(command, column)| lens(Position::new(0, column), command))
}

fn summary(view: &View) -> Vec<(String, &'static str)> {
    let program = view.program;
    let candidates = program.candidates().len();
    let on_click = match view.report() {
        _ if candidates > 0 => SHOW,
        None => STATUS,
        Some(report) if report.errors.iter().any(|it| it.location.is_some()) => SHOW,
        Some(report) if report.status == Status::Fail => SHOW,
        Some(_) => RUN,
    };
    let mut lenses = vec![(of_program(view), on_click)];
    if candidates > 1 {
        lenses.extend([
            ("Previous".into(), PREVIOUS),
            ("Next diagnosis".into(), NEXT),
        ]);
    }
    let selected = program.diagnoses().get(program.selected);
    if selected.is_some_and(|it| !wording::is_refined(it)) {
        lenses.push(("Refine".into(), REFINE));
    }
    let made_up = view.report().and_then(|it| it.counterexamples.first());
    lenses.extend(made_up.map(|it| (wording::keep_label(it), KEEP)));
    lenses.push(match program.slow_activity() {
        Some(_) => ("Cancel".into(), CANCEL),
        None => ("Run again".into(), RUN),
    });
    lenses
}

fn verdict(view: &View, file: &Path, test: Test) -> Option<(Outcome, CodeLens)> {
    let place = test.defined_at.filter(|it| view.file_of(it) == file)?;
    let reason = one_line(test.reason, 100);
    let (title, command) = match test.outcome {
        Outcome::Pass => ("✓ passes".into(), RUN),
        Outcome::Fail => (format!("✗ fails: {reason}"), SHOW),
        Outcome::ChecksNothing => (
            "○ checks nothing: add the expected output".into(),
            CREATE_TESTS,
        ),
        Outcome::Ignored | Outcome::NotRun => (format!("○ {reason}"), RUN),
    };
    let command = commands::on(view, title, command, None)?;
    Some((test.outcome, lens(view.range(place)?.start, command)))
}

fn lens(at: Position, mut command: Command) -> CodeLens {
    // VS Code would draw `$(name)` in a program's output as an icon.
    command.title = command.title.replace("$(", "$\u{200b}(");
    CodeLens {
        range: Range::new(at, at),
        command: Some(command),
        data: None,
    }
}
