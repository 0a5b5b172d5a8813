//! Makes a run fail whose exit status would hide a failed check.

use faultline_ir::{Instruction, Intrinsic, Origin, Scalar, Trap};

use super::{Marker, branch};
use crate::test_code::flow::Flow;
use crate::test_code::survey::direct_callee;

/// The reason of the crash with which a suite ends whose exit status would hide a failed check.
pub(in crate::test_code) const HIDDEN_FAILURE: &str = "a check fails";

impl Marker<'_> {
    /// Whether the exit status may show a failure. Many a `main` returns 0 whatever happened.
    pub(super) fn status_tells(&self, flows: &[Flow]) -> bool {
        let survey = self.survey;
        let checking = self.marks.checks.sites.iter().map(|site| site.function);
        let checking = survey.with_all_that_mention(checking.collect());
        let makes_checks = |it: &Instruction| {
            matches!(it, Instruction::Call { .. })
                && direct_callee(it).is_none_or(|id| checking.contains(&id))
        };
        let tells = |flow: &Flow| {
            // A `return 1` after a set-up that failed says nothing of the checks that follow it.
            let calls_checks =
                survey.framework.is_none() && flow.code().any(|it| makes_checks(it.1));
            let runs_tests = |it: &Instruction| {
                if calls_checks {
                    return makes_checks(it);
                }
                matches!(it, Instruction::Call { .. })
                    && direct_callee(it).is_none_or(|id| {
                        survey.program.facts.functions[id].origin != Origin::BuiltIn
                    })
            };
            let mut after_tests = flow.code().skip_while(|it| !runs_tests(it.1));
            after_tests.any(|(label, instruction)| {
                let status = match instruction {
                    Instruction::Return(value) if flow.function.name == "main" => *value,
                    Instruction::Intrinsic {
                        intrinsic: Intrinsic::Exit,
                        args,
                        ..
                    } => args.first().copied().filter(|&it| {
                        flow.function.name == "main" || flow.constant(label, it).is_none()
                    }),
                    _ => None,
                };
                status.is_some_and(|it| flow.constant(label, it) != Some(0))
            })
        };
        !survey.framework.is_some_and(|it| it.hides_failures)
            && (survey.find("main").is_none() || flows.iter().any(tells))
    }

    pub(super) fn fail_at_exits(&mut self) {
        for (id, function) in self.survey.program.functions.iter() {
            for (label, instruction) in function.code.iter() {
                if let Instruction::Intrinsic {
                    intrinsic: Intrinsic::Exit,
                    ..
                } = instruction
                {
                    let (to, address) = (self.patch(id).scratch(Scalar::Bool), self.has_failed);
                    let fails = Instruction::Trap(Trap::Failure(HIDDEN_FAILURE.into()));
                    let code = vec![
                        Instruction::Load { to, address },
                        branch(to, false, 3),
                        fails,
                    ];
                    self.patch(id).insert(label, code, None);
                }
            }
        }
    }
}
