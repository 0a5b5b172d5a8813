//! One C file, checked again and again. This is the boundary at which a run that was cancelled, or
//! that panicked, becomes a result.

use std::io::Write;
use std::path::PathBuf;

use faultline_ir::source::Files;
use faultline_testing::clock::Clock;
use faultline_testing::counters::Counters;
use faultline_testing::parallel;

use crate::analysis::{Cancel, Error, Options, Progress, Report, Status, Work};
use crate::cache::Cache;
use crate::pipeline::{Checked, Pipeline};
use crate::preview::Listener;

/// Keeps what earlier runs on one C file found, so that a later run repeats as little as it can.
/// It needs no particular stack size, and a panic inside comes back as a report with an error.
pub struct Session {
    path: PathBuf,
    cache: Cache,
    last: Option<(Checked, Report)>,
}

impl Session {
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            cache: Cache::default(),
            last: None,
        }
    }

    /// Only runs the tests. `None` if cancelled.
    pub fn test(
        &mut self,
        files: &dyn Files,
        options: &Options,
        cancel: &Cancel,
    ) -> Option<Report> {
        let path = self.path.clone();
        self.run(options, cancel, |pipeline| {
            drop(pipeline.test(files, &path))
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
        let (path, mut checked) = (self.path.clone(), None);
        self.last = None;
        let report = self.run(options, cancel, |pipeline| {
            let Some(done) = pipeline.check(files, &path, listener) else {
                return;
            };
            if options.refine {
                (0..pipeline.report.diagnoses.len())
                    .for_each(|index| pipeline.refine(&done, index));
            }
            checked = Some(done);
        })?;
        self.last = checked.map(|checked| (checked, report.clone()));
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
        let (checked, before) = self
            .last
            .take_if(|(_, report)| diagnosis < report.diagnoses.len())?;
        let report = self.run(options, cancel, |pipeline| {
            pipeline.report = before.clone();
            pipeline.refine(&checked, diagnosis);
        });
        let kept = report
            .clone()
            .filter(|report| report.status != Status::Error)
            .unwrap_or(before);
        self.last = Some((checked, kept));
        report
    }

    /// Writes the whole MaxSAT formula if a test fails. The report has the verdicts, or the errors.
    pub fn wcnf(
        &mut self,
        files: &dyn Files,
        options: &Options,
        out: &mut (dyn Write + Send),
    ) -> Report {
        let path = self.path.clone();
        let report = self.run(options, &Cancel::default(), |pipeline| {
            let Some(failing) = pipeline.test(files, &path) else {
                return;
            };
            if let Err(message) = pipeline.write_wcnf(&failing.tested, out) {
                pipeline.report.status = Status::Error;
                pipeline.report.errors.push(Error {
                    location: None,
                    message,
                });
            }
        });
        report.expect("nobody else has the means to cancel this run")
    }

    fn run(
        &mut self,
        options: &Options,
        cancel: &Cancel,
        work: impl FnOnce(&mut Pipeline) + Send,
    ) -> Option<Report> {
        let file = self.path.to_string_lossy().into_owned();
        let mut pipeline = Pipeline {
            cache: &mut self.cache,
            options,
            clock: Clock::start(options.timeout, cancel),
            counters: Counters::default(),
            report: Report::new(file, Status::Error),
        };
        let outcome =
            std::thread::scope(
                |scope| match parallel::spawn(scope, || work(&mut pipeline)) {
                    Ok(thread) => thread.join().map_err(|panic| {
                        format!(
                            "faultline failed on this program, which is a bug in faultline: {}",
                            panic_text(&*panic)
                        )
                    }),
                    Err(error) => Err(format!("cannot start a thread: {error}")),
                },
            );
        let mut report = Report {
            work: Work::of(&pipeline.counters),
            ..pipeline.report
        };
        if let Err(message) = outcome {
            self.cache = Cache::default();
            report = Report::failure(report.file, message);
        }
        (!cancel.is_cancelled()).then_some(report)
    }
}

fn panic_text(panic: &(dyn std::any::Any + Send)) -> &str {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    owned
        .or(panic.downcast_ref::<&str>().copied())
        .unwrap_or("no message")
}
