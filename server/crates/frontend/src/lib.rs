//! C text to faultline's IR.
//!
//! The stages, in order: [`token`] cuts the files that [`loader`] reads into tokens,
//! [`preprocess`] expands them, [`syntax`] parses them with tree-sitter, [`check`] resolves names
//! and types into a [`tree`], and [`lower`] turns that into instructions and markers. Nearly all
//! that a compilation makes on the way lives in one arena, and every stage obeys the [`watch`].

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
mod request;
mod syntax;
mod token;
mod tree;
mod types;
mod watch;

use bumpalo::Bump;
use faultline_ir::Span;
use faultline_ir::source::{Files, Problem};

use check::{Checker, Usage};
use loader::Loader;
use lower::Assembly;
use preprocess::{Preprocessor, State};
pub use request::{Call, Compilation, Request};
use syntax::{Names, Node};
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

/// Compiles a program. Code that is nested up to the limits needs a stack of 256 MB.
pub fn compile(files: &dyn Files, request: &Request) -> Compilation {
    compile_until(files, request, &|| false)
}

/// As [`compile`], but gives up with an error once `stop` says so.
pub fn compile_until(files: &dyn Files, request: &Request, stop: &dyn Fn() -> bool) -> Compilation {
    let arena = Bump::with_capacity(60 << 10);
    let watch = Watch::new(stop);
    let mut loader = Loader::new(&arena, &watch, files, request);
    let parsed = parse(&arena, &mut loader, request, &watch);
    let mut compilation = loader.finish();
    match parsed {
        Ok(parsed) => translate(&arena, request, &parsed, &mut compilation, &watch),
        Err(error) => compilation.errors.push(error),
    }
    // What a stage made after it was told to give up is incomplete, its errors too.
    match watch.error() {
        Some(error) => Compilation {
            sources: compilation.sources,
            errors: vec![error],
            ..Compilation::default()
        },
        None => compilation,
    }
}

#[derive(Default)]
struct Parsed<'a> {
    units: Vec<Vec<Node<'a>>>,
    /// The macros and the names at the end of the main file.
    macros: State<'a>,
    names: Names<'a>,
    usage: Usage,
}

fn parse<'a>(
    arena: &'a Bump,
    loader: &mut Loader<'a>,
    request: &Request,
    watch: &'a Watch<'a>,
) -> Result<Parsed<'a>> {
    let mut parsed = Parsed::default();
    let (mut state, mut seen) = (State::default(), Vec::new());
    for path in std::iter::once(&request.main).chain(&request.sources) {
        let file = loader.load(path, None)?;
        if seen.contains(&file) {
            continue;
        }
        let (tokens, end) =
            Preprocessor::new(arena, watch, Some(loader), state).unit(file, request)?;
        parsed.usage.includes_ctype |= end.includes("ctype.h");
        parsed.usage.redirects_streams |= tokens.iter().any(|token| token.text == "freopen");
        let mut names = Names::default();
        let items = syntax::parse(arena, tokens, &mut names, watch);
        parsed
            .units
            .push(items.map_err(|error| syntax::braces::explain(error, tokens, &loader.sources))?);
        state = end.fresh();
        if seen.is_empty() {
            (parsed.macros, parsed.names) = (end, names);
        }
        seen.push(file);
    }
    Ok(parsed)
}

fn translate<'a>(
    arena: &'a Bump,
    request: &'a Request,
    parsed: &Parsed<'a>,
    compilation: &mut Compilation,
    watch: &'a Watch<'a>,
) {
    let mut checker = Checker::new(arena, watch, request, parsed.usage);
    checker.program(&parsed.units);
    compilation.errors = std::mem::take(&mut checker.errors);
    compilation.warnings = std::mem::take(&mut checker.warnings);

    if !compilation.errors.is_empty() {
        return;
    }
    let main = checker.main_entry();
    let mut assembly = Assembly::of_program(&mut checker.module, request, watch);
    // The calls come last, so that nothing in the program depends on them.
    let mut calls = Vec::new();
    for (index, call) in request.calls.iter().enumerate() {
        let items = parse_call(arena, watch, call, parsed);
        match items.and_then(|items| checker.call_entry(call, &items)) {
            Ok(entry) => calls.push(entry),
            Err(error) => compilation.call_errors.push((index, error.message)),
        }
    }
    if compilation.call_errors.is_empty() {
        assembly.add_pending(&mut checker.module, watch);
        compilation.program = Some(assembly.finish(checker.module, main, calls));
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
    syntax::parse(arena, tokens, &mut parsed.names.clone(), watch).or_else(|error| {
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
