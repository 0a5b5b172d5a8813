//! Looks for a witness by running: flip a branch, skip a statement, put in a likely value.
//!
//! A run takes microseconds, so this answers most easy questions before the solver could start,
//! and it is the only way to answer for a run that is too long to encode.

use faultline_interp::{Execution, Observation, Observe, Termination};
use faultline_ir::{Deviation, Scalar};
use faultline_logic::Effort;

use super::Answer;
use super::replay::Trial;
use super::values::{Miss, other_values};

/// How many runs in a row may bring a number no nearer.
const MAX_RUNS_WITHOUT_PROGRESS: usize = 48;

/// How near a run came to passing: how much of its output is right, and whether it ended.
type Progress = (usize, bool);

impl Trial<'_> {
    /// Tries at most `runs` runs, each time keeping the one deviation that gets furthest.
    pub(crate) fn guess(&self, mut runs: usize, effort: &mut Effort) -> Option<Answer> {
        let original = &self.test.run;

        let is_settled = self.replayer.points.is_empty() && !self.changes_constants();
        let is_cut_short = original.ending == Termination::Mismatch
            || (original.prints_cut || !original.gaps_cut.is_empty())
                && original.ended_as_expected(&self.test.scenario);
        if is_settled && !is_cut_short {
            return Some(match self.passes(original, effort) {
                Some(prints) => Answer::Passes(Vec::new(), prints),
                None => self.no_witness(),
            });
        }
        // Where other output alone will do, a long test need not run again.
        if self.test.is_long() && self.changes_output() && !self.changes_constants() {
            let prints = self.passes(original, effort);
            // What the thinned record leaves open, the run that follows decides.
            self.gave_up.set(false);
            if let Some(prints) = prints {
                return Some(Answer::Passes(Vec::new(), prints));
            }
        }
        let mut deviations = Vec::new();
        loop {
            let run = self.run(&deviations, Observe::Values, effort)?;
            if let Some(prints) = self.passes(&run, effort) {
                return Some(Answer::Passes(deviations, prints));
            }
            let has_no_choice =
                deviations.is_empty() && !run.observations.iter().any(|seen| self.is_free(seen));
            if has_no_choice {
                return (run.ending != Termination::Endless { proved: false })
                    .then(|| self.no_witness());
            }
            let mut best = (self.progress(&run), None);
            for deviation in self.next_deviations(&run, &deviations) {
                runs = runs.checked_sub(1).filter(|_| !effort.exhausted())?;
                deviations.push(deviation);
                let tried = self.run(&deviations, Observe::Nothing, effort)?;
                if let Some(prints) = self.passes(&tried, effort) {
                    return Some(Answer::Passes(deviations, prints));
                }
                deviations.pop();
                let progress = self.progress(&tried);
                if progress > best.0 && deviation.execution.is_some() {
                    best = (progress, Some(deviation));
                    if progress.0 > self.progress(&run).0 + 1 {
                        break;
                    }
                }
            }
            deviations.push(best.1?);
        }
    }

    /// For a number that is off by several steps, such as a count: goes through the run once, and
    /// keeps each deviation that brings the number nearer. The solver would have to count for that.
    pub(crate) fn close_in(&self, effort: &mut Effort) -> Option<Answer> {
        let original = &self.test.run;
        let mut distance = Miss::of(self.test, original)
            .distance()
            .filter(|_| !self.changes_output())?;
        let run = self.run(&[], Observe::Values, effort)?;
        let (mut deviations, mut patience) = (Vec::new(), MAX_RUNS_WITHOUT_PROGRESS);
        for seen in run.observations.iter().filter(|seen| self.is_free(seen)) {
            let ty = self.replayer.problem.tested.program.points[seen.point].ty;
            for value in other_values(ty, seen.actual, Miss::default()) {
                patience = patience.checked_sub(1).filter(|_| !effort.exhausted())?;
                deviations.push(Deviation {
                    point: seen.point,
                    execution: Some(seen.execution),
                    value,
                });
                let tried = self.run(&deviations, Observe::Nothing, effort)?;
                if let Some(prints) = self.passes(&tried, effort) {
                    return Some(Answer::Passes(deviations, prints));
                }
                if let Some(nearer) = Miss::of(self.test, &tried)
                    .distance()
                    .filter(|&other| other < distance)
                {
                    (distance, patience) = (nearer, MAX_RUNS_WITHOUT_PROGRESS);
                    break;
                }
                deviations.pop();
            }
        }
        None
    }

    /// The answer when the only run that there is does not pass.
    fn no_witness(&self) -> Answer {
        if self.gave_up.get() {
            Answer::Unknown
        } else {
            Answer::Impossible { cut: false }
        }
    }

    fn is_free(&self, seen: &Observation) -> bool {
        self.replayer.points.contains(&seen.point)
    }

    fn progress(&self, run: &Execution) -> Progress {
        (
            self.test.agreement(run).printed,
            run.ended_as_expected(&self.test.scenario),
        )
    }

    /// The likeliest first: the last chance before the output goes wrong, the first one, and so inwards.
    fn next_deviations<'o>(
        &self,
        run: &'o Execution,
        taken: &[Deviation],
    ) -> impl Iterator<Item = Deviation> + use<'o, '_> {
        let is_last_taken = |seen: &Observation| {
            taken.last().is_some_and(|last| {
                (last.point, last.execution) == (seen.point, Some(seen.execution))
            })
        };
        let after = run
            .observations
            .iter()
            .position(is_last_taken)
            .map_or(0, |index| index + 1);
        let in_time = if self.changes_output() {
            usize::MAX
        } else {
            self.test.agreement(run).printed
        };
        let chances: Vec<&Observation> = run.observations[after..]
            .iter()
            .filter(|seen| self.is_free(seen) && seen.output_len as usize <= in_time)
            .collect();
        let ran_away = matches!(run.ending, Termination::Endless { .. });
        let (miss, is_first) = (Miss::of(self.test, run), taken.is_empty());
        (0..chances.len()).flat_map(move |turn| {
            let index = match turn % 2 {
                _ if ran_away => turn,
                0 => chances.len() - 1 - turn / 2,
                _ => turn / 2,
            };
            let seen = chances[index];
            let ty = self.replayer.problem.tested.program.points[seen.point].ty;
            let once = other_values(ty, seen.actual, miss);
            let is_repeated = is_first && seen.execution == 0 && chances.len() > 1;
            let always = if is_repeated && matches!(ty, None | Some(Scalar::Bool)) {
                once.clone()
            } else {
                Vec::new()
            };
            let deviation = move |execution| {
                move |value| Deviation {
                    point: seen.point,
                    execution,
                    value,
                }
            };
            once.into_iter()
                .map(deviation(Some(seen.execution)))
                .chain(always.into_iter().map(deviation(None)))
        })
    }
}
