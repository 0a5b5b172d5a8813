//! Follows the recorded prints of the tests with a beam of partial assignments.
//!
//! A site's format is chosen the first time that it prints; from then on it only prunes.

use std::rc::Rc;

use faultline_interp::Printed;
use faultline_ir::{Program, SiteId, Table};
use faultline_suite::Cursor;

use super::Formats;
use super::fitting::{Fit, Fitting, Traits};
use super::price;
use super::template::{Target, Template};
use crate::clock::Stop;
use crate::test_run::TestRun;

const PER_CURSOR: usize = 12;
const MAX_STATES: usize = 96;
const MAX_COST: u32 = 120;
/// For each way of solving, in states that are moved over one print.
const MAX_WORK: usize = 60_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    /// Only slips of the pen in the calls that are there.
    Slips,
    Exact,
    /// Any number will do, and a test that cannot be met is left out.
    Shape,
    /// Only slips, and as far as they get.
    Prefix,
}

pub(super) struct Assignment {
    pub formats: Formats,
    pub cost: u32,
}

struct Choice {
    site: SiteId,
    variant: Rc<Variant>,
    earlier: Option<Rc<Choice>>,
}

struct Variant {
    fit: Fit,
    template: std::cell::OnceCell<Template>,
}

#[derive(Clone)]
struct State {
    cursor: Cursor,
    cost: u32,
    traits: Traits,
    choices: Option<Rc<Choice>>,
}

impl State {
    fn choices(&self) -> impl Iterator<Item = &Choice> {
        std::iter::successors(self.choices.as_deref(), |choice| choice.earlier.as_deref())
    }
}

pub(super) struct Solver<'a> {
    program: &'a Program,
    templates: Table<SiteId, Template>,
    decided: Table<SiteId, bool>,
    way: Way,
    work: usize,
    stop: Stop<'a>,
    /// How many tests the last solving gave up on.
    pub left_out: usize,
}

impl<'a> Solver<'a> {
    pub(super) fn new(program: &'a Program, stop: Stop<'a>) -> Self {
        Self {
            program,
            templates: program.sites.values().iter().map(Template::of).collect(),
            decided: Table::default(),
            way: Way::Exact,
            work: 0,
            stop,
            left_out: 0,
        }
    }

    /// Cheapest first.
    pub(super) fn solve(&mut self, tests: &[&TestRun], way: Way) -> Vec<Assignment> {
        let sites = self.program.sites.values().iter();
        self.decided = sites.map(|site| site.text.is_none()).collect();
        (self.way, self.work, self.left_out) = (way, 0, 0);
        let mut beam: Vec<State> = Vec::new();
        for test in tests {
            let decided = self.decided.clone();
            match (self.follow(test, &beam), way) {
                (Ok(states), _) | (Err(states), Way::Prefix) => beam = states,
                (Err(_), Way::Shape) => {
                    (self.decided, self.left_out) = (decided, self.left_out + 1)
                }
                (Err(_), _) => return Vec::new(),
            }
        }
        beam.sort_by_key(|state| state.cost);
        let assignment = |state: &State| Assignment {
            formats: state
                .choices()
                .map(|it| (it.site, it.variant.fit.format.clone()))
                .collect(),
            cost: state.cost,
        };
        beam.iter().map(assignment).collect()
    }

    /// The states that pass a test too; or else those that got furthest.
    fn follow(&mut self, test: &TestRun, earlier: &[State]) -> Result<Vec<State>, Vec<State>> {
        let Some(expected) = &test.scenario.stdout else {
            return Ok(earlier.to_vec());
        };
        let target = Target {
            expected,
            any_number: self.way == Way::Shape,
        };
        let cursor = expected.start();
        let mut beam: Vec<State> = earlier
            .iter()
            .map(|it| State {
                cursor,
                ..it.clone()
            })
            .collect();
        if beam.is_empty() {
            beam.push(State {
                cursor,
                cost: 0,
                traits: Traits::default(),
                choices: None,
            });
        }
        let mut furthest = beam[0].clone();
        let merit =
            |state: &State| 4 * expected.offset(state.cursor) as i64 - i64::from(state.cost);
        for call in &test.run.prints {
            self.work += beam.len();
            beam = self.step(beam, call, &test.run.output, target);
            if let Some(best) = beam
                .iter()
                .rev()
                .max_by_key(|it| merit(it))
                .filter(|it| merit(it) > merit(&furthest))
            {
                furthest = best.clone();
            }
            if beam.is_empty() || self.work > MAX_WORK || (self.stop)() {
                return Err(vec![furthest]);
            }
        }
        // Whatever comes of this is run before it counts, so the start of a long run will do, unless
        // a state has only kept up by printing next to nothing.
        let offset = |state: &State| expected.offset(state.cursor);
        let least = beam.iter().map(offset).max().unwrap_or(0) / 2;
        beam.retain(|state| match test.run.prints_cut {
            true => offset(state) >= least,
            false => expected.accepts(state.cursor),
        });
        if beam.is_empty() {
            Err(vec![furthest])
        } else {
            Ok(beam)
        }
    }

