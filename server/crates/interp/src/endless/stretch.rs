//! Finds how long a run will go on as it just did, changing nothing but counters.

use super::{Counter, Trace, flow, ops_of, steps_between};

/// A shorter stretch is as soon run as worked out.
const MIN_STEPS: u64 = 1_000_000;

pub(crate) struct Stretch {
    pub periods: u64,
    /// Of one period.
    pub steps: u64,
    /// Of one period, each with its frame.
    pub ops: Vec<(usize, usize)>,
    pub counters: Vec<Counter>,
}

impl Trace {
    /// The longest that takes at most `most_steps`.
    pub(crate) fn stretch(&self, most_steps: u64) -> Option<Stretch> {
        self.endings().find_map(|(earlier, later)| {
            let steps = steps_between(earlier, later).filter(|&it| it > 0)?;
            let (mut periods, mut too_many) = (MIN_STEPS.div_ceil(steps), most_steps / steps);
            let mut counters =
                (periods < too_many).then(|| flow::counters(earlier, later, periods))??;
            while periods + 1 < too_many {
                let middle = periods.midpoint(too_many);
                match flow::counters(earlier, later, middle) {
                    Some(found) => (periods, counters) = (middle, found),
                    None => too_many = middle,
                }
            }
            Some(Stretch {
                periods,
                steps,
                ops: ops_of(later),
                counters,
            })
        })
    }
}
