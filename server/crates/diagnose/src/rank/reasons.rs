//! Says why a place is worth a look, when nothing proves that it explains the failures.

use faultline_interp::watch::Sign;
use faultline_ir::{ComponentKind, Scalar};
use faultline_localize::{Change, Evidence, Experiment, MemoryRole};
use faultline_testing::place::Place;
use faultline_testing::text::{value, visible};

use super::context::Context;

/// The most telling thing that is known of it.
pub(super) fn unproved(context: &Context, place: Place) -> String {
    let statement = place.statement(context.tested);
    let evidence = context.evidence_at(statement);
    let cause = context.cause_at(statement);
    let experiments = evidence.iter().flat_map(|it| &it.experiments);
    let best = experiments.filter(|it| it.broken == 0 && it.passes > 0.0);
    let best = best.reduce(|best, it| if it.merit() > best.merit() { it } else { best });
    let reason = match (cause, best) {
        (Some(cause), _) if cause.kind.is_strong() => cause.message.clone(),
        (_, Some(experiment)) => helped(context, place, experiment),
        (Some(cause), None) => cause.message.clone(),
        (None, None) => observed(context, place, &evidence).to_owned(),
    };
    match context.changed.any_overlapping(statement) {
        true => format!("code here was changed since the tests passed, and {reason}"),
        false => reason,
    }
}

/// What seems to be missing here, if adding code mends the failures and no change to the statement does.
pub(super) fn missing_code(context: &Context, place: Place) -> Option<String> {
    let evidence = context.evidence_at(place.statement(context.tested));
    let flawless =
        || (evidence.iter().flat_map(|it| &it.experiments)).filter(|it| it.is_flawless());
    let is_telling = |it: &&Experiment| {
        matches!(
            it.change,
            Change::Guard { .. } | Change::Exit(..) | Change::Store(_) | Change::Call(_)
        )
    };
    let added = flawless()
        .find(is_telling)
        .filter(|_| flawless().all(|it| it.change.adds_code()))?;
    Some(helped(context, place, added))
}

fn helped(context: &Context, place: Place, experiment: &Experiment) -> String {
    let program = &context.tested.program;
    let kind = place.component.map(|id| program.components[id].kind);
    let edit = match experiment.change {
        Change::Guard {
            variable,
            returns,
            case,
        } => {
            let action = if returns {
                "returning before this"
            } else {
                "skipping this"
            };
            let name = &program.variables[variable].name;
            return format!(
                "a check may be missing here: {action} when `{name}` is {case} makes a failing test pass"
            );
        }
        Change::Assignment(variable) => {
            let name = &program.variables[variable].name;
            &format!("something may be missing here: assigning to `{name}` before this")
        }
        Change::Terminator(variable) => {
            let name = &program.variables[variable].name;
            &format!("something may be missing here: ending the string at `{name}` before this")
        }
        Change::Store(variable) => {
            let name = &program.variables[variable].name;
            &format!("something may be missing here: storing a value through `{name}`")
        }
        Change::Call(function) => {
            let name = &program.functions[function].name;
            &format!("a call may be missing here: calling `{name}` before this")
        }
        Change::Exit(ty, sign) => {
            let state = state(ty, sign);
            &format!("a case may be missing here: returning when this is {state}")
        }
        Change::Exception(ty, bits) => {
            &format!("deciding the other way here for {}", subject(ty, bits))
        }
        Change::Addition if kind == Some(ComponentKind::MissingBreak) => {
            "something may be missing here: adding a `break`"
        }
        Change::Addition => "something may be missing here: adding an assignment",
        Change::Boundary => "moving the boundary of a comparison here by one",
        Change::Constant | Change::Datum(_) => "another number here",
        Change::Comparison => "another comparison here",
        Change::Negation => "negating a condition here",
        Change::Operator => "another operator here",
        Change::Variable => "another variable here",
        Change::Order => "swapping two operands here",
        Change::OffByOne => "adding or subtracting one here",
        Change::Neighbour => "using the neighbouring element or member here",
        Change::Removal => "leaving this out",
        Change::Simplification => "leaving out a part of this",
    };
    format!("{edit} makes a failing test pass")
}

fn state(ty: Scalar, sign: Sign) -> &'static str {
    match (ty, sign) {
        (Scalar::Bool, Sign::Zero) => "false",
        (Scalar::Bool, _) => "true",
        (Scalar::Pointer, Sign::Zero) => "`NULL`",
        (Scalar::Pointer, _) => "not `NULL`",
        (_, Sign::Negative) => "negative",
        (_, Sign::Zero) => "0",
        (_, Sign::Positive) => "positive",
    }
}

fn subject(ty: Scalar, bits: u64) -> String {
    match u8::try_from(bits) {
        Ok(byte) if ty.bytes() == 1 => format!("the character `'{}'`", visible(&[byte])),
        _ => format!("the value {}", value(ty, bits)),
    }
}

fn observed(context: &Context, place: Place, evidence: &[&Evidence]) -> &'static str {
    let statement = place.statement(context.tested);
    let any = |holds: fn(&Evidence) -> bool| evidence.iter().any(|it| holds(it));
    match evidence.iter().filter_map(|it| it.memory).max() {
        _ if context.stops.any_within(statement) => "a failing test crashes or hangs here",
        Some(MemoryRole::Frees) => "this frees the block on which a failing test crashes later",
        Some(MemoryRole::Allocates) => {
            "this sizes the memory on which a failing test crashes later"
        }
        Some(MemoryRole::LeavesUnfilled) => "this makes memory that is read before it is filled",
        _ if any(|it| it.can_pass > 0.0) => "a failing test passes if this behaves differently",
        _ if any(|it| it.can_advance > 0.0) => {
            "a failing test gets further if this behaves differently"
        }
        _ if context.warnings.any_within(statement) => {
            "a failing test meets undefined behaviour here"
        }
        _ if context.callers.any_within(statement) => {
            "a failing test crashes or hangs within this call"
        }
        _ if any(|it| it.surprise > 0.5) => {
            "before a failure this has a value or an outcome that it seldom has in what goes right"
        }
        _ if any(|it| it.in_last_call > 0.0 && it.passing_calls == 0) => {
            "this runs just before a failure, and in nothing that was seen to go right"
        }
        _ if any(|it| it.in_slice > 0.0) => "the wrong result depends on this",
        _ => "a failing test runs this",
    }
}
