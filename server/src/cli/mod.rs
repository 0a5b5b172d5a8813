//! The command line: reads the arguments and runs one command.

mod arguments;
mod batch;
mod inert;
mod output;
mod progress;
mod sarif;
mod search;
#[cfg(test)]
mod tests;
mod text;

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use faultline_diagnose::analysis::{Session, Status};
use faultline_diagnose::source::{Disk, read_text};

use arguments::{Arguments, Command, Testing};
use batch::Task;

pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    arguments.color.apply();
    let outcome = match arguments.command {
        Command::Check(programs) => batch::run(Task::Check, &programs),
        Command::Test(programs) => batch::run(Task::Test, &programs),
        Command::Init { file } => init(&file),
        Command::Wcnf { file, tests } => wcnf(&file, &tests),
        Command::Completions { shell } => completions(shell),
        Command::Lsp { stdio: _ } => return crate::lsp::serve(),
    };
    if let Err(error) = &outcome
        && error.kind() != ErrorKind::BrokenPipe
    {
        tell(&format!("error: {error}"));
    }
    ExitCode::from(match outcome {
        Ok(Status::Pass) => 0,
        Ok(Status::Fail) => 1,
        Ok(Status::Error) | Err(_) => 2,
    })
}

/// Writes a line to standard error. If that is closed, there is nobody left to tell.
fn tell(line: &str) {
    let _ = writeln!(io::stderr(), "{}", inert::line(line));
}

fn init(program: &Path) -> io::Result<Status> {
    if !search::is_c_file(program) {
        let name = program.display();
        return Err(io::Error::other(format!(
            "`{name}` is no C file; name one that ends in `.c`"
        )));
    }
    let text = read_text(&Disk, program).map_err(|error| {
        io::Error::other(format!("cannot read `{}`: {error}", program.display()))
    })?;
    let earlier = faultline_suite::load(&Disk, program, None, Some(Path::new(".")));
    let sidecar = faultline_suite::sidecar_path(program);
    let (program, name) = (program.display(), sidecar.display());
    let starter = faultline_suite::starter_sidecar(&text);
    let written =
        File::create_new(&sidecar).and_then(|mut file| file.write_all(starter.as_bytes()));
    written.map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => {
            io::Error::other(format!("`{name}` exists already, and was left as it is"))
        }
        _ => io::Error::other(format!("cannot write `{name}`: {error}")),
    })?;
    tell(&format!(
        "Wrote {name}. Fill in its test, then run `faultline check {program}`."
    ));
    if earlier.suite.is_some() {
        tell(
            "It takes the place of the tests that were found without it; list those under `import` to keep them.",
        );
    }
    Ok(Status::Pass)
}

fn wcnf(program: &Path, tests: &Testing) -> io::Result<Status> {
    let mut out = BufWriter::new(io::stdout());
    let report =
        Session::new(search::meant_program(program)).wcnf(&Disk, &tests.options(), &mut out);
    out.flush()?;
    match report.status {
        Status::Fail => {}
        Status::Pass => tell("Every test passes, so there is no formula."),
        Status::Error => {
            anstream::stderr().write_all(text::render(&report, Task::Test).as_bytes())?
        }
    }
    Ok(report.status)
}

fn completions(shell: clap_complete::Shell) -> io::Result<Status> {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "faultline", &mut script);
    io::stdout().write_all(&script)?;
    Ok(Status::Pass)
}
