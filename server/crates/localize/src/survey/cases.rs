//! Cuts the runs into targets, and counts which cases and which calls run each component.

use faultline_interp::RunOptions;
use faultline_interp::watch::{Pause, Watch, Watchable};
use faultline_ir::{ComponentId, Span, Table};
use faultline_testing::budget;
use faultline_testing::test_run::{TestId, TestRun};
use faultline_testing::tested::TestedProgram;
use rustc_hash::{FxHashMap, FxHashSet};

use super::target::{Checkpoint, End, Failure, Target};
use super::{Evidence, STUDIED_FAILURES};

/// Of the tests without cases, so many failing and so many passing ones are watched call by call.
const WATCHED_TESTS: usize = 12;
/// No checkpoint is made nearer to a failure than this many steps.
const SHORTEST_STRETCH: u64 = 1_000;

pub(super) struct Targets<'a> {
    /// A few that differ in what they run: those that fail in the usual way, the shortest first.
    pub failing: Vec<Target<'a>>,
    /// The shortest first, but those that run the same as an earlier one come last.
    pub passing: Vec<Target<'a>>,
}

/// How many failing and passing units ran each component. A unit is a test, a case or a call.
struct Spectrum {
    counts: Table<ComponentId, [u32; 2]>,
    totals: [u32; 2],
}

impl Spectrum {
    fn new(components: usize) -> Self {
        Self {
            counts: vec![[0; 2]; components].into(),
            totals: [0; 2],
        }
    }

    fn add(&mut self, covered: impl IntoIterator<Item = ComponentId>, passes: bool) {
        self.totals[usize::from(passes)] += 1;
        for component in covered {
            self.counts[component][usize::from(passes)] += 1;
        }
    }
}

struct Finder<'a> {
    tested: &'a TestedProgram,
    watchable: &'a Watchable<'a>,
    options: &'a RunOptions<'a>,
    cases: Spectrum,
    calls: Spectrum,
    targets: Vec<Target<'a>>,
    kept_bytes: u64,
    spent: u64,
}

/// The part of a run that is being watched: a case, or what lies between two.
struct Segment<'a> {
    start: Option<Checkpoint<'a>>,
    is_case: bool,
    covered: FxHashSet<ComponentId>,
    /// What the call in hand has run.
    call: Vec<ComponentId>,
    /// The first, and after how many steps.
    failure: Option<(Failure, u64)>,
}

impl<'a> Targets<'a> {
    /// For all probes together.
    pub(super) fn budget(&self) -> u64 {
        let first = self.failing.first();
        first.map_or(0, |it| {
            budget::probing(it.covered.len(), it.length_from(0)).steps()
        })
    }

    /// Also fills in the evidence of coverage.
    pub(super) fn find(
        tested: &'a TestedProgram,
        watchable: &'a Watchable<'a>,
        options: &'a RunOptions<'a>,
        evidence: &mut Table<ComponentId, Evidence>,
    ) -> Self {
        let mut finder = Finder {
            tested,
            watchable,
            options,
            cases: Spectrum::new(evidence.len()),
            calls: Spectrum::new(evidence.len()),
            targets: Vec::new(),
            kept_bytes: 0,
            spent: 0,
        };
        let usual = usual_ending(tested);
        let mut failing = tested.failing.clone();
        failing.sort_by_key(|&id| tested.tests[id].crash_site() != usual);
        for tests in [&failing, &tested.passing] {
            for (index, test) in distinct_first(tested, tests).into_iter().enumerate() {
                finder.take_in(test, index);
            }
        }
        for (id, [failing, passing]) in finder.cases.counts.iter().map(|(id, it)| (id, *it)) {
            let (all_failing, calls) = (finder.cases.totals[0].max(1) as f32, &finder.calls);
            let evidence = &mut evidence[id];
            evidence.failing_share = failing as f32 / all_failing;
            evidence.ochiai =
                failing as f32 / (all_failing * (failing + passing).max(1) as f32).sqrt();
            evidence.in_last_call = calls.counts[id][0] as f32 / calls.totals[0].max(1) as f32;
            evidence.passing_calls = calls.counts[id][1];
        }

        let is_unusual = |it: &Target| it.failure.is_some() && it.test.crash_site() != usual;
        finder
            .targets
            .sort_by_key(|it| (is_unusual(it), it.length_from(0)));
        let (failing, passing) = (finder.targets.into_iter()).partition(|it| it.failure.is_some());
        let mut failing = differing_first(failing);
        failing.truncate(STUDIED_FAILURES);
        failing.iter_mut().for_each(|it| {
            add_checkpoints(
                it,
                watchable,
                checkpoint_bytes(tested) / STUDIED_FAILURES as u64,
            )
        });
        Self {
            failing,
            passing: differing_first(passing),
        }
    }
}

