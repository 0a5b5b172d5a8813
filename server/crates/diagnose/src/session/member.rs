//! One program of a session, and what its last check left.

use std::io::Write;
use std::path::{Path, PathBuf};

use faultline_ir::source::Files;
use faultline_localize::write_instrumented;
use faultline_suite::LoadedPlan;
use faultline_testing::clock::Clock;
use faultline_testing::counters::Counters;

use crate::analysis::{Error, Options, Report, Status, Work};
use crate::cache::Cache;
use crate::pipeline::{Checked, Pipeline};
use crate::preview::Listener;

/// What all members share during one run.
#[derive(Clone)]
pub(super) struct Context<'a> {
    /// The session's file, as the reports name it.
    pub file: &'a str,
    pub options: &'a Options,
    pub clock: Clock,
}

impl Context<'_> {
    /// With this share of the time that is left.
    pub(super) fn for_share(&self, share: f64) -> Self {
        Self {
            clock: self.clock.share_of_rest(share),
            ..self.clone()
        }
    }
}

pub(super) struct Member {
    pub program: PathBuf,
    /// When its tests were last run by [`Self::test`].
    pub has_failed: bool,
    cache: Cache,
    last: Option<(Checked, Report)>,
}

/// What can be written for another tool.
#[derive(Clone, Copy)]
pub(super) enum Export {
    Formula,
    InstrumentedProgram,
}

impl Member {
    pub(super) fn new(program: &Path) -> Self {
        Self {
            program: program.to_owned(),
            has_failed: false,
            cache: Cache::default(),
            last: None,
        }
    }

    /// After a panic, nothing that was kept can be relied on.
    pub(super) fn forget(&mut self) {
        *self = Self::new(&self.program);
    }

    pub(super) fn test(
        &mut self,
        files: &dyn Files,
        plan: LoadedPlan,
        context: &Context,
    ) -> Report {
        let assumption = plan.assumption.clone();
        let mut report = self.run(context, |pipeline| drop(pipeline.test(files, plan)));
        self.has_failed = report.status == Status::Fail;
        report.notes.extend(assumption);
        report
    }

    pub(super) fn check(
        &mut self,
        files: &dyn Files,
        plan: LoadedPlan,
        context: &Context,
        listener: Option<Listener>,
    ) -> Report {
        let mut checked = None;
        self.last = None;
        let assumption = plan.assumption.clone();
        let mut report = self.run(context, |pipeline| {
            checked = pipeline.check(files, plan, listener);
            if let Some(done) = checked.as_ref().filter(|_| context.options.refine) {
                (0..pipeline.report.diagnoses.len()).for_each(|index| pipeline.refine(done, index));
            }
        });
        report.notes.extend(assumption);
        self.last = checked.map(|checked| (checked, report.clone()));
        report
    }

    /// A check that does not count as its last.
    pub(super) fn check_aside(
        &mut self,
        files: &dyn Files,
        plan: LoadedPlan,
        context: &Context,
    ) -> Report {
        self.run(context, |pipeline| drop(pipeline.check(files, plan, None)))
    }

    /// Its own last report, with one more diagnosis refined.
    pub(super) fn refine(&mut self, diagnosis: usize, context: &Context) -> Option<Report> {
        let (checked, before) = self.last.take()?;
        let report = self.run(context, |pipeline| {
            pipeline.report = before.clone();
            pipeline.refine(&checked, diagnosis);
        });
        self.last = Some((checked, before));
        Some(report)
    }

    pub(super) fn export(
        &mut self,
        export: Export,
        files: &dyn Files,
        plan: LoadedPlan,
        context: &Context,
        out: &mut dyn Write,
    ) -> Report {
        self.run(context, |pipeline| {
            let Some(failing) = pipeline.test(files, plan) else {
                return;
            };
            let written = match export {
                Export::Formula => pipeline.write_wcnf(&failing.tested, out),
                Export::InstrumentedProgram => {
                    write_instrumented(&failing.tested, &pipeline.clock, out)
                }
            };
            if let Err(message) = written {
                pipeline.report.status = Status::Error;
                pipeline.report.errors.push(Error {
                    location: None,
                    message,
                });
            }
        })
    }

    fn run(&mut self, context: &Context, work: impl FnOnce(&mut Pipeline)) -> Report {
        let mut pipeline = Pipeline {
            cache: &mut self.cache,
            options: context.options,
            clock: context.clock.clone(),
            counters: Counters::default(),
            report: Report::new(context.file.to_owned(), Status::Error),
        };
        work(&mut pipeline);
        Report {
            work: Work::of(&pipeline.counters),
            ..pipeline.report
        }
    }
}
