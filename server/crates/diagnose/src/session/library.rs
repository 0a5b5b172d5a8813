//! Checks a file that several test programs use.
//!
//! All of them are run. One fault often fails many, so they are not all diagnosed: it starts with
//! the one most likely to be about the file, and stops once a fix mends them all.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use faultline_ir::source::{Files, MemoryFiles, Overlay, Position};
use faultline_suite::LoadedPlan;
use faultline_testing::{budget, parallel};

use super::member::{Context, Member};
use super::merge::{self, Origin, Part};
use crate::analysis::{Edit, Options, Progress, Report, Status};
use crate::preview::Listener;

pub(super) struct Library<'a> {
    files: &'a dyn Files,
    file: &'a Path,
    context: &'a Context<'a>,
    members: &'a mut [Member],
    plans: Vec<LoadedPlan>,
    /// One for each member.
    parts: Vec<Part>,
}

impl<'a> Library<'a> {
    pub(super) fn test(
        files: &'a dyn Files,
        file: &'a Path,
        members: &'a mut [Member],
        mut plans: Vec<LoadedPlan>,
        context: &'a Context<'a>,
    ) -> Self {
        name_tests_by_program(&mut plans);
        // One note speaks for all of them.
        plans.iter_mut().for_each(|plan| plan.assumption = None);
        // If time runs out, it does so on the programs that have least to do with the file.
        let mut jobs = Vec::from_iter(members.iter_mut().map(Mutex::new).enumerate());
        jobs.sort_by_key(|&(index, _)| !is_named_after(&plans[index].program, file));
        let mut parts = side_by_side(context, &jobs, |(index, member), context| {
            let mut member = member.lock().unwrap_or_else(PoisonError::into_inner);
            let report = member.test(files, plans[*index].clone(), context);
            (*index, Part::new(&member.program, report))
        });
        parts.sort_by_key(|&(index, _)| index);
        Self {
            files,
            file,
            context,
            members,
            plans,
            parts: parts.into_iter().map(|(_, part)| part).collect(),
        }
    }

    pub(super) fn report(&self) -> Report {
        merge::all(self.context, &self.parts).0
    }

    pub(super) fn diagnose(mut self, mut listener: Option<Listener>) -> (Report, Vec<Origin>) {
        let failing = self.failing();
        if let Some(listener) = listener.as_mut().filter(|_| !failing.is_empty()) {
            listener(Progress::Tested(&self.report()));
        }
        for (&index, share) in failing.iter().zip(budget::LIBRARY_SHARES) {
            self.diagnose_member(index, share, listener.take());
            if self.keep_fixes_that_mend_all(index) || self.context.clock.is_up() {
                break;
            }
        }
        merge::all(self.context, &self.parts)
    }

    /// The best to diagnose first: one that is named after the file, and then the smallest.
    fn failing(&self) -> Vec<usize> {
        let mut failing = Vec::from_iter(0..self.parts.len());
        failing.retain(|&index| self.parts[index].report.status == Status::Fail);
        failing.sort_by_key(|&index| {
            let Part {
                program, report, ..
            } = &self.parts[index];
            let bytes: usize = report.sources.iter().map(|it| it.text.len()).sum();
            (!is_named_after(program, self.file), bytes)
        });
        failing
    }