/// The checkpoints at the starts of targets may take this much memory together, and so may all others.
fn checkpoint_bytes(tested: &TestedProgram) -> u64 {
    tested.limits.memory_bytes / 4
}

/// Where most failing tests crash; absent if more of them just give a wrong result. Those that
/// fail otherwise may have a fault of their own, which would blur the evidence.
fn usual_ending(tested: &TestedProgram) -> Option<Span> {
    let mut sites = Vec::from_iter(
        tested
            .failing
            .iter()
            .map(|&id| tested.tests[id].crash_site()),
    );
    sites.sort_unstable();
    let alike = sites.chunk_by(|a, b| a == b).rev();
    alike.max_by_key(|it| it.len())?[0]
}

fn hits(test: &TestRun) -> impl Iterator<Item = ComponentId> {
    let hits = test.run.profile.hits.iter();
    hits.filter(|&(_, &count)| count > 0).map(|(id, _)| id)
}

/// In their order, but a test that runs the same components as an earlier one goes to the end.
fn distinct_first<'a>(tested: &'a TestedProgram, tests: &[TestId]) -> Vec<&'a TestRun> {
    let mut seen = FxHashSet::default();
    let mut tests: Vec<&TestRun> = tests.iter().map(|&id| &tested.tests[id]).collect();
    let first = tests.extract_if(.., |test| seen.insert(Vec::from_iter(hits(test))));
    [first.collect(), tests].concat()
}

fn differing_first(mut targets: Vec<Target>) -> Vec<Target> {
    let mut seen = FxHashSet::default();
    let is_new = |target: &mut Target| {
        let mut covered = Vec::from_iter(target.covered.keys().copied());
        covered.sort_unstable();
        seen.insert(covered)
    };
    let mut first: Vec<Target> = targets.extract_if(.., is_new).collect();
    first.append(&mut targets);
    first
}

impl<'a> Finder<'a> {
    /// `index` counts the failing tests, or the passing ones.
    fn take_in(&mut self, test: &'a TestRun, index: usize) {
        let is_first_failure = !test.passes && index == 0;
        let has_room = self.spent + test.run.steps <= budget::WATCHING.steps();
        let has_cases = !test.run.cases.runs.is_empty();
        let is_watched = is_first_failure || has_room && (has_cases || index < WATCHED_TESTS);
        let Some(entry) = test.entry(&self.tested.program) else {
            return;
        };
        if !is_watched || !has_cases {
            self.cases.add(hits(test), test.passes);
        }
        let is_kept = test.passes && self.kept_bytes < checkpoint_bytes(self.tested);
        if !is_watched && !is_kept {
            return;
        }
        let start = Checkpoint::at_start(self.watchable.start(entry, &test.scenario, self.options));
        if is_watched {
            return self.watch(test, start, has_cases);
        }
        self.kept_bytes += start.run.bytes();
        self.targets.push(Target {
            test,
            is_case: false,
            checkpoints: vec![start],
            end: test.run.steps,
            failure: None,
            covered: hits(test).map(|id| (id, (0, 0))).collect(),
        });
    }

    fn watch(&mut self, test: &'a TestRun, mut now: Checkpoint<'a>, has_cases: bool) {
        let mut watch = self.watchable.watch();
        self.watchable.take_covered(&mut watch);
        let mut segment = self.begin(test, &mut now, false);
        let limit = watched_steps(test);
        loop {
            let pause = now.run.resume(&mut watch, limit);
            self.note_coverage(&mut segment, &mut watch);
            match pause {
                Pause::Call => {
                    now.count_call();
                    self.end_call(&mut segment, true);
                }
                Pause::LinePrinted if test.scenario.stdout.is_some() => {
                    self.end_call(&mut segment, true);
                }
                Pause::CheckFails(check) if !test.passes => {
                    self.fail(&mut segment, now.failed_check(test, &check), &now);
                }
                Pause::CaseBegins | Pause::CaseEnds if has_cases => {
                    self.end(test, segment, &now, true);
                    segment = self.begin(test, &mut now, pause == Pause::CaseBegins);
                }
                Pause::Ended(_) | Pause::Steps => {
                    let is_explained = self.has_failed(test) && !segment.is_case;
                    let failure = match pause {
                        Pause::Ended(ending) => match now.ended(test, segment.is_case, ending) {
                            End::Fails(failure) => Some(failure),
                            _ => None,
                        },
                        _ => test.useful_steps().is_none().then(|| now.endless(test)),
                    };
                    let is_news = segment.failure.is_none() && !is_explained && !test.passes;
                    if let Some(failure) = failure.filter(|_| is_news) {
                        self.fail(&mut segment, failure, &now);
                    }
                    self.spent += now.run.steps();
                    return self.end(test, segment, &now, has_cases);
                }
                _ => {}
            }
        }
    }

    fn has_failed(&self, test: &TestRun) -> bool {
        let is_own = |it: &Target| std::ptr::eq(it.test, test) && it.failure.is_some();
        self.targets.iter().any(is_own)
    }

