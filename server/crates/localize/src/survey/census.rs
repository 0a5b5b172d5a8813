//! Counts in how many calls, cases and tests each of many conditions holds.

use faultline_interp::watch::{Condition, Pause, Paused, Watch, Watchable};
use faultline_testing::budget;

use super::cases::Targets;
use super::target::Target;

/// A condition that has held this often is usual, and is counted no further.
const USUAL: Sightings = Sightings {
    calls: 8,
    targets: 4,
};

/// In how many calls that did not fail, and in how many passing tests or cases.
#[derive(Clone, Copy, Default)]
pub(super) struct Sightings {
    pub calls: u32,
    pub targets: u32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Frequency {
    /// Its instruction ran.
    pub reached: Sightings,
    pub held: Sightings,
    /// In how many of the studied failures it held.
    pub failures: u32,
}

impl Frequency {
    pub(super) fn is_usual(&self) -> bool {
        self.held.calls >= USUAL.calls && self.held.targets >= USUAL.targets
    }
}

/// One that holds in no failure is not counted in the passing targets.
pub(super) fn frequencies(
    watchable: &Watchable,
    targets: &Targets,
    conditions: &[Condition],
    budget: u64,
) -> Vec<Frequency> {
    let mut census = Census {
        watch: watchable.watch(),
        frequencies: vec![Frequency::default(); conditions.len()],
        last_targets: vec![[usize::MAX; 2]; conditions.len()],
        steps: 0,
    };
    watchable.look_for(&mut census.watch, conditions);
    let room = budget / 2 / targets.failing.len().max(1) as u64;
    for (index, target) in targets.failing.iter().enumerate() {
        let start = target.end.saturating_sub(room / budget::LOOKOUT_SLOWDOWN);
        let mut from = target.checkpoints[target.checkpoint_before(start)].clone();
        from.run_on(target.test, target.is_case, &mut watchable.watch(), start);
        census.count(index, target, from.run, u64::MAX);
    }
    for (index, target) in (targets.failing.len()..).zip(&targets.passing) {
        let room = budget.saturating_sub(census.spent()).min(budget / 4);
        if room == 0 {
            break;
        }
        census.count(index, target, target.checkpoints[0].run.clone(), room);
    }
    census.frequencies
}

struct Census {
    watch: Watch,
    frequencies: Vec<Frequency>,
    /// For each condition, the last target in which it was reached, and in which it held.
    last_targets: Vec<[usize; 2]>,
    steps: u64,
}

impl Census {
    fn spent(&self) -> u64 {
        self.steps + self.watch.stops_made * budget::PER_STOP.steps()
    }

    fn count(&mut self, index: usize, target: &Target, mut run: Paused, room: u64) {
        /// The cost of the stops is looked at after so many steps.
        const STRIDE: u64 = 20_000;
        let passes = target.failure.is_none();
        let limit = self.spent().saturating_add(room);
        self.steps += run.bytes() / budget::CLONED_BYTES_PER_STEP + budget::PER_PROBE.steps();
        while run.steps() < target.end && self.spent() < limit {
            let before = run.steps();
            let pause = run.resume(&mut self.watch, target.end.min(before + STRIDE));
            self.steps += run.steps().saturating_sub(before);
            match pause {
                Pause::Call => self.end_call(index, passes, true),
                Pause::LinePrinted if target.test.scenario.stdout.is_some() => {
                    self.end_call(index, passes, passes || run.steps() < target.end);
                }
                Pause::Ended(_) => break,
                _ => {}
            }
        }
        self.end_call(index, passes, passes);
    }

    fn end_call(&mut self, target: usize, target_passes: bool, call_passes: bool) {
        self.watch.take_sightings(|index, has_held| {
            let (frequency, last) = (&mut self.frequencies[index], &mut self.last_targets[index]);
            let mut count = |sightings: &mut Sightings, which: usize| {
                let is_new = std::mem::replace(&mut last[which], target) != target;
                sightings.calls += u32::from(call_passes);
                sightings.targets += u32::from(is_new && target_passes);
                is_new
            };
            count(&mut frequency.reached, 0);
            if has_held && count(&mut frequency.held, 1) && !target_passes {
                frequency.failures += 1;
            }
            !target_passes || frequency.failures > 0 && !frequency.is_usual()
        });
    }
}
