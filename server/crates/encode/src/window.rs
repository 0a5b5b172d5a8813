//! Encodes only a window of a run: all before it is concrete, and it ends with its case.

use faultline_ir::{Deviation, FunctionId, Hook, PointId};
use rustc_hash::FxHashMap;

use crate::machine::{Halt, Machine, Step};
use crate::state::State;

/// The arrivals at relaxed markers that lie before a window, and so offer no choice.
#[derive(Clone, Debug, Default)]
pub(crate) struct Prefix {
    pub arrivals: FxHashMap<PointId, u32>,
    pub deviations: Vec<Deviation>,
}

/// How far an encoding has come.
#[derive(Default)]
pub(crate) struct Progress {
    arrivals: FxHashMap<PointId, u32>,
    /// How many calls were under way when the case in hand began.
    case_depth: Option<usize>,
}

impl Machine<'_> {
    /// `Some` if this arrival lies before the window, with the deviation that it is known to have.
    pub(crate) fn before_window(&mut self, point: PointId) -> Option<Option<u64>> {
        let prefix = self.task.relaxation.prefix.as_ref()?;
        let arrivals = self.window.arrivals.entry(point).or_default();
        if *arrivals >= *prefix.arrivals.get(&point)? {
            return None;
        }
        let execution = Some(std::mem::replace(arrivals, *arrivals + 1));
        let mut known = prefix.deviations.iter();
        Some(
            known
                .find(|it| (it.point, it.execution) == (point, execution))
                .map(|it| it.value),
        )
    }

    /// In a window, a path fails with its first failed check, and passes when its case ends.
    pub(crate) fn pass_hook(&mut self, state: &State, function: FunctionId) -> Step {
        if self.task.relaxation.prefix.is_none() {
            return Ok(());
        }
        let (depth, case) = (self.calls.len(), self.window.case_depth);
        match Hook::of(&self.program.functions[function]) {
            Some(Hook::CheckFails) => return Err(Halt::Path),
            Some(Hook::CaseBegins) if case.is_none_or(|case| depth <= case) => {
                self.window.case_depth = Some(depth)
            }
            Some(Hook::CaseEnds) if case == Some(depth) && !self.choices.is_empty() => {
                return Err(self.end_early(state));
            }
            Some(Hook::CaseEnds) if case == Some(depth) => self.window.case_depth = None,
            _ => {}
        }
        Ok(())
    }
}
