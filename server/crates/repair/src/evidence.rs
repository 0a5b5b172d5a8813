//! Compares the runs of a fixed program with those of the user's, for signs that the fix passes the
//! tests only by chance.

use faultline_interp::{Crash, Execution, ObjectName, Termination};
use faultline_ir::source::Sources;
use faultline_ir::{Component, ComponentId, ComponentKind, Program, Span};
use faultline_suite::Scenario;
use faultline_testing::test_run::TestId;
use faultline_testing::tested::TestedProgram;
use rustc_hash::FxHashMap;

use crate::change::touch;
use crate::doubt::Doubt;
use crate::history::History;
use crate::made_up::{Behaviour, Input, MadeUpInputs, quoted_input};
use crate::rule::Rule;
use crate::title::quoted;

/// A passing test may take this many times its steps, and [`FEW_STEPS`] more.
const MAX_GROWTH: u64 = 4;
const FEW_STEPS: u64 = 2_000;
/// In fewer runs and cases, even a right program leaves branches untaken.
const ENOUGH_RUNS: usize = 4;
/// A fix that leaves so much of other functions unused gets round them, rather than mending them.
const BYPASSED_COMPONENTS: usize = 3;
/// A fix that gives the reference's answer this often is no coincidence.
const ENOUGH_ANSWERS: usize = 20;

#[derive(Clone, Debug, Default)]
pub(crate) struct Evidence {
    pub doubts: Vec<Doubt>,
    /// The fix only switches code off or prints the answer, so it is not worth showing.
    pub is_sham: bool,
    /// The reference agrees with it on many made-up inputs, and disagrees on none.
    pub is_confirmed: bool,
    /// On the made-up inputs, in order.
    pub behaviours: Vec<Behaviour>,
    /// The share of the made-up inputs on which it crashes, hangs or has undefined behaviour...
    pub troubled: f32,
    /// ...and the share on which only the user's program does.
    pub relieved: f32,
    /// The first input on which it is troubled, quoted.
    pub troubling_input: Option<String>,
    /// A surcharge for being unlike the rest of its file: see [`crate::habits`].
    pub oddness: u32,
}

/// A fixed program and its runs.
pub(crate) struct FixedRuns<'a> {
    pub original: &'a TestedProgram,
    pub fix: &'a History,
    pub program: &'a Program,
    pub sources: &'a Sources,
    pub tests: &'a [(TestId, Execution)],
    pub inputs: &'a MadeUpInputs,
    pub made_up: &'a [Execution],
    /// How many inputs it answers as the reference does, and those that it does not.
    pub against_reference: (usize, Vec<&'a Scenario>),
}

/// A component of the user's program, and the same one in the fixed program.
type Counterparts = (ComponentId, ComponentId);

