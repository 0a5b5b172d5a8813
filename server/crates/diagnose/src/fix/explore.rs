//! The search itself: try the likeliest changes first, and build on those that get further.

use faultline_frontend::outline::Outline;
use faultline_ir::{ComponentId, FileId, Span, Table};

use super::change::Change;
use super::draft::{Editor, History};
use super::formats::{self, Formats};
use super::hints::{Hints, needed_values};
use super::trial::{Bench, Outcome};
use super::work::Work;
use super::{Lead, Limits, candidates};
use crate::finding::Finding;
use crate::subject::Subject;

/// All the work of one search, and how much of it the unchanged program and each draft may get.
const BUDGET: u64 = 60_000_000;
const FIRST_BUDGET: u64 = 30_000_000;
const DRAFT_BUDGET: u64 = 6_000_000;
/// Once there is a fix, changes that cost up to this much more are still tried.
const MARGIN: u32 = 8;
/// For each change after the first.
const FURTHER_CHANGE: u32 = 4;
const MAX_CHANGES: usize = 4;
const MAX_FIXES: usize = 12;
/// How many drafts one program leads to.
const BRANCHING: usize = 4;
/// Changes in one compile, at first and later.
const BATCHES: [usize; 2] = [32, 96];

/// A draft that is yet to be looked at.
struct Pending {
    history: History,
    /// The greatest goes first.
    promise: f32,
}

pub struct Explorer<'a> {
    editor: Editor<'a>,
    work: Work,
    pending: Vec<Pending>,
    /// Verified, and in the order found.
    pub fixes: Vec<History>,
    pub leads: Vec<Lead>,
}

/// A program under search, with what led to it.
struct Stage<'a> {
    subject: &'a Subject,
    outlines: Table<FileId, Outline>,
    history: History,
    promise: f32,
}

impl<'a> Stage<'a> {
    fn new(subject: &'a Subject, Pending { history, promise }: Pending) -> Self {
        let files = subject.sources.files.iter();
        let outlines = files
            .map(|(id, file)| Outline::new(id, file.text.clone()))
            .collect();
        Self {
            subject,
            outlines,
            history,
            promise,
        }
    }

    fn then(&self, change: &Change) -> History {
        let mut history = self.history.then(change, self.subject);
        history.cost += if self.history.length > 0 {
            FURTHER_CHANGE
        } else {
            0
        };
        history
    }
}

impl<'a> Explorer<'a> {
    pub fn new(editor: Editor<'a>) -> Self {
        Self {
            editor,
            work: Work::default(),
            pending: Vec::new(),
            fixes: Vec::new(),
            leads: Vec::new(),
        }
    }

    fn limits(&self) -> &'a Limits<'a> {
        self.editor.limits
    }

    pub fn run(&mut self, findings: &[Finding]) {
        let subject = self.editor.original;
        let stage = Stage::new(
            subject,
            Pending {
                history: History::default(),
                promise: 0.0,
            },
        );
        if self.try_formats(&stage) {
            return;
        }
        for finding in findings
            .iter()
            .filter(|it| !it.shared.formats.is_empty())
            .take(2)
        {
            self.postpone_formats(&stage, &finding.shared.formats, 0.5);
        }
        let diagnosed: Vec<ComponentId> = findings
            .iter()
            .flat_map(|it| it.components.clone())
            .collect();
        self.try_changes(
            &stage,
            self.editor.bench,
            needed_values(subject, findings),
            &diagnosed,
            FIRST_BUDGET,
        );
        let mut seen = Vec::new();
        while let Some(next) = self.next_pending() {
            if !seen.contains(&next.history.patch) {
                seen.push(next.history.patch.clone());
                self.build_on(next);
            }
        }
    }

    /// No dearer fix is of interest.
    fn ceiling(&self) -> u32 {
        let costs = self.fixes.iter().map(|fix| fix.cost + MARGIN);
        costs.min().unwrap_or(u32::MAX)
    }

    fn next_pending(&mut self) -> Option<Pending> {
        let ceiling = self.ceiling();
        self.pending.retain(|it| {
            it.history.cost + FURTHER_CHANGE + MARGIN < ceiling && it.history.length < MAX_CHANGES
        });
        self.pending.sort_by(|a, b| a.promise.total_cmp(&b.promise));
        self.pending
            .pop()
            .filter(|_| self.work.0 < BUDGET && !(self.limits().stop)())
    }

    fn build_on(&mut self, pending: Pending) {
        let Some(subject) = self
            .editor
            .subject(&pending.history.patch.0, &mut self.work)
        else {
            return;
        };
        if subject.failing.is_empty() {
            return self.accept(pending.history);
        }
        let stage = Stage::new(&subject, pending);
        if !self.try_formats(&stage) {
            let bench = Bench::new(&subject, self.limits(), &mut self.work);
            self.try_changes(&stage, &bench, Vec::new(), &[], DRAFT_BUDGET);
        }
    }

