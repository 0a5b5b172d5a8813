//! Compiles edited versions of the user's program afresh, and runs the tests on them.

use faultline_interp::{Executable, Execution, Setup, WarningKind};
use faultline_ir::{Program, Variable};
use faultline_testing::parallel;
use faultline_testing::runs::thinned;
use faultline_testing::test_run::{TestId, TestRun};
use faultline_testing::tested::{Compiled, TestedProgram};

use super::Request;
use super::change::Edit;
use super::doubt::Doubt;
use super::evidence::{Evidence, FixedRuns};
use super::habits::Habits;
use super::history::History;
use super::made_up::MadeUpInputs;
use super::patch::files_with;
use super::rule::Rule;
use super::schema::compile_edited;
use super::step_limits::StepLimits;
use super::title::quoted;
use super::work::Work;

/// Prints of passing tests are recorded in suites up to this size.
const SMALL_SUITE: usize = 64;
/// So many short tests are worth a thread.
const BATCH: usize = 128;

pub(crate) struct FixVerifier<'a> {
    pub original: &'a TestedProgram,
    pub request: &'a Request<'a>,
    pub step_limits: StepLimits,
    short: Vec<TestId>,
    /// The shortest first. These run only once all the others pass.
    long: Vec<TestId>,
    /// What the long tests have cost so far.
    pub long_work: Work,
    /// Made for the first fix that needs them.
    made_up: Option<MadeUpInputs>,
    habits: Habits<'a>,
}

/// Why an edited program is run.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    /// To build on it. It may never end, so its steps are limited, and its prints are recorded.
    Draft,
    /// To confirm it, after it has passed the tests as a mutant.
    Fix,
}

impl<'a> FixVerifier<'a> {
    pub(crate) fn new(
        original: &'a TestedProgram,
        step_limits: StepLimits,
        request: &'a Request<'a>,
    ) -> Self {
        let is_long = |&id: &TestId| original.tests[id].is_long();
        let (mut long, short): (Vec<_>, _) = original.tests.ids().partition(is_long);
        long.sort_by_key(|&id| original.tests[id].size());
        Self {
            original,
            request,
            step_limits,
            short,
            long,
            long_work: Work::default(),
            made_up: None,
            habits: Habits::new(&original.sources),
        }
    }

    /// The runs of the short tests and then, for as long as all pass, those of the long ones.
    fn runs(
        &mut self,
        program: &Program,
        executable: &Executable,
        purpose: Purpose,
        work: &mut Work,
    ) -> Option<Vec<(TestId, Execution)>> {
        let original = self.original;
        let run = |id: TestId| {
            let test = &original.tests[id];
            let is_wary = purpose == Purpose::Draft && !test.is_long();
            let steps = if is_wary {
                self.step_limits.steps(test).saturating_mul(4)
            } else {
                u64::MAX
            };
            let record_prints =
                purpose == Purpose::Draft && (original.tests.len() <= SMALL_SUITE || !test.passes);
            let setup = Setup {
                record_prints,
                ..original.limits.setup(steps, self.request.stop)
            };
            let run = thinned(executable.execute(test.entry(program)?, &test.scenario, &setup));
            Some((run.passes(&test.scenario), run))
        };
        let run_batch = |ids: &&[TestId]| {
            let runs: Option<Vec<_>> = ids.iter().map(|&id| Some((id, run(id)?))).collect();
            let fails = (runs.iter().flatten()).any(|(_, (passes, _))| !passes);
            (runs, u64::from(fails && purpose == Purpose::Fix))
        };
        let batches: Vec<&[TestId]> = self.short.chunks(BATCH).collect();
        let (mut runs, mut all_pass) = (Vec::new(), true);
        for batch in parallel::map_within(self.request.threads, &batches, 1, run_batch) {
            for (id, (passes, run)) in batch? {
                work.ran(&original.tests[id], &run);
                runs.push((id, run));
                all_pass &= passes;
            }
        }
        let up_to_a_failure = |&id: &TestId| {
            let run = run(id);
            let fails = run.as_ref().is_none_or(|(passes, _)| !passes);
            (run.map(|(_, run)| (id, run)), u64::from(fails))
        };
        for done in parallel::map_within(
            self.request.threads,
            &self.long,
            u64::from(all_pass),
            up_to_a_failure,
        ) {
            let (id, run) = runs.push_mut(done?);
            self.long_work.ran(&original.tests[*id], run);
        }
        Some(runs)
    }

