//! minunit.h, with `MU_RUN_TEST`, whose checks set `minunit_status`. The three-line original, whose
//! tests return a message or null, needs no rule of its own.

use faultline_ir::{Instruction, Label, Operand};

use super::super::cases::named_by_function;
use super::super::survey::direct_callee;
use super::{Case, Flow, Framework, PLAIN, Signal, Survey, stored_global, words};

pub(super) static MINUNIT: Framework = Framework {
    name: "minunit",
    landmark: "minunit_status",
    prefixes: &["minunit_"],
    cases,
    other_signal,
    ..PLAIN
};

fn cases(survey: &Survey) -> Vec<Case> {
    let functions = survey.test_code().map(|id| &survey.program.functions[id]);
    let code = functions.flat_map(|it| it.code.values().iter().zip(it.spans.values()));
    code.filter(|(_, span)| words::leading_name(survey.text(**span)) == "MU_RUN_TEST")
        .filter_map(|(instruction, _)| direct_callee(instruction))
        .filter(|&id| !survey.is_framework(id))
        .map(|id| named_by_function(survey, id))
        .collect()
}

fn other_signal(survey: &Survey, flow: &Flow, label: Label) -> Option<Signal> {
    let store = flow.at(label);
    let sets = matches!(
        store,
        Instruction::Store {
            value: Operand::Const(1),
            ..
        }
    );
    (sets && stored_global(survey, store)? == "minunit_status").then_some(Signal::Fails)
}
