//! Turns the log of one run into the verdicts of its cases.

use faultline_interp::{CaseRun, CheckFailure, Crash, Execution, Termination};
use faultline_ir::{AnnotatedProgram, FunctionId, Origin, Span};
use rustc_hash::FxHashMap;

use super::marking::HIDDEN_FAILURE;
use super::{Details, Harness};

/// For one case, over all its runs.
const MAX_FAILED_CHECKS: usize = 20;

#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// In the order in which they ran, and then those that did not.
    pub cases: Vec<CaseOutcome>,
    /// The checks that failed outside any case.
    pub failed_checks: Vec<FailedCheck>,
    /// The run ended in order, or at a failed check. Otherwise its ending is a failure of its own.
    pub explains_ending: bool,
}

#[derive(Clone, Debug)]
pub struct CaseOutcome {
    pub name: String,
    pub function: FunctionId,
    pub defined_at: Option<Span>,
    pub status: CaseStatus,
    pub failed_checks: Vec<FailedCheck>,
    /// The run ended within this case.
    pub stops_the_run: bool,
    /// What ended it and where, if it ran only after another case had crashed.
    pub later_ending: Option<(Termination, Option<Span>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CaseStatus {
    NotRun,
    Ignored,
    Passed,
    /// The run was stopped within it, for no fault of the program.
    Undecided,
    Failed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FailedCheck {
    /// The check, or the condition under which it fails.
    pub place: Span,
    /// If the check is in a helper, the call in the test function that leads to it.
    pub called_from: Option<Span>,
    pub details: Details,
}

impl Harness {
    /// `program` is the one that this harness was made with. If the run `passes` its test, what
    /// looked like a failed check was none.
    pub fn outcome(&self, program: &AnnotatedProgram, run: &Execution, passes: bool) -> Outcome {
        let is_selected = |case: &&super::cases::Case| self.marks.selected.contains(&case.function);
        let mut unseen: FxHashMap<FunctionId, &str> = (self.marks.cases.iter().filter(is_selected))
            .map(|case| (case.function, case.name.as_str()))
            .collect();
        let mut positions = FxHashMap::default();
        let mut outcome = Outcome {
            explains_ending: explains_ending(program, run),
            ..Outcome::default()
        };
        let in_order = run
            .cases
            .runs
            .iter()
            .chain(later_cases(run))
            .map(|it| it.function);
        for function in in_order.chain(self.marks.cases.iter().map(|it| it.function)) {
            if let Some(name) = unseen.remove(&function) {
                positions.insert(function, outcome.cases.len());
                outcome.cases.push(CaseOutcome {
                    name: name.to_owned(),
                    function,
                    defined_at: program.facts.functions[function].name,
                    status: CaseStatus::NotRun,
                    failed_checks: Vec::new(),
                    stops_the_run: false,
                    later_ending: None,
                });
            }
        }
        let has_no_verdict = is_given_up(run)
            || matches!(
                run.ending,
                Termination::Stopped | Termination::Unsupported(_)
            );
        for part in &run.cases.runs {
            let Some(&position) = positions.get(&part.function) else {
                continue;
            };
            let case = &mut outcome.cases[position];
            let failures = if passes { &[][..] } else { &part.failures };
            self.add_checks(
                program,
                run,
                failures,
                Some(part.function),
                &mut case.failed_checks,
            );
            let stops_here = !part.ended && !passes;
            case.stops_the_run |= !part.ended;
            case.status = case.status.max(match () {
                () if !failures.is_empty() => CaseStatus::Failed,
                () if stops_here && has_no_verdict => CaseStatus::Undecided,
                () if stops_here && !part.ignored => CaseStatus::Failed,
                () if part.ignored => CaseStatus::Ignored,
                () if part.entered => CaseStatus::Passed,
                () => CaseStatus::NotRun,
            });
        }
        for part in later_cases(run) {
            if let Some((&position, sequel)) =
                positions.get(&part.function).zip(run.sequel.as_ref())
            {
                self.add_later_run(program, sequel, part, &mut outcome.cases[position]);
            }
        }
        if !passes {
            self.add_checks(
                program,
                run,
                &run.cases.stray_failures,
                None,
                &mut outcome.failed_checks,
            );
            // Where a failure went unseen, or would have, no case is known to have passed.
            let is_seen = !outcome.failed_checks.is_empty()
                || !outcome.explains_ending
                || outcome
                    .cases
                    .iter()
                    .any(|case| case.status == CaseStatus::Failed);
            if !is_seen || self.marks.checks.sites.is_empty() {
                outcome.cases.clear();
            }
        }
        outcome
    }

    fn add_later_run(
        &self,
        program: &AnnotatedProgram,
        sequel: &Execution,
        part: &CaseRun,
        case: &mut CaseOutcome,
    ) {
        let function = Some(part.function);
        self.add_checks(
            program,
            sequel,
            &part.failures,
            function,
            &mut case.failed_checks,
        );
        let status = match part.cut_short.as_ref().map(|it| &it.0) {
            _ if !part.failures.is_empty() => CaseStatus::Failed,
            _ if part.ignored => CaseStatus::Ignored,
            Some(
                Termination::Crashed(_)
                | Termination::Exited(1..)
                | Termination::Endless { proved: true },
            ) => CaseStatus::Failed,
            Some(_) => CaseStatus::Undecided,
            None if part.entered => CaseStatus::Passed,
            None => CaseStatus::NotRun,
        };
        if status > case.status {
            case.status = status;
            case.later_ending = part.cut_short.clone().filter(|_| part.failures.is_empty());
        }
        case.stops_the_run |= !part.ended;
    }

    /// One for each place. A check that only passes on the failure of a helper is left out.
    fn add_checks(
        &self,
        program: &AnnotatedProgram,
        run: &Execution,
        failures: &[CheckFailure],
        case: Option<FunctionId>,
        checks: &mut Vec<FailedCheck>,
    ) {
        let mut previous: Vec<Span> = Vec::new();
        for failure in failures {
            let frames = frames(program, failure);
            let own = frames.first().map(|it| it.1);
            let passes_on =
                own.is_some_and(|own| previous.iter().skip(1).any(|&call| own.contains(call)));
            previous = frames.iter().map(|it| it.1).collect();
            let Some(check) = self.failed_check(program, run, failure, &frames, case) else {
                continue;
            };
            let is_known = checks
                .iter()
                .any(|it| (it.place, it.called_from) == (check.place, check.called_from));
            if !passes_on && !is_known && checks.len() < MAX_FAILED_CHECKS {
                checks.push(check);
            }
        }
    }

    fn failed_check(
        &self,
        program: &AnnotatedProgram,
        run: &Execution,
        failure: &CheckFailure,
        frames: &[(FunctionId, Span)],
        case: Option<FunctionId>,
    ) -> Option<FailedCheck> {
        let marks = &self.marks;
        let case_depth = frames.iter().position(|it| Some(it.0) == case);
        // A function that only compares is like a macro: the check is where it is called.
        let within = match (case, case_depth) {
            (Some(_), None) => 0,
            (_, depth) => depth.map_or(frames.len(), |depth| depth + 1),
        };
        let is_users = |it: &&(FunctionId, Span)| !marks.frameworks_own.contains(&it.0);
        let mut telling = frames[..within].iter().filter(is_users);
        let chosen = (telling.clone().find(|it| marks.exercising.contains(&it.0)))
            .or_else(|| telling.next_back())
            .or_else(|| frames.iter().find(is_users));
        let place = chosen
            .map(|it| it.1)
            .or_else(|| program.facts.functions[case?].name)?;
        let outermost = frames[..within].iter().rfind(is_users).map(|it| it.1);
        Some(FailedCheck {
            place,
            called_from: outermost.filter(|&call| call != place && case.is_some()),
            details: self.details(run, failure, frames),
        })
    }

    fn details(
        &self,
        run: &Execution,
        failure: &CheckFailure,
        frames: &[(FunctionId, Span)],
    ) -> Details {
        let checks = &self.marks.checks;
        let compared = failure.compared.as_ref().and_then(|compared| {
            let number = compared.comparison as usize;
            let is_argument = |&(it, call): &(usize, Option<Span>)| {
                it == number && frames.iter().any(|it| Some(it.1) == call)
            };
            let is_own = checks
                .sites
                .get(failure.site as usize)?
                .requirements
                .contains(&number)
                || checks.arguments.iter().any(is_argument);
            checks
                .requirements
                .get(number)
                .filter(|_| is_own)?
                .details(compared)
        });
        let read = self.marks.framework.and_then(|it| it.read_complaint);
        let said = read.and_then(|read| read(run.output.get(failure.output_len..)?));
        match (said, compared) {
            (Some(said), _) if said.actual.is_some() => said,
            (Some(said), Some(compared)) => Details {
                message: said.message.or(compared.message),
                ..compared
            },
            (said, compared) => said.or(compared).unwrap_or_default(),
        }
    }
}

/// The runs of the cases that come after the one in which `run` crashed.
fn later_cases(run: &Execution) -> impl Iterator<Item = &CaseRun> {
    let crashed = run.cases.runs.last().map(|it| it.ordinal);
    let all = run.sequel.iter().flat_map(|it| &it.cases.runs);
    all.filter(move |it| Some(it.ordinal) > crashed)
}

/// The frames of test code, innermost first.
fn frames(program: &AnnotatedProgram, failure: &CheckFailure) -> Vec<(FunctionId, Span)> {
    let is_test_code = |id| program.facts.functions[id].origin == Origin::Trusted;
    let frames = failure.stack.iter().filter(|it| is_test_code(it.0));
    frames
        .filter_map(|&(id, label)| Some((id, program.functions[id].spans[label]?)))
        .collect()
}

/// An `abort` in the test code is a failed check, and is logged as one.
fn explains_ending(program: &AnnotatedProgram, run: &Execution) -> bool {
    match &run.ending {
        Termination::Exited(_) => true,
        Termination::Endless { .. } => is_given_up(run),
        Termination::Crashed(Crash::Aborted(reason)) => {
            let function = run
                .stopped_at
                .and_then(|span| program.facts.function_at(span));
            let is_in_test_code =
                function.is_some_and(|id| program.facts.functions[id].origin == Origin::Trusted);
            &**reason == HIDDEN_FAILURE || is_in_test_code && run.cases.failures().next().is_some()
        }
        _ => false,
    }
}

/// A suite that has failed already does not run on past the limit on steps, so a case that is still
/// running then may only be long.
fn is_given_up(run: &Execution) -> bool {
    run.ending == (Termination::Endless { proved: false }) && run.cases.failures().next().is_some()
}