    /// The fix as it can be offered and the evidence about it, if it passes every test.
    pub(crate) fn verify(&mut self, fix: History, work: &mut Work) -> Option<(History, Evidence)> {
        let (unset, mut evidence) = self.examine(&fix, work)?;
        let Some(variable) = unset.first() else {
            return Some((fix, evidence));
        };
        // The tests may pass only by the luck of what those variables hold, so try them with zeros.
        let zeroed = fix.with_zeros(&unset);
        if zeroed.patch != fix.patch
            && let Some((unset, evidence)) = self.examine(&zeroed, work)
            && unset.is_empty()
        {
            return Some((zeroed, evidence));
        }
        evidence
            .doubts
            .push(Doubt::StillUninitialized(quoted(&variable.name)));
        Some((fix, evidence))
    }

    /// Absent unless every test passes with no new undefined behaviour. It also lists the user's
    /// variables that are still read before they have a value.
    fn examine(&mut self, fix: &History, work: &mut Work) -> Option<(Vec<&'a Variable>, Evidence)> {
        let (original, stop) = (self.original, self.request.stop);
        let translation = compile_edited(original, &fix.patch.0, true, stop, work);
        let program = translation.program?;
        let executable = Executable::checked(&program);
        let tests = self.runs(&program, &executable, Purpose::Fix, work)?;
        let mut unset = Vec::new();
        for (id, run) in &tests {
            let test: &TestRun = &original.tests[*id];
            if !run.passes(&test.scenario) {
                return None;
            }
            for warning in &run.warnings {
                let name = warning.variable.map(|id| &program.variables[id].name);
                let known = test
                    .run
                    .warnings
                    .iter()
                    .filter(|it| it.kind == warning.kind);
                let mut variables =
                    known.map(|it| it.variable.map(|id| &original.program.variables[id]));
                let variable = variables.find(|it| it.map(|it| &it.name) == name)?;
                unset.extend(variable.filter(|it| {
                    warning.kind == WarningKind::Uninitialized && !unset.contains(it)
                }));
            }
        }
        // Other texts change no computation, so without a reference made-up inputs would show nothing.
        let none = MadeUpInputs::default();
        let is_only_text = fix.rules.iter().all(|&rule| rule == Rule::PrintedText);
        let inputs = match is_only_text && original.answered.is_empty() {
            true => &none,
            false => self
                .made_up
                .get_or_insert_with(|| MadeUpInputs::new(original, stop, work)),
        };
        let runs = FixedRuns {
            original,
            program: &program,
            fix,
            sources: &translation.sources,
            tests: &tests,
            inputs,
            made_up: &inputs.runs(original, &program, &executable, stop, work),
            against_reference: inputs.compare_with_reference(
                original,
                &program,
                &executable,
                stop,
                work,
            ),
        };
        let evidence = Evidence {
            oddness: self.habits.oddness(&fix.patch.0),
            ..runs.evidence()
        };
        Some((unset, evidence))
    }

    /// The edited program, with its runs, to make further changes to.
    pub(crate) fn tested(&mut self, edits: &[Edit], work: &mut Work) -> Option<TestedProgram> {
        let original = self.original;
        let compilation = compile_edited(original, edits, true, self.request.stop, work);
        let program = compilation.program?;
        let runs = self.runs(
            &program,
            &Executable::checked(&program),
            Purpose::Draft,
            work,
        )?;
        let compiled = Compiled {
            program,
            sources: compilation.sources,
            build: original.build.clone(),
            files: files_with(original, edits),
        };
        Some(original.edited(compiled, runs))
    }

    pub(crate) fn has_long_tests(&self) -> bool {
        !self.long.is_empty()
    }
}
