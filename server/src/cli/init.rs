//! `faultline init`: writes the first sidecar of a program, or those of a library's test programs.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use faultline_diagnose::analysis::Status;
use faultline_diagnose::source::{Disk, Files};
use faultline_suite::Starter;

use super::{search, tell};

pub(super) fn run(file: &Path) -> io::Result<Status> {
    let name = file.display();
    if !search::is_c_file(file) && file.extension().is_none_or(|it| it != "h") {
        return fail(format!("`{name}` is no C file; name one that ends in `.c`"));
    }
    if let Err(error) = Disk.read(file) {
        return fail(format!("cannot read `{name}`: {error}"));
    }
    let starters = faultline_suite::starters(&Disk, file, Some(Path::new(".")));
    let starters = starters.map_err(io::Error::other)?;
    let mut written = Vec::new();
    for starter in &starters {
        written.extend(write(starter)?.then_some(starter));
    }
    let sidecar = starters[0].path();
    let sidecar = sidecar.display();
    match written[..] {
        [] if starters[0].program == file => {
            return fail(format!("`{sidecar}` exists already, and was left as it is"));
        }
        [] => return fail(format!("`{name}` is tested through `{sidecar}` already")),
        [only] if !only.placeholder.is_empty() => tell(&format!(
            "Wrote {sidecar}. Its test checks nothing yet: fill it in, then run `faultline check {name}`."
        )),
        _ => {
            for starter in written {
                tell(&format!("Wrote {}.", starter.path().display()));
            }
            tell(&format!(
                "The tests that were found are kept. Correct what was assumed, or add tests, then run `faultline check {name}`."
            ));
        }
    }
    Ok(Status::Pass)
}

/// Whether it was written; one that exists is left alone.
fn write(starter: &Starter) -> io::Result<bool> {
    let path = starter.path();
    match File::create_new(&path).and_then(|mut it| it.write_all(starter.text().as_bytes())) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(false),
        Err(error) => fail(format!("cannot write `{}`: {error}", path.display())),
    }
}

fn fail<T>(message: String) -> io::Result<T> {
    Err(io::Error::other(message))
}
