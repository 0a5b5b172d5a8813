//! The search itself: try the likeliest changes first, and build on those that get further.
//!
//! A *draft* is the user's program with changes that get a failing test further, but do not yet pass
//! all tests. The changes to all drafts wait in one order, so a cheap change to a promising draft is
//! tried before an expensive change to the user's program.

use faultline_ir::{ComponentId, ComponentKind, Span};
use faultline_testing::budget;
use faultline_testing::finding::Finding;
use faultline_testing::formats::{Formats, is_slip, solve};
use faultline_testing::parallel;
use faultline_testing::place::statements;

use super::candidates::{self, Suspicions};
use super::chance::TestStrength;
use super::draft::{Draft, PendingDraft};
use super::formats;
use super::hints::{Hints, needed_values};
use super::history::History;
use super::mutant::TestOrder;
use super::shortlist::{Shortlist, Standing, Verified};
use super::verifier::FixVerifier;
use super::work::{Work, search_budget};
use super::{Fixes, PartialFix, together};

/// A draft is dropped if its next change could not even cost this much more than the cheapest.
const DRAFT_MARGIN: u32 = 7;
const MAX_CHANGES: usize = 4;

/// The price of the cheapest common changes, and so the least that a draft needs to become a fix.
const CHEAPEST: u32 = 10;
/// Drafts wait this much longer where a single change is likely to suffice.
const UNLESS_ONE_WILL_DO: i32 = 8;
/// How many drafts one wave of changes leads to.
const BRANCHING: usize = 2;

