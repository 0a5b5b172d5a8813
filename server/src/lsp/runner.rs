//! The threads that carry out runs, and the one that watches the files which they read.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use faultline_diagnose::analysis::{Cancel, Options, Progress, Report, Session};
use faultline_diagnose::source::{Files, read_text};
use faultline_suite::program_path;
use tower_lsp::lsp_types::MessageType;

use super::features::wording;
use super::files::{RunFiles, Seen};
use super::program::{Program, index_of};
use super::shared::{Disk, Shared};
use super::workspace::Workspace;

/// Several, so that a slow program does not hold up the one that was just saved.
const WORKERS: usize = 3;
/// How long a check waits for the session of a cancelled run, before it starts with a new one.
const HANDOVER: Duration = Duration::from_millis(50);
const WATCH_INTERVAL: Duration = Duration::from_millis(200);
/// With very many files the watcher rests this many times as long as it worked, up to a limit.
const WATCH_REST: u32 = 50;
const LONGEST_WATCH_INTERVAL: Duration = Duration::from_secs(2);

pub fn start(shared: &Arc<Shared>) {
    for _ in 0..WORKERS {
        let shared = shared.clone();
        thread::spawn(move || {
            loop {
                next_job(&shared).run(&shared);
            }
        });
    }
    let shared = shared.clone();
    thread::spawn(move || watch(&shared));
}

fn watch(shared: &Shared) -> ! {
    loop {
        let start = Instant::now();
        let watched: Vec<_> = shared.read(|workspace| {
            let settled = workspace.programs.values().filter(|it| it.due.is_none());
            settled
                .map(|it| (it.path.clone(), it.seen.clone()))
                .collect()
        });
        for (path, seen) in watched.iter().filter(|(_, seen)| seen.is_outdated()) {
            tracing::debug!("{}: a file that it read has changed", path.display());
            shared.change(|workspace| {
                if let Some(program) = program_of(workspace, path, seen) {
                    program.check_after(Duration::ZERO);
                }
            });
        }
        let rest = start.elapsed() * WATCH_REST;
        thread::sleep(rest.clamp(WATCH_INTERVAL, LONGEST_WATCH_INTERVAL));
    }
}

/// The program, unless it was closed or has started another check since it saw this.
fn program_of<'a>(
    workspace: &'a mut Workspace,
    path: &Path,
    seen: &Arc<Seen>,
) -> Option<&'a mut Program> {
    let program = workspace.programs.get_mut(path)?;
    Arc::ptr_eq(&program.seen, seen).then_some(program)
}

/// Waits until there is work. What was asked for last goes first: the user is looking at it.
fn next_job(shared: &Shared) -> Job {
    shared.wait_for(|workspace| {
        let now = Instant::now();
        let waiting = || {
            let programs = workspace.programs.values();
            programs.filter_map(|program| Some((start_of(program, now)?, &program.path)))
        };
        if let Some((_, path)) = waiting().filter(|&(due, _)| due <= now).max() {
            let path = path.clone();
            let options = workspace.options(&path);
            return Ok(Job::take(workspace.add_program(path), options));
        }
        Err(waiting().map(|(due, _)| due - now).min())
    })
}

fn start_of(program: &Program, now: Instant) -> Option<Instant> {
    match (program.due, &program.job) {
        (Some(due), None) => Some(due),
        (Some(due), Some(_)) => Some(due + HANDOVER),
        (None, None) => program.to_refine.as_ref().map(|_| now),
        (None, Some(_)) => None,
    }
}

#[derive(Clone, Copy, Debug)]
enum Task {
    Check,
    /// The index of the diagnosis, if the latest report still has it.
    Refine(Option<usize>),
}

struct Job {
    path: PathBuf,
    task: Task,
    session: Option<Session>,
    options: Options,
    seen: Arc<Seen>,
    cancel: Cancel,
}

impl Job {
    fn take(program: &mut Program, options: Options) -> Self {
        let task = if program.due.take().is_some() {
            program.seen = Arc::default();
            Task::Check
        } else {
            let places = program.to_refine.take().unwrap_or_default();
            Task::Refine(index_of(program.diagnoses(), &places))
        };
        Self {
            path: program.path.clone(),
            task,
            session: program.session.take(),
            options,
            seen: program.seen.clone(),
            cancel: program.job.insert(Cancel::default()).clone(),
        }
    }

