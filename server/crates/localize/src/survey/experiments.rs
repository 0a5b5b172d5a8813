//! Tries the probes: all on one failing target, and those that help there on the other targets.

use faultline_interp::watch::{Action, Key, Probe, Recording, Value, Watchable, When};
use faultline_ir::{ComponentId, ComponentKind, PointId, Scalar, Table};
use faultline_testing::clock::Stop;
use faultline_testing::parallel;
use faultline_testing::tested::TestedProgram;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cases::Targets;
use super::probes::{Catalogue, Change, Site};
use super::schedule::{self, Job, Request};
use super::target::{Outcome, Target, Trial};
use super::{Evidence, Experiment};
use crate::checker::{Miss, other_values};

/// A component is changed just once at each of its last few executions, and at its first.
const LAST_EXECUTIONS: usize = 3;
const LAST_DECISIONS: usize = 6;
/// A condition gets an exception for each of the last so many values that it met.
const EXCEPTIONS: usize = 12;
/// So many of a component's probes are tried on the passing targets.
const PROBES_CHECKED: usize = 8;
/// A probe that has broken this many passing targets is tried on no more.
const ENOUGH_BROKEN: u32 = 3;
/// A probe that leaves some failure is tried on no more passing targets than this.
const TRIES_FOR_A_PARTIAL: usize = 8;

pub(super) struct Laboratory<'a> {
    pub tested: &'a TestedProgram,
    pub watchable: &'a Watchable<'a>,
    pub targets: &'a Targets<'a>,
    /// One for each failing target.
    pub recordings: &'a [Recording],
    pub catalogues: &'a Table<ComponentId, Catalogue>,
    /// In steps, for all probes together.
    pub budget: u64,
    pub threads: usize,
    pub stop: Stop<'a>,
}

/// A probe, with what it has done to each failing target so far.
struct Attempt {
    component: ComponentId,
    /// Absent for a probe that acts once.
    change: Option<Change>,
    probe: Probe,
    outcomes: Vec<Outcome>,
    /// It has changed the path of a call that came before a failing one.
    disturbs_earlier_calls: bool,
}

/// What a probe does to the passing targets.
#[derive(Default)]
struct Breakage {
    tried: u32,
    broken: u32,
    disturbed: u32,
}

impl Attempt {
    fn best(&self) -> Outcome {
        self.outcomes
            .iter()
            .copied()
            .max()
            .unwrap_or(Outcome::NoBetter)
    }

    fn share(&self, least: Outcome) -> f32 {
        let count = self.outcomes.iter().filter(|&&it| it >= least).count();
        count as f32 / self.outcomes.len() as f32
    }
}

