//! The front end from outside: C text in; errors, components or a run out.

mod calls;
mod components;
mod errors;
mod facts;
mod files;
#[cfg(all(target_os = "linux", target_arch = "x86_64", target_env = "gnu"))]
mod gcc;
mod invariants;
#[cfg(all(target_os = "linux", target_arch = "x86_64", target_env = "gnu"))]
mod layout;
#[cfg(all(target_os = "linux", target_arch = "x86_64", target_env = "gnu"))]
mod libc;
mod limits;
mod mutation;

use faultline_frontend::{Compilation, Request, compile};
use faultline_interp::{Executable, Run, Setup};
use faultline_ir::Program;
use faultline_ir::source::{Files, MemoryFiles};
use faultline_suite::Scenario;

const PROGRAMS: [(&str, &str); 14] = [
    ("aggregates", include_str!("programs/aggregates.c")),
    ("cleanup", include_str!("programs/cleanup.c")),
    ("control", include_str!("programs/control.c")),
    ("declarations", include_str!("programs/declarations.c")),
    ("extensions", include_str!("programs/extensions.c")),
    ("folding", include_str!("programs/folding.c")),
    ("headers", include_str!("programs/headers.c")),
    ("jumps", include_str!("programs/jumps.c")),
    ("layout", include_str!("programs/layout.c")),
    ("library", include_str!("programs/library.c")),
    ("macros", include_str!("programs/macros.c")),
    ("numbers", include_str!("programs/numbers.c")),
    ("overriding", include_str!("programs/overriding.c")),
    ("wide", include_str!("programs/wide.c")),
];

fn request() -> Request {
    Request::new("app/main.c")
}

/// Every program that any test compiles has its invariants checked.
fn compile_files(files: &dyn Files, request: &Request) -> Compilation {
    let compilation = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(256 << 20);
        thread
            .spawn_scoped(scope, || compile(files, request))
            .unwrap()
            .join()
            .unwrap()
    });
    invariants::check(&compilation);
    compilation
}

fn compile_with(source: &str, request: &Request) -> Compilation {
    compile_files(&MemoryFiles::default().with(&request.main, source), request)
}

fn compile_text(source: &str) -> Compilation {
    compile_with(source, &request())
}

#[track_caller]
fn program(compilation: &Compilation) -> &Program {
    let errors = || format!("{}{:?}", errors_of(compilation), compilation.call_errors);
    compilation
        .program
        .as_ref()
        .unwrap_or_else(|| panic!("{}", errors()))
}

#[track_caller]
fn run(compilation: &Compilation) -> Run {
    let program = program(compilation);
    Executable::plain(program).run(
        program.main.unwrap(),
        &Scenario::default(),
        &Setup::default(),
    )
}

#[track_caller]
fn output(compilation: &Compilation) -> String {
    String::from_utf8(run(compilation).output).unwrap()
}

/// A line for each error: its line number, the start of its text, and its message.
fn errors_of(compilation: &Compilation) -> String {
    let sources = &compilation.sources;
    let describe = |error: &faultline_ir::source::Problem| match error.span {
        Some(span) => {
            let line = sources.files[span.file].position(span.start).line;
            format!("{line} «{:.30}» {}\n", sources.text(span), error.message)
        }
        None => format!("{}\n", error.message),
    };
    compilation.errors.iter().map(describe).collect()
}