    fn run(mut self, shared: &Shared) {
        tracing::debug!("{}: starting {:?}", self.path.display(), self.task);
        let start = Instant::now();
        let session = self.session.take();
        let (session, report) = survive(&self.path, session, |session| match self.task {
            Task::Check => self.check(session, shared),
            Task::Refine(index) => session.refine(index?, &self.options, &self.cancel),
        });
        match &report {
            Some(report) => tracing::info!("{}", wording::log_line(report, start.elapsed())),
            None => tracing::debug!("{}: cancelled", self.path.display()),
        }
        let untested = report.as_ref().is_some_and(|report| report.untested);
        let owners = untested.then(|| programs_naming(&self.path, self.options.root.as_deref()));
        shared.change(|workspace| {
            if let Some(program) = program_of(workspace, &self.path, &self.seen) {
                (program.session, program.job) = (session, None);
            }
            if !self.cancel.is_cancelled() {
                self.finish(workspace, report);
                for owner in owners.into_iter().flatten() {
                    let parts = &mut workspace.add_program(owner).parts;
                    if !parts.contains(&self.path) {
                        parts.push(self.path.clone());
                    }
                }
            }
        });
    }

    fn check(&self, session: &mut Session, shared: &Shared) -> Option<Report> {
        let seen = &self.seen;
        let mut on_progress = |progress: Progress<'_>| {
            let (text, early) = match progress {
                Progress::Tested(report) => {
                    let verdicts = wording::verdicts(report);
                    (format!("{verdicts} · looking for the cause"), None)
                }
                Progress::Diagnosed(report) => {
                    ("looking further".into(), Some(Arc::new(report.clone())))
                }
                _ => return,
            };
            shared.change(|workspace| self.advance(workspace, text, early));
        };
        let files = RunFiles { shared, seen };
        session.check(&files, &self.options, &self.cancel, &mut on_progress)
    }

    fn advance(&self, workspace: &mut Workspace, text: String, early: Option<Arc<Report>>) {
        let program = program_of(workspace, &self.path, &self.seen);
        let Some(program) = program.filter(|_| !self.cancel.is_cancelled()) else {
            return;
        };
        if let Some(activity) = &mut program.activity {
            activity.text = text;
        }
        if let Some(report) = early {
            program.show(report);
        }
    }

    fn finish(&self, workspace: &mut Workspace, report: Option<Report>) {
        if let Task::Refine(index) = self.task {
            let diagnosis = report.as_ref().and_then(|it| it.diagnoses.get(index?));
            let remark = wording::refinement_remark(diagnosis);
            let remark = remark.map(|text| (MessageType::INFO, text));
            workspace.messages.extend(remark);
        }
        if let Some(program) = program_of(workspace, &self.path, &self.seen) {
            if let Some(report) = report {
                program.show(Arc::new(report));
            }
            program.activity.take_if(|_| program.to_refine.is_none());
            program.touch();
        }
    }
}

/// Turns a panic into a report. The session may be broken then, so the next run gets a new one.
fn survive(
    path: &Path,
    session: Option<Session>,
    work: impl FnOnce(&mut Session) -> Option<Report>,
) -> (Option<Session>, Option<Report>) {
    let mut session = session.unwrap_or_else(|| Session::new(path));
    match catch_unwind(AssertUnwindSafe(|| work(&mut session))) {
        Ok(report) => (Some(session), report),
        Err(_) => {
            tracing::error!("{}: the run panicked", path.display());
            let message = "faultline failed on this run through a bug of its own; see its log";
            let file = path.display().to_string();
            (None, Some(Report::failure(file, message.into())))
        }
    }
}

/// A file without tests may be in the `sources` of a sidecar beside it or one folder up.
fn programs_naming(unit: &Path, root: Option<&Path>) -> Vec<PathBuf> {
    // Most have none, and loading their tests would only cost time.
    let has_sources =
        |sidecar: &Path| read_text(&Disk, sidecar).is_ok_and(|it| it.contains("sources"));
    let names_it = |c_file: &PathBuf| {
        let suite = faultline_suite::load(&Disk, c_file, None, root).suite;
        suite.is_some_and(|suite| suite.sources.iter().any(|source| source == unit))
    };
    let nearby = unit.ancestors().skip(1).take(2);
    nearby
        .flat_map(|folder| Disk.list(folder))
        .filter_map(|entry| program_path(&entry.path).filter(|_| has_sources(&entry.path)))
        .filter(|c_file| Disk.exists(c_file) && names_it(c_file))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_costs_one_run_and_its_session() {
        let path = Path::new("a.c");
        let (session, report) = survive(path, None, |_| panic!("out of clauses"));
        assert!(session.is_none());
        assert!(report.unwrap().errors[0].message.contains("bug of its own"));
        let (session, _) = survive(path, session, |_| None);
        assert!(session.is_some());
    }
}
