//! Gathers evidence about each component, by starting from the failing run and experimenting on it.
//!
//! 1. `cases` cuts the runs into *targets*: a test, or one case of a suite, with checkpoints in it.
//! 2. `slice` follows the dependences back from each failure.
//! 3. `oddities` lists the failing runs' values and decisions, and `data` the numbers of tables that
//!    they read; `census` counts how usual each is in what passes.
//! 4. `probes` lists small changes to the instructions that ran, such as `<=` for `<`.
//! 5. `experiments` resumes a checkpoint with each probe, first on a failing target, and then,
//!    if it helps there, on the others. `schedule` spends the budget for that.
//! 6. `proof` turns what helped into a diagnosis, by replaying each failing test in full.
//!
//! Only the last step proves anything. The rest orders the candidates, and rules none out.

mod cases;
mod census;
mod data;
mod experiments;
mod oddities;
mod probes;
mod proof;
mod schedule;
mod slice;
mod target;

use faultline_interp::RunOptions;
use faultline_interp::watch::{Probe, Watchable};
use faultline_ir::{AnnotatedProgram, ComponentId, Span, Table};
use faultline_testing::budget;
use faultline_testing::clock::Stop;
use faultline_testing::spans::SortedSpans;
use faultline_testing::test_run::TestId;
use faultline_testing::tested::TestedProgram;
use rustc_hash::FxHashSet;

use cases::Targets;
use experiments::Laboratory;
pub use probes::Change;
use probes::{Leads, catalogues};
pub(crate) use proof::Prover;
use slice::Slice;
use target::Target;

/// A program is large if its failing tests run more statements than this.
const LARGE_PROGRAM: usize = 100;
/// How many failing targets are recorded and experimented on. Others only count for coverage.
const STUDIED_FAILURES: usize = 4;

/// What the runs say about one component. Shares are from 0 to 1.
#[derive(Clone, Debug, Default)]
pub struct Evidence {
    /// The share of the failing tests or cases that run it.
    pub failing_share: f32,
    /// Its Ochiai score over tests, or over the cases of a suite.
    pub ochiai: f32,
    /// The share of the failures whose last call runs it. A *call* is one from test code into the
    /// code under test or, in a test of output, the work for one line.
    pub in_last_call: f32,
    /// How many calls that did not fail run it.
    pub passing_calls: u32,
    /// The share of the studied failures that depend on it, through values or decisions.
    pub in_slice: f32,
    /// 1 if a failure depends on it directly, and less for each statement between.
    nearness: f32,
    /// From 0 to 1: how unusual a value or a decision is that it has in the failing runs.
    pub surprise: f32,
    /// The greatest surprise in its function.
    pub surprise_nearby: f32,
    /// 1 if it runs in the last call that a failure depends on, and less for each such call since.
    pub in_feeding_call: f32,
    /// Its part in a crash or in a read of unfilled memory.
    pub memory: Option<MemoryRole>,
    /// The share of the studied failures that some probe here makes pass.
    pub can_pass: f32,
    /// The share of the studied failures that some probe here at least gets past their first error.
    pub can_advance: f32,
    /// The probes that act at every execution and help some failure, the best first.
    pub experiments: Vec<Experiment>,
    /// The probes that helped, for the proof.
    helpful: Vec<Probe>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum MemoryRole {
    /// It wrote the block last.
    Writes,
    /// It allocated or declared memory that was read before anything filled it.
    LeavesUnfilled,
    /// It sized the block.
    Allocates,
    Frees,
}

/// How one probe fares on the tests.
#[derive(Clone, Debug)]
pub struct Experiment {
    pub change: Change,
    /// The share of the studied failures that it makes pass.
    pub passes: f32,
    /// The share of them that it at least gets past their first error.
    pub advances: f32,
    /// How many passing tests or cases it was tried on, and how many of those it breaks.
    pub tried: u32,
    pub broken: u32,
    /// How many of those take another path with it, broken or not.
    pub disturbed: u32,
    /// It changes the path of a call that comes before a failing one.
    pub disturbs_earlier_calls: bool,
}

impl Experiment {
    /// From 0 to 1: how much it mends, less what it breaks.
    pub fn merit(&self) -> f32 {
        let kept = 1.0 - self.broken as f32 / self.tried.max(1) as f32;
        let spared = if self.broken == 0 { 1.0 } else { kept / 2.0 };
        (self.passes + self.advances) / 2.0 * spared
    }

