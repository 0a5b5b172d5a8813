//! The command line: reads the arguments and runs one command.

mod arguments;
mod batch;
mod grades;
mod inert;
mod init;
mod keep;
mod listings;
mod output;
mod pages;
mod progress;
mod revision;
mod run;
mod sarif;
mod search;
mod submissions;
#[cfg(test)]
mod tests;
mod text;

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use faultline_diagnose::analysis::{Options, Report, Session, Status};
use faultline_diagnose::source::{Disk, Files};

use arguments::{Arguments, Command, Testing};
use batch::Task;

pub(crate) fn run() -> ExitCode {
    let arguments = Arguments::parse();
    arguments.color.apply();
    let outcome = match arguments.command {
        Command::Check(programs) => {
            (programs.with_baseline()).and_then(|it| batch::run(Task::Check, &it))
        }
        Command::Test(programs) => batch::run(Task::Test, &programs),
        Command::Run(running) => match run::run(&running) {
            Ok(status) => return ExitCode::from(status),
            Err(error) => Err(error),
        },
        Command::Init { file } => init::run(&file),
        Command::Wcnf { file, tests } => export(&file, &tests, Session::wcnf, "no formula"),
        Command::Instrument { file, tests } => {
            export(&file, &tests, Session::instrument, "nothing to instrument")
        }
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

type Exporter = fn(&mut Session, &dyn Files, &Options, &mut (dyn Write + Send)) -> Report;

/// `lack` is what there is if every test passes.
fn export(program: &Path, tests: &Testing, write: Exporter, lack: &str) -> io::Result<Status> {
    let mut out = BufWriter::new(io::stdout());
    let mut session = Session::new(search::meant_program(program));
    let report = write(&mut session, &Disk, &tests.options(), &mut out);
    out.flush()?;
    match report.status {
        Status::Fail => {}
        Status::Pass => tell(&format!("Every test passes, so there is {lack}.")),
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