pub(crate) struct Search<'a> {
    verifier: FixVerifier<'a>,
    work: Work,
    budget: u64,
    /// One place in the logic is known to suffice, so a fix is likely, and one of a single change.
    one_may_do: bool,
    /// Whether some draft fails only long tests. The budget grows for that, but only once.
    has_long_probe: bool,
    drafts: Vec<Draft>,
    pending: Vec<PendingDraft>,
    /// The sets of statements that drafts have changed so far, each with the least delay of one.
    drafted: Vec<(Vec<Span>, i32)>,
    shortlist: Shortlist,
    partial_fixes: Vec<PartialFix>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(verifier: FixVerifier<'a>) -> Self {
        let strength = TestStrength::of(verifier.original, verifier.request.likely.len());
        Self {
            verifier,
            work: Work::default(),
            budget: 0,
            one_may_do: false,
            has_long_probe: false,
            drafts: Vec::new(),
            pending: Vec::new(),
            drafted: Vec::new(),
            shortlist: Shortlist::new(strength),
            partial_fixes: Vec::new(),
        }
    }

    pub(crate) fn run(mut self) -> Fixes {
        self.explore();
        let mut fixes = self.shortlist.finish(self.verifier.original);
        fixes.partial_fixes.append(&mut self.partial_fixes);
        fixes
    }

    fn explore(&mut self) {
        let (tested, findings) = (self.verifier.original, self.verifier.request.findings);
        let mut draft = Draft::new(
            tested.clone(),
            PendingDraft::default(),
            self.verifier.request.stop,
        );
        if self.try_formats(&mut draft) {
            return;
        }
        if let Some(finding) = findings.first().filter(|it| !it.global.formats.is_empty()) {
            self.postpone_formats(&draft, &finding.global.formats, 0.2);
        }
        let diagnosed: Vec<&[ComponentId]> = findings.iter().map(|it| &it.components[..]).collect();
        self.enter(draft, needed_values(tested, findings), &diagnosed);
        self.try_diagnoses(findings);
        let is_logic = |id: ComponentId| !tested.program.components[id].kind.is_output();
        self.one_may_do = diagnosed
            .iter()
            .any(|ids| matches!(ids, &&[only] if is_logic(only)));
        let usual = search_budget(tested, self.drafts[0].outlines.size()) as f64;
        let effort = self.verifier.request.effort * if self.one_may_do { 1.5 } else { 1.0 };
        self.budget += (usual * effort) as u64;
        while self.work.0 < self.budget / self.budget_divisor()
            && self.may_run_long_tests()
            && !(self.verifier.request.stop)()
            && self.step()
        {}
    }

    /// Changes all the places of the cheapest diagnoses at once, unless one place may do.
    fn try_diagnoses(&mut self, findings: &[Finding]) {
        let tested = self.verifier.original;
        let places = |finding: &Finding| -> Option<Vec<Span>> {
            let components = finding
                .components
                .iter()
                .map(|&id| &tested.program.components[id]);
            let is_edited = |kind: ComponentKind| {
                // Other input explains nearly any failure, and no edit supplies it.
                !kind.is_missing()
                    && kind != ComponentKind::Input
                    && (!kind.is_output() || kind == ComponentKind::OutputArgument)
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
        let draft = &self.drafts[0];
        let runner = draft.runner(self.verifier.request);
        let done = parallel::map(
            runner.request.threads,
            &sets.collect::<Vec<_>>(),
            |places| {
                let mut work = Work::default();
                let change = together::search(draft, &runner, places, &mut work);
                (change.map(|change| draft.then(&change)), work)
            },
        );
        for (history, work) in done {
            self.work.0 += work.0;
            if let Some(history) = history {
                self.accept(history);
            }
        }
    }

    /// What the budget is divided by: alternatives to a fix are worth less work than the first.
    fn budget_divisor(&self) -> u64 {
        match self.shortlist.standing() {
            Standing::Open => 1,
            Standing::Likely => budget::OTHER_FIXES_DIVISOR,
            Standing::Settled => budget::SETTLED_DIVISOR,
        }
    }

    fn may_run_long_tests(&self) -> bool {
        let divisor = match self.shortlist.standing() {
            Standing::Open => 1,
            Standing::Likely | Standing::Settled => budget::SETTLED_DIVISOR,
        };
        self.verifier.long_work.0 < budget::LONG_TESTS_OF_FIXES.steps() / divisor
    }

    /// Does the most promising thing, if any is left.
    fn step(&mut self) -> bool {
        let ceiling = self.shortlist.ceiling();
        self.pending
            .retain(|it| it.history.price + CHEAPEST + DRAFT_MARGIN <= ceiling);
        let waiting = self.pending.iter().map(|it| it.delay + CHEAPEST as i32);
        let drafts = self.drafts.iter().enumerate();
        let draft = drafts
            .filter_map(|(index, it)| Some((it.priority()?, index)))
            .min();
        match (waiting.zip(0..).min(), draft) {
            (Some((priority, index)), _) if draft.is_none_or(|(other, _)| priority < other) => {
                let pending = self.pending.remove(index);
                self.open(pending);
            }
            (_, Some((_, index))) => {
                let mut draft = self.drafts.remove(index);
                self.try_wave(&mut draft);
                self.drafts.insert(index, draft);
            }
            _ => return false,
        }
        true
    }

    fn open(&mut self, pending: PendingDraft) {
        let Some(tested) = self
            .verifier
            .tested(&pending.history.patch.0, &mut self.work)
        else {
            return;
        };
        if tested.failing.is_empty() {
            self.accept(pending.history);
            return;
        }
        let original = self.verifier.original;
        if tested.failing.iter().any(|&id| original.tests[id].passes) {
            return;
        }
        let mut draft = Draft::new(tested, pending, self.verifier.request.stop);
        if !self.try_formats(&mut draft) {
            self.enter(draft, Vec::new(), &[]);
        }
    }

    fn enter(&mut self, mut draft: Draft, needed: Vec<(Span, i32)>, diagnosed: &[&[ComponentId]]) {
        let request = self.verifier.request;
        let hints = Hints::new(&draft.tested, needed);
        self.work
            .checked_types(draft.outlines.check_types(&draft.tested, request.stop));
        draft.order = TestOrder::new(
            &draft.tested,
            self.verifier.step_limits,
            self.verifier.request,
            &mut self.work,
        );
        if let Some(probe) = draft.order.long_probe
            && !std::mem::replace(&mut self.has_long_probe, true)
        {
            self.budget += budget::fixes_with_long_probe(probe).steps();
        }
        let suspicions = Suspicions {
            diagnosed,
            likely: request.likely,
        };
        let changes = candidates::ordered(&draft, &hints, suspicions, request.stop);
        draft.untried.extend(changes);
        draft.untried.sort_by_key(|&(priority, _)| priority);
        draft.untried.reverse();
        self.work.listed(draft.untried.len());
        self.drafts.push(draft);
    }

    fn statements(&self, history: &History) -> Vec<Span> {
        let original = self.verifier.original;
        statements(original, &history.places(original))
    }

    /// Puts a change that has passed the tests as a mutant on the shortlist, if it holds up.
    /// Returns whether the verifier has refuted it.
    fn accept(&mut self, history: History) -> bool {
        let statements = self.statements(&history);
        // A compile of a large program is dear, so further fixes get only the budget that is left.
        let is_over_budget =
            self.shortlist.len() > 2 && self.work.0 > self.budget / self.budget_divisor();
        if is_over_budget
            || !self.shortlist.wants(&history, &statements)
            || !self.may_run_long_tests()
        {
            return false;
        }
        let verified = self.verifier.verify(history.clone(), &mut self.work);
        let is_refuted = verified.is_none() && !self.verifier.has_long_tests();
        match verified {
            Some((history, evidence)) => self.shortlist.add(Verified {
                history,
                evidence,
                statements,
            }),
            // It mends the short tests, and a long one may need one more change.
            None if self.verifier.has_long_tests() => {
                _ = self.postpone(PendingDraft { history, delay: 0 })
            }
            None => {}
        }
        is_refuted
    }

    /// Tries other printed texts. Returns whether they give a fix so plain, such as a missing
    /// newline, that no other needs looking for.
    fn try_formats(&mut self, draft: &mut Draft) -> bool {
        let solved = solve(&draft.tested, self.verifier.request.stop);
        self.work.solved_formats();
        let mut is_plain = false;
        for formats in solved.exact.iter().take(3) {
            let known = self.shortlist.len();
            if let Some(change) = formats::change(&draft.tested, &draft.outlines, formats) {
                self.accept(draft.then(&change));
            }
            is_plain |= self.shortlist.len() > known && is_slip(&draft.tested, formats);
        }
        if let Some(formats) = solved.shapes.first() {
            self.postpone_formats(draft, formats, 0.4);
        }
        let guesses = solved.partial.iter().take(3);
        let changes = guesses.filter_map(|it| formats::change(&draft.tested, &draft.outlines, it));
        draft.untried = changes
            .map(|change| (change.price.max(CHEAPEST), change))
            .collect();
        is_plain
    }

    fn postpone_formats(&mut self, draft: &Draft, formats: &Formats, gain: f32) {
        if let Some(change) = formats::change(&draft.tested, &draft.outlines, formats) {
            self.postpone(draft.pending(&change, gain));
        }
    }

    /// Queues a draft, unless one as promising changes the same places. Returns whether it did.
    fn postpone(&mut self, pending: PendingDraft) -> bool {
        let places = self.statements(&pending.history);
        let is_better =
            |(known, delay): &(Vec<Span>, i32)| *known == places && *delay <= pending.delay;
        let is_new = pending.history.length < MAX_CHANGES && !self.drafted.iter().any(is_better);
        if is_new {
            self.drafted.push((places, pending.delay));
            self.pending.push(pending);
        }
        is_new
    }

    fn try_wave(&mut self, draft: &mut Draft) {
        let request = self.verifier.request;
        let wave = draft.take(draft.runner(request).wave_size(), self.shortlist.ceiling());
        let left = self.budget.saturating_sub(self.work.0);
        let useful = draft.runner(request).try_wave(&wave, left, &mut self.work);
        let mut partial = Vec::new();
        for (change, outcome) in useful {
            let known = self.shortlist.len();
            if outcome.passes() && self.accept(draft.then(&change)) {
                continue;
            }
            if draft.history.length == 0 && self.shortlist.len() == known {
                let places = change.places.iter();
                self.partial_fixes.extend(places.map(|blame| PartialFix {
                    span: blame.span,
                    price: change.price,
                    outcome,
                }));
            }
            if outcome.broken == 0.0 && !outcome.passes() {
                let mut pending = draft.pending(&change, outcome.gain);
                pending.delay += if self.one_may_do {
                    UNLESS_ONE_WILL_DO
                } else {
                    0
                };
                partial.push(pending);
            }
        }
        partial.sort_by_key(|pending| pending.delay);
        let mut taken = 0;
        for pending in partial {
            taken += usize::from(taken < BRANCHING && self.postpone(pending));
        }
    }
}
