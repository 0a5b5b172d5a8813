//! Gathers evidence about each component, by starting from the failing run and experimenting on it.
//!
//! 1. `cases` cuts the runs into *targets*: a test, or one case of a suite, with checkpoints in it.
//! 2. `slice` follows the dependences back from each failure.
//! 3. `probes` lists small changes to the instructions that ran, such as `<=` for `<`.
//! 4. `experiments` resumes a checkpoint with each probe, first on a failing target, and then,
//!    if it helps there, on the others.
//! 5. `proof` turns what helped into a diagnosis, by replaying each failing test in full.
//!
//! Only the last step proves anything. The rest orders the candidates, and rules none out.

mod cases;
mod experiments;
mod probes;
mod proof;
mod slice;
mod target;

use faultline_interp::RunOptions;
use faultline_interp::watch::{Probe, Recording, Watchable};
use faultline_ir::{ComponentId, Span, Table};
use faultline_testing::budget;
use faultline_testing::clock::Stop;
use faultline_testing::spans::SortedSpans;
use faultline_testing::test_run::TestId;
use faultline_testing::tested::TestedProgram;
use rustc_hash::FxHashSet;

use cases::Targets;
use experiments::Laboratory;
pub use probes::Change;
pub(crate) use proof::Prover;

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
    /// 1 if it runs in the last call that a failure depends on, and less for each such call since.
    pub in_feeding_call: f32,
    /// 1 if it is the last statement before a failure, and less for each other one that ran since.
    pub recency: f32,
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
            + 0.5 * self.in_feeding_call
            + f32::from(self.memory.is_some())
    }
}

/// The components within `changed` are experimented on first.
pub fn survey(tested: &TestedProgram, changed: &[Span], threads: usize, stop: Stop) -> Survey {
    let watchable = Watchable::new(&tested.program);
    let options = run_options(tested, stop);
    let mut evidence: Table<ComponentId, Evidence> =
        vec![Evidence::default(); tested.program.components.len()].into();
    let targets = Targets::find(tested, &watchable, &options, &mut evidence);
    let recordings: Vec<Recording> = (targets.failing.iter())
        .map(|target| target.record(budget::RECORDING.steps()))
        .collect();
    slice::weigh(&recordings, &mut evidence);

    let changed = SortedSpans::from_iter(changed.iter().copied());
    let promise = |id: ComponentId| {
        let is_changed = changed.any_overlapping(tested.program.components[id].statement);
        evidence[id].promise() + if is_changed { 10.0 } else { 0.0 }
    };
    let mut order: Vec<ComponentId> = evidence.ids().collect();
    order.retain(|&id| evidence[id].failing_share > 0.0);
    order.sort_by(|&a, &b| promise(b).total_cmp(&promise(a)));
    let laboratory = Laboratory {
        tested,
        watchable: &watchable,
        targets: &targets,
        recordings: &recordings,
        threads,
        stop,
    };
    laboratory.run(&order, &mut evidence);
    Survey {
        is_large: is_large(tested, &order),
        evidence,
    }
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
