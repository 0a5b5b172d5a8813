//! Acutest: the cases are the entries of `TEST_LIST`, and each check is a call that may count.

use faultline_ir::{Instruction, Label, Operand};

use super::super::cases::listed_after_names;
use super::{Flow, Framework, PLAIN, Signal, Survey, stored_global};

pub(super) static ACUTEST: Framework = Framework {
    name: "acutest",
    landmark: "acutest_check_",
    prefixes: &["acutest_"],
    cases: |survey| {
        listed_after_names(survey, |id| {
            survey.is_framework(id) || survey.name(id) == "main"
        })
    },
    ignoring: &["acutest_skip_"],
    other_signal,
    switches: &["acutest_no_exec_"],
    forking: Some("acutest_do_run_"),
    ..PLAIN
};

fn other_signal(survey: &Survey, flow: &Flow, label: Label) -> Option<Signal> {
    let store = flow.at(label);
    let counts = matches!(
        store,
        Instruction::Store {
            value: Operand::Reg(_),
            ..
        }
    );
    (counts && stored_global(survey, store)? == "acutest_test_failures_").then_some(Signal::Fails)
}
