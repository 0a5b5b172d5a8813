//! Runs the tests on *mutants*, which are programs with a change, and stops as soon as one shows that
//! it is of no use. The *probes* are the few shortest failing tests, which every mutant meets first.

use faultline_interp::{Executable, Execution, RunOptions, Setup, Termination};
use faultline_ir::{GlobalId, Program};
use faultline_testing::budget;
use faultline_testing::test_run::{TestId, TestRun};
use faultline_testing::tested::TestedProgram;

use super::Request;
use super::change::Change;
use super::focus::Focus;
use super::schema::{self};
use super::step_limits::StepLimits;
use super::work::Work;

/// How many failing tests are probes. A change must get further in one of them.
const PROBES: usize = 4;
/// After this many failures in a list of tests, the share of them is known well enough.
const MAX_FAILURES: usize = 3;
/// How many tests of a list are run for a change that is no fix.
const SAMPLE: usize = 64;
/// The same for a change that has passed them all so far. The verifier runs every test anyway.
const SAMPLE_FOR_A_FIX: usize = 256;

/// What a change that gets further in some failing test does to all the tests.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Outcome {
    /// How much further the probed tests get, where 1 is from nothing to passing in all.
    pub gain: f32,
    /// The share of the failing tests that pass.
    pub mended: f32,
    /// The share of the passing tests that fail.
    pub broken: f32,
}

impl Outcome {
    pub(crate) const PASSES: Self = Self {
        gain: 1.0,
        mended: 1.0,
        broken: 0.0,
    };

    pub fn passes(&self) -> bool {
        self.mended == 1.0 && self.broken == 0.0
    }
}

/// How to test changes to one program.
#[derive(Default)]
pub(crate) struct TestOrder {
    /// Those that run most like the failing ones come first: they are the likeliest to break.
    passing: Vec<TestId>,
    /// How far the probes get as it is.
    baseline: Vec<f32>,
    step_limits: StepLimits,
    /// What a run of the only probe costs, if it is long.
    pub long_probe: Option<u64>,
    /// About what it costs to find that a mutant is of no use.
    pub usual_run: u64,
    pub focus: Option<Focus>,
}

pub(crate) struct MutantRunner<'a> {
    pub tested: &'a TestedProgram,
    pub order: &'a TestOrder,
    pub request: &'a Request<'a>,
    /// About how many syntax nodes a compile has to handle.
    pub size: usize,
}

/// A program, with some of its globals set.
pub(crate) struct Mutant<'a> {
    pub program: &'a Program,
    pub executable: &'a Executable<'a>,
    pub globals: &'a [(GlobalId, u32)],
    pub least_steps: u64,
}

impl<'a> Mutant<'a> {
    pub(crate) fn new(
        program: &'a Program,
        executable: &'a Executable<'a>,
        globals: &'a [(GlobalId, u32)],
    ) -> Self {
        Self {
            program,
            executable,
            globals,
            least_steps: 0,
        }
    }
}

/// How far a run gets: 1 if it passes. Otherwise a suite counts the cases before its first failure,
/// and any other program the output that was right, and whether it crashed.
fn progress(test: &TestRun, run: &Execution) -> f32 {
    if run.passes(&test.scenario) {
        return 1.0;
    }
    if !test.run.cases.runs.is_empty() {
        let cases = run.cases.runs.iter();
        let passed = cases
            .take_while(|it| it.ended && it.failures.is_empty())
            .count() as f32;
        return 0.7 * passed / (passed + 1.0).max(test.run.cases.runs.len() as f32);
    }
    let is_orderly = run.ending == Termination::Mismatch || run.ended_as_expected(&test.scenario);
    let matched = test.agreement(run).expected as f32 / test.expected_text().len().max(1) as f32;
    0.6 * matched + if is_orderly { 0.1 } else { 0.0 }
}

impl TestOrder {
    pub(crate) fn new(
        tested: &TestedProgram,
        step_limits: StepLimits,
        request: &Request,
        work: &mut Work,
    ) -> Self {
        let mut passing = tested.passing.clone();
        if passing.len() > 16
            && let Some(&model) = tested.failing.first()
        {
            let hits = |id: TestId| {
                tested.tests[id]
                    .run
                    .profile
                    .hits
                    .values()
                    .iter()
                    .map(|&it| it > 0)
            };
            passing.sort_by_cached_key(|&id| {
                hits(id)
                    .zip(hits(model))
                    .filter(|(own, models)| own != models)
                    .count()
            });
        }
        let focus = Focus::new(tested, request.stop, work);
        let long_probe = match &focus {
            Some(focus) => Some(focus.steps).filter(|&it| it > budget::LONG_TEST.steps()),
            None => step_limits.long_probe(tested),
        };
        let first = tested.failing.first().map(|&id| &tested.tests[id]);
        let whole_run = first.and_then(TestRun::useful_steps).unwrap_or(0);
        let usual_run = long_probe
            .or(focus.as_ref().map(|it| it.steps))
            .unwrap_or(whole_run);
        let order = Self {
            passing,
            baseline: Vec::new(),
            step_limits: step_limits.measured(tested),
            long_probe,
            usual_run: usual_run + budget::PER_MUTANT_RUN.steps(),
            focus,
        };
        let runner = MutantRunner {
            tested,
            order: &order,
            request,
            size: 0,
        };
        let (program, executable) = (&tested.program, &Executable::plain(&tested.program));
        let mutant = Mutant::new(program, executable, &[]);
        let probes = tested
            .failing
            .iter()
            .take(PROBES)
            .map(|&id| &tested.tests[id]);
        let baseline = probes
            .map(|test| {
                runner
                    .run(&mutant, test, work)
                    .map_or(0.0, |run| progress(test, &run))
            })
            .collect();
        Self { baseline, ..order }
    }
}