impl Laboratory<'_> {
    /// `order` has the components that failing tests run, the most promising first.
    pub(super) fn run(&self, order: &[ComponentId], evidence: &mut Table<ComponentId, Evidence>) {
        if self.targets.failing.is_empty() {
            return;
        }
        let total = self.budget;
        let mut attempts = self.steady_attempts(order);
        let mut hopeful: Vec<ComponentId> = order.to_vec();
        attempts.extend(self.exceptions());
        for index in 0..self.targets.failing.len() {
            // Once something has helped, the other failures only test what has.
            let is_open = attempts.iter().all(|it| it.best() < Outcome::Further) && index < 2;
            if !is_open {
                attempts.retain(|it| it.best() >= Outcome::Further);
                hopeful.retain(|&id| evidence[id].can_advance > 0.0);
            }
            let steady = attempts.len();
            attempts.extend(self.single_attempts(index, &hopeful));
            let budget = if index == 0 { total / 2 } else { total / 10 };
            self.try_on(index, &mut attempts, order, budget);
            self.credit(index, &attempts, evidence);
            attempts.truncate(steady);
        }
        attempts.retain(|it| it.best() >= Outcome::Further);
        self.try_on_passing(attempts, order, total / 4, evidence);
    }

    fn attempt(&self, component: ComponentId, change: Option<Change>, probe: Probe) -> Attempt {
        Attempt {
            component,
            change,
            probe,
            outcomes: vec![Outcome::NoBetter; self.targets.failing.len()],
            disturbs_earlier_calls: false,
        }
    }

    fn steady_attempts(&self, order: &[ComponentId]) -> Vec<Attempt> {
        let of = |&id: &ComponentId| {
            let probes = self.catalogues[id].probes.iter();
            probes.map(move |(change, probe)| self.attempt(id, Some(*change), probe.clone()))
        };
        order.iter().flat_map(of).collect()
    }

    /// For each condition, probes that make it decide the other way for one of the last values
    /// that it met before the first failure. They stand for a case that is missing or is too many.
    fn exceptions(&self) -> Vec<Attempt> {
        let program = &self.tested.program;
        // A call splits a statement into two events, of which the first has the better key.
        let mut waiting: FxHashMap<(ComponentId, u32), Key> = FxHashMap::default();
        let mut decisions = Vec::new();
        for event in &self.recordings[0].events {
            let Some(id) = event.component else {
                continue;
            };
            let key = waiting.remove(&(id, event.depth)).or(event.key);
            match (event.value, key) {
                (None, Some(key)) => _ = waiting.insert((id, event.depth), key),
                (Some(value), Some(key)) => decisions.push((id, key, value)),
                (_, None) => {}
            }
        }
        let (mut seen, mut counts) = (FxHashSet::default(), FxHashMap::default());
        let mut attempts = Vec::new();
        for (id, key, (point, actual)) in decisions.into_iter().rev() {
            let count: &mut usize = counts.entry(id).or_default();
            let marker = self.catalogues[id].markers.iter().find(|it| it.0 == point);
            let (Some(&(_, site)), Some(ty)) = (marker, program.points[point].ty) else {
                continue;
            };
            let is_decision = ty == Scalar::Bool
                || program.components[id].kind == ComponentKind::ReturnValue && actual <= 1;
            if is_decision && *count < EXCEPTIONS && seen.insert((id, key, actual)) {
                *count += 1;
                let action = Action::Result(ty, Value::Bits(u64::from(actual == 0)));
                let probe = Probe::new(vec![site], action, When::Keyed(key));
                attempts.push(self.attempt(id, Some(Change::Exception(key.ty, key.bits)), probe));
            }
        }
        attempts
    }

    /// Probes that act at one recorded execution, and so stand for any edit that would.
    fn single_attempts(&self, index: usize, components: &[ComponentId]) -> Vec<Attempt> {
        let miss = self.targets.failing[index]
            .failure
            .as_ref()
            .map(|it| it.miss);
        let mut executions: FxHashMap<ComponentId, Vec<_>> = FxHashMap::default();
        for event in &self.recordings[index].events {
            if let Some(component) = event.component {
                executions.entry(component).or_default().push(event);
            }
        }
        let mut attempts = Vec::new();
        for &id in components {
            let (Some(events), markers) = (executions.get(&id), &self.catalogues[id].markers)
            else {
                continue;
            };
            let is_decision = self.tested.program.components[id].kind.is_condition();
            let count = if is_decision {
                LAST_DECISIONS
            } else {
                LAST_EXECUTIONS
            };
            let (valued, plain): (Vec<_>, Vec<_>) =
                events.iter().partition(|it| it.value.is_some());
            let events: &[&&_] = if valued.is_empty() { &plain } else { &valued };
            let first = events.first().filter(|_| events.len() > count);
            for event in events.iter().rev().take(count).chain(first) {
                let skip = markers
                    .first()
                    .filter(|_| !is_decision)
                    .map(|&(point, _)| (point, 0));
                let skip =
                    skip.filter(|&(point, _)| self.tested.program.points[point].ty.is_none());
                for (point, actual) in event.value.into_iter().chain(skip) {
                    let site = markers.iter().find(|it| it.0 == point).map(|it| it.1);
                    let probes = site.into_iter().flat_map(|site| {
                        once(
                            self.tested,
                            (point, site),
                            actual,
                            event.steps,
                            miss.unwrap_or_default(),
                        )
                    });
                    attempts.extend(probes.map(|probe| self.attempt(id, None, probe)));
                }
            }
        }
        attempts
    }

    fn try_on(&self, index: usize, attempts: &mut [Attempt], order: &[ComponentId], budget: u64) {
        let target = &self.targets.failing[index];
        let rank: FxHashMap<ComponentId, usize> = order.iter().copied().zip(0..).collect();
        let is_run = |it: &&mut Attempt| target.covered.contains_key(&it.component);
        let mut attempts = Vec::from_iter(attempts.iter_mut().filter(is_run));
        let requests = Vec::from_iter(attempts.iter().map(|it| Request {
            probe: &it.probe,
            priority: (rank[&it.component] + 20) * it.change.map_or(2, Change::tier),
            executions: target.covered[&it.component],
        }));
        let run = |jobs: &[Job], share: u64| {
            let trials = parallel::map_within(self.threads, jobs, share, |job| {
                self.try_probe(target, requests[job.request].probe, job.from, budget)
            });
            Vec::from_iter(
                jobs.iter()
                    .copied()
                    .zip(trials)
                    .filter_map(|(job, it)| Some((job, it?))),
            )
        };
        let jobs = schedule::jobs(self.watchable, target, &requests, budget);
        let mut done = run(&jobs, budget);
        // What helps from a late checkpoint may still break what comes before.
        let whole = done.iter().filter(|(job, _)| job.from == job.first_effect);
        let settled: FxHashSet<usize> = whole.map(|(job, _)| job.request).collect();
        let hints = (done.iter())
            .filter(|(job, it)| it.outcome > Outcome::NoBetter && !settled.contains(&job.request));
        let again = Vec::from_iter(hints.map(|&(job, _)| Job {
            from: job.first_effect,
            ..job
        }));
        done.extend(run(&again, budget / 4));
        for (job, trial) in done {
            let attempt = &mut attempts[job.request];
            // A run from the first effect comes after a hint, and overrules it.
            attempt.outcomes[index] = match job.from == job.first_effect {
                true => trial.outcome,
                false => trial.outcome.min(Outcome::Further),
            };
            attempt.disturbs_earlier_calls |= !trial.keeps_path;
        }
    }

    fn try_probe(
        &self,
        target: &Target,
        probe: &Probe,
        from: usize,
        budget: u64,
    ) -> (Option<Trial>, u64) {
        match (self.stop)() {
            true => (None, budget),
            // One probe must not use up what hundreds of others need.
            false if target.length_from(from) > budget / 8 => (None, 0),
            false => {
                let (trial, cost) = target.try_probe(self.watchable, probe, from);
                (Some(trial), cost)
            }
        }
    }

    fn credit(
        &self,
        index: usize,
        attempts: &[Attempt],
        evidence: &mut Table<ComponentId, Evidence>,
    ) {
        let mut best: FxHashMap<ComponentId, Outcome> = FxHashMap::default();
        for attempt in attempts {
            let known = best.entry(attempt.component).or_insert(Outcome::NoBetter);
            *known = attempt.outcomes[index].max(*known);
        }
        let share = 1.0 / self.targets.failing.len() as f32;
        for (component, outcome) in best {
            let evidence = &mut evidence[component];
            evidence.can_advance += if outcome >= Outcome::Further {
                share
            } else {
                0.0
            };
            evidence.can_pass += if outcome == Outcome::Passes {
                share
            } else {
                0.0
            };
        }
    }

    fn try_on_passing(
        &self,
        mut attempts: Vec<Attempt>,
        order: &[ComponentId],
        budget: u64,
        evidence: &mut Table<ComponentId, Evidence>,
    ) {
        let rank: FxHashMap<ComponentId, usize> = order.iter().copied().zip(0..).collect();
        let worth = |it: &Attempt| it.share(Outcome::Passes) + it.share(Outcome::Further);
        attempts.sort_by_key(|it| (it.change.map(Change::tier), rank[&it.component]));
        attempts.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
        let mut counts: FxHashMap<ComponentId, usize> = FxHashMap::default();
        attempts.retain(|it| {
            let count = counts.entry(it.component).or_default();
            *count += 1;
            *count <= PROBES_CHECKED
        });
        let each = (4 * budget / attempts.len().max(1) as u64).clamp(budget / 64, budget / 8);
        let results = parallel::map_within(self.threads, &attempts, budget, |attempt| {
            self.breakage(attempt, each)
        });
        for (attempt, breakage) in attempts.into_iter().zip(results) {
            let evidence = &mut evidence[attempt.component];
            evidence
                .experiments
                .extend(attempt.change.map(|change| Experiment {
                    change,
                    passes: attempt.share(Outcome::Passes),
                    advances: attempt.share(Outcome::Further),
                    tried: breakage.tried,
                    broken: breakage.broken,
                    disturbed: breakage.disturbed,
                    disturbs_earlier_calls: attempt.disturbs_earlier_calls,
                }));
            (evidence.experiments).sort_by(|a, b| b.merit().total_cmp(&a.merit()));
            evidence.helpful.push(attempt.probe);
        }
    }

    /// With what it cost to find out.
    fn breakage(&self, attempt: &Attempt, budget: u64) -> (Breakage, u64) {
        let runs_it = |it: &&Target| it.covered.contains_key(&attempt.component);
        let is_partial = attempt.share(Outcome::Passes) < 1.0;
        let most = if is_partial {
            TRIES_FOR_A_PARTIAL
        } else {
            usize::MAX
        };
        let (mut breakage, mut spent) = (Breakage::default(), 0);
        for target in self.targets.passing.iter().filter(runs_it).take(most) {
            if breakage.broken >= ENOUGH_BROKEN || (self.stop)() {
                break;
            }
            if spent + target.length_from(0) <= budget {
                let (trial, cost) = target.try_probe(self.watchable, &attempt.probe, 0);
                breakage.tried += 1;
                breakage.broken += u32::from(trial.outcome != Outcome::Passes);
                breakage.disturbed += u32::from(!trial.keeps_path);
                spent += cost;
            }
        }
        (breakage, spent)
    }
}

/// The probes that change what a marker holds, or make it skip, at its first arrival from `steps` on.
pub(super) fn once(
    tested: &TestedProgram,
    (point, site): (PointId, Site),
    actual: u64,
    steps: u64,
    miss: Miss,
) -> impl Iterator<Item = Probe> + use<> {
    let ty: Option<Scalar> = tested.program.points[point].ty;
    other_values(ty, actual, miss).into_iter().map(move |bits| {
        let action = ty.map_or(Action::Skip, |ty| Action::Result(ty, Value::Bits(bits)));
        Probe::new(vec![site], action, When::Once(steps))
    })
}