impl FixedRuns<'_> {
    pub(crate) fn evidence(&self) -> Evidence {
        let behaviours: Vec<Behaviour> = self.made_up.iter().map(Behaviour::of).collect();
        let unreached = self.unreached();
        let code = |id: ComponentId| {
            let statement = self.original.program.components[id].statement;
            quoted(self.original.sources.text(statement))
        };
        let leaks = self.leaks(!unreached.is_empty());
        let removes_code = !unreached.is_empty() || self.fix.rules.contains(&Rule::DropRelease);
        let (alike, different) = &self.against_reference;
        let contradicted =
            |input: &&Scenario| Doubt::Contradicted(quoted_input(input), different.len() as u32);
        let doubts = [
            different.first().map(contradicted),
            unreached
                .first()
                .filter(|_| self.observations() >= ENOUGH_RUNS)
                .map(|&(old, _)| Doubt::Unreached(code(old))),
            self.always_true(),
            leaks.then_some(Doubt::Leaks),
            self.slower()
                .filter(|_| self.fix.rules != [Rule::LongerLoop]),
            self.prints_the_one_answer().then_some(Doubt::OneAnswer),
            self.only_makes_room().then_some(Doubt::MoreRoom),
            self.breaks(&behaviours),
            self.still_breaks(&behaviours),
        ];
        let outcomes = || self.inputs.inputs.iter().zip(&behaviours);
        let troubling = || outcomes().filter(|(_, now)| now.is_trouble());
        let relieved =
            outcomes().filter(|(it, now)| now.answers() && Behaviour::of(&it.before).is_trouble());
        let share = |count: usize| count as f32 / behaviours.len().max(1) as f32;
        Evidence {
            troubled: share(troubling().count()),
            relieved: share(relieved.count()),
            troubling_input: troubling().next().map(|(it, _)| quoted_input(&it.scenario)),
            oddness: 0,
            is_confirmed: different.is_empty() && *alike >= ENOUGH_ANSWERS,
            doubts: doubts.into_iter().flatten().collect(),
            is_sham: unreached.iter().any(|&it| self.is_switched_off(it))
                || leaks && removes_code
                || self.ignores_the_input(&behaviours),
            behaviours,
        }
    }

    fn before(&self, test: TestId) -> &Execution {
        &self.original.tests[test].run
    }

    fn on_inputs(&self) -> impl Iterator<Item = (&Input, &Execution)> {
        self.inputs.inputs.iter().zip(self.made_up)
    }

    fn observations(&self) -> usize {
        let cases = self
            .tests
            .iter()
            .map(|(_, run)| run.cases.runs.len().max(1));
        cases.sum::<usize>() + self.made_up.len()
    }

    fn prints_the_one_answer(&self) -> bool {
        let tests = || self.original.judged();
        let first = tests().next().map(|it| it.expected_text());
        self.fix.rules.contains(&Rule::PrintedWords)
            && tests().all(|it| Some(it.expected_text()) == first)
            && tests().any(|it| !it.scenario.stdin.is_empty() || !it.scenario.args.is_empty())
    }

    fn counterparts(&self) -> Vec<Counterparts> {
        let is_code = |kind: ComponentKind| !kind.is_missing() && kind != ComponentKind::Constant;
        let components = self.original.program.components.iter();
        let old: FxHashMap<(Span, ComponentKind), ComponentId> = components
            .filter(|(_, it)| is_code(it.kind))
            .map(|(id, it)| ((it.span, it.kind), id))
            .collect();
        let counterpart = |it: &Component| old.get(&(self.fix.patch.origin(it.span), it.kind));
        let new = self.program.components.iter();
        new.filter_map(|(id, it)| Some((*counterpart(it)?, id)))
            .collect()
    }

    /// Whether the fix edits or adds this component of the fixed program.
    fn is_edited(&self, id: ComponentId) -> bool {
        let origin = self.fix.patch.origin(self.program.components[id].span);
        self.fix
            .patch
            .0
            .iter()
            .any(|(span, _)| touch(*span, origin))
    }

    /// Whether this is a loop's condition, and the fix changes what its counter is set to.
    fn starts_elsewhere(&self, condition: ComponentId) -> bool {
        let condition = &self.program.components[condition];
        let sets_counter = |(id, it): (ComponentId, &Component)| {
            matches!(
                it.kind,
                ComponentKind::Assignment | ComponentKind::Initializer
            ) && it
                .mentions
                .first()
                .is_some_and(|it| condition.mentions.contains(it))
                && self.is_edited(id)
        };
        condition.kind == ComponentKind::LoopCondition
            && self.program.components.iter().any(sets_counter)
    }

    /// The code that some test ran, and that now none does: under an edited condition, or a part of
    /// another function that passing tests used. Other code may well have run only because of the
    /// fault, as an error message does.
    fn unreached(&self) -> Vec<Counterparts> {
        let mut pairs = self.counterparts();
        pairs.retain(|&(old, new)| {
            self.tests.iter().all(|(_, run)| run.profile.hits[new] == 0)
                && (self.tests.iter()).any(|(id, _)| self.before(*id).profile.hits[old] > 0)
        });
        let (mut governed, mut others): (Vec<_>, Vec<_>) =
            pairs.into_iter().partition(|&(_, new)| {
                let parent = |id: &ComponentId| self.program.components[*id].parent;
                let mut conditions = std::iter::successors(parent(&new), parent);
                conditions.any(|it| self.is_edited(it) || self.starts_elsewhere(it))
            });
        others.retain(|&(old, _)| self.served_passing_tests_elsewhere(old));
        if others.len() >= BYPASSED_COMPONENTS {
            governed.append(&mut others);
        }
        governed
    }

    fn served_passing_tests_elsewhere(&self, old: ComponentId) -> bool {
        let program = &self.original.program;
        let (component, facts) = (&program.components[old], &program.facts);
        let mut edited = self
            .fix
            .patch
            .0
            .iter()
            .map(|(span, _)| facts.function_at(*span));
        !component.kind.is_output()
            && (self.original.passing.iter()).any(|&id| self.before(id).profile.hits[old] > 0)
            && edited.all(|it| it.is_some() && it != facts.function_at(component.span))
    }

    /// Whether unreached code is not just rarely needed, but dead.
    fn is_switched_off(&self, (old, new): Counterparts) -> bool {
        let ran = |run: &Execution| run.profile.hits[old] > 0;
        let tests = self.tests.iter().map(|(id, _)| &self.original.tests[*id]);
        let was_usual = tests.clone().all(|test| ran(&test.run)) && tests.count() > 1
            || self.on_inputs().filter(|(it, _)| ran(&it.before)).count() * 2 > self.made_up.len();
        was_usual && self.on_inputs().all(|(_, run)| run.profile.hits[new] == 0)
    }

    /// An edited `if` whose only branch now runs every time, in every run.
    fn always_true(&self) -> Option<Doubt> {
        let runs = || self.tests.iter().map(|(_, run)| run).chain(self.made_up);
        let components = &self.program.components;
        let always_runs = |(id, component): (ComponentId, &Component)| {
            let condition = component.parent.filter(|&it| {
                components[it].kind == ComponentKind::Condition
                    && components[it].in_loop == component.in_loop
                    && !component.kind.is_missing()
                    && component.kind != ComponentKind::LoopCondition
                    && self.is_edited(it)
            })?;
            let tested: u64 = runs().map(|run| run.profile.hits[condition]).sum();
            let is_same = |run: &Execution| run.profile.hits[id] == run.profile.hits[condition];
            (tested > 3 && self.observations() >= ENOUGH_RUNS && runs().all(is_same))
                .then_some(condition)
        };
        let condition = components.iter().find_map(always_runs)?;
        Some(Doubt::AlwaysTrue(quoted(
            self.sources.text(components[condition].span),
        )))
    }

    /// Whether the fixed program leaks where the user's did not. A run that crashed does not tell
    /// if it would have leaked, so then only code that no longer runs can be to blame.
    fn leaks(&self, skips_code: bool) -> bool {
        let before = || self.tests.iter().map(|(id, _)| self.before(*id));
        let has_exited = before().any(|run| matches!(run.ending, Termination::Exited(_)));
        (has_exited || skips_code || self.fix.rules.contains(&Rule::DropRelease))
            && before().all(|run| run.leaks.is_empty())
            && self.tests.iter().any(|(_, run)| !run.leaks.is_empty())
    }

    fn slower(&self) -> Option<Doubt> {
        let passed = self
            .tests
            .iter()
            .filter(|(id, _)| self.original.tests[*id].passes);
        let growth = passed
            .map(|(id, run)| run.steps.saturating_sub(FEW_STEPS) / self.before(*id).steps.max(1));
        growth
            .max()
            .filter(|&it| it >= MAX_GROWTH)
            .map(Doubt::Slower)
    }

    /// A block on the heap was overrun, and the fix is just another, quite different number.
    fn only_makes_room(&self) -> bool {
        use Rule::*;
        let overran = |(id, _): &(TestId, Execution)| {
            matches!(&self.before(*id).ending,
                Termination::Crashed(Crash::OutOfBounds(it)) if it.object == ObjectName::Block)
        };
        let is_number = |rule: &Rule| {
            matches!(
                rule,
                NumberSlip
                    | NumberFromFile
                    | RoundNumber
                    | NearbyNumber
                    | NumberFromTests
                    | SolvedNumber
                    | DoubleOrHalve
                    | OffByTwo
                    | LargerArray
                    | ExtremeStart
            )
        };
        self.tests.iter().any(overran) && self.fix.rules.iter().any(is_number)
    }

    fn breaks(&self, behaviours: &[Behaviour]) -> Option<Doubt> {
        let mut inputs = self.inputs.inputs.iter().zip(behaviours);
        let (input, _) = inputs.find(|(input, after)| {
            input.is_near && Behaviour::of(&input.before).answers() && after.is_fatal()
        })?;
        Some(Doubt::Breaks(quoted_input(&input.scenario)))
    }

    /// The fix mends a crash or a hang in the tests, but not on an input like theirs.
    fn still_breaks(&self, behaviours: &[Behaviour]) -> Option<Doubt> {
        let failing = self.original.failing.iter();
        let symptoms: Vec<Behaviour> = failing.map(|&id| Behaviour::of(self.before(id))).collect();
        let mut inputs = self.inputs.inputs.iter().zip(behaviours);
        let (input, _) = inputs
            .find(|(input, after)| input.is_near && after.is_fatal() && symptoms.contains(after))?;
        Some(Doubt::StillBreaks(quoted_input(&input.scenario)))
    }

    /// The user's program has many answers, and the fixed one the same for every input.
    fn ignores_the_input(&self, behaviours: &[Behaviour]) -> bool {
        let mut before: Vec<Behaviour> =
            (self.on_inputs().map(|(it, _)| Behaviour::of(&it.before)))
                .filter(|it| it.answers())
                .collect();
        before.sort_unstable();
        before.dedup();
        let mut outputs = self.tests.iter().map(|(_, run)| Behaviour::of(run));
        before.len() > 3 && outputs.all(|it| behaviours.iter().all(|other| *other == it))
    }
}