    fn begin(&mut self, test: &TestRun, now: &mut Checkpoint<'a>, is_case: bool) -> Segment<'a> {
        now.calls = 0;
        let (log, steps) = (&test.run.cases, now.run.steps());
        let is_bad = |case: &&faultline_interp::CaseRun| !case.failures.is_empty() || !case.ended;
        let mut bad_cases = log.runs.iter().filter(is_bad);
        let is_failing = match is_case {
            true => (bad_cases.take(4 * STUDIED_FAILURES)).any(|it| it.steps.contains(&steps)),
            false => steps == 0 || !log.stray_failures.is_empty() || bad_cases.next().is_none(),
        };
        let is_first_failure = is_failing && self.targets.iter().all(|it| it.failure.is_none());
        // Passing cases leave half of the room to failing ones.
        let room = checkpoint_bytes(self.tested) / if is_failing { 1 } else { 2 };
        let is_wanted = is_first_failure
            || (is_case || is_failing) && self.kept_bytes + now.run.bytes() <= room;
        Segment {
            start: (is_wanted || log.runs.is_empty()).then(|| now.clone()),
            is_case,
            covered: FxHashSet::default(),
            call: Vec::new(),
            failure: None,
        }
    }

    fn note_coverage(&self, segment: &mut Segment, watch: &mut Watch) {
        let covered = self.watchable.take_covered(watch);
        segment.covered.extend(&covered);
        segment.call.extend(covered);
    }

    fn end_call(&mut self, segment: &mut Segment, passes: bool) {
        segment.call.sort_unstable();
        segment.call.dedup();
        if !segment.call.is_empty() {
            self.calls.add(segment.call.drain(..), passes);
        }
    }

    fn fail(&mut self, segment: &mut Segment, failure: Failure, now: &Checkpoint) {
        self.end_call(segment, false);
        segment.failure.get_or_insert((failure, now.run.steps()));
    }

    /// `counts` says that the segment is a unit of the spectrum, in place of its whole test.
    fn end(&mut self, test: &'a TestRun, mut segment: Segment<'a>, now: &Checkpoint, counts: bool) {
        self.end_call(&mut segment, true);
        let is_unit = segment.is_case || segment.failure.is_some() || !counts;
        if !is_unit || segment.covered.is_empty() {
            return;
        }
        if counts {
            (self.cases).add(segment.covered.iter().copied(), segment.failure.is_none());
        }
        let passes = segment.is_case || test.passes;
        let Some(start) = segment
            .start
            .filter(|_| passes || segment.failure.is_some())
        else {
            return;
        };
        self.kept_bytes += start.run.bytes();
        let (failure, end) = segment.failure.unzip();
        self.targets.push(Target {
            test,
            is_case: segment.is_case,
            checkpoints: vec![start],
            end: end.unwrap_or(now.run.steps()),
            failure,
            covered: segment.covered.into_iter().map(|id| (id, (0, 0))).collect(),
        });
    }
}

/// How far a test is watched: past its first failures, and on for as long as that is cheap.
fn watched_steps(test: &TestRun) -> u64 {
    let log = &test.run.cases;
    if test.useful_steps().is_none() {
        let last_case = log.runs.last().map_or(0, |case| case.steps.start);
        return last_case + budget::RUNAWAY_RUN.steps();
    }
    match log.failures().map(|failure| failure.steps).min() {
        Some(first) => first + budget::WATCHING.steps(),
        None => u64::MAX,
    }
}

/// Runs a failing target once more, to add its checkpoints and see what runs between them.
fn add_checkpoints(target: &mut Target, watchable: &Watchable, room: u64) {
    let mut now = target.checkpoints[0].clone();
    let mut watch = watchable.watch();
    watchable.take_covered(&mut watch);
    let mut covered: FxHashMap<ComponentId, (usize, usize)> = FxHashMap::default();
    let mut kept_bytes = 0;
    loop {
        let (index, left) = (
            target.checkpoints.len() - 1,
            target.end.saturating_sub(now.run.steps()),
        );
        let is_last = left < 2 * SHORTEST_STRETCH || kept_bytes + now.run.bytes() > room;
        // Only the last few million steps are ever resumed, so the first stride may be long.
        let stays = (left / 2).min(budget::WATCHING.steps() / 16);
        let limit = if is_last {
            target.end + 1
        } else {
            target.end - stays
        };
        let end = now.run_on(target.test, target.is_case, &mut watch, limit);
        for component in watchable.take_covered(&mut watch) {
            covered.entry(component).or_insert((index, index)).1 = index;
        }
        if is_last || !matches!(end, End::OutOfSteps(_)) || now.run.steps() >= target.end {
            target.covered = covered;
            return;
        }
        kept_bytes += now.run.bytes();
        target.checkpoints.push(now.clone());
    }
}