    fn step(
        &mut self,
        mut beam: Vec<State>,
        call: &Printed,
        output: &[u8],
        target: Target,
    ) -> Vec<State> {
        let is_first = !std::mem::replace(&mut self.decided[call.site], true);
        let may_change = is_first && !(call.is_gap && self.way == Way::Slips);
        let branches = if may_change {
            self.branches(&beam, call, target)
        } else {
            Vec::new()
        };
        let site = &self.program.sites[call.site];
        let printed = output.get(call.output.clone()).unwrap_or_default();
        beam.retain_mut(|state| {
            let chosen = state.choices().find(|choice| choice.site == call.site);
            let cursor = match chosen.map(|choice| &choice.variant) {
                Some(variant) => {
                    let template = variant
                        .template
                        .get_or_init(|| Template::new(&variant.fit.format, site));
                    template.advance(call, target, state.cursor)
                }
                None if call.is_gap => return true,
                None if target.any_number && site.format.is_some() => {
                    self.templates[call.site].advance(call, target, state.cursor)
                }
                None => target.expected.advance(state.cursor, printed),
            };
            cursor.map(|cursor| state.cursor = cursor).is_some()
        });
        if branches.is_empty() {
            beam
        } else {
            pruned([beam, branches].concat())
        }
    }

    /// The states in which the site that prints now has another format.
    fn branches(&mut self, beam: &[State], call: &Printed, target: Target) -> Vec<State> {
        let fitting = Fitting {
            site: &self.program.sites[call.site],
            template: &self.templates[call.site],
            call,
            target,
            stop: self.stop,
            dearest: if matches!(self.way, Way::Slips | Way::Prefix) {
                price::SLIP
            } else {
                u32::MAX
            },
        };
        let mut by_cursor: Vec<(Cursor, Vec<Rc<Variant>>)> = Vec::new();
        let mut branches = Vec::new();
        for state in beam {
            let is_gap = |choice: &&Choice| self.program.sites[choice.site].call.is_none();
            if call.is_gap && state.choices().filter(is_gap).count() >= 2 {
                continue;
            }
            let known = by_cursor
                .iter()
                .position(|(cursor, _)| *cursor == state.cursor);
            let index = known.unwrap_or_else(|| {
                let variant = |fit| {
                    Rc::new(Variant {
                        fit,
                        template: Default::default(),
                    })
                };
                by_cursor.push((
                    state.cursor,
                    fitting
                        .fits(state.cursor)
                        .into_iter()
                        .map(variant)
                        .collect(),
                ));
                self.work += 50;
                by_cursor.len() - 1
            });
            for variant in &by_cursor[index].1 {
                let cost = state.cost + variant.fit.cost;
                if let Some(traits) = state
                    .traits
                    .and(variant.fit.traits)
                    .filter(|_| cost <= MAX_COST)
                {
                    let choice = Choice {
                        site: call.site,
                        variant: variant.clone(),
                        earlier: state.choices.clone(),
                    };
                    branches.push(State {
                        cursor: variant.fit.cursor,
                        cost,
                        traits,
                        choices: Some(Rc::new(choice)),
                    });
                }
            }
        }
        branches
    }
}

/// Keeps the cheapest states of each cursor, so that one which puts off its costs crowds none out.
fn pruned(mut states: Vec<State>) -> Vec<State> {
    states.sort_by_key(|state| (state.cursor, state.cost));
    let groups = states.chunk_by(|a, b| a.cursor == b.cursor);
    let mut ranked: Vec<(usize, &State)> = groups
        .flat_map(|group| group.iter().take(PER_CURSOR).enumerate())
        .collect();
    ranked.sort_by_key(|&(rank, state)| state.cost as usize + 4 * rank);
    ranked
        .iter()
        .take(MAX_STATES)
        .map(|&(_, state)| state.clone())
        .collect()
}
