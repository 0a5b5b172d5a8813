//! Decides where a check has failed: the *sites*.
//!
//! A site is a [`Signal`] in an arm of a condition, in a test function's `return`, or in a call of
//! a function that does nothing but fail. The condition gives the place and the compared values.

use faultline_ir::ops::Comparison;
use faultline_ir::{Callee, FunctionId, Instruction, Label, Operand, Scalar, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::comparisons::{self, Requirement};
use super::flow::{Arm, Flow};
use super::signals::{self, SKIPPED_STATUS, Signal, Tallies};
use super::survey::{Mention, Survey, direct_callee};
use super::words::{self, Complaint, Tally};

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

/// What the value that a test function returns means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Convention {
    ZeroPasses { ignored: Option<u64> },
    ZeroFails,
}

const ZERO_PASSES: Convention = Convention::ZeroPasses { ignored: None };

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

/// `return 1` in `main`, and in a runner that ends with `return 0`.
fn failing_returns_of_runner(survey: &Survey, flow: &Flow) -> Vec<(Label, Signal)> {
    let is_main = survey.name(flow.id) == "main";
    let runs_others = survey.mentions[flow.id].iter().any(|it| {
        it.function()
            .is_some_and(|id| survey.reaches_tested_code(id))
    });
    if !is_main && !(runs_others && last_constant(flow) == Some(0)) {
        return Vec::new();
    }
    let returns = flow.returns().filter(|&(label, value)| {
        value
            .and_then(|it| flow.constant(label, it))
            .is_some_and(|it| it != 0 && it != SKIPPED_STATUS)
    });
    returns.map(|(label, _)| (label, Signal::Flags)).collect()
}

fn last_constant(flow: &Flow) -> Option<u64> {
    let mut values = flow
        .returns()
        .rev()
        .filter_map(|(label, value)| Some((label, value?)));
    values
        .next()
        .and_then(|(label, value)| flow.constant(label, value))
}

