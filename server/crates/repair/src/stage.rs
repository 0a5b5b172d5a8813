//! A program under search: the user's or a draft, with the changes that are yet to be tried on it.

use faultline_frontend::outline::Outline;
use faultline_ir::{FileId, Table};
use faultline_testing::clock::Stop;
use faultline_testing::tested::TestedProgram;

use super::change::Change;
use super::history::History;
use super::trial::Plan;

/// For each change after the first.
const FURTHER_CHANGE: u32 = 4;

/// A draft that is yet to be compiled.
#[derive(Default)]
pub struct Pending {
    pub history: History,
    /// What is added to the priorities of the changes to it; negative if it is promising.
    pub handicap: i32,
}

pub struct Stage {
    /// Without the long tests that can wait.
    pub tested: TestedProgram,
    pub outlines: Table<FileId, Outline>,
    pub history: History,
    pub handicap: i32,
    pub plan: Plan,
    /// With their priorities; the next one is the last.
    pub untried: Vec<(u32, Change)>,
}

impl Stage {
    pub fn new(tested: TestedProgram, Pending { history, handicap }: Pending, stop: Stop) -> Self {
        let tested = tested.shortened().unwrap_or(tested);
        let files = tested.sources.files.iter();
        let outlines = files
            .map(|(id, file)| Outline::new(id, file.text.clone(), stop))
            .collect();
        Self {
            tested,
            outlines,
            history,
            handicap,
            plan: Plan::default(),
            untried: Vec::new(),
        }
    }

    /// The least goes first.
    pub fn priority(&self) -> Option<i32> {
        self.untried
            .last()
            .map(|&(priority, _)| self.handicap + priority as i32)
    }

    /// What the history costs with one more change.
    pub fn cost_with(&self, change: &Change) -> u32 {
        self.history.cost
            + change.cost
            + if self.history.length > 0 {
                FURTHER_CHANGE
            } else {
                0
            }
    }

    pub fn then(&self, change: &Change) -> History {
        History {
            cost: self.cost_with(change),
            ..self.history.then(change, &self.tested)
        }
    }

    /// The draft with a change that gains so much, from 0 to 1.
    pub fn pending(&self, change: &Change, gain: f32) -> Pending {
        let own = 10 + change.cost as i32 / 2 - (26.0 * gain.max(0.0).sqrt()) as i32;
        Pending {
            history: self.then(change),
            handicap: self.handicap + own,
        }
    }

    /// Takes the next changes that cost no more than `ceiling` in all.
    pub fn take(&mut self, count: usize, ceiling: u32) -> Vec<Change> {
        let mut wave = Vec::new();
        while wave.len() < count
            && let Some((_, change)) = self.untried.pop()
        {
            if self.cost_with(&change) <= ceiling {
                wave.push(change);
            }
        }
        wave
    }
}
