//! Tests that are shell commands, as graders write them. The commands are only read, to learn which
//! program a test is for, how that is built, and what it is given.

mod build;
mod diff;
mod files;
mod printing;
mod run;

use std::path::Path;

use faultline_ir::Span;

use crate::expected::Dialect;
use crate::reader::{Reader, name_of};
use crate::{Expected, Mode, Points, discover};
pub(super) use printing::Shell;
use run::Run;

/// Each test can have a regular expression, which is dear to build and to keep.
const MAX_TESTS: usize = 500;

pub(crate) struct CommandTest {
    /// If empty, the test's number stands in.
    pub name: String,
    pub span: Span,
    pub shell: Shell,
    /// Commands that come before `run`, in a shell of their own.
    pub setup: String,
    pub run: String,
    /// What `run` reads, unless it has a `<` or a pipe.
    pub stdin: Vec<u8>,
    pub stdout: Option<Wanted>,
    pub stderr: Option<Wanted>,
    pub exit: Option<i32>,
    pub points: Option<Points>,
}

impl CommandTest {
    /// A test that only has to end with status 0.
    pub(crate) fn new(name: String, span: Span, setup: String, run: String) -> Self {
        Self {
            name,
            span,
            shell: Shell::Dash,
            setup,
            run,
            stdin: Vec::new(),
            stdout: None,
            stderr: None,
            exit: Some(0),
            points: None,
        }
    }
}

/// An expected output that is only built if its test turns out to be the program's.
pub(crate) enum Wanted {
    Text(Vec<u8>, Mode),
    Pattern(String, Dialect),
}

impl Wanted {
    fn expected(&self, reader: &mut Reader, span: Span) -> Option<Expected> {
        let overrides = reader.overrides;
        match self {
            Self::Text(text, mode) => Some(Expected::new(text, overrides.apply((*mode).into()))),
            Self::Pattern(source, dialect) => {
                let ignores_case = overrides.ignore_case == Some(true);
                let pattern =
                    Expected::pattern(&source.replace("\r\n", "\n"), *dialect, ignores_case);
                let complain = |reason| {
                    let message = format!("cannot use the regular expression `{source}`: {reason}");
                    reader.error(Some(span), message);
                };
                pattern.map_err(complain).ok()
            }
        }
    }
}

/// Adds those tests of a `file` found near the program that are its own. Their commands start in
/// `checkout`.
pub(super) fn add_found(
    reader: &mut Reader,
    tests: Vec<CommandTest>,
    file: &Path,
    checkout: &Path,
) {
    let mut runs = runs(reader, tests, checkout);
    runs.retain(|run| run.build.is_some() || !run.is_among_other_programs(reader, checkout));
    let is_mine = |reader: &Reader, run: &Run| match &run.build {
        Some(build) => build.sources.iter().any(|file| reader.is_program(file)),
        None => run.is_named_after(reader.program),
    };
    if runs.iter().any(|run| is_mine(reader, run)) {
        runs.retain(|run| is_mine(reader, run));
    } else {
        let programs = discover::c_files(reader);
        runs.retain(|run| {
            run.build.is_none() && !programs.iter().any(|path| run.is_named_after(path))
        });
        if !runs.is_empty() && !discover::is_only_program(reader, file) {
            return;
        }
    }
    runs.into_iter().for_each(|run| run.add(reader, checkout));
}

/// Adds tests that the user chose for this program, which may go by another name in them.
pub(super) fn add_chosen(reader: &mut Reader, tests: Vec<CommandTest>, checkout: &Path) {
    let mut runs = runs(reader, tests, checkout);
    let program = reader.program;
    let is_mine = |run: &Run| {
        let mut sources = run.build.iter().flat_map(|build| &build.sources);
        run.is_named_after(program) || sources.any(|file| file.file_name() == program.file_name())
    };
    if runs.iter().any(is_mine) {
        runs.retain(is_mine);
    } else if let Some(other) = runs
        .iter()
        .find(|run| run.executable() != runs[0].executable())
    {
        let message = format!(
            "it is unclear whether `{}` is the `{}` or the `{}` of these tests; name the file after one",
            name_of(program),
            runs[0].executable(),
            other.executable(),
        );
        return reader.error(Some(other.test.span), message);
    } else {
        runs.iter_mut().for_each(|run| run.build = None);
    }
    runs.into_iter().for_each(|run| run.add(reader, checkout));
}

pub(super) fn leave_out(reader: &mut Reader, name: &str, reason: &str) {
    reader.note(format!("test \"{name}\" is left out: {reason}"));
}

/// The tests that can be followed. The others get a note.
fn runs(reader: &mut Reader, tests: Vec<CommandTest>, checkout: &Path) -> Vec<Run> {
    if let Some(test) = tests.get(MAX_TESTS) {
        reader.error(Some(test.span), format!("there are over {MAX_TESTS} tests"));
        return Vec::new();
    }
    let has_points = tests.iter().any(|test| test.points.is_some());
    // What an earlier test built is still there for the later ones.
    let mut builds = Vec::new();
    let mut runs = Vec::new();
    for (index, mut test) in tests.into_iter().enumerate() {
        if test.name.is_empty() {
            test.name = format!("test {}", index + 1);
        }
        // Beside tests with points, a grader gives none to a test without.
        test.points = test.points.or(has_points.then(Points::default));
        let name = test.name.clone();
        match Run::of(reader, test, checkout, &mut builds) {
            Ok(run) => runs.push(run),
            Err(reason) => leave_out(reader, &name, reason),
        }
    }
    runs
}
