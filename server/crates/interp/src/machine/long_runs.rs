//! Decides when a run has gone on for too long.

use std::cmp::Reverse;

use super::{Machine, Stop};
use crate::Termination;
use crate::endless::{Lasts, Trace};

/// A checkpoint traces this share of the steps so far, within the two bounds.
const TRACED_SHARE: u64 = 128;
const TRACED_STEPS: (u64, u64) = (400, 150_000);

impl Machine<'_> {
    /// Whether it may pass the limit on steps. Wrong output ends a run by itself.
    fn may_run_on(&self) -> bool {
        self.runs_on && !self.cases.any_check_failed()
    }

    pub(super) fn step_limit(&self) -> u64 {
        if self.may_run_on() {
            u64::MAX
        } else {
            self.setup.steps
        }
    }

    /// Traces the run for a while, given its steps since it last started afresh. Ends it if it is
    /// endless, and returns whether it has leapt ahead.
    pub(super) fn look_ahead(&mut self, recent_steps: u64) -> Result<bool, Stop> {
        let traced = (recent_steps / TRACED_SHARE).clamp(TRACED_STEPS.0, TRACED_STEPS.1);
        self.grant((self.steps() + traced).min(self.step_limit()));
        let printed = self.output.bytes.len();
        self.memory.prover.start();
        self.execute::<true, true, false>(&[])?;
        let trace = self.memory.prover.finish(self.next, self.base);
        self.stop_if_endless(&trace, printed)?;
        Ok(!self.output.is_doomed && self.try_to_leap(&trace)?)
    }

    /// The output was `printed` bytes long when the trace began.
    fn stop_if_endless(&mut self, trace: &Trace, printed: usize) -> Result<(), Stop> {
        let steps_left = match self.may_run_on() {
            true => self.setup.steps,
            false => self.setup.steps.saturating_sub(self.steps()),
        };
        let Some(cycle) = trace.cycle(steps_left) else {
            return Ok(());
        };
        if cycle.lasts == Lasts::PastTheLimit && self.may_run_on() {
            return Ok(());
        }
        let proved = cycle.lasts == Lasts::Forever;
        if !proved {
            // The output may end the run first, and then it soon will.
            self.output.look_for_doom()?;
            if self.output.is_doomed || self.output.bytes.len() > printed {
                return Ok(());
            }
            // The run counts as having got to its limit.
            let skipped = self.setup.steps.saturating_sub(self.steps());
            self.granted = self.granted.saturating_add(skipped).min(i64::MAX as u64);
        }
        let loops = cycle.ops.into_iter().filter_map(|(op, frame)| {
            let (id, _) = self.code.ops[op].repeats()?;
            Some(((Reverse(frame), op), self.program.loops[id].span?))
        });
        self.endless = loops.max().map(|(_, outermost)| outermost);
        Err(Termination::Endless { proved }.into())
    }
}
