//! The search itself: try the likeliest changes first, and build on those that get further.
//!
//! All stages share one order, so a cheap change to a promising draft comes before a dear change to
//! the user's program.

use faultline_ir::{ComponentId, ComponentKind, Span};
use faultline_testing::finding::Finding;
use faultline_testing::formats::{Formats, is_slip, solve};
use faultline_testing::parallel;
use faultline_testing::place::statements;

use super::change::Change;
use super::editor::Editor;
use super::formats;
use super::hints::{Hints, needed_values};
use super::history::History;
use super::stage::{Pending, Stage};
use super::trial::{Bench, Outcome, Plan};
use super::work::{LONG_TESTS_BUDGET, Work, budget, long_probe_budget, size};
use super::{Lead, candidates, together};

/// Once there is a fix, changes that cost up to this much more are still tried.
const MARGIN: u32 = 7;
/// Dearer edits pass by chance more often than because they are right.
const MAX_COST: u32 = 85;
const MAX_CHANGES: usize = 4;
const MAX_FIXES: usize = 8;
/// What the cheapest changes cost, and so the priority of looking at a draft.
const CHEAPEST: u32 = 10;
const UNLESS_ONE_WILL_DO: i32 = 8;
/// How many drafts one wave of changes leads to.
const BRANCHING: usize = 2;
/// The fewest changes in a wave, which is two compiles.
const WAVE: usize = 96;
/// Where each change costs a long run, a wave has as many as take this many steps.
const LONG_WAVE_STEPS: u64 = 10_000_000;

pub struct Explorer<'a> {
    editor: Editor<'a>,
    work: Work,
    budget: u64,
    /// One place in the logic is known to suffice, so a fix is likely, and one of a single change.
    one_may_do: bool,
    /// Some stage has only long failing tests, and the budget has grown for that.
    has_long_probe: bool,
    stages: Vec<Stage>,
    pending: Vec<Pending>,
    /// The sets of places of the drafts so far, each with its least handicap.
    drafted: Vec<(Vec<Span>, i32)>,
    /// Verified, and in the order found.
    pub fixes: Vec<History>,
    pub leads: Vec<Lead>,
}

impl<'a> Explorer<'a> {
    pub fn new(editor: Editor<'a>) -> Self {
        Self {
            editor,
            work: Work::default(),
            budget: 0,
            one_may_do: false,
            has_long_probe: false,
            stages: Vec::new(),
            pending: Vec::new(),
            drafted: Vec::new(),
            fixes: Vec::new(),
            leads: Vec::new(),
        }
    }

    pub fn run(&mut self, findings: &[Finding]) {
        let tested = self.editor.original;
        let mut stage = Stage::new(tested.clone(), Pending::default(), self.editor.limits.stop);
        if self.try_formats(&mut stage) {
            return;
        }
        if let Some(finding) = findings.first().filter(|it| !it.global.formats.is_empty()) {
            self.postpone_formats(&stage, &finding.global.formats, 0.2);
        }
        let diagnosed: Vec<&[ComponentId]> = findings.iter().map(|it| &it.components[..]).collect();
        self.enter(stage, needed_values(tested, findings), &diagnosed);
        self.try_diagnoses(findings);
        let is_logic = |id: ComponentId| !tested.program.components[id].kind.is_output();
        self.one_may_do = diagnosed
            .iter()
            .any(|ids| matches!(ids, &&[only] if is_logic(only)));
        self.budget += budget(tested, size(&self.stages[0].outlines))
            * if self.one_may_do { 3 } else { 2 }
            / 2;
        while self.work.0 < self.budget / self.thrift()
            && self.may_run_long_tests()
            && !(self.editor.limits.stop)()
            && self.step()
        {}
    }

    /// Changes all the places of the cheapest diagnoses at once, unless one place may do.
    fn try_diagnoses(&mut self, findings: &[Finding]) {
        let tested = self.editor.original;
        let places = |finding: &Finding| -> Option<Vec<Span>> {
            let components = finding
                .components
                .iter()
                .map(|&id| &tested.program.components[id]);
            let is_edited = |kind: ComponentKind| {
                !kind.is_missing() && (!kind.is_output() || kind == ComponentKind::OutputArgument)
            };
            components
                .map(|it| is_edited(it.kind).then_some(it.statement))
                .collect()
        };
        let sets = findings
            .iter()
            .filter_map(places)
            .take(2)
            .take_while(|it| it.len() > 1);
        let stage = &self.stages[0];
        let bench = Bench {
            tested: &stage.tested,
            plan: &stage.plan,
            limits: self.editor.limits,
        };
        let done = parallel::map(bench.limits.threads, &sets.collect::<Vec<_>>(), |places| {
            let mut work = Work::default();
            let change = together::search(stage, &bench, places, &mut work);
            (change.map(|change| stage.then(&change)), work)
        });
        for (history, work) in done {
            self.work.0 += work.0;
            history.into_iter().for_each(|history| self.accept(history));
        }
    }

