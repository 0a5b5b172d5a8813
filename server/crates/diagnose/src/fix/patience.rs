//! How many steps a changed program gets: enough if it is mended, and little enough for the many
//! changes that never end.

use crate::subject::{Case, Subject};

/// A failing run of more steps than this may be so long only because of the fault.
const SUSPICIOUS_STEPS: u64 = 5_000_000;
/// What such a run is taken to need at first.
const HASTY_STEPS: u64 = 50_000;

#[derive(Clone, Copy, Default)]
pub struct Patience {
    /// The steps of the longest of the short runs that end.
    usual_steps: u64,
    is_hasty: bool,
}

impl Patience {
    /// The ways to search, the quickest first.
    pub fn levels(subject: &Subject) -> impl Iterator<Item = Self> {
        let may_hurry = subject.long_failure().is_some_and(is_suspicious);
        let levels = [true, false].into_iter().skip(usize::from(!may_hurry));
        levels.map(|is_hasty| {
            Self {
                usual_steps: 0,
                is_hasty,
            }
            .measured(subject)
        })
    }

    /// The same, for another version of the program.
    pub fn measured(self, subject: &Subject) -> Self {
        let short = subject.judged().filter(|case| !case.is_long());
        Self {
            usual_steps: short.filter_map(Case::useful_steps).max().unwrap_or(0),
            ..self
        }
    }

    /// What a run of the shortest failing test costs, if even that is long.
    pub fn long_probe(self, subject: &Subject) -> Option<u64> {
        let probe = subject.long_failure()?;
        Some(if self.hurries(probe) {
            HASTY_STEPS
        } else {
            probe.cost(&probe.run)
        })
    }

    pub fn steps(self, case: &Case) -> u64 {
        let own = match case.useful_steps() {
            Some(_) if self.hurries(case) => HASTY_STEPS,
            Some(steps) => steps.max(self.usual_steps.min(10_000)),
            None => self.usual_steps,
        };
        // The switches of a schema slow a tight loop down, which only tells in a long run.
        let factor = if case.is_long() { 4 } else { 2 };
        factor * own + steps_for_text(case) + 2_000 + case.steps_still_to_come()
    }

    fn hurries(self, case: &Case) -> bool {
        self.is_hasty && is_suspicious(case)
    }
}

fn is_suspicious(case: &Case) -> bool {
    !case.passes && case.run.steps >= SUSPICIOUS_STEPS + steps_for_text(case)
}

fn steps_for_text(case: &Case) -> u64 {
    80 * (case.scenario.stdin.len() + case.expected_text().len()) as u64
}
