//! `faultline run`: one run on standard input, with what went wrong in it.

use std::io::{self, IsTerminal, Read, Write};

use faultline_diagnose::analysis::{Cancel, Session, SingleRun, Status};
use faultline_diagnose::source::Disk;

use super::arguments::{RunFormat, Running};
use super::{inert, tell, text};

/// Gives the exit status: the program's own if it came to its end, 1 if it did not, and 2 if it
/// could not be run.
pub(super) fn run(running: &Running) -> io::Result<u8> {
    let options = running.options();
    let once = |stdin: &[u8]| {
        let run = Session::new(&running.file).run_once(
            &Disk,
            &running.args,
            stdin,
            &options,
            &Cancel::default(),
        );
        run.expect("nobody else has the means to cancel this run")
    };
    // Nobody should have to end the input of a program that reads none.
    let tried = io::stdin().is_terminal().then(|| once(&[]));
    let run = match tried {
        Some(run) if !run.may_read_input => run,
        _ => {
            if tried.is_some() {
                let end = if cfg!(windows) {
                    "Ctrl+Z and Enter"
                } else {
                    "Ctrl+D"
                };
                tell(&format!("Type the whole input, then press {end}."));
            }
            let mut stdin = Vec::new();
            io::stdin().read_to_end(&mut stdin)?;
            once(&stdin)
        }
    };
    match running.format {
        RunFormat::Text => show(&run)?,
        RunFormat::Json => writeln!(
            io::stdout(),
            "{}",
            inert::json(serde_json::to_string(&run)?)
        )?,
    }
    Ok(match run.report.status {
        Status::Pass => run.exit.unwrap_or(0) as u8,
        Status::Fail => 1,
        Status::Error => 2,
    })
}

fn show(run: &SingleRun) -> io::Result<()> {
    write_output(io::stdout(), &run.stdout)?;
    write_output(io::stderr(), &run.stderr)?;
    let explanation = text::render_run(&run.report);
    if explanation.is_empty() {
        return Ok(());
    }
    let last = if run.stderr.is_empty() {
        &run.stdout
    } else {
        &run.stderr
    };
    let gap = match last.last() {
        None => "",
        Some(b'\n') => "\n",
        Some(_) => "\n\n",
    };
    write!(anstream::stderr(), "{gap}{explanation}")
}

/// A file or a pipe gets the bytes as they are; a terminal gets no control characters.
fn write_output(mut stream: impl Write + IsTerminal, bytes: &[u8]) -> io::Result<()> {
    match stream.is_terminal() {
        true => stream.write_all(inert::source(&String::from_utf8_lossy(bytes)).as_bytes())?,
        false => stream.write_all(bytes)?,
    }
    stream.flush()
}
