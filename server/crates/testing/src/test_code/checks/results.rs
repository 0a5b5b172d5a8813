//! Checks that fail by what a function returns, and how a suite reads those results.

use faultline_ir::ops::Comparison;
use faultline_ir::{Callee, FunctionId, Instruction, Label, Operand};
use rustc_hash::FxHashSet;

use super::{Effect, Finder};
use crate::test_code::comparisons;
use crate::test_code::flow::Flow;
use crate::test_code::signals::{self, SKIPPED_STATUS, Signal};
use crate::test_code::survey::{Mention, Survey, direct_callee};

/// What the value that a test function returns means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::test_code) enum Convention {
    ZeroPasses { ignored: Option<u64> },
    ZeroFails,
}

pub(super) const ZERO_PASSES: Convention = Convention::ZeroPasses { ignored: None };

/// `return 1` in `main`, and in a runner that ends with `return 0`.
pub(super) fn failing_returns_of_runner(survey: &Survey, flow: &Flow) -> Vec<(Label, Signal)> {
    let is_main = survey.name(flow.id) == "main";
    let runs_others = survey.mentions[flow.id].iter().any(|it| {
        it.function()
            .is_some_and(|id| survey.reaches_tested_code(id))
    });
    if !(is_main || runs_others && last_constant(flow) == Some(0)) {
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
pub(super) fn usual_convention(cases: &[&Flow]) -> Option<Convention> {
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
    pub(super) fn calls_a_case(&self, instruction: &Instruction) -> bool {
        match instruction {
            Instruction::Call {
                callee: Callee::Direct(id),
                ..
            } => self.cases.contains(id),
            other => matches!(other, Instruction::Call { .. }),
        }
    }

    /// What the runners do with the results of the cases.
    pub(super) fn convention_of_runners(&self, flows: &[&Flow]) -> Option<Convention> {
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
                    comparisons::requirements(self.survey, flow, site.at, amount, false).pop()?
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
    pub(super) fn functions_with_a_judged_result(&self, flows: &[Flow]) -> FxHashSet<FunctionId> {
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

    pub(super) fn failing_returns_of_case(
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
            // A macro that returns `__LINE__` may hit the status for "skipped" by chance.
            let is_written = self.survey.text(flow.span(label)).starts_with("return");
            match (value, convention) {
                (Operand::Const(bits), Convention::ZeroPasses { ignored })
                    if ignored == Some(bits) || bits == SKIPPED_STATUS && is_written =>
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
                    site.requirements = self.add_requirements(flow, label, value, !is_zero_pass);
                    self.checks.sites.push(site);
                }
                (Operand::Slot(_), _) => {}
            }
        }
        signals
    }
}