    /// It makes all the studied failures pass, and was seen to break nothing.
    pub fn is_flawless(&self) -> bool {
        self.passes == 1.0 && self.broken == 0
    }
}

#[derive(Clone, Debug, Default)]
pub struct Survey {
    pub evidence: Table<ComponentId, Evidence>,
    /// The numbers in tables that the failures depend on.
    pub data: Vec<(Span, Evidence)>,
    /// The failing tests run too much code for one formula over all of it.
    pub is_large: bool,
}

impl Evidence {
    /// The order in which components get their probes, before any result is known.
    fn promise(&self) -> f32 {
        let rarity = 1.0 / (1.0 + self.passing_calls as f32).sqrt();
        2.0 * self.ochiai
            + self.in_last_call * (0.5 + rarity)
            + 0.5 * (self.in_slice + rarity)
            + self.nearness
            + self.surprise
            + self.surprise_nearby
            + 0.5 * self.in_feeding_call
            + f32::from(self.memory.is_some())
    }
}

/// What a survey experiments on, given the lines that were changed since the tests passed.
#[derive(Clone, Copy)]
pub enum Extent<'a> {
    ChangesFirst(&'a [Span]),
    /// For a quick first answer.
    ChangesOnly(&'a [Span]),
}

pub fn survey(tested: &TestedProgram, extent: Extent, threads: usize, stop: Stop) -> Survey {
    let (program, options) = (&*tested.program, run_options(tested, stop));
    let watchable = Watchable::new(program);
    let mut evidence: Table<ComponentId, Evidence> =
        vec![Evidence::default(); program.components.len()].into();
    let targets = Targets::find(tested, &watchable, &options, &mut evidence);

    let record = |target: &Target| target.record(&watchable, budget::RECORDING.steps());
    let recordings = Vec::from_iter(targets.failing.iter().map(record));
    let slices = Vec::from_iter(recordings.iter().map(Slice::of));
    slice::weigh(&recordings, &slices, &mut evidence);

    let (Extent::ChangesFirst(changed) | Extent::ChangesOnly(changed)) = extent;
    let is_whole = matches!(extent, Extent::ChangesFirst(_));
    let data = data::read_by(program, &recordings, &slices);
    let questions = oddities::questions(program, &watchable, &recordings);
    let conditions =
        (questions.iter().map(|it| it.condition)).chain(data.iter().map(|it| it.condition()));
    let counting = if is_whole { targets.budget() / 8 } else { 0 };
    let frequencies =
        census::frequencies(&watchable, &targets, &Vec::from_iter(conditions), counting);
    let (answers, reads) = frequencies.split_at(questions.len());
    let unusual = oddities::weigh(&questions, answers, recordings.len(), &mut evidence);
    spread_surprise(program, &watchable, &mut evidence);

    let changed = SortedSpans::from_iter(changed.iter().copied());
    let is_changed = |id: ComponentId| changed.any_overlapping(program.components[id].statement);
    let mut order = most_promising_first(&evidence);
    let is_large = is_large(tested, &order);
    order.retain(|&id| is_whole || is_changed(id));
    order.sort_by_cached_key(|&id| !is_changed(id));

    let leads = Leads::new(program, recordings.first().zip(slices.first()), unusual);
    let wanted = FxHashSet::from_iter(order.iter().copied());
    let mut catalogues = catalogues(program, &watchable, &leads, |id| wanted.contains(&id));
    let miss = targets
        .failing
        .first()
        .and_then(|it| Some(it.failure.as_ref()?.miss));
    for datum in &data {
        (catalogues[datum.reader].probes).extend(datum.probes(miss.unwrap_or_default()));
    }
    let laboratory = Laboratory {
        tested,
        watchable: &watchable,
        targets: &targets,
        recordings: &recordings,
        catalogues: &catalogues,
        budget: if is_whole {
            targets.budget()
        } else {
            targets.budget().min(budget::FIRST_LOOK.steps())
        },
        threads,
        stop,
    };
    laboratory.run(&order, &mut evidence);
    Survey {
        is_large,
        data: data::share_out(program, &data, reads, recordings.len(), &mut evidence),
        evidence,
    }
}

fn spread_surprise(
    program: &AnnotatedProgram,
    watchable: &Watchable,
    evidence: &mut Table<ComponentId, Evidence>,
) {
    for (id, function) in program.functions.iter() {
        let all = function
            .code
            .ids()
            .filter_map(|label| watchable.component_at(id, label));
        let own = Vec::from_iter(all.filter(|&it| !program.components[it].kind.is_uniform()));
        let greatest = own
            .iter()
            .map(|&it| evidence[it].surprise)
            .fold(0.0, f32::max);
        own.into_iter()
            .for_each(|it| evidence[it].surprise_nearby = greatest);
    }
}

/// The components that failing tests run.
fn most_promising_first(evidence: &Table<ComponentId, Evidence>) -> Vec<ComponentId> {
    let mut order: Vec<ComponentId> = evidence.ids().collect();
    order.retain(|&id| evidence[id].failing_share > 0.0);
    order.sort_by(|&a, &b| evidence[b].promise().total_cmp(&evidence[a].promise()));
    order
}

fn is_large(tested: &TestedProgram, ran: &[ComponentId]) -> bool {
    let components = ran.iter().map(|&id| &tested.program.components[id]);
    let statements = components
        .filter(|it| !it.kind.is_missing())
        .map(|it| it.statement);
    let is_suite = |&id: &TestId| tested.tests[id].run.cases.runs.len() > 1;
    FxHashSet::from_iter(statements).len() > LARGE_PROGRAM
        || tested
            .failing
            .iter()
            .any(|id| is_suite(id) && tested.tests[*id].size() > budget::SHORT_SUITE.steps())
}

/// A run in a survey ends at its first wrong output.
fn run_options<'a>(tested: &TestedProgram, stop: Stop<'a>) -> RunOptions<'a> {
    let mut setup = tested.limits.setup(u64::MAX, stop);
    setup.stop_at_mismatch = true;
    RunOptions::from(&setup)
}
