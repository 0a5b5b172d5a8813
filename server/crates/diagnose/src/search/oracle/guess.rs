//! Looks for a witness by running: flip a branch, skip a statement, put in a likely value.
//!
//! A run takes microseconds, so this answers most easy questions before the solver could start,
//! and it is the only way to answer for a run that is too long to encode.

use faultline_interp::{Ending, Observation, Observe, Run};
use faultline_ir::ops::convert;
use faultline_ir::{Deviation, Scalar};
use faultline_logic::Effort;

use super::Answer;
use super::replay::Trial;

/// How many runs in a row may bring a number no nearer.
const PATIENCE: usize = 48;

/// How near a run came to passing: whether it ended, and how much of its output is right.
type Progress = (usize, bool);

/// The number that was printed where the output first goes wrong, and the one that is expected.
#[derive(Clone, Copy, Default)]
struct Miss {
    printed: Option<f64>,
    expected: Option<f64>,
    /// How many digits the expected number has after its point.
    decimals: i32,
}

impl Miss {
    fn distance(self) -> Option<f64> {
        Some((self.expected? - self.printed?).abs())
    }
}

impl Trial<'_> {
    /// Tries at most `runs` runs, each time keeping the one deviation that gets furthest.
    pub fn guess(&self, mut runs: usize, effort: &mut Effort) -> Option<Answer> {
        let original = &self.case.run;

        let is_settled = self.replayer.points.is_empty() && !self.changes_constants();
        if is_settled && original.ending != Ending::Mismatch {
            return Some(match self.passes(original, effort) {
                Some(prints) => Answer::Passes(Vec::new(), prints),
                None => self.hopeless(),
            });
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
                return (run.ending != Ending::Endless { proved: false }).then(|| self.hopeless());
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
    pub fn close_in(&self, effort: &mut Effort) -> Option<Answer> {
        let original = &self.case.run;
        let mut distance = self
            .miss(original)
            .distance()
            .filter(|_| !self.changes_output())?;
        let run = self.run(&[], Observe::Values, effort)?;
        let (mut deviations, mut patience) = (Vec::new(), PATIENCE);
        for seen in run.observations.iter().filter(|seen| self.is_free(seen)) {
            let ty = self.replayer.problem.subject.program.points[seen.point].ty;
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
                if let Some(nearer) = self
                    .miss(&tried)
                    .distance()
                    .filter(|&other| other < distance)
                {
                    (distance, patience) = (nearer, PATIENCE);
                    break;
                }
                deviations.pop();
            }
        }
        None
    }

    /// The answer when the only run that there is does not pass.
    fn hopeless(&self) -> Answer {
        if self.gave_up.get() {
            Answer::Unknown
        } else {
            Answer::Impossible { cut: false }
        }
    }

    fn is_free(&self, seen: &Observation) -> bool {
        self.replayer.points.contains(&seen.point)
    }

    fn progress(&self, run: &Run) -> Progress {
        (
            self.matched(run).0,
            run.ended_as_expected(&self.case.scenario),
        )
    }

    /// How many bytes of the output, and of the expected text, agree.
    fn matched(&self, run: &Run) -> (usize, usize) {
        let Some(expected) = &self.case.scenario.stdout else {
            return (0, 0);
        };
        let mut cursor = expected.start();
        let printed = run.output.iter().take_while(|&&byte| {
            expected
                .advance(cursor, &[byte])
                .map(|next| cursor = next)
                .is_some()
        });
        (printed.count(), expected.offset(cursor))
    }

    fn miss(&self, run: &Run) -> Miss {
        if let (Ending::Returned { actual, .. }, Some(call)) =
            (&run.ending, &self.case.scenario.call)
        {
            let expected = call
                .returns
                .as_ref()
                .and_then(|text| text.trim().parse().ok());
            return Miss {
                printed: actual.parse().ok(),
                expected,
                decimals: 0,
            };
        }
        let Some(expected) = &self.case.scenario.stdout else {
            return Miss::default();
        };
        let (printed, wanted) = self.matched(run);
        let wanted = number_around(expected.text(), wanted);
        Miss {
            printed: number_around(&run.output, printed).parse().ok(),
            expected: wanted.parse().ok(),
            decimals: wanted
                .split_once('.')
                .map_or(0, |(_, digits)| digits.len() as i32),
        }
    }

    /// The likeliest first: the last chance before the output goes wrong, the first one, and so inwards.
    fn next_deviations<'o>(
        &self,
        run: &'o Run,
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
            self.matched(run).0
        };
        let chances: Vec<&Observation> = run.observations[after..]
            .iter()
            .filter(|seen| self.is_free(seen) && seen.output_len as usize <= in_time)
            .collect();
        let ran_away = matches!(run.ending, Ending::Endless { .. });
        let (miss, is_first) = (self.miss(run), taken.is_empty());
        (0..chances.len()).flat_map(move |turn| {
            let index = match turn % 2 {
                _ if ran_away => turn,
                0 => chances.len() - 1 - turn / 2,
                _ => turn / 2,
            };
            let seen = chances[index];
            let ty = self.replayer.problem.subject.program.points[seen.point].ty;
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

fn other_values(ty: Option<Scalar>, actual: u64, miss: Miss) -> Vec<u64> {
    let ty = match ty {
        None => return vec![0],
        Some(Scalar::Bool) => return vec![u64::from(actual == 0)],
        Some(Scalar::Pointer) => return if actual == 0 { Vec::new() } else { vec![0] },
        Some(ty) => ty,
    };
    let from = |number: f64| convert(Scalar::F64, ty, number.to_bits());
    let plus = |step: f64| match ty.is_float() {
        true => from(ty.to_f64(actual) + step),
        false => ty.wrap(actual.wrapping_add(step as i64 as u64)),
    };
    let mut values = Vec::new();
    if actual == ty.uninitialized() {
        values.extend([0, from(1.0)]);
    }
    if let (Some(printed), Some(expected)) = (miss.printed, miss.expected) {
        let missing = expected - printed;
        values.extend([plus(missing), plus(-missing)]);
        // A whole number of cents, say, that is printed as a fraction.
        if miss.decimals > 0 && !ty.is_float() {
            let scaled = (missing * 10f64.powi(miss.decimals)).round();
            values.extend([plus(scaled), plus(-scaled)]);
        }
        values.extend(
            ty.is_float()
                .then(|| from(ty.to_f64(actual) * expected / printed)),
        );
    }
    values.extend(miss.expected.map(from));
    values.extend([plus(1.0), plus(-1.0), 0, from(1.0)]);
    let mut distinct = Vec::new();
    for value in values {
        if value != actual && !distinct.contains(&value) {
            distinct.push(value);
        }
    }
    distinct
}

fn number_around(text: &[u8], at: usize) -> &str {
    let in_number = |byte: &&u8| byte.is_ascii_digit() || b"-.".contains(byte);
    let at = at.min(text.len());
    let start = at - text[..at].iter().rev().take_while(in_number).count();
    let end = at + text[at..].iter().take_while(in_number).count();
    std::str::from_utf8(&text[start..end]).unwrap_or("")
}
