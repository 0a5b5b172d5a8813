//! Cuts a suite down to its first failing case.
//!
//! Most mutants do not mend that case, and running it alone tells so for a fraction of the steps. A
//! case may need what earlier ones did, so this is done only if it fails alone as it did among them.

use faultline_interp::{Executable, Execution, RunOptions, Setup, Termination};
use faultline_ir::{FunctionId, GlobalId, Instruction, Operand, Program, Table};
use faultline_testing::budget;
use faultline_testing::clock::Stop;
use faultline_testing::test_run::TestId;
use faultline_testing::tested::TestedProgram;
use rustc_hash::FxHashSet;

use crate::work::Work;

/// A case is run alone only if that saves at least this factor.
const LEAST_SAVING: u64 = 2;
/// A mutant may take this many times the steps that the case took up to its failure.
const GROWTH: u64 = 4;

pub(crate) struct Focus {
    test: TestId,
    /// The names of the other cases' functions, which stay the same when the program is edited.
    skipped: FxHashSet<String>,
    /// What the case takes alone, up to its failure.
    pub steps: u64,
}

/// The function of the first case that fails a check, or in which the run stops.
fn failing_case(run: &Execution) -> Option<FunctionId> {
    let mut cases = run.cases.runs.iter();
    let case = cases.find(|it| !it.failures.is_empty() || !it.ended)?;
    Some(case.function)
}

impl Focus {
    pub(crate) fn new(tested: &TestedProgram, stop: Stop, work: &mut Work) -> Option<Self> {
        let test = *tested.failing.first()?;
        let (program, whole) = (&tested.program, &tested.tests[test].run);
        let case = failing_case(whole)?;
        let start = whole
            .cases
            .runs
            .iter()
            .find(|it| it.function == case)?
            .steps
            .start;
        if start < budget::CHEAP_RUN.steps() {
            return None;
        }
        let outcome = tested.harness.outcome(program, whole, false);
        let others = outcome.cases.iter().map(|it| it.function);
        let others = others.chain(whole.cases.runs.iter().map(|it| it.function));
        let mut skipped: FxHashSet<String> = others
            .map(|it| program.functions[it].name.clone())
            .collect();
        skipped.remove(&program.functions[case].name);
        let mut focus = Self {
            test,
            skipped,
            steps: whole.steps,
        };
        let narrowed = focus.narrowed(program);
        let alone = focus.run(
            tested,
            &narrowed,
            &Executable::plain(&narrowed),
            &[],
            stop,
            work,
        )?;
        let site = |run: &Execution| run.cases.failures().next().map(|it| it.site);
        let fails_alike = failing_case(&alone) == Some(case)
            && site(&alone) == site(whole)
            && (site(whole).is_some() || alone.stopped_at == whole.stopped_at);
        focus.steps = alone.steps;
        (fails_alike && alone.steps * LEAST_SAVING <= start + alone.steps).then_some(focus)
    }

    /// The program, or an edited one, with the other cases returning at once.
    pub(crate) fn narrowed(&self, program: &Program) -> Program {
        let mut narrowed = program.clone();
        let functions = narrowed.functions.values_mut().iter_mut();
        for function in functions.filter(|it| self.skipped.contains(&it.name)) {
            let mut code = function.code.values().iter();
            // Where a case returns its verdict, 0 nearly always means that it passed.
            let has_result = code.any(|it| matches!(it, Instruction::Return(Some(_))));
            let result = has_result.then_some(Operand::Const(0));
            function.code = Table::from(vec![Instruction::Return(result)]);
            function.spans = Table::from(vec![None]);
        }
        narrowed
    }

    fn run(
        &self,
        tested: &TestedProgram,
        narrowed: &Program,
        executable: &Executable,
        globals: &[(GlobalId, u32)],
        stop: Stop,
        work: &mut Work,
    ) -> Option<Execution> {
        let test = &tested.tests[self.test];
        let steps = GROWTH * self.steps + budget::AFTER_A_FAILED_CHECK.steps() / GROWTH;
        let setup = Setup {
            globals,
            ..tested.limits.setup(steps, stop)
        };
        let mut options = RunOptions::from(&setup);
        options.stop_at_failed_check = true;
        let run = executable.execute(test.entry(narrowed)?, &test.scenario, options);
        work.ran(test, &run);
        Some(run)
    }

    /// Whether the case passes in a narrowed program with these globals set.
    pub(crate) fn is_mended(
        &self,
        tested: &TestedProgram,
        (narrowed, executable): (&Program, &Executable),
        globals: &[(GlobalId, u32)],
        stop: Stop,
        work: &mut Work,
    ) -> bool {
        let Some(run) = self.run(tested, narrowed, executable, globals, stop, work) else {
            return false;
        };
        // What goes wrong after the case, such as a count of the cases that ran, is not its fault.
        let mut own = run
            .cases
            .runs
            .iter()
            .filter(|it| !self.skipped.contains(&narrowed.functions[it.function].name));
        let has_exited = matches!(run.ending, Termination::Exited(_));
        own.next()
            .is_some_and(|it| it.failures.is_empty() && (it.ended || has_exited))
    }
}
