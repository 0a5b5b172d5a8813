//! Small C programs, run through the front end and the interpreter.

mod crashes;
mod endless;
#[cfg(all(target_os = "linux", target_arch = "x86_64", target_env = "gnu"))]
mod gcc;
mod leaps;
mod limits;
mod markers;
mod scenes;
mod streams;
mod warnings;
mod watch;

use faultline_frontend::Request;
use faultline_interp::{Ending, Executable, Run, Setup};
use faultline_ir::source::{MemoryFiles, Sources};
use faultline_ir::{AnnotatedProgram, Span};
use faultline_suite::{Expected, Scenario};

const HEADERS: &str =
    "#include <assert.h>\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n";

struct Fixture {
    program: AnnotatedProgram,
    /// The compiler's.
    warnings: Vec<(Span, &'static str, String)>,
    sources: Sources,
}

impl Fixture {
    fn new(source: &str) -> Self {
        Self::requested(source, Request::new("/test.c"))
    }

    /// The statements are the body of `main`.
    fn main(statements: &str) -> Self {
        Self::new(&format!("int main(void) {{ {statements} }}"))
    }

    fn requested(source: &str, request: Request) -> Self {
        let files = MemoryFiles::default().with("/test.c", format!("{HEADERS}{source}"));
        let compilation = faultline_frontend::translate(&files, &request.into(), &|| false);
        let errors = compilation.errors;
        Self {
            program: (compilation.program).unwrap_or_else(|| panic!("{errors:?} in {source}")),
            warnings: compilation.warnings,
            sources: compilation.sources,
        }
    }

    fn text(&self, span: Option<Span>) -> &str {
        span.map_or("", |span| self.sources.text(span))
    }

    fn profile(&self, scenario: &Scenario, setup: &Setup) -> Run {
        Executable::checked(&self.program).run(self.program.main.unwrap(), scenario, setup)
    }

    /// The profiled run, once the other kinds of executable have agreed with it.
    fn run_with(&self, scenario: &Scenario, setup: &Setup) -> Run {
        let run = self.profile(scenario, setup);
        let points: Vec<_> = self.program.points.ids().collect();
        for executable in [
            Executable::plain(&self.program),
            Executable::relaxed(&self.program, &points),
        ] {
            let other = executable.run(self.program.main.unwrap(), scenario, setup);
            assert_eq!(other.ending, run.ending, "at {}", self.text(run.stopped_at));
            if !matches!(run.ending, Ending::Endless { .. } | Ending::Stopped) {
                assert_eq!((other.steps, other.stopped_at), (run.steps, run.stopped_at));
                assert!(other.output == run.output);
            }
        }
        if matches!(run.ending, Ending::Exited(_))
            && run.steps < 100_000
            && setup.globals.is_empty()
        {
            let watched = watch::finished(self, scenario);
            assert!((watched.steps, watched.output) == (run.steps, run.output.clone()));
        }
        run
    }

    fn run(&self, stdin: &str) -> Run {
        self.run_with(&scenario(stdin, None), &Setup::default())
    }

    /// What a run prints that ends well and without a warning.
    #[track_caller]
    fn output(&self, stdin: &str) -> String {
        let run = self.run(stdin);
        assert_eq!((run.ending, run.warnings), (Ending::Exited(0), Vec::new()));
        String::from_utf8(run.output).unwrap()
    }
}

fn scenario(stdin: &str, stdout: Option<&str>) -> Scenario {
    Scenario {
        stdin: stdin.into(),
        stdout: stdout.map(Expected::exact),
        ..Scenario::default()
    }
}
