//! Checks one program or a whole class: spreads the files over the cores, and hands
//! the reports on in the order of the files.

use std::collections::BTreeMap;
use std::io;
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};

use faultline_diagnose::analysis::{Cancel, Options, Report, Session, Status};
use faultline_diagnose::source::{Disk, Files};

use super::arguments::Programs;
use super::listings::ListedOnce;
use super::output::Output;
use super::progress::{Progress, Tally};
use super::search::{self, Program};
use super::{keep, tell};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Task {
    Test,
    Check,
}

pub(super) fn run(task: Task, arguments: &Programs) -> io::Result<Status> {
    let options = arguments.options();
    if let Some(tests) = options.tests.as_ref().filter(|_| is_many(&arguments.paths)) {
        // Said once here, and not once for each submission.
        let unreadable =
            |error| io::Error::other(format!("cannot read `{}`: {error}", tests.display()));
        tests.metadata().map_err(unreadable)?;
    }
    if arguments.keep && is_many(&arguments.paths) {
        return Err(io::Error::other("`--keep` is for one C file"));
    }
    let mut output = Output::new(arguments, task)?;
    if !is_many(&arguments.paths) {
        let program = Program::alone(&arguments.paths[0]);
        // The process is about to end, which frees memory faster than destructors do.
        let mut session = ManuallyDrop::new(program.session());
        let report = ManuallyDrop::new(examine(task, &mut session, &Disk, &options));
        let shown = output.add(&report, &program).and_then(|()| output.finish());
        if arguments.keep {
            keep::keep(&report, &program.path, &options)?;
        }
        return match shown {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
            _ => Ok(report.status),
        };
    }
    let found = search::programs(&arguments.paths, &options);
    let tally = run_many(task, found.programs, options, &mut output)?;
    output.finish()?;
    for (path, reason) in found.passed_over {
        tell(&format!("warning: skipped `{}`: {reason}", path.display()));
    }
    tell(&tally.to_string());
    Ok(tally.status())
}

fn is_many(paths: &[PathBuf]) -> bool {
    !matches!(paths, [only] if !only.is_dir())
}

fn examine(task: Task, session: &mut Session, files: &dyn Files, options: &Options) -> Report {
    let never = Cancel::default();
    let report = match task {
        Task::Test => session.test(files, options, &never),
        Task::Check => session.check_quietly(files, options, &never),
    };
    report.expect("only a cancelled run has no report")
}

/// The workers are not waited for if the output breaks: they end with the process.
fn run_many(
    task: Task,
    programs: Vec<Program>,
    mut options: Options,
    output: &mut Output,
) -> io::Result<Tally> {
    let workers = options.threads.min(programs.len());
    options.threads /= workers.max(1);
    let work = Arc::new((
        programs,
        options,
        ListedOnce::default(),
        AtomicUsize::new(0),
    ));
    let (sender, receiver) = mpsc::sync_channel(workers);
    for _ in 0..workers {
        let (work, sender) = (Arc::clone(&work), sender.clone());
        std::thread::Builder::new().spawn(move || {
            let (programs, options, files, next) = &*work;
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let program = programs.get(index)?;
                let report = match &program.submission {
                    Some(submission) => {
                        let mut options = options.clone();
                        options.sources = submission.units();
                        examine(task, &mut program.session(), submission, &options)
                    }
                    None => examine(task, &mut program.session(), files, options),
                };
                if sender.send((index, report)).is_err() {
                    return Some(());
                }
            }
        })?;
    }
    drop(sender);

    let programs = &work.0;
    let mut progress = Progress::new(programs.len());
    let (mut tally, mut waiting, mut due) = (Tally::default(), BTreeMap::new(), 0);
    for (index, report) in receiver {
        let is_skipped = report.untested && programs[index].found_in.is_some();
        let report = (!is_skipped).then_some(report);
        tally.count(report.as_ref());
        waiting.insert(index, report);
        progress.hide();
        while let Some(report) = waiting.remove(&due) {
            report.map_or(Ok(()), |report| output.add(&report, &programs[due]))?;
            due += 1;
        }
        progress.show(&tally);
    }
    match programs.get(due) {
        None => Ok(tally),
        Some(lost) => Err(io::Error::other(format!(
            "faultline failed on `{}`",
            lost.path.display()
        ))),
    }
}
