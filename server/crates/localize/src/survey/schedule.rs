//! Decides which probes are run on a failing target, from which checkpoint, and in which order.

use faultline_interp::watch::{Condition, Probe, Watchable, When};
use faultline_testing::budget;

use super::target::Target;

/// A probe starts at its first effect if that costs at most this many times a late start.
const WORTH_A_FULL_RUN: u64 = 4;

/// A probe that waits for its turn.
pub(super) struct Request<'a> {
    pub probe: &'a Probe,
    /// The lower, the sooner.
    pub priority: usize,
    /// The checkpoints before the first and the last execution of its component.
    pub executions: (usize, usize),
}

#[derive(Clone, Copy)]
pub(super) struct Job {
    /// An index into the requests.
    pub request: usize,
    pub from: usize,
    /// The checkpoint before the probe's first effect. A job that starts later only gives a hint.
    pub first_effect: usize,
}

/// The jobs that may change something, the most worthwhile first.
pub(super) fn jobs(
    watchable: &Watchable,
    target: &Target,
    requests: &[Request],
    budget: u64,
) -> Vec<Job> {
    let effects = first_effects(watchable, target, requests, budget / 8);
    let affordable = budget / effects.iter().flatten().count().max(1) as u64;
    let near = target.checkpoint_within(affordable.max(budget::SHORTEST_PROBE.steps()));
    let cost = |from| {
        target
            .length_from(from)
            .max(affordable)
            .max(budget::SHORTEST_PROBE.steps())
    };
    let mut jobs = Vec::new();
    for (index, (request, effect)) in requests.iter().zip(effects).enumerate() {
        let Some(first_effect) = effect else {
            continue;
        };
        let late = near.min(request.executions.1).max(first_effect);
        let is_once = matches!(request.probe.when, When::Once(_));
        let is_dear = !is_once && cost(first_effect) > WORTH_A_FULL_RUN * cost(late);
        for from in is_dear.then_some(late).into_iter().chain([first_effect]) {
            let job = Job {
                request: index,
                from,
                first_effect,
            };
            jobs.push((request.priority as u64 * cost(from).isqrt(), job));
        }
    }
    jobs.sort_by_key(|it| it.0);
    jobs.into_iter().map(|it| it.1).collect()
}

/// For each probe, the checkpoint before its first effect. About half of all probes have none, such
/// as `<=` for `<` between numbers that are never equal, and one run finds them all.
fn first_effects(
    watchable: &Watchable,
    target: &Target,
    requests: &[Request],
    budget: u64,
) -> Vec<Option<usize>> {
    let start = target.checkpoint_within(budget / budget::LOOKOUT_SLOWDOWN);
    let start = start + usize::from(target.length_from(start) > budget / budget::LOOKOUT_SLOWDOWN);
    let (mut effects, mut conditions, mut owners) = (Vec::new(), Vec::new(), Vec::new());
    for (
        index,
        &Request {
            probe, executions, ..
        },
    ) in requests.iter().enumerate()
    {
        effects.push(match probe.when {
            When::Once(steps) => Some(target.checkpoint_before(steps)),
            When::Keyed(_) => Some(executions.0),
            _ if executions.0 < start => Some(executions.0),
            when => {
                conditions.extend(
                    probe
                        .at
                        .iter()
                        .map(|&at| Condition::new(at, when, Some(probe.action))),
                );
                owners.resize(conditions.len(), index);
                None
            }
        });
    }
    let mut watch = watchable.watch();
    watchable.look_for(&mut watch, &conditions);
    for index in start..target.checkpoints.len() {
        let next = target.checkpoints.get(index + 1);
        let limit = next.map_or(target.end + 1, |it| it.run.steps());
        let mut now = target.checkpoints[index].clone();
        now.run_on(target.test, target.is_case, &mut watch, limit);
        watch.take_sightings(|condition, has_held| {
            if has_held {
                effects[owners[condition]].get_or_insert(index);
            }
            !has_held
        });
    }
    effects
}
