//! utest.h: `UTEST(set, name)` registers a function, whose checks write to `*utest_result`.

use faultline_ir::{Instruction, Label, Operand};

use super::super::survey::Mention;
use super::{Case, Flow, Framework, PLAIN, Signal, Survey, two_names};

pub(super) static UTEST: Framework = Framework {
    name: "utest",
    landmark: "utest_state",
    prefixes: &["utest_"],
    cases,
    other_signal,
    ..PLAIN
};

const FAILURE: u64 = 1;
const SKIPPED: u64 = 2;

fn cases(survey: &Survey) -> Vec<Case> {
    let registering = survey
        .test_code()
        .filter(|&id| survey.name(id).starts_with("utest_register_"));
    registering
        .filter_map(|id| {
            let (set, name) = two_names(survey.definition(id))?;
            let function = survey.mentions[id].iter().find_map(|&it| match it {
                Mention::Address(id) => Some(id),
                _ => None,
            })?;
            let name = format!("{set}.{name}");
            Some(Case { function, name })
        })
        .collect()
}

fn other_signal(_: &Survey, flow: &Flow, label: Label) -> Option<Signal> {
    let Instruction::Store {
        address: Operand::Reg(result),
        value,
        ..
    } = *flow.at(label)
    else {
        return None;
    };
    match (flow.name(result)?, value) {
        ("utest_result", Operand::Const(FAILURE)) => Some(Signal::Fails),
        ("utest_result", Operand::Const(SKIPPED)) => Some(Signal::Ignores),
        _ => None,
    }
}
