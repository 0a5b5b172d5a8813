//! One C file, checked again and again. This is the boundary at which a run that was cancelled, or
//! that panicked, becomes a result.
//!
//! A file without tests of its own stands for the programs that it is part of. Each of those is a
//! `member` of the session, and `library` makes one report of them all.

mod library;
mod member;
mod merge;
mod single_run;

use std::io::Write;
use std::path::{Path, PathBuf};

use faultline_ir::source::Files;
use faultline_suite::{LoadedPlan, load_plan_in, load_plans};
use faultline_testing::clock::Clock;
use faultline_testing::parallel;

use crate::analysis::{Cancel, Options, Progress, Report, Status};
use crate::preview::Listener;
use crate::reference::Hiding;
use crate::selection;
use library::Library;
use member::{Context, Export, Member};
use merge::Origin;
pub use single_run::SingleRun;

/// Keeps what earlier runs on one C file found, so that a later run repeats as little as it can.
/// It needs no particular stack size, and a panic inside comes back as a report with an error.
///
/// The file may also be a source file or a header of a library. The report is then about all the
/// test programs that use it.
pub struct Session {
    path: PathBuf,
    /// The folder in whose search the file was found.
    found_in: Option<PathBuf>,
    members: Vec<Member>,
    /// The report of the last check, and where each of its diagnoses comes from.
    last: Option<(Report, Vec<Origin>)>,
}