    /// Alternatives to a fix are worth less work than the first.
    fn thrift(&self) -> u64 {
        if self.fixes.is_empty() { 1 } else { 3 }
    }

    fn may_run_long_tests(&self) -> bool {
        self.editor.long_work.0 < LONG_TESTS_BUDGET / self.thrift().pow(2)
    }

    /// Does the most promising thing, if any is left.
    fn step(&mut self) -> bool {
        let ceiling = self.ceiling();
        self.pending
            .retain(|it| it.history.cost + CHEAPEST + MARGIN <= ceiling);
        let drafts = self.pending.iter().map(|it| it.handicap + CHEAPEST as i32);
        let stages = self.stages.iter().enumerate();
        let stage = stages
            .filter_map(|(index, it)| Some((it.priority()?, index)))
            .min();
        match (drafts.zip(0..).min(), stage) {
            (Some((priority, index)), _) if stage.is_none_or(|(other, _)| priority < other) => {
                let pending = self.pending.remove(index);
                self.open(pending);
            }
            (_, Some((_, index))) => {
                let mut stage = self.stages.remove(index);
                self.try_wave(&mut stage);
                self.stages.insert(index, stage);
            }
            _ => return false,
        }
        true
    }

    /// No dearer fix is of interest.
    fn ceiling(&self) -> u32 {
        self.fixes
            .iter()
            .map(|fix| fix.cost + MARGIN)
            .fold(MAX_COST, u32::min)
    }

    fn open(&mut self, pending: Pending) {
        let Some(tested) = self.editor.tested(&pending.history.patch.0, &mut self.work) else {
            return;
        };
        if tested.failing.is_empty() {
            return self.accept(pending.history);
        }
        let original = self.editor.original;
        if tested.failing.iter().any(|&id| original.tests[id].passes) {
            return;
        }
        let mut stage = Stage::new(tested, pending, self.editor.limits.stop);
        if !self.try_formats(&mut stage) {
            self.enter(stage, Vec::new(), &[]);
        }
    }

    fn enter(&mut self, mut stage: Stage, needed: Vec<(Span, i32)>, diagnosed: &[&[ComponentId]]) {
        let hints = Hints::new(&stage.tested, needed, stage.handicap <= 0);
        stage.plan = Plan::new(
            &stage.tested,
            self.editor.patience,
            self.editor.limits,
            &mut self.work,
        );
        if let Some(probe) = stage.plan.long_probe
            && !std::mem::replace(&mut self.has_long_probe, true)
        {
            self.budget += long_probe_budget(probe);
        }
        stage.untried.extend(candidates::ordered(
            &stage.tested,
            &stage.outlines,
            &hints,
            diagnosed,
            self.editor.limits.stop,
        ));
        stage.untried.sort_by_key(|&(priority, _)| priority);
        stage.untried.reverse();
        self.work.listed(stage.untried.len());
        self.stages.push(stage);
    }

    fn statements(&self, history: &History) -> Vec<Span> {
        let original = self.editor.original;
        statements(original, &history.places(original))
    }

    /// Keeps a fix if it holds up and no cheaper one has its places.
    fn accept(&mut self, history: History) {
        let places = self.statements(&history);
        let is_known = |fix: &History| fix.cost <= history.cost && self.statements(fix) == places;
        if self.fixes.len() >= MAX_FIXES
            || self.fixes.iter().any(is_known)
            || !self.may_run_long_tests()
        {
            return;
        }
        match self.editor.verify(history.clone(), &mut self.work) {
            Some(fix) => self.fixes.push(fix),
            // It mends the short tests, and a long one may need one more change.
            None if self.editor.has_long_tests() => {
                _ = self.postpone(Pending {
                    history,
                    handicap: 0,
                })
            }
            None => {}
        }
    }

