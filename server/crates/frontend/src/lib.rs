//! C text to faultline's IR.
//!
//! The stages, in order: [`token`] cuts the files that [`loader`] reads into tokens,
//! [`preprocess`] expands them, [`syntax`] parses them with tree-sitter, [`check`] resolves names
//! and types into a [`tree`], [`survey`] looks that over for undefined behaviour, and [`lower`]
//! turns it into instructions and markers. Nearly all that a compilation makes on the way lives in
//! one arena, and every stage obeys the [`watch`].

mod check;
mod hints;
mod library;
mod limits;
mod literal;
mod loader;
mod lower;
mod operator;
pub mod outline;
mod preprocess;
mod released;
mod request;
mod survey;
mod syntax;
mod token;
mod translation;
mod tree;
mod types;
mod unmodelled;
mod watch;

use bumpalo::Bump;
use faultline_ir::source::{Files, Problem, Sources};
use faultline_ir::{AnnotatedProgram, Span};

use check::{Checker, Usage};
use library::Included;
use loader::Loader;
use lower::Assembly;
use preprocess::{Preprocessor, State};
pub use released::{Compilation, compile, compile_until};
pub use request::{Call, Request};
use syntax::{Names, Node};
pub use translation::{Build, Translation};
use watch::Watch;

type Result<T> = std::result::Result<T, Problem>;

fn fail<T>(span: Option<Span>, message: impl Into<String>) -> Result<T> {
    Err(Problem {
        span,
        message: message.into(),
    })
}

fn wrong_count(name: &str, expected: usize, given: usize) -> String {
    let plural = if expected == 1 { "" } else { "s" };
    format!("`{name}` takes {expected} argument{plural}, but is given {given}")
}

/// Compiles a program, or gives up with an error once `stop` says so. Code that is nested up to
/// the limits needs a stack of 256 MB.
pub fn translate(files: &dyn Files, build: &Build, stop: &dyn Fn() -> bool) -> Translation {
    translate_trusting(files, build, stop, false, &mut |_, _| Vec::new())
}

/// Names further functions to trust, given a draft of the program.
pub type FindTrusted<'f> = &'f mut dyn FnMut(&AnnotatedProgram, &Sources) -> Vec<String>;

/// As [`translate`] would with the further functions in [`Request::trust`], but reads and checks the
/// code only once. If `expects_some`, the draft is quicker to make and has no markers. A build with
/// calls has no draft.
pub fn translate_trusting(
    files: &dyn Files,
    build: &Build,
    stop: &dyn Fn() -> bool,
    expects_some: bool,
    find: FindTrusted,
) -> Translation {
    let arena = Bump::with_capacity(60 << 10);
    let watch = Watch::new(stop);
    let mut loader = Loader::new(&arena, &watch, files, build);
    let parsed = parse(&arena, &mut loader, build, &watch);
    let mut translation = loader.finish();
    match parsed {
        Ok(parsed) => {
            let draft = (expects_some, find);
            check_and_lower(&arena, build, &parsed, draft, &mut translation, &watch)
        }
        Err(error) => translation.errors.push(error),
    }
    // What a stage made after it was told to give up is incomplete, its errors too.
    match watch.error() {
        Some(error) => Translation {
            sources: translation.sources,
            errors: vec![error],
            ..Translation::default()
        },
        None => translation,
    }
}

pub(crate) struct ParsedUnit<'a> {
    items: Vec<Node<'a>>,
    included: Included<'a>,
}

#[derive(Default)]
struct Parsed<'a> {
    units: Vec<ParsedUnit<'a>>,
    /// The macros and the names at the end of the main file.
    macros: State<'a>,
    names: Names<'a>,
    usage: Usage,
}

fn parse<'a>(
    arena: &'a Bump,
    loader: &mut Loader<'a>,
    build: &Build,
    watch: &'a Watch<'a>,
) -> Result<Parsed<'a>> {
    let mut parsed = Parsed::default();
    let (mut state, mut seen) = (State::default(), Vec::new());
    for path in std::iter::once(&build.main).chain(&build.sources) {
        let file = loader.load(path, None)?;
        if seen.contains(&file) {
            continue;
        }
        let (tokens, end) =
            Preprocessor::new(arena, watch, Some(loader), state).unit(file, build)?;
        let (included, mut names) = (end.included, Names::default());
        parsed.usage.note(tokens, included);
        let items = syntax::parse(arena, tokens, &mut names, included, watch)
            .map_err(|error| syntax::braces::explain(error, tokens, &loader.sources))?;
        parsed.units.push(ParsedUnit { items, included });
        state = end.fresh();
        if seen.is_empty() {
            (parsed.macros, parsed.names) = (end, names);
        }
        seen.push(file);
    }
    Ok(parsed)
}

fn check_and_lower<'a>(
    arena: &'a Bump,
    build: &'a Build,
    parsed: &Parsed<'a>,
    (expects_some, find): (bool, FindTrusted),
    translation: &mut Translation,
    watch: &'a Watch<'a>,
) {
    let mut checker = Checker::new(arena, watch, build, parsed.usage);
    checker.program(&parsed.units);
    translation.errors = std::mem::take(&mut checker.errors);
    translation.warnings = std::mem::take(&mut checker.warnings);

    if !translation.errors.is_empty() {
        return;
    }
    let inner_arrays = survey::survey(&checker.module, watch, &mut translation.warnings);
    let main = checker.main_entry();
    if build.calls.is_empty() {
        let find = |draft: &AnnotatedProgram| find(draft, &translation.sources);
        let mut program = lower::trusting(checker.module, main, build, watch, expects_some, find);
        program.facts.inner_arrays = inner_arrays;
        translation.program = Some(program);
        return;
    }
    let mut assembly = Assembly::of_program(&mut checker.module, build, watch);
    // The calls come last, so that nothing in the program depends on them.
    let mut calls = Vec::new();
    for (index, call) in build.calls.iter().enumerate() {
        let items = parse_call(arena, watch, call, parsed);
        match items.and_then(|items| checker.call_entry(call, &items)) {
            Ok(entry) => calls.push(entry),
            Err(error) => translation.call_errors.push((index, error.message)),
        }
    }
    if translation.call_errors.is_empty() {
        assembly.add_pending(&mut checker.module, watch);
        let mut program = assembly.finish(&mut checker.module, main, calls);
        program.facts.inner_arrays = inner_arrays;
        translation.program = Some(program);
    }
}

fn parse_call<'a>(
    arena: &'a Bump,
    watch: &'a Watch<'a>,
    call: &Call,
    parsed: &Parsed<'a>,
) -> Result<Vec<Node<'a>>> {
    let text = arena.alloc_str(&check::call_text(call));
    let tokens = Preprocessor::new(arena, watch, None, parsed.macros.clone()).text(text)?;
    let (mut names, included) = (parsed.names.clone(), parsed.macros.included);
    syntax::parse(arena, tokens, &mut names, included, watch).or_else(|error| {
        // Such a message may name the text around the call, which the user never wrote.
        let names_punctuation = error.message.starts_with("expected");
        fail(
            None,
            if names_punctuation {
                "`call` or `returns` is not a valid C expression"
            } else {
                &error.message
            },
        )
    })
}
