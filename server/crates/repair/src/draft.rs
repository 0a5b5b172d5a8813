//! A program under search: the user's or a draft, with the changes that are yet to be tried on it.

use faultline_testing::clock::Stop;
use faultline_testing::tested::TestedProgram;

use super::Request;
use super::change::Change;
use super::history::History;
use super::mutant::{MutantRunner, TestOrder};
use super::outlines::Outlines;

/// The surcharge for each change of a fix after its first.
const FURTHER_CHANGE: u32 = 4;

/// A draft that is yet to be compiled.
#[derive(Default)]
pub(crate) struct PendingDraft {
    pub history: History,
    /// What is added to the priorities of the changes to it; negative if it is promising.
    pub delay: i32,
}

pub(crate) struct Draft {
    /// Without the long tests that can wait.
    pub tested: TestedProgram,
    pub outlines: Outlines,
    pub history: History,
    pub delay: i32,
    pub order: TestOrder,
    /// With their priorities; the next one is the last.
    pub untried: Vec<(u32, Change)>,
}

impl Draft {
    pub(crate) fn new(
        tested: TestedProgram,
        PendingDraft { history, delay }: PendingDraft,
        stop: Stop,
    ) -> Self {
        let tested = tested.shortened().unwrap_or(tested);
        let outlines = Outlines::new(&tested, stop);
        Self {
            tested,
            outlines,
            history,
            delay,
            order: TestOrder::default(),
            untried: Vec::new(),
        }
    }

    pub(crate) fn runner<'a>(&'a self, request: &'a Request) -> MutantRunner<'a> {
        MutantRunner {
            tested: &self.tested,
            order: &self.order,
            request,
            size: self.outlines.size(),
        }
    }

    /// The priority of its next change. The draft with the least is served first.
    pub(crate) fn priority(&self) -> Option<i32> {
        self.untried
            .last()
            .map(|&(priority, _)| self.delay + priority as i32)
    }

    /// The price of the changes so far, with one more.
    pub(crate) fn price_with(&self, change: &Change) -> u32 {
        self.history.price
            + change.price
            + if self.history.length > 0 {
                FURTHER_CHANGE
            } else {
                0
            }
    }

    pub(crate) fn then(&self, change: &Change) -> History {
        History {
            price: self.price_with(change),
            ..self.history.then(change, &self.tested)
        }
    }

    /// A draft with one more change. `gain`, from 0 to 1, is how much further the tests get with it.
    pub(crate) fn pending(&self, change: &Change, gain: f32) -> PendingDraft {
        let own = 10 + change.price as i32 / 2 - (26.0 * gain.max(0.0).sqrt()) as i32;
        PendingDraft {
            history: self.then(change),
            delay: self.delay + own,
        }
    }

    /// Takes the next changes with which the whole price stays within `ceiling`.
    pub(crate) fn take(&mut self, count: usize, ceiling: u32) -> Vec<Change> {
        let mut wave = Vec::new();
        while wave.len() < count
            && let Some((_, change)) = self.untried.pop()
        {
            if self.price_with(&change) <= ceiling {
                wave.push(change);
            }
        }
        wave
    }
}