impl MutantRunner<'_> {
    fn run(&self, mutant: &Mutant, test: &TestRun, work: &mut Work) -> Option<Execution> {
        let steps = self.order.step_limits.steps(test).max(mutant.least_steps);
        let setup = Setup {
            stop_at_mismatch: test.scenario.checker.is_none(),
            globals: mutant.globals,
            ..self.tested.limits.setup(steps, self.request.stop)
        };
        let mut options = RunOptions::from(&setup);
        // A test may also want a suite to report failures.
        options.stop_at_failed_check =
            test.scenario.stdout.is_none() && test.scenario.exit.is_none_or(|status| status == 0);
        let run = mutant
            .executable
            .execute(test.entry(mutant.program)?, &test.scenario, options);
        work.ran(test, &run);
        Some(run)
    }

    fn fails(&self, mutant: &Mutant, id: TestId, work: &mut Work) -> bool {
        let test = &self.tested.tests[id];
        self.run(mutant, test, work)
            .is_none_or(|run| !run.passes(&test.scenario))
    }

    pub(crate) fn judge(&self, mutant: &Mutant, work: &mut Work) -> Option<Outcome> {
        // The short tests that pass sort out most changes for less than one long run.
        if self.order.long_probe.is_some()
            && self
                .order
                .passing
                .iter()
                .take(SAMPLE)
                .any(|&id| self.fails(mutant, id, work))
        {
            return None;
        }
        let (mut gain, mut passed) = (0.0, 0);
        for (&id, baseline) in self.tested.failing.iter().zip(&self.order.baseline) {
            let test = &self.tested.tests[id];
            let run = self.run(mutant, test, work)?;
            let reached = progress(test, &run);
            gain += reached - baseline;
            passed += usize::from(reached == 1.0);
            if gain <= 0.0 && (reached < *baseline || run.steps > budget::CHEAP_RUN.steps()) {
                return None;
            }
        }
        if gain <= 0.0 {
            return None;
        }
        let probes = self.order.baseline.len();
        let rest = if passed == 0 {
            &[]
        } else {
            &self.tested.failing[probes..]
        };
        let (failures, ran) = self.count_failures(mutant, rest, passed == probes, work);
        let may_pass = passed == probes && failures == 0;
        let (broken, tried) = self.count_failures(mutant, &self.order.passing, may_pass, work);
        Some(Outcome {
            gain: gain / probes as f32,
            mended: (passed + ran - failures) as f32 / (probes + ran) as f32,
            broken: broken as f32 / tried.max(1) as f32,
        })
    }

    /// How many fail, of how many that were run.
    fn count_failures(
        &self,
        mutant: &Mutant,
        tests: &[TestId],
        may_pass: bool,
        work: &mut Work,
    ) -> (usize, usize) {
        let (mut failures, mut ran) = (0, 0);
        while let Some(&id) = tests.get(ran)
            && failures < MAX_FAILURES
            && (ran < SAMPLE || may_pass && failures == 0 && ran < SAMPLE_FOR_A_FIX)
        {
            failures += usize::from(self.fails(mutant, id, work));
            ran += 1;
        }
        (failures, ran)
    }

    /// The first of the combinations, given as indices, with which every test passes.
    pub(crate) fn try_together<'c>(
        &self,
        changes: &[&Change],
        combinations: &'c [Vec<usize>],
        work: &mut Work,
    ) -> Option<&'c [usize]> {
        let schema = schema::build(self.tested, changes, self.request.stop, work)?;
        let (program, executable) = (&schema.program, &Executable::plain(&schema.program));
        let end = work.0 + budget::RUNS_OF_A_SCHEMA.steps() / 4;
        let mut tests: Vec<TestId> = [&self.tested.failing[..], &self.order.passing].concat();
        for combination in combinations {
            let mut globals = Vec::new();
            for &index in combination {
                globals.extend(schema.switches[index].iter().flatten());
            }
            let mutant = Mutant::new(program, executable, &globals);
            match tests.iter().position(|&id| self.fails(&mutant, id, work)) {
                // The test that one fails is likely to fail the next.
                Some(index) => tests[..=index].rotate_right(1),
                None => return Some(combination),
            }
            if work.0 > end || (self.request.stop)() {
                break;
            }
        }
        None
    }
}
