//! Decides where a check has failed: the *sites*.
//!
//! A site is a [`Signal`] in an arm of a condition, in a test function's `return`, or in a call of
//! a function that does nothing but fail. The condition gives the place and the compared values.

mod results;

use faultline_ir::{FunctionId, Instruction, Label, Operand, Scalar, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::comparisons::{self, Requirement};
use super::flow::{Arm, Flow};
use super::signals::{self, Signal, Tallies};
use super::survey::{Mention, Survey, direct_callee};
use super::words::{self, Complaint, Tally};
pub(super) use results::Convention;
use results::{ZERO_PASSES, failing_returns_of_runner, usual_convention};

#[derive(Clone, Debug)]
pub(super) struct Site {
    pub function: FunctionId,
    pub at: Label,
    pub effect: Effect,
    /// The check, or the condition under which it fails.
    pub place: Option<Span>,
    /// It cannot mean anything but a failed test.
    pub is_certain: bool,
    /// It is in a runner, so it may only count a failure that is already known.
    pub may_repeat: bool,
    /// Indices into [`Checks::requirements`].
    pub requirements: Vec<usize>,
    /// It only rests on a word such as "expected" in the output.
    is_hint: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effect {
    Fails,
    Ignores,
    /// Depends on a value.
    Judges(Operand, Scalar, Convention),
}

#[derive(Clone, Default)]
pub(super) struct Checks {
    pub sites: Vec<Site>,
    pub requirements: Vec<Requirement>,
    /// Those of the requirements that are the argument of a check function, each with that call.
    pub arguments: Vec<(usize, Option<Span>)>,
    pub convention: Option<Convention>,
    /// Test code that only runs outside the cases.
    pub runners: FxHashSet<FunctionId>,
}

struct Finder<'a> {
    survey: &'a Survey<'a>,
    cases: &'a FxHashSet<FunctionId>,
    /// Test code that only runs outside the cases.
    runners: FxHashSet<FunctionId>,
    /// Functions that always fail, each with its strongest signal.
    failing: FxHashMap<FunctionId, Signal>,
    tallies: &'a mut Tallies,
    checks: Checks,
}

pub(super) fn find(
    survey: &Survey,
    flows: &[Flow],
    cases: &FxHashSet<FunctionId>,
) -> (Checks, Tallies) {
    let is_outside = |mention| matches!(mention, Mention::Call(id) if !cases.contains(&id));
    let mut runners = survey.reachable(survey.program.main, is_outside);
    let mut tallies = Tallies::find(survey, flows, &runners);
    let inside = survey.reachable(cases.iter().copied(), |_| true);
    runners.retain(|id| !inside.contains(id));
    let mut finder = Finder {
        survey,
        cases,
        runners,
        failing: FxHashMap::default(),
        tallies: &mut tallies,
        checks: Checks::default(),
    };
    finder.find_failing_functions(flows);
    let (of_cases, others): (Vec<&Flow>, Vec<&Flow>) =
        flows.iter().partition(|it| cases.contains(&it.id));
    for flow in &others {
        let mut signals = finder.signals(flow);
        if finder.runners.contains(&flow.id) && !survey.is_framework(flow.id) {
            signals.extend(failing_returns_of_runner(survey, flow));
        }
        finder.add_sites(flow, signals);
    }
    let stated = survey
        .framework
        .and_then(|it| it.convention)
        .or_else(|| finder.convention_of_runners(&others));
    finder.checks.convention = stated.or_else(|| usual_convention(&of_cases));
    let judged = finder.functions_with_a_judged_result(flows);
    for flow in of_cases {
        let mut signals = Vec::new();
        if let Some(convention) = finder
            .checks
            .convention
            .filter(|_| judged.contains(&flow.id))
        {
            signals = finder.failing_returns_of_case(flow, convention, stated.is_some());
        }
        signals.extend(finder.signals(flow));
        finder.add_sites(flow, signals);
    }
    flows.iter().for_each(|flow| finder.add_arguments(flow));
    let mut checks = Checks {
        runners: finder.runners,
        ..finder.checks
    };
    // A suite that counts or says `FAIL` does so for every failure.
    if checks
        .sites
        .iter()
        .any(|site| site.is_certain && !site.may_repeat)
    {
        checks.sites.retain(|site| !site.is_hint);
    }
    (checks, tallies)
}

impl Finder<'_> {
    fn signals(&self, flow: &Flow) -> Vec<(Label, Signal)> {
        let mut signals = signals::find(self.survey, flow, self.tallies);
        let calls = flow
            .code()
            .filter_map(|(label, it)| Some((label, direct_callee(it)?)));
        signals
            .extend(calls.filter_map(|(label, callee)| Some((label, *self.failing.get(&callee)?))));
        signals.sort_by_key(|signal| signal.0);
        signals
    }

    /// Such as `void fail(const char *why) { puts(why); failures++; }`, and what always calls that.
    fn find_failing_functions(&mut self, flows: &[Flow]) {
        const MAX_NESTING: usize = 3;
        let survey = self.survey;
        let is_helper = |flow: &&Flow| {
            !self.cases.contains(&flow.id)
                && !survey.is_framework(flow.id)
                && !survey.reaches_tested_code(flow.id)
                && survey.name(flow.id) != "main"
        };
        let helpers: Vec<&Flow> = flows.iter().filter(is_helper).collect();
        for _ in 0..MAX_NESTING {
            let known = self.failing.len();
            for flow in &helpers {
                let signals = self.signals(flow);
                let first_return = flow.returns().next().map_or(Label(u32::MAX), |it| it.0);
                let always = signals.iter().filter(|&&(label, signal)| {
                    label <= first_return
                        && flow.arms(label).next().is_none()
                        && strength(signal) > 0
                });
                let strongest = always.map(|it| it.1).max_by_key(|&signal| strength(signal));
                self.failing
                    .extend(strongest.map(|signal| (flow.id, signal)));
            }
            if self.failing.len() == known {
                break;
            }
        }
    }

    /// The arm that a signal belongs to. What follows a check that passed is no arm of that check.
    fn arm_of(flow: &Flow, label: Label, signals: &[(Label, Signal)]) -> Option<Arm> {
        flow.arms(label).find(|arm| {
            let Some(&(last, _)) = arm.guards.last() else {
                return false;
            };
            let first_after = signals.partition_point(|it| it.0 <= last);
            let skipped = signals[first_after..]
                .iter()
                .take_while(|it| it.0 < arm.start);
            let follows_failure = skipped
                .into_iter()
                .any(|it| it.1 != Signal::Prints(Complaint::Hint));
            // The front end adds branches without a place, for `longjmp`.
            !follows_failure && flow.span(last).is_some()
        })
    }

    fn add_sites(&mut self, flow: &Flow, mut signals: Vec<(Label, Signal)>) {
        // Its calls are the sites. Those through a pointer cannot be, so then it keeps what is sure.
        if self.failing.contains_key(&flow.id) {
            let is_listed = self
                .survey
                .mentions
                .values()
                .iter()
                .flatten()
                .any(|&it| it == Mention::Address(flow.id));
            let is_framework = |label| {
                self.survey
                    .framework
                    .is_some_and(|it| it.signal(self.survey, flow, label).is_some())
            };
            signals.retain(|&(label, signal)| {
                is_listed && (signal == Signal::Fatal || is_framework(label))
            });
        }
        signals.sort_by_key(|signal| signal.0);
        let (is_case, is_runner) = (
            self.cases.contains(&flow.id),
            self.runners.contains(&flow.id),
        );
        let is_framework = self.survey.is_framework(flow.id);
        let mut by_arm: FxHashMap<Label, usize> = FxHashMap::default();
        for &(label, signal) in &signals {
            let arm = Self::arm_of(flow, label, &signals);
            let reads_tally = |&(branch, _): &(Label, bool)| {
                flow.condition(branch)
                    .is_some_and(|it| self.tallies.feeds(flow, branch, it))
            };
            let is_summary = !is_framework
                && arm
                    .as_ref()
                    .is_some_and(|arm| arm.guards.iter().any(reads_tally));
            let is_in_check = || {
                is_case
                    || [
                        self.survey.name(flow.id),
                        words::leading_name(self.survey.text(flow.span(label))),
                    ]
                    .into_iter()
                    .any(words::names_a_check)
            };
            let counts = match signal {
                // `result += test()` may as well add up successes.
                Signal::Adds(amount, _, Tally::Trouble) if is_runner => !flow
                    .source(label, amount)
                    .is_some_and(|it| self.calls_a_case(flow.at(it))),
                Signal::Ignores | Signal::Adds(..) | Signal::Fatal => true,
                Signal::Fails | Signal::Counts => arm.is_some() || !is_runner || is_framework,
                Signal::Flags | Signal::Prints(Complaint::Verdict) => arm.is_some(),
                Signal::Prints(Complaint::Hint) => arm.is_some() && is_in_check(),
            };
            if !counts || is_summary {
                continue;
            }
            let mut site = self.site(flow, label, signal);
            if site.effect != Effect::Fails {
                self.checks.sites.push(site);
            } else if let Some(&index) = arm.as_ref().and_then(|arm| by_arm.get(&arm.start)) {
                let first = &mut self.checks.sites[index];
                first.is_certain |= site.is_certain;
                first.is_hint &= site.is_hint;
            } else {
                if let Some(arm) = arm.filter(|_| !is_framework || is_case) {
                    by_arm.insert(arm.start, self.checks.sites.len());
                    self.describe(flow, label, &arm, &mut site);
                    if signal == Signal::Fatal && is_optional_abort(flow, label, &signals) {
                        site.requirements.clear();
                    }
                }
                self.checks.sites.push(site);
            }
        }
    }

    fn site(&self, flow: &Flow, at: Label, signal: Signal) -> Site {
        Site {
            function: flow.id,
            at,
            effect: match signal {
                Signal::Ignores => Effect::Ignores,
                Signal::Adds(amount, ty, _) => Effect::Judges(amount, ty, ZERO_PASSES),
                _ => Effect::Fails,
            },
            place: flow.span(at),
            is_certain: matches!(
                signal,
                Signal::Fails
                    | Signal::Adds(.., Tally::Failures)
                    | Signal::Prints(Complaint::Verdict)
            ),
            may_repeat: self.runners.contains(&flow.id) && !self.cases.is_empty(),
            requirements: Vec::new(),
            is_hint: signal == Signal::Prints(Complaint::Hint),
        }
    }

    /// Gives a site the place and the requirements of its condition.
    fn describe(&mut self, flow: &Flow, label: Label, arm: &Arm, site: &mut Site) {
        let sources = self.survey.sources;
        let whole = |arm: &Arm| {
            arm.guards
                .iter()
                .filter_map(|it| flow.span(it.0))
                .reduce(joined)
        };
        let mut condition = whole(arm);
        // In `if (a != b && c != d) fail()`, neither comparison alone is what had to hold.
        let mut has_one_reason = true;
        for outer in flow
            .arms(label)
            .skip_while(|it| it.start >= arm.start)
            .filter_map(|it| whole(&it))
        {
            let between = condition.filter(|it| it.file == outer.file).map(|it| Span {
                start: outer.end,
                end: it.start,
                ..it
            });
            let is_operator = |text: &str| {
                matches!(
                    text.trim_matches(|it: char| it.is_whitespace() || "()!".contains(it)),
                    "&&" | "||"
                )
            };
            if !between.is_some_and(|it| is_operator(sources.text(it))) {
                break;
            }
            (condition, has_one_reason) = (condition.map(|it| joined(it, outer)), false);
        }
        if let Some(condition) =
            condition.filter(|&it| !site.place.is_some_and(|own| own.contains(it)))
        {
            site.place = Some(condition);
        }
        for &(branch, fails_if) in arm.guards.iter().filter(|_| has_one_reason) {
            if let Some(condition) = flow.condition(branch) {
                site.requirements
                    .extend(self.add_requirements(flow, branch, condition, !fails_if));
            }
        }
    }

    /// Returns their indices.
    fn add_requirements(
        &mut self,
        flow: &Flow,
        label: Label,
        value: Operand,
        truth: bool,
    ) -> Vec<usize> {
        let all = &mut self.checks.requirements;
        let first = all.len();
        all.extend(comparisons::requirements(
            self.survey,
            flow,
            label,
            value,
            truth,
        ));
        (first..all.len()).collect()
    }

    /// The comparison in `check(size(list) == 3, "size")`, where `check` is a function.
    fn add_arguments(&mut self, flow: &Flow) {
        let survey = self.survey;
        for (label, call) in flow.code().filter(|_| !survey.is_framework(flow.id)) {
            let is_check = |id| survey.is_test_code(id) && !survey.reaches_tested_code(id);
            if let (Instruction::Call { args, .. }, true) =
                (call, direct_callee(call).is_some_and(is_check))
            {
                for &argument in args {
                    let added = self
                        .add_requirements(flow, label, argument, true)
                        .into_iter();
                    self.checks
                        .arguments
                        .extend(added.map(|it| (it, flow.span(label))));
                }
            }
        }
    }
}

/// As in a macro with `if (!ok) { if (option) abort(); return FAILED; }`, whose values are those of
/// the outer condition.
fn is_optional_abort(flow: &Flow, label: Label, signals: &[(Label, Signal)]) -> bool {
    let next = signals.get(signals.partition_point(|it| it.0 <= label));
    let second_arm = flow
        .arms(label)
        .nth(1)
        .and_then(|arm| flow.span(arm.guards.last()?.0));
    flow.span(label).is_some_and(|check| {
        second_arm.is_some_and(|it| check.contains(it))
            && next.is_some_and(|it| it.1 != Signal::Fatal && flow.span(it.0) == Some(check))
    })
}

fn joined(first: Span, second: Span) -> Span {
    match first.file == second.file {
        true => Span {
            start: first.start.min(second.start),
            end: first.end.max(second.end),
            ..first
        },
        false => first,
    }
}

/// 0 for a signal that cannot make a whole function a failing one.
fn strength(signal: Signal) -> u8 {
    match signal {
        Signal::Fails => 4,
        Signal::Fatal => 3,
        Signal::Counts => 2,
        Signal::Prints(Complaint::Verdict) => 1,
        _ => 0,
    }
}