/// A test that gets to its end has passed, as a rule.
fn usual_convention(cases: &[&Flow]) -> Option<Convention> {
    let count = |value| {
        cases
            .iter()
            .filter(|flow| last_constant(flow) == Some(value))
            .count()
    };
    let returns_count = |flow: &&&Flow| matches!(flow.returns().next_back(), Some((_, Some(Operand::Reg(reg)))) if signals::counts_failures(flow, reg));
    match (
        count(0) + cases.iter().filter(returns_count).count(),
        count(1),
    ) {
        (0, 0) => None,
        (zeros, ones) if ones > zeros => Some(Convention::ZeroFails),
        _ => Some(ZERO_PASSES),
    }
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
        if self.failing.contains_key(&flow.id) {
            return;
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
                    self.describe(flow, &arm, &mut site);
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

    fn describe(&mut self, flow: &Flow, arm: &Arm, site: &mut Site) {
        let conditions = arm.guards.iter().filter_map(|it| flow.span(it.0));
        let condition = conditions.reduce(|a, b| match a.file == b.file {
            true => Span {
                start: a.start.min(b.start),
                end: a.end.max(b.end),
                ..a
            },
            false => a,
        });
        if let Some(condition) =
            condition.filter(|&it| !site.place.is_some_and(|own| own.contains(it)))
        {
            site.place = Some(condition);
        }
        for &(branch, fails_if) in &arm.guards {
            let requirement = flow.condition(branch).and_then(|condition| {
                comparisons::requirement(self.survey, flow, branch, condition, !fails_if)
            });
            site.requirements
                .extend(requirement.map(|it| self.add_requirement(it)));
        }
    }

    fn add_requirement(&mut self, requirement: Requirement) -> usize {
        self.checks.requirements.push(requirement);
        self.checks.requirements.len() - 1
    }

    /// The comparison in `check(size(list) == 3, "size")`, where `check` is a function.
    fn add_arguments(&mut self, flow: &Flow) {
        let survey = self.survey;
        for (label, call) in flow.code().filter(|_| !survey.is_framework(flow.id)) {
            let is_check = |id| survey.is_test_code(id) && !survey.reaches_tested_code(id);
            if let (Instruction::Call { args, .. }, true) =
                (call, direct_callee(call).is_some_and(is_check))
            {
                let mut found = args
                    .iter()
                    .filter_map(|&it| comparisons::requirement(survey, flow, label, it, true));
                if let Some(index) = found.next().map(|it| self.add_requirement(it)) {
                    self.checks.arguments.push((index, flow.span(label)));
                }
            }
        }
    }

    fn calls_a_case(&self, instruction: &Instruction) -> bool {
        match instruction {
            Instruction::Call {
                callee: Callee::Direct(id),
                ..
            } => self.cases.contains(id),
            other => matches!(other, Instruction::Call { .. }),
        }
    }

    /// What the runners do with the results of the cases.
    fn convention_of_runners(&self, flows: &[&Flow]) -> Option<Convention> {
        let sites = self.checks.sites.iter().filter(|site| site.may_repeat);
        let mut conventions = sites.filter_map(|site| {
            let flow = flows.iter().find(|flow| flow.id == site.function)?;
            let is_result = |at, value| {
                flow.source(at, value)
                    .is_some_and(|it| self.calls_a_case(flow.at(it)))
            };
            let requirement = match site.effect {
                Effect::Judges(amount, ..) if is_result(site.at, amount) => return Some(true),
                Effect::Judges(amount, ..) => {
                    comparisons::requirement(self.survey, flow, site.at, amount, false)?
                }
                _ => self.checks.requirements[*site.requirements.first()?].clone(),
            };
            let (at, [left, right]) = (requirement.at, requirement.operands);
            let other = if is_result(at, left) {
                right
            } else {
                is_result(at, right).then_some(left)?
            };
            match (requirement.op, flow.constant(at, other)?) {
                (Comparison::Eq, value) => Some(value == 0),
                (Comparison::Ne, value) => Some(value != 0),
                _ => None,
            }
        });
        conventions.next().map(|zero_passes| match zero_passes {
            true => ZERO_PASSES,
            false => Convention::ZeroFails,
        })
    }

    /// Those that are called through a pointer, or whose result some call keeps.
    fn functions_with_a_judged_result(&self, flows: &[Flow]) -> FxHashSet<FunctionId> {
        let mentions = self.survey.mentions.values().iter().flatten();
        let listed = mentions
            .filter(|it| matches!(it, Mention::Address(_)))
            .filter_map(|it| it.function());
        let code = flows.iter().flat_map(|flow| flow.function.code.values());
        listed
            .chain(
                code.filter(|it| it.result().is_some())
                    .filter_map(direct_callee),
            )
            .collect()
    }

    fn failing_returns_of_case(
        &mut self,
        flow: &Flow,
        convention: Convention,
        is_stated: bool,
    ) -> Vec<(Label, Signal)> {
        let fails = if is_stated {
            Signal::Fails
        } else {
            Signal::Counts
        };
        let mut signals = Vec::new();
        for (label, value) in flow
            .returns()
            .filter_map(|(label, value)| Some((label, value?)))
        {
            let is_zero_pass = matches!(convention, Convention::ZeroPasses { .. });
            match (value, convention) {
                (Operand::Const(bits), Convention::ZeroPasses { ignored })
                    if ignored == Some(bits)
 // A macro that returns `__LINE__` may hit the number by chance.
 || bits == SKIPPED_STATUS && self.survey.text(flow.span(label)).starts_with("return") =>
                {
                    signals.push((label, Signal::Ignores));
                }
                (Operand::Const(bits), _) => {
                    signals.extend(((bits != 0) == is_zero_pass).then_some((label, fails)))
                }
                (Operand::Reg(reg), _) if is_zero_pass && self.tallies.adopt(flow, reg) => {}
                (Operand::Reg(reg), _) => {
                    let mut site = self.site(flow, label, fails);
                    site.effect = Effect::Judges(value, flow.function.registers[reg], convention);
                    site.may_repeat = true;
                    let requirement =
                        comparisons::requirement(self.survey, flow, label, value, !is_zero_pass);
                    site.requirements
                        .extend(requirement.map(|it| self.add_requirement(it)));
                    self.checks.sites.push(site);
                }
                (Operand::Slot(_), _) => {}
            }
        }
        signals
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