    /// Whether other formats give a fix so plain that no other needs looking for.
    fn try_formats(&mut self, stage: &mut Stage) -> bool {
        let solved = solve(&stage.tested, self.editor.limits.stop);
        self.work.solved_formats();
        let mut is_plain = false;
        for formats in solved.exact.iter().take(3) {
            let known = self.fixes.len();
            if let Some(change) = formats::change(&stage.tested, &stage.outlines, formats) {
                self.accept(stage.then(&change));
            }
            is_plain |= self.fixes.len() > known && is_slip(&stage.tested, formats);
        }
        if let Some(formats) = solved.shapes.first() {
            self.postpone_formats(stage, formats, 0.4);
        }
        let guesses = solved.partial.iter().take(3);
        let changes = guesses.filter_map(|it| formats::change(&stage.tested, &stage.outlines, it));
        stage.untried = changes
            .map(|change| (change.cost.max(CHEAPEST), change))
            .collect();
        is_plain
    }

    fn postpone_formats(&mut self, stage: &Stage, formats: &Formats, gain: f32) {
        if let Some(change) = formats::change(&stage.tested, &stage.outlines, formats) {
            self.postpone(stage.pending(&change, gain));
        }
    }

    /// Whether the draft is worth a look: none as promising changes the same places.
    fn postpone(&mut self, pending: Pending) -> bool {
        let places = self.statements(&pending.history);
        let is_better = |(known, handicap): &(Vec<Span>, i32)| {
            *known == places && *handicap <= pending.handicap
        };
        let is_new = pending.history.length < MAX_CHANGES && !self.drafted.iter().any(is_better);
        if is_new {
            self.drafted.push((places, pending.handicap));
            self.pending.push(pending);
        }
        is_new
    }

    fn try_wave(&mut self, stage: &mut Stage) {
        let count = match stage.plan.long_probe {
            Some(probe) => (LONG_WAVE_STEPS / probe.max(1)).clamp(4, WAVE as u64) as usize,
            None => WAVE.max(size(&stage.outlines) / 5),
        };
        let wave = stage.take(count, self.ceiling());
        let mut partial = Vec::new();
        for (change, outcome) in self.useful(stage, &wave) {
            if outcome.passes() {
                self.accept(stage.then(&change));
                continue;
            }
            if stage.history.length == 0 {
                let places = change.places.iter();
                self.leads.extend(places.map(|blame| Lead {
                    span: blame.span,
                    size: change.cost,
                    outcome,
                }));
            }
            if outcome.broken == 0.0 {
                let mut pending = stage.pending(&change, outcome.gain);
                pending.handicap += if self.one_may_do {
                    UNLESS_ONE_WILL_DO
                } else {
                    0
                };
                partial.push(pending);
            }
        }
        partial.sort_by_key(|pending| pending.handicap);
        let mut taken = 0;
        for pending in partial {
            taken += usize::from(taken < BRANCHING && self.postpone(pending));
        }
    }

    /// The changes that get some test further, the cheapest first.
    fn useful(&mut self, stage: &Stage, wave: &[Change]) -> Vec<(Change, Outcome)> {
        let limits = self.editor.limits;
        let bench = Bench {
            tested: &stage.tested,
            plan: &stage.plan,
            limits,
        };
        let (together, alone): (Vec<_>, Vec<_>) =
            wave.iter().partition(|it| it.part.variants.is_some());
        let fewest = if stage.plan.long_probe.is_some() {
            1
        } else {
            16
        };
        let halves = together.chunks(together.len().div_ceil(2).max(fewest));
        let mut jobs: Vec<&[&Change]> = halves.chain(alone.chunks(1)).collect();
        if stage.plan.long_probe.is_some() {
            // The budget may end after a few runs, so the order of the wave counts.
            jobs.sort_by_key(|job| job[0].cost);
        }
        let left = self.budget.saturating_sub(self.work.0);
        let done = parallel::map_within(limits.threads, &jobs, left, |job| {
            let mut work = Work::default();
            ((bench.try_all(job, &mut work), work), work.0)
        });
        self.work.0 += done.iter().map(|(_, work)| work.0).sum::<u64>();
        let mut useful: Vec<_> = done.into_iter().flat_map(|(useful, _)| useful).collect();
        useful.sort_by_key(|(change, _)| change.cost);
        useful
    }
}