    fn diagnose_member(&mut self, index: usize, share: f64, listener: Option<Listener>) {
        let context = Context {
            clock: self.context.clock.share_of_rest(share),
            ..self.context.clone()
        };
        let parts = &self.parts;
        let mut relay = listener.map(|listener| {
            let context = &context;
            move |progress: Progress<'_>| {
                if let Progress::Diagnosed(early) = progress {
                    let mut parts = parts.clone();
                    parts[index].take_diagnoses(early.clone());
                    listener(Progress::Diagnosed(&merge::all(context, &parts).0));
                }
            }
        });
        let relay = relay.as_mut().map(|it| it as Listener);
        let report =
            self.members[index].check(self.files, self.plans[index].clone(), &context, relay);
        self.parts[index].take_diagnoses(report);
    }

    /// A member only knows that its fixes pass its own tests. Returns whether any is left.
    fn keep_fixes_that_mend_all(&mut self, index: usize) -> bool {
        let mut diagnoses = std::mem::take(&mut self.parts[index].report.diagnoses);
        for diagnosis in &mut diagnoses {
            diagnosis
                .fix
                .take_if(|fix| !self.others_pass_with(index, &fix.edits));
            diagnosis
                .guess
                .take_if(|guess| !self.others_pass_with(index, &guess.edits));
        }
        let has_fix = diagnoses.iter().any(|diagnosis| diagnosis.fix.is_some());
        self.parts[index].report.diagnoses = diagnoses;
        has_fix
    }

    fn others_pass_with(&self, member: usize, edits: &[Edit]) -> bool {
        let files = Overlay::new(self.files, edited(&self.parts[member].report, edits));
        // Those that fail now are the likeliest to refute the edits.
        [Status::Fail, Status::Pass].into_iter().all(|status| {
            let mut others = Vec::from_iter(0..self.parts.len());
            others.retain(|&it| it != member && self.parts[it].report.status == status);
            others
                .chunks(self.context.options.threads.max(1))
                .all(|chunk| {
                    let passes = side_by_side(self.context, chunk, |&index, context| {
                        let plan = self.plans[index].clone();
                        Member::new(&plan.program)
                            .test(&files, plan, context)
                            .status
                            == Status::Pass
                    });
                    passes.into_iter().all(|passes| passes)
                })
        })
    }
}

/// Each job gets one thread.
fn side_by_side<T: Sync, R: Send>(
    context: &Context,
    jobs: &[T],
    work: impl Fn(&T, &Context) -> R + Sync,
) -> Vec<R> {
    let threads = context.options.threads.clamp(1, budget::PROGRAMS_AT_ONCE);
    let options = Options {
        threads: 1,
        ..context.options.clone()
    };
    let context = Context {
        options: &options,
        ..context.clone()
    };
    parallel::map(threads, jobs, |job| work(job, &context))
}

/// As `test_ring.c` is after `ring.c` and `ring.h`.
fn is_named_after(program: &Path, file: &Path) -> bool {
    let letters = |path: &Path| -> String {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        stem.to_lowercase().matches(char::is_alphanumeric).collect()
    };
    letters(program).contains(&letters(file))
}

/// In one report, `test 1` of two sidecars has to be told apart.
fn name_tests_by_program(plans: &mut [LoadedPlan]) {
    let programs = Vec::from_iter(plans.iter().map(|it| it.program.clone()));
    for (loaded, program) in plans.iter_mut().zip(&programs) {
        let file_name = program.file_name().unwrap_or_default();
        let namesakes = programs.iter().filter(|it| it.ends_with(file_name));
        let label = match namesakes.count() {
            1 => file_name.to_string_lossy(),
            _ => program.to_string_lossy(),
        };
        for test in loaded.plan.iter_mut().flat_map(|plan| &mut plan.tests) {
            test.name = match *test.name == *file_name {
                true => label.to_string(),
                false => format!("{label}: {}", test.name),
            };
        }
    }
}

/// The files of a report that the edits change, as they would be.
fn edited(report: &Report, edits: &[Edit]) -> MemoryFiles {
    report
        .sources
        .iter()
        .fold(MemoryFiles::default(), |files, source| {
            let own = edits.iter().filter(|it| *source.path == *it.location.file);
            let mut own = Vec::from_iter(own);
            own.sort_by_key(|edit| &edit.location);
            let mut text = source.text.to_string();
            for Edit { location, new_text } in own.iter().rev() {
                let offset = |line, column| source.offset(Position { line, column }) as usize;
                let start = offset(location.line, location.column);
                text.replace_range(
                    start..offset(location.end_line, location.end_column),
                    new_text,
                );
            }
            match own.is_empty() {
                true => files,
                false => files.with(&source.path, text),
            }
        })
}
