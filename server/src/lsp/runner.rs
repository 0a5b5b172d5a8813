//! The threads that carry out runs.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use faultline_diagnose::analysis::{Cancel, Options, Progress, Report, Session, Status};
use faultline_diagnose::source::{normalize, read_text};
use faultline_suite::{defines_main, load_plans};
use tower_lsp::lsp_types::MessageType;

use super::features::{summary, wording};
use super::files::{RunFiles, Seen};
use super::program::{Program, index_of};
use super::rename::Rename;
use super::shared::{Disk, Shared};
use super::watcher::watch;
use super::workspace::Workspace;

/// Several, so that a slow program does not hold up the one that was just saved.
const WORKERS: usize = 3;
/// How long a check waits for the session of a cancelled run, before it starts with a new one.
const HANDOVER: Duration = Duration::from_millis(50);

pub(super) fn start(shared: &Arc<Shared>) {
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

/// Waits until there is work. What is open and was asked for last goes first: the user is looking
/// at it.
fn next_job(shared: &Shared) -> Job {
    shared.wait_for(|workspace| {
        let now = Instant::now();
        let waiting = || {
            let programs = workspace.programs.values();
            programs.filter_map(|program| Some((start_of(program, now)?, program)))
        };
        let ready = waiting().filter(|&(due, _)| due <= now);
        let next = ready.max_by_key(|&(due, program)| (workspace.is_in_view(program), due));
        if let Some(path) = next.map(|(_, program)| program.path.clone()) {
            let options = workspace.options(&path);
            return Ok(Job::take(workspace.start_program(path), options));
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
    previous: Option<Arc<Report>>,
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
            previous: program.report.clone(),
        }
    }

    fn run(mut self, shared: &Shared) {
        tracing::debug!("{}: starting {:?}", self.path.display(), self.task);
        let start = Instant::now();
        let session = self.session.take();
        let mut host = None;
        let (session, report) = survive(&self.path, session, |session| match self.task {
            Task::Check => {
                host = self.find_host(shared);
                match host {
                    Some(_) => Some(self.untested()),
                    None => self.check(session, shared),
                }
            }
            Task::Refine(index) => session.refine(index?, &self.options, &self.cancel),
        });
        match &report {
            Some(report) => tracing::info!("{}", wording::log_line(report, start.elapsed())),
            None => tracing::debug!("{}: cancelled", self.path.display()),
        }
        let is_deleted = !Disk.exists(&self.path);
        let untested = report.as_ref().is_some_and(|report| report.untested);
        let files = RunFiles {
            shared,
            seen: &self.seen,
        };
        let lacks_tests =
            untested && read_text(&files, &self.path).is_ok_and(|it| defines_main(&it));
        let rename = is_deleted.then(|| self.guess_rename()).flatten();
        shared.change(|workspace| {
            if let Some(program) = workspace.program_that_saw(&self.path, &self.seen) {
                (program.session, program.job) = (session, None);
                (program.is_deleted, program.lacks_tests) = (is_deleted, lacks_tests);
            }
            if let Some(rename) = rename {
                workspace.offer_rename(rename);
            }
            if !self.cancel.is_cancelled() {
                self.finish(workspace, report);
                if let Task::Check = self.task {
                    workspace.set_host(&self.path, host);
                }
            }
        });
    }

    /// Another program whose report does for this file too, so that nothing is run twice.
    fn find_host(&self, shared: &Shared) -> Option<PathBuf> {
        if self.previous.as_ref().is_some_and(|it| !it.untested) {
            return None;
        }
        let files = RunFiles {
            shared,
            seen: &self.seen,
        };
        let plans = load_plans(&files, &self.path, None, self.options.root.as_deref());
        let users = Vec::from_iter(plans.into_iter().map(|plan| normalize(&plan.program)));
        shared.read(|workspace| workspace.host_for(&self.path, &users))
    }

    fn untested(&self) -> Report {
        let mut report = Report::new(self.path.display().to_string(), Status::Error);
        report.untested = true;
        report
    }

    fn guess_rename(&self) -> Option<Rename> {
        let mut sources = self.previous.as_ref()?.sources.iter();
        let source = sources.find(|source| source.path == self.path)?;
        Rename::guess(&self.path, &source.text)
    }

    fn check(&self, session: &mut Session, shared: &Shared) -> Option<Report> {
        let seen = &self.seen;
        let mut on_progress = |progress: Progress<'_>| {
            let (text, early) = match progress {
                Progress::Tested(report) => {
                    let verdicts = summary::verdicts(report);
                    (format!("{verdicts} · looking for the cause"), None)
                }
                Progress::Suspected(report) | Progress::Diagnosed(report) => {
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
        let program = workspace.program_that_saw(&self.path, &self.seen);
        let Some(program) = program.filter(|_| !self.cancel.is_cancelled()) else {
            return;
        };
        if let Some(activity) = &mut program.activity {
            activity.text = text;
        }
        if let Some(report) = early {
            program.show_early(report);
        }
    }

    fn finish(&self, workspace: &mut Workspace, report: Option<Report>) {
        if let Task::Refine(index) = self.task {
            let diagnosis = report.as_ref().and_then(|it| it.diagnoses.get(index?));
            let remark = wording::refinement_remark(diagnosis);
            let remark = remark.map(|text| (MessageType::INFO, text));
            workspace.messages.extend(remark);
        }
        if let Some(program) = workspace.program_that_saw(&self.path, &self.seen) {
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
