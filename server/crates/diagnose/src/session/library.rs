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
    /// The member that was diagnosed before all had run.
    early: Option<(usize, Diagnosed)>,
}

/// One member's report with its diagnoses.
struct Diagnosed {
    with_edits: Report,
    /// Present if edits are not to be shown. They still tell which places explain all programs.
    without_edits: Option<Report>,
}

/// Who is shown the first diagnoses of a member, and along with what.
struct Shown<'s, 'l> {
    parts: &'s [Part],
    /// The member's own part.
    index: usize,
    /// How many there are in all.
    programs: usize,
    listener: Listener<'l>,
}

impl<'a> Library<'a> {
    /// With a listener, the first program that fails is diagnosed while the others still run.
    pub(super) fn test(
        files: &'a dyn Files,
        file: &'a Path,
        members: &'a mut [Member],
        mut plans: Vec<LoadedPlan>,
        context: &'a Context<'a>,
        listener: Option<Listener>,
    ) -> Self {
        name_tests_by_program(&mut plans);
        // One note speaks for all of them.
        plans.iter_mut().for_each(|plan| plan.assumption = None);
        // If time runs out, it does so on the programs that have least to do with the file.
        let mut jobs = Vec::from_iter(members.iter_mut().enumerate());
        jobs.sort_by_cached_key(|(_, it)| (!it.has_failed, distance(files, &it.program, file)));
        let jobs = Vec::from_iter(jobs.into_iter().map(Mutex::new));
        let listener = Mutex::new(listener.filter(|_| context.options.threads > 1));
        let mut tested = side_by_side(context, &jobs, |job, one_thread| {
            let (index, member) = &mut *job.lock().unwrap_or_else(PoisonError::into_inner);
            let plan = &plans[*index];
            let report = member.test(files, plan.clone(), one_thread);
            let part = Part::new(&member.program, report);
            let take_listener = || listener.lock().ok()?.take();
            let early = member
                .has_failed
                .then(take_listener)
                .flatten()
                .map(|listener| {
                    let context = context.for_share(budget::LIBRARY_SHARES[0]);
                    let shown = Shown {
                        parts: std::slice::from_ref(&part),
                        index: 0,
                        programs: plans.len(),
                        listener,
                    };
                    diagnose(member, files, plan, &context, Some(shown))
                });
            (*index, part, early)
        });
        drop(jobs);
        tested.sort_by_key(|&(index, ..)| index);
        let early = (tested.iter_mut()).find_map(|(index, _, early)| Some((*index, early.take()?)));
        Self {
            files,
            file,
            context,
            members,
            plans,
            parts: tested.into_iter().map(|(_, part, _)| part).collect(),
            early,
        }
    }

    pub(super) fn report(&self) -> Report {
        merge::all(self.context, &self.parts, self.parts.len()).0
    }

    pub(super) fn diagnose(mut self, listener: Option<Listener>) -> (Report, Vec<Origin>) {
        let failing = self.failing();
        // What has been shown early stays until the end.
        let mut listener = listener.filter(|_| self.early.is_none() && !failing.is_empty());
        if let Some(listener) = &mut listener {
            listener(Progress::Tested(&self.report()));
        }
        for (&index, share) in failing.iter().zip(budget::LIBRARY_SHARES) {
            let diagnosed = match self.early.take_if(|early| early.0 == index) {
                Some((_, diagnosed)) => diagnosed,
                None => {
                    let (parts, programs) = (&self.parts[..], self.parts.len());
                    let shown = (listener.take()).map(|listener| Shown {
                        parts,
                        index,
                        programs,
                        listener,
                    });
                    let (member, plan) = (&mut self.members[index], &self.plans[index]);
                    diagnose(
                        member,
                        self.files,
                        plan,
                        &self.context.for_share(share),
                        shown,
                    )
                }
            };
            if self.keep_what_mends_all(index, diagnosed) || self.context.clock.is_up() {
                break;
            }
        }
        merge::all(self.context, &self.parts, self.parts.len())
    }

    /// The best to diagnose first.
    fn failing(&self) -> Vec<usize> {
        let mut failing = Vec::from_iter(0..self.parts.len());
        failing.retain(|&index| self.parts[index].report.status == Status::Fail);
        failing.sort_by_cached_key(|&it| distance(self.files, &self.parts[it].program, self.file));
        failing
    }

    /// A member only knows that its edits pass its own tests. Returns whether a fix passes all.
    fn keep_what_mends_all(&mut self, index: usize, diagnosed: Diagnosed) -> bool {
        let Diagnosed {
            mut with_edits,
            without_edits,
        } = diagnosed;
        for diagnosis in &mut with_edits.diagnoses {
            diagnosis
                .fix
                .take_if(|fix| !self.others_pass_with(index, &fix.edits));
            diagnosis
                .guess
                .take_if(|guess| !self.others_pass_with(index, &guess.edits));
        }
        let diagnoses = || with_edits.diagnoses.iter();
        let has_fix = diagnoses().any(|diagnosis| diagnosis.fix.is_some());
        let mending = diagnoses().filter(|it| it.fix.is_some() || it.guess.is_some());
        let mending = mending.map(merge::places_of).collect();
        self.parts[index].take_diagnoses(without_edits.unwrap_or(with_edits), mending);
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

fn diagnose(
    member: &mut Member,
    files: &dyn Files,
    plan: &LoadedPlan,
    context: &Context,
    shown: Option<Shown>,
) -> Diagnosed {
    let mut relay = shown.map(|shown| {
        move |progress: Progress<'_>| {
            if let Progress::Suspected(early) | Progress::Diagnosed(early) = progress {
                let mut parts = shown.parts.to_vec();
                parts[shown.index].take_diagnoses(early.clone(), Vec::new());
                let merged = merge::all(context, &parts, shown.programs).0;
                (shown.listener)(match progress {
                    Progress::Suspected(_) => Progress::Suspected(&merged),
                    _ => Progress::Diagnosed(&merged),
                });
            }
        }
    });
    let relay = relay.as_mut().map(|it| it as Listener);
    let report = member.check(files, plan.clone(), context, relay);
    if context.options.fixes && plan.plan.as_ref().is_none_or(|it| it.fixes) {
        return Diagnosed {
            with_edits: report,
            without_edits: None,
        };
    }
    let (mut plan, mut options) = (plan.clone(), context.options.clone());
    plan.plan.iter_mut().for_each(|it| it.fixes = true);
    (options.fixes, options.refine) = (true, false);
    let context = Context {
        options: &options,
        ..context.clone()
    };
    Diagnosed {
        with_edits: member.check_aside(files, plan, &context),
        without_edits: Some(report),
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

/// Least for a test program that is named after the file, and then for the shortest.
fn distance(files: &dyn Files, program: &Path, file: &Path) -> (bool, usize) {
    let bytes = files.read(program).map_or(0, |text| text.len());
    (!is_named_after(program, file), bytes)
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