impl Session {
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            found_in: None,
            members: Vec::new(),
            last: None,
        }
    }

    /// For one of all the C files in a folder. It does not stand for the programs that it is part
    /// of, as those get their own turn.
    pub fn found_in(folder: impl Into<PathBuf>, path: impl Into<PathBuf>) -> Self {
        Self {
            found_in: Some(folder.into()),
            ..Self::new(path)
        }
    }

    /// Only runs the tests. `None` if cancelled.
    pub fn test(
        &mut self,
        files: &dyn Files,
        options: &Options,
        cancel: &Cancel,
    ) -> Option<Report> {
        self.run(options, cancel, |session, context| {
            let mut plans = session.load(files, context);
            match &mut session.members[..] {
                [only] => only.test(files, plans.remove(0), context),
                members => {
                    Library::test(files, &session.path, members, plans, context, None).report()
                }
            }
        })
    }

    /// As [`Self::check`], for a caller that only wants the end.
    pub fn check_quietly(
        &mut self,
        files: &dyn Files,
        options: &Options,
        cancel: &Cancel,
    ) -> Option<Report> {
        self.check_with(files, options, cancel, None)
    }

    /// Runs the tests and diagnoses. `None` if cancelled.
    pub fn check(
        &mut self,
        files: &dyn Files,
        options: &Options,
        cancel: &Cancel,
        progress: &mut (dyn FnMut(Progress<'_>) + Send),
    ) -> Option<Report> {
        self.check_with(files, options, cancel, Some(progress))
    }

    fn check_with(
        &mut self,
        files: &dyn Files,
        options: &Options,
        cancel: &Cancel,
        listener: Option<Listener>,
    ) -> Option<Report> {
        self.last = None;
        let mut origins = Vec::new();
        let report = self.run(options, cancel, |session, context| {
            let mut plans = session.load(files, context);
            let report;
            (report, origins) = match &mut session.members[..] {
                [only] => merge::alone(only.check(files, plans.remove(0), context, listener)),
                members => {
                    let mut listener = listener;
                    let early = listener.as_mut().map(|it| &mut **it as Listener);
                    Library::test(files, &session.path, members, plans, context, early)
                        .diagnose(listener)
                }
            };
            report
        })?;
        self.last = Some((report.clone(), origins));
        Some(report)
    }

    /// The last report of [`Self::check`], with the diagnosis at this index refined as well.
    /// `None` if cancelled, or if there is no such diagnosis.
    pub fn refine(
        &mut self,
        diagnosis: usize,
        options: &Options,
        cancel: &Cancel,
    ) -> Option<Report> {
        let (before, origins) = (self.last).take_if(|(_, origins)| diagnosis < origins.len())?;
        let origin = origins[diagnosis];
        let report = self.run(options, cancel, |session, context| {
            let mut report = before.clone();
            if let Some(own) = session.members[origin.member].refine(origin.diagnosis, context) {
                let faults = &own.diagnoses[origin.diagnosis].faults;
                report.diagnoses[diagnosis].faults.clone_from(faults);
                report.work = own.work;
            }
            report
        });
        let kept = report.clone().filter(|it| it.status != Status::Error);
        self.last = Some((kept.unwrap_or(before), origins));
        report
    }

    /// Writes the whole MaxSAT formula if a test fails. The report has the verdicts, or the errors.
    pub fn wcnf(
        &mut self,
        files: &dyn Files,
        options: &Options,
        out: &mut (dyn Write + Send),
    ) -> Report {
        self.export(Export::Formula, files, options, out)
    }

    /// As [`Self::wcnf`], for the unrolled and relaxed program as C.
    pub fn instrument(
        &mut self,
        files: &dyn Files,
        options: &Options,
        out: &mut (dyn Write + Send),
    ) -> Report {
        self.export(Export::InstrumentedProgram, files, options, out)
    }

    fn export(
        &mut self,
        export: Export,
        files: &dyn Files,
        options: &Options,
        out: &mut (dyn Write + Send),
    ) -> Report {
        let report = self.run(options, &Cancel::default(), |session, context| {
            let mut plans = session.load(files, context);
            match &mut session.members[..] {
                [only] => only.export(export, files, plans.remove(0), context, out),
                _ => several_programs(&session.path, &plans),
            }
        });
        report.expect("nobody else has the means to cancel this run")
    }

    /// The tests of each program, with a member for each in the same order.
    fn load(&mut self, files: &dyn Files, context: &Context) -> Vec<LoadedPlan> {
        let options = context.options;
        let (tests, root) = (options.tests.as_deref(), options.root.as_deref());
        let files = &Hiding::new(files, &options.helpers(), &self.path);
        let mut plans = match &self.found_in {
            Some(folder) => vec![load_plan_in(files, folder, &self.path, tests, root)],
            None => load_plans(files, &self.path, tests, root),
        };
        selection::keep_programs(files, &mut plans, options, &context.clock);
        let mut before = std::mem::take(&mut self.members);
        let member = |plan: &LoadedPlan| {
            let known = before.iter().position(|it| it.program == plan.program);
            known.map_or_else(|| Member::new(&plan.program), |at| before.swap_remove(at))
        };
        self.members = plans.iter().map(member).collect();
        plans
    }

    fn run(
        &mut self,
        options: &Options,
        cancel: &Cancel,
        work: impl FnOnce(&mut Self, &Context) -> Report + Send,
    ) -> Option<Report> {
        let file = self.path.to_string_lossy().into_owned();
        let context = Context {
            file: &file,
            options,
            clock: Clock::start(options.timeout, cancel),
        };
        let outcome =
            std::thread::scope(
                |scope| match parallel::spawn(scope, || work(self, &context)) {
                    Ok(thread) => thread.join().map_err(|panic| {
                        format!(
                            "faultline failed on this program, which is a bug in faultline: {}",
                            panic_text(&*panic)
                        )
                    }),
                    Err(error) => Err(format!("cannot start a thread: {error}")),
                },
            );
        let report = outcome.unwrap_or_else(|message| {
            self.members.iter_mut().for_each(Member::forget);
            Report::failure(file.clone(), message)
        });
        (!cancel.is_cancelled()).then_some(report)
    }
}

fn several_programs(path: &Path, plans: &[LoadedPlan]) -> Report {
    let message = format!(
        "`{}` is part of {} programs; name one, such as `{}`",
        path.display(),
        plans.len(),
        plans[0].program.display(),
    );
    Report::failure(path.to_string_lossy().into_owned(), message)
}

fn panic_text(panic: &(dyn std::any::Any + Send)) -> &str {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    owned
        .or(panic.downcast_ref::<&str>().copied())
        .unwrap_or("no message")
}
