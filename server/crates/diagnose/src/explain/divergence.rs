//! Finds where a failing run first goes wrong, by running the mended program beside it.
//!
//! A witness of the search shows only that some values would do. The fix's run has the right ones.

use faultline_interp::{Executable, Execution, Observation, Observe, Setup, Termination};
use faultline_ir::ops;
use faultline_ir::{PointId, Program, Scalar, Span, address};
use faultline_testing::budget;
use faultline_testing::clock::Stop;
use faultline_testing::test_run::TestRun;
use faultline_testing::tested::TestedProgram;
use rustc_hash::FxHashMap;

use super::mended::Mended;
use super::subject::failing_observations;

/// The first arrival at a marker at which the two runs differ.
#[derive(Clone, Copy)]
pub(super) struct Divergence {
    /// Of the original program.
    pub point: PointId,
    /// Which arrival at the point, from 0.
    pub execution: u32,
    pub kind: Difference,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Difference {
    /// The mended run has this value there, which may be of another type.
    Value(Scalar, u64),
    /// The failing run crashes on its way there, where the mended run gets this value.
    Crash(Scalar, u64),
    /// The mended run does not get there at that time.
    Surplus,
    /// The failing run does not get there at that time.
    Missing,
}

/// Compares runs at some of the markers that both programs have.
pub(super) struct Comparer<'a> {
    tested: &'a TestedProgram,
    programs: [(&'a Program, Executable<'a>); 2],
    /// The original's point for each of the mended program's.
    originals: FxHashMap<PointId, PointId>,
    /// By the original's point.
    mended_types: FxHashMap<PointId, Scalar>,
    pub steps: u64,
}

impl<'a> Comparer<'a> {
    /// At the markers within `code`, or else at all of them.
    pub(super) fn new(tested: &'a TestedProgram, mended: &'a Mended, code: Option<Span>) -> Self {
        let program = &tested.program;
        let is_wanted = |(point, _): &&(PointId, PointId)| {
            code.is_none_or(|code| {
                code.contains(program.components[program.points[*point].component].span)
            })
        };
        let (old, new): (Vec<_>, Vec<_>) = mended.pairs.iter().filter(is_wanted).copied().unzip();
        let watched =
            |program: &'a Program, points| (program, Executable::relaxed(program, points));
        Self {
            tested,
            programs: [watched(program, &old), watched(&mended.program, &new)],
            originals: new.iter().copied().zip(old.iter().copied()).collect(),
            mended_types: (old.iter().zip(&new))
                .filter_map(|(&old, &new)| Some((old, mended.program.points[new].ty?)))
                .collect(),
            steps: 0,
        }
    }

    pub(super) fn first(&mut self, test: &TestRun, stop: Stop) -> Option<Divergence> {
        if self.originals.is_empty() {
            return None;
        }
        let failing = self.observe(0, test, stop)?;
        let mut mended = self.observe(1, test, stop)?;
        (mended.observations.iter_mut()).for_each(|seen| seen.point = self.originals[&seen.point]);
        let endings = [&failing.ending, &mended.ending];
        // A fix may well change values in the cases that pass, but those say nothing of the failure.
        let [own, others] = [&failing, &mended].map(|run| failing_observations(test, run));
        let in_the_case = own.zip(others).and_then(|(own, others)| {
            let (own, others) = (&failing.observations[own], &mended.observations[others]);
            self.compare(test, own, others, endings)
        });
        in_the_case
            .or_else(|| self.compare(test, &failing.observations, &mended.observations, endings))
    }

    fn compare(
        &self,
        test: &TestRun,
        failing: &[Observation],
        mended: &[Observation],
        [ending, mended_ending]: [&Termination; 2],
    ) -> Option<Divergence> {
        let at = |seen: &Observation, kind| Divergence {
            point: seen.point,
            execution: seen.execution,
            kind,
        };
        for (index, (actual, needed)) in failing.iter().zip(mended).enumerate() {
            if actual.point != needed.point {
                // If the mended run soon does the same, then it has done something else first.
                let is_only_later = mended[index..]
                    .iter()
                    .take(3)
                    .any(|it| it.point == actual.point);
                return Some(match is_only_later {
                    true => at(needed, Difference::Missing),
                    false => at(actual, Difference::Surplus),
                });
            }
            if self.differ(actual.point, actual.actual, needed.actual) {
                return Some(at(
                    actual,
                    Difference::Value(self.mended_types[&actual.point], needed.actual),
                ));
            }
        }
        if let Some(surplus) = failing.get(mended.len()) {
            return has_ended(mended_ending).then(|| at(surplus, Difference::Surplus));
        }
        let next = mended.get(failing.len())?;
        let program = &self.tested.program;
        let statement = program.components[program.points[next.point].component].statement;
        match ending {
            _ if has_ended(ending) => Some(at(next, Difference::Missing)),
            Termination::Crashed(_) if statement.contains(test.run.stopped_at?) => Some(at(
                next,
                Difference::Crash(self.mended_types[&next.point], next.actual),
            )),
            _ => None,
        }
    }

    fn observe(&mut self, side: usize, test: &TestRun, stop: Stop) -> Option<Execution> {
        let (program, executable) = &self.programs[side];
        let setup = Setup {
            observe: Observe::Values,
            // Nothing after the first wrong output tells what went wrong first.
            stop_at_mismatch: side == 0,
            ..(self.tested.limits).setup(budget::COMPARED_RUN.steps(), stop)
        };
        let run = executable.execute(test.entry(program)?, &test.scenario, &setup);
        self.steps += 1 + run.steps;
        (run.ending != Termination::Stopped).then_some(run)
    }

    /// An edit can renumber objects, so two addresses differ only if they plainly do.
    fn differ(&self, point: PointId, actual: u64, needed: u64) -> bool {
        let new = self.mended_types[&point];
        match self.tested.program.points[point].ty {
            Some(old) if old != new => !is_same_number((old, actual), (new, needed)),
            Some(Scalar::Pointer) if actual != 0 && needed != 0 => {
                let is_heap = |pointer| address::object(pointer) >= address::FIRST_HEAP;
                actual as u32 != needed as u32
                    || is_heap(actual) && is_heap(needed) && actual != needed
            }
            _ => actual != needed,
        }
    }
}

fn has_ended(ending: &Termination) -> bool {
    matches!(
        ending,
        Termination::Exited(_) | Termination::Returned { .. }
    )
}

/// A wider floating-point type has more digits, which alone is no difference.
fn is_same_number(first: (Scalar, u64), second: (Scalar, u64)) -> bool {
    if !first.0.is_float() && !second.0.is_float() {
        let exact = |(ty, bits): (Scalar, u64)| {
            if ty.is_signed() {
                ty.extend(bits).into()
            } else {
                i128::from(bits)
            }
        };
        return exact(first) == exact(second);
    }
    let [first, second] =
        [first, second].map(|(ty, bits)| f64::from_bits(ops::convert(ty, Scalar::F64, bits)));
    (first - second).abs() <= 1e-6 * first.abs()
}