    /// Keeps a fix if it holds up and no cheaper one has its places.
    fn accept(&mut self, mut history: History) {
        let lines = |history: &History| -> Vec<Span> {
            history
                .places
                .iter()
                .map(|&(span, _)| {
                    super::Place::at(self.editor.original, span).statement(self.editor.original)
                })
                .collect()
        };
        let places = lines(&history);
        let is_known = |fix: &History| fix.cost <= history.cost && lines(fix) == places;
        if self.fixes.len() < MAX_FIXES
            && !self.fixes.iter().any(is_known)
            && let Some(surcharge) = self.editor.verify(&history.patch.0, &mut self.work)
        {
            history.cost += surcharge;
            self.fixes.push(history);
        }
    }

    /// Whether other formats give a fix so plain that no other needs looking for.
    fn try_formats(&mut self, stage: &Stage) -> bool {
        let solved = formats::solve(stage.subject);
        self.work.0 += 200_000;
        let mut is_plain = false;
        for formats in solved.exact.iter().take(3) {
            let known = self.fixes.len();
            if let Some(change) = formats::change(stage.subject, &stage.outlines, formats) {
                self.accept(stage.then(&change));
            }
            is_plain |= self.fixes.len() > known && formats::is_slip(stage.subject, formats);
        }
        for (formats, gain) in solved.partial.iter().zip([0.6, 0.3, 0.3]) {
            self.postpone_formats(stage, formats, gain);
        }
        is_plain
    }

    fn postpone_formats(&mut self, stage: &Stage, formats: &Formats, gain: f32) {
        if let Some(change) = formats::change(stage.subject, &stage.outlines, formats) {
            self.postpone(stage, &change, gain);
        }
    }

    fn postpone(&mut self, stage: &Stage, change: &Change, gain: f32) {
        self.pending.push(Pending {
            history: stage.then(change),
            promise: stage.promise / 2.0 + promise(change, gain),
        });
    }

    fn try_changes(
        &mut self,
        stage: &Stage,
        bench: &Bench,
        needed: Vec<(Span, i32)>,
        diagnosed: &[ComponentId],
        budget: u64,
    ) {
        let hints = Hints::new(stage.subject, needed);
        let ordered = candidates::ordered(stage.subject, &stage.outlines, &hints, diagnosed);
        self.work.0 += 400 * ordered.len() as u64;
        let end = self.work.0 + budget;
        let mut rest = &ordered[..];
        let mut partial: Vec<(Change, Outcome)> = Vec::new();
        while !rest.is_empty() && self.work.0 < end && !(self.limits().stop)() {
            let batch = BATCHES[usize::from(rest.len() < ordered.len())];
            let (wave, later) = rest.split_at(rest.len().min(2 * batch));
            rest = later;
            let is_cheap = |change: &&Change| stage.history.cost + change.cost <= self.ceiling();
            let wave = wave
                .iter()
                .map(|(_, change)| change)
                .filter(is_cheap)
                .collect();
            for (change, outcome) in self.try_wave(bench, wave) {
                if outcome.passes() {
                    self.accept(stage.then(&change));
                } else {
                    partial.push((change, outcome));
                }
            }
        }
        self.follow_up(stage, partial);
    }

    /// The useful changes, the cheapest first.
    fn try_wave(&mut self, bench: &Bench, wave: Vec<&Change>) -> Vec<(Change, Outcome)> {
        let (together, alone): (Vec<_>, Vec<_>) =
            wave.into_iter().partition(|it| it.part.variants.is_some());
        let halves = together.chunks(together.len().div_ceil(2).max(16));
        let jobs: Vec<&[&Change]> = halves.chain(alone.chunks(1)).collect();
        let done = crate::parallel::map(self.limits().threads, &jobs, |job| {
            let mut work = Work::default();
            (bench.try_all(job, &mut work), work)
        });
        self.work.0 += done.iter().map(|(_, work)| work.0).sum::<u64>();
        let mut useful: Vec<_> = done.into_iter().flat_map(|(useful, _)| useful).collect();
        useful.sort_by_key(|(change, _)| change.cost);
        useful
    }

    /// Notes the changes that mend only a part as evidence, and plans to build on the best.
    fn follow_up(&mut self, stage: &Stage, mut partial: Vec<(Change, Outcome)>) {
        let gain = |outcome: &Outcome| outcome.gain - outcome.broken;
        if stage.history.length == 0 {
            for (change, outcome) in &partial {
                self.leads.extend(change.places.iter().map(|&span| Lead {
                    span,
                    size: change.cost,
                    outcome: *outcome,
                }));
            }
        }
        partial.sort_by(|a, b| promise(&b.0, gain(&b.1)).total_cmp(&promise(&a.0, gain(&a.1))));
        let mut taken: Vec<&[Span]> = Vec::new();
        for (change, outcome) in &partial {
            if taken.len() < BRANCHING && !taken.contains(&&change.places[..]) {
                taken.push(&change.places);
                self.postpone(stage, change, gain(outcome));
            }
        }
    }
}

fn promise(change: &Change, gain: f32) -> f32 {
    gain - change.cost as f32 / 60.0
}
