//! How a run ended, in the report: its call stack, the memory involved, and where its steps went.

mod leaks;

use std::collections::BTreeSet;

use faultline_interp::{
    Executable, Execution, Hotspot, Observe, RunWarning, Setup, StackFrame, Storage, Termination,
};
use faultline_ir::{ComponentKind, Point, PointId};
use faultline_testing::budget;
use faultline_testing::test_run::TestRun;
use faultline_testing::tested::TestedProgram;

use super::{code_at, operands, step};
use crate::analysis::{Frame, Location, Step};
pub(crate) use leaks::{judge_leaks, leak_warnings};

const REPLAYED_TESTS: usize = 3;

/// Empty for a run that came to its end, or that was stopped for its output.
pub(crate) fn stack(tested: &TestedProgram, run: &Execution) -> Vec<Frame> {
    let frame = |frame: &StackFrame| {
        let name = tested.program.functions[frame.function].name.clone();
        Frame::new(Location::of(frame.span, &tested.sources), name, frame.count)
    };
    match run.ending {
        Termination::Crashed(_) | Termination::Endless { .. } | Termination::TooMuchOutput => {
            run.stack.iter().map(frame).collect()
        }
        _ => Vec::new(),
    }
}

/// The other places that belong to a crash or a hang, in the order of time.
pub(crate) fn related(tested: &TestedProgram, run: &Execution) -> Vec<Step> {
    match &run.storage {
        Some(Storage::Variable(id)) => {
            let variable = &tested.program.variables[*id];
            let function = tested.program.facts.function_at(variable.span);
            let owner = function.map(|it| format!(", in `{}`", tested.program.functions[it].name));
            let (name, owner) = (&variable.name, owner.unwrap_or_default());
            let message = format!("`{name}` is declared here{owner}");
            vec![step(tested, variable.span, message)]
        }
        Some(Storage::Block { allocated, freed }) => {
            let allocated = history(tested, allocated, "the block was allocated here");
            allocated
                .chain(history(tested, freed, "the block was freed here"))
                .collect()
        }
        _ if run.ending == (Termination::Endless { proved: true }) => {
            // It takes another run, so only the first few tests get it.
            let mut first = tested.judged().take(REPLAYED_TESTS);
            let test = first.find(|test| std::ptr::eq(&*test.run, run));
            Vec::from_iter(test.and_then(|test| frozen_values(tested, test)))
        }
        _ => {
            let hotspot = run.hotspot.as_ref().filter(|_| is_out_of_steps(run));
            let elsewhere = hotspot.filter(|hotspot| Some(hotspot.span) != run.stopped_at);
            Vec::from_iter(elsewhere.map(|it| {
                step(
                    tested,
                    it.span,
                    format!("{}% of the steps go here", it.percent),
                )
            }))
        }
    }
}

pub(crate) fn related_to_warning(tested: &TestedProgram, warning: &RunWarning) -> Vec<Step> {
    let place = (warning.related).map(|(span, what)| step(tested, span, what.to_owned()));
    let calls = callers(tested, &warning.allocated);
    place.into_iter().chain(calls).collect()
}

fn is_out_of_steps(run: &Execution) -> bool {
    run.ending == Termination::Endless { proved: false }
}

fn history<'a>(
    tested: &'a TestedProgram,
    frames: &'a [StackFrame],
    event: &str,
) -> impl Iterator<Item = Step> + use<'a> {
    let first = frames
        .first()
        .map(|frame| step(tested, frame.span, event.to_owned()));
    first.into_iter().chain(callers(tested, frames))
}

fn callers(tested: &TestedProgram, frames: &[StackFrame]) -> impl Iterator<Item = Step> {
    frames.windows(2).map(|pair| {
        let callee = &tested.program.functions[pair[0].function].name;
        step(
            tested,
            pair[1].span,
            format!("during this call of `{callee}`"),
        )
    })
}

/// "; 97% of them go to …", for a run that has reached the limit on steps.
pub(crate) fn where_the_steps_go(tested: &TestedProgram, run: &Execution) -> String {
    let hotspot = run.hotspot.as_ref().filter(|_| is_out_of_steps(run));
    hotspot.map_or(String::new(), |hotspot| {
        format!("; {}", busiest(tested, hotspot))
    })
}

/// A note for a run that came to its end, but took long.
pub(crate) fn slowness(tested: &TestedProgram, run: &Execution) -> Option<String> {
    let is_slow =
        run.steps >= budget::SLOW_RUN.steps() && matches!(run.ending, Termination::Exited(_));
    let hotspot = run.hotspot.as_ref().filter(|_| is_slow)?;
    Some(format!(
        "the run takes {} steps; {}",
        run.steps,
        busiest(tested, hotspot)
    ))
}

/// The values with which a loop that never ends starts its rounds, if they have stopped changing.
fn frozen_values(tested: &TestedProgram, test: &TestRun) -> Option<Step> {
    const ROUNDS: usize = 8;
    let (program, condition) = (&tested.program, test.run.stopped_at?);
    let is_its_value = |(_, point): &(PointId, &Point)| {
        let component = &program.components[point.component];
        point.ty.is_some()
            && component.kind == ComponentKind::LoopCondition
            && component.span == condition
    };
    let (point, _) = program.points.iter().find(is_its_value)?;
    let setup = Setup {
        observe: Observe::Variables,
        ..tested
            .limits
            .setup(test.run.steps.min(budget::FIRST_RUN.steps()), &|| false)
    };
    let run = Executable::with_operands(program, &[point], condition).execute(
        test.entry(program)?,
        &test.scenario,
        &setup,
    );
    let last = run.observations.len().checked_sub(ROUNDS)?..run.observations.len();
    // Observations are limited, and those that are kept may end before the loop gets stuck.
    // The two runs are stopped at about the same step, but not in the same round.
    let rounds = test.run.profile.hits[program.points[point].component];
    let is_whole = (last.end + ROUNDS) as u64 >= rounds;
    let values = BTreeSet::from_iter(last.map(|index| operands::shown(tested, &run, index, None)));
    let only = values
        .first()
        .filter(|only| is_whole && values.len() == 1 && !only.is_empty())?;
    Some(step(
        tested,
        condition,
        format!("every round starts with the same values{only}"),
    ))
}

/// "97% of them go to the loop `i < n` in `f`"
pub(crate) fn busiest(tested: &TestedProgram, hotspot: &Hotspot) -> String {
    let name_of = |function| &tested.program.functions[function].name;
    let function = name_of(hotspot.function);
    let place = match hotspot.is_recursion {
        true => format!("the recursion of `{function}`"),
        false => format!(
            "the loop `{}` in `{function}`",
            code_at(tested, hotspot.span)
        ),
    };
    let library = hotspot
        .library
        .map(|id| format!(", mostly to its calls of `{}`", name_of(id)));
    format!(
        "{}% of them go to {place}{}",
        hotspot.percent,
        library.unwrap_or_default()
    )
}
