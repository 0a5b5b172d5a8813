//! Programs that check themselves: their test code, their cases and their failed checks.
//!
//! [`compile`] finds the test code ([`recognition`]) and compiles the program with it trusted. It
//! then finds the test functions ([`cases`]) and the places where a check fails ([`checks`]), and
//! puts calls of [`faultline_ir::Hook`] there ([`marking`]). The suite's real `main` runs as ever,
//! the interpreter logs the hooks, and [`Harness::outcome`] turns that log into verdicts.
//!
//! The rules are general. A file in [`frameworks`] adds only what they cannot know.

mod cases;
mod checks;
mod comparisons;
mod flow;
mod frameworks;
mod marking;
mod mixed_files;
mod outcome;
mod patch;
mod processes;
mod recognition;
mod signals;
mod survey;
mod words;

use std::hash::{DefaultHasher, Hash, Hasher};

use faultline_frontend::{Build, Translation, translate, translate_trusting};
use faultline_ir::source::{Files, Sources};
use faultline_ir::{AnnotatedProgram, FileId, Origin, Span};
use faultline_suite::{Mode, TestPlan};
use rustc_hash::FxHashSet;

use crate::clock::Stop;
pub use comparisons::Details;
use frameworks::WithBuiltIns;
pub use frameworks::is_built_in;
pub(crate) use frameworks::survived_endings;
use marking::Marks;
pub use outcome::{CaseOutcome, CaseStatus, FailedCheck, Outcome};
use recognition::TestCode;

/// What is known about the test code of one program. The default is a program that has none.
#[derive(Clone, Default)]
pub struct Harness {
    settings: Settings,
    marks: Marks,
}

/// What it takes to mark the program again after an edit.
#[derive(Clone, Default)]
struct Settings {
    is_suite: bool,
    test_files: FxHashSet<FileId>,
    expectation: Expectation,
    /// The names of the cases that run; all, if it names none of them.
    only: Vec<String>,
}

/// What the tests of a program give it and ask of it.
#[derive(Clone, Copy, Default, Hash)]
struct Expectation {
    /// Some test has input or arguments.
    is_fed: bool,
    checks_output: bool,
    checks_status: bool,
    /// Some test may want checks to fail.
    allows_failures: bool,
}

impl Expectation {
    fn of(plan: &TestPlan) -> Self {
        let scenarios = || plan.tests.iter().map(|test| &test.scenario);
        let outputs = || scenarios().filter_map(|it| it.stdout.as_ref());
        let is_clean_summary = |expected: &faultline_suite::Expected| {
            let text = String::from_utf8_lossy(expected.text()).to_lowercase();
            let has_zero = text
                .split(|it: char| !it.is_alphanumeric())
                .any(|it| it == "0");
            expected
                .comparison()
                .is_some_and(|it| it.mode == Mode::Contains)
                && (has_zero || !text.contains("fail") && !text.contains("not ok"))
        };
        Self {
            is_fed: scenarios().any(|it| !it.stdin.is_empty() || !it.args.is_empty()),
            checks_output: outputs().next().is_some(),
            checks_status: scenarios().all(|it| it.exit.is_some()),
            allows_failures: scenarios().any(|it| it.exit.is_some_and(|status| status != 0))
                || !outputs().all(is_clean_summary),
        }
    }
}

/// Compiles a program with its test code trusted and marked, and leaves in `build` what that took.
/// If `only` names some of its cases, the others do not run.
pub fn compile(
    files: &dyn Files,
    build: &mut Build,
    plan: &TestPlan,
    only: &[String],
    stop: Stop,
) -> (Translation, Harness) {
    if !build.calls.is_empty() {
        return (translate(files, build, stop), Harness::default());
    }
    let mut files = WithBuiltIns {
        files,
        runner: None,
    };
    build
        .request
        .include
        .push(frameworks::BUILT_IN_FOLDER.into());
    build.macros_shown_at_use = frameworks::test_macro_files();
    let (expectation, guesses) = (Expectation::of(plan), plan.trust.is_empty());
    let (mut translation, found) = loop {
        let mut found = TestCode::default();
        let mut find = |program: &AnnotatedProgram, sources: &Sources| {
            found = recognition::find(program, sources, expectation, guesses, stop);
            found.functions.clone()
        };
        let translation = translate_trusting(&files, build, stop, !expectation.is_fed, &mut find);
        if !frameworks::adapt(build, &mut files, &translation) {
            break (translation, found);
        }
    };
    if translation.program.is_none() {
        return (translation, Harness::default());
    }
    build.request.trust.extend(found.functions);
    let settings = Settings {
        is_suite: build.trust.len() > plan.trust.len() || !guesses && !expectation.is_fed,
        test_files: found.files,
        expectation,
        only: only.to_vec(),
    };
    let marks = settings.mark(&mut translation);
    (translation, Harness { settings, marks })
}

impl Settings {
    fn mark(&self, translation: &mut Translation) -> Marks {
        let Some(program) = translation.program.as_mut().filter(|_| self.is_suite) else {
            return Marks::default();
        };
        let mut hasher = DefaultHasher::new();
        (self.expectation, &self.only).hash(&mut hasher);
        translation.fingerprint ^= u128::from(hasher.finish());
        marking::mark(program, &translation.sources, self)
    }
}

impl Harness {
    /// Compiles the program again, perhaps edited, with the same marks in its test code.
    pub fn translate(&self, files: &dyn Files, build: &Build, stop: Stop) -> Translation {
        let mut translation = translate(files, build, stop);
        self.settings.mark(&mut translation);
        translation
    }

    /// Whether `span` is in a trusted function, or among the tables and macros of a test file.
    pub fn is_test_code(&self, program: &AnnotatedProgram, span: Span) -> bool {
        match program.facts.function_at(span) {
            Some(id) => program.facts.functions[id].origin == Origin::Trusted,
            None => self.settings.test_files.contains(&span.file),
        }
    }

    /// Of all cases, also of those that `only` keeps from running.
    pub fn case_names(&self) -> impl Iterator<Item = &str> {
        self.marks.cases.iter().map(|case| case.name.as_str())
    }

    /// Whether some file holds nothing but tests. Otherwise the test code is more of a guess.
    pub fn has_test_files(&self) -> bool {
        !self.settings.test_files.is_empty()
    }
}

/// The one of `names` that `typed` may be a slip for.
pub fn nearest_name<'a>(typed: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let distances = names.map(|name| match name.contains(typed) {
        true => (0, name),
        false => (strsim::osa_distance(typed, name), name),
    });
    let (distance, name) = distances.min()?;
    (distance <= typed.len() / 3).then_some(name)
}

/// For a report without a fix, which a wrong guess may be the reason for.
pub fn note(functions: &[String]) -> Option<String> {
    let (first, more) = functions.split_first()?;
    let names = match more.len() {
        0 => format!("`{first}` is"),
        more => format!("`{first}` and {more} more are"),
    };
    Some(format!(
        "{names} taken for test code, which is never blamed; `trust` in the sidecar overrides that"
    ))
}
